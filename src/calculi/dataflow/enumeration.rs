//! The programs that an exhaustive search lists.

use super::syntax::{Constant, Expr, Operator, Pattern, Term};
use crate::{Form, Hole};

/// All operators have one typing rule, and one constant pattern is enough to reach either arm.
pub(super) const ENUMERATED: &str =
    "the constants 0 and 1, PLUS, and the patterns (x) and (0, _), without annotations";

pub(super) fn forms(hole: Hole) -> Vec<Form<Term>> {
    let (x, under_x) = hole.bind();
    let (o, arm) = (|| Box::from(Expr::ZERO), |pattern| (pattern, Term::from(Expr::ZERO)));
    let two_arms = vec![arm(Pattern::Const(Constant::Number(0))), arm(Pattern::Wildcard)];
    let leaves = [Expr::ZERO, Expr::Const(Constant::Number(1))].into_iter();
    let leaves = leaves.chain(hole.variables().map(Expr::Var)).map(|leaf| (leaf, vec![]));
    let compound = [
        (Expr::Abs(x, None, o()), vec![under_x]),
        (Expr::Ref(o()), vec![hole]),
        (Expr::Read(o()), vec![hole]),
        (Expr::App(o(), o()), vec![hole, hole]),
        (Expr::Op(Operator::Plus, o(), o()), vec![hole, hole]),
        (Expr::Write(o(), o()), vec![hole, hole]),
        (Expr::Let(x, o(), o()), vec![hole, under_x]),
        (Expr::LetRec(x, o(), o()), vec![under_x, under_x]),
        (Expr::Case(o(), vec![arm(Pattern::Var(x))]), vec![hole, under_x]),
        (Expr::Case(o(), two_arms), vec![hole, hole, hole]),
    ];
    leaves.chain(compound).map(|(expr, holes)| Form::new(expr.into(), holes)).collect()
}
