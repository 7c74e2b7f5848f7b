//! Which states of a long run are tested.

use super::Budget;

/// Testing every state takes quadratic time. So each is tested while a budget lasts, and then those
/// after 1,024, 4,096, 16,384, … steps.
pub(crate) struct Sampler {
    budget: Budget,
}

impl Sampler {
    /// A sampler that tests every state until the tests have taken this much work.
    pub fn new(work: usize) -> Sampler {
        Sampler { budget: Budget::new(work) }
    }

    /// Whether to test the state after this many steps.
    #[inline]
    pub fn is_due(&self, steps: usize) -> bool {
        self.budget.left() > 0
            || steps >= 1024 && steps.is_power_of_two() && steps.ilog2().is_multiple_of(2)
    }

    /// Records the work of a test.
    #[inline]
    pub fn spend(&self, work: usize) {
        self.budget.spend(work);
    }
}
