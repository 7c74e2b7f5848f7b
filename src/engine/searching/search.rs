//! Looks for a counterexample and shrinks it.

use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

use cpu_time::ProcessTime;

use super::{smallest, witness};
use crate::engine::checking::tally::Tester;
use crate::engine::checking::{Counterexample, Property, Tally};
use crate::engine::programs::Program;
use crate::engine::programs::stream::Stream;
use crate::engine::shrinking::Effort;
use crate::engine::support::choices::MAX_SCALE;
use crate::engine::support::limits::MAX_NODES;
use crate::engine::support::panics::attempt;
use crate::engine::support::parallel::{LARGEST_BATCH, all_cores, batches, in_order};
use crate::engine::support::stop;
use crate::engine::support::{Error, stack};

/// How many programs a search generates when nothing else bounds it.
pub(crate) const DEFAULT_PROGRAMS: u64 = 100_000;

/// A search for a counterexample. When it is bounded by count, its result does not depend on the
/// number of threads.
///
/// ```
/// # #[cfg(feature = "dataflow")] {
/// use lemmafuzz::{Handle, Property, Search, calculi::Dataflow};
///
/// let property = Property::new(Handle::of::<Dataflow>().published()).claim("value-typing")?;
/// let found = Search::new(property).seed(7).tests(20_000).run()?.counterexample;
/// assert!(found.is_some_and(|found| found.program.size() <= 4));
/// # }
/// # Ok::<(), lemmafuzz::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Search {
    pub(crate) property: Property,
    pub(crate) seed: u64,
    pub(crate) scale: usize,
    pub(crate) tests: Option<u64>,
    pub(crate) time: Option<Duration>,
    pub(crate) exhaustive: Option<usize>,
    pub(crate) corpus: Vec<Program>,
    /// Whether to measure the constructs of each program, which takes time.
    pub(crate) measures: bool,
    jobs: Option<usize>,
    pub(crate) shrinks: bool,
    pub(crate) wants_a_witness: bool,
}

/// What a [`Search`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The counts, up to and including the first counterexample.
    pub tally: Tally,
    /// The smallest counterexample found, if any.
    pub counterexample: Option<Counterexample>,
    /// Whether no program met the hypotheses of a claim that was named, or of any claim. A vacuous
    /// search says nothing, so treat it as a failure.
    pub is_vacuous: bool,
    /// The CPU time of the whole process until the first counterexample, or until the end.
    pub cpu_time: Duration,
    /// For an exhaustive search, the size up to which no program is a counterexample.
    pub clear_up_to: Option<usize>,
    /// Why it found nothing, if it did not get through the programs that it was asked to.
    pub(crate) cut_short: Option<String>,
    /// The count that makes a search repeat this one, however this one was bounded.
    pub(crate) replay_tests: u64,
}

