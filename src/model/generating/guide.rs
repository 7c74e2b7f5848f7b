//! The choices that turn the solver into a generator.
//!
//! Types are left unknown for as long as possible. A budget of size is shared among the premises
//! that build the subject. A finished part is kept, but a failed premise tries another rule. Now and
//! then a term that some rule looks for, such as a redex, is planted and left for the rules to fill.

use crate::Choices;
use crate::model::compiling::{Clause, Goal, Growth, Op, Pattern, PredicateKind, Waits, Word, has};
use crate::model::notation::Kind;
use crate::model::solving::*;

/// How many guesses of functions and built-ins may stand under each other.
const DEEPEST_GUESS: u8 = 24;
/// No list is guessed to be longer, since a failure would lengthen it for ever.
const LONGEST_LIST: usize = 5;
/// How many names of a sort are preferred where any would do, so that they meet.
pub const POOL: u32 = 3;

/// How one case is to be built. Each is drawn anew, since different bugs need different ones.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// About how many forms have parts.
    pub size: u16,
    /// Whether most of the size goes into a chain of bindings.
    pub is_chained: bool,
    /// In how many of 16 places a shape is planted.
    pub shapes: usize,
    /// In how many of 16 places a variable is put to use, if there is one.
    pub uses: usize,
    /// Whether what a chain binds is in normal form, so that each link makes or uses a value.
    pub is_normal: bool,
    /// Whether a comparison of types that could go several ways waits until both are known.
    pub is_patient: bool,
    /// Whether every number that no rule determines is 0, so that they meet.
    pub has_zeros: bool,
    /// The weight of a rule such as subsumption, where most have 12.
    pub detours: u32,
    /// Whether a side condition on unknown types is solved at once, rather than when it has to be.
    pub hurries_judgments: bool,
    pub hurries_functions: bool,
    /// For a near miss: the clause and the premise that one use of it goes without.
    pub waived: Option<(u32, u8)>,
}

pub struct Deriver<'c, 'b> {
    pub choices: &'c mut Choices<'b>,
    pub style: Style,
    /// Whether the style is normal, and a chain has begun.
    pub is_normal: bool,
}

impl Guide for Deriver<'_, '_> {
    fn call(&mut self, machine: &mut Machine<'_>, mut call: Call) -> Option<Place> {
        let (goal, predicate) =
            (&machine.code.goals[call.task.site.goal as usize], machine.predicate(&call));
        let caller = machine.activation(call.task.site.activation).call;
        if predicate.kind == PredicateKind::Function {
            // The outermost call checks the whole guess.
            let is_vague = (1..predicate.sorts.len())
                .any(|at| machine.argument(call.task.arguments, at - 1).is_unknown());
            if !(caller.is_narrowing
                && caller.predicate == call.predicate
                && is_vague
                && !call.task.is_narrowed)
            {
                return machine.call(call, &mut None);
            }
            (call.is_narrowing, call.budget) = (true, caller.budget / 2);
            return self.choose(machine, call);
        }
        if predicate.kind != PredicateKind::Entry
            && machine.is_closed(&Call { task: Task { site: Machine::DONE, ..call.task }, ..call })
        {
            return machine.call(call, &mut None);
        }
        let lacks = machine.lacks(&call);
        let hurries = self.style.hurries_judgments && predicate.kind == PredicateKind::Judgment;
        if let Some(lacks) = lacks.filter(|_| goal.builds == 0 && !call.task.is_forced && !hurries)
        {
            return machine.wait(call.task, call.next, lacks);
        }
        if self.style.is_patient
            && goal.builds == 0
            && !call.task.is_forced
            && !goal.loops
            && let Some(unknown) = undecided(machine, &call)
        {
            return machine.wait(call.task, call.next, unknown.into());
        }
        call.task.depth = call.task.depth.saturating_add(u8::from(goal.loops));
        self.share(machine, &mut call, goal);
        if lacks.is_some() && goal.builds > 0 {
            call.once = machine.memory.choices.len() as u32;
        }
        if lacks.is_none() || goal.builds == 0 || predicate.kind != PredicateKind::Judgment {
            call.spine = 0;
            return self.choose(machine, call);
        }
        let context = machine.argument(call.task.arguments, predicate.subject.saturating_sub(1));
        let has_variables =
            predicate.subject > 0 && context.is_node() && machine.arity(context) > 0;
        let has_operators = call.budget > 0
            && machine
                .code
                .clauses_of(call.predicate as usize)
                .any(|clause| clause.growth.is_operator);
        let is_link = call.is_chained && call.budget > 3;
        let uses = match call.budget {
            0 if self.is_normal => 8,
            _ if self.is_normal => 11,
            _ => self.style.uses,
        };
        if call.spine == 0
            && (has_variables || has_operators)
            && !is_link
            && self.choices.chance(uses, 16)
        {
            // If no variable can be put to use here, the rules start again without that wish.
            let (start, plain) = self.weigh(machine, call);
            machine.offer(Options::Clauses(plain), start);
            call.spine =
                1 + call.budget.min(self.choices.weighted(&[(3, 1), (3, 2), (1, 3)])) as u8;
        }
        if call.spine == 0 && call.budget > 0 {
            self.plant(machine, call)
        } else {
            self.choose(machine, call)
        }
    }

