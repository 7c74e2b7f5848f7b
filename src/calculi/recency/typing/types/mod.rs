//! Types (Fig. 7), with subtyping (Fig. 8) and demotion.

mod omega;
mod record;
mod sigma;

use std::fmt;
use std::rc::Rc;

pub use self::omega::{Blocked, Flow, Missing, Omega};
pub use self::record::Record;
pub use self::sigma::{Shape, Sigma};
use crate::calculi::recency::catalog::{InForce, Mutant, Repair, Rules};
use crate::engine::toolkit::Set;

/// An abstract location, numbered within its program.
pub type Loc = usize;
pub type Locs = Set;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Qualifier {
    /// `@`: the most recent object of its location.
    Singleton,
    /// `~`: any older one.
    Summary,
}

impl fmt::Display for Qualifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Qualifier::Singleton { "@" } else { "~" })
    }
}

#[derive(Clone, PartialEq, Eq)]
pub enum Type {
    Top,
    Udf,
    Int,
    String,
    Object(Qualifier, Locs),
    Function(Rc<FunctionType>),
}

/// `(Σ, t) →^{L,A} (Σ′, t′)`
#[derive(Clone, PartialEq, Eq)]
pub struct FunctionType {
    pub entry: Sigma,
    pub parameter: Type,
    pub effect: Locs,
    pub access: Locs,
    pub exit: Sigma,
    pub result: Type,
}

impl FunctionType {
    /// The locations that A must have for the function to be callable: a call passes and returns
    /// only entries in A.
    pub fn implied_access(&self) -> Locs {
        self.effect.union(self.entry.dom()).union(self.exit.dom())
    }

    pub fn completed(mut self) -> Rc<FunctionType> {
        self.access = self.access.union(&self.implied_access());
        Rc::new(self)
    }

    fn same_environments(&self, other: &FunctionType) -> bool {
        self.entry == other.entry && self.exit == other.exit
    }

    /// ```text
    /// t₁ <: t₁′    t₂′ <: t₂    L ⊆ L′    A ⊆ A′
    /// ─────────────────────────────────────────────────────────────────
    /// (Σ₂, t₂) →^{L,A} (Σ₁, t₁)  <:  (Σ₂, t₂′) →^{L′,A′} (Σ₁, t₁′)
    /// ```
    fn is_subtype(&self, other: &FunctionType, rules: InForce<'_>) -> bool {
        let (narrow, wide) = if rules.has(Mutant::CovariantArgument) {
            (&self.parameter, &other.parameter)
        } else {
            (&other.parameter, &self.parameter)
        };
        self.result.is_subtype(&other.result, rules)
            && narrow.is_subtype(wide, rules)
            && (self.effect.is_subset(&other.effect) || rules.has(Mutant::SubtypeAnyEffect))
            && self.access.is_subset(&other.access)
            && self.same_environments(other)
    }
}

impl Type {
    /// `self <: other` (Fig. 8).
    pub fn is_subtype(&self, other: &Type, rules: InForce<'_>) -> bool {
        match (self, other) {
            (_, Type::Top) => true,
            (Type::Object(q, set), Type::Object(other_q, other_set)) => {
                let qualifier_fits = q == other_q
                    || (*q == Qualifier::Singleton && rules.has(Mutant::SingletonBelowSummary));
                let locations_fit = set.is_subset(other_set)
                    || (rules.has(Mutant::ObjectsOverlap) && set.intersects(other_set));
                qualifier_fits && locations_fit
            }
            (Type::Function(f), Type::Function(g)) => Rc::ptr_eq(f, g) || f.is_subtype(g, rules),
            _ => self == other,
        }
    }

    /// The least upper bound.
    pub fn join(&self, other: &Type) -> Type {
        match (self, other) {
            (Type::Object(q, set), Type::Object(other_q, other_set)) if q == other_q => {
                Type::Object(*q, set.union(other_set))
            }
            (Type::Function(f), Type::Function(g)) if !Rc::ptr_eq(f, g) => {
                match f.parameter.meet(&g.parameter).filter(|_| f.same_environments(g)) {
                    Some(parameter) => Type::Function(Rc::new(FunctionType {
                        parameter,
                        effect: f.effect.union(&g.effect),
                        access: f.access.union(&g.access),
                        result: f.result.join(&g.result),
                        ..(**f).clone()
                    })),
                    None => Type::Top,
                }
            }
            _ if self == other => self.clone(),
            _ => Type::Top,
        }
    }

    /// The greatest lower bound, if there is a lower bound.
    pub fn meet(&self, other: &Type) -> Option<Type> {
        match (self, other) {
            (Type::Top, only) | (only, Type::Top) => Some(only.clone()),
            (Type::Object(q, set), Type::Object(other_q, other_set)) => (q == other_q
                && set.intersects(other_set))
            .then(|| Type::Object(*q, set.intersection(other_set))),
            (Type::Function(f), Type::Function(g)) if f.same_environments(g) => {
                Some(Type::Function(Rc::new(FunctionType {
                    parameter: f.parameter.join(&g.parameter),
                    effect: f.effect.intersection(&g.effect),
                    access: f.access.intersection(&g.access),
                    result: f.result.meet(&g.result)?,
                    ..(**f).clone()
                })))
            }
            _ => (self == other).then(|| self.clone()),
        }
    }

    /// The K of `obj(@K)`.
    #[inline]
    pub fn singleton_locs(&self) -> Option<&Locs> {
        match self {
            Type::Object(Qualifier::Singleton, set) => Some(set),
            _ => None,
        }
    }

    /// Whether `t♮L` differs from `t`.
    #[inline]
    pub fn is_changed_by(&self, demoted: &Locs) -> bool {
        self.singleton_locs().is_some_and(|set| set.intersects(demoted))
    }

    /// `t♮L`, which the report does not define. When only part of K is demoted, `obj(@K)` becomes
    /// ⊤: no other choice is monotone, as the proof of Lemma 6 needs.
    pub fn demoted(&self, demoted: &Locs, rules: InForce<'_>) -> Type {
        match self.singleton_locs() {
            Some(set) if set.intersects(demoted) => {
                if set.is_subset(demoted) || rules.has(Mutant::MixedToSummary) {
                    Type::Object(Qualifier::Summary, set.clone())
                } else {
                    rules.reach(Rules::PartialDemotion);
                    Type::Top
                }
            }
            _ => self.clone(),
        }
    }

    /// `Locs(t)` (Fig. 10). `all` is dom Ω.
    pub fn locs(&self, all: &Locs, rules: InForce<'_>) -> Locs {
        match self {
            Type::Object(_, set) => set.clone(),
            Type::Top if rules.has(Repair::TopCapturesAll) => all.clone(),
            _ => Locs::EMPTY,
        }
    }
}
