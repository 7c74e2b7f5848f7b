//! Gives both implementations the programs of a search, until they differ.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering};

use super::blame::Repeated;
use super::{Behaviour, Compared, Difference, FLAKY, Implementation};
use crate::engine::checking::Tally;
use crate::engine::programs::stream::Stream;
use crate::engine::programs::{Program, RuleSet};
use crate::engine::searching::Search;
use crate::engine::support::parallel::{batches, in_order};
use crate::engine::support::{Error, stop};

pub(crate) struct Comparison<'a> {
    pub(super) search: &'a Search,
    other: &'a dyn Implementation,
    pub(super) has_agreed: AtomicBool,
    pub(super) has_flaked: AtomicBool,
}

/// How one run compares with the reference.
pub(super) enum Finding {
    Agrees,
    Differs(Difference),
    Untested(&'static str),
}

/// The value of a program, or why it is no fair test.
fn reference_value(program: &Program, rules: RuleSet) -> Result<String, &'static str> {
    // A real implementation may refuse an ill-typed program. Published rules may be too strict to say.
    let is_typed = |rules| {
        program.type_of(rules).is_none_or(|typing| {
            typing.is_ok_and(|answer| !matches!(answer.outcome, "unknown" | "ill-typed"))
        })
    };
    if !is_typed(rules.calculus().repaired()) {
        return Err("ill typed");
    }
    match program.evaluate(rules).ok_or("no evaluator")? {
        answer if answer.outcome == "value" => Ok(answer.text),
        answer => Err(answer.outcome),
    }
}

fn too_few_results() -> Error {
    Error("the implementation gave too few results".into())
}

impl<'a> Comparison<'a> {
    pub fn new(search: &'a Search, other: &'a dyn Implementation) -> Comparison<'a> {
        Comparison { search, other, has_agreed: false.into(), has_flaked: false.into() }
    }

    pub fn run(
        &self,
        stream: &Stream,
        progress: &mut dyn FnMut(&Tally),
    ) -> Result<Compared, Error> {
        let has_time = self.search.clock();
        let end = self.search.planned(stream).unwrap_or(u64::MAX);
        let batches = batches(0..end, self.other.batch()).take_while(move |_| has_time());
        let (mut whole, mut error) = (Compared::default(), None);
        let take = |result: Result<Compared, Error>| {
            match result {
                Ok(part) => {
                    whole.tally.add(part.tally);
                    whole.flaky = whole.flaky.take().or(part.flaky);
                    (whole.difference, whole.replay_tests) = (part.difference, part.replay_tests);
                    progress(&whole.tally);
                }
                // Its process was killed, but a later batch may have finished with a difference.
                Err(_) if stop::is_requested() => {}
                Err(failure) => error = Some(failure),
            }
            let is_over = error.is_some() || whole.difference.is_some();
            if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        in_order(batches, self.search.threads(), |batch| self.compare_batch(stream, batch), take);
        error.map_or(Ok(()), Err)?;
        if let Some(first) = whole.difference.take() {
            self.require_a_working_command(&first)?;
            let (smallest, ended) = self.shrink(first);
            (whole.difference, whole.shrinking_ended) = (Some(smallest), ended);
        }
        Ok(Compared { has_agreed: self.has_agreed.load(Ordering::Relaxed), ..whole })
    }

    fn expected(&self, program: &Program) -> Result<String, &'static str> {
        let value = reference_value(program, self.search.property.rules())?;
        self.other.cannot_express(program).map_or(Ok(value), Err)
    }

    fn judge(&self, program: &Program, expected: String, actual: Behaviour) -> Finding {
        match actual {
            Behaviour::IsUnable(why) => Finding::Untested(why),
            Behaviour::Prints(text) if text == expected => {
                self.has_agreed.store(true, Ordering::Relaxed);
                Finding::Agrees
            }
            _ => {
                Finding::Differs(Difference { program: program.clone(), expected, actual, runs: 1 })
            }
        }
    }

    /// Runs one program alone.
    pub(super) fn compare(&self, program: &Program) -> Result<Finding, Error> {
        let expected = match self.expected(program) {
            Ok(expected) => expected,
            Err(why) => return Ok(Finding::Untested(why)),
        };
        let actual = self.other.run(std::slice::from_ref(program))?.pop();
        Ok(self.judge(program, expected, actual.ok_or_else(too_few_results)?))
    }

    fn compare_batch(&self, stream: &Stream, batch: Range<u64>) -> Result<Compared, Error> {
        let case = |index| {
            let program = stream.program(index).ok_or("not well formed")?;
            Ok((self.expected(&program)?, program))
        };
        let cases: Vec<Result<(String, Program), &str>> = batch.clone().map(case).collect();
        let programs: Vec<Program> =
            cases.iter().flatten().map(|(_, program)| program.clone()).collect();
        let (mut waiting, mut behaviours) = (&programs[..], VecDeque::new());
        let mut part = Compared::default();
        for (index, case) in batch.zip(cases) {
            part.tally.generated += 1;
            part.replay_tests = index + 1;
            let tested = match case {
                Err(reason) => Err(reason),
                Ok((expected, program)) => {
                    if behaviours.is_empty() {
                        behaviours = self.other.run(waiting)?.into();
                    }
                    waiting = &waiting[1..];
                    let actual = behaviours.pop_front().ok_or_else(too_few_results)?;
                    self.settle(self.judge(&program, expected, actual), &mut part)?
                        .map_or(Ok(program.size()), Err)
                }
            };
            match tested {
                Ok(size) => {
                    part.tally.tested += 1;
                    *part.tally.sizes.entry(size).or_default() += 1;
                }
                Err(why) => *part.tally.discarded.entry(why.replace('-', " ")).or_default() += 1,
            }
            if part.difference.is_some() {
                break;
            }
        }
        Ok(part)
    }

    /// Enters a failure in `part`, as a difference or as flaky. Gives the reason if it tested nothing.
    fn settle(&self, finding: Finding, part: &mut Compared) -> Result<Option<&'static str>, Error> {
        Ok(match finding {
            Finding::Agrees => None,
            Finding::Untested(why) => Some(why),
            Finding::Differs(difference) => match self.repeat(difference)? {
                Repeated::Always(difference) => {
                    part.difference = Some(difference);
                    None
                }
                Repeated::NotAlways(difference) => {
                    part.flaky.get_or_insert(difference);
                    Some(FLAKY)
                }
            },
        })
    }
}
