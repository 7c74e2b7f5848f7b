//! The object of `campaign`, `merge` and `triage`.

use serde_json::{Value, json};

use crate::report::findings::{FindingsReport, Listed};
use crate::report::json;

impl FindingsReport<'_> {
    /// The object of `search`, which speaks of the smallest finding, with all of them in `findings`.
    /// It names no path, so that the same plan gives the same object in any folder.
    pub fn json(&self) -> Value {
        let finding = |listed: &Listed| {
            json::joined([
                json::counterexample(&listed.counterexample),
                json!({ "hits": listed.hits }),
            ])
        };
        let findings: Vec<Value> = self.findings.iter().map(finding).collect();
        let unconfirmed: Vec<String> = self.unconfirmed.iter().map(ToString::to_string).collect();
        json::joined([
            self.summary(|summary| summary.json(self.with_coverage)),
            json!({ "findings": findings, "unconfirmed": unconfirmed }),
        ])
    }
}
