//! What `check` and `type` say of one file.

use serde_json::{Value, json};

use crate::report::json;
use crate::report::text::snippet;
use crate::report::text::verdicts::holds_in_part;
use crate::{ClaimReport, Rejection, Report, Verdict};

pub fn rejection(rejection: &Rejection, source: &str) -> Value {
    let (line, column) = rejection.span.known().map(|span| snippet::position(source, span)).unzip();
    json!({ "rule": rejection.rule, "premise": rejection.premise, "reason": rejection.to_string(), "line": line, "column": column })
}

pub fn report(report: &Report, source: &str) -> Value {
    let claim = |claim: &ClaimReport| {
        let detail = match (&claim.evidence, claim.verdict) {
            (Some(evidence), _) => {
                json::joined([json!({ "clause": claim.reason }), json::evidence(evidence)])
            }
            _ if holds_in_part(claim) => json!({ "in_part": claim.reason }),
            (None, Verdict::Holds) => Value::Null,
            (None, _) => json!({ "reason": claim.reason }),
        };
        json::joined([
            json!({ "claim": claim.claim, "verdict": claim.verdict.to_string() }),
            detail,
        ])
    };
    json!({
        "verdict": report.verdict.to_string(),
        "in_part": report.in_part,
        "claims": report.claims.iter().map(claim).collect::<Vec<_>>(),
        "rejection": report.rejection.as_ref().map(|rejected| rejection(rejected, source)),
    })
}
