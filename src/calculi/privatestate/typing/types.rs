//! Types, and the relation ≤ between them.

use crate::Context;
use crate::calculi::privatestate::catalog::{Mutant, Repair, Rules};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Int,
    Bool,
    Unit,
}

impl Base {
    pub const ALL: [Base; 3] = [Base::Int, Base::Bool, Base::Unit];

    pub fn spelling(self) -> &'static str {
        match self {
            Base::Int => "int",
            Base::Bool => "bool",
            Base::Unit => "unit",
        }
    }
}

/// `φ ::= ι | φ ref(Δ) | φ -Δ-> φ` (Section 2.3), with sets of type `S`.
#[derive(Clone, Debug, PartialEq)]
pub enum Type<S> {
    Base(Base),
    Ref(Box<Type<S>>, S),
    Arrow(Box<Type<S>>, S, Box<Type<S>>),
}

/// The outermost constructor of a type, however its parts `T` and its set `S` are stored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form<T, S> {
    /// Not known yet.
    Open,
    Base(Base),
    Ref(T, S),
    Arrow(T, S, T),
}

impl<S> Type<S> {
    pub fn form(&self) -> Form<&Type<S>, &S> {
        match self {
            Type::Base(base) => Form::Base(*base),
            Type::Ref(content, set) => Form::Ref(content, set),
            Type::Arrow(parameter, set, result) => Form::Arrow(parameter, set, result),
        }
    }

    /// Copies a type that is stored in some other way.
    pub fn read<T: Copy, U>(
        ty: T,
        form: &impl Fn(T) -> Form<T, U>,
        set: &mut impl FnMut(U) -> S,
    ) -> Type<S> {
        match form(ty) {
            Form::Open => Type::Base(Base::Int),
            Form::Base(base) => Type::Base(base),
            Form::Ref(content, cells) => {
                Type::Ref(Type::read(content, form, set).into(), set(cells))
            }
            Form::Arrow(parameter, latent, result) => Type::Arrow(
                Type::read(parameter, form, set).into(),
                set(latent),
                Type::read(result, form, set).into(),
            ),
        }
    }

    pub fn map<U>(&self, mut set: impl FnMut(&S) -> U) -> Type<U> {
        Type::read(self, &Type::form, &mut set)
    }

    pub fn outermost_set(&self) -> Option<&S> {
        match self {
            Type::Base(_) => None,
            Type::Ref(_, set) | Type::Arrow(_, set, _) => Some(set),
        }
    }

    /// Visits every set, outermost first, with the way in which ≤ compares it.
    pub fn each_set<'t>(&'t mut self, place: Place, visit: &mut impl FnMut(&'t mut S, Place)) {
        match self {
            Type::Base(_) => {}
            Type::Ref(content, set) => {
                visit(set, place);
                content.each_set(Place { in_cell: true, ..place }, visit);
            }
            Type::Arrow(parameter, set, result) => {
                visit(set, place);
                parameter.each_set(Place { contravariant: !place.contravariant, ..place }, visit);
                result.each_set(place, visit);
            }
        }
    }
}

/// Where a set stands in a type.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub contravariant: bool,
    /// Inside the content type of a reference.
    pub in_cell: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Below,
    Equal,
}

/// Reduces `lower ≤ upper`, or `lower = upper`, to inclusions between sets (Figure 7). False if the
/// shapes differ or `subset` refuses an inclusion.
///
/// ```text
///             φ₁ ≤ φ₂    Δ₁ ⊆ Δ₂          φ₁′ ≤ φ₁    φ₂ ≤ φ₂′    Δ ⊆ Δ′
/// ─────    ───────────────────────      ──────────────────────────────
/// ι ≤ ι    φ₁ ref(Δ₁) ≤ φ₂ ref(Δ₂)      φ₁ -Δ-> φ₂  ≤  φ₁′ -Δ′-> φ₂′
/// ```
///
/// `invariant-refs` asks for `φ₁ = φ₂` in the second rule.
pub fn relate<T: Copy, S: Copy>(
    (lower, relation, upper): (T, Relation, T),
    form: &impl Fn(T) -> Form<T, S>,
    subset: &mut impl FnMut(S, S) -> bool,
    cx: &Context,
) -> bool {
    let mut sets = |smaller, larger, unchecked| match relation {
        Relation::Equal => subset(smaller, larger) && subset(larger, smaller),
        Relation::Below => cx.has(unchecked) || subset(smaller, larger),
    };
    match (form(lower), form(upper)) {
        (Form::Base(left), Form::Base(right)) => left == right,
        (Form::Ref(phi1, delta1), Form::Ref(phi2, delta2)) => {
            cx.reach(Rules::SubRef);
            let contents = if cx.has(Repair::InvariantRefs) { Relation::Equal } else { relation };
            sets(delta1, delta2, Mutant::RefSetUnchecked)
                && relate((phi1, contents, phi2), form, subset, cx)
        }
        (Form::Arrow(parameter1, delta1, result1), Form::Arrow(parameter2, delta2, result2)) => {
            cx.reach(Rules::SubArrow);
            let parameters = if cx.has(Mutant::CovariantParam) {
                (parameter1, relation, parameter2)
            } else {
                (parameter2, relation, parameter1)
            };
            sets(delta1, delta2, Mutant::LatentUnchecked)
                && relate(parameters, form, subset, cx)
                && relate((result1, relation, result2), form, subset, cx)
        }
        _ => false,
    }
}
