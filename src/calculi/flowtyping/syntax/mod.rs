//! Programs as they are written.

mod arena;
mod edits;
mod lowering;
pub(super) mod parser;
mod printer;
mod program;
mod tags;

pub(super) use self::arena::{Arena, Failure, OverLimit, decided};
pub(super) use self::printer::brief;
pub(super) use self::program::{Closure, Expr, Op, Signature, Site, Var};
pub(super) use self::tags::{Constant, Primitive, Tag, Tags};
use crate::{Name, Span};

/// A program of the flow-typing calculus.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub(super) kind: Kind,
    pub(super) operands: Vec<Term>,
    pub(super) span: Span,
}

/// What a node is. The comments show its operands.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Constant(Constant),
    Variable(Name),
    TagErr,
    /// `let x = e₁ in e₂`
    Let(Name),
    /// `func(x: S, …): T { e }`
    Func(Vec<(Name, Type)>, Type),
    /// `f(e, …)`
    App,
    /// `if (e₁) { e₂ } else { e₃ }`
    If,
    /// `label: T { e }`
    Label(Name, Type),
    /// `break label e`
    Break(Name),
    /// `(e as T)`, a use of T-Sub.
    As(Type),
    Primitive(Primitive),
}

/// A type as it is written.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Type {
    /// One of [`Tag::BASE`].
    Base(Tag),
    Top,
    Bot,
    Ref(Box<Type>),
    Arrow(Vec<Type>, Box<Type>),
    Union(Box<Type>, Box<Type>),
}

impl Term {
    pub(super) fn new(kind: Kind, operands: impl Into<Vec<Term>>) -> Term {
        Term { kind, operands: operands.into(), span: Span::NONE }
    }

    pub(super) fn constant(constant: Constant) -> Term {
        Term::new(Kind::Constant(constant), [])
    }

    pub(super) fn primitive(primitive: Primitive, operands: impl Into<Vec<Term>>) -> Term {
        Term::new(Kind::Primitive(primitive), operands)
    }

    pub(super) fn size(&mut self) -> usize {
        let own = usize::from(!matches!(self.kind, Kind::As(_)));
        own + self.operands.iter_mut().map(Term::size).sum::<usize>()
    }

    pub(super) fn widened(self, ty: Type) -> Term {
        Term::new(Kind::As(ty), [self])
    }

    pub(super) fn checked(self, tags: Tags) -> Term {
        Term::primitive(Primitive::TagCheck(tags), [self])
    }
}

impl Type {
    pub fn union(self, other: Type) -> Type {
        Type::Union(Box::new(self), Box::new(other))
    }
}

/// The place of the first parameter that repeats an earlier one.
pub(super) fn repeated_parameter(params: &[(Name, Type)]) -> Option<usize> {
    (1..params.len()).find(|&at| params[..at].iter().any(|(x, _)| *x == params[at].0))
}
