//! Gets from a search's first failure to the smallest counterexample within reach, and settles, where
//! that is cheap, whether it is the smallest of all.

use std::ops::{ControlFlow, Range};

use crate::engine::checking::Fault;
use crate::engine::checking::{Counterexample, Property};
use crate::engine::programs::Program;
use crate::engine::programs::program::Shrunk;
use crate::engine::programs::stream::Stream;
use crate::engine::shrinking::Effort;
use crate::engine::support::panics::{catch, silence_caught_panics};
use crate::engine::support::parallel::{LARGEST_BATCH, batches, in_order};
use crate::engine::support::stack::with_deep_stack;
use crate::engine::support::stop;

/// Different failures shrink to different minima, so a search shrinks this many and keeps the best.
const FAILURES_SHRUNK: u64 = 48;
/// How many of those also get a random walk. Several short walks end lower than one long one.
const FAILURES_WALKED: usize = 8;
const SHORT_WALK: Effort = Effort { budget: 130_000, patience: 4_000 };
/// The most programs that it goes on through to find them.
const LOOK_AHEAD: u64 = 30_000;
/// Testing every claim costs several times as much as testing one.
const ACROSS_CLAIMS: Effort = Effort { budget: 20_000, patience: 3_000 };
/// The most enumerated programs that are tried below a counterexample.
const BUDGET: u64 = 20_000;

pub(super) type Failure = (Program, Fault);

impl Property {
    /// One of the counts above, for a calculus whose tests may cost more.
    pub(super) fn affordable(self, count: u64) -> u64 {
        count / self.calculus().0.maker.cost()
    }

    /// Where tests cost more, the second half is only for when the first has given few failures.
    pub(super) fn look_ahead(self) -> u64 {
        LOOK_AHEAD.min(2 * self.affordable(LOOK_AHEAD))
    }

    /// A small program on which the same clause of the same claim fails, if one fails on this program.
    pub fn shrink(self, program: &Program) -> Option<Counterexample> {
        let fault = *self.faults(program).first()?;
        Some(self.shrink_failure(program, fault))
    }

    fn shrink_failure(self, program: &Program, fault: Fault) -> Counterexample {
        let shrunk = self.shrink_fault(program, fault, Effort::THOROUGH);
        below(self.only(fault), shrunk, fault, BUDGET, |_, other| other == fault)
    }

    /// Panics with the shrunk counterexample if a claim fails, as a fuzz target or a test should. The
    /// program goes to standard error first, in case a fuzzer's limits end the shrinking.
    ///
    /// It wraps the panic hook, so that a panic in the calculus is shrunk like any failure, though
    /// libFuzzer's hook would abort. All other panics reach the hook as before.
    #[track_caller]
    pub fn assert(self, program: &Program) {
        silence_caught_panics();
        let Some(&fault) = self.faults(program).first() else { return };
        if Counterexample::confirmed(self, program, fault, false).is_ok() {
            eprintln!(
                "`{}` fails under {}, on this program before shrinking:\n    {program}",
                fault.claim,
                self.rules()
            );
        }
        panic!("{}", self.shrink_failure(program, fault));
    }
}

/// Shrinks the first failure and a few from the programs `ahead`, and works hardest on the best.
pub(crate) fn of_search(
    searched: Property,
    threads: usize,
    first: Failure,
    stream: &Stream,
    ahead: Range<u64>,
) -> Counterexample {
    // A lemma that fails often, and in few nodes, must not hide a failure of a theorem.
    let mut property = searched.of_whole_programs();
    let mut failures =
        failures_of(property, threads, &first.0, stream, ahead.clone(), FAILURES_SHRUNK);
    if failures.is_empty() {
        property = searched;
        failures = failures_of(property, threads, &first.0, stream, ahead, FAILURES_SHRUNK);
    }
    // A rare failure gets the patience that others would have had.
    let patience = SHORT_WALK.patience * (FAILURES_WALKED / failures.len().max(1)).max(1);
    let walk = Effort { patience, ..SHORT_WALK };
    let failures = shrink_each(searched, threads, failures, Effort::GREEDY).into_iter();
    let failures = failures.take(FAILURES_WALKED).map(|(shrunk, fault)| (shrunk.program, fault));
    let walked = shrink_each(searched, threads, failures.collect(), walk).into_iter().next();
    let (mut best, mut fault) =
        walked.unwrap_or((Shrunk { program: first.0, cut_short: None }, first.1));
    if let Some(smaller) = smaller_for_another_claim(property, &best.program) {
        (best.program, fault) = smaller;
    }
    below(property, best, fault, BUDGET, |_, _| true)
}

