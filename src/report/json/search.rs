//! The object of `search`, which other commands extend.

use serde_json::{Value, json};

use crate::ClaimTally;
use crate::report::json;
use crate::report::search::Summary;

impl Summary<'_> {
    pub fn json(&self, with_coverage: bool) -> Value {
        let named: Vec<&str> = self.property.named_claims().map(|claim| claim.id).collect();
        let claim = |(claim, verdict, counts): (_, _, ClaimTally)| {
            json!({
                "claim": claim,
                "verdict": verdict,
                "tested": counts.tested,
                "refuted": counts.refuted,
                "in_part": counts.in_part,
                "discarded": counts.discarded,
            })
        };
        let main = json!({
            "claim": if named.is_empty() { "all".to_owned() } else { named.join(",") },
            "verdict": self.verdict(),
            "seed": self.seed,
            "generated": self.tally.generated,
            "tested": self.tally.tested,
            "discarded": self.tally.discarded,
            "in_part": self.in_part(),
        });
        let coverage = json!({ "coverage": {
            "reached": self.tally.reached,
            "failed_premises": self.tally.failed_premises,
            "sizes": self.tally.sizes,
            "largest": self.tally.extents,
        }});
        json::joined([
            json::rules(self.property.rules()),
            main,
            self.found.first().map_or(Value::Null, json::counterexample),
            self.clear_up_to.map_or(Value::Null, |size| json!({ "none_up_to": size })),
            json!({ "mean_size": self.tally.mean_size(), "claims": self.claims().map(claim).collect::<Vec<_>>() }),
            json!({ "left_out": self.left_out(), "never_reached": self.tally.never_reached(self.property.calculus()) }),
            self.min_tested.map_or(Value::Null, |_| json!({ "too_few": self.too_few() })),
            if with_coverage { coverage } else { Value::Null },
        ])
    }
}
