//! The price of a repair: the programs that are accepted and safe without it, and rejected with it.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};

use crate::engine::calculus::context::Detail;
use crate::engine::calculus::{Rejection, Switch};
use crate::engine::checking::{Property, Report, Verdict};
use crate::engine::programs::Program;
use crate::engine::searching::Search;
use crate::engine::shrinking::Effort;
use crate::engine::support::panics::attempt;
use crate::engine::support::parallel::{LARGEST_BATCH, batches, in_order};
use crate::engine::support::stack::with_deep_stack;
use crate::engine::support::{Error, stop};

/// Different programs shrink to different minima, so this many are shrunk, and the best few get a walk.
const SHRUNK: usize = 24;
const WALKED: usize = 3;
const WALK: Effort = Effort { budget: 60_000, patience: 3_000 };
/// The most enumerated programs that are tried below the smallest found.
const ENUMERATED: u64 = 20_000;

/// Why a program tells nothing of a repair, or is not known to.
type Reasons = BTreeMap<String, u64>;

/// What one repair rejects.
pub(crate) struct Cost {
    pub repair: &'static Switch,
    /// The claims that define "safe", under the repaired rules without the repair and with it.
    pub without: Property,
    pub with: Property,
    pub counts: Counts,
    pub smallest: Option<Casualty>,
    /// Why it did not get through its programs, if it did not.
    pub cut_short: Option<String>,
}

#[derive(Default)]
pub(crate) struct Counts {
    pub generated: u64,
    /// Those that are accepted and safe without the repair.
    pub safe: u64,
    /// The others.
    pub discarded: Reasons,
    /// The safe ones that are rejected with it.
    pub rejected: u64,
    /// The safe ones on which the rules with it give no verdict.
    pub undecided: Reasons,
}

/// A safe program that a repair rejects. It has been printed, read back and judged again.
pub(crate) struct Casualty {
    pub program: Program,
    pub rejection: Rejection,
    /// Whether every smaller program of the enumeration was tried.
    pub is_smallest: bool,
}

impl Counts {
    /// The percentage of the safe programs that are rejected, if any is safe.
    pub fn percent(&self) -> Option<f64> {
        (self.safe > 0).then(|| 100.0 * self.rejected as f64 / self.safe as f64)
    }

    fn add(&mut self, other: Counts) {
        self.generated += other.generated;
        self.safe += other.safe;
        self.rejected += other.rejected;
        for (ours, theirs) in
            [(&mut self.discarded, other.discarded), (&mut self.undecided, other.undecided)]
        {
            theirs.into_iter().for_each(|(why, count)| *ours.entry(why).or_default() += count);
        }
    }
}

/// Rules that gave up have not said no, whatever else they reported.
fn rejects(report: &Report) -> bool {
    report.verdict == Verdict::Rejected && report.gave_up.is_none()
}

fn why_undecided(report: Report) -> String {
    let untested = report.claims.into_iter().find(|claim| claim.verdict != Verdict::Holds);
    report.gave_up.map(str::to_owned).or(untested.map(|claim| claim.reason)).unwrap_or_default()
}

/// Measures `repair` on the programs of `search`, whose claims say what is safe.
pub(crate) fn measure(search: &Search, repair: &'static Switch) -> Result<Cost, Error> {
    let (claims, repaired) =
        (search.property.of_whole_programs(), search.property.calculus().repaired());
    let mut cost = Cost {
        repair,
        without: claims.under(repaired.without(repair.id)?),
        with: claims.under(repaired.with(repair.id)?),
        counts: Counts::default(),
        smallest: None,
        cut_short: None,
    };
    attempt(|| {
        let casualties = cost.count(search)?;
        cost.smallest = cost.smallest_of(casualties, search.threads())?;
        Ok::<_, Error>(())
    })??;
    cost.cut_short = stop::reason().or(cost.cut_short);
    Ok(cost)
}

impl Cost {
    /// Lemmas about one step hold of a program that gets stuck later, so the run is looked at too.
    fn safety(&self, program: &Program) -> Result<(), String> {
        let report = self.without.report(program, Detail::Quiet);
        let run = || program.evaluate_in(&self.without.quiet_context());
        match report.verdict {
            Verdict::Refuted => Err("refutes a claim".to_owned()),
            _ if rejects(&report) => Err("rejected".to_owned()),
            Verdict::Holds if run().is_some_and(|run| run.outcome == "stuck") => {
                Err("stuck".to_owned())
            }
            Verdict::Holds => Ok(()),
            _ => Err(why_undecided(report)),
        }
    }

    fn is_casualty(&self, program: &Program) -> bool {
        rejects(&self.with.report(program, Detail::Quiet)) && self.safety(program).is_ok()
    }

