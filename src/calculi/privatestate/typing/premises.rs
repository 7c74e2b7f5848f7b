//! What the typing rules share: Γ, the unknowns, and the kinds of premise.

use std::ops::Range;

use super::sets::Set;
use super::types::{Base, Form, Relation};
use super::unknowns::{Ty, Unknowns};
use super::{Goal, Solved, Typing};
use crate::calculi::privatestate::catalog::{Mutant, Rules};
use crate::calculi::privatestate::syntax::{
    BinderId, NodeId, Program, ShowType, StaticName, abridged,
};
use crate::engine::toolkit::{Buffer, reused};
use crate::{Budget, Context, Rejection, Step, StepId};

reused!(Typing, (BinderId, Option<Set>));

pub(super) type Derived = Result<Typing, Rejection>;

/// A step, and the number of one of its premises.
pub(super) type Premise<'s> = (&'s Step<'s>, u8);

pub(super) struct Typer<'a, 's> {
    pub program: &'a Program<'a>,
    pub cx: &'a Context,
    pub unknowns: Unknowns<'a>,
    /// On the second run, the solution of the first. Premises about sets are then checked, not collected.
    pub solved: Option<&'s Solved<'s>>,
    pub substitution: Option<(BinderId, NodeId)>,
    pub binders: Buffer<Ty>,
    pub subterms: Buffer<Typing>,
    /// Sets that must have none of some names.
    pub exclusions: Vec<(Set, Range<StaticName>)>,
    /// The functions that each group lends, with a set that must have none of them.
    pub loans: Vec<(Set, Set)>,
    /// Each subterm that `subsumption` may raise, with its type before and after. Only for a reader.
    pub subsumptions: Vec<(NodeId, Ty, Ty)>,
    /// Γ, outermost first. An entry caches `LS` of itself and all before it, once that is asked for.
    gamma: Buffer<(BinderId, Option<Set>)>,
    subject: NodeId,
}

impl<'a, 's> Typer<'a, 's> {
    pub fn new(
        program: &'a Program<'a>,
        goal: &Goal<'_>,
        solved: Option<&'s Solved<'s>>,
        budget: &'a Budget,
        cx: &'a Context,
    ) -> Self {
        let nodes = program.subterms(goal.subject).len();
        budget.spend(8 * nodes + program.binder_count() / 8);
        let blank = Typing { ty: Base::Int.into(), effect: Set::EMPTY, step: StepId::default() };
        Typer {
            program,
            cx,
            unknowns: Unknowns::new(nodes, budget),
            solved,
            substitution: goal.substitution,
            binders: Buffer::filled(program.binder_count(), || blank.ty),
            subterms: Buffer::filled(nodes, || blank),
            exclusions: Vec::new(),
            loans: Vec::new(),
            subsumptions: Vec::new(),
            gamma: Buffer::with_capacity(16),
            subject: goal.subject,
        }
    }

