//! The report's lemmas, checked on a program's typing and on each state of its instrumented run.
//!
//! Each claim is judged by itself, so that one which fails often hides none that fails rarely.

mod derivation;
mod ending;
mod invariants;
mod preservation;
mod subtyping;

use super::catalog::Lemma;
use super::lowering::Program;
use super::semantics::{Figure, Machine, Outcome};
use super::typing::{self, Typed};
use crate::{Context, Evidence};
use derivation::DerivationLemmas;
use preservation::Preservation;

/// The calls that a run may make, beyond one for each let of the program.
const FUEL: usize = 1_000;

/// The claims that need a run.
const ON_RUNS: [Lemma; 10] = [
    Lemma::Safety,
    Lemma::FinalState,
    Lemma::Preservation,
    Lemma::PreservationEnv,
    Lemma::AccessEffect,
    Lemma::Invariants,
    Lemma::InvCls,
    Lemma::Erasure,
    Lemma::HeapTyping,
    Lemma::Substitution,
];

/// Those of them that follow the [`Schedule`].
const ON_STATES: [Lemma; 5] = [
    Lemma::Preservation,
    Lemma::PreservationEnv,
    Lemma::Invariants,
    Lemma::InvCls,
    Lemma::Substitution,
];

/// A typed program on its instrumented run.
struct Run<'a> {
    program: &'a Program,
    source: &'a Typed,
    machine: Machine<'a>,
    steps: usize,
    cx: &'a Context,
}

pub(super) fn check(program: &Program, cx: &Context) {
    let lemmas = DerivationLemmas::new(program, cx);
    let source = match typing::type_program(program, lemmas.observer(), cx) {
        Ok(source) => source,
        Err(rejection) => return cx.reject(rejection),
    };
    lemmas.conclude();
    subtyping::check(program, &source, cx);
    if ON_RUNS.into_iter().any(|claim| cx.wants(claim)) {
        cx.section("Reduction");
        let expr = typing::elaborate(&program.expr, &source.annotations);
        let machine = start(Figure::Instrumented, expr, program, cx);
        Run { program, source: &source, machine, steps: 0, cx }.follow();
    }
}

fn start<'a>(
    figure: Figure,
    expr: super::expr::Expr,
    program: &'a Program,
    cx: &'a Context,
) -> Machine<'a> {
    Machine::new(figure, expr, FUEL + program.sites, &program.locations, cx)
}

impl Run<'_> {
    fn follow(mut self) {
        let mut preservation = Preservation::default();
        let mut schedule = Schedule::for_size(self.machine.size());
        let mut event = None;
        let outcome = loop {
            if schedule.is_due(self.steps) {
                self.check_invariants();
                self.check_same_environment();
                schedule.spend(self.machine.size() + preservation.check(&self, event));
            } else {
                let reason = "only some states of a long run are tested";
                ON_STATES.into_iter().for_each(|claim| self.cx.leave_out(claim, reason));
            }
            match self.machine.step() {
                Ok(next) => event = Some(next),
                Err(outcome) => break outcome,
            }
            self.steps += 1;
            self.check_access(event);
        };
        match &outcome {
            Outcome::Over(limit) => self.cx.give_up(limit.reason()),
            Outcome::Stuck(stuck) => self.report_stuck(stuck),
            Outcome::Value(value) => self.check_ending(value),
        }
        self.check_erasure(&outcome);
    }

    /// Evidence against the present state.
    fn evidence(&self, summary: String) -> Evidence {
        let names = &self.program.locations;
        let state = format!("{}, after step {}", names.show(&self.machine.expr), self.steps);
        Evidence::new(summary)
            .fact("the run", state)
            .fact("the heaps", names.show(&self.machine.heap))
            .at(self.machine.span)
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

/// Decides which states to inspect, since inspecting them all takes quadratic time: each one while
/// a budget lasts, and then those after 1,024, 4,096, 16,384, … steps.
struct Schedule {
    budget: usize,
}

impl Schedule {
    fn for_size(size: usize) -> Schedule {
        Schedule { budget: 20_000 + (8 * size).saturating_mul(size).min(5_000_000) }
    }

    fn is_due(&self, steps: usize) -> bool {
        self.budget > 0
            || (steps >= 1024 && steps.is_power_of_two() && steps.ilog2().is_multiple_of(2))
    }

    fn spend(&mut self, work: usize) {
        self.budget = self.budget.saturating_sub(work);
    }
}
