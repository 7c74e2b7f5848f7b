//! Types and the operations on them (section 3.1).

use std::rc::Rc;

use crate::Context;
use crate::calculi::dataflow::catalog::{Mutant, Repair, Rules};
use crate::engine::toolkit::{Set, reused};

reused!(Type, Option<Type>);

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

/// With `polymorphism`, an arrow is ∀α ⊆ δ₁, β ⊆ κ₁. (α, β) → T₂, where (δ₁, κ₁) is the final result
/// of `ty`. The variables can only occur in the final result of T₂, so they need no names here.
#[derive(PartialEq, Eq)]
pub struct Parameter {
    pub ty: Type,
    pub range: Range,
    /// Which of α and β the final result has.
    pub passes: Parts,
    pub rest: Parameters,
    /// The number of base types in this parameter and the rest.
    size: usize,
    /// Whether this parameter or any of the rest passes something.
    any_passes: bool,
}

/// What may stand for the type of a parameter.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Range {
    /// That type, as printed.
    #[default]
    Fixed,
    /// Any type below it. If its κ is not empty, neither is theirs.
    OneSort,
    /// Any type below it, of a constant or of a reference.
    EitherSort,
}

/// A choice among the two sets of a base type.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Parts {
    pub delta: bool,
    pub kappa: bool,
}

/// Whether the final result of a type is that of a constant or of a reference.
#[derive(PartialEq)]
pub(super) enum Sort {
    Constant,
    Reference,
    /// Whichever the argument at this place is.
    OfArgument(usize),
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

impl Parts {
    pub const NONE: Parts = Parts { delta: false, kappa: false };
    pub const DELTA: Parts = Parts { delta: true, kappa: false };
    pub const BOTH: Parts = Parts { delta: true, kappa: true };

    pub fn or(self, other: Parts) -> Parts {
        Parts { delta: self.delta || other.delta, kappa: self.kappa || other.kappa }
    }
}

impl Base {
    /// (δ, ∅).
    #[inline]
    pub fn depending_on(delta: Set) -> Base {
        Base { delta, kappa: Set::EMPTY }
    }

    #[inline]
    pub fn add(&mut self, other: &Base) {
        self.delta |= &other.delta;
        self.kappa |= &other.kappa;
    }

    #[inline]
    pub fn add_parts(&mut self, other: &Base, parts: Parts) {
        if parts.delta {
            self.delta |= &other.delta;
        }
        if parts.kappa {
            self.kappa |= &other.kappa;
        }
    }

    pub fn minus(&self, other: &Base) -> Base {
        Base { delta: self.delta.minus(&other.delta), kappa: self.kappa.minus(&other.kappa) }
    }

    pub fn intersection(&self, other: &Base) -> Base {
        let delta = self.delta.intersection(&other.delta);
        Base { delta, kappa: self.kappa.intersection(&other.kappa) }
    }

    /// Those of its sets that are not empty.
    pub fn parts(&self) -> Parts {
        Parts { delta: !self.delta.is_empty(), kappa: !self.kappa.is_empty() }
    }
}

impl From<Base> for Type {
    #[inline]
    fn from(result: Base) -> Type {
        Type { parameters: None, result }
    }
}

impl Parameter {
    /// A list of parameters that starts with this one.
    pub fn before(ty: Type, range: Range, passes: Parts, rest: Parameters) -> Parameters {
        let (size, any_passes) = rest.as_ref().map_or((0, false), |it| (it.size, it.any_passes));
        let (size, any_passes) = (size + ty.size(), any_passes || passes != Parts::NONE);
        Some(Rc::new(Parameter { ty, range, passes, rest, size, any_passes }))
    }
}

impl Type {
    /// The number of base types in this type.
    pub fn size(&self) -> usize {
        1 + self.parameters.as_ref().map_or(0, |parameters| parameters.size)
    }

    #[inline]
    pub fn as_base(&self) -> Option<&Base> {
        self.parameters.is_none().then_some(&self.result)
    }

    /// T₁ and T₂, if this is T₁ → T₂. T₂ lacks what the parameter [passes](Parameter::passes).
    #[inline]
    pub fn as_arrow(&self) -> Option<(&Parameter, Type)> {
        let first = self.parameters.as_deref()?;
        Some((first, Type { parameters: first.rest.clone(), result: self.result.clone() }))
    }

