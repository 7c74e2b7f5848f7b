//! The audit of a model. It has no record: whatever its repairs mend is a finding, and whatever the
//! repaired rules fail is a surprise.

use super::audit::{Audit, Finding, Row, Witness};
use super::auditor::Auditor;
use crate::engine::calculus::Claim;
use crate::engine::checking::Property;
use crate::engine::programs::RuleSet;
use crate::engine::support::{Error, stop};

/// A repair says that there is something to find, so its search goes on this many times longer.
const PERSISTENCE: u64 = 30;

impl Auditor {
    pub(super) fn model(
        &self,
        claims: &[&'static Claim],
        progress: &dyn Fn(&str),
    ) -> Result<Audit, Error> {
        let (calculus, mut witnesses, mut early) = (self.calculus, Vec::new(), Vec::new());
        let (published, repaired) = (calculus.published(), calculus.repaired());
        let repairs: Vec<_> =
            calculus.switches().iter().filter(|switch| !switch.is_mutant()).collect();
        let first = if repairs.is_empty() { published } else { repaired };
        progress(&format!("{}: searching {first}", calculus.name()));
        let mut rows = self.look_for_surprises(first, claims.to_vec(), false)?;
        let sound: Vec<&Claim> =
            rows.iter().filter(|row| row.finding.is_none()).map(|row| row.claim).collect();
        for repair in repairs.iter().filter(|_| !sound.is_empty()) {
            progress(&format!("{}: searching without {}", calculus.name(), repair.id));
            let rules = if repairs.len() == 1 { published } else { repaired.without(repair.id)? };
            let property = sound
                .iter()
                .try_fold(Property::new(rules), |property, claim| property.claim(claim.id))?;
            let tests = self.settings.tests.unwrap_or(self.tests * PERSISTENCE);
            let search = self.search(property).tests(tests).jobs(self.settings.jobs);
            let outcome = search.run()?;
            let Some(finding) = self.finding(&search, &outcome, Some(repair)) else {
                witnesses.extend((!stop::is_requested()).then_some((*repair, Witness::Missing)));
                continue;
            };
            let claim = claims.iter().find(|claim| {
                claim.id == finding.counterexample.claim && finding.refutes_published
            });
            if let Some(claim) =
                claim.filter(|claim| early.iter().all(|row: &Row| row.claim.id != claim.id))
            {
                early.push(under(
                    published,
                    Row { finding: Some(finding.clone()), ..self.row(claim, &search, &outcome) },
                ));
            }
            witnesses.push((*repair, Witness::Refutes(Box::new(finding))));
        }
        if repairs.is_empty() {
            early.append(&mut rows);
            rows.extend(early.iter().map(|row| under(repaired, row.clone())));
        } else {
            progress(&format!("{}: searching {published}", calculus.name()));
            let rest =
                claims.iter().filter(|claim| early.iter().all(|row| row.claim.id != claim.id));
            early.extend(self.look_for_surprises(published, rest.copied().collect(), false)?);
        }
        Ok(Audit { calculus, is_interrupted: false, rows: [early, rows].concat(), witnesses })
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
