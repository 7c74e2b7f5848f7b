//! The object of `diff`.

use serde_json::{Value, json};

use crate::engine::runs::differential::{Behaviour, CLAIM, Compared, Difference};
use crate::report::diff::{DiffReport, describe};
use crate::report::json;

fn difference(Difference { program, expected, actual, runs }: &Difference) -> Value {
    json!({
        "program": program.to_string(),
        "size": program.size(),
        "smallest": false,
        "clause": actual.kind(),
        "reason": format!("the implementation {}", describe(actual)),
        "expected": expected,
        "actual": if let Behaviour::Prints(text) = actual { Some(text) } else { None },
        "runs": runs,
    })
}

impl DiffReport {
    pub fn json(&self) -> Value {
        let Compared { tally, flaky, shrinking_ended, .. } = &self.compared;
        json::joined([
            json::rules(self.rules),
            json!({
                "claim": CLAIM,
                "verdict": self.verdict(),
                "seed": self.seed,
                "generated": tally.generated,
                "tested": tally.tested,
                "discarded": tally.discarded,
                "in_part": self.cut_short,
            }),
            self.compared.difference.as_ref().map_or(Value::Null, difference),
            shrinking_ended.as_ref().map_or(Value::Null, |why| json!({ "shrinking_ended": why })),
            json!({ "flaky": flaky.as_ref().map(difference), "replay": self.replay, "saved": self.saved }),
        ])
    }
}
