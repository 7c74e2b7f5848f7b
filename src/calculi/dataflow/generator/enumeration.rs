//! The programs that an exhaustive search lists.

use crate::calculi::dataflow::syntax::{Constant, Kind, Operator, Pattern, Term};
use crate::{Form, Hole};

/// All operators have one typing rule, and one constant pattern is enough to reach either arm.
pub const ENUMERATED: &str =
    "the constants 0 and 1, PLUS, and the patterns (x) and (0, _), without annotations";

pub fn forms(hole: Hole) -> Vec<Form<Term>> {
    let (x, under_x) = hole.bind();
    let (o, arm) = (|| Box::from(Kind::ZERO), |pattern| (pattern, Term::from(Kind::ZERO)));
    let two_arms = vec![arm(Pattern::Const(Constant::Number(0))), arm(Pattern::Wildcard)];
    let leaves = [Kind::ZERO, Kind::Const(Constant::Number(1))].into_iter();
    let leaves = leaves.chain(hole.variables().map(Kind::Var)).map(|leaf| (leaf, vec![]));
    let compound = [
        (Kind::Abs(x, None, o()), vec![under_x]),
        (Kind::Ref(o()), vec![hole]),
        (Kind::Read(o()), vec![hole]),
        (Kind::App(o(), o()), vec![hole, hole]),
        (Kind::Op(Operator::Plus, o(), o()), vec![hole, hole]),
        (Kind::Write(o(), o()), vec![hole, hole]),
        (Kind::Let(x, o(), o()), vec![hole, under_x]),
        (Kind::LetRec(x, o(), o()), vec![under_x, under_x]),
        (Kind::Case(o(), vec![arm(Pattern::Var(x))]), vec![hole, under_x]),
        (Kind::Case(o(), two_arms), vec![hole, hole, hole]),
    ];
    leaves.chain(compound).map(|(kind, holes)| Form::new(kind.into(), holes)).collect()
}
