//! The abstract syntax of Fig. 1, with optional types on parameters and an optional Π.

mod edits;
pub(super) mod labelling;
mod notation;
mod numbering;
pub(super) mod parser;
mod printer;
mod program;
mod stated;
mod tags;

pub(super) use self::notation::set_text;
pub(super) use self::program::{Arm, Arms, Expr, Id, Occurrence, Point, Program};
pub(super) use self::stated::Stated;
pub(super) use self::tags::Tag;
use crate::{Name, Span};

/// A program point as it is written: the `5` of `x^5`.
pub(super) type Label = u32;

const MAX_LABEL: Label = 1_000_000_000;

/// The label of a node that has not been numbered yet.
pub(super) const UNLABELLED: Label = Label::MAX;

/// An occurrence `e^p`. A whole program is *well labelled*: no two labels and no two binders are equal.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub(super) kind: Kind,
    pub(super) label: Label,
    pub(super) span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Const(Constant),
    Var(Name),
    Abs(Name, Option<Box<Annotation>>, Box<Term>),
    App(Box<Term>, Box<Term>),
    Op(Operator, Box<Term>, Box<Term>),
    Let(Name, Box<Term>, Box<Term>),
    /// The name is in scope in both operands.
    LetRec(Name, Box<Term>, Box<Term>),
    /// There is at least one arm.
    Case(Box<Term>, Vec<(Pattern, Term)>),
    Ref(Box<Term>),
    Read(Box<Term>),
    Write(Box<Term>, Box<Term>),
    /// A whole program that states its Π. It is no occurrence, and has no label.
    Ordered(Box<Stated>, Box<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Constant {
    Number(u64),
    Boolean(bool),
}

/// The functional constants. All take two natural numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Plus,
    Minus,
    Times,
    Equal,
    Less,
    Greater,
}

impl Operator {
    pub(super) const ALL: [Operator; 6] =
        [Self::Plus, Self::Minus, Self::Times, Self::Equal, Self::Less, Self::Greater];

    pub(super) fn keyword(self) -> &'static str {
        ["PLUS", "MINUS", "TIMES", "EQUAL", "LESS", "GREATER"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pattern {
    Const(Constant),
    Var(Name),
    Wildcard,
}

/// The type written on a parameter.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Annotation {
    Base { delta: Vec<(Alias, Label)>, kappa: Vec<Alias> },
    Arrow(Box<Annotation>, Box<Annotation>),
}

/// A member of Var ∪ IVar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Alias {
    Variable(Name),
    /// The internal variable of the `ref` with this label.
    Internal(Label),
}

impl Annotation {
    pub(super) const EMPTY: Annotation = Annotation::Base { delta: Vec::new(), kappa: Vec::new() };

    /// Visits the δ and κ of each base type.
    pub(super) fn each_base<'a>(
        &'a mut self,
        visit: &mut impl FnMut(&'a mut Vec<(Alias, Label)>, &'a mut Vec<Alias>),
    ) {
        match self {
            Annotation::Base { delta, kappa } => visit(delta, kappa),
            Annotation::Arrow(parameter, result) => {
                parameter.each_base(visit);
                result.each_base(visit);
            }
        }
    }
}

impl From<Kind> for Term {
    fn from(kind: Kind) -> Term {
        Term { kind, label: UNLABELLED, span: Span::NONE }
    }
}

impl From<Kind> for Box<Term> {
    fn from(kind: Kind) -> Box<Term> {
        Box::new(kind.into())
    }
}

impl Kind {
    pub(super) const ZERO: Kind = Kind::Const(Constant::Number(0));
}

impl Term {
    pub(super) fn size(&mut self) -> usize {
        let mut size = 0;
        self.post_order(&mut |_| size += 1);
        size
    }

    /// Visits every occurrence, operands first and from left to right.
    pub(super) fn post_order(&mut self, visit: &mut impl FnMut(&mut Term)) {
        match &mut self.kind {
            Kind::Const(_) | Kind::Var(_) => {}
            Kind::Abs(_, _, operand)
            | Kind::Ref(operand)
            | Kind::Read(operand)
            | Kind::Ordered(_, operand) => {
                operand.post_order(visit);
            }
            Kind::App(left, right)
            | Kind::Op(_, left, right)
            | Kind::Let(_, left, right)
            | Kind::LetRec(_, left, right)
            | Kind::Write(left, right) => {
                left.post_order(visit);
                right.post_order(visit);
            }
            Kind::Case(scrutinee, arms) => {
                scrutinee.post_order(visit);
                arms.iter_mut().for_each(|(_, arm)| arm.post_order(visit));
            }
        }
        visit(self);
    }
}
