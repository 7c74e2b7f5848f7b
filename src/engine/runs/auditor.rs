//! Searches every claim of a calculus under both rule sets, and finds out why each repair is needed.

use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

use super::audit::{Audit, Row, Share};
use crate::engine::calculus::Claim;
use crate::engine::checking::tally::Tester;
use crate::engine::checking::{Property, Tally};
use crate::engine::programs::{Handle, RuleSet};
use crate::engine::searching::{Outcome, Search};
use crate::engine::support::panics::attempt;
use crate::engine::support::parallel::{LARGEST_BATCH, batches, in_order};
use crate::engine::support::{Error, stop};

/// The part of its time that an audit may spend on witnesses, which come first.
const TIME_FOR_WITNESSES: f64 = 0.7;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub seed: u64,
    pub scale: usize,
    pub tests: Option<u64>,
    /// When all its searching and shrinking must have ended.
    pub deadline: Option<Instant>,
    pub jobs: usize,
}

impl Settings {
    /// This part of the time that is left, if there is a deadline.
    pub fn time_left(self, part: f64) -> Option<Duration> {
        Some(self.deadline?.saturating_duration_since(Instant::now()).mul_f64(part))
    }
}

/// Audits `claims` under `rule_sets`. Repairs get their witnesses when there are both.
pub(crate) fn audit(
    rule_sets: &[RuleSet],
    claims: &[&'static Claim],
    settings: Settings,
    progress: &(dyn Fn(&str) + Sync),
) -> Result<Audit, Error> {
    let calculus = rule_sets[0].calculus();
    let tests = settings.tests.unwrap_or(calculus.0.audit_programs);
    let auditor = Auditor { calculus, settings, tests, progress };
    let (mut rows, witnesses) = match rule_sets {
        [_, _] if calculus.is_model() => auditor.model(claims)?,
        _ => {
            let is_refuted =
                |claim: &&Claim| rule_sets.iter().any(|rules| claim.expected(*rules) == "refuted");
            let time = settings.time_left(TIME_FOR_WITNESSES);
            let time = time.filter(|_| rule_sets.len() > 1 || claims.iter().any(is_refuted));
            let (refuted, witnesses) =
                stop::within(time, || auditor.refutations(rule_sets, claims))?;
            let others =
                stop::within(settings.time_left(1.0), || auditor.others(rule_sets, claims))?;
            ([refuted, others].concat(), witnesses)
        }
    };
    let place = |row: &Row| claims.iter().position(|claim| claim.id == row.claim.id);
    rows.sort_by_key(|row| (row.rules.is_from_repaired(), place(row)));
    Ok(Audit {
        calculus,
        seed: settings.seed,
        is_interrupted: stop::is_interrupted(),
        rows,
        witnesses,
    })
}

pub(super) struct Auditor<'a> {
    pub calculus: Handle,
    pub settings: Settings,
    pub tests: u64,
    progress: &'a (dyn Fn(&str) + Sync),
}

pub(super) fn property_of(rules: RuleSet, claims: &[&Claim]) -> Result<Property, Error> {
    claims.iter().try_fold(Property::new(rules), |property, claim| property.claim(claim.id))
}

