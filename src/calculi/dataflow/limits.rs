//! How long a run may be.

use super::syntax::{Constant, Expr, Program};

/// The most rules that one run may use.
pub(super) const MAX_FUEL: usize = 1_000_000;

/// The fuel of a generated program that must end. A tower of calls can use any amount, and a run keeps
/// every judgment, so this is what bounds the memory of a search.
const GENERATED_FUEL: usize = 100_000;

/// The most rules that may be waiting for their premises at once.
pub(super) const MAX_DEPTH: usize = 100_000;

/// A search meets many small programs that diverge, so a program that may do so gets fuel by its
/// size and its greatest number. From the number 6 up that is all the fuel there is.
pub(super) fn fuel(program: &Program<'_>, is_typed: bool) -> usize {
    let (mut greatest, mut may_diverge) = (0, !is_typed);
    for (_, expr) in program.exprs() {
        match expr {
            Expr::Const(Constant::Number(n)) => greatest = greatest.max(n.min(6)),
            Expr::LetRec(..) => may_diverge = true,
            _ => {}
        }
    }
    let scaled = (16 * (program.nodes.len() + 16)) << (2 * greatest);
    let is_generated = program.span(program.root()).bytes().is_empty();
    match (may_diverge, is_generated) {
        (true, _) => scaled.min(MAX_FUEL),
        (false, true) => GENERATED_FUEL,
        (false, false) => MAX_FUEL,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Span;
    use crate::calculi::dataflow::syntax::parser::parse;

    #[test]
    fn only_a_written_program_that_must_end_has_all_the_fuel() {
        let mut term = parse(r"let twice (\f. \x. f (f x)) (twice (\y. y) 0)").unwrap();
        assert_eq!(fuel(&Program::new(&term), true), MAX_FUEL);
        term.post_order(&mut |occurrence| occurrence.span = Span::NONE);
        assert_eq!(fuel(&Program::new(&term), true), GENERATED_FUEL);
    }
}