impl Search {
    /// A random search from seed 0, on all cores, through 100,000 programs unless bounded otherwise.
    pub fn new(property: Property) -> Search {
        Search {
            property,
            seed: 0,
            scale: 1,
            tests: None,
            time: None,
            exhaustive: None,
            corpus: Vec::new(),
            measures: false,
            jobs: None,
            shrinks: true,
            wants_a_witness: false,
        }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Search {
        Search { seed, ..self }
    }

    /// Asks the generator for programs of this many times the usual size, through
    /// [`Choices::scale`](crate::Choices::scale). It is an error to run with one outside 1 to 100.
    pub fn scale(self, scale: usize) -> Search {
        Search { scale, ..self }
    }

    /// Generates at most this many programs.
    pub fn tests(self, tests: u64) -> Search {
        Search { tests: Some(tests), ..self }
    }

    /// Stops looking after this long. Shrinking comes on top.
    pub fn time(self, time: Duration) -> Search {
        Search { time: Some(time), ..self }
    }

    /// Sets the number of threads.
    pub fn jobs(self, jobs: usize) -> Search {
        Search { jobs: Some(jobs), ..self }
    }

    /// Tries every program of up to `size` nodes in order of size, instead of random ones.
    pub fn exhaustive(self, size: usize) -> Search {
        Search { exhaustive: Some(size), ..self }
    }

    /// Starts a random search with these programs, and mixes edits and splices of them into the rest.
    /// They are all tested, whatever count or time bounds the search.
    pub fn corpus(self, programs: impl IntoIterator<Item = Program>) -> Search {
        Search { corpus: programs.into_iter().collect(), ..self }
    }

    /// Reports the first counterexample as it was generated, for when only its existence matters.
    pub fn without_shrinking(self) -> Search {
        Search { shrinks: false, ..self }
    }

    /// Prefers the counterexample that is hardest to dispute to the smallest, as an audit does.
    pub(crate) fn for_a_witness(self) -> Search {
        Search { wants_a_witness: true, ..self }
    }

    /// Runs it. It is an error to enumerate a calculus that has no [`forms`](crate::Calculus::forms)
    /// or too many programs, or to give a corpus of another calculus. So is a mistake in the calculus: a
    /// generator that panics, an entry of the wrong table, a counterexample that does not read back.
    pub fn run(&self) -> Result<Outcome, Error> {
        let search = || Ok(self.run_on(&self.stream()?, &mut |_| {}));
        // One thread then needs one stack for all its phases, and mapping it is no part of the time.
        attempt(|| if self.threads() == 1 { stack::with_deep_stack(search) } else { search() })?
    }

    /// Its seed, unless it enumerates.
    pub(crate) fn seed_in_use(&self) -> Option<u64> {
        self.exhaustive.is_none().then_some(self.seed)
    }

    pub(crate) fn threads(&self) -> usize {
        let largest = self.corpus.iter().map(Program::size).max().unwrap_or(0);
        stack::for_workers(self.jobs.unwrap_or_else(all_cores), largest).0
    }

    pub(crate) fn stream(&self) -> Result<Stream, Error> {
        let (calculus, aim) = (self.property.calculus(), self.property.aim());
        if let Some(stranger) = self.corpus.iter().find(|program| program.calculus() != calculus) {
            return Err(Error(format!(
                "the corpus has a `{}` program",
                stranger.calculus().name()
            )));
        }
        let Search { seed, scale, .. } = *self;
        if !(1..=MAX_SCALE).contains(&scale) {
            return Err(Error(format!("the scale is {scale}, and must be from 1 to {MAX_SCALE}")));
        }
        match self.exhaustive {
            Some(_) if scale > 1 => {
                Err(Error("a scale goes with a random search, not an exhaustive one".to_owned()))
            }
            Some(size) => {
                Stream::exhaustive(calculus, aim, size, self.tests.is_some() || self.time.is_some())
            }
            None => Ok(Stream::Random { calculus, aim, seed, scale, corpus: self.corpus.clone() }),
        }
    }

    /// How many programs it goes through, unless only time bounds it.
    pub(crate) fn planned(&self, stream: &Stream) -> Option<u64> {
        let by_default = DEFAULT_PROGRAMS.max(self.corpus.len() as u64);
        self.bound(stream).or(self.time.is_none().then_some(by_default))
    }

    /// The count that it was given, stretched to cover the corpus, or the end of the stream if that is nearer.
    pub(crate) fn bound(&self, stream: &Stream) -> Option<u64> {
        let tests = self.tests.map(|tests| tests.max(self.corpus.len() as u64));
        tests.into_iter().chain(stream.len()).min()
    }

    /// What it left undone, if it ended after so many programs.
    fn shortfall(&self, stream: &Stream, generated: u64) -> Option<String> {
        match self.exhaustive.filter(|size| *size < MAX_NODES) {
            Some(size) => (Some(generated) < stream.len())
                .then(|| format!("not every program of up to {size} nodes was tried")),
            None => (self.tests.and(self.bound(stream)).filter(|bound| generated < *bound))
                .map(|bound| format!("it stopped after {generated} of {bound} programs")),
        }
    }

    /// Whether there is time left and nobody has asked it to stop, as a test to be made again and again.
    pub(crate) fn clock(&self) -> impl Fn() -> bool + Copy + Send + use<> {
        let deadline = self.time.and_then(|time| Instant::now().checked_add(time));
        move || !stop::is_requested() && deadline.is_none_or(|deadline| Instant::now() < deadline)
    }

    pub(crate) fn run_on(&self, stream: &Stream, progress: &mut dyn FnMut(&Tally)) -> Outcome {
        let end = self.planned(stream).unwrap_or(u64::MAX);
        let (started, has_time) = (ProcessTime::now(), self.clock());
        let (mut tally, mut first) = (Tally::default(), None);
        let test_batch = |batch: Range<u64>| {
            let mut tester =
                Tester::starting_at(batch.start, self.property).measuring(self.measures);
            let in_corpus = |index: u64| index < self.corpus.len() as u64;
            let mut program_at = stream.in_turn(batch.end);
            let mut batch = batch
                .take_while(|_| !stop::is_requested())
                .take_while(|index| index % 16 != 0 || in_corpus(*index) || has_time());
            let failure = batch.find_map(|index| {
                let program = program_at(index);
                let fault = *tester.test(program.as_ref()).first()?;
                Some(((program?, fault), started.elapsed()))
            });
            (tester.finish(), failure)
        };
        in_order(
            batches(0..end, LARGEST_BATCH),
            self.threads(),
            |batch| (batch.end, test_batch(batch)),
            |(end, (counts, failure))| {
                tally.add(counts);
                progress(&tally);
                first = failure;
                if first.is_some() || tally.generated < end {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            },
        );
        let cpu_time = first.as_ref().map_or_else(|| started.elapsed(), |(_, time)| *time);
        let clear_up_to = stream.size_covered_by(tally.generated - u64::from(first.is_some()));
        let mut replay_tests = tally.generated;
        let counterexample = first.map(|((program, fault), _)| match stream {
            _ if !self.shrinks => Counterexample::new(self.property, program, fault, false),
            Stream::Exhaustive(_) => {
                let shrunk = self.property.shrink_fault(&program, fault, Effort::GREEDY);
                Counterexample::new(self.property, shrunk.program, fault, true)
            }
            Stream::Random { .. } if self.wants_a_witness => {
                replay_tests =
                    end.min(tally.generated + self.property.affordable(witness::LOOK_AHEAD));
                let ahead = tally.generated..replay_tests;
                witness::of_search(self.property, self.threads(), (program, fault), stream, ahead)
            }
            Stream::Random { .. } => {
                replay_tests = end.min(tally.generated + self.property.look_ahead());
                smallest::of_search(
                    self.property,
                    self.threads(),
                    (program, fault),
                    stream,
                    tally.generated..replay_tests,
                )
            }
        });
        let is_vacuous = counterexample.is_none() && is_vacuous(self.property, &tally);
        let shortfall =
            || self.shortfall(stream, tally.generated).filter(|_| counterexample.is_none());
        let cut_short = match (stop::reason(), shortfall()) {
            (Some(why), Some(undone)) if why == stop::OUT_OF_TIME => {
                Some(format!("{why}: {undone}"))
            }
            (why, undone) => why.or(undone),
        };
        Outcome {
            tally,
            counterexample,
            is_vacuous,
            cpu_time,
            clear_up_to,
            cut_short,
            replay_tests,
        }
    }
}

pub(crate) fn is_vacuous(property: Property, tally: &Tally) -> bool {
    tally.tested == 0
        || property
            .named_claims()
            .any(|claim| tally.claims.get(claim.id).is_none_or(|counts| counts.tested == 0))
}
