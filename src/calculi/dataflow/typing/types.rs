//! Types and the operations on them (section 3.1).

use std::rc::Rc;

use crate::Context;
use crate::calculi::dataflow::catalog::{Extension, Mutant, Repair, Rules};
use crate::engine::toolkit::Set;

/// A base type (δ, κ).
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Base {
    pub delta: Set,
    pub kappa: Set,
}

/// T₁ → … → Tₙ → (δ, κ), where n may be 0. Most rules change the final result alone, and share
/// the parameters.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Type {
    pub parameters: Parameters,
    pub result: Base,
}

pub type Parameters = Option<Rc<Parameter>>;

#[derive(PartialEq, Eq)]
pub struct Parameter {
    pub ty: Type,
    pub rest: Parameters,
    /// The number of base types in this parameter and the rest.
    size: usize,
}

/// Why two types have no union, or why one cannot stand for the other.
#[derive(Clone, Copy, PartialEq)]
pub enum Mismatch {
    Arity,
    /// One is the type of a reference and the other of a constant.
    Sort,
    Parameters,
    Sets,
}

impl Base {
    /// (δ, ∅).
    #[inline]
    pub fn depending_on(delta: Set) -> Base {
        Base { delta, kappa: Set::EMPTY }
    }

    /// Under `uniform-shapes`, two base types may meet only if both or neither have aliases.
    #[inline]
    pub fn same_sort(&self, other: &Base, cx: &Context) -> Result<(), Mismatch> {
        let differ = self.kappa.is_empty() != other.kappa.is_empty();
        if differ && cx.has(Repair::UniformShapes) { Err(Mismatch::Sort) } else { Ok(()) }
    }

    #[inline]
    pub fn add(&mut self, other: &Base) {
        self.delta |= &other.delta;
        self.kappa |= &other.kappa;
    }
}

impl From<Base> for Type {
    #[inline]
    fn from(result: Base) -> Type {
        Type { parameters: None, result }
    }
}

impl Type {
    /// `parameter → result`.
    pub fn arrow(parameter: Type, result: Type) -> Type {
        let size = parameter.size() + result.size() - 1;
        let parameter = Parameter { ty: parameter, rest: result.parameters, size };
        Type { parameters: Some(Rc::new(parameter)), result: result.result }
    }

    /// The number of base types in this type.
    pub fn size(&self) -> usize {
        1 + self.parameters.as_ref().map_or(0, |parameters| parameters.size)
    }

    #[inline]
    pub fn as_base(&self) -> Option<&Base> {
        self.parameters.is_none().then_some(&self.result)
    }

    /// T₁ and T₂, if this is T₁ → T₂.
    #[inline]
    pub fn as_arrow(&self) -> Option<(&Type, Type)> {
        let first = self.parameters.as_deref()?;
        Some((&first.ty, Type { parameters: first.rest.clone(), result: self.result.clone() }))
    }

    /// T ⊔ (δ, κ), Definition 3.2: adds to the final result.
    #[inline]
    pub fn plus(mut self, added: &Base, cx: &Context) -> Type {
        let is_curried = || self.parameters.as_ref().is_some_and(|first| first.rest.is_some());
        if !(cx.has(Mutant::AdditionSkipsCurried) && is_curried()) {
            self.result.add(added);
        }
        self
    }

    /// T₁ ∪ T₂, Definition 3.1. As printed, it unites the parameters of two arrows as well.
    pub fn union(&self, other: &Type, cx: &Context) -> Result<Type, Mismatch> {
        match (self.as_arrow(), other.as_arrow()) {
            (None, None) => {
                self.result.same_sort(&other.result, cx)?;
                let mut union = self.clone();
                union.result.add(&other.result);
                Ok(union)
            }
            (Some((parameter1, result1)), Some((parameter2, result2))) => {
                cx.reach(Rules::ArrowUnion);
                let parameter = if parameter1 == parameter2 {
                    parameter1.clone()
                } else if cx.has(Repair::EqualParameters) {
                    return Err(Mismatch::Parameters);
                } else {
                    parameter1.union(parameter2, cx)?
                };
                Ok(Type::arrow(parameter, result1.union(&result2, cx)?))
            }
            _ => Err(Mismatch::Arity),
        }
    }

    /// Compares base types pairwise, with the sides exchanged in parameters if `contravariant`.
    fn compare(
        &self,
        other: &Type,
        contravariant: bool,
        bases: &impl Fn(&Base, &Base) -> Result<(), Mismatch>,
    ) -> Result<(), Mismatch> {
        let (mut mine, mut theirs) = (&self.parameters, &other.parameters);
        loop {
            match (mine, theirs) {
                (None, None) => break,
                (Some(one), Some(another)) if Rc::ptr_eq(one, another) => break,
                (Some(one), Some(another)) => {
                    let (lower, upper) =
                        if contravariant { (another, one) } else { (one, another) };
                    lower.ty.compare(&upper.ty, contravariant, bases)?;
                    (mine, theirs) = (&one.rest, &another.rest);
                }
                _ => return Err(Mismatch::Arity),
            }
        }
        bases(&self.result, &other.result)
    }

    /// Whether `other` says all that this type says: sets grow, and those of parameters shrink.
    pub fn is_below(&self, other: &Type) -> bool {
        let included = |lower: &Base, upper: &Base| {
            let holds = lower.delta.is_subset(&upper.delta) && lower.kappa.is_subset(&upper.kappa);
            holds.then_some(()).ok_or(Mismatch::Sets)
        };
        self.compare(other, true, &included).is_ok()
    }

    /// Whether an occurrence of this type may stand where a rule asks for `required`. The printed
    /// rules need the two to be equal.
    pub fn conforms(&self, required: &Type, cx: &Context) -> Result<(), Mismatch> {
        self.compare(required, !cx.has(Mutant::CovariantParameters), &|lower, upper| {
            lower.same_sort(upper, cx)?;
            let holds = if cx.has(Extension::Subsumption) {
                lower.delta.is_subset(&upper.delta)
                    && (lower.kappa.is_subset(&upper.kappa)
                        || cx.has(Mutant::SubsumptionIgnoresKappa))
            } else {
                lower == upper
            };
            holds.then_some(()).ok_or(Mismatch::Sets)
        })
    }
}
