//! The objects of `audit`.

use serde_json::{Value, json};

use crate::engine::runs::audit::{Row, Witness};
use crate::engine::runs::grading::Finding;
use crate::report::audit::AuditReport;
use crate::report::json;

impl AuditReport<'_> {
    fn finding_json(&self, finding: &Finding) -> Value {
        let repairs: Vec<&str> = finding.repairs.iter().map(|repair| repair.id).collect();
        let grading = json!({ "grade": finding.grade_text(), "repairs": repairs, "readings": finding.readings, "refutes_published": finding.published.is_some(), "replay": self.replay(finding) });
        json::joined([json::counterexample(&finding.counterexample), grading])
    }

    /// One object for each claim and rule set. The witnesses of repairs stand in the `published`
    /// object of the claim that they refute.
    pub fn json(&self) -> Vec<Value> {
        let object = |row: &Row| {
            let witnesses = self.audit.witnesses.iter().filter_map(|(_, witness)| match witness {
                Witness::Refutes(finding)
                    if finding.counterexample.claim == row.claim.id
                        && !row.rules.is_from_repaired() =>
                {
                    Some(self.finding_json(finding))
                }
                _ => None,
            });
            let main = json!({
                "claim": row.claim.id,
                "source": row.claim.source,
                "verdict": row.verdict(),
                "expected": row.expected(),
                "seed": self.audit.seed,
                "generated": row.generated,
                "tested": row.counts.tested,
                "discarded": row.counts.discarded,
                "in_part": row.in_part(),
                "tested_percent": row.share.map(|share| (share.percent * 10.0).round() / 10.0),
                "expected_percent": row.share.and(row.rules.expected_percent()),
            });
            let finding =
                row.finding.as_ref().map_or(Value::Null, |finding| self.finding_json(finding));
            json::joined([
                json::rules(row.rules),
                main,
                finding,
                json!({ "witnesses": witnesses.collect::<Vec<_>>() }),
                self.review
                    .filter(|_| self.audit.rows.last().is_some_and(|last| std::ptr::eq(last, row)))
                    .map_or(Value::Null, |review| review.json()),
            ])
        };
        self.audit.rows.iter().map(object).collect()
    }
}