    #[inline]
    pub fn begin(&self, rule: Rules, node: NodeId) -> Step<'a> {
        self.cx.begin(rule, self.program.span(node))
    }

    /// `set`, or nothing if the mutant that forgets it is on.
    #[inline]
    pub fn unless(&self, mutant: Mutant, set: Set) -> Set {
        if self.cx.has(mutant) { Set::EMPTY } else { set }
    }

    /// Extends Γ.
    #[inline]
    pub fn assume(&mut self, binder: BinderId, ty: Ty) {
        self.binders[binder as usize] = ty;
        self.gamma.push((binder, None));
    }

    /// Removes the last `count` assumptions.
    #[inline]
    pub fn discharge(&mut self, count: usize) {
        let kept = self.gamma.len() - count;
        self.gamma.truncate(kept);
    }

    pub fn type_of(&self, binder: BinderId) -> Ty {
        self.binders[binder as usize]
    }

    /// The union of `LS` over the types of Γ.
    pub fn live_in_gamma(&mut self) -> Set {
        let cached = self.gamma.iter().rposition(|(_, live)| live.is_some());
        let mut live = cached.and_then(|index| self.gamma[index].1).unwrap_or(Set::EMPTY);
        for (binder, cache) in &mut self.gamma[cached.map_or(0, |index| index + 1)..] {
            let more = self.unknowns.live(self.binders[*binder as usize]);
            live = self.unknowns.sets.union([live, more]);
            *cache = Some(live);
        }
        live
    }

    /// Says which assumption of Γ has `name` in its type.
    pub fn show_assumption_with(&self, name: StaticName, solved: &Solved<'_>) -> String {
        let binders = self
            .gamma
            .iter()
            .map(|(binder, _)| (self.program.binder(*binder), self.type_of(*binder)));
        (binders.rev().find(|(_, ty)| solved.is_live(name, *ty)))
            .map(|(binder, ty)| format!("the outer `{}` has type {}", binder.name, solved.show(ty)))
            .unwrap_or_default()
    }

    /// Ends a step with `▷ e : (φ, Δ)`.
    #[inline]
    pub fn conclude(&mut self, rule: Step<'_>, node: NodeId, ty: Ty, effect: Set) -> Typing {
        let typing = self.state(rule, node, ty, effect);
        // A substituted value lies outside the subject.
        if let Some(slot) = self.subterms.get_mut(node.wrapping_sub(self.subject) as usize) {
            *slot = typing;
        }
        typing
    }

    /// As [`conclude`](Self::conclude), for a step that follows the subterm's own.
    #[inline]
    pub fn state(&self, rule: Step<'_>, node: NodeId, ty: Ty, effect: Set) -> Typing {
        let typing = Typing { ty, effect, step: StepId::default() };
        let step = rule.conclude(|| {
            let typing = self.solved.map(|solved| solved.show_typing(typing)).unwrap_or_default();
            format!("Γ ▷ {} : {typing}", self.show(node))
        });
        Typing { step, ..typing }
    }

    pub fn show(&self, node: NodeId) -> String {
        let program = self.program;
        match self.substitution {
            Some((x, value)) if program.free_in(node).any(|free| free == x) => {
                format!(
                    "({})[{}/{}]",
                    program.show(node),
                    program.show(value),
                    program.binder(x).name
                )
            }
            _ => program.show(node),
        }
    }

    fn show_shape(&self, ty: Ty) -> String {
        abridged(ShowType { ty, form: &|ty| self.unknowns.shape(ty), set: &|_| None })
    }

    /// Fails because `node`, whose type is `ty`, is not what `wanted` describes.
    #[cold]
    pub fn wrong_shape(
        &self,
        (rule, premise): Premise<'_>,
        node: NodeId,
        ty: Ty,
        wanted: impl FnOnce() -> String,
    ) -> Rejection {
        rule.at(self.program.span(node)).fail(premise, || {
            format!(
                "`{}` has type {}, but {} is required",
                self.show(node),
                self.show_shape(ty),
                wanted()
            )
        })
    }

    /// The premise that `node`, whose type is `ty`, has the shape of `wanted`.
    #[inline]
    pub fn require_shape(
        &mut self,
        premise: Premise<'_>,
        node: NodeId,
        ty: Ty,
        wanted: Ty,
    ) -> Result<(), Rejection> {
        if self.unknowns.unify(ty, wanted) {
            return Ok(());
        }
        Err(self.wrong_shape(premise, node, ty, || {
            match (self.unknowns.shape(ty), self.unknowns.shape(wanted)) {
                (Form::Open, _) | (_, Form::Open) => "a type that contains itself".into(),
                _ => self.show_shape(wanted),
            }
        }))
    }

    /// The premise that the type of `node` is below, or equal to, another.
    #[inline]
    pub fn require(
        &mut self,
        (rule, premise): Premise<'_>,
        node: NodeId,
        (ty, relation, wanted): (Ty, Relation, Ty),
    ) -> Result<(), Rejection> {
        self.require_shape((rule, premise), node, ty, wanted)?;
        self.unknowns.defer(ty, relation, wanted);
        self.verify((rule, premise), node, (ty, relation, wanted))
    }

    /// A new type, with the premise that the type of `node` is below it.
    #[inline]
    pub fn above(&mut self, premise: Premise<'_>, node: NodeId, ty: Ty) -> Result<Ty, Rejection> {
        let upper = self.unknowns.above(ty);
        self.verify(premise, node, (ty, Relation::Below, upper)).map(|()| upper)
    }

    #[inline]
    fn verify(
        &self,
        (rule, premise): Premise<'_>,
        node: NodeId,
        (ty, relation, wanted): (Ty, Relation, Ty),
    ) -> Result<(), Rejection> {
        match self.solved {
            Some(solved) if !solved.holds((ty, relation, wanted), self.cx) => {
                Err(rule.at(self.program.span(node)).fail(premise, || {
                    let kind = if relation == Relation::Below { "a type ≤" } else { "exactly" };
                    let (ty, wanted) = (solved.show(ty), solved.show(wanted));
                    format!("`{}` has type {ty}, but {kind} {wanted} is required", self.show(node))
                }))
            }
            _ => Ok(()),
        }
    }

    /// The side condition that `set` has none of `names`. `culprit` says whose set it is.
    #[inline]
    pub fn exclude(
        &mut self,
        (rule, premise): Premise<'_>,
        set: Set,
        names: &Range<StaticName>,
        culprit: impl FnOnce(&Self, &Solved<'_>, StaticName) -> String,
    ) -> Result<(), Rejection> {
        if set == Set::EMPTY {
            return Ok(());
        }
        self.exclusions.push((set, names.clone()));
        let Some(solved) = self.solved else { return Ok(()) };
        let Some(name) = solved.sets.first_among(set, names) else { return Ok(()) };
        Err(rule.fail(premise, || {
            format!(
                "`{}` would escape its group: {}",
                self.program.spelling(name),
                culprit(self, solved, name)
            )
        }))
    }
}
