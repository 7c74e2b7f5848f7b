//! What each premise gets of its rule's size, and what kind of term is wished for there.

use super::Deriver;
use crate::model::compiling::{Goal, Predicate, PredicateKind, Wish};
use crate::model::solving::*;

impl Deriver<'_, '_> {
    pub(super) fn share(&mut self, machine: &mut Machine<'_>, call: &mut Call, goal: &Goal) {
        let site = call.task.site.activation;
        if site == 0 {
            return;
        }
        if goal.builds == 0 || call.task.is_forced {
            call.budget = self.choices.weighted(&[(4, 0), (2, 1), (1, 2)]).min(self.style.size);
            return;
        }
        let (predicate, caller) = (machine.predicate(call), machine.activation(site).call);
        if site == machine.root {
            // The first hypothesis gets the whole size, and others are mostly smaller.
            machine.memory.activations[site as usize].call.budget = 1;
            (call.budget, call.wish) = match caller.budget {
                0 => (self.style.size, self.style.wish),
                _ => (self.choices.below(usize::from(self.style.size) + 1) as u16, Wish::Any),
            };
            return;
        }
        call.overdraft = caller.overdraft;
        let subject = machine.argument(call.task.arguments, predicate.subject);
        let (budget, others) = (usize::from(caller.budget), usize::from(goal.builds) - 1);
        let (own, is_judgment) =
            (machine.predicate(&caller), predicate.kind == PredicateKind::Judgment);
        // Such a rule only leads to the one that types the term.
        let is_outer = !own.menu.costs || goal.loops;
        let is_term = |judgment: &Predicate| {
            judgment.sorts.get(judgment.subject).is_some_and(|sort| machine.code.is_term[*sort])
        };
        // Little of the size would be left for a term in a declaration, such as a method's body.
        let is_body = self.style.has_table
            && machine.activation(site).call.task.site.activation != machine.root
            && own.kind == PredicateKind::Judgment
            && subject.is_unknown()
            && is_term(predicate)
            && !is_term(own);
        let (share, wish) = match caller.wish {
            _ if is_judgment && !subject.is_open() => (0, Wish::Any),
            _ if is_body && self.choices.chance(1, 8) => (usize::from(self.style.size), Wish::Any),
            Wish::Chain(_) | Wish::Exercise | Wish::Under(_) | Wish::Redex
                if is_outer && others > 0 && !goal.loops =>
            {
                (self.part_of(budget, others), Wish::Any)
            }
            wish if goal.loops
                || (is_outer
                    && others == 0
                    && !goal.extends
                    && own.kind == PredicateKind::Judgment) =>
            {
                (budget, wish)
            }
            Wish::Chain(links) if is_judgment && subject.is_node() => (budget, Wish::Chain(links)),
            Wish::Chain(1) if goal.extends => (1 + self.choices.below(4), Wish::Use),
            Wish::Chain(links) if goal.extends => (budget, Wish::Chain(links - 1)),
            Wish::Chain(links) => self.for_binding(links),
            Wish::Under(1) if goal.extends => (budget + 1, Wish::Redex),
            Wish::Under(more) if goal.extends => (budget + 1, Wish::Under(more - 1)),
            Wish::Under(_) | Wish::Redex => {
                (self.part_of(budget, others), *self.choices.pick(&[Wish::Any, Wish::Normal]))
            }
            wish => {
                let mut share = self.part_of(budget, others);
                // An item is worth more than the rest of its list.
                if own.kind == PredicateKind::List && others > 0 {
                    share = share.max(self.part_of(budget, others));
                }
                // A variable that was just bound is worth a use.
                let odds = if goal.extends { 6 * usize::from(share == 0) } else { 2 };
                if wish != Wish::Any && self.spare > 0 && self.choices.chance(odds, 8) {
                    (share, self.spare, call.overdraft) = (share + 1, self.spare - 1, 0);
                }
                (share, if wish == Wish::Any { wish } else { Wish::Normal })
            }
        };
        (call.budget, call.wish) = (share as u16, wish);
        if !matches!(caller.wish, Wish::Chain(_)) {
            machine.memory.activations[site as usize].call.budget -= share.min(budget) as u16;
        }
    }

    /// The size and kind of what a chain binds, when so many bindings are left.
    fn for_binding(&mut self, links: u8) -> (usize, Wish) {
        let is_first = self.style.wish == Wish::Chain(links);
        self.spare = if is_first { self.style.spare } else { 1 };
        match self.choices.below(8 - 2 * usize::from(self.style.has_focus)) {
            _ if is_first => {
                let wish = if self.style.has_focus { Wish::Resource } else { Wish::Value };
                (self.choices.weighted(&[(3, 1), (5, 2), (3, 3), (2, 4), (1, 5), (1, 7)]), wish)
            }
            0..5 => (1 + self.choices.below(3), Wish::Use),
            5 => (1 + self.choices.below(3), Wish::Any),
            _ => (1 + self.choices.below(3), Wish::Value),
        }
    }

    /// A fair part of a size, if there are so many others.
    pub(super) fn part_of(&mut self, size: usize, others: usize) -> usize {
        (0..others).fold(size, |least, _| least.min(self.choices.below(size + 1)))
    }
}
