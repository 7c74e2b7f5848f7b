//! Before a program is blamed, its failure must repeat, and the command must work on some other.

use std::collections::HashMap;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::comparison::{Comparison, Finding};
use super::{Behaviour, Difference};
use crate::engine::programs::Program;
use crate::engine::searching::Search;
use crate::engine::shrinking::Effort;
use crate::engine::support::{Choices, Error, stop};

/// Each test starts a process, so shrinking gets far fewer than usual, and a bound in time.
const SHRINKING: Effort = Effort { budget: 6_000, patience: 200 };
const SHRINKING_TIME: Duration = Duration::from_secs(60);
/// How often a failure is run again, and how often once the implementation is known to be flaky.
/// A time-out is slow to see, so it gets a quarter of these.
const REPEATS: [usize; 2] = [4, 24];
/// How many programs are enumerated, up to this size, and how many generated, to find one that works.
const PROBES: u64 = 25;
const PROBE_SIZE: usize = 3;

pub(super) enum Repeated {
    Always(Difference),
    NotAlways(Difference),
}

impl Comparison<'_> {
    /// Runs a failure again. If it always fails, but in several ways, the commonest way stands.
    pub(super) fn repeat(&self, first: Difference) -> Result<Repeated, Error> {
        let cost = if first.actual == Behaviour::TimesOut { 4 } else { 1 };
        let repeats = || REPEATS[usize::from(self.has_flaked.load(Ordering::Relaxed))] / cost;
        let mut seen = vec![first.actual.clone()];
        while seen.len() <= repeats() {
            match self.compare(&first.program) {
                Ok(Finding::Differs(again)) => seen.push(again.actual),
                Ok(Finding::Agrees | Finding::Untested(_)) => {
                    self.has_flaked.store(true, Ordering::Relaxed);
                    return Ok(Repeated::NotAlways(Difference { runs: seen.len(), ..first }));
                }
                // The report says how few runs there were.
                Err(_) if stop::is_requested() => break,
                Err(error) => return Err(error),
            }
        }
        let times = |way: &&Behaviour| seen.iter().filter(|other| way.is_like(other)).count();
        let actual = seen.iter().rev().max_by_key(times).cloned().unwrap_or(first.actual);
        Ok(Repeated::Always(Difference { actual, runs: seen.len(), ..first }))
    }

    /// A command that crashes on every program says nothing of any one of them.
    pub(super) fn require_a_working_command(&self, first: &Difference) -> Result<(), Error> {
        if self.has_agreed.load(Ordering::Relaxed) || first.actual == Behaviour::TimesOut {
            return Ok(());
        }
        let property = self.search.property;
        let smallest = property.calculus().0.maker.enumerate(property.aim(), PROBE_SIZE, PROBES);
        let smallest = (0..PROBES.min(smallest.len())).filter_map(|at| smallest.program(at));
        let (simplest, generated) =
            (property.generate(&mut Choices::from_bytes(&[])), Search::new(property).stream()?);
        let generated = (0..PROBES).filter_map(|at| generated.program(at));
        let mut failures = vec![first.actual.clone()];
        for program in [simplest].into_iter().chain(smallest).chain(generated) {
            match self.compare(&program) {
                Ok(Finding::Untested(_)) => {}
                Ok(Finding::Differs(other)) if other.actual != Behaviour::TimesOut => {
                    failures.push(other.actual);
                }
                Err(error) if !stop::is_requested() => return Err(error),
                _ => return Ok(()),
            }
        }
        match &first.actual {
            Behaviour::Crashes { status, errors }
                if failures.len() > 1 && failures.iter().all(|way| way.kind() == "crash") =>
            {
                Err(Error(format!(
                    "the command fails on every program ({} were tried), so none is to blame: {status}{errors}",
                    failures.len()
                )))
            }
            _ => Ok(()),
        }
    }

    /// The difference on `program`, if it is like `first` whenever it is run.
    fn fails_like(
        &self,
        first: &Difference,
        program: &Program,
    ) -> Result<Option<Difference>, Error> {
        let is_like = |found: &Difference| found.actual.is_like(&first.actual);
        Ok(match self.compare(program)? {
            Finding::Differs(found) if is_like(&found) => match self.repeat(found)? {
                Repeated::Always(found) => Some(found).filter(is_like),
                Repeated::NotAlways(_) => None,
            },
            _ => None,
        })
    }

    /// The smallest program that fails in the same way, and why shrinking ended early, if it did.
    pub(super) fn shrink(&self, first: Difference) -> (Difference, Option<String>) {
        let started = Instant::now();
        let mut tried: HashMap<String, Option<Difference>> = HashMap::new();
        let mut ended = None;
        let mut attempt = |candidate: &Program| {
            if ended.is_none() && started.elapsed() > SHRINKING_TIME {
                ended = Some(format!("its {} seconds ran out", SHRINKING_TIME.as_secs()));
            }
            if ended.is_some() {
                return None;
            }
            self.fails_like(&first, candidate).map_err(|error| ended = Some(error.0)).ok()?
        };
        let mut fails = |candidate: &Program| {
            tried.entry(candidate.to_string()).or_insert_with(|| attempt(candidate)).is_some()
        };
        let shrunk = first.program.shrunk(self.search.property.aim(), SHRINKING, &mut fails);
        let smallest = tried.remove(&shrunk.program.to_string()).flatten();
        (smallest.unwrap_or(first), stop::reason().or(ended).or(shrunk.cut_short))
    }
}
