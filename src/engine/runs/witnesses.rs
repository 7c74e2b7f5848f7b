//! The part of an audit that looks for what the calculus records: a witness for each repair, and a
//! counterexample to each claim that is refuted.

use std::ops::ControlFlow;

use super::audit::{Row, Witness, Witnesses};
use super::auditor::Auditor;
use super::grading::Finding;
use crate::engine::calculus::catalog::SwitchKind;
use crate::engine::calculus::context::Detail;
use crate::engine::calculus::{Claim, Switch};
use crate::engine::checking::Property;
use crate::engine::programs::{Program, RuleSet};
use crate::engine::searching::Search;
use crate::engine::shrinking::Effort;
use crate::engine::support::parallel::in_order;
use crate::engine::support::stack::with_deep_stack;
use crate::engine::support::{Error, stop};

/// A search for a recorded refutation goes on this many times longer than one for a surprise.
const PERSISTENCE: u64 = 50;
/// The most programs in which a second witness is looked for, which may well not exist.
const SECOND_TRY: u64 = 20_000;
const FOR_AN_EXTENSION: Effort = Effort { budget: 100_000, patience: 2_000 };

impl Auditor<'_> {
    pub(super) fn refutations(
        &self,
        rule_sets: &[RuleSet],
        claims: &[&'static Claim],
    ) -> Result<(Vec<Row>, Witnesses), Error> {
        let is_chosen = |id: &&str| claims.iter().any(|claim| claim.id == *id);
        let has_every_claim = claims.len() == self.calculus.claims().len();
        let mut needs = Vec::new();
        let repairs = self.calculus.switches().iter().filter(|switch| switch.is_in_repaired());
        for repair in repairs.filter(|_| rule_sets.len() > 1) {
            needs.extend((repair.restores.is_empty() && has_every_claim).then_some((repair, None)));
            let restored = repair.restores.iter().copied().filter(is_chosen);
            needs.extend(restored.map(|claim| (repair, Some(claim))));
        }
        let witnesses = self.each("witnesses", needs, &|(repair, claim)| {
            Ok((repair, self.witness(repair, claim)?))
        })?;
        let pairs = rule_sets.iter().flat_map(|rules| claims.iter().map(|claim| (*rules, *claim)));
        let refuted = pairs.filter(|(rules, claim)| claim.expected(*rules) == "refuted").collect();
        let rows =
            self.each("claims", refuted, &|(rules, claim)| self.refuted(rules, claim, &witnesses))?;
        Ok((rows, witnesses))
    }

    /// Each task gets one thread.
    fn each<T: Send, R: Send>(
        &self,
        what: &str,
        tasks: Vec<T>,
        work: &(dyn Fn(T) -> Result<R, Error> + Sync),
    ) -> Result<Vec<R>, Error> {
        let (mut results, total) = (Vec::new(), tasks.len());
        in_order(tasks.into_iter(), self.settings.jobs, work, |result| {
            results.push(result);
            self.tell(&format!("{} of {total} {what}", results.len()));
            ControlFlow::Continue(())
        });
        results.into_iter().collect()
    }

    fn hunt(&self, property: Property) -> Search {
        self.search(property).tests(self.tests.saturating_mul(PERSISTENCE)).jobs(1).for_a_witness()
    }

    /// The row of a claim that is on record as refuted. A repair's witness serves if it can, since
    /// it needs only one fault; then the search only gives the counts.
    fn refuted(
        &self,
        rules: RuleSet,
        claim: &'static Claim,
        witnesses: &Witnesses,
    ) -> Result<Row, Error> {
        let search = self.hunt(Property::new(rules).claim(claim.id)?);
        let known = (witnesses.iter())
            .filter_map(|(_, witness)| witness.finding()?.as_published())
            .filter(|finding| {
                finding.counterexample.claim == claim.id && finding.counterexample.rules == rules
            })
            .min_by_key(Finding::standing);
        let Some(known) = known else { return Ok(Row::of_search(claim, &search, &search.run()?)) };
        let tally = search.tests(self.tests).without_shrinking().run()?.tally;
        let finding = Some(Finding { counterexample: known.counterexample.measured(), ..known });
        Ok(Row { finding, ..Row::new(claim, rules, &tally) })
    }

    fn witness(&self, repair: &'static Switch, claim: Option<&str>) -> Result<Witness, Error> {
        let found = if repair.kind == SwitchKind::Extension {
            self.accepted_only_with(repair)?.map(Witness::Accepts)
        } else {
            let all = Property::new(self.calculus.repaired().without(repair.id)?);
            let search = self.hunt(claim.map_or(Ok(all), |claim| all.claim(claim))?);
            let found = Finding::of_search(&search, &search.run()?, Some(repair));
            let found = found.map(|found| self.against_published(found, repair)).transpose()?;
            found.map(|found| Witness::Refutes(Box::new(found)))
        };
        Ok(found.unwrap_or(if stop::is_requested() { Witness::Unsought } else { Witness::Missing }))
    }

    /// A witness may lean on what other repairs accept, and then says nothing of the paper. If so, this
    /// looks for one that also refutes the published rules, with only the claim's other faults mended.
    fn against_published(&self, found: Finding, repair: &'static Switch) -> Result<Finding, Error> {
        let (property, published) = (found.counterexample.property(), self.calculus.published());
        let claim = found.counterexample.claim;
        if !repair.restores.contains(&claim) || found.published.is_some() {
            return Ok(found);
        }
        let rules = (self.calculus.switches().iter())
            .filter(|other| other.is_in_repaired())
            .filter(|other| other.id != repair.id && other.restores.contains(&claim))
            .try_fold(published, |rules, other| rules.with(other.id))?;
        let search = self.hunt(property.under(rules)).tests(SECOND_TRY);
        let needs_repair =
            |other: &Finding| !property.faults(&other.counterexample.program).is_empty();
        Ok(Finding::of_search(&search, &search.run()?, Some(repair))
            .filter(|other| other.published.is_some() && needs_repair(other))
            .unwrap_or(found))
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
            Some(found.shrink(property.aim(), FOR_AN_EXTENSION, &mut needs_it))
        }))
    }
}
