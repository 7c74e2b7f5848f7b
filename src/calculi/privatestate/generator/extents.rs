//! How long and deep the constructs of a program are, by which `--coverage` shows what is never generated.

use crate::Ruler;
use crate::calculi::privatestate::syntax::{Constant, Kind, Term, WrittenType};
use crate::calculi::privatestate::typing::Type;

pub fn measure(term: &Term, ruler: &mut Ruler) {
    let mut note = |name, length, parts: &[Term]| {
        ruler.note(name, length, |ruler| parts.iter().for_each(|part| measure(part, ruler)));
    };
    match &term.kind {
        Kind::Const(Constant::Int(n)) => note("integer (its bits)", bits(*n), &[]),
        Kind::Const(_) | Kind::Var(_) => {}
        Kind::Lambda(_, body) => note("function", 0, std::slice::from_ref(body)),
        Kind::Apply(parts) => note("call", 0, &**parts),
        Kind::Let(_, parts) => note("let", 0, &**parts),
        Kind::If(parts) => note("if", 0, &**parts),
        Kind::Deref(cell) => note("read", 0, std::slice::from_ref(cell)),
        Kind::Assign(parts) => note("write", 0, &**parts),
        Kind::Binary(_, parts) => note("operator", 0, &**parts),
        Kind::Letfun(group) => ruler.note("letfun (functions)", group.functions.len(), |ruler| {
            ruler.note("letfun (cells)", group.cells.len(), |ruler| {
                let declared = group.functions.iter().chain(&group.cells).map(|(_, term)| term);
                declared.chain([&group.body]).for_each(|part| measure(part, ruler));
            });
        }),
        Kind::Judgment(judgment) => {
            let subject = std::slice::from_ref(&judgment.subject);
            note("judgment (assumptions)", judgment.context.len(), subject);
            let assumed = judgment.context.iter().flat_map(|assumption| &assumption.types);
            assumed.chain(&judgment.types).for_each(|ty| measure_type(ty, ruler));
        }
    }
}

fn bits(n: i64) -> usize {
    (i64::BITS - n.unsigned_abs().leading_zeros()) as usize
}

fn measure_type(ty: &WrittenType, ruler: &mut Ruler) {
    match ty {
        Type::Base(_) => {}
        Type::Ref(content, set) => {
            ruler.note("type: ref (names)", set.len(), |ruler| measure_type(content, ruler));
        }
        Type::Arrow(parameter, set, result) => {
            ruler.note("type: arrow (names)", set.len(), |ruler| {
                ruler.note("type: order", 0, |ruler| measure_type(parameter, ruler));
                measure_type(result, ruler);
            });
        }
    }
}
