//! Theorem 4.3. If Γ, Π ⊢ e : T, Γ, Π ⊢ env and (env, sto, w) ⊨ (Γ, Π), and e evaluates to v with
//! (L, V), then Γ, Π ⊢ v : T, (env, sto′, w′) ⊨ (Γ, Π) and (env, v, w′, (L, V)) ⊨ (Γ, T).
//!
//! Each update of w and of an environment is judged once. What a sub-derivation needs to know of
//! its states is then a comparison of numbers.

use std::borrow::Cow;

use super::agreement::{Gap, Violation};
use super::instances::Instances;
use super::values::{NotTyped, Typed};
use crate::calculi::dataflow::catalog::{Claims, Rules};
use crate::calculi::dataflow::semantics::{EntryId, Env, Judgment, Run, Subject, Value};
use crate::calculi::dataflow::syntax::{Id, Program};
use crate::calculi::dataflow::typing::{Basis, Derivation, Type};
use crate::engine::toolkit::{Buffer, reused};
use crate::{Budget, Context};

reused!(Environment);

const CONCLUSIONS: [Claims; 4] = [
    Claims::ValueTyping,
    Claims::EnvironmentAgreement,
    Claims::DependencyAgreement,
    Claims::AliasAgreement,
];

const MAX_WORK: usize = 100_000_000;
const UNDECIDED: &str = "the type of a closure is undecided";

/// A run beside a derivation for the same program.
pub(super) struct Theorem<'a> {
    pub(super) program: &'a Program<'a>,
    pub(super) basis: &'a Basis,
    pub(super) derivation: &'a Derivation,
    pub(super) run: &'a Run,
    pub(super) cx: &'a Context,
    pub(super) instances: Instances<'a>,
    /// What is known of each environment, by its innermost binding.
    environments: Buffer<Environment>,
    /// What is known of the empty environment, and so of the store.
    empty: Environment,
    pub(super) budget: Budget,
}

#[derive(Clone, Copy)]
pub(super) struct Environment {
    /// Definition 4.1.
    pub(super) typed: Typed,
    /// The first update of w that breaks Definition 4.2 for this environment, or the length of w.
    agrees_until: EntryId,
}

pub(super) fn is_wanted(cx: &Context) -> bool {
    CONCLUSIONS.into_iter().any(|claim| cx.wants(claim))
}

pub(super) fn check(
    program: &Program<'_>,
    basis: &Basis,
    derivation: &Derivation,
    run: &Run,
    cx: &Context,
) {
    if !is_wanted(cx) {
        return;
    }
    let mut theorem = Theorem::new(program, basis, derivation, run, cx);
    cx.unrecorded(|| {
        theorem.judge_updates();
        for (at, judgment) in run.judgments.iter().enumerate() {
            let is_due = !theorem.is_spent() || at == 0 || at + 1 == run.judgments.len();
            if theorem.hypotheses_hold(judgment) && is_due {
                theorem.conclusions(at, judgment);
            } else if theorem.environment(judgment.env).typed == Typed::Undecided {
                CONCLUSIONS.into_iter().for_each(|claim| cx.leave_out(claim, UNDECIDED));
            }
        }
    });
    if theorem.is_spent() {
        cx.give_up("the claims need over 100000000 steps");
    } else if let (None, Some(whole)) = (&run.halt, run.judgments.last()) {
        CONCLUSIONS.into_iter().for_each(|claim| cx.holds(claim));
        if cx.explains() {
            cx.section("The value");
            // Judged above already. This is for the derivation alone.
            let _ = theorem.value(whole.value, &derivation.types[whole.point], whole.point);
        }
    }
}

