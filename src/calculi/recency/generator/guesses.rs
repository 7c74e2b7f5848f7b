//! What stands in for joins and subtyping in a program that does not ask the rules.

use super::Generator;
use crate::calculi::recency::typing::{Sigma, Type};

impl Generator<'_, '_> {
    /// The type of a conditional. A guess is the type of one branch, which only a wrong join would give.
    pub(super) fn join(&mut self, yes: &Type, no: &Type) -> Type {
        if self.style.asks_rules {
            return yes.join(no);
        }
        Type::clone(if self.tends(4) { yes } else { no })
    }

    /// The Σ after a conditional. A guess is that of one branch, with the objects that only the other has.
    pub(super) fn join_environments(&mut self, yes: Sigma, no: Sigma) -> Sigma {
        if self.style.asks_rules {
            return yes.join(no, self.rules);
        }
        let (mut kept, other) = if self.tends(4) { (yes, no) } else { (no, yes) };
        for (l, record) in other.records() {
            if kept.get(*l).is_none() {
                kept.insert(*l, record.clone());
            }
        }
        kept
    }

    /// Tells whether a value of one type will do for another. A guess goes by their outermost forms.
    pub(super) fn fit(&self) -> impl Fn(&Type, &Type) -> bool + use<> {
        let (asks_rules, rules) = (self.style.asks_rules, self.rules);
        move |ty, wanted| match (ty, wanted) {
            _ if asks_rules => ty.is_subtype(wanted, rules),
            (_, Type::Top) => true,
            (Type::Object(_, set), Type::Object(_, other)) => set.intersects(other),
            _ => std::mem::discriminant(ty) == std::mem::discriminant(wanted),
        }
    }
}
