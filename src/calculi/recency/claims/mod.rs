//! The report's lemmas, checked on a program's typing and on each state of its instrumented run.
//!
//! Each claim is judged by itself, so that one which fails often hides none that fails rarely.

mod derivation;
mod ending;
mod invariants;
mod preservation;
mod subtyping;

use self::derivation::DerivationLemmas;
use self::preservation::Preservation;
use super::catalog::Claims;
use super::limits::{CHECK_FUEL, OVER_INFERENCE_WORK};
use super::semantics::{Event, Figure, Machine, Outcome};
use super::syntax::{Expr, Form, Program, Term};
use super::typing::{self, Typed, Untyped};
use crate::engine::toolkit::Sampler;
use crate::{Context, Evidence};

/// The claims that need a run.
const ON_RUNS: [Claims; 10] = [
    Claims::Safety,
    Claims::FinalState,
    Claims::Preservation,
    Claims::PreservationEnv,
    Claims::AccessEffect,
    Claims::Invariants,
    Claims::InvCls,
    Claims::Erasure,
    Claims::HeapTyping,
    Claims::Substitution,
];

/// Those of them whose states are sampled.
const ON_STATES: [Claims; 5] = [
    Claims::Preservation,
    Claims::PreservationEnv,
    Claims::Invariants,
    Claims::InvCls,
    Claims::Substitution,
];

/// A typed program on its instrumented run.
struct Run<'a> {
    program: &'a Program,
    source: &'a Typed,
    machine: Machine<'a>,
    steps: usize,
    cx: &'a Context,
}

pub(super) fn check(term: &Term, cx: &Context) {
    let mut program = Program::new(term);
    let derive = |program: &Program| {
        let lemmas = DerivationLemmas::new(program, cx);
        typing::type_program(program, lemmas.observer(), cx).inspect(|_| lemmas.conclude())
    };
    let source = match typing::with_summaries(&mut program, cx, derive) {
        Ok(source) => source,
        Err(Untyped::Rejected(rejection)) => return cx.reject(rejection),
        Err(Untyped::OverLimit) => return cx.give_up(OVER_INFERENCE_WORK),
    };
    let program = &program;
    subtyping::check(program, &source, cx);
    if ON_RUNS.into_iter().any(|claim| cx.wants(claim)) {
        cx.section("Reduction");
        let expr = typing::elaborate(&program.expr, &source);
        let machine = start(Figure::Instrumented, expr, program, cx);
        Run { program, source: &source, machine, steps: 0, cx }.follow();
    }
}

fn start<'a>(figure: Figure, expr: Expr, program: &'a Program, cx: &'a Context) -> Machine<'a> {
    Machine::new(figure, expr, CHECK_FUEL + program.sites, &program.locations, cx)
}

impl Run<'_> {
    fn follow(mut self) {
        let mut preservation = Preservation::default();
        let size = self.machine.size();
        let sampler = Sampler::new(20_000 + (8 * size).saturating_mul(size).min(5_000_000));
        let mut event = None;
        let outcome = loop {
            let is_last = matches!(self.machine.expr.form(), Form::Value(_));
            let is_tested = sampler.admits(self.steps, is_last, &ON_STATES, self.cx);
            if is_tested {
                sampler.spend(self.check_state(&mut preservation, event));
            }
            match self.machine.step() {
                Ok(next) => event = Some(next),
                Err(outcome) => {
                    // That a state is the last shows only now if it is stuck.
                    if !is_tested && matches!(outcome, Outcome::Stuck(_)) {
                        self.check_state(&mut preservation, event);
                    }
                    break outcome;
                }
            }
            self.steps += 1;
            self.check_access(event);
        };
        match &outcome {
            Outcome::Over(limit) => {
                self.cx.give_up(limit.reason());
                ON_RUNS.into_iter().for_each(|claim| self.cx.leave_out(claim, limit.reason()));
            }
            Outcome::Stuck(stuck) => self.report_stuck(stuck),
            Outcome::Value(value) => self.check_ending(value),
        }
        self.check_erasure(&outcome);
    }

    /// Tests the state that `event` has led to, and returns the work done.
    fn check_state(&self, preservation: &mut Preservation, event: Option<Event>) -> usize {
        self.check_invariants();
        self.check_same_environment();
        self.machine.size() + preservation.check(self, event)
    }

    /// Evidence against the present state.
    fn evidence(&self, summary: String) -> Evidence {
        let names = &self.program.locations;
        let state = format!("{}, after step {}", names.show(&self.machine.expr), self.steps);
        let evidence = Evidence::new(summary)
            .fact("the run", state)
            .fact("the heaps", names.show(&self.machine.heap))
            .at(self.machine.span);
        let inferred = Vec::from_iter(self.program.inferred_summaries());
        if inferred.is_empty() { evidence } else { evidence.fact("inferred", inferred.join(", ")) }
    }

    /// [Evidence](Run::evidence), with the typing of the source program.
    fn typed_evidence(&self, summary: String) -> Evidence {
        let (names, typing) = (&self.program.locations, &self.source.typing);
        let typing = format!(
            "t = {}, L = {}, A = {}, Σ′ = {}",
            names.show(&typing.ty),
            names.show(&typing.effect),
            names.show(&typing.access),
            names.show(&self.source.exit),
        );
        self.evidence(summary).fact("the type", typing)
    }
}
