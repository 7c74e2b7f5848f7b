//! The variables αx and βx of `polymorphism`, which stand in a body for the δ and the κ of the
//! argument that its parameter x has.

use super::types::{Base, Range, Type};
use crate::calculi::dataflow::syntax::{Id, Program};
use crate::engine::toolkit::Set;

/// Which parameters a derivation quantifies over. The bounds are their assumed types.
#[derive(Default)]
pub struct SetVariables {
    pub parameters: Set,
    /// Every α and every β.
    all: Base,
    /// The β that may be empty, though their bounds are not.
    of_either_sort: Set,
}

impl SetVariables {
    /// A set whose bound is empty needs no variable.
    pub fn quantify(&mut self, program: &Program<'_>, x: Id, bound: &Type, either_sort: bool) {
        let beta = program.set_variable(x);
        self.parameters.insert(x);
        if !bound.result.delta.is_empty() {
            self.all.delta.insert(program.occurrence(beta, 0));
        }
        if !bound.result.kappa.is_empty() {
            self.all.kappa.insert(beta);
        }
        if either_sort && bound.as_base().is_some() {
            self.of_either_sort.insert(beta);
        }
    }

    /// The range of x and its (αx, βx), if it has variables.
    #[inline]
    pub fn of(&self, program: &Program<'_>, x: Id) -> Option<(Range, Base)> {
        self.parameters.contains(x).then(|| {
            let beta = program.set_variable(x);
            let own = Base { delta: program.occurrences_of(beta), kappa: Set::of(beta) };
            let is_either = self.of_either_sort.contains(beta);
            (
                if is_either { Range::EitherSort } else { Range::OneSort },
                own.intersection(&self.all),
            )
        })
    }

    #[inline]
    pub fn occur_in(&self, base: &Base) -> bool {
        !self.parameters.is_empty()
            && (self.all.delta.intersects(&base.delta) || self.all.kappa.intersects(&base.kappa))
    }

    /// Whether this κ has a member that is no variable.
    #[inline]
    pub fn has_alias(&self, kappa: &Set) -> bool {
        !kappa.is_subset(&self.all.kappa)
    }

    /// The β that leave it open whether this is the type of a constant or of a reference.
    #[inline]
    pub fn undecided_in(&self, ty: &Type) -> Set {
        self.of_either_sort.intersection(&ty.result.kappa)
    }

    /// `ty` with the δ of `instance(x)` for each αx, and its κ for each βx. A parameter of a type has
    /// no free variable.
    pub fn substitute<'a>(
        &self,
        program: &Program<'_>,
        ty: &Type,
        instance: impl Fn(Id) -> &'a Base,
    ) -> Type {
        let (free, mut result) = (ty.result.intersection(&self.all), ty.result.minus(&self.all));
        let alphas = free.delta.iter().map(|alpha| program.parts_of(alpha).0);
        for x in alphas.filter_map(|beta| program.quantified_by(beta)) {
            result.delta |= &instance(x).delta;
        }
        for x in free.kappa.iter().filter_map(|beta| program.quantified_by(beta)) {
            result.kappa |= &instance(x).kappa;
        }
        Type { parameters: ty.parameters.clone(), result }
    }
}
