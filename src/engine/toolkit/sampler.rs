//! Which states of a long run are tested.

use super::Budget;
use crate::engine::calculus::{Claim, Context, Entry};

/// Testing every state takes quadratic time. So the first is tested, then each while a budget lasts,
/// then those after 1,024, 4,096, 16,384, … steps, and the last.
pub(crate) struct Sampler {
    budget: Budget,
}

impl Sampler {
    /// Why a claim that is sampled holds only in part.
    pub const IN_PART: &str = "only some states of a long run are tested";

    /// A sampler that tests every state until the tests have taken this much work.
    pub fn new(work: usize) -> Sampler {
        Sampler { budget: Budget::new(work) }
    }

    /// Whether to test the state after this many steps.
    #[inline]
    pub fn is_due(&self, steps: usize, is_last: bool) -> bool {
        self.budget.left() > 0
            || is_last
            || steps == 0
            || steps >= 1024 && steps.is_power_of_two() && steps.ilog2().is_multiple_of(2)
    }

    /// As [`is_due`](Sampler::is_due). If the state is passed over, `claims` hold only in part.
    #[inline]
    pub fn admits(
        &self,
        steps: usize,
        is_last: bool,
        claims: &[impl Entry<Claim>],
        cx: &Context,
    ) -> bool {
        let is_due = self.is_due(steps, is_last);
        if !is_due {
            claims.iter().for_each(|claim| cx.leave_out(*claim, Sampler::IN_PART));
        }
        is_due
    }

    /// Records the work of a test.
    #[inline]
    pub fn spend(&self, work: usize) {
        self.budget.spend(work);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spent_budget_leaves_the_ends_and_the_landmarks() {
        let sampler = Sampler::new(10);
        assert!(sampler.is_due(7, false));
        sampler.spend(10);
        let due = (0..=20_000).filter(|steps| sampler.is_due(*steps, *steps == 20_000));
        assert!(due.eq([0, 1024, 4096, 16_384, 20_000]));
    }
}
