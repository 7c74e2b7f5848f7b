//! The distinct findings of a campaign, a merge or a triage.

use serde_json::{Value, json};

use super::layout::counted;
use super::search::Summary;
use super::{json, verdicts};
use crate::{Counterexample, Property, Tally};

pub struct Listed {
    pub counterexample: Counterexample,
    pub hits: u64,
    pub saved: Option<String>,
}

pub struct FindingsReport<'a> {
    pub property: Property,
    pub tally: &'a Tally,
    /// Smallest first.
    pub findings: &'a [Listed],
    pub with_coverage: bool,
}

impl FindingsReport<'_> {
    fn summary<R>(&self, read: impl FnOnce(&Summary<'_>) -> R) -> R {
        let found: Vec<Counterexample> =
            self.findings.iter().map(|listed| listed.counterexample.clone()).collect();
        read(&Summary {
            property: self.property,
            tally: self.tally,
            found: &found,
            clear_up_to: None,
        })
    }

    pub fn verdict(&self) -> &'static str {
        self.summary(|summary| summary.verdict())
    }

    pub fn text(&self) -> String {
        let mut text = self.summary(|summary| summary.text());
        for Listed { counterexample, hits, saved } in self.findings {
            let more = [("seen in", counted(*hits, "program"))]
                .into_iter()
                .chain(saved.clone().map(|path| ("saved", path)));
            let explained = verdicts::counterexample(counterexample, more.collect());
            text += &format!("{}\n\n{explained}\n", verdicts::headline(counterexample));
        }
        if !self.findings.is_empty() {
            text += &format!("{}\n", counted(self.findings.len() as u64, "distinct finding"));
        }
        if self.with_coverage {
            text + &self.summary(|summary| summary.coverage_text())
        } else {
            text
        }
    }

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
        json::joined([
            self.summary(|summary| summary.json(self.with_coverage)),
            json!({ "findings": findings }),
        ])
    }
}
