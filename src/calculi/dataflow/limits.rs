//! How long a run may be.

use super::syntax::{Constant, Expr, Program, Tag};
use super::typing::simple::SimpleTypes;

/// The most rules that one run may use.
pub(super) const MAX_FUEL: usize = 1_000_000;

/// The least fuel of a program that should end. A tower of calls can use any amount, and a run keeps
/// every judgment, so this is what bounds the memory of a search.
const SIMPLE_FUEL: usize = 100_000;

/// The most rules that may be waiting for their premises at once.
pub(super) const MAX_DEPTH: usize = 100_000;

/// The fuel of a program with no number but 0. A run that is seen never to end gets this much more
/// than it took to see that, so that its dependencies go round the loop again.
pub(super) fn least_fuel(program: &Program<'_>) -> usize {
    16 * (program.nodes.len() + 16)
}

/// A search meets many small programs that diverge, so a program gets fuel by its size and its
/// greatest number. From the number 6 up that is all the fuel there is. Nothing else counts, such as
/// where the program came from or which claims are wanted, so a replay gives the same verdict.
pub(super) fn fuel(program: &Program<'_>, simple: Option<&SimpleTypes>) -> usize {
    let (mut greatest, mut may_diverge) = (0, simple.is_none_or(|types| types.writes_function));
    for (_, expr) in program.exprs_of([Tag::Const, Tag::LetRec]) {
        match expr {
            Expr::Const(Constant::Number(n)) => greatest = greatest.max(n.min(6)),
            Expr::LetRec(..) => may_diverge = true,
            _ => {}
        }
    }
    let scaled = least_fuel(program).saturating_mul(1 << (2 * greatest));
    scaled.clamp(if may_diverge { 0 } else { SIMPLE_FUEL }, MAX_FUEL)
}
