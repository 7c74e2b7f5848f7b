//! Compares another implementation of a language with the reference semantics.

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

use crate::engine::checking::Tally;
use crate::engine::programs::stream::Stream;
use crate::engine::programs::{Program, RuleSet};
use crate::engine::searching::Search;
use crate::engine::shrinking::Effort;
use crate::engine::support::Error;
use crate::engine::support::parallel::{batches, in_order};

/// Each test starts a process, so shrinking gets far fewer than usual, and a bound in time.
const SHRINKING: Effort = Effort { budget: 6_000, patience: 200 };
const SHRINKING_TIME: Duration = Duration::from_secs(60);

/// What another implementation does with a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Behaviour {
    Prints(String),
    /// With the exit status and the error output.
    Crashes(String),
    TimesOut,
}

impl Behaviour {
    /// How it differs, given that it does.
    pub fn kind(&self) -> &'static str {
        match self {
            Behaviour::Prints(_) => "wrong-value",
            Behaviour::Crashes(_) => "crash",
            Behaviour::TimesOut => "timeout",
        }
    }
}

pub(crate) trait Implementation: Sync {
    /// How many programs it is best given at once.
    fn batch(&self) -> u64;

    /// Why it cannot be asked to run this program, if so.
    fn cannot_express(&self, _program: &Program) -> Option<&'static str> {
        None
    }

    /// The behaviour of each program, at least up to the first that does not print a value.
    fn run(&self, programs: &[Program]) -> Result<Vec<Behaviour>, Error>;
}

pub(crate) struct Difference {
    pub program: Program,
    pub expected: String,
    pub actual: Behaviour,
}

pub(crate) struct Comparison<'a> {
    pub search: &'a Search,
    pub other: &'a dyn Implementation,
}

/// The value of a program, or why it is no fair test.
fn reference_value(program: &Program, rules: RuleSet) -> Result<String, &'static str> {
    // A real implementation may refuse an ill-typed program. Published rules may be too strict to say.
    let is_typed = |rules| program.type_of(rules).is_none_or(|typing| typing.is_ok());
    if !is_typed(rules.calculus().repaired()) {
        return Err("ill typed");
    }
    match program.evaluate(rules).ok_or("no evaluator")? {
        answer if answer.outcome == "value" => Ok(answer.text),
        answer => Err(answer.outcome),
    }
}

impl Comparison<'_> {
    /// The counts up to the first difference, and that difference shrunk.
    pub fn run(
        &self,
        stream: &Stream,
        progress: &mut dyn FnMut(&Tally),
    ) -> Result<(Tally, Option<Difference>), Error> {
        let has_time = self.search.clock();
        let end = self.search.planned(stream).unwrap_or(u64::MAX);
        let batches = batches(0..end, self.other.batch()).take_while(move |_| has_time());
        let (mut tally, mut ending) = (Tally::default(), Ok(None));
        in_order(
            batches,
            self.search.threads(),
            |batch| self.compare_batch(stream, batch),
            |result| {
                ending = result.map(|(counts, difference)| {
                    tally.add(counts);
                    difference
                });
                progress(&tally);
                if matches!(ending, Ok(None)) {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            },
        );
        Ok((tally, ending?.map(|difference| self.shrink(difference)).transpose()?))
    }

    fn expected(&self, program: &Program) -> Result<String, &'static str> {
        let value = reference_value(program, self.search.property.rules())?;
        self.other.cannot_express(program).map_or(Ok(value), Err)
    }

    fn compare_batch(
        &self,
        stream: &Stream,
        batch: Range<u64>,
    ) -> Result<(Tally, Option<Difference>), Error> {
        let case = |index| {
            let program = stream.program(index).ok_or("not well formed")?;
            Ok((self.expected(&program)?, program))
        };
        let cases: Vec<Result<(String, Program), &str>> = batch.map(case).collect();
        let programs: Vec<Program> =
            cases.iter().flatten().map(|(_, program)| program.clone()).collect();
        let mut behaviours =
            if programs.is_empty() { Vec::new() } else { self.other.run(&programs)? }.into_iter();
        let mut tally = Tally::default();
        for case in cases {
            tally.generated += 1;
            match case {
                Err(reason) => *tally.discarded.entry(reason.replace('-', " ")).or_default() += 1,
                Ok((expected, program)) => {
                    tally.tested += 1;
                    *tally.sizes.entry(program.size()).or_default() += 1;
                    let actual = behaviours
                        .next()
                        .ok_or_else(|| Error("the implementation gave too few results".into()))?;
                    if actual != Behaviour::Prints(expected.clone()) {
                        return Ok((tally, Some(Difference { program, expected, actual })));
                    }
                }
            }
        }
        Ok((tally, None))
    }

    fn compare(&self, program: &Program) -> Result<Option<Difference>, Error> {
        let Ok(expected) = self.expected(program) else { return Ok(None) };
        let actual = self.other.run(std::slice::from_ref(program))?.pop();
        let actual = actual.filter(|actual| *actual != Behaviour::Prints(expected.clone()));
        Ok(actual.map(|actual| Difference { program: program.clone(), expected, actual }))
    }

    /// Keeps the kind of difference, so that a wrong value does not slide into a crash.
    fn shrink(&self, first: Difference) -> Result<Difference, Error> {
        let started = Instant::now();
        let mut tried: HashMap<String, Option<Difference>> = HashMap::new();
        let mut error = None;
        let shrunk =
            first.program.shrink(self.search.property.aim(), SHRINKING, &mut |candidate| {
                let result = tried.entry(candidate.to_string()).or_insert_with(|| {
                    let goes_on = error.is_none() && started.elapsed() < SHRINKING_TIME;
                    goes_on
                        .then(|| {
                            self.compare(candidate).map_err(|failure| error = Some(failure)).ok()?
                        })
                        .flatten()
                });
                result
                    .as_ref()
                    .is_some_and(|difference| difference.actual.kind() == first.actual.kind())
            });
        let smallest = tried
            .remove(&shrunk.to_string())
            .flatten()
            .filter(|found| found.actual.kind() == first.actual.kind());
        error.map_or(Ok(smallest.unwrap_or(first)), Err)
    }
}