    fn stall(
        &mut self,
        machine: &mut Machine<'_>,
        task: Task,
        next: Place,
        mut lacks: Lacks,
    ) -> Option<Place> {
        let op = machine.code.goals[task.site.goal as usize].op;
        let kind = machine.signature.sorts[lacks.0.kind()].kind;
        if task.depth >= DEEPEST_GUESS {
            return None;
        }
        if let (Op::Apply(function), false) = (op, task.is_narrowed) {
            let result =
                machine.argument(task.arguments, machine.code.predicates[function].sorts.len() - 1);
            if task.is_forced
                || self.style.hurries_functions
                || !result.is_unknown()
                || kind != Kind::Syntax
            {
                let is_outermost = task.site.activation == machine.root;
                let budget =
                    if is_outermost { self.style.size } else { self.choices.below(3) as u16 };
                let call =
                    Call { is_guided: true, budget, ..machine.narrowing(task, next, function) };
                return self.choose(machine, call);
            }
            lacks.1 = result;
        }
        if op == Op::Subst
            && machine.argument(task.arguments, 0) == lacks.0
            && !machine.argument(task.arguments, 3).is_unknown()
        {
            return self.unsubstitute(machine, task, next);
        }
        if !task.is_forced {
            return machine.wait(task, next, lacks);
        }
        let start = machine.memory.alternatives.len();
        self.list_values(machine, lacks.0.kind(), task.depth);
        let depth = task.depth + u8::from(!matches!(kind, Kind::Names(_)));
        let next = machine.resume(Task { is_forced: false, depth, ..task }, next);
        machine.offer(Options::Values { unknown: lacks.0, next, is_guided: true }, start);
        machine.retry(&mut Some(self))
    }

    fn pick(&mut self, alternatives: &[Alternative]) -> usize {
        let total: u32 = alternatives.iter().map(|alternative| alternative.weight).sum();
        let mut ticket = self.choices.below(total as usize) as u32;
        let holds_ticket = |alternative: &Alternative| {
            ticket.checked_sub(alternative.weight).map(|rest| ticket = rest).is_none()
        };
        alternatives.iter().position(holds_ticket).unwrap_or(0)
    }

