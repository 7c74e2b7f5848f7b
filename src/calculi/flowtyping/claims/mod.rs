//! Runs a typed program, and tests each claim at each state or step where its hypotheses hold.

mod combined;
mod evidence;
mod safety;
mod sampling;
mod simulation;

use super::catalog::Claims;
use super::cps::{CpsState, transform};
use super::flow::{Flow, Purpose};
use super::limits::{
    CPS_WORK, OVER_CPS_WORK, OVER_RUN_RESOURCES, OVER_TYPING_WORK, OVER_WATCHED_WORK, TYPING_WORK,
    WATCHED_STEPS, WATCHED_WORK,
};
use super::semantics::{Exhausted, Machine, Reduction, State, Store};
use super::syntax::{Arena, Expr, OverLimit, Term, decided};
use super::typing::{Ty, Typer, Types};
use crate::{Context, Rejection};

/// A test ends early if it spends the budget.
type Tested = Result<(), OverLimit>;

/// The claims about each state or step that need only its type.
const OF_TYPED_STATES: [Claims; 8] = [
    Claims::Progress,
    Claims::Preservation,
    Claims::Decomposition,
    Claims::ValueNoLabels,
    Claims::Substitution,
    Claims::Inversion,
    Claims::CanonicalForms,
    Claims::ValueTag,
];

/// Those that need its CPS form.
const OF_CPS_STATES: [Claims; 5] = [
    Claims::CpsSimulation,
    Claims::CpsPlug,
    Claims::CpsSubstitution,
    Claims::StrengthenedProgress,
    Claims::CombinedPreservation,
];

/// A state, with what the three static judgments say of it. Each is worked out once.
#[derive(Clone)]
struct Snapshot<'a> {
    state: State<'a>,
    /// Σ; · ⊢ e : T and Σ ⊢ σ.
    ty: Result<Ty<'a>, Rejection>,
    /// P_k[σ e], if a claim needs it.
    cps: Option<Result<CpsState<'a>, Rejection>>,
    /// Ŝ; · ⊨ P_k[σ e], if a claim needs it.
    acceptance: Option<Result<(), Rejection>>,
}

impl<'a> Snapshot<'a> {
    fn cps_form(&self) -> Option<&CpsState<'a>> {
        self.cps.as_ref()?.as_ref().ok()
    }

    fn is_acceptable(&self) -> bool {
        matches!(self.acceptance, Some(Ok(())))
    }
}

/// One step of the run.
struct Transition<'s, 'a> {
    before: &'s Snapshot<'a>,
    reduction: Reduction<'a>,
    after: &'s Snapshot<'a>,
}

struct Checker<'a> {
    arena: &'a Arena<'a>,
    cx: &'a Context,
    machine: Machine<'a>,
    typer: Typer<'a>,
    flow: Flow<'a>,
    /// The type of the program as written, with its uses of `as`.
    program_type: Ty<'a>,
    /// How many steps the claims about states are tested on.
    watched_steps: usize,
    /// Whether the CPS forms so far are within the limits.
    cps_fits: bool,
    /// Whether some claim was not tested on every state.
    is_sampling: bool,
    /// Where the test of Lemma 15 starts.
    first_acceptable: Option<CpsState<'a>>,
}

pub(super) fn check(term: &Term, cx: &Context) {
    let arena = &Arena::new();
    let (types, written) = (Types { arena, cx }, arena.lower(term));
    let mut typer = Typer::new(types);
    cx.section("Typing");
    arena.grant(TYPING_WORK);
    let program_type = match decided(typer.type_of(written)) {
        Ok(Ok(ty)) => ty,
        Ok(Err(rejection)) => return cx.reject(rejection),
        Err(OverLimit) => return cx.give_up(OVER_TYPING_WORK),
    };
    let mut checker = Checker {
        arena,
        cx,
        machine: Machine { arena, cx },
        typer,
        flow: Flow::new(types, Purpose::Accept),
        program_type,
        watched_steps: WATCHED_STEPS.max(size(written)),
        cps_fits: true,
        is_sampling: false,
        first_acceptable: None,
    };
    if checker.check_typed(arena.erase(written)).is_err() {
        cx.give_up(OVER_TYPING_WORK);
    }
}

fn size(expr: Expr<'_>) -> usize {
    1 + expr.operands.iter().copied().map(size).sum::<usize>()
}

impl<'a> Checker<'a> {
    fn check_typed(&mut self, program: Expr<'a>) -> Tested {
        let (arena, cx) = (self.arena, self.cx);
        self.static_monotone()?;
        let start = self.machine.load(Store::new(), program);
        let (first, work) = self.first_snapshot(&start)?;
        let is_acceptable = first.is_acceptable();
        if let Some(Err(refusal)) = &first.acceptance {
            cx.reject(refusal.clone());
        }

        // A small program gets a small budget, so that one whose states keep growing is cheap.
        let budget = WATCHED_WORK.min(200_000 + 2 * WATCHED_STEPS as i64 * work);
        cx.section("Reduction");
        let (mut state, unwatched) = self.watch_within(budget, first.clone());
        let ending = cx.unrecorded(|| self.finish_run(&first, &mut state));
        match ending {
            Ok(end) => {
                self.type_safety(&start, &state, end);
                if is_acceptable {
                    self.no_tagerr(&start, &state, end);
                }
            }
            Err(Exhausted::Fuel) => cx.give_up("out of fuel"),
            Err(Exhausted::Resources) => cx.give_up(OVER_RUN_RESOURCES),
        }
        arena.grant(budget);
        if self.flow_soundness(ending.is_ok()).is_err() {
            cx.skip(Claims::FlowSoundness, OVER_WATCHED_WORK);
            cx.leave_out(Claims::FlowSoundness, OVER_WATCHED_WORK);
        }
        self.explain_untested(is_acceptable, unwatched);
        Ok(())
    }

