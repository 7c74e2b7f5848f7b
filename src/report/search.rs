//! The counts, coverage and verdict of a search.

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

impl Summary<'_> {
    pub fn verdict(&self) -> &'static str {
        match self.found {
            [] if is_vacuous(self.property, self.tally) => "vacuous",
            [] => "holds",
            _ => "refuted",
        }
    }

    pub(super) fn claims(&self) -> impl Iterator<Item = (&'static str, &'static str, ClaimTally)> {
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
}
