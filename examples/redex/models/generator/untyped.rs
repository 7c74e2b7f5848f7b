//! Programs built with no regard for types.

use lemmafuzz::Syntax;

use super::{Generator, Production};
use crate::models::syntax::{Language, ML, Term};

impl<const L: Language> Generator<'_, '_, L> {
    /// A walk of the grammar that takes no notice of types, and little of scope.
    pub(super) fn untyped(&mut self, size: usize) -> Term<L> {
        if size == 0 {
            let variable = self.scope.pick(self.choices, |_| true).map(|(x, _)| x);
            return match (self.choices.below(16), variable) {
                (..11, Some(x)) => Term::variable(x),
                (..4, None) | (11, _) => Term::Integer(0),
                (15, Some(_)) => Term::variable(self.name()),
                _ => {
                    let (constant, instance) = self.constant();
                    self.instantiate_constant(constant, instance).0
                }
            };
        }
        let [left, right] = self.choices.split(size - 1);
        let production = self.choices.weighted(&[
            (4, Production::Application),
            (3, Production::Redex),
            (1, Production::Value),
            (2 * usize::from(L == ML), Production::Let),
        ]);
        if matches!(production, Production::Application) {
            return self.untyped(left).apply(self.untyped(right));
        }
        let ty = self.ty();
        let (x, body) = self.under_binder(ty.clone(), None, |this| this.untyped(left.max(right)));
        match production {
            Production::Value => Term::lambda(x, ty, body),
            Production::Let => Term::let_in(x, self.untyped(left.min(right)), body),
            _ => Term::lambda(x, ty, body).apply(self.untyped(left.min(right))),
        }
    }
}
