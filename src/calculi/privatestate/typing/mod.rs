//! Type inference without annotations.
//!
//! The rules run on unknown types and sets, and every condition on a set is a lower bound, so there
//! is a least solution. Only the side conditions of `letfun` and the sets that a judgment states bound
//! a set from above: if they fail in the least solution they fail in all, so inference is complete.
//! To name the premise at fault, or to record a derivation, the same rules run again over the solution.

mod judgment;
mod letfun;
mod premises;
mod rules;
mod sets;
mod types;
mod unknowns;

use rustc_hash::FxHashSet;

use self::premises::Typer;
use self::sets::{Set, Solution};
pub(super) use self::types::{Base, Form, Place, Relation, Type, relate};
use self::unknowns::{Ty, Unknowns};
use super::catalog::Rules;
use super::syntax::{BinderId, Names, NodeId, Program, ROOT, ShowType, StaticName, abridged};
use crate::engine::toolkit::Buffer;
use crate::{Budget, Context, Rejection, StepId};

/// The budget for typing one program.
pub(super) const TYPING_STEPS: usize = 200_000_000;
pub(super) const OVER_LIMIT: &str =
    "the types are over the limit of 200 million steps of inference";

/// A judgment to derive.
#[derive(Clone, Copy)]
pub(super) struct Goal<'g> {
    /// An assumption without a type gets the least one.
    pub context: &'g [(BinderId, Option<Type<Names>>)],
    pub subject: NodeId,
    /// Types `subject[value/variable]` instead.
    pub substitution: Option<(BinderId, NodeId)>,
    /// The subject's type must stand in this relation to each of these.
    pub bounds: (Relation, &'g [Type<Names>]),
    /// The type of whatever nothing constrains.
    pub default: Base,
}

impl<'g> Goal<'g> {
    pub fn new(context: &'g [(BinderId, Option<Type<Names>>)], subject: NodeId) -> Goal<'g> {
        Goal {
            context,
            subject,
            substitution: None,
            bounds: (Relation::Equal, &[]),
            default: Base::Int,
        }
    }

    pub fn bounded(self, relation: Relation, types: &'g [Type<Names>]) -> Goal<'g> {
        Goal { bounds: (relation, types), ..self }
    }
}

pub(super) enum Failure {
    Rejected(Rejection),
    OverLimit,
}

/// `(φ, Δ)`.
#[derive(Clone, Copy)]
pub(super) struct Typing {
    pub ty: Ty,
    pub effect: Set,
    /// The step that concluded it.
    pub step: StepId,
}

/// The least values of the unknowns.
pub(super) struct Solved<'a> {
    program: &'a Program<'a>,
    unknowns: Unknowns<'a>,
    sets: Solution,
    /// The subterms whose types `subsumption` raises.
    raised: FxHashSet<NodeId>,
}

impl Solved<'_> {
    pub fn names(&self, set: Set) -> Names {
        self.sets.names(set)
    }

    /// `LS(φ)`.
    pub fn live(&self, ty: Ty) -> Names {
        self.names(self.unknowns.live(ty))
    }

    /// Whether `name` is in `LS(φ)`.
    pub fn is_live(&self, name: StaticName, ty: Ty) -> bool {
        self.sets.contains(self.unknowns.live(ty), name)
    }

    pub fn form(&self, ty: Ty) -> Form<Ty, Set> {
        self.unknowns.form(ty)
    }

    /// Copies a type out, and charges its size to `budget`.
    pub fn read(&self, ty: Ty, budget: &Budget) -> Type<Names> {
        Type::read(ty, &|ty| self.form(ty), &mut |set| {
            budget.spend(8 + self.program.statics().len() / 16);
            self.names(set)
        })
    }

    fn holds(&self, requirement: (Ty, Relation, Ty), cx: &Context) -> bool {
        let mut subset = |smaller, larger| self.sets.is_subset(smaller, larger);
        relate(requirement, &|ty| self.form(ty), &mut subset, cx)
    }

    pub fn show_set(&self, set: Set) -> String {
        self.program.show_names(&self.names(set))
    }