impl Auditor<'_> {
    pub fn tell(&self, stage: &str) {
        (self.progress)(&format!("{}: {stage}", self.calculus.name()));
    }

    pub fn search(&self, property: Property) -> Search {
        Search::new(property)
            .seed(self.settings.seed)
            .scale(self.settings.scale)
            .tests(self.tests)
            .jobs(self.settings.jobs)
    }

    /// Runs a search that has all the threads to itself.
    pub fn run(&self, search: &Search) -> Result<Outcome, Error> {
        let (stream, rules) = (search.stream()?, search.property.rules());
        attempt(|| {
            search.run_on(&stream, &mut |tally| {
                self.tell(&format!("{} programs under {rules}", tally.generated))
            })
        })
    }

    /// The rows of the claims that are not on record as refuted.
    fn others(&self, rule_sets: &[RuleSet], claims: &[&'static Claim]) -> Result<Vec<Row>, Error> {
        let should_stand = |rules: RuleSet| {
            let standing =
                claims.iter().copied().filter(|claim| claim.expected(rules) != "refuted");
            (rules, standing.collect::<Vec<_>>())
        };
        let plans = rule_sets.iter().copied().map(should_stand);
        let plans: Vec<_> = plans.filter(|(_, claims)| !claims.is_empty()).collect();
        let has_every_claim = claims.len() == self.calculus.claims().len();
        let properties = plans.iter().map(|(rules, claims)| property_of(*rules, claims));
        let tallies = self.sweep(&properties.collect::<Result<Vec<_>, _>>()?)?;
        let mut rows = Vec::new();
        for (at, (rules, claims)) in plans.into_iter().enumerate() {
            let Some(tally) = tallies.get(at) else {
                rows.extend(self.look_for_surprises(rules, claims, has_every_claim)?);
                continue;
            };
            let cut_short = stop::reason()
                .filter(|_| tally.generated < self.tests)
                .map(|why| format!("{why} after {} of {} programs", tally.generated, self.tests));
            let share = has_every_claim.then(|| Share::of(tally));
            let row = |claim| Row {
                share,
                cut_short: cut_short.clone(),
                ..Row::new(claim, rules, tally)
            };
            rows.extend(claims.into_iter().map(row));
        }
        Ok(rows)
    }

    /// Tests both rule sets on each program, which is generated once. It gives no counts if anything
    /// fails, or if there are not two: then each needs a search of its own.
    fn sweep(&self, properties: &[Property]) -> Result<Vec<Tally>, Error> {
        let &[one, other] = properties else { return Ok(Vec::new()) };
        let search = self.search(one);
        let stream = search.stream()?;
        let test_batch = |batch: Range<u64>| {
            let mut testers = [one, other].map(|of| Tester::starting_at(batch.start, of));
            let all_hold = batch.take_while(|_| !stop::is_requested()).all(|index| {
                let program = stream.program(index);
                testers.iter_mut().all(|tester| tester.test(program.as_ref()).is_empty())
            });
            all_hold.then(|| testers.map(Tester::finish))
        };
        let mut tallies = vec![Tally::default(); 2];
        let take = |counts: Option<[Tally; 2]>| {
            let Some(counts) = counts else {
                tallies.clear();
                return ControlFlow::Break(());
            };
            tallies.iter_mut().zip(counts).for_each(|(tally, more)| tally.add(more));
            self.tell(&format!("{} of {} programs", tallies[0].generated, self.tests));
            if stop::is_requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        attempt(|| {
            in_order(batches(0..self.tests, LARGEST_BATCH), search.threads(), test_batch, take)
        })?;
        Ok(tallies)
    }

    /// One search serves all the claims that should hold. It starts again without any that fails.
    /// Its share of tested programs compares with the record only if it `has_every_claim`.
    pub fn look_for_surprises(
        &self,
        rules: RuleSet,
        mut claims: Vec<&'static Claim>,
        has_every_claim: bool,
    ) -> Result<Vec<Row>, Error> {
        let mut rows = Vec::new();
        while !claims.is_empty() {
            let search = self.search(property_of(rules, &claims)?);
            let outcome = self.run(&search)?;
            // A panic belongs to no claim, so it ends them all.
            let failed = outcome
                .counterexample
                .as_ref()
                .and_then(|found| claims.iter().position(|claim| claim.id == found.claim));
            let settled = failed.map_or(0..claims.len(), |at| at..at + 1);
            let share = (has_every_claim && outcome.counterexample.is_none())
                .then(|| Share::of(&outcome.tally));
            rows.extend(
                claims
                    .drain(settled)
                    .map(|claim| Row { share, ..Row::of_search(claim, &search, &outcome) }),
            );
        }
        Ok(rows)
    }
}
