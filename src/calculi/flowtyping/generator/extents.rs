//! How long and deep the constructs of a program are, by which `--coverage` shows what is never generated.

use crate::Ruler;
use crate::calculi::flowtyping::syntax::{Constant, Kind, Primitive, Term, Type};

pub fn measure(term: &Term, ruler: &mut Ruler) {
    let (name, length) = match &term.kind {
        Kind::Constant(Constant::Number(n)) => {
            ("number (its bits)", (i64::BITS - n.unsigned_abs().leading_zeros()) as usize)
        }
        Kind::Constant(_) | Kind::Variable(_) | Kind::TagErr => return,
        Kind::Let(_) => ("let", 0),
        Kind::Func(params, result) => {
            params.iter().map(|(_, ty)| ty).chain([result]).for_each(|ty| measure_type(ty, ruler));
            ("func (parameters)", params.len())
        }
        Kind::App => ("call (arguments)", term.operands.len() - 1),
        Kind::If => ("if", 0),
        Kind::Label(_, ty) => {
            measure_type(ty, ruler);
            ("label", 0)
        }
        Kind::Break(_) => ("break", 0),
        Kind::As(ty) => {
            measure_type(ty, ruler);
            ("as", 0)
        }
        Kind::Primitive(Primitive::TagCheck(tags)) => ("tagcheck (tags)", tags.iter().count()),
        Kind::Primitive(Primitive::Ref) => ("ref", 0),
        Kind::Primitive(Primitive::Deref) => ("deref", 0),
        Kind::Primitive(Primitive::SetRef) => ("setref", 0),
        Kind::Primitive(Primitive::Typeof | Primitive::Equal | Primitive::Minus) => ("operator", 0),
    };
    ruler.note(name, length, |ruler| term.operands.iter().for_each(|part| measure(part, ruler)));
}

fn measure_type(ty: &Type, ruler: &mut Ruler) {
    match ty {
        Type::Base(_) | Type::Top | Type::Bot => {}
        Type::Ref(contents) => ruler.note("type: Ref", 0, |ruler| measure_type(contents, ruler)),
        Type::Arrow(params, result) => {
            ruler.note("type: arrow (parameters)", params.len(), |ruler| {
                ruler.note("type: order", 0, |ruler| {
                    params.iter().for_each(|param| measure_type(param, ruler));
                });
                measure_type(result, ruler);
            })
        }
        Type::Union(left, right) => ruler.note("type: union", 0, |ruler| {
            measure_type(left, ruler);
            measure_type(right, ruler);
        }),
    }
}
