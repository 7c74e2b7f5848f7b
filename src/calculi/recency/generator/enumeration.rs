//! The grammar of the exhaustive search.

use crate::calculi::recency::syntax::{
    Env, Fields, Kind, Signature, Term, WrittenType, location, property,
};
use crate::calculi::recency::typing::Qualifier;
use crate::{Form, Hole, Name};

pub const ENUMERATED: &str = "the locations g and h, the property a, the constants udf and 1, \
    the summaries {}, {a: int} and {a: obj(~h)} for g, ascriptions of top and obj(@{g,h}), and three function types";

/// The sorts of holes. Each includes the forms of those after it, except that a statement is no
/// let or demotion.
const PROGRAM: u32 = 0;
const EXPRESSION: u32 = 1;
const STATEMENT: u32 = 2;
const VALUE: u32 = 3;

pub fn forms(hole: Hole) -> Vec<Form<Term>> {
    let (g, h, a) = (location(0), location(1), property(0));
    let [expression, statement, value] = [EXPRESSION, STATEMENT, VALUE].map(|s| hole.of_sort(s));
    let (x, body) = expression.bind();
    let slot = || Kind::Udf.boxed();
    let mut forms = Vec::new();
    let mut add = |kind: Kind, holes: &[Hole]| forms.push(Form::new(kind.term(), holes.to_vec()));

    add(Kind::Udf, &[]);
    add(Kind::Int(1), &[]);
    hole.variables().for_each(|x| add(Kind::Var(x), &[]));
    for ty in [WrittenType::Top, WrittenType::Object(Qualifier::Singleton, vec![g, h])] {
        add(Kind::Ascribed(slot(), ty), &[value]);
    }
    for signature in signatures(g) {
        add(Kind::Function(Name::WILDCARD, x, Box::new(signature), slot()), &[body]);
    }
    if hole.sort() <= STATEMENT {
        add(Kind::New(g), &[]);
        add(Kind::New(h), &[]);
        add(Kind::Read(slot(), a), &[value]);
        add(Kind::Write(slot(), a, slot()), &[value, value]);
        add(Kind::Call(slot(), slot()), &[value, value]);
        add(Kind::Add(slot(), slot()), &[value, value]);
        add(Kind::If(slot(), slot(), slot()), &[value, expression, expression]);
    }
    if hole.sort() <= EXPRESSION {
        add(Kind::Let(x, slot(), slot()), &[statement, body]);
        add(Kind::Demote(vec![g], slot()), &[expression]);
        add(Kind::Demote(vec![h], slot()), &[expression]);
    }
    if hole.sort() == PROGRAM {
        for ty in [WrittenType::Int, WrittenType::Object(Qualifier::Summary, vec![h])] {
            add(Kind::Summary(g, Fields(vec![(a, ty)]), slot()), &[expression]);
        }
    }
    forms
}

/// A function that touches no object, one that may demote g, and one that makes a g.
fn signatures(g: Name) -> [Signature; 3] {
    let pure = Signature::pure(WrittenType::Top, WrittenType::Top);
    let demoting = Signature { effect: vec![g], ..pure.clone() };
    let making = Signature {
        exit: Env { entries: vec![(g, Fields::default())], alternatives: Vec::new() },
        result: WrittenType::Object(Qualifier::Singleton, vec![g]),
        ..demoting.clone()
    };
    [pure, demoting, making]
}