    /// T₁, …, Tₙ.
    #[inline]
    pub fn each_parameter(&self) -> impl Iterator<Item = &Parameter> {
        std::iter::successors(self.parameters.as_deref(), |parameter| parameter.rest.as_deref())
    }

    /// Whether any parameter passes something to the final result.
    #[inline]
    pub fn is_polymorphic(&self) -> bool {
        self.parameters.as_ref().is_some_and(|first| first.any_passes)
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

    /// T₁ ∪ T₂, Definition 3.1. Under `uniform-shapes`, the two must be of one sort.
    #[inline]
    pub fn union(&self, other: &Type, cx: &Context) -> Result<Type, Mismatch> {
        let parameters = match (&self.parameters, &other.parameters) {
            (None, None) => None,
            (mine, theirs) => united(mine, theirs, cx)?,
        };
        if cx.has(Repair::UniformShapes) && self.sort_as(self) != other.sort_as(other) {
            return Err(Mismatch::Sort);
        }
        let mut result = self.result.clone();
        result.add(&other.result);
        Ok(Type { parameters, result })
    }

    /// The final result of this type when it is used as `other`. Where only this one passes an
    /// argument on, the variables are taken at their bounds in `other`.
    #[inline]
    pub fn result_as(&self, other: &Type) -> Base {
        let mut result = self.result.clone();
        if self.is_polymorphic() {
            result.add(&self.instantiated_by(other));
        }
        result
    }

    fn instantiated_by(&self, other: &Type) -> Base {
        let mut added = Base::default();
        let pairs = self.each_parameter().zip(other.each_parameter());
        for (mine, theirs) in pairs.filter(|(mine, _)| mine.passes != Parts::NONE) {
            let Parts { delta, kappa } = mine.passes;
            let only_mine = Parts {
                delta: delta && !theirs.passes.delta,
                kappa: kappa && !theirs.passes.kappa,
            };
            added.add_parts(&theirs.ty.result, only_mine);
            added.add_parts(&theirs.ty.instantiated_by(&mine.ty), mine.passes);
        }
        added
    }

    /// The sort of the final result, for the arguments that `other` takes.
    #[inline]
    pub(super) fn sort_as(&self, other: &Type) -> Sort {
        let sort =
            |ty: &Type| if ty.result.kappa.is_empty() { Sort::Constant } else { Sort::Reference };
        if !self.is_polymorphic() || sort(self) == Sort::Reference {
            return sort(self);
        }
        let mut pairs = self.each_parameter().zip(other.each_parameter()).enumerate();
        let Some((at, (mine, theirs))) = pairs.find(|(_, (mine, _))| mine.passes.kappa) else {
            return Sort::Constant;
        };
        match (mine.range, theirs.range) {
            (Range::EitherSort, Range::EitherSort) => Sort::OfArgument(at),
            (Range::EitherSort, _) => sort(&theirs.ty),
            _ => sort(&mine.ty),
        }
    }
}

/// The parameters of the union of two types. As printed, it unites them as well.
fn united(one: &Parameters, other: &Parameters, cx: &Context) -> Result<Parameters, Mismatch> {
    let (mine, theirs) = match (one, other) {
        (None, None) => return Ok(None),
        (Some(mine), Some(theirs)) => (mine, theirs),
        _ => return Err(Mismatch::Arity),
    };
    cx.reach(Rules::ArrowUnion);
    if Rc::ptr_eq(mine, theirs) {
        return Ok(one.clone());
    }
    let ty = if mine.ty == theirs.ty {
        mine.ty.clone()
    } else if cx.has(Repair::EqualParameters) {
        return Err(Mismatch::Parameters);
    } else {
        mine.ty.union(&theirs.ty, cx)?
    };
    let also_passes = if cx.has(Mutant::UnionDropsVariables) { Parts::NONE } else { theirs.passes };
    let (range, rest) = (mine.range.min(theirs.range), united(&mine.rest, &theirs.rest, cx)?);
    Ok(Parameter::before(ty, range, mine.passes.or(also_passes), rest))
}
