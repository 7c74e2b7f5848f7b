//! The distinct findings of a campaign, a merge or a triage.

use super::search::Summary;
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
    pub(super) fn summary<R>(&self, read: impl FnOnce(&Summary<'_>) -> R) -> R {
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
}
