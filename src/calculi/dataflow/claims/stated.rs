//! What is asked of a Π that a program states.
//!
//! Theorem 4.3 asks nothing of Π when w is empty, so to the letter any careless order refutes it. But
//! section 3.2 says that Π should approximate the order of the run. The strictest reading of that
//! is taken as a hypothesis, so that no finding rests on a poor Π.

use rustc_hash::FxHashSet;

use crate::calculi::dataflow::semantics::Run;
use crate::calculi::dataflow::syntax::{Expr, Point, Program};
use crate::calculi::dataflow::typing::Basis;

const MAX_WORK: usize = 200_000_000;

/// Some chain of Π must pass the `ref`s, writes and reads of the run in the run's order, and no other
/// `ref` or write between them.
pub(super) fn follows(program: &Program<'_>, basis: &Basis, run: &Run) -> Result<(), &'static str> {
    let binds = |p: Point| matches!(program[p], Expr::Ref(..) | Expr::Write(..));
    let points = run.judgments.iter().map(|judgment| judgment.point);
    let accesses = points.filter(|p| binds(*p) || matches!(program[*p], Expr::Read(_)));
    let mut known = FxHashSet::default();
    for (earlier, later) in accesses.clone().zip(accesses.skip(1)) {
        if known.insert((earlier, later)) && !basis.order.leads_past(earlier, later, |p| !binds(p))
        {
            return Err("the stated Π does not follow the run");
        }
        if basis.order.work.get() > MAX_WORK {
            return Err("the stated Π needs over 200000000 steps");
        }
    }
    Ok(())
}
