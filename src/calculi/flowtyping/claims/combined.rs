//! Soundness of the flow analysis, §1.5, and the combined theorems, §1.6.

use super::{Checker, Snapshot, Tested, Transition};
use crate::calculi::flowtyping::catalog::{Claims, Rules};
use crate::calculi::flowtyping::limits::{CHECK_FUEL, SAMPLED_CPS_WORK, WATCHED_CPS_STEPS};
use crate::calculi::flowtyping::semantics::{End, State};
use crate::calculi::flowtyping::syntax::{Expr, Op, brief, decided};
use crate::engine::toolkit::Sampler;

impl<'a> Checker<'a> {
    /// Lemma 15, along the run of the first acceptable CPS form, and at its end if the program `ends`.
    pub(super) fn flow_soundness(&mut self, ends: bool) -> Tested {
        let Some(cps) = self.first_acceptable.take() else { return Ok(()) };
        let mut state = self.machine.load(cps.store, cps.term);
        let watched = self.watch_cps(&mut state);
        if watched.is_ok() && state.steps < WATCHED_CPS_STEPS {
            return Ok(());
        }
        if watched.is_ok() {
            self.cx.leave_out(Claims::FlowSoundness, Sampler::IN_PART);
        }
        if ends && self.cx.wants(Claims::FlowSoundness) {
            self.cx.unrecorded(|| self.last_cps_state(state));
        }
        watched
    }

    fn watch_cps(&mut self, state: &mut State<'a>) -> Tested {
        let (cx, machine) = (self.cx, self.machine);
        while state.steps < WATCHED_CPS_STEPS && cx.wants(Claims::FlowSoundness) {
            if self.has_mistagged_argument(state.focus) {
                cx.holds(Claims::FlowSoundness);
                break;
            }
            let before = state.clone();
            let Ok(reduction) = cx.unrecorded(|| machine.step(state)) else { break };
            let term = state.term(self.arena);
            match decided(cx.unrecorded(|| self.flow.accept_state(&state.store, term)))? {
                Ok(()) => cx.holds(Claims::FlowSoundness),
                Err(refusal) => {
                    // Taken again, so that the explanation has it.
                    cx.section("The step of the CPS term");
                    machine.step(&mut before.clone()).ok();
                    cx.refute(Claims::FlowSoundness, "acceptable", || {
                        let summary = "an acceptable CPS term steps to one that is not";
                        self.between(summary, &before, reduction.rule, state)
                            .at(refusal.span)
                            .fact("refused by", refusal)
                    });
                }
            }
        }
        Ok(())
    }

    /// Lemma 15, iterated.
    fn last_cps_state(&mut self, mut state: State<'a>) {
        let mut is_exempt = false;
        let ending = self.machine.run(&mut state, 8 * CHECK_FUEL, |redex, _| {
            is_exempt |= self.has_mistagged_argument(redex)
        });
        self.arena.grant(SAMPLED_CPS_WORK);
        if ending.is_ok()
            && !is_exempt
            && !self.has_mistagged_argument(state.focus)
            && let Ok(Err(refusal)) =
                decided(self.flow.accept_state(&state.store, state.term(self.arena)))
        {
            self.cx.refute(Claims::FlowSoundness, "acceptable", || {
                self.at_state("an acceptable CPS term runs to one that is not", &state)
                    .at(refusal.span)
                    .fact("refused by", refusal)
            });
        }
    }

    /// The lemma's exception: a call with an argument whose tag is outside runtime(T).
    fn has_mistagged_argument(&self, redex: Expr<'a>) -> bool {
        let (Op::App, [f, arguments @ ..]) = (redex.op, redex.operands) else { return false };
        let Op::Func(signature) = f.op else { return false };
        (signature.params.iter().zip(arguments)).any(|((_, ty), v)| {
            v.tag().is_some_and(|tag| !self.typer.types.runtime(*ty).contains(tag))
        })
    }

    /// Theorem 1.
    pub(super) fn strengthened_progress(&self, snapshot: &Snapshot<'a>, end: Option<End>) {
        let (Ok(ty), true) = (&snapshot.ty, snapshot.is_acceptable()) else { return };
        let why = match end {
            None | Some(End::Value) => return self.cx.holds(Claims::StrengthenedProgress),
            Some(End::TagErr) => "it is E⟨tagerr⟩",
            Some(End::Stuck(why)) => why,
        };
        self.cx.refute(Claims::StrengthenedProgress, "no step", || {
            self.at_state(format!("a typed, acceptable state has no step: {why}"), &snapshot.state)
                .fact("type", brief(ty))
        });
    }

    /// Theorem 2.
    pub(super) fn combined_preservation(&self, step: &Transition<'_, 'a>) -> Tested {
        if !(step.before.ty.is_ok() && step.before.is_acceptable()) {
            return Ok(());
        }
        if step.reduction.rule == Rules::ETagCheck {
            self.cx.reach(Rules::CheckedAndPassed);
        }
        self.keeps_type(Claims::CombinedPreservation, step)?;
        if let Some(Err(refusal)) = &step.after.acceptance {
            self.cx.refute(Claims::CombinedPreservation, "acceptable", || {
                self.at_step("a typed, acceptable state steps to one that is not acceptable", step)
                    .at(refusal.span)
                    .fact("refused by", refusal)
            });
        }
        Ok(())
    }

    /// Theorems 1 and 2 together, for a program that is typed and acceptable.
    pub(super) fn no_tagerr(&self, start: &State<'a>, last: &State<'a>, end: End) {
        self.cx.ensure(Claims::NoTagErr, "tagerr", end != End::TagErr, || {
            self.at_last_step("a typed, acceptable program fails a tag check".into(), start, last)
                .fact("program's type", brief(self.program_type))
                .fact("flow analysis", "accepts the program")
        });
    }
}
