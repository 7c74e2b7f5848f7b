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

    /// Locations are numbered as they appear, and summaries come first, so those are padded too.
    fn pad(&mut self, unused: &[Name], choices: &mut Choices<'_>) -> bool {
        let has_summaries = matches!(self.kind, Kind::Summary(..));
        let (mut program, allocates) = (&mut *self, choices.chance(3, 4));
        while matches!(program.kind, Kind::Summary(..)) {
            program = program.body();
        }
        for x in unused {
            let header = if allocates { Kind::New(*x) } else { Kind::Udf };
            *program = Kind::Let(*x, header.boxed(), Box::new(program.take())).term();
        }
        for l in unused.iter().filter(|_| has_summaries && allocates) {
            *self = Kind::Summary(*l, Fields::default(), Box::new(self.take())).term();
        }
        true
    }

    fn tidy(&mut self) -> bool {
        tidy::tidy_program(self)
    }
}
