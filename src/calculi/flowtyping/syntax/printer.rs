//! Prints programs, running states, CPS terms and types, each on one line.

use std::fmt::{self, Display, Formatter};

use super::Term;
use super::arena::Arena;
use super::program::{Expr, Node, Op, Spelling, Var};
use super::tags::{Primitive, Tag};
use crate::Name;
use crate::calculi::flowtyping::typing::{Shape, Ty};
use crate::engine::toolkit::clipped;

/// The characters shown of a term or type in a judgment.
const BRIEF: usize = 72;

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sequence,
    Equality,
    Difference,
    Unary,
    Call,
    Atom,
}

pub fn brief(shown: impl Display) -> String {
    clipped(shown, BRIEF)
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Arena::new().lower(self).fmt(f)
    }
}

impl Display for Var {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.spelling {
            Spelling::Source(name) => name.fmt(f),
            Spelling::Generated(letter) => write!(f, "{letter}{}", self.slot),
        }
    }
}

impl Display for Node<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let at = |index: usize, level| At(self.operands[index], level);
        let whole = |index: usize| self.operands[index];
        match self.op {
            Op::Constant(constant) => constant.fmt(f),
            Op::Variable(x) => x.fmt(f),
            Op::Location(l) => write!(f, "ℓ{l}"),
            Op::TagErr => f.write_str("tagerr"),
            Op::Halt => f.write_str("k"),
            Op::Let(Var { spelling: Spelling::Source(Name::WILDCARD), .. }) => {
                write!(f, "{}; {}", at(0, Level::Equality), whole(1))
            }
            Op::Let(x) => write!(f, "let {x} = {} in {}", whole(0), whole(1)),
            Op::Func(signature) => {
                f.write_str("func")?;
                list(f, signature.params, |(x, ty), f| write!(f, "{x}: {ty}"))?;
                write!(f, ": {} {{ {} }}", signature.result, whole(0))
            }
            Op::Continuation(x) => write!(f, "func({x}) {{ {} }}", whole(0)),
            Op::App => {
                at(0, Level::Call).fmt(f)?;
                list(f, &self.operands[1..], Display::fmt)
            }
            Op::If => write!(f, "if ({}) {{ {} }} else {{ {} }}", whole(0), whole(1), whole(2)),
            Op::Label((label, ty)) => write!(f, "{label}: {ty} {{ {} }}", whole(0)),
            Op::Break(label) => write!(f, "break {label} {}", at(0, Level::Unary)),
            Op::As(ty) => write!(f, "({} as {ty})", whole(0)),
            Op::Primitive(primitive, _) => match primitive {
                Primitive::Ref => write!(f, "ref {}", at(0, Level::Unary)),
                Primitive::Deref => write!(f, "deref {}", at(0, Level::Unary)),
                Primitive::Typeof => write!(f, "typeof {}", at(0, Level::Unary)),
                Primitive::TagCheck(tags) => write!(f, "tagcheck {tags} {}", at(0, Level::Unary)),
                Primitive::SetRef => {
                    write!(f, "setref {} {}", at(0, Level::Atom), at(1, Level::Unary))
                }
                Primitive::Equal => {
                    write!(f, "{} === {}", at(0, Level::Difference), at(1, Level::Difference))
                }
                Primitive::Minus => {
                    write!(f, "{} - {}", at(0, Level::Difference), at(1, Level::Unary))
                }
            },
        }
    }
}

/// A term in a place that needs at least this level.
struct At<'a>(Expr<'a>, Level);

impl Display for At<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let level = match self.0.op {
            Op::Let(_) => Level::Sequence,
            Op::Primitive(Primitive::Equal, _) => Level::Equality,
            Op::Primitive(Primitive::Minus, _) => Level::Difference,
            Op::Primitive(..) | Op::Break(_) => Level::Unary,
            Op::App => Level::Call,
            _ => Level::Atom,
        };
        if level < self.1 { write!(f, "({})", self.0) } else { self.0.fmt(f) }
    }
}

fn list<T>(
    f: &mut Formatter<'_>,
    items: &[T],
    show: impl Fn(&T, &mut Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    f.write_str("(")?;
    for (at, item) in items.iter().enumerate() {
        f.write_str(if at == 0 { "" } else { ", " })?;
        show(item, f)?;
    }
    f.write_str(")")
}

impl Display for Ty<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let part = |ty: Ty<'_>, union_fits: bool, f: &mut Formatter<'_>| match ty.shape() {
            Shape::Union(..) if union_fits => ty.fmt(f),
            Shape::Union(..) | Shape::Arrow(..) => write!(f, "({ty})"),
            _ => ty.fmt(f),
        };
        match self.shape() {
            Shape::Base(Tag::Number) => f.write_str("Num"),
            Shape::Base(Tag::String) => f.write_str("Str"),
            Shape::Base(Tag::Boolean) => f.write_str("Bool"),
            Shape::Base(_) => f.write_str("Undef"),
            Shape::Top => f.write_str("Top"),
            Shape::Bot => f.write_str("Bot"),
            Shape::Ref(contents) => {
                f.write_str("Ref ")?;
                part(contents, false, f)
            }
            Shape::Arrow(params, result) => {
                list(f, params, Display::fmt)?;
                write!(f, " -> {result}")
            }
            Shape::Union(left, right) => {
                part(left, true, f)?;
                f.write_str(" | ")?;
                part(right, false, f)
            }
        }
    }
}
