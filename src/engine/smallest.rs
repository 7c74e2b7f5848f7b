//! Settles, where that is cheap, whether a shrunk counterexample is the smallest.

use super::limits::with_deep_stack;
use super::property::Fault;
use super::{Counterexample, Program, Property};

/// The most programs that are tried for it.
const BUDGET: u64 = 20_000;

/// Tries the programs smaller than `shrunk` in order of size, for a fault that `counts`.
pub(crate) fn below(
    property: Property,
    shrunk: Program,
    fault: Fault,
    counts: impl Fn(Fault) -> bool,
) -> Counterexample {
    let smaller_size = shrunk.size().saturating_sub(1);
    let enumerate = property.calculus().0.enumerate;
    let smaller = enumerate(smaller_size, BUDGET);
    let tried = smaller.len().min(BUDGET);
    let cx = property.quiet_context();
    let found = with_deep_stack(|| {
        (0..tried).filter_map(|index| smaller.program(index)).find_map(|program| {
            let fault =
                property.faults_in(&cx, &program).into_iter().find(|fault| counts(*fault))?;
            Some((property.shrink_fault(&program, fault, super::shrink::Effort::GREEDY), fault))
        })
    });
    let is_enumerable = enumerate(usize::MAX, 0).len() > 0;
    let is_smallest =
        found.is_some() || (is_enumerable && smaller.size_covered_by(tried) == smaller_size);
    let (program, fault) = found.unwrap_or((shrunk, fault));
    Counterexample::new(property, program, fault, is_smallest)
}
