//! Which states of a run are tested: the first ones step by step, and then a few, the last among them.

use super::{Checker, OF_CPS_STATES, OF_TYPED_STATES, Snapshot, Tested, Transition};
use crate::calculi::flowtyping::catalog::Claims;
use crate::calculi::flowtyping::limits::{
    CHECK_FUEL, OVER_WATCHED_WORK, SAMPLED_CPS_WORK, WATCHED_WORK,
};
use crate::calculi::flowtyping::semantics::{End, Exhausted, State};
use crate::calculi::flowtyping::syntax::{Expr, Op, Primitive, brief};
use crate::engine::toolkit::Sampler;

impl<'a> Checker<'a> {
    /// Watches with every claim for as long as the budget lasts, and then with those about types.
    /// Gives the state that it came to, and why it stopped if that is not the end of the run.
    pub(super) fn watch_within(
        &mut self,
        budget: i64,
        mut at: Snapshot<'a>,
    ) -> (State<'a>, Option<&'static str>) {
        self.arena.grant(budget);
        let mut watched = self.watch(&mut at);
        let is_over_work = watched.is_err();
        if is_over_work && at.state.steps == 0 {
            // Not one step has been tested in full.
            self.cx.give_up(OVER_WATCHED_WORK);
        }
        if is_over_work && self.cps_fits {
            self.leave_out(&OF_CPS_STATES, OVER_WATCHED_WORK);
            (self.cps_fits, at.cps, at.acceptance) = (false, None, None);
            self.arena.grant(budget);
            watched = self.watch(&mut at);
        }
        let reason = if is_over_work { OVER_WATCHED_WORK } else { Sampler::IN_PART };
        let is_cut_short = watched.is_err() || at.state.steps == self.watched_steps;
        if is_cut_short {
            self.leave_out(
                &OF_TYPED_STATES,
                if watched.is_err() { reason } else { Sampler::IN_PART },
            );
            self.leave_out(&OF_CPS_STATES, reason);
        }
        self.is_sampling = is_cut_short || is_over_work;
        (at.state, self.is_sampling.then_some(reason))
    }

    fn leave_out(&self, claims: &[Claims], reason: &'static str) {
        claims.iter().for_each(|claim| self.cx.leave_out(*claim, reason));
    }

    /// Tests the claims about states and steps from `before` on, and leaves it at the first state
    /// whose step has not been tested.
    fn watch(&mut self, before: &mut Snapshot<'a>) -> Tested {
        let (cx, mut state) = (self.cx, before.state.clone());
        while state.steps < self.watched_steps {
            let stepped = self.machine.step(&mut state);
            self.extend_sigma(before.state.focus, &state);
            self.state_claims(before, stepped.err())?;
            let Ok(reduction) = stepped else { return Ok(()) };
            let after = self.snapshot(&state)?;
            let step = Transition { before, reduction, after: &after };
            cx.unrecorded(|| {
                self.preservation(&step)?;
                self.substitution(&step)?;
                let is_substituted = self.cps_substitution(&step)?;
                self.cps_simulation(&step, is_substituted)?;
                self.cps_plug(&step)?;
                self.combined_preservation(&step)
            })?;
            *before = after;
        }
        Ok(())
    }

    /// Gives Σ the location that `redex` made on the way to `state`, unless it has it.
    fn extend_sigma(&mut self, redex: Expr<'a>, state: &State<'a>) {
        if let Op::Primitive(Primitive::Ref, site) = redex.op
            && self.typer.sigma.len() < state.store.len()
        {
            self.typer.sigma.push(site.recorded.get().expect("the program has been typed"));
        }
    }

    fn state_claims(&mut self, snapshot: &Snapshot<'a>, end: Option<End>) -> Tested {
        self.progress(snapshot, end);
        self.strengthened_progress(snapshot, end);
        self.cx.unrecorded(|| self.typed_state_claims(snapshot))
    }

    /// Runs on from where watching stopped, and samples what it did not reach.
    pub(super) fn finish_run(
        &mut self,
        first: &Snapshot<'a>,
        state: &mut State<'a>,
    ) -> Result<End, Exhausted> {
        let (machine, sampler) = (self.machine, Sampler::new(0));
        let end = machine.run(state, CHECK_FUEL, |redex, state| {
            self.extend_sigma(redex, state);
            if sampler.is_due(state.steps, false) {
                self.sample(first, state, machine.step(&mut state.clone()).err());
            }
        })?;
        if self.is_sampling {
            self.sample(first, state, Some(end));
        }
        Ok(end)
    }

    /// Tests one state with a budget of its own. Its claims already hold only in part, so there is
    /// nothing more to report if that is spent.
    fn sample(&mut self, first: &Snapshot<'a>, state: &State<'a>, end: Option<End>) {
        let left = self.arena.grant(WATCHED_WORK);
        let term = state.term(self.arena);
        if let Ok(ty) = self.type_state(state, term) {
            let mut snapshot = Snapshot { state: state.clone(), ty, cps: None, acceptance: None };
            let cps_fitted = std::mem::replace(&mut self.cps_fits, first.acceptance.is_some());
            self.arena.grant(SAMPLED_CPS_WORK);
            _ = self.analyse(&mut snapshot, term);
            self.cps_fits = cps_fitted;
            self.arena.grant(WATCHED_WORK);
            _ = self.preserved_since(first, &snapshot);
            _ = self.state_claims(&snapshot, end);
        }
        self.arena.grant(left);
    }

    /// Lemma 2 and Theorem 2, iterated: what the program had and `now` lacks, some step has lost.
    fn preserved_since(&self, first: &Snapshot<'a>, now: &Snapshot<'a>) -> Tested {
        let before = first.ty.clone().unwrap_or(self.program_type);
        let is_combined = first.ty.is_ok() && first.is_acceptable();
        if !now.ty.as_ref().map_or(Ok(false), |ty| self.subtype(*ty, before))? {
            let claims = [Claims::Preservation, Claims::CombinedPreservation];
            for claim in &claims[..1 + usize::from(is_combined)] {
                self.cx.refute(*claim, "type", || {
                    let after = now.ty.as_ref().map_or_else(|why| format!("none, by {why}"), brief);
                    self.at_state("a step on the way to this state loses the type", &now.state)
                        .fact("type at the start", brief(before))
                        .fact("type now", after)
                });
            }
        }
        if is_combined && let Some(Err(refusal)) = &now.acceptance {
            self.cx.refute(Claims::CombinedPreservation, "acceptable", || {
                self.at_state("an acceptable program runs to a state that is not", &now.state)
                    .at(refusal.span)
                    .fact("refused by", refusal)
            });
        }
        Ok(())
    }
}