    /// The snapshot of the program, and the work that it took.
    fn first_snapshot(&mut self, start: &State<'a>) -> Result<(Snapshot<'a>, i64), OverLimit> {
        let term = start.term(self.arena);
        self.arena.grant(TYPING_WORK);
        let ty = self.type_state(start, term)?;
        let mut snapshot = Snapshot { state: start.clone(), ty, cps: None, acceptance: None };
        let mut work = TYPING_WORK - self.arena.grant(CPS_WORK);
        self.cx.section("Flow analysis");
        if self.analyse(&mut snapshot, term).is_err() {
            self.cx.give_up(OVER_CPS_WORK);
            (self.cps_fits, snapshot.cps) = (false, None);
        }
        work += CPS_WORK - self.arena.grant(0);
        Ok((snapshot, work))
    }

    fn snapshot(&mut self, state: &State<'a>) -> Result<Snapshot<'a>, OverLimit> {
        let term = state.term(self.arena);
        let ty = self.type_state(state, term)?;
        let mut snapshot = Snapshot { state: state.clone(), ty, cps: None, acceptance: None };
        self.cx.unrecorded(|| self.analyse(&mut snapshot, term))?;
        Ok(snapshot)
    }

    fn type_state(
        &mut self,
        state: &State<'a>,
        term: Expr<'a>,
    ) -> Result<Result<Ty<'a>, Rejection>, OverLimit> {
        decided(self.cx.unrecorded(|| {
            self.typer.t_store(&state.store)?;
            self.typer.type_of(term)
        }))
    }

    /// Adds the CPS form and the verdict of the flow analysis, as far as the wanted claims need them.
    fn analyse(&mut self, snapshot: &mut Snapshot<'a>, term: Expr<'a>) -> Tested {
        let cx = self.cx;
        let needs_flow = cx.wants(Claims::StrengthenedProgress)
            || cx.wants(Claims::CombinedPreservation)
            || cx.wants(Claims::FlowSoundness) && self.first_acceptable.is_none()
            || cx.wants(Claims::NoTagErr) && snapshot.state.steps == 0;
        let needs_cps = needs_flow
            || cx.wants(Claims::CpsSimulation)
            || cx.wants(Claims::CpsPlug)
            || cx.wants(Claims::CpsSubstitution);
        if !(needs_cps && self.cps_fits) {
            return Ok(());
        }
        let cps = decided(transform(self.arena, cx, &snapshot.state.store, term))?;
        if needs_flow {
            snapshot.acceptance = Some(match &cps {
                Ok(cps) => decided(self.flow.accept_state(&cps.store, cps.term))?,
                Err(no_form) => Err(no_form.clone()),
            });
        }
        snapshot.cps = Some(cps);
        if self.first_acceptable.is_none() && snapshot.is_acceptable() {
            self.first_acceptable = snapshot.cps_form().cloned();
        }
        Ok(())
    }

    /// Says why each claim that got no verdict was not tested, unless a rejection or limit does.
    fn explain_untested(&self, is_acceptable: bool, unwatched: Option<&'static str>) {
        let skip = |claim, reason| self.cx.skip(claim, unwatched.unwrap_or(reason));
        skip(Claims::Preservation, "no step is taken");
        skip(Claims::Substitution, "no `let` or call is reduced");
        skip(Claims::Inversion, "no `setref` is reduced");
        skip(Claims::ValueNoLabels, "no value is reached");
        skip(Claims::ValueTag, "no value is reached");
        skip(Claims::CanonicalForms, "no function or location is used");
        self.cx.skip(Claims::StaticMonotone, "no subtyping is used");
        if self.cps_fits || unwatched == Some(OVER_WATCHED_WORK) {
            skip(Claims::CpsSimulation, "no step is taken");
            skip(Claims::CpsPlug, "no `break` is reduced in a state with a CPS form");
            skip(Claims::CpsSubstitution, "no `let` is reduced in a state with a CPS form");
        }
        if is_acceptable {
            skip(Claims::CombinedPreservation, "no step is taken");
            skip(Claims::FlowSoundness, "no step is taken");
        }
    }

    /// S <: T, unless deciding it spends the budget.
    fn subtype(&self, s: Ty<'a>, t: Ty<'a>) -> Result<bool, OverLimit> {
        let holds = self.typer.types.subtype(s, t);
        self.arena.spend(0).map(|()| holds)
    }
}