    fn waives(&mut self, machine: &mut Machine<'_>, task: Task) -> bool {
        let Some(waived) = self.style.waived else { return false };
        let goal = &machine.code.goals[task.site.goal as usize];
        let callee = goal.callee().map(|callee| &machine.code.predicates[callee]);
        let is_matching =
            callee.is_some_and(|callee| callee.kind == PredicateKind::List && goal.builds == 0);
        if waived != (machine.activation(task.site.activation).clause, goal.premise)
            || is_matching
            || matches!(goal.op, Op::Name | Op::Open)
        {
            return false;
        }
        self.style.waived = None;
        // A part is still built by its rules, but may have any type.
        let Some(callee) = callee.filter(|callee| goal.builds > 0 && callee.outputs != 0) else {
            return true;
        };
        for (at, sort) in callee.sorts.iter().enumerate().filter(|(at, _)| has(callee.outputs, *at))
        {
            machine.memory.heap[task.arguments as usize + at] = machine.unknown(*sort);
        }
        false
    }
}

impl Deriver<'_, '_> {
    /// Gives a call its part of its caller's budget.
    fn share(&mut self, machine: &mut Machine<'_>, call: &mut Call, goal: &Goal) {
        let site = call.task.site.activation;
        let (predicate, caller) = (machine.predicate(call), machine.activation(site).call);
        if site == 0 {
            return;
        }
        if goal.builds == 0 || call.task.is_forced {
            call.budget = self.choices.weighted(&[(4, 0), (2, 1), (1, 2)]).min(self.style.size);
            return;
        }
        if site == machine.root {
            // The first hypothesis gets the whole size, and others are mostly smaller.
            let is_first =
                std::mem::replace(&mut machine.memory.activations[site as usize].call.budget, 1)
                    == 0;
            call.budget = if is_first {
                self.style.size
            } else {
                self.choices.below(usize::from(self.style.size) + 1) as u16
            };
            call.is_chained = self.style.is_chained;
            return;
        }
        if caller.spine > 0 {
            // The first part goes on towards the variable, and the others are free.
            call.spine = caller.spine - u8::from(!goal.loops);
            machine.memory.activations[site as usize].call.spine = 0;
            if !goal.loops {
                call.budget = caller.budget.min(u16::from(call.spine.saturating_sub(1)));
                machine.memory.activations[site as usize].call.budget -= call.budget;
                return;
            }
        }
        let (budget, others) = (usize::from(caller.budget), usize::from(goal.builds) - 1);
        let subject = machine.argument(call.task.arguments, predicate.subject);
        let is_planted =
            subject.is_node() && !machine.signature.forms[subject.kind()].binders.is_empty();
        let clause = &machine.code.clauses[machine.activation(site).clause as usize];
        self.is_normal |=
            self.style.is_normal && caller.is_chained && (is_planted || clause.growth.is_let);
        let share = if !subject.is_open() && predicate.kind == PredicateKind::Judgment {
            0
        } else if caller.is_chained && (goal.is_spine || is_planted) {
            call.is_chained = true;
            budget
                .saturating_sub(others * self.choices.below(3))
                .max(2 * usize::from(self.is_normal))
        } else if caller.is_chained && self.is_normal {
            1 + self.choices.below(3)
        } else if caller.is_chained {
            budget.min(self.choices.below(4))
        } else {
            (0..others).fold(budget, |least, _| least.min(self.choices.below(budget + 1)))
        };
        call.budget = share as u16;
        machine.memory.activations[site as usize].call.budget -= share.min(budget) as u16;
    }

