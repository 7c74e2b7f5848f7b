//! Programs as they are written.

mod annotation;
mod edits;
mod lowering;
mod notation;
pub(super) mod parser;
mod printer;
mod program;
mod shorthand;
mod type_parser;

use std::sync::Arc;

pub(super) use self::annotation::{Env, Fields, Signature, WrittenType};
pub(super) use self::lowering::{Locations, Program};
pub(super) use self::notation::Show;
pub(super) use self::program::{
    Binder, Expr, Form, Function, Pointer, Statement, UNBOUND, Value, Var,
};
use crate::{Name, Span};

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
    /// `rec f(x) { body }`, which can be run but not typed.
    Lambda(Name, Name, Box<Term>),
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
        matches!(
            self.kind,
            Var(_) | Udf | Int(_) | String(_) | Ascribed(..) | Function(..) | Lambda(..)
        )
    }

    pub(super) fn size(&mut self) -> usize {
        let own = usize::from(!matches!(self.kind, Kind::Summary(..)));
        own + self.children().map(Term::size).sum::<usize>()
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
            | Kind::Function(.., a)
            | Kind::Lambda(.., a) => [Some(a), None, None],
            Kind::New(_) | Kind::Var(_) | Kind::Udf | Kind::Int(_) | Kind::String(_) => {
                [None, None, None]
            }
        };
        children.into_iter().flatten().map(|child| &mut **child)
    }

    /// The last child of a summary, a let or a demotion.
    fn body(&mut self) -> &mut Term {
        self.children().last().expect("it has a body")
    }

    /// Moves the term out, leaving `udf`.
    fn take(&mut self) -> Term {
        std::mem::replace(self, Kind::Udf.term())
    }
}
