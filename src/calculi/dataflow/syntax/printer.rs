//! Prints programs in the paper's notation, with every label.

use std::fmt::{self, Display, Formatter};

use super::{Alias, Annotation, Constant, Kind, Pattern, Term};

/// An occurrence, in which compound operands deeper than `depth` are shown as `…^p`.
#[derive(Clone, Copy)]
pub struct Excerpt<'a> {
    pub term: &'a Term,
    pub depth: usize,
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Excerpt { term: self, depth: usize::MAX }.fmt(f)
    }
}

impl Display for Excerpt<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let o = |term| Excerpt { term, depth: self.depth - 1 };
        match &self.term.kind {
            Kind::Ordered(order, body) => {
                return write!(f, "{order} {}", Excerpt { term: body, ..*self });
            }
            Kind::Const(c) => c.fmt(f),
            Kind::Var(x) => x.fmt(f),
            _ if self.depth == 0 => f.write_str("…"),
            Kind::Abs(x, None, body) => write!(f, "(\\{x}. {})", o(body)),
            Kind::Abs(x, Some(ty), body) => write!(f, "(\\{x} : {ty}. {})", o(body)),
            Kind::App(function, argument) => write!(f, "({} {})", o(function), o(argument)),
            Kind::Op(op, left, right) => write!(f, "({} {} {})", op.keyword(), o(left), o(right)),
            Kind::Let(x, bound, body) => write!(f, "(let {x} {} {})", o(bound), o(body)),
            Kind::LetRec(x, bound, body) => write!(f, "(let rec {x} {} {})", o(bound), o(body)),
            Kind::Case(scrutinee, arms) => {
                let patterns = Commas(arms.iter().map(|(pattern, _)| pattern));
                let arms = Commas(arms.iter().map(|(_, arm)| o(arm)));
                write!(f, "(case {} ({patterns}) ({arms}))", o(scrutinee))
            }
            Kind::Ref(operand) => write!(f, "(ref {})", o(operand)),
            Kind::Read(operand) => write!(f, "(!{})", o(operand)),
            Kind::Write(target, value) => write!(f, "({} := {})", o(target), o(value)),
        }?;
        write!(f, "^{}", self.term.label)
    }
}

/// Items separated by commas.
pub struct Commas<I>(pub I);

impl<I: Clone + Iterator<Item: Display>> Display for Commas<I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (at, item) in self.0.clone().enumerate() {
            write!(f, "{}{item}", if at == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}

impl Display for Constant {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Constant::Number(n) => n.fmt(f),
            Constant::Boolean(b) => b.fmt(f),
        }
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Pattern::Const(c) => c.fmt(f),
            Pattern::Var(x) => x.fmt(f),
            Pattern::Wildcard => f.write_str("_"),
        }
    }
}

impl Display for Alias {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Alias::Variable(x) => x.fmt(f),
            Alias::Internal(site) => write!(f, "ν{site}"),
        }
    }
}

impl Display for Annotation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Annotation::Base { delta, kappa } => {
                let delta = Commas(delta.iter().map(|(of, at)| format!("{of}^{at}")));
                write!(f, "({{{delta}}}, {{{}}})", Commas(kappa.iter()))
            }
            Annotation::Arrow(parameter, result) => match **parameter {
                Annotation::Base { .. } => write!(f, "{parameter} -> {result}"),
                Annotation::Arrow(..) => write!(f, "({parameter}) -> {result}"),
            },
        }
    }
}
