//! Prints the s-expressions that the Racket models read.

use std::fmt::{self, Display, Formatter};

use super::syntax::{Language, Term};
use super::types::Type;

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Type::Int => f.write_str("int"),
            Type::List(element) => write!(f, "(list {element})"),
            Type::Ref(content) => write!(f, "(ref {content})"),
            Type::Arrow(sides) => write!(f, "({} → {})", sides.0, sides.1),
            Type::Parameter { index, .. } => write!(f, "α{index}"),
        }
    }
}

impl<const L: Language> Display for Term<L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Term::Variable(x, _) => write!(f, "{x}"),
            Term::Integer(n) => write!(f, "{n}"),
            Term::Constant(constant, arguments, _) => {
                write!(f, "{}{}", "[".repeat(arguments.len()), constant.spelling())?;
                arguments.iter().try_for_each(|ty| write!(f, " @ {ty}]"))
            }
            Term::Lambda(x, Some(ty), body) => write!(f, "(λ ({x} {ty}) {body})"),
            Term::Lambda(x, None, body) => write!(f, "(λ {x} {body})"),
            Term::Apply(function, argument, _) => write!(f, "({function} {argument})"),
            Term::Let(x, bound, body, _) => write!(f, "(let ([{x} {bound}]) {body})"),
        }
    }
}
