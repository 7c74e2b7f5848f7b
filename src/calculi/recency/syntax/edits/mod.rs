//! What the engine needs to shrink, splice and rename terms.

mod assumption;
mod perturb;
mod simpler;
mod tidy;

use super::{Fields, Kind, LOCATIONS, PROPERTIES, Term, annotation};
use crate::{Choices, Name, Node, Syntax};

impl Syntax for Term {
    fn describe(&mut self) -> Node<'_, Term> {
        let node = Node::new();
        match &mut self.kind {
            Kind::Summary(l, fields, rest) => {
                fields.mention(node.mention(LOCATIONS, l)).child(&mut **rest).weight(0)
            }
            Kind::Let(x, header, body) => node.child(&mut **header).bind(x).child(body),
            Kind::Demote(set, body) => annotation::mention_set(set, node).child(body),
            Kind::New(l) => node.mention(LOCATIONS, l),
            Kind::If(test, yes, no) => node.child(&mut **test).child(yes).child(no),
            Kind::Call(a, b) | Kind::Add(a, b) => node.child(&mut **a).child(b),
            Kind::Read(object, a) => node.child(&mut **object).mention(PROPERTIES, a),
            Kind::Write(object, a, value) => {
                node.child(&mut **object).mention(PROPERTIES, a).child(value)
            }
            Kind::Var(x) => Node::variable(x),
            Kind::Udf | Kind::Int(_) | Kind::String(_) => node,
            Kind::Ascribed(value, ty) => ty.mention(node.child(&mut **value)),
            Kind::Lambda(f, x, body) => node.bind(f).bind(x).child(body),
            Kind::Function(f, x, signature, body) => {
                signature.mention(node).bind(f).bind(x).child(body)
            }
        }
    }

    fn variable(name: Name) -> Term {
        Kind::Var(name).term()
    }

    fn leaves() -> Vec<Term> {
        vec![Kind::Udf.term(), Kind::Int(1).term()]
    }

    fn simpler(&self) -> Vec<Term> {
        simpler::simpler(self)
    }

    fn perturb(&mut self, choices: &mut Choices<'_>) -> bool {
        perturb::perturb(self, choices)
    }

    /// Locations are numbered as they appear, so empty summaries are enough, and they cost a run nothing.
    fn pad(&mut self, unused: &[Name], choices: &mut Choices<'_>) -> bool {
        let (mut place, has_lets, allocates) = (self, choices.chance(1, 4), choices.chance(1, 2));
        while has_lets && matches!(place.kind, Kind::Summary(..)) {
            place = place.body();
        }
        for &name in unused {
            let rest = Box::new(place.take());
            place.kind = match (has_lets, allocates) {
                (false, _) => Kind::Summary(name, Fields::default(), rest),
                (true, false) => Kind::Let(name, Kind::Udf.boxed(), rest),
                (true, true) => Kind::Let(name, Kind::New(name).boxed(), rest),
            };
        }
        true
    }

    fn tidy(&mut self) -> bool {
        tidy::tidy_program(self)
    }
}
