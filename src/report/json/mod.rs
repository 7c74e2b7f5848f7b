//! Results as JSON, with the pieces that several commands share in this file. Scripts depend on
//! every field name in this folder.

mod analysis;
mod audit;
mod cost;
mod diff;
mod findings;
mod search;
mod verdicts;

use serde_json::{Map, Value, json};

pub use self::analysis::analysis;
pub use self::cost::cost;
pub use self::verdicts::{rejection, report};
use crate::{Answer, Counterexample, Evidence, RuleSet};

/// The fields of all the objects, in order.
pub fn joined<const N: usize>(parts: [Value; N]) -> Value {
    let fields = parts
        .into_iter()
        .filter_map(|part| if let Value::Object(fields) = part { Some(fields) } else { None });
    Value::Object(fields.flatten().collect())
}

/// `calculus` and `rules`, and `switches` for how the rules differ from that set.
pub fn rules(rules: RuleSet) -> Value {
    let switches: Vec<String> =
        rules.changes().map(|(verb, id)| format!("--{verb} {id}")).collect();
    json!({ "calculus": rules.calculus().name(), "rules": rules.base(), "switches": switches })
}

/// An answer with its text under `field`.
pub fn answer(answer: &Answer, field: &str) -> Value {
    let lists: Map<String, Value> =
        answer.lists.iter().map(|(name, items)| ((*name).to_owned(), json!(items))).collect();
    let main = match answer.outcome {
        "value" | "typed" => json!({ "outcome": answer.outcome, field: answer.text }),
        outcome => json!({ "outcome": outcome, field: null, "reason": answer.to_string() }),
    };
    joined([main, Value::Object(lists)])
}

pub fn evidence(evidence: &Evidence) -> Value {
    let facts: Vec<Value> = evidence
        .facts
        .iter()
        .map(|(label, text)| json!({ "label": label, "text": text }))
        .collect();
    json!({ "reason": evidence.summary, "facts": facts })
}

pub fn counterexample(found: &Counterexample) -> Value {
    let main = json!({
        "claim": found.claim,
        "program": found.program.to_string(),
        "size": found.program.size(),
        "smallest": found.is_smallest,
        "clause": found.clause,
    });
    let early =
        found.cut_short.as_ref().map_or(Value::Null, |why| json!({ "shrinking_ended": why }));
    joined([main, early, evidence(&found.evidence)])
}
