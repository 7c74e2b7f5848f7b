//! How each kind of term that is wished for is gone about.

use super::Deriver;
use crate::model::compiling::{Part, Wish};
use crate::model::solving::*;

/// How likely each [`Part`] is: a variable, a constant, an operator, an introduction, an
/// elimination, a `let`, a sequence and a detour.
pub(super) type Odds = [u32; 8];

impl Deriver<'_, '_> {
    /// Tries one of the ways other than a plain choice of rule, if the wish and the style call for it.
    pub(super) fn as_wished(&mut self, machine: &mut Machine<'_>, call: &Call) -> bool {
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
    pub(super) fn odds(&self, machine: &Machine<'_>, call: &Call, is_new: bool) -> Odds {
        let site = call.task.site;
        let is_looping = machine.code.goals[site.goal as usize].loops || call.task.depth > 6;
        let detours = if is_looping { 0 } else { self.style.detours };
        // A program that is a value tests little.
        let introductions = if site.activation == machine.root { 3 } else { 12 };
        let mut odds = match (call.wish, call.budget) {
            _ if !is_new => return [4, 4, 4, 4, 4, 4, 4, detours],
            (Wish::Chain(_), _) => [0, 1, 1, 1, 1, 4_000, 0, 0],
            (Wish::Under(_), _) => [0, 0, 0, 1, 0, 0, 0, 0],
            (_, 0) => [32, 4, 4, 4, 4, 4, 4, detours.div_ceil(4)],
            (Wish::Resource, _) => [0, 0, 0, 32, 8, 0, 0, 6 * detours],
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
