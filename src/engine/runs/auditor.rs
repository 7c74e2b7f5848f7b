//! Searches every claim of a calculus under both rule sets, and finds out why each repair is needed.

use std::ops::ControlFlow;

use super::audit::{Audit, Finding, Row, Share, Witness};
use crate::engine::calculus::catalog::SwitchKind;
use crate::engine::calculus::context::Detail;
use crate::engine::calculus::{Claim, Switch};
use crate::engine::checking::{Counterexample, Property, Verdict};
use crate::engine::programs::{Handle, Program, RuleSet};
use crate::engine::searching::{Outcome, Search};
use crate::engine::shrinking::Effort;
use crate::engine::support::parallel::in_order;
use crate::engine::support::stack::with_deep_stack;
use crate::engine::support::{Error, stop};

/// A search for a recorded refutation goes on this many times longer than one for a surprise.
const PERSISTENCE: u64 = 50;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub seed: u64,
    pub scale: usize,
    pub tests: Option<u64>,
    /// A bound on each search.
    pub time: Option<std::time::Duration>,
    pub jobs: usize,
}

enum Task {
    Claim(RuleSet, &'static Claim),
    Repair(&'static Switch, Option<&'static str>),
}

enum Done {
    Row(Box<Row>),
    Witness(&'static Switch, Witness),
}

/// Audits `claims` under `rule_sets`. Repairs get their witnesses when nothing is left out.
pub(crate) fn audit(
    rule_sets: &[RuleSet],
    claims: &[&'static Claim],
    settings: Settings,
    progress: &dyn Fn(&str),
) -> Result<Audit, Error> {
    let calculus = rule_sets[0].calculus();
    let auditor =
        Auditor { calculus, settings, tests: settings.tests.unwrap_or(calculus.0.audit_programs) };
    let mut audit = match rule_sets {
        [_, _] if calculus.is_model() => auditor.model(claims, progress)?,
        _ => against_record(&auditor, rule_sets, claims, progress)?,
    };
    let place = |row: &Row| claims.iter().position(|claim| claim.id == row.claim.id);
    audit.rows.sort_by_key(|row| (row.rules.is_from_repaired(), place(row)));
    audit.is_interrupted = stop::is_requested();
    Ok(audit)
}

fn against_record(
    auditor: &Auditor,
    rule_sets: &[RuleSet],
    claims: &[&'static Claim],
    progress: &dyn Fn(&str),
) -> Result<Audit, Error> {
    let Auditor { calculus, settings, .. } = *auditor;
    let mut audit =
        Audit { calculus, is_interrupted: false, rows: Vec::new(), witnesses: Vec::new() };
    let mut tasks = Vec::new();
    for &rules in rule_sets {
        progress(&format!("{}: looking for surprises under {rules}", calculus.name()));
        let (refuted, others): (Vec<_>, _) =
            claims.iter().partition(|claim| claim.expected(rules) == "refuted");
        audit.rows.extend(auditor.look_for_surprises(
            rules,
            others,
            claims.len() == calculus.claims().len(),
        )?);
        tasks.extend(refuted.into_iter().map(|claim| Task::Claim(rules, claim)));
    }
    if rule_sets.len() > 1 && claims.len() == calculus.claims().len() {
        for repair in calculus.switches().iter().filter(|switch| switch.is_in_repaired()) {
            tasks.extend(repair.restores.is_empty().then_some(Task::Repair(repair, None)));
            tasks.extend(repair.restores.iter().map(|claim| Task::Repair(repair, Some(claim))));
        }
    }
    let (mut results, total) = (Vec::new(), tasks.len());
    in_order(
        tasks.into_iter(),
        settings.jobs,
        |task| auditor.perform(task),
        |result| {
            results.push(result);
            progress(&format!(
                "{}: found and shrunk {} of {total} witnesses",
                calculus.name(),
                results.len()
            ));
            ControlFlow::Continue(())
        },
    );
    for result in results {
        match result? {
            Done::Row(row) => audit.rows.push(*row),
            Done::Witness(_, Witness::Missing) if stop::is_requested() => {}
            Done::Witness(repair, witness) => audit.witnesses.push((repair, witness)),
        }
    }
    Ok(audit)
}

pub(super) struct Auditor {
    pub calculus: Handle,
    pub settings: Settings,
    pub tests: u64,
}

impl Auditor {
    pub fn search(&self, property: Property) -> Search {
        let mut search = Search::new(property).seed(self.settings.seed).scale(self.settings.scale);
        search.time = self.settings.time;
        search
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
            let property = claims
                .iter()
                .try_fold(Property::new(rules), |property, claim| property.claim(claim.id))?;
            let search = self.search(property).tests(self.tests).jobs(self.settings.jobs);
            let outcome = search.run()?;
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
                    .map(|claim| Row { share, ..self.row(claim, &search, &outcome) }),
            );
        }
        Ok(rows)
    }

    fn perform(&self, task: Task) -> Result<Done, Error> {
        let persist =
            |property| self.search(property).tests(self.tests.saturating_mul(PERSISTENCE)).jobs(1);
        match task {
            Task::Claim(rules, claim) => {
                let search = persist(Property::new(rules).claim(claim.id)?);
                Ok(Done::Row(Box::new(self.row(claim, &search, &search.run()?))))
            }
            Task::Repair(extension, _) if extension.kind == SwitchKind::Extension => {
                Ok(Done::Witness(
                    extension,
                    self.accepted_only_with(extension)?.map_or(Witness::Missing, Witness::Accepts),
                ))
            }
            Task::Repair(repair, claim) => {
                let all = Property::new(self.calculus.repaired().without(repair.id)?);
                let search = persist(claim.map_or(Ok(all), |claim| all.claim(claim))?);
                let finding = match self.finding(&search, &search.run()?, Some(repair)) {
                    Some(found) => Some(self.as_published(found, repair)?),
                    None => None,
                };
                Ok(Done::Witness(
                    repair,
                    finding.map_or(Witness::Missing, |finding| Witness::Refutes(Box::new(finding))),
                ))
            }
        }
    }

    /// A witness may lean on what other repairs accept, and then says nothing of the paper. If so, this
    /// looks for one that also refutes the published rules, with only the claim's other faults mended.
    fn as_published(&self, found: Finding, repair: &'static Switch) -> Result<Finding, Error> {
        let (property, published) = (found.counterexample.property(), self.calculus.published());
        let claim = found.counterexample.claim;
        if !repair.restores.contains(&claim) || found.refutes_published {
            return Ok(found);
        }
        let rules = (self.calculus.switches().iter())
            .filter(|other| {
                other.is_in_repaired() && other.id != repair.id && other.restores.contains(&claim)
            })
            .try_fold(published, |rules, other| rules.with(other.id))?;
        let search = self.search(property.under(rules)).tests(self.tests).jobs(1);
        let needs_repair = |other: &Finding| {
            property.check(&other.counterexample.program).verdict == Verdict::Refuted
        };
        Ok((self.finding(&search, &search.run()?, Some(repair)))
            .filter(|other| other.refutes_published && needs_repair(other))
            .unwrap_or(found))
    }

    pub fn row(&self, claim: &'static Claim, search: &Search, outcome: &Outcome) -> Row {
        Row {
            claim,
            rules: search.property.rules(),
            generated: outcome.tally.generated,
            counts: outcome.tally.claims.get(claim.id).cloned().unwrap_or_default(),
            finding: self.finding(search, outcome, None),
            cut_short: outcome.cut_short.clone(),
            share: None,
        }
    }

    pub fn finding(
        &self,
        search: &Search,
        outcome: &Outcome,
        repair: Option<&'static Switch>,
    ) -> Option<Finding> {
        let counterexample = outcome.counterexample.clone()?;
        let repairs =
            repair.map_or_else(|| self.repairs_for(&counterexample), |repair| vec![repair]);
        let claim = self.calculus.claims().iter().find(|claim| claim.id == counterexample.claim);
        let is_recorded = repair.is_some()
            || (self.calculus.is_model() && !repairs.is_empty())
            || claim.is_some_and(|claim| claim.expected(counterexample.rules) == "refuted");
        let grades = repairs.iter().filter_map(|repair| match repair.kind {
            SwitchKind::Repair(grade) => Some(grade),
            SwitchKind::Extension | SwitchKind::Mutant => None,
        });
        let grade = grades.max().or(claim.and_then(|claim| claim.refuted)).filter(|_| is_recorded);
        let declared = repairs.iter().map(|repair| repair.readings);
        let declared = declared.chain(claim.map(|claim| claim.readings)).flatten().copied();
        let reached = counterexample.property().readings(&counterexample.program);
        let readings = indexmap::IndexSet::<_>::from_iter(declared.chain(reached));
        let as_published = counterexample.property().under(self.calculus.published());
        Some(Finding {
            refutes_published: as_published.check(&counterexample.program).verdict
                == Verdict::Refuted,
            counterexample,
            grade,
            repairs,
            readings: readings.into_iter().collect(),
            replay: search.clone().tests(outcome.replay_tests),
        })
    }

    /// The repairs that the repaired rules cannot do without on this program, or else those that
    /// each mend it alone.
    fn repairs_for(&self, found: &Counterexample) -> Vec<&'static Switch> {
        let refutes = |rules: Result<RuleSet, Error>| {
            rules.is_ok_and(|rules| {
                found.property().under(rules).check(&found.program).verdict == Verdict::Refuted
            })
        };
        if refutes(Ok(self.calculus.repaired())) {
            return Vec::new();
        }
        let repairs = || {
            self.calculus.switches().iter().filter(|switch| {
                matches!(switch.kind, SwitchKind::Repair(_)) && switch.is_in_repaired()
            })
        };
        let needed: Vec<_> = repairs()
            .filter(|repair| refutes(self.calculus.repaired().without(repair.id)))
            .collect();
        if !needed.is_empty() {
            return needed;
        }
        // A repair may mend this one program by the way, as when it rejects it for another reason.
        let (meant, incidental): (Vec<_>, Vec<_>) = repairs()
            .filter(|repair| !refutes(found.rules.with(repair.id)))
            .partition(|repair| repair.restores.contains(&found.claim));
        if meant.is_empty() { incidental } else { meant }
    }

    /// A program that runs to a value, and has a type only with this extension.
    fn accepted_only_with(&self, extension: &Switch) -> Result<Option<Program>, Error> {
        let with = self.calculus.repaired();
        let property = Property::new(with);
        let [with, without] = [with, with.without(extension.id)?]
            .map(|rules| rules.context(self.calculus, 0, Detail::Quiet));
        let mut needs_it = |program: &Program| {
            matches!(program.type_in(&without), Some(Err(_)))
                && matches!(program.type_in(&with), Some(Ok(_)))
                && program.evaluate_in(&with).is_none_or(|run| run.outcome == "value")
        };
        let stream = self.search(property).stream()?;
        Ok(with_deep_stack(|| {
            let found = (0..self.tests.saturating_mul(PERSISTENCE))
                .take_while(|_| !stop::is_requested())
                .filter_map(|index| stream.program(index))
                .find(&mut needs_it)?;
            Some(found.shrink(property.aim(), Effort::THOROUGH, &mut needs_it))
        }))
    }
}
