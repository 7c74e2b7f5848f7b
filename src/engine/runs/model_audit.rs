//! The audit of a model. It has no record: whatever its repairs mend is a finding, and whatever the
//! repaired rules fail is a surprise.

use super::audit::{Row, Witness, Witnesses};
use super::auditor::{Auditor, property_of};
use super::grading::Finding;
use crate::engine::calculus::Claim;
use crate::engine::programs::RuleSet;
use crate::engine::support::{Error, stop};

/// A repair says that there is something to find, so its search goes on this many times longer.
const PERSISTENCE: u64 = 30;

impl Auditor<'_> {
    pub(super) fn model(&self, claims: &[&'static Claim]) -> Result<(Vec<Row>, Witnesses), Error> {
        let (calculus, mut witnesses, mut early) = (self.calculus, Vec::new(), Vec::new());
        let (published, repaired) = (calculus.published(), calculus.repaired());
        let repairs: Vec<_> =
            calculus.switches().iter().filter(|switch| !switch.is_mutant()).collect();
        let first = if repairs.is_empty() { published } else { repaired };
        // Each search gets an equal part of the time that is left.
        let mut searches_left = if repairs.is_empty() { 1.0 } else { repairs.len() as f64 + 2.0 };
        let mut time = || {
            searches_left -= 1.0;
            self.settings.time_left(1.0 / (searches_left + 1.0))
        };
        let mut rows =
            stop::within(time(), || self.look_for_surprises(first, claims.to_vec(), false))?;
        let sound: Vec<&Claim> =
            rows.iter().filter(|row| row.finding.is_none()).map(|row| row.claim).collect();
        for repair in repairs.iter().filter(|_| !sound.is_empty()) {
            let rules = if repairs.len() == 1 { published } else { repaired.without(repair.id)? };
            let tests = self.settings.tests.unwrap_or(self.tests * PERSISTENCE);
            let search = self.search(property_of(rules, &sound)?).tests(tests);
            let outcome = stop::within(time(), || self.run(&search))?;
            let Some(finding) = Finding::of_search(&search, &outcome, Some(repair)) else {
                let none = outcome.cut_short.map_or(Witness::Missing, |_| Witness::Unsought);
                witnesses.push((*repair, none));
                continue;
            };
            let claim = claims.iter().find(|claim| {
                claim.id == finding.counterexample.claim && finding.published.is_some()
            });
            if let Some(claim) =
                claim.filter(|claim| early.iter().all(|row: &Row| row.claim.id != claim.id))
            {
                early.push(under(
                    published,
                    Row {
                        finding: Some(finding.clone()),
                        ..Row::new(claim, published, &outcome.tally)
                    },
                ));
            }
            witnesses.push((*repair, Witness::Refutes(Box::new(finding))));
        }
        if repairs.is_empty() {
            early.append(&mut rows);
            rows.extend(early.iter().map(|row| under(repaired, row.clone())));
        } else {
            let rest =
                claims.iter().filter(|claim| early.iter().all(|row| row.claim.id != claim.id));
            let rest = rest.copied().collect();
            early.extend(stop::within(time(), || self.look_for_surprises(published, rest, false))?);
        }
        Ok(([early, rows].concat(), witnesses))
    }
}

/// The same result, for rules that are the same or fail on the same case.
fn under(rules: RuleSet, row: Row) -> Row {
    let finding = row.finding.map(|mut finding: Finding| {
        finding.counterexample.rules = rules;
        finding
    });
    Row { rules, finding, ..row }
}