    /// Counts one program, and says whether it is a casualty.
    fn judge(&self, program: &Program, counts: &mut Counts) -> bool {
        counts.generated += 1;
        if let Err(why) = self.safety(program) {
            *counts.discarded.entry(why).or_default() += 1;
            return false;
        }
        counts.safe += 1;
        let report = self.with.report(program, Detail::Quiet);
        if rejects(&report) {
            counts.rejected += 1;
            return true;
        }
        if matches!(report.verdict, Verdict::Inconclusive | Verdict::Rejected) {
            *counts.undecided.entry(why_undecided(report)).or_default() += 1;
        }
        false
    }

    /// Goes through the programs, and keeps the smallest casualties.
    fn count(&mut self, search: &Search) -> Result<Vec<Program>, Error> {
        let mut search = search.clone();
        // A model derives its programs from the rules that must accept them.
        search.property = self.without;
        let (stream, has_time) = (search.stream()?, search.clock());
        let end = search.planned(&stream).unwrap_or(u64::MAX);
        let judge_batch = |batch: Range<u64>| {
            let mut counts = Counts::default();
            let programs =
                batch.clone().take_while(|_| has_time()).filter_map(|at| stream.program(at));
            let lost: Vec<_> =
                programs.filter(|program| self.judge(program, &mut counts)).collect();
            (batch.end, counts, lost)
        };
        let (mut counts, mut casualties) = (Counts::default(), Vec::new());
        in_order(
            batches(0..end, LARGEST_BATCH),
            search.threads(),
            judge_batch,
            |(end, more, lost)| {
                counts.add(more);
                casualties.extend(lost);
                casualties.sort_by_key(Program::size);
                casualties.truncate(SHRUNK);
                if counts.generated < end {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            },
        );
        self.cut_short = (search.tests.filter(|tests| counts.generated < *tests))
            .map(|tests| format!("it stopped after {} of {tests} programs", counts.generated));
        self.counts = counts;
        Ok(casualties)
    }

    /// The distinct results, smallest first.
    fn shrink_each(&self, programs: Vec<Program>, effort: Effort, threads: usize) -> Vec<Program> {
        let mut shrunk = Vec::new();
        let shrink = |program: Program| {
            program.shrink(self.without.aim(), effort, &mut |candidate| self.is_casualty(candidate))
        };
        in_order(programs.into_iter(), threads, shrink, |program| {
            shrunk.push(program);
            ControlFlow::Continue(())
        });
        shrunk.sort_by_cached_key(Program::rank);
        shrunk.dedup();
        shrunk
    }

    fn smallest_of(
        &self,
        mut found: Vec<Program>,
        threads: usize,
    ) -> Result<Option<Casualty>, Error> {
        let maker = self.with.calculus().0.maker;
        found.truncate(SHRUNK / maker.cost() as usize);
        let mut shrunk = self.shrink_each(found, Effort::GREEDY, threads);
        shrunk.truncate(WALKED);
        let Some(best) = self.shrink_each(shrunk, WALK, threads).into_iter().next() else {
            return Ok(None);
        };
        let (size, budget) = (best.size().saturating_sub(1), ENUMERATED / maker.cost());
        let (smaller, has_tried_all) = with_deep_stack(|| {
            let all = maker.enumerate(self.without.aim(), size, budget);
            let tried = all.len().min(budget);
            let indices = (0..tried).take_while(|_| !stop::is_requested());
            let found = indices.filter_map(|at| all.program(at)).find(|it| self.is_casualty(it));
            let is_enumerable = maker.enumerate(self.without.aim(), usize::MAX, 0).len() > 0;
            (found, is_enumerable && all.size_covered_by(tried) == size && !stop::is_requested())
        });
        let is_smallest = smaller.is_some() || has_tried_all;
        let smaller = self.shrink_each(Vec::from_iter(smaller), Effort::GREEDY, 1).pop();
        self.confirmed(&smaller.unwrap_or(best), is_smallest).map(Some)
    }

    fn confirmed(&self, program: &Program, is_smallest: bool) -> Result<Casualty, Error> {
        let (calculus, text) = (self.with.calculus(), program.to_string());
        let read =
            if calculus.has_parser() { calculus.parse(&text).ok() } else { Some(program.clone()) };
        let casualty = |program: Program| {
            let rejection = self.with.check(&program).rejection?;
            self.is_casualty(&program).then_some(Casualty { program, rejection, is_smallest })
        };
        read.and_then(casualty).ok_or_else(|| {
            Error(format!(
                "the printer or the parser of `{}` is at fault: `{}` rejects a safe program, but its \
                 text does not read back as one\n  text: {}",
                calculus.name(),
                self.repair.id,
                program.excerpt()
            ))
        })
    }
}
