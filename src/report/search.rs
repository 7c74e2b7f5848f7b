//! The counts, coverage and verdict of a search.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::json;
use super::layout::{count, counted, row, table};
use crate::engine::searching::search::is_vacuous;
use crate::{ClaimTally, Counterexample, Property, Tally};

/// What a search or a campaign came to.
pub struct Summary<'a> {
    pub property: Property,
    pub tally: &'a Tally,
    /// Smallest first.
    pub found: &'a [Counterexample],
    /// For an exhaustive search, the size up to which nothing fails.
    pub clear_up_to: Option<usize>,
}

pub fn discards(discarded: &BTreeMap<String, u64>) -> String {
    let mut reasons: Vec<_> = discarded.iter().collect();
    reasons.sort_by_key(|(_, number)| std::cmp::Reverse(**number));
    reasons
        .iter()
        .map(|(reason, number)| format!("{} {reason}", count(**number)))
        .collect::<Vec<_>>()
        .join(", ")
}

/// `generated 10, tested 8`, and a line for each reason to discard.
pub fn totals(tally: &Tally) -> String {
    let discarded = count(tally.generated - tally.tested);
    let mut reasons: Vec<_> = tally.discarded.iter().collect();
    reasons.sort_by_key(|(_, number)| std::cmp::Reverse(**number));
    let reasons: Vec<_> =
        reasons.into_iter().map(|(reason, number)| row(["", &count(*number), reason])).collect();
    format!(
        "generated {}, tested {}, discarded {discarded}\n{}",
        count(tally.generated),
        count(tally.tested),
        table(&reasons, &[1])
    )
}

impl Summary<'_> {
    pub fn verdict(&self) -> &'static str {
        match self.found {
            [] if is_vacuous(self.property, self.tally) => "vacuous",
            [] => "holds",
            _ => "refuted",
        }
    }

    fn claims(&self) -> impl Iterator<Item = (&'static str, &'static str, ClaimTally)> {
        self.property.claims_in(self.property.searched()).map(|(_, claim)| {
            let counts = self.tally.claims.get(claim.id).cloned().unwrap_or_default();
            let is_refuted =
                counts.refuted > 0 || self.found.iter().any(|found| found.claim == claim.id);
            (
                claim.id,
                if is_refuted {
                    "refuted"
                } else if counts.tested == 0 {
                    "vacuous"
                } else {
                    "holds"
                },
                counts,
            )
        })
    }

    /// The counts, and the conclusion unless it is a counterexample.
    pub fn text(&self) -> String {
        let mut rows = vec![row(["claim", "tested", "result"])];
        rows.extend(self.claims().map(|(claim, verdict, counts)| {
            let result = match (verdict, counts.in_part.values().sum()) {
                ("holds", 0) => "no counterexample".to_owned(),
                ("holds", part) => format!("no counterexample ({} tested in part)", count(part)),
                _ => verdict.to_owned(),
            };
            row([claim, &count(counts.tested), &result])
        }));
        let mut text = format!("{}\n{}\n", totals(self.tally), table(&rows, &[1]));
        if self.property.named_claims().next().is_none() {
            for (_, claim) in self.property.claims_in(!self.property.searched()) {
                text += &format!(
                    "{} is left out, since it has no repair; --claim searches it\n",
                    claim.id
                );
            }
        }
        let (rules, tested) = (self.property.rules(), counted(self.tally.tested, "program"));
        text += &match self.verdict() {
            "holds" => format!("no counterexample in {tested} under {rules}\n"),
            "vacuous" => format!(
                "vacuous: under {rules}, no program met the hypotheses, so nothing is shown\n"
            ),
            _ => String::new(),
        };
        if let Some(size) = self.clear_up_to.filter(|size| *size > 0) {
            let over = self.property.calculus().0.enumerated;
            text += &format!(
                "none up to {size} nodes{}{over}\n",
                if over.is_empty() { "" } else { ", over " }
            );
        }
        text
    }

    pub fn coverage_text(&self) -> String {
        let mut text = String::from("\ncoverage\n");
        let reached = self.property.calculus().rules().iter().map(|rule| {
            let times = self.tally.reached.get(rule.name).copied().unwrap_or(0);
            row([
                rule.kind,
                rule.name,
                &count(times),
                if times == 0 { "never reached" } else { "" },
            ])
        });
        let failed = self
            .tally
            .failed_premises
            .iter()
            .map(|(premise, times)| row(["failed", premise, &count(*times)]));
        text += &table(&reached.chain(failed).collect::<Vec<_>>(), &[2]);
        text += "\nnot tested, by claim\n";
        let untested =
            self.claims().map(|(claim, _, counts)| row([claim, &discards(&counts.discarded)]));
        text += &table(&untested.collect::<Vec<_>>(), &[]);
        let in_part = self.claims().filter(|(_, _, counts)| !counts.in_part.is_empty());
        let in_part: Vec<_> =
            in_part.map(|(claim, _, counts)| row([claim, &discards(&counts.in_part)])).collect();
        if !in_part.is_empty() {
            text += &format!("\ntested in part, by claim\n{}", table(&in_part, &[]));
        }
        let mut bands = BTreeMap::<u32, u64>::new();
        for (size, programs) in &self.tally.sizes {
            *bands.entry((*size).max(1).ilog2()).or_default() += programs;
        }
        let band = |(power, programs): (&u32, &u64)| {
            let bar =
                "#".repeat((40.0 * *programs as f64 / self.tally.generated as f64).ceil() as usize);
            row([&format!("{}-{}", 1u64 << power, (2u64 << power) - 1), &count(*programs), &bar])
        };
        let bands: Vec<_> = bands.iter().map(band).collect();
        text + &format!(
            "\nsizes, in nodes (mean {:.1})\n{}",
            self.tally.mean_size(),
            table(&bands, &[0, 1])
        )
    }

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
            "generated": self.tally.generated,
            "tested": self.tally.tested,
            "discarded": self.tally.discarded,
        });
        let coverage = json!({ "coverage": {
            "reached": self.tally.reached,
            "failed_premises": self.tally.failed_premises,
            "sizes": self.tally.sizes,
        }});
        json::joined([
            json::rules(self.property.rules()),
            main,
            self.found.first().map_or(Value::Null, json::counterexample),
            self.clear_up_to.map_or(Value::Null, |size| json!({ "none_up_to": size })),
            json!({ "mean_size": self.tally.mean_size(), "claims": self.claims().map(claim).collect::<Vec<_>>() }),
            if with_coverage { coverage } else { Value::Null },
        ])
    }
}
