//! A closed, simply typed program whose every `case` is exhaustive never gets stuck.
//!
//! The paper's claims speak only of what a run completes, so they cannot notice a semantics that
//! stops too soon. This can.

use crate::calculi::dataflow::catalog::Claims;
use crate::calculi::dataflow::semantics::{Halt, Run};
use crate::calculi::dataflow::syntax::{Arm, Constant, Expr, Id, Point, Program, Tag};
use crate::{Context, Evidence};

/// Why the claim does not speak of this simply typed program, if it does not.
pub(super) fn exception(program: &Program<'_>) -> Option<&'static str> {
    program.exprs_of([Tag::Case, Tag::LetRec]).find_map(|(_, expr)| match expr {
        Expr::Case(_, arms) if !is_exhaustive(&program[arms]) => Some("a `case` is not exhaustive"),
        Expr::LetRec(f, e, _) if !ends_in_abstractions(program, f, e) => {
            Some("a `let rec` is not of an abstraction")
        }
        _ => None,
    })
}

pub(super) fn check(run: &Run, cx: &Context) {
    match &run.halt {
        None => cx.holds(Claims::NeverStuck),
        Some(Halt::Stuck(why)) => cx.refute(Claims::NeverStuck, why.rule, || {
            Evidence::new(format!("a simply typed program is stuck: {}", why.message))
                .fact("the run", format_args!("premise {} of {} fails", why.premise, why.rule))
                .at(why.span)
                // The derivation already marks the premise, and no concluded step is at fault.
                .step(Default::default())
        }),
        Some(halt) => cx.skip(Claims::NeverStuck, halt.reason()),
    }
}

fn is_exhaustive(arms: &[Arm]) -> bool {
    let has = |pattern| arms.iter().any(|arm| arm.constant == pattern);
    has(None) || [true, false].into_iter().all(|truth| has(Some(Constant::Boolean(truth))))
}

/// LET-REC needs a closure that is not recursive yet, and gives f to that closure alone. So `e` must
/// end in abstractions, after any `let` and `case`, and have f nowhere else.
fn ends_in_abstractions(program: &Program<'_>, f: Id, e: Point) -> bool {
    let lacks_f = |e: Point| {
        let mut points = e + 1 - program.nodes[e].size..=e;
        points.all(|p| !matches!(program[p], Expr::Var(x, _) if x == f))
    };
    let mut ends = vec![e];
    while let Some(end) = ends.pop() {
        match program[end] {
            Expr::Abs(..) => {}
            Expr::Let(_, e1, e2) | Expr::LetRec(_, e1, e2) if lacks_f(e1) => ends.push(e2),
            Expr::Case(e, arms) if lacks_f(e) => {
                ends.extend(program[arms].iter().map(|arm| arm.body));
            }
            _ => return false,
        }
    }
    true
}
