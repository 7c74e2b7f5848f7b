//! The grammar that exhaustive search walks.

use crate::calculi::flowtyping::syntax::{Constant, Kind, Primitive, Tag, Term, Type};
use crate::{Form, Hole, Name, Syntax};

pub const ENUMERATED: &str = "the constants 1, true and \"number\", the annotations Num and \
    Top, the check {\"number\"}, at most one parameter or argument, and `as Top` on stored operands";

const CONSTANTS: [Constant; 3] =
    [Constant::Number(1), Constant::Boolean(true), Constant::TagName(Tag::Number)];
const ANNOTATIONS: [Type; 2] = [Type::Base(Tag::Number), Type::Top];

/// A hole's sort is twice the number of labels in scope, plus this if it may hold an `as`.
const MAY_WIDEN: u32 = 1;

fn form(kind: Kind, holes: &[Hole]) -> Form<Term> {
    let placeholders = vec![Term::constant(Constant::Undefined); holes.len()];
    Form::new(Term::new(kind, placeholders), holes.iter().copied())
}

pub fn forms(hole: Hole) -> Vec<Form<Term>> {
    let labels = hole.sort() / 2;
    let label = |index: u32| Name::nth(6 + index as usize);
    let (plain, stored) = (hole.of_sort(2 * labels), hole.of_sort(2 * labels + MAY_WIDEN));
    let (x, under_x) = plain.bind();

    let mut forms: Vec<_> = CONSTANTS.map(|constant| form(Kind::Constant(constant), &[])).into();
    forms.extend(hole.variables().map(|x| Form::new(Term::variable(x), [])));
    forms.extend([
        form(Kind::Primitive(Primitive::Ref), &[stored]),
        form(Kind::Primitive(Primitive::Deref), &[plain]),
        form(Kind::Primitive(Primitive::Typeof), &[plain]),
        form(Kind::Primitive(Primitive::TagCheck(Tag::Number.into())), &[plain]),
        form(Kind::Primitive(Primitive::SetRef), &[plain, stored]),
        form(Kind::Primitive(Primitive::Minus), &[plain, plain]),
        form(Kind::Primitive(Primitive::Equal), &[plain, plain]),
        form(Kind::Let(x), &[plain, under_x]),
        form(Kind::If, &[plain, plain, plain]),
        form(Kind::App, &[plain]),
        form(Kind::App, &[plain, plain]),
    ]);
    forms.extend((0..labels).map(|index| form(Kind::Break(label(index)), &[plain])));
    for ty in ANNOTATIONS {
        forms.push(form(Kind::Label(label(labels), ty.clone()), &[hole.of_sort(2 * (labels + 1))]));
        forms.push(form(Kind::Func(Vec::new(), ty.clone()), &[hole.of_sort(0)]));
        for param in ANNOTATIONS {
            forms.push(form(Kind::Func(vec![(x, param)], ty.clone()), &[under_x.of_sort(0)]));
        }
    }
    if hole == stored {
        forms.push(form(Kind::As(Type::Top), &[plain]));
    }
    forms
}