    fn print<R>(&self, ty: Ty, print: impl FnOnce(ShowType<'_, Ty, Set>) -> R) -> R {
        print(ShowType { ty, form: &|ty| self.form(ty), set: &|set| Some(self.show_set(set)) })
    }

    pub fn show(&self, ty: Ty) -> String {
        self.print(ty, |text| abridged(text))
    }

    pub fn show_in_full(&self, ty: Ty) -> String {
        self.print(ty, |text| text.to_string())
    }

    pub fn show_typing(&self, typing: Typing) -> String {
        format!("({}, {})", self.show(typing.ty), self.show_set(typing.effect))
    }
}

/// A derivation of a [`Goal`].
pub(super) struct Derivation<'a> {
    pub solved: Solved<'a>,
    pub conclusion: Typing,
    /// The type of each binder.
    binders: Buffer<Ty>,
    /// The typing of each subterm, from the subject on.
    subterms: Buffer<Typing>,
    subject: NodeId,
}

impl Derivation<'_> {
    pub fn type_of(&self, binder: BinderId) -> Ty {
        self.binders[binder as usize]
    }

    pub fn typing_of(&self, node: NodeId) -> Typing {
        self.subterms[(node - self.subject) as usize]
    }
}

/// Types a closed program, or derives the judgment that it states.
pub(super) fn infer<'a>(
    program: &'a Program<'a>,
    budget: &'a Budget,
    cx: &'a Context,
) -> Result<Derivation<'a>, Failure> {
    let Some(stated) = &program.stated else {
        return derive(program, Goal::new(&[], ROOT), budget, cx);
    };
    let context: Vec<_> =
        (0..).zip(stated.context.iter().map(|types| types.first().cloned())).collect();
    let first_type = stated.types.get(..1).unwrap_or_default();
    derive(program, Goal::new(&context, ROOT).bounded(Relation::Equal, first_type), budget, cx)
}

pub(super) fn derive<'a>(
    program: &'a Program<'a>,
    goal: Goal<'_>,
    budget: &'a Budget,
    cx: &'a Context,
) -> Result<Derivation<'a>, Failure> {
    let mut first = Typer::new(program, &goal, None, budget, cx);
    let conclusion = match cx.unrecorded(|| first.t_judgment(&goal)) {
        Err(rejection) if !cx.explains() && !budget.is_spent() => {
            return Err(Failure::Rejected(rejection));
        }
        conclusion => conclusion.ok(),
    };
    let Typer { mut unknowns, binders, mut subterms, exclusions, loans, subsumptions, .. } = first;
    let sets =
        unknowns.solve(goal.default, program.statics().len(), cx).ok_or(Failure::OverLimit)?;
    let excluded = |(set, names): &(Set, _)| sets.first_among(*set, names).is_none();
    let is_allowed = |&(lent, stored): &(Set, Set)| {
        if sets.first_in_both(lent, lent).is_some() {
            cx.reach(Rules::Loan);
        }
        sets.first_in_both(lent, stored).is_none()
    };
    let conclusion = conclusion
        .filter(|_| sets.fits && exclusions.iter().all(excluded) && loans.iter().all(is_allowed));
    let mut solved = Solved { program, unknowns, sets, raised: FxHashSet::default() };
    for (node, before, after) in subsumptions {
        if !solved.holds((before, Relation::Equal, after), cx) {
            solved.raised.insert(node);
        }
    }
    let conclusion = match conclusion {
        Some(conclusion) if !cx.explains() => conclusion,
        solvable => {
            // The rules make the same unknowns in the same order, and do no more work than before.
            let unlimited = Budget::new(usize::MAX);
            let mut second = Typer::new(program, &goal, Some(&solved), &unlimited, cx);
            let conclusion = second.t_judgment(&goal).map_err(Failure::Rejected)?;
            assert!(solvable.is_some(), "some premise fails where there is no solution");
            subterms = second.subterms;
            conclusion
        }
    };
    Ok(Derivation { solved, conclusion, binders, subterms, subject: goal.subject })
}