    /// May make the subject a shape. If the rules cannot fill it, they start again without it.
    fn plant(&mut self, machine: &mut Machine<'_>, call: Call) -> Option<Place> {
        let (code, predicate) = (machine.code, machine.predicate(&call));
        let (subject, shapes) = (
            machine.argument(call.task.arguments, predicate.subject),
            &code.shapes[predicate.sorts[predicate.subject]],
        );
        let is_link = call.is_chained && call.budget > 2;
        let has_let =
            is_link && code.clauses_of(call.predicate as usize).any(|clause| clause.growth.is_let);
        let odds = if is_link && !has_let {
            12
        } else if is_link {
            0
        } else if self.is_normal {
            3
        } else {
            self.style.shapes
        };
        if shapes.is_empty() || !subject.is_unknown() || !self.choices.chance(odds, 16) {
            return self.choose(machine, call);
        }
        let binds = |pattern: &Pattern| matches!(pattern, Pattern::Node(form, _) if !machine.signature.forms[*form].binders.is_empty());
        let is_redex = |at: &usize| matches!(&shapes[*at].pattern, Pattern::Node(_, parts) if parts.iter().any(binds));
        let first = self.choices.below(shapes.len());
        let shape = &shapes[(first..shapes.len())
            .chain(0..first)
            .filter(|_| is_link || self.is_normal)
            .find(is_redex)
            .unwrap_or(first)];
        let (start, plain) = self.weigh(machine, call);
        machine.offer(Options::Clauses(plain), start);
        let planted = machine.instance_of(shape);
        machine.bind(subject, planted);
        self.choose(machine, call)
    }

    fn choose(&mut self, machine: &mut Machine<'_>, call: Call) -> Option<Place> {
        let (start, call) = self.weigh(machine, call);
        machine.try_clauses(call, start, &mut Some(self))
    }

