//! How long a run may be.

use super::program::{Kind, Program};
use super::syntax::Constant;

/// The most rules that one run may use.
pub(super) const MAX_FUEL: usize = 1_000_000;

/// The most rules that may be waiting for their premises at once.
pub(super) const MAX_DEPTH: usize = 100_000;

/// A search meets many small programs that diverge, so a program that may do so gets fuel by its
/// size and its greatest number. From the number 6 up that is all the fuel there is.
pub(super) fn for_search(program: &Program<'_>, is_typed: bool) -> usize {
    let (mut greatest, mut may_diverge) = (0, !is_typed);
    for (_, kind) in program.kinds() {
        match kind {
            Kind::Const(Constant::Number(n)) => greatest = greatest.max(n.min(6)),
            Kind::LetRec(..) => may_diverge = true,
            _ => {}
        }
    }
    let scaled = (16 * (program.nodes.len() + 16)) << (2 * greatest);
    if may_diverge { scaled.min(MAX_FUEL) } else { MAX_FUEL }
}
