//! Grows one part of the subject from the top, by a rule whose conclusion fits.

use super::wishes::Odds;
use super::{Deriver, Style, Weighted};
use crate::model::compiling::{Op, Order, Wish, Word};
use crate::model::notation::deep;
use crate::model::solving::*;

/// How many solutions of a side condition are tried, when what follows it fails.
const RETRIES: usize = 6;

/// How often a rule that judges its subject twice is tried, and the fuel that each try takes.
const DOUBLE_TRIES: usize = 24;
const TRY_COST: i64 = 16;

/// How many rules may stand under each other when the size is used up.
const DEEPEST_OVERDRAFT: u8 = 6;

/// Which goals of a clause are run.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goals {
    All,
    Conditions,
    /// Those that build the parts, but for this one.
    PartsBut(u32),
}

impl Deriver<'_, '_> {
    /// Leaves no choice behind. It has fuel of its own, so that a part which cannot be had costs
    /// the rule above it and not the whole case.
    pub(super) fn grow(&mut self, machine: &mut Machine<'_>, call: &Call) -> bool {
        let (fuel, height) = (machine.fuel, machine.memory.choices.len());
        let is_new =
            machine.argument(call.task.arguments, machine.predicate(call).subject).is_unknown();
        let allowed =
            if is_new { fuel.min(self.style.fuel_for(call.budget, call.wish)) } else { fuel };
        (machine.fuel, machine.steps) = (allowed - 1, machine.steps + 1);
        let is_grown = deep(|| {
            (is_new && self.as_wished(machine, call))
                || self.by_rules(machine, call, self.odds(machine, call, is_new))
        });
        let left = std::mem::replace(&mut machine.fuel, fuel - allowed);
        machine.fuel += left.max(if allowed < fuel { 0 } else { left });
        machine.memory.choices.truncate(height);
        self.used |= std::mem::take(&mut self.reached);
        is_grown && left >= 0
    }

    /// Runs a way of growing, and undoes it if it fails.
    #[inline]
    pub(super) fn attempt<'a>(
        &mut self,
        machine: &mut Machine<'a>,
        way: impl FnOnce(&mut Self, &mut Machine<'a>) -> bool,
    ) -> bool {
        let (mark, height) = (machine.mark(), machine.memory.choices.len());
        let is_done = way(self, machine);
        machine.memory.choices.truncate(height);
        if !is_done {
            machine.undo(mark);
            self.reached = 0;
        }
        is_done
    }

    pub(super) fn by_rules(&mut self, machine: &mut Machine<'_>, call: &Call, odds: Odds) -> bool {
        let (predicate, keys) = (machine.predicate(call), machine.keys(call));
        let subject = machine.argument(call.task.arguments, predicate.subject);
        let is_spent =
            call.budget == 0 && subject.is_unknown() && !matches!(call.wish, Wish::Chain(_));
        let abstracts = matches!(call.wish, Wish::Under(_)) && subject.is_unknown();
        let allowed = if is_spent { machine.known(call) | 1 << 63 } else { u64::MAX };
        // Some types have no finite terms.
        let overdraft = call.overdraft + u8::from(is_spent);
        if overdraft > DEEPEST_OVERDRAFT {
            return false;
        }
        let mut options = Weighted::new();
        for item in predicate.menu.items.iter().filter(|item| item.keys.may_match(keys)) {
            let weight = odds[item.part as usize] * self.style.taste_for(item.clause);
            let weight = if item.is_value && call.wish == Wish::Resource {
                weight.div_ceil(8)
            } else {
                weight
            };
            let fits = (!is_spent || item.ends_with & allowed != 0) && (item.extends || !abstracts);
            if weight > 0 && fits && !(item.loops && call.task.depth > 6) {
                options.push(Alternative { number: item.clause, weight });
            }
        }
        let costs = predicate.menu.costs && !machine.code.goals[call.task.site.goal as usize].loops;
        let call =
            Call { budget: call.budget.saturating_sub(u16::from(costs)), overdraft, ..*call };
        while let Some(clause) = self.draw(&mut options).filter(|_| machine.fuel >= 0) {
            machine.fuel -= 1;
            let entry = machine.code.clauses[clause as usize].entry;
            // In a chain, what a redex binds is mostly made before its uses.
            let reverses = match call.wish {
                Wish::Chain(_) if subject.is_node() => 3,
                _ => self.style.reverses,
            };
            let is_reversed = entry[Order::Reversed as usize] != entry[Order::Building as usize]
                && self.choices.chance(reverses, 4);
            let goal = entry[if is_reversed { Order::Reversed } else { Order::Building } as usize];
            if self.by_rule(machine, &call, clause, goal) {
                return true;
            }
        }
        false
    }

