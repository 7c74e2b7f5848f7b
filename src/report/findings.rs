//! The distinct findings of a campaign, a merge or a triage.

use super::search::Summary;
use crate::{Counterexample, Error, Property, Tally};

pub struct Listed {
    pub counterexample: Counterexample,
    pub hits: u64,
    pub saved: Option<String>,
}

pub struct FindingsReport<'a> {
    pub property: Property,
    pub tally: &'a Tally,
    pub seed: Option<u64>,
    /// Smallest first.
    pub findings: &'a [Listed],
    /// Why other failures are not among them.
    pub unconfirmed: &'a [Error],
    /// Why it is not the whole plan, if it is not.
    pub cut_short: Option<String>,
    pub with_coverage: bool,
}

impl FindingsReport<'_> {
    pub(super) fn summary<R>(&self, read: impl FnOnce(&Summary<'_>) -> R) -> R {
        let found: Vec<Counterexample> =
            self.findings.iter().map(|listed| listed.counterexample.clone()).collect();
        let cut_short = self.cut_short.clone();
        read(&Summary {
            cut_short,
            seed: self.seed,
            has_doubts: !self.unconfirmed.is_empty(),
            ..Summary::new(self.property, self.tally, &found)
        })
    }

    pub fn verdict(&self) -> &'static str {
        self.summary(|summary| summary.verdict())
    }
}
