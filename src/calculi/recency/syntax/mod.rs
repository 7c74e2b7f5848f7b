//! Programs as they are written.

mod annotation;
mod assumption;
mod mutation;
mod parser;
mod printer;
mod simplification;
mod tidying;

use std::sync::Arc;

use crate::{Choices, Name, Node, Span, Syntax};
pub(super) use annotation::{Env, Fields, Signature, WrittenType};
pub(super) use parser::parse;

const PROPERTIES: u8 = 1;
const LOCATIONS: u8 = 2;

/// The name that the shrinker gives to a program's `index`th property: `a`, `b`, ….
pub(super) const fn property(index: usize) -> Name {
    Name::nth(6 + index)
}

/// The name that the shrinker gives to a program's `index`th location: `g`, `h`, ….
pub(super) const fn location(index: usize) -> Name {
    Name::nth(12 + index)
}

/// A program of the recency calculus.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

/// Declarations, expressions, statements and values (Fig. 2), in that order.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    /// One entry of Ω, and the rest of the program.
    Summary(Name, Fields, Box<Term>),

    Let(Name, Box<Term>, Box<Term>),
    Demote(Vec<Name>, Box<Term>),

    New(Name),
    If(Box<Term>, Box<Term>, Box<Term>),
    Call(Box<Term>, Box<Term>),
    Read(Box<Term>, Name),
    Write(Box<Term>, Name, Box<Term>),
    Add(Box<Term>, Box<Term>),

    Var(Name),
    Udf,
    Int(i64),
    String(Arc<str>),
    Ascribed(Box<Term>, WrittenType),
    /// `rec f(x): signature { body }`
    Function(Name, Name, Box<Signature>, Box<Term>),
}

impl Kind {
    pub(super) fn term(self) -> Term {
        Term { kind: self, span: Span::NONE }
    }

    pub(super) fn boxed(self) -> Box<Term> {
        Box::new(self.term())
    }
}

impl Term {
    pub(super) fn is_value(&self) -> bool {
        use Kind::*;
        matches!(self.kind, Var(_) | Udf | Int(_) | String(_) | Ascribed(..) | Function(..))
    }

    fn children(&mut self) -> impl Iterator<Item = &mut Term> {
        let children = match &mut self.kind {
            Kind::If(a, b, c) => [Some(a), Some(b), Some(c)],
            Kind::Let(_, a, b) | Kind::Call(a, b) | Kind::Write(a, _, b) | Kind::Add(a, b) => {
                [Some(a), Some(b), None]
            }
            Kind::Summary(.., a)
            | Kind::Demote(_, a)
            | Kind::Read(a, _)
            | Kind::Ascribed(a, _)
            | Kind::Function(.., a) => [Some(a), None, None],
            Kind::New(_) | Kind::Var(_) | Kind::Udf | Kind::Int(_) | Kind::String(_) => {
                [None, None, None]
            }
        };
        children.into_iter().flatten().map(|child| &mut **child)
    }

    /// Moves the term out, leaving `udf`.
    fn take(&mut self) -> Term {
        std::mem::replace(self, Kind::Udf.term())
    }
}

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
        simplification::simpler(self)
    }

    fn perturb(&mut self, choices: &mut Choices<'_>) -> bool {
        mutation::perturb(self, choices)
    }

    fn tidy(&mut self) -> bool {
        tidying::tidy_program(self)
    }
}
