//! Grows one part of the subject from the top, by a rule whose conclusion fits.

use super::{Deriver, Weighted};
use crate::model::compiling::{Op, Order, Part, Wish};
use crate::model::notation::deep;
use crate::model::solving::*;

/// How many solutions of a side condition are tried, when what follows it fails.
const RETRIES: usize = 6;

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

/// How likely each [`Part`] is.
pub(super) type Odds = [u32; 8];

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

    /// Tries one of the ways other than a plain choice of rule, if the wish and the style call for it.
    fn as_wished(&mut self, machine: &mut Machine<'_>, call: &Call) -> bool {
        let (predicate, style) = (machine.predicate(call), self.style);
        if predicate.menu.usages.is_empty() && !matches!(call.wish, Wish::Chain(_)) {
            return call.budget > 0
                && self.choices.chance(style.shapes, 16)
                && self.plant(machine, call, false);
        }
        let has_variables = may_have_variables(machine, call) && predicate.subject > 0;
        let uses = match call.wish {
            Wish::Chain(_) if predicate.menu.has_let && self.choices.chance(7, 8) => return false,
            Wish::Chain(_) => return self.plant(machine, call, true),
            Wish::Exercise => {
                return (0..3).any(|_| {
                    self.attempt(machine, |this, machine| this.spine(machine, call, true))
                });
            }
            Wish::Redex => return self.plant(machine, call, false),
            Wish::Under(_) => return false,
            Wish::Resource => {
                return (0..3)
                    .any(|_| self.attempt(machine, |this, machine| this.resource(machine, call)));
            }
            _ if call.budget == 0 => return false,
            Wish::Use => 16,
            Wish::Normal if has_variables => 9,
            Wish::Value | Wish::Normal => 8 * usize::from(predicate.menu.has_operators),
            Wish::Any => style.uses,
        };
        if (has_variables || predicate.menu.has_operators)
            && self.choices.chance(uses, 16)
            && (0..1 + 2 * usize::from(call.wish == Wish::Use))
                .any(|_| self.attempt(machine, |this, machine| this.spine(machine, call, false)))
        {
            return true;
        }
        match call.wish {
            Wish::Any => self.choices.chance(style.shapes, 16) && self.plant(machine, call, false),
            // A function that is applied at once lets a variable be seen at another type.
            Wish::Normal if call.budget > 1 => {
                self.choices.chance(1, 8) && self.plant(machine, call, true)
            }
            _ => false,
        }
    }

    fn resource(&mut self, machine: &mut Machine<'_>, call: &Call) -> bool {
        let menu = &machine.predicate(call).menu;
        let is_applied = menu.has_operators && self.choices.chance(1, 2);
        let is_grown = (is_applied
            && self.attempt(machine, |this, machine| this.spine(machine, call, false)))
            || self.by_rules(machine, call, self.odds(machine, call, true));
        let result = machine.argument(call.task.arguments, menu.result);
        is_grown && (result.is_unknown() || result.address() != 0)
    }

    /// Makes the subject a term that some rule looks for, such as a redex, for the rules to fill.
    fn plant(&mut self, machine: &mut Machine<'_>, call: &Call, binds: bool) -> bool {
        let (code, predicate) = (machine.code, machine.predicate(call));
        let shapes = code.shapes[predicate.sorts[predicate.subject]].iter();
        let mut shapes = shapes.filter(|shape| shape.binds || !binds);
        let Some(shape) = shapes.nth(self.choices.below(shapes.clone().count())) else {
            return false;
        };
        self.attempt(machine, |this, machine| {
            let planted = machine.instance_of(shape);
            machine.bind(machine.argument(call.task.arguments, predicate.subject), planted);
            this.by_rules(machine, call, this.odds(machine, call, false))
        })
    }

    /// `is_new` says whether the subject is unknown.
    fn odds(&self, machine: &Machine<'_>, call: &Call, is_new: bool) -> Odds {
        let site = call.task.site;
        let is_looping = machine.code.goals[site.goal as usize].loops || call.task.depth > 6;
        let detours = if is_looping { 0 } else { self.style.detours };
        // A program that is a value tests little.
        let introductions = if site.activation == machine.root { 3 } else { 12 };
        let mut odds = match (call.wish, call.budget) {
            _ if !is_new => return [4, 4, 4, 4, 4, 4, 4, detours],
            (Wish::Chain(_), _) => [0, 1, 1, 1, 1, 4_000, 0, 0],
            (Wish::Under(_), _) => [0, 0, 0, 1, 0, 0, 0, 0],
            (_, 0) => [16, 4, 4, 4, 4, 4, 4, detours.div_ceil(4)],
            (Wish::Resource, _) => [0, 0, 0, 32, 8, 0, 0, 3 * detours],
            (Wish::Value, _) => [0, 1, 2, 32, 3, 1, 1, 3 * detours],
            (Wish::Normal | Wish::Use, 1) => [6, 2, 2, 24, 4, 1, 1, detours],
            (Wish::Normal | Wish::Use, _) => [2, 1, 1, 40, 8, 1, 2, detours],
            (_, 1) => [12, 3, 3, introductions, 12, 12, 4, detours],
            _ => [4, 1, 1, introductions, 12, 12, 4, detours],
        };
        // To write a variable back changes nothing.
        if self.style.has_focus
            && call.wish == Wish::Normal
            && !machine.code.goals[site.goal as usize].extends
        {
            odds[Part::Constant as usize] *= 4;
        }
        odds[Part::Variable as usize] *= u32::from(may_have_variables(machine, call));
        odds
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
            if self.attempt(machine, |this, machine| {
                let entered = machine.enter(&call, clause);
                entered.is_some_and(|place| this.run(machine, Place { goal, ..place }, Goals::All))
            }) {
                return true;
            }
        }
        false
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

/// False if all that stands before the subject is empty.
fn may_have_variables(machine: &Machine<'_>, call: &Call) -> bool {
    let subject = machine.predicate(call).subject;
    let is_empty = |at| {
        let context = machine.argument(call.task.arguments, at);
        context.is_node() && context.address() == 0
    };
    subject == 0 || !(0..subject).all(is_empty)
}