    /// Lists the clauses that may be tried, with their weights, and takes the call's own cost off its budget.
    fn weigh(&mut self, machine: &mut Machine<'_>, call: Call) -> (usize, Call) {
        let (predicate, start) = (machine.predicate(&call), machine.candidates(&call));
        let (mut known, is_looping) = (0, machine.code.goals[call.task.site.goal as usize].loops);
        for at in 0..predicate.sorts.len().min(64) {
            known |= u64::from(!machine.argument(call.task.arguments, at).is_unknown()) << at;
        }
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
                true if call.spine > 0 || (call.budget == 0 && is_open) => {
                    self.style.detours.div_ceil(4)
                }
                true => self.style.detours,
                false if clause.growth.loops && call.task.depth > 6 => 0,
                // Mostly every hypothesis that can help is solved, and sometimes only those that must be.
                false if predicate.kind == PredicateKind::Entry => 1 + 6 * (at - start) as u32,
                false if call.spine == 1 && clause.growth.is_operator => 2,
                false if call.spine == 1 => 4 * u32::from(clause.growth.looks_up),
                false if call.spine > 1 => 4 * u32::from(clause.growth.eliminates),
                false if is_open && predicate.kind == PredicateKind::List => {
                    weight_of_item(clause, &call, items_before(machine, &call))
                }
                false if is_open => {
                    let weight = weight_to_build(clause, &call, known, predicate.kind);
                    let Growth { eliminates, is_let, is_sequence, .. } = clause.growth;
                    match weight {
                        ..=12 if self.is_normal && (eliminates || is_let || is_sequence) => {
                            weight.min(1)
                        }
                        _ if is_sequence => weight.min(4),
                        _ => weight,
                    }
                }
                false if clause.growth.calls_itself && predicate.kind != PredicateKind::List => {
                    3 * links(machine, &call)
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

    /// Lists the values that an unknown of this sort may take at the top.
    fn list_values(&mut self, machine: &mut Machine<'_>, sort: usize, depth: u8) {
        let (signature, unused) = (machine.signature, machine.names.max(POOL));
        let sort = &signature.sorts[sort];
        let mut list = |values: &mut dyn Iterator<Item = (u32, u32)>| {
            machine.memory.alternatives.extend(
                values
                    .filter(|(_, weight)| *weight > 0)
                    .map(|(number, weight)| Alternative { number, weight }),
            );
        };
        match sort.kind {
            Kind::Names(_) if sort.is_bound => {
                list(&mut [(unused, 16)].into_iter().chain((0..POOL).map(|index| (index, 1))))
            }
            Kind::Names(_) => list(&mut (0..POOL).map(|index| (index, 8)).chain([(unused, 1)])),
            Kind::Numbers if self.style.has_zeros => list(&mut [(0, 64), (1, 1)].into_iter()),
            Kind::Numbers => {
                list(&mut [(0, 8), (1, 8), (2, 4), (3, 2), (4, 1), (-1i32 as u32, 1)].into_iter())
            }
            _ => {
                let weight = |form: usize| {
                    if signature.least_size(form) == sort.least_size
                        && (sort.least_size > 0 || signature.forms[form].slots.is_empty())
                    {
                        4
                    } else {
                        u32::from(depth < 4)
                    }
                };
                list(&mut sort.forms.iter().map(|form| (*form as u32, weight(*form))));
            }
        }
    }

    /// Runs a substitution backwards: from its result, to a term with the variable in some places.
    fn unsubstitute(
        &mut self,
        machine: &mut Machine<'_>,
        task: Task,
        next: Place,
    ) -> Option<Place> {
        let [term, name, by, result] = [0, 1, 2, 3].map(|at| machine.argument(task.arguments, at));
        let variable = machine
            .variable_form(term.kind(), name.kind())
            .filter(|_| term.kind() == machine.sort_of(by));
        if let Some(variable) = variable.filter(|_| self.choices.chance(1, 2)) {
            let mark = machine.mark();
            let variable = machine.node(variable, &[name]);
            if machine.unify(by, result) && machine.unify(term, variable) {
                return Some(next);
            }
            machine.undo(mark);
        }
        let mut like = result;
        if result.is_node() {
            let signature = machine.signature;
            let keeps = |word: Word, sort: usize| {
                word.is_name() || !signature.holds(sort, name.kind()) || sort == name.kind()
            };
            let slots =
                machine.parts(result).into_iter().zip(&signature.forms[result.kind()].slots);
            let parts: Vec<Word> = slots
                .map(|(part, sort)| if keeps(part, *sort) { part } else { machine.unknown(*sort) })
                .collect();
            like = machine.node(result.kind(), &parts);
        }
        machine.unify(term, like).then(|| machine.resume(Task { is_forced: false, ..task }, next))
    }
}

/// The unknown one of two types that a judgment compares, if several rules could apply.
fn undecided(machine: &mut Machine<'_>, call: &Call) -> Option<Word> {
    let predicate = machine.predicate(call);
    let [.., one, other] = predicate.sorts[..] else { return None };
    if predicate.kind != PredicateKind::Judgment || one != other || !machine.code.is_annotation[one]
    {
        return None;
    }
    let last = predicate.sorts.len() - 1;
    let mut sides =
        [last - 1, last].map(|at| machine.argument(call.task.arguments, at)).into_iter();
    let unknown = sides.find(|side| side.is_unknown())?;
    let start = machine.candidates(call);
    let count = machine.memory.alternatives.drain(start..).len();
    (count > 1).then_some(unknown)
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
        0 if clause.growth.recurs => 6 + 4 * budget,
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
        (_, 3..) if growth.is_let && call.is_chained => 400,
        // A program that is a value tests little.
        _ if growth.recurs
            && !growth.eliminates
            && !growth.is_let
            && call.task.site.activation == 1 =>
        {
            4
        }
        _ if growth.recurs => 12,
        (_, 1) => 3 * leaf,
        (_, _) => leaf,
    }
}

/// How far a lookup can go on along its subject, so that every binding is as likely.
fn links(machine: &Machine<'_>, call: &Call) -> u32 {
    let mut link = machine.argument(call.task.arguments, machine.predicate(call).subject);
    let mut count = 1;
    while count < 12 && link.is_node() {
        let mut parts = (0..machine.arity(link)).map(|at| machine.part(link, at));
        let Some(next) = parts.find(|part| part.key() == link.key()) else { break };
        (link, count) = (next, count + 1);
    }
    count.max(2) - 1
}