/// The first few programs that fail `property`, among `first` and those `ahead`.
pub(super) fn failures_of(
    property: Property,
    threads: usize,
    first: &Program,
    stream: &Stream,
    ahead: Range<u64>,
    wanted: u64,
) -> Vec<Failure> {
    let wanted = property.affordable(wanted) as usize;
    let mut failures =
        Vec::from_iter(property.faults(first).first().map(|fault| (first.clone(), *fault)));
    let failures_in = |batch: Range<u64>| {
        let cx = property.quiet_context();
        let fails =
            |program: Program| Some((program.clone(), *property.faults_in(&cx, &program).first()?));
        // There is a finding already, which no mistake in the calculus may lose now.
        batch
            .take_while(|_| !stop::is_requested())
            .filter_map(|index| catch(|| fails(stream.program(index)?)).ok()?)
            .take(wanted)
            .collect::<Vec<_>>()
    };
    let usual_end = ahead.start + property.affordable(LOOK_AHEAD);
    let work = |batch: Range<u64>| (batch.end, failures_in(batch));
    in_order(batches(ahead, LARGEST_BATCH), threads, work, |(end, more)| {
        failures.extend(more);
        let enough = if end < usual_end { wanted } else { wanted / 2 };
        if failures.len() < enough { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    failures.truncate(wanted);
    failures
}

/// The distinct results, smallest first, and at one size in the order of the paper's clauses.
fn shrink_each(
    searched: Property,
    threads: usize,
    failures: Vec<Failure>,
    effort: Effort,
) -> Vec<(Shrunk, Fault)> {
    let mut shrunk = Vec::new();
    let shrink =
        |(program, fault): Failure| (searched.shrink_fault(&program, fault, effort), fault);
    in_order(failures.into_iter(), threads, shrink, |failure| {
        shrunk.push(failure);
        ControlFlow::Continue(())
    });
    let rules = searched.calculus().rules();
    let place = |fault: &Fault| rules.iter().take_while(|rule| rule.name != fault.clause).count();
    shrunk.sort_by_cached_key(|(Shrunk { program, .. }, fault)| {
        (program.size(), place(fault), program.rank())
    });
    shrunk.dedup_by_key(|(shrunk, fault)| (shrunk.program.clone(), *fault));
    shrunk
}

/// The claim that a bug breaks most often need not be the one that it breaks in the fewest nodes.
fn smaller_for_another_claim(property: Property, program: &Program) -> Option<Failure> {
    if property.searched().count_ones() == 1 {
        return None;
    }
    let cx = property.quiet_context();
    let shrunk = program.shrink(property.aim(), ACROSS_CLAIMS, &mut |candidate| {
        !property.faults_in(&cx, candidate).is_empty()
    });
    let fault = *property.faults_in(&cx, &shrunk).first()?;
    (shrunk.size() < program.size()).then_some((shrunk, fault))
}

/// Tries the programs smaller than `shrunk` in order of size, for a fault that `counts`. If there are
/// too many to try all, it tries as many as `glance`.
pub(super) fn below(
    property: Property,
    shrunk: Shrunk,
    fault: Fault,
    glance: u64,
    counts: impl Fn(&Program, Fault) -> bool,
) -> Counterexample {
    let Shrunk { program, mut cut_short } = shrunk;
    let smaller_size = program.size().saturating_sub(1);
    let enumerate =
        |size, enough| property.calculus().0.maker.enumerate(property.aim(), size, enough);
    let try_smaller = || {
        let smaller = enumerate(smaller_size, property.affordable(BUDGET));
        let is_within_reach = smaller.len() <= property.affordable(BUDGET);
        let tried = if is_within_reach { smaller.len() } else { property.affordable(glance) };
        let cx = property.quiet_context();
        let indices = (0..tried).take_while(|_| !stop::is_requested());
        let found = indices.filter_map(|index| smaller.program(index)).find_map(|program| {
            let fault = property
                .faults_in(&cx, &program)
                .into_iter()
                .find(|fault| counts(&program, *fault))?;
            Some((property.shrink_fault(&program, fault, Effort::GREEDY).program, fault))
        });
        let is_enumerable = enumerate(usize::MAX, 0).len() > 0;
        let has_tried_all = smaller.size_covered_by(tried) == smaller_size && !stop::is_requested();
        let is_smallest = found.is_some() || (is_enumerable && has_tried_all);
        (found, is_smallest)
    };
    let (found, is_smallest) = with_deep_stack(|| catch(try_smaller)).unwrap_or_else(|caught| {
        cut_short = Some(caught.blaming("the enumeration"));
        (None, false)
    });
    let (program, fault) = found.unwrap_or((program, fault));
    Counterexample::new(property, program, fault, is_smallest)
        .after(cut_short.or_else(stop::reason))
}
