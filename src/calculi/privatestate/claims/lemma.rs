//! Takes judgments out of a derivation, and derives them again after a change.

use crate::calculi::privatestate::catalog::Claims;
use crate::calculi::privatestate::syntax::{BinderId, Names, NodeId, Program, ROOT};
use crate::calculi::privatestate::typing::{
    self, Derivation, Failure, Goal, Relation, Type, Typing,
};
use crate::{Budget, Context, Entry, Evidence};

/// The budget of each lemma. Once it is spent, the remaining instances are not tested.
pub(super) const LEMMA_STEPS: usize = 20_000_000;
pub(super) const OVER_LEMMA_STEPS: &str = "the instances are over the limit of 20 million steps";

pub(super) type Assumptions = Vec<(BinderId, Option<Type<Names>>)>;

/// One lemma being tested on one derivation.
pub(super) struct Lemma<'a> {
    pub claim: Claims,
    pub program: &'a Program<'a>,
    pub derivation: &'a Derivation<'a>,
    pub cx: &'a Context,
    pub budget: Budget,
}

/// `Γ ▷ e : (φ, Δ)`, taken from the derivation.
pub(super) struct Instance {
    pub context: Assumptions,
    pub subject: NodeId,
    pub typing: Typing,
}

impl Lemma<'_> {
    /// Every node, for as long as there is something left to find and the budget lasts.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.program
            .subterms(ROOT)
            .take_while(|_| self.cx.wants(self.claim) && !self.budget.is_spent())
    }

    pub fn assumption(&self, binder: BinderId) -> (BinderId, Option<Type<Names>>) {
        (binder, Some(self.derivation.solved.read(self.derivation.type_of(binder), &self.budget)))
    }

    /// The assumptions about the names that are free in `node`.
    pub fn context_of(&self, node: NodeId) -> Assumptions {
        self.budget.spend(self.program.subterms(node).len());
        let mut free: smallvec::SmallVec<[BinderId; 16]> = self.program.free_in(node).collect();
        free.sort_unstable();
        free.dedup();
        free.into_iter().map(|binder| self.assumption(binder)).collect()
    }

    /// The judgment at the root, with all that it assumes.
    pub fn root(&self) -> Instance {
        let assumed = self.program.stated.as_ref().map_or(0, |stated| stated.context.len());
        let context = (0..assumed as BinderId).map(|binder| self.assumption(binder)).collect();
        Instance { context, subject: ROOT, typing: self.derivation.conclusion }
    }

    pub fn instance(&self, subject: NodeId) -> Instance {
        let typing = if subject == ROOT {
            self.derivation.conclusion
        } else {
            self.derivation.typing_of(subject)
        };
        Instance { context: self.context_of(subject), subject, typing }
    }

    pub fn show_context<'c>(
        &self,
        context: impl IntoIterator<Item = &'c (BinderId, Option<Type<Names>>)>,
    ) -> String {
        let types = context
            .into_iter()
            .filter_map(|(name, ty)| Some((*name, self.program.show_type(ty.as_ref()?))));
        self.program.show_context(types)
    }

    pub fn evidence(&self, summary: impl Into<String>, known: &Instance) -> Evidence {
        let (context, subject) =
            (self.show_context(&known.context), self.program.show(known.subject));
        Evidence::new(summary)
            .fact(
                "derivable",
                format!(
                    "{context} ▷ {subject} : {}",
                    self.derivation.solved.show_typing(known.typing)
                ),
            )
            .at(self.program.span(known.subject))
            .step(known.typing.step)
    }

    pub fn derive(&self, goal: Goal<'_>) -> Result<Derivation<'_>, Failure> {
        typing::derive(self.program, goal, &self.budget, self.cx)
    }

    /// Requires that `goal`, a change to `known`, has a type in `relation` to its type and no more effect.
    pub fn rederive(
        &self,
        known: &Instance,
        goal: Goal<'_>,
        relation: Relation,
        change: impl FnOnce() -> (&'static str, String),
    ) {
        let solved = &self.derivation.solved;
        let phi = [solved.read(known.typing.ty, &self.budget)];
        let (clause, summary, why) = match self.derive(goal.bounded(relation, &phi)) {
            Err(Failure::OverLimit) => return,
            Err(Failure::Rejected(rejection)) => {
                let summary = match relation {
                    Relation::Equal => "the expression loses its type",
                    Relation::Below => "the expression has no type below its old one",
                };
                ("the type is kept", summary, self.cx.text(|| rejection.to_string()))
            }
            Ok(after) => {
                let effect = after.solved.names(after.conclusion.effect);
                if effect.is_subset(&solved.names(known.typing.effect)) {
                    return self.cx.holds(self.claim);
                }
                let why = self
                    .cx
                    .text(|| format!("its least effect is {}", self.program.show_names(&effect)));
                ("the effect is kept", "the effect grows", why)
            }
        };
        self.cx.refute(self.claim, clause, || {
            let (label, change) = change();
            self.evidence(format!("after {}, {summary}", self.claim.entry().id), known)
                .fact(label, change)
                .fact("but then", why)
        });
    }
}
