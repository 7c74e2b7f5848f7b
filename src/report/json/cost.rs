//! The price of one repair.

use serde_json::{Value, json};

use crate::engine::runs::cost::Cost;
use crate::report::json;

pub fn cost(cost: &Cost) -> Value {
    let (counts, found) = (&cost.counts, cost.smallest.as_ref());
    let fields = json!({
        "repair": cost.repair.id,
        "kind": cost.repair.kind(),
        "replaced_by": cost.repair.replacement,
        "generated": counts.generated,
        "safe": counts.safe,
        "discarded": counts.discarded,
        "rejected": counts.rejected,
        "rejected_percent": counts.percent(),
        "undecided": counts.undecided,
        "in_part": cost.cut_short,
        "program": found.map(|found| found.program.to_string()),
        "size": found.map(|found| found.program.size()),
        "smallest": found.map(|found| found.is_smallest),
        "reason": found.map(|found| found.rejection.to_string()),
    });
    json::joined([json::rules(cost.with.rules()), fields])
}
