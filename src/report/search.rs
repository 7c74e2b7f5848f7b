//! The counts, coverage and verdict of a search.

use super::text::layout::counted;
use crate::engine::searching::search::is_vacuous;
use crate::{ClaimTally, Counterexample, Property, Tally};

/// What a search or a campaign came to.
pub struct Summary<'a> {
    pub property: Property,
    pub tally: &'a Tally,
    /// If its programs were drawn at random.
    pub seed: Option<u64>,
    /// Smallest first.
    pub found: &'a [Counterexample],
    /// For an exhaustive search, the size up to which nothing fails.
    pub clear_up_to: Option<usize>,
    /// Why it did not get through its programs, if it did not.
    pub cut_short: Option<String>,
    /// The percentage of its programs that it must test to count as a pass.
    pub min_tested: Option<f64>,
    /// Whether a program failed, but could not be confirmed as a counterexample.
    pub has_doubts: bool,
}

/// Why the absence of a counterexample rests on less work than was asked for, if it does.
pub fn in_part<'a>(
    cut_short: Option<&str>,
    claims: impl IntoIterator<Item = &'a ClaimTally>,
) -> Option<String> {
    let most = claims.into_iter().map(|counts| counts.in_part.values().sum()).max();
    let sampled = most.filter(|most| *most > 0).map(|most| {
        format!("some states or instances went untested on at least {}", counted(most, "program"))
    });
    cut_short.map(str::to_owned).into_iter().chain(sampled).reduce(|one, other| one + "; " + &other)
}

impl<'a> Summary<'a> {
    pub fn new(property: Property, tally: &'a Tally, found: &'a [Counterexample]) -> Summary<'a> {
        Summary {
            property,
            tally,
            seed: None,
            found,
            clear_up_to: None,
            cut_short: None,
            min_tested: None,
            has_doubts: false,
        }
    }

    pub(super) fn in_part(&self) -> Option<String> {
        let claims = self.tally.claims.values().filter(|_| self.found.is_empty());
        in_part(self.cut_short.as_deref(), claims)
    }

    /// Says so if it tested less than it must.
    pub(super) fn too_few(&self) -> Option<String> {
        let percent = self.tally.tested_percent();
        let least = self.min_tested.filter(|least| percent < *least)?;
        let percent = (percent * 10.0).floor() / 10.0;
        Some(format!("only {percent}% of the programs were tested, and --min-tested is {least}%"))
    }

    /// The claims that were not searched, since they have no repair and none was named.
    pub(super) fn left_out(&self) -> Vec<&'static str> {
        let unsearched = self.property.claims_in(!self.property.searched());
        let names_none = self.property.named_claims().next().is_none();
        unsearched.filter(|_| names_none).map(|(_, claim)| claim.id).collect()
    }

    pub fn verdict(&self) -> &'static str {
        match self.found {
            [] if self.has_doubts => "error",
            [] if is_vacuous(self.property, self.tally) || self.too_few().is_some() => "vacuous",
            [] => "holds",
            _ => "refuted",
        }
    }

    pub(super) fn claims(&self) -> impl Iterator<Item = (&'static str, &'static str, ClaimTally)> {
        self.property.claims_in(self.property.searched()).map(|(_, claim)| {
            let counts = self.tally.claims.get(claim.id).cloned().unwrap_or_default();
            let is_shown = self.found.iter().any(|found| found.claim == claim.id);
            (
                claim.id,
                if counts.refuted > 0 && !is_shown && self.has_doubts {
                    "error"
                } else if counts.refuted > 0 || is_shown {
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
