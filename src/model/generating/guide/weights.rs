//! How likely each rule of a side condition, a list or a function is to be tried next.

use super::Deriver;
use crate::model::compiling::{Clause, Pattern, PredicateKind, Waits, Word, has};
use crate::model::solving::*;

/// No list is guessed to be longer, since a failure would lengthen it for ever.
const LONGEST_LIST: usize = 5;

impl Deriver<'_, '_> {
    /// Lists the clauses that may be tried, with their weights, and takes the call's own cost off its budget.
    pub(super) fn weigh(&mut self, machine: &mut Machine<'_>, call: Call) -> (usize, Call) {
        let (predicate, start) = (machine.predicate(&call), machine.candidates(&call));
        let (known, is_looping) =
            (machine.known(&call), machine.code.goals[call.task.site.goal as usize].loops);
        let is_open = match predicate.waits {
            _ if predicate.kind == PredicateKind::Function => !has(known, predicate.subject),
            Waits::ForAll(wanted) => wanted & !known != 0,
            Waits::ForAny(wanted) => wanted & known == 0,
            Waits::Never => false,
        };
        let mut kept = start;
        for at in start..machine.memory.alternatives.len() {
            let number = machine.memory.alternatives[at].number;
            let clause = &machine.code.clauses[number as usize];
            let weight = match clause.growth.is_detour {
                true if is_looping || call.task.depth > 6 => 0,
                true if call.budget == 0 && is_open => self.style.detours.div_ceil(4),
                true => self.style.detours,
                false if clause.growth.loops && call.task.depth > 6 => 0,
                // Mostly every hypothesis that can help is solved, and sometimes only those that must be.
                false if predicate.kind == PredicateKind::Entry => 1 + 6 * (at - start) as u32,
                false if clause.growth.is_reflexive => self.style.reflexivity,
                // With its result left open, it would say the same thing twice.
                false if is_open && clause.growth.is_double => {
                    u32::from(has(known, predicate.sorts.len() - 1) || call.budget > 1)
                }
                false if is_open && predicate.is_membership => {
                    let is_end = !clause.growth.calls_itself;
                    if is_end { 8 } else { u32::from(items_before(machine, &call) < LONGEST_LIST) }
                }
                // A function of a name is as finite as the table in which it looks that up.
                false
                    if is_open
                        && predicate.kind == PredicateKind::Function
                        && call.task.depth < 4
                        && takes_name(machine, clause, predicate.subject) =>
                {
                    16
                }
                false if is_open && predicate.kind == PredicateKind::List => {
                    weight_of_item(clause, &call, items_before(machine, &call))
                }
                false if is_open => weight_to_build(clause, &call, known, predicate.kind),
                false if clause.growth.calls_itself && predicate.kind != PredicateKind::List => {
                    self.reached =
                        link_bit(machine.argument(call.task.arguments, predicate.subject));
                    self.weight_to_go_on(machine, &call)
                }
                false => 4,
            };
            machine.memory.alternatives[kept] = Alternative { number, weight };
            kept += usize::from(weight > 0);
        }
        machine.memory.alternatives.truncate(kept);
        let cost = u16::from(predicate.kind == PredicateKind::Judgment && !is_looping);
        (start, Call { budget: call.budget.saturating_sub(cost), ..call })
    }

    /// The weight of going on along the subject of a lookup, against 4 for stopping. Each binding
    /// is as likely, except that one which nothing uses yet is preferred.
    fn weight_to_go_on(&self, machine: &Machine<'_>, call: &Call) -> u32 {
        let first = machine.argument(call.task.arguments, machine.predicate(call).subject);
        let next = |link: &Word| {
            let arity = if link.is_node() { machine.arity(*link) } else { 0 };
            (0..arity).map(|at| machine.part(*link, at)).find(|part| part.key() == link.key())
        };
        let worth = |link: Word| if self.used & link_bit(link) != 0 { 1 } else { 3 };
        let rest: u32 = std::iter::successors(next(&first), next).take(12).map(worth).sum();
        (3 * rest / worth(first)).max(1)
    }
}

fn takes_name(machine: &Machine<'_>, clause: &Clause, subject: usize) -> bool {
    let names = |form| machine.signature.variable_of(form);
    matches!(clause.head[subject], Pattern::Node(form, _)
        if names(form).is_some_and(|names| !machine.signature.sorts[names].is_bound))
}

fn link_bit(link: Word) -> u64 {
    1 << (link.address() % 61)
}

/// How far along its list a call is.
fn items_before(machine: &Machine<'_>, call: &Call) -> usize {
    let caller = |call: &&Call| Some(&machine.activation(call.task.site.activation).call);
    let callers = std::iter::successors(caller(&call), caller).take(LONGEST_LIST);
    callers.take_while(|caller| caller.predicate == call.predicate).count()
}

/// The weight of a clause that would end a list, or give it one more item. An empty list tests little.
fn weight_of_item(clause: &Clause, call: &Call, before: usize) -> u32 {
    let budget = u32::from(call.budget.min(3));
    match before {
        _ if !clause.growth.calls_itself => 4,
        0 if clause.growth.recurs => 10 + 4 * budget,
        0 => 4,
        _ if before >= (2 + budget as usize).min(LONGEST_LIST) => 0,
        _ => 1 + 2 * budget,
    }
}

/// The weight of a clause that would make up the subject.
fn weight_to_build(clause: &Clause, call: &Call, known: u64, kind: PredicateKind) -> u32 {
    let growth = clause.growth;
    let leaf = if growth.looks_up { 4 } else { 1 };
    match (kind, call.budget) {
        (PredicateKind::Function, 0) if growth.calls_itself => u32::from(call.task.depth < 2),
        (PredicateKind::Function, _) => {
            if growth.calls_itself {
                8
            } else {
                4
            }
        }
        (_, 0) if !growth.recurs => 4 * leaf,
        (_, 0) => 4 * u32::from(growth.is_least || growth.takes_apart & known != 0),
        _ if growth.recurs => 12,
        (_, 1) => 3 * leaf,
        (_, _) => leaf,
    }
}
