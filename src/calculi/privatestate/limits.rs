//! The limits on a run.

use crate::Budget;

const MAX_APPLICATIONS: u32 = 10_000;
pub(super) const APPLICATIONS: &str = "10000 applications";
const MAX_DEPTH: u32 = 200_000;
const DEPTH: &str = "a derivation 200000 rules deep";
const MAX_RULES: usize = 4_000_000;
const RULES: &str = "4 million rules";
/// A rule counts as this many steps of a search through ρ, σ or a substitution.
const STEPS_PER_RULE: usize = 64;

/// The limit that a run reached.
pub(super) type Limit = &'static str;

pub(super) struct Fuel {
    applications: u32,
    depth: u32,
    pub work: Budget,
}

impl Fuel {
    pub fn new() -> Fuel {
        Fuel { applications: 0, depth: 0, work: Budget::new(MAX_RULES * STEPS_PER_RULE) }
    }

    #[inline]
    pub fn enter_rule(&mut self) -> Result<(), Limit> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(DEPTH);
        }
        if self.work.spend(STEPS_PER_RULE) { Ok(()) } else { Err(RULES) }
    }

    #[inline]
    pub fn leave_rule(&mut self) {
        self.depth -= 1;
    }

    #[inline]
    pub fn apply(&mut self) -> Result<(), Limit> {
        self.applications += 1;
        if self.applications > MAX_APPLICATIONS { Err(APPLICATIONS) } else { Ok(()) }
    }
}