impl<'a> Theorem<'a> {
    fn new(
        program: &'a Program<'a>,
        basis: &'a Basis,
        derivation: &'a Derivation,
        run: &'a Run,
        cx: &'a Context,
    ) -> Theorem<'a> {
        let empty = Environment { typed: Typed::Yes, agrees_until: run.state.w.len() };
        let environments = Buffer::with_capacity(run.state.bindings.len());
        let budget = Budget::new(MAX_WORK);
        let instances = Instances::new(program, (basis, derivation), &run.state, &budget);
        Theorem { program, basis, derivation, run, cx, instances, environments, empty, budget }
    }

    /// The type of the occurrence that a sub-derivation evaluates.
    #[inline]
    pub(super) fn type_of(&self, judgment: &Judgment) -> Cow<'a, Type> {
        self.instances.under(judgment.env, &self.derivation.types[judgment.point], &self.budget)
    }

    /// The type in Γ of the variable that was bound with this entry of w.
    #[inline]
    pub(super) fn declared(&self, x: Id, entry: EntryId) -> Cow<'a, Type> {
        self.instances.of_entry(entry, &self.derivation.declared[x], &self.budget)
    }

    #[inline]
    pub(super) fn environment(&self, env: Env) -> Environment {
        env.map_or(self.empty, |innermost| self.environments[innermost as usize])
    }

    #[inline]
    fn is_spent(&self) -> bool {
        self.budget.left() < self.basis.order.work.get() as i64 / 4
    }

    fn judge_updates(&mut self) {
        let state = &self.run.state;
        let mut first_violation = Buffer::filled(self.program.variables.len(), || state.w.len());
        for (at, entry) in state.w.iter().enumerate().rev() {
            if !self.is_spent() && self.environment_agreement(at).is_err() {
                match entry.subject {
                    Subject::Variable(x) => first_violation[x] = at,
                    Subject::Location(_) => self.empty.agrees_until = at,
                }
            }
        }
        for binding in &state.bindings {
            let (outer, x, entry) =
                (self.environment(binding.outer), binding.variable, &state.w[binding.entry]);
            self.cx.reach(Rules::EnvironmentTyped);
            let typed = match outer.typed {
                Typed::Yes if self.is_spent() => Typed::Undecided,
                Typed::Yes => {
                    match self.value(entry.value, &self.declared(x, binding.entry), entry.point) {
                        Ok(()) => Typed::Yes,
                        Err(NotTyped::Fails(_)) => Typed::NoFor(x),
                        Err(NotTyped::Undecided) => Typed::Undecided,
                    }
                }
                already => already,
            };
            let agrees_until = outer.agrees_until.min(first_violation[x]);
            self.environments.push(Environment { typed, agrees_until });
        }
    }

    #[inline]
    fn hypotheses_hold(&self, judgment: &Judgment) -> bool {
        let Environment { typed, agrees_until } = self.environment(judgment.env);
        typed == Typed::Yes && judgment.before <= agrees_until
    }

    fn conclusions(&self, at: usize, judgment: &Judgment) {
        let (cx, ty) = (self.cx, &*self.type_of(judgment));
        if cx.wants(Claims::ValueTyping) {
            match self.value(judgment.value, ty, judgment.point) {
                Ok(()) => {}
                Err(NotTyped::Undecided) => cx.leave_out(Claims::ValueTyping, UNDECIDED),
                Err(NotTyped::Fails(failure)) => {
                    cx.refute(Claims::ValueTyping, failure.rule, || {
                        self.untyped_value(judgment, &failure)
                    })
                }
            }
        }

        let update = self.environment(judgment.env).agrees_until;
        if update < judgment.after
            && cx.wants(Claims::EnvironmentAgreement)
            && let Err(violation) = self.environment_agreement(update)
        {
            violation.reading().into_iter().for_each(|reading| cx.reach(reading));
            let clause = Violation::clause(violation);
            cx.refute(Claims::EnvironmentAgreement, clause, || {
                self.violated(at, update, violation)
            });
        }

        if cx.wants(Claims::DependencyAgreement) {
            let gap = self.dependency_agreement(&judgment.pair, ty).err();
            if !judgment.pair.locations.is_empty() && !matches!(gap, Some(Gap::Variable(_))) {
                cx.reach(Rules::DeltaHasInternal);
            }
            if let Some(gap) = gap {
                cx.refute(Claims::DependencyAgreement, gap.clause(), || self.disagreeing(at, gap));
            }
        }

        if let Value::Location(location) = judgment.value
            && cx.wants(Claims::AliasAgreement)
        {
            cx.reach(Rules::ExistsMeansAnd);
            if let Err(gap) = self.alias_agreement(location, ty, judgment.after) {
                cx.refute(Claims::AliasAgreement, gap.clause(), || self.disagreeing(at, gap));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calculi::dataflow::{Dataflow, semantics, typing};
    use crate::{Calculus, Choices};

    /// Otherwise the repaired rules could seem sound because sub-derivations are passed over.
    #[test]
    fn the_repaired_rules_keep_the_hypotheses_at_every_sub_derivation() {
        let cx = typing::tests::repaired();
        let mut judged = 0;
        for index in 0..20_000 {
            let term = Dataflow::generate(&mut Choices::seeded(3, index));
            let program = Program::new(term.body());
            let Ok((basis, derivation)) = typing::derive(&program, &cx) else { continue };
            let run = semantics::run(&program, 1000, &cx);
            let mut theorem = Theorem::new(&program, &basis, &derivation, &run, &cx);
            theorem.judge_updates();
            assert!(run.judgments.iter().all(|j| theorem.hypotheses_hold(j)), "{term}");
            judged += run.judgments.len();
        }
        assert!(judged > 200_000, "only {judged} sub-derivations");
    }
}
