//! The distinct findings of a campaign, a merge or a triage.

use super::layout::counted;
use super::verdicts;
use crate::report::findings::{FindingsReport, Listed};

impl FindingsReport<'_> {
    pub fn text(&self) -> String {
        let mut text = self.summary(|summary| summary.text());
        for Listed { counterexample, hits, saved } in self.findings {
            let more = [("seen in", counted(*hits, "program"))]
                .into_iter()
                .chain(saved.clone().map(|path| ("saved", path)));
            let explained = verdicts::counterexample(counterexample, more.collect());
            text += &format!("{}\n\n{explained}\n", verdicts::headline(counterexample));
        }
        text.extend(self.unconfirmed.iter().map(|error| format!("error: {error}\n")));
        if !self.findings.is_empty() {
            text += &format!("{}\n", counted(self.findings.len() as u64, "distinct finding"));
        }
        if self.with_coverage {
            text + &self.summary(|summary| summary.coverage_text())
        } else {
            text
        }
    }
}
