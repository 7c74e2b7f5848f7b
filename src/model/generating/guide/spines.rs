//! Grows a part from the inside: a variable or a value, and around it the rules that take its type.

use smallvec::SmallVec;

use super::growing::Goals;
use super::{Deriver, Style, Weighted};
use crate::model::compiling::{Op, Wish, Word, has};
use crate::model::solving::*;

const LONGEST_SPINE: usize = 5;

/// A rule whose side conditions hold, and whose other parts are still to be grown.
#[derive(Clone, Copy)]
struct Link {
    start: Place,
    given: u32,
    /// The address of its conclusion's arguments.
    arguments: u32,
    converts: bool,
}

impl Deriver<'_, '_> {
    /// The other parts are grown last, when the whole is known to have the type that is wanted.
    pub(super) fn spine(&mut self, machine: &mut Machine<'_>, call: &Call, is_new: bool) -> bool {
        let (mut head, mut budget) = (with_new_outputs(machine, call), usize::from(call.budget));
        let has_head = if is_new {
            (head.budget, head.wish) = (call.budget.saturating_sub(1).max(1), Wish::Value);
            budget = 2 + budget / 2 + self.choices.below(3);
            self.grow(machine, &head)
        } else {
            let operators = if call.wish == Wish::Use { 1 } else { 4 };
            let variables = if matches!(call.wish, Wish::Value | Wish::Resource) { 0 } else { 8 };
            self.head = Some(call.wish);
            let has_head = self.by_rules(machine, &head, [variables, 0, operators, 0, 0, 0, 0, 0]);
            self.head = None;
            has_head
        };
        if !has_head {
            return false;
        }
        self.used |= std::mem::take(&mut self.reached);
        let wanted =
            budget.min(self.choices.weighted(&[(3, 1), (3, 2), (2, 3), (2, LONGEST_SPINE)]));
        let wanted = wanted.max(2 * usize::from(is_new));
        let (mut links, mut length) = (SmallVec::<[Link; 8]>::new(), 0);
        // What the other parts will be is not known yet, so little is guessed.
        let style = self.style;
        self.style.hurries_functions = false;
        self.style.hurries_judgments *= usize::from(self.choices.chance(2, 5));
        let is_joined = loop {
            let last = links.last().map_or(head.task.arguments, |link| link.arguments);
            // A new function is of little use until it has all its arguments.
            let menu = &machine.predicate(call).menu;
            let key = machine.argument(last, menu.result).key();
            let goes_on = is_new
                && length < LONGEST_SPINE
                && menu
                    .usages
                    .iter()
                    .any(|usage| usage.key == key && key != 0 && usage.is_principal)
                && self.choices.chance(1, 2);
            if length >= wanted && !goes_on && self.join(machine, call, last) {
                break true;
            }
            let link = (length < LONGEST_SPINE)
                .then(|| self.link(machine, call, last, links.last().copied()));
            let Some(link) = link.flatten() else {
                break length > 0 && (length < wanted || goes_on) && self.join(machine, call, last);
            };
            length += usize::from(!link.converts);
            links.push(link);
        };
        self.style = Style { waived: self.style.waived, ..style };
        budget = budget.saturating_sub(length);
        let code = machine.code;
        let has_parts = |link: &&Link| {
            let goals = code.goals[link.start.goal as usize..].iter();
            goals.take_while(|goal| goal.op != Op::Return).any(|goal| goal.builds > 1)
        };
        is_joined
            && links.iter().enumerate().all(|(at, link)| {
                let others = links[at + 1..].iter().filter(has_parts).count();
                let share = if has_parts(&link) { self.part_of(budget, others) } else { 0 };
                budget -= share;
                machine.memory.activations[link.start.activation as usize].call.budget =
                    share as u16;
                let goals = Goals::PartsBut(link.given);
                self.attempt(machine, |this, machine| this.run(machine, link.start, goals))
            })
    }

    /// Puts a rule around the judgment whose arguments are at `inner`.
    fn link(
        &mut self,
        machine: &mut Machine<'_>,
        call: &Call,
        inner: u32,
        before: Option<Link>,
    ) -> Option<Link> {
        let (code, menu) = (machine.code, &machine.predicate(call).menu);
        let key = machine.argument(inner, menu.result).key();
        let is_detour = |clause: u32| code.clauses[clause as usize].growth.is_detour;
        let mut options = Weighted::new();
        for (at, usage) in menu.usages.iter().enumerate() {
            let weight = match usage.key {
                _ if usage.converts && before.is_some_and(|link| link.converts) => 0,
                _ if is_detour(usage.clause) => self.style.detours,
                // A rule that takes anything, as a test of a tag does, would fill the spine.
                0 if before.is_some_and(|link| link.given == usage.goal) => 3,
                0 if usage.is_principal => 6,
                0 => 1,
                _ if usage.key == key => 30,
                _ => 6 * u32::from(key == 0),
            };
            let weight = weight * self.style.taste_for(usage.clause);
            options.extend((weight > 0).then_some(Alternative { number: at as u32, weight }));
        }
        // It may end rather than go on with what fits badly.
        let end = Alternative { number: u32::MAX, weight: 8 };
        options.extend(before.filter(|link| !link.converts).map(|_| end));
        while let Some(at) = self.draw(&mut options).filter(|_| machine.fuel >= 0) {
            machine.fuel -= 1;
            let (usage, mut link) = (*menu.usages.get(at as usize)?, None);
            let is_linked = self.attempt(machine, |this, machine| {
                let outer = with_new_outputs(machine, call);
                let Some(start) = machine.enter(&outer, usage.clause) else { return false };
                let (given, arguments) = (usage.goal, outer.task.arguments);
                link = Some(Link { start, given, arguments, converts: usage.converts });
                let frame = machine.activation(start.activation).frame as usize;
                machine.all_match(&code.goals[given as usize].arguments, inner as usize, frame)
                    && this.run(machine, start, Goals::Conditions)
            });
            if is_linked {
                return link;
            }
        }
        None
    }

    /// Makes the judgment whose arguments are at `found` the one that was asked for.
    fn join(&mut self, machine: &mut Machine<'_>, call: &Call, found: u32) -> bool {
        let predicate = machine.predicate(call);
        self.attempt(machine, |this, machine| {
            let mut own = (0..predicate.sorts.len()).rev();
            let floor = machine.memory.choices.len();
            own.all(|at| {
                machine
                    .unify(machine.argument(call.task.arguments, at), machine.argument(found, at))
            }) && (!machine.is_woken || machine.run(Some(Machine::PAUSE), floor, &mut Some(this)))
        })
    }
}

/// The call in the same context, for any subject and type.
fn with_new_outputs(machine: &mut Machine<'_>, call: &Call) -> Call {
    let (predicate, arguments) = (machine.predicate(call), machine.memory.heap.len());
    for (at, sort) in predicate.sorts.iter().enumerate() {
        let word = match at == predicate.subject || has(predicate.outputs, at) {
            true => Word::unknown(*sort, arguments + at),
            false => machine.argument(call.task.arguments, at),
        };
        machine.memory.heap.push(word);
    }
    let wish = if call.wish == Wish::Any { Wish::Any } else { Wish::Normal };
    Call { task: Task { arguments: arguments as u32, ..call.task }, budget: 0, wish, ..*call }
}