    /// Runs the rule's goals from `goal` on. If its binder goes unused, it may get a second chance.
    fn by_rule(&mut self, machine: &mut Machine<'_>, call: &Call, clause: u32, goal: u32) -> bool {
        let subject = machine.argument(call.task.arguments, machine.predicate(call).subject);
        if machine.code.clauses[clause as usize].growth.is_double {
            match subject.is_unknown() {
                true if self.choices.chance(1, 8) => {}
                true => return self.by_double_rule(machine, call, clause, goal),
                false => return self.if_so(machine, call, (clause, goal), says_two_things),
            }
        }
        if subject.is_unknown() && call.budget < 5 && self.choices.chance(1, 2) {
            let mut is_idle = false;
            let is_grown = self.if_so(machine, call, (clause, goal), |machine, _| {
                is_idle = binds_in_vain(machine, subject);
                !is_idle
            });
            if !is_idle {
                return is_grown;
            }
        }
        self.if_so(machine, call, (clause, goal), |_, _| true)
    }

    /// Few terms have two types, so many small ones are tried, each with fuel of its own.
    fn by_double_rule(
        &mut self,
        machine: &mut Machine<'_>,
        call: &Call,
        clause: u32,
        goal: u32,
    ) -> bool {
        let (style, call) = (self.style, Call { budget: call.budget.min(2), ..*call });
        let tries =
            if matches!(call.wish, Wish::Resource | Wish::Value) { DOUBLE_TRIES } else { 2 };
        self.style = style.eager();
        let is_grown = (0..tries).any(|_| {
            let fuel = machine.fuel;
            machine.fuel = fuel.min(style.least_fuel);
            let is_grown = self.if_so(machine, &call, (clause, goal), says_two_things);
            machine.fuel = fuel - TRY_COST;
            is_grown
        });
        self.style = Style { waived: self.style.waived, ..style };
        is_grown
    }

    /// Grows by one rule, and keeps the result if it is good. That is told the rule's activation.
    #[inline]
    fn if_so(
        &mut self,
        machine: &mut Machine<'_>,
        call: &Call,
        (clause, goal): (u32, u32),
        is_good: impl FnOnce(&mut Machine<'_>, u32) -> bool,
    ) -> bool {
        self.attempt(machine, |this, machine| {
            machine.enter(call, clause).is_some_and(|place| {
                this.run(machine, Place { goal, ..place }, Goals::All)
                    && is_good(machine, place.activation)
            })
        })
    }

    /// Runs goals from `place` to the end of their clause, and whatever they wake.
    pub(super) fn run(
        &mut self,
        machine: &mut Machine<'_>,
        mut place: Place,
        which: Goals,
    ) -> bool {
        let (mut at, mut floor) = (Some(Machine::PAUSE), machine.memory.choices.len());
        loop {
            let has_paused = at == Some(Machine::PAUSE) && !machine.is_woken;
            if !has_paused && !machine.run(at, floor, &mut Some(self)) {
                return false;
            }
            let goal = &machine.code.goals[place.goal as usize];
            if goal.op == Op::Return {
                return true;
            }
            if machine.memory.choices.len() > floor {
                return self.run_with_retries(machine, place, which, floor);
            }
            let is_run = match which {
                Goals::All => true,
                Goals::Conditions => goal.builds == 0,
                Goals::PartsBut(given) => goal.builds > 0 && place.goal != given,
            };
            floor = machine.memory.choices.len();
            at = match is_run {
                true => machine.start_goal(place, Machine::PAUSE, &mut Some(self)),
                false => Some(Machine::PAUSE),
            };
            place.goal += 1;
        }
    }

    /// The same, going back to the choices above `floor` when it fails.
    fn run_with_retries(
        &mut self,
        machine: &mut Machine<'_>,
        place: Place,
        which: Goals,
        floor: usize,
    ) -> bool {
        for _ in 0..RETRIES {
            let height = machine.memory.choices.len();
            if self.run(machine, place, which) {
                return true;
            }
            machine.memory.choices.truncate(height);
            if !machine.run(None, floor, &mut Some(self)) {
                break;
            }
        }
        false
    }
}

/// Whether a rule that judges its subject twice has surely come to different results.
fn says_two_things(machine: &mut Machine<'_>, activation: u32) -> bool {
    let Activation { call, clause, frame } = *machine.activation(activation);
    let (code, result) = (machine.code, machine.predicate(&call).menu.result);
    let mut results = (code.clauses[clause as usize].goals.iter())
        .filter(|goal| goal.op == Op::Call(call.predicate as usize))
        .map(|goal| machine.build(&goal.arguments[result], frame as usize));
    let both = results.next().zip(results.next());
    both.is_some_and(|(one, other)| matches!(machine.differ(one, other), Ok(true)))
}

/// Whether a term starts with a binder that nothing uses.
fn binds_in_vain(machine: &mut Machine<'_>, term: Word) -> bool {
    let term = machine.value(term);
    let Some(form) = term.is_node().then(|| &machine.signature.forms[term.kind()]) else {
        return false;
    };
    let [binder] = &form.binders[..] else { return false };
    let name = machine.part(term, binder.at.slot);
    name.is_name()
        && (binder.scope.iter())
            .all(|part| machine.is_free(name, machine.part(term, part.slot)) == Ok(false))
}
