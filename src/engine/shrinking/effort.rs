//! The budget of a shrink.

/// How hard to try. The unit is one test of a small program; a large one counts as several.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// Tests allowed in all.
    pub budget: usize,
    /// Tests of random edits allowed since the last gain in size.
    pub patience: usize,
}

impl Effort {
    pub const GREEDY: Effort = Effort { budget: 100_000, patience: 0 };
    pub const THOROUGH: Effort = Effort { budget: 400_000, patience: 12_000 };
}

/// Why a shrink ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Nothing that it tries is smaller.
    Settled,
    OutOfBudget,
}
