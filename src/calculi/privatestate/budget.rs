//! A bound on work, so that no input hangs.

use std::cell::Cell;

/// Work that may still be done, in steps of a few nanoseconds.
pub(super) struct Budget(Cell<i64>);

impl Budget {
    pub fn new(steps: i64) -> Budget {
        Budget(Cell::new(steps))
    }

    /// Records work, and says whether it was within the budget.
    #[inline]
    pub fn spend(&self, steps: usize) -> bool {
        self.0.set(self.0.get() - steps as i64);
        !self.is_spent()
    }

    #[inline]
    pub fn is_spent(&self) -> bool {
        self.0.get() < 0
    }
}
