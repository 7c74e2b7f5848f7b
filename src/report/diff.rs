//! The result of a comparison with another implementation.

use serde_json::{Value, json};

use super::layout::{counted, labelled};
use super::{json, search};
use crate::engine::runs::differential::{Behaviour, Difference};
use crate::{RuleSet, Tally};

/// Stands where a search names a claim.
const CLAIM: &str = "same-value";

pub struct DiffReport {
    pub rules: RuleSet,
    pub tally: Tally,
    pub difference: Option<Difference>,
    pub replay: String,
    pub saved: Option<String>,
}

fn describe(behaviour: &Behaviour) -> String {
    match behaviour {
        Behaviour::Prints(text) if text.is_empty() => "prints nothing".to_owned(),
        Behaviour::Prints(text) => format!("prints {text:.500}"),
        Behaviour::Crashes(how) => format!("crashes: {how}"),
        Behaviour::TimesOut => "times out".to_owned(),
    }
}

impl DiffReport {
    pub fn verdict(&self) -> &'static str {
        match (&self.difference, self.tally.tested) {
            (Some(_), _) => "refuted",
            (None, 0) => "vacuous",
            (None, _) => "holds",
        }
    }

    pub fn text(&self) -> String {
        let (rules, totals) = (self.rules, search::totals(&self.tally));
        let Some(Difference { program, expected, actual }) = &self.difference else {
            return match self.tally.tested {
                0 => format!("{totals}\nvacuous: under {rules}, no program could be compared\n"),
                tested => format!(
                    "{totals}\nno difference in {} under {rules}\n",
                    counted(tested, "program")
                ),
            };
        };
        let mut lines = vec![
            ("the reference", format!("gives {expected}")),
            ("the other", describe(actual)),
            ("size", format!("{}, the smallest found", counted(program.size() as u64, "node"))),
            ("replay", self.replay.clone()),
        ];
        lines.extend(self.saved.clone().map(|path| ("saved", path)));
        let kind = actual.kind().replace('-', " ");
        format!(
            "{totals}\nthe implementation differs from {rules}: {kind}\n\n    {program}\n\n{}",
            labelled(&lines)
        )
    }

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
