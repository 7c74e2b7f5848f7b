//! A function that gets a type near its own, and is used down to the last part of that type.
//!
//! The two types differ only at the end of a long spine. Other programs seldom get that far into a
//! value, so they would not notice a subtype or a join that is wrong there.

use crate::calculi::recency::syntax::{Kind, Signature, Term, WrittenType};
use crate::{Choices, Name, Scope};

pub(super) fn program(choices: &mut Choices<'_>) -> Term {
    use WrittenType::{Int, Top, Udf};
    let mut pair = [Int, choices.pick(&[Int, Top, Top, Top, Udf]).clone()];
    pair.rotate_left(choices.below(2));
    for _ in 0..choices.between(1, 4) * choices.scale().min(4) + choices.tail() {
        let is_parameter = choices.chance(2, 3);
        pair = pair.map(|ty| {
            let (parameter, result) = if is_parameter { (ty, Udf) } else { (Udf, ty) };
            WrittenType::Function(Signature::pure(parameter, result).into())
        });
    }
    let (names, [one, other]) = (&mut Scope::new(), pair);
    let given = made(&one, names).boxed();
    let header = if choices.chance(1, 2) {
        let test = if choices.chance(1, 2) { Kind::Int(1) } else { Kind::Udf };
        Kind::If(test.boxed(), given, made(&other, names).boxed())
    } else {
        Kind::Ascribed(given, other.clone())
    };
    let x = names.fresh();
    Kind::Let(x, header.boxed(), used(x, &other, Kind::Udf, names).boxed()).term()
}

/// A closed value of the type. A function [uses](used) its parameter.
fn made(ty: &WrittenType, names: &mut Scope<()>) -> Kind {
    match ty {
        WrittenType::Int => Kind::Int(1),
        WrittenType::Function(signature) => {
            let (x, result) = (names.fresh(), made(&signature.result, names));
            let body = used(x, &signature.parameter, result, names);
            Kind::Function(Name::WILDCARD, x, signature.clone(), body.boxed())
        }
        _ => Kind::Udf,
    }
}

/// Calls `x` for as long as it gives a function, adds to an integer, and goes on with `rest`.
fn used(x: Name, ty: &WrittenType, rest: Kind, names: &mut Scope<()>) -> Kind {
    let (value, y) = (Kind::Var(x).boxed(), names.fresh());
    match ty {
        WrittenType::Int => {
            Kind::Let(y, Kind::Add(value, Kind::Int(1).boxed()).boxed(), rest.boxed())
        }
        WrittenType::Function(signature) => {
            let call = Kind::Call(value, made(&signature.parameter, names).boxed());
            Kind::Let(y, call.boxed(), used(y, &signature.result, rest, names).boxed())
        }
        _ => rest,
    }
}
