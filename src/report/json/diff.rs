//! The object of `diff`.

use serde_json::{Value, json};

use crate::Tally;
use crate::engine::runs::differential::{Behaviour, Difference};
use crate::report::diff::{DiffReport, describe};
use crate::report::json;

/// Stands where a search names a claim.
const CLAIM: &str = "same-value";

impl DiffReport {
    pub fn json(&self) -> Value {
        let Tally { generated, tested, discarded, .. } = &self.tally;
        let counts = json!({ "claim": CLAIM, "verdict": self.verdict(), "generated": generated, "tested": tested, "discarded": discarded });
        let difference = self.difference.as_ref().map_or(
            Value::Null,
            |Difference { program, expected, actual }| {
                json!({
                    "program": program.to_string(),
                    "size": program.size(),
                    "smallest": false,
                    "clause": actual.kind(),
                    "reason": format!("the implementation {}", describe(actual)),
                    "expected": expected,
                    "actual": if let Behaviour::Prints(text) = actual { Some(text) } else { None },
                })
            },
        );
        json::joined([
            json::rules(self.rules),
            counts,
            difference,
            json!({ "replay": self.replay, "saved": self.saved }),
        ])
    }
}
