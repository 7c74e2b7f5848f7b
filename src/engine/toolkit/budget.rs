//! A bound on work, so that no input hangs.

use std::cell::Cell;

/// Work that may still be done. It counts steps and not time, so that a verdict is the same on every
/// machine. A claim that runs out should [give up](crate::Context::give_up) or say what it
/// [leaves out](crate::Context::leave_out).
///
/// ```
/// use lemmafuzz::Budget;
///
/// fn collatz_steps(mut n: u64, budget: &Budget) -> Option<usize> {
///     let mut steps = 0;
///     while n != 1 && budget.spend(1) {
///         (n, steps) = (if n % 2 == 0 { n / 2 } else { 3 * n + 1 }, steps + 1);
///     }
///     (!budget.is_spent()).then_some(steps)
/// }
///
/// assert_eq!(collatz_steps(6, &Budget::new(8)), Some(8));
/// assert_eq!(collatz_steps(6, &Budget::new(7)), None);
/// ```
#[derive(Debug)]
pub struct Budget(Cell<i64>);

impl Budget {
    /// A budget of this many steps.
    #[inline]
    pub fn new(steps: usize) -> Budget {
        Budget(Cell::new(signed(steps)))
    }

    /// Records work, and says whether all the work so far is within the budget.
    #[inline]
    pub fn spend(&self, steps: usize) -> bool {
        self.0.update(|left| left.saturating_sub(signed(steps)));
        !self.is_spent()
    }

    /// Whether more work has been recorded than the budget allows.
    #[inline]
    pub fn is_spent(&self) -> bool {
        self.left() < 0
    }

    /// Negative once the budget is spent.
    #[inline]
    pub(crate) fn left(&self) -> i64 {
        self.0.get()
    }

    /// Sets the work that may still be done, and returns what was [left](Budget::left).
    pub(crate) fn grant(&self, steps: i64) -> i64 {
        self.0.replace(steps)
    }
}

#[inline]
fn signed(steps: usize) -> i64 {
    i64::try_from(steps).unwrap_or(i64::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_amounts_do_not_wrap_around() {
        assert!(Budget::new(usize::MAX).spend(1 << 30));
        let budget = Budget::new(1);
        assert!((0..3).all(|_| !budget.spend(usize::MAX)));
    }
}
