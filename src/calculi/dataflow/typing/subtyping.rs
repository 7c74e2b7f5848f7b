//! When one type may stand for another.

use std::rc::Rc;

use super::types::{Base, Mismatch, Range, Type};
use crate::Context;
use crate::calculi::dataflow::catalog::{Extension, Mutant, Repair};

impl Type {
    /// Whether `other` says all that this type says: sets grow, and those of parameters shrink.
    pub fn is_below(&self, other: &Type) -> bool {
        Comparison::INCLUSION.of(self, other, Range::Fixed).is_ok()
    }

    /// Whether an occurrence of this type may stand where a rule asks for `required`, or for another
    /// in its `range`. The printed rules need the two to be equal.
    pub fn conforms(&self, required: &Type, range: Range, cx: &Context) -> Result<(), Mismatch> {
        let comparison = Comparison {
            needs_equal_sets: !cx.has(Extension::Subsumption) && range == Range::Fixed,
            needs_one_sort: cx.has(Repair::UniformShapes),
            is_covariant: cx.has(Mutant::CovariantParameters),
            ignores_kappa: cx.has(Mutant::SubsumptionIgnoresKappa),
            ignores_variables: cx.has(Mutant::SubsumptionDropsVariables),
        };
        comparison.of(self, required, range)
    }
}

/// A way to compare two types, base type by base type.
struct Comparison {
    needs_equal_sets: bool,
    needs_one_sort: bool,
    is_covariant: bool,
    ignores_kappa: bool,
    ignores_variables: bool,
}

impl Comparison {
    const INCLUSION: Comparison = Comparison {
        needs_equal_sets: false,
        needs_one_sort: false,
        is_covariant: false,
        ignores_kappa: false,
        ignores_variables: false,
    };

    fn of(&self, lower: &Type, upper: &Type, range: Range) -> Result<(), Mismatch> {
        let (mut lowers, mut uppers) = (&lower.parameters, &upper.parameters);
        loop {
            let (one, other) = match (lowers, uppers) {
                (None, None) => break,
                (Some(one), Some(other)) if Rc::ptr_eq(one, other) => break,
                (Some(one), Some(other)) => (one, other),
                _ => return Err(Mismatch::Arity),
            };
            if other.range == Range::EitherSort && one.range != Range::EitherSort {
                return Err(Mismatch::Sort);
            }
            let (given, taken) = if self.is_covariant { (one, other) } else { (other, one) };
            self.of(&given.ty, &taken.ty, taken.range)?;
            (lowers, uppers) = (&one.rest, &other.rest);
        }
        let needs_one_sort = self.needs_one_sort && range != Range::EitherSort;
        if needs_one_sort && lower.sort_as(upper) != upper.sort_as(upper) {
            return Err(Mismatch::Sort);
        }
        let holds = match lower.is_polymorphic() && !self.ignores_variables {
            true => self.of_sets(&lower.result_as(upper), &upper.result),
            false => self.of_sets(&lower.result, &upper.result),
        };
        holds.then_some(()).ok_or(Mismatch::Sets)
    }

    #[inline]
    fn of_sets(&self, lower: &Base, upper: &Base) -> bool {
        if self.needs_equal_sets {
            return lower == upper;
        }
        lower.delta.is_subset(&upper.delta)
            && (lower.kappa.is_subset(&upper.kappa) || self.ignores_kappa)
    }
}
