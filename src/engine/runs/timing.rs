//! Measures where the time of a search goes.

use std::hint::black_box;
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

use crate::engine::calculus::context::Detail;
use crate::engine::checking::Tally;
use crate::engine::checking::tally::Tester;
use crate::engine::programs::Program;
use crate::engine::programs::stream::Stream;
use crate::engine::searching::Search;
use crate::engine::support::parallel::batches;

/// Few enough programs to stay in the cache between the passes, as they would in a search.
const BATCH: u64 = 256;

/// CPU time on one thread, for the same programs.
#[derive(Default)]
pub(crate) struct Split {
    pub tally: Tally,
    /// Building the programs and freeing them.
    pub generating: Duration,
    /// Typing alone.
    pub typing: Duration,
    /// Running alone.
    pub running: Duration,
    /// Typing, running and checking the claims, as a search does.
    pub testing: Duration,
}

fn timed<R>(total: &mut Duration, work: impl FnOnce() -> R) -> R {
    let started = ThreadTime::now();
    let result = work();
    *total += started.elapsed();
    result
}

pub(crate) fn split(search: &Search, stream: &Stream) -> Split {
    let (property, has_time) = (search.property, search.clock());
    let alone = property.rules().context(property.calculus(), 0, Detail::Quiet);
    let (mut split, mut tester) = (Split::default(), Tester::new(property));
    for batch in
        batches(0..search.planned(stream).unwrap_or(u64::MAX), BATCH).take_while(|_| has_time())
    {
        let programs: Vec<Option<Program>> =
            timed(&mut split.generating, || batch.map(|index| stream.program(index)).collect());
        let well_formed = || programs.iter().flatten();
        timed(&mut split.testing, || {
            programs.iter().for_each(|program| drop(tester.test(program.as_ref())))
        });
        timed(&mut split.typing, || {
            well_formed().for_each(|program| drop(black_box(program.type_in(&alone))))
        });
        timed(&mut split.running, || {
            well_formed().for_each(|program| drop(black_box(program.evaluate_in(&alone))))
        });
        timed(&mut split.generating, || drop(programs));
    }
    Split { tally: tester.finish(), ..split }
}

/// The elapsed time and the counts of a whole search.
pub(crate) fn elapsed(search: &Search, stream: &Stream) -> (Duration, Tally) {
    let started = Instant::now();
    let outcome = search.run_on(stream, &mut |_| {});
    (started.elapsed(), outcome.tally)
}
