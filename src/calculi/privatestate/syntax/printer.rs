//! Prints terms and types in the syntax that the parser reads.

use std::fmt::{self, Display, Formatter};

use super::{Constant, Group, Judgment, Kind, Operator, Role, Term, WrittenType};
use crate::Name;
use crate::calculi::privatestate::typing::{Form, Type};
use crate::engine::toolkit::clipped;

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Expression,
    Assignment,
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
}

/// The level of an operation, and the levels of its two operands.
fn levels(operator: Operator) -> [Level; 3] {
    match operator {
        Operator::Add | Operator::Subtract => [Level::Sum, Level::Sum, Level::Product],
        Operator::Multiply => [Level::Product, Level::Product, Level::Application],
        _ => [Level::Comparison, Level::Sum, Level::Sum],
    }
}

/// A term in a place that needs parentheses around anything looser than the level.
struct At<'t>(Level, &'t Term);

impl Display for At<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let level = match &self.1.kind {
            Kind::Const(_) | Kind::Var(_) | Kind::Deref(_) => Level::Atom,
            Kind::Apply(_) => Level::Application,
            Kind::Binary(operator, _) => levels(*operator)[0],
            Kind::Assign(_) => Level::Assignment,
            _ => Level::Expression,
        };
        if level < self.0 { write!(f, "({})", self.1) } else { self.1.fmt(f) }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut infix = |symbol, left, right, [a, b]: &[Term; 2]| {
            write!(f, "{} {symbol} {}", At(left, a), At(right, b))
        };
        match &self.kind {
            Kind::Apply(pair) => infix("@", Level::Application, Level::Atom, pair),
            Kind::Assign(pair) => infix(":=", Level::Comparison, Level::Comparison, pair),
            Kind::Binary(operator, pair) => {
                let [_, left, right] = levels(*operator);
                infix(operator.spelling(), left, right, pair)
            }
            Kind::Const(constant) => constant.fmt(f),
            Kind::Var(name) => name.fmt(f),
            Kind::Lambda(parameter, body) => write!(f, "\\{parameter}. {body}"),
            Kind::Let(Name::WILDCARD, pair) => {
                write!(f, "{}; {}", At(Level::Assignment, &pair[0]), pair[1])
            }
            Kind::Let(name, pair) => write!(f, "let {name} = {} in {}", pair[0], pair[1]),
            Kind::If(parts) => write!(f, "if {} then {} else {}", parts[0], parts[1], parts[2]),
            Kind::Deref(cell) => write!(f, "!{}", At(Level::Atom, cell)),
            Kind::Letfun(group) => group.fmt(f),
            Kind::Judgment(judgment) => judgment.fmt(f),
        }
    }
}

impl Display for Constant {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Constant::Int(n) => n.fmt(f),
            Constant::Bool(truth) => truth.fmt(f),
            Constant::Unit => f.write_str("()"),
        }
    }
}

impl Display for Group {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (i, (name, lambda)) in self.functions.iter().enumerate() {
            write!(f, "{} {name} = {lambda} ", if i == 0 { "letfun" } else { "and" })?;
        }
        for (j, (name, initialiser)) in self.cells.iter().enumerate() {
            write!(f, "{} {name} = sref {initialiser} ", if j == 0 { "with" } else { "and" })?;
        }
        write!(f, "in {}", self.body)
    }
}

impl Role {
    /// What precedes a name of this role in a context.
    pub fn prefix(self) -> &'static str {
        match self {
            Role::Variable => "",
            Role::Function => "fun ",
            Role::Cell => "cell ",
        }
    }
}

impl Display for Judgment {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let types = |f: &mut Formatter<'_>, separator, types: &[WrittenType]| {
            [":", separator]
                .iter()
                .zip(types)
                .try_for_each(|(before, ty)| write!(f, " {before} {ty}"))
        };
        for (index, assumption) in self.context.iter().enumerate() {
            write!(f, "{}{}", assumption.role.prefix(), assumption.name)?;
            types(f, ">=", &assumption.types)?;
            f.write_str(if index + 1 == self.context.len() { " " } else { ", " })?;
        }
        write!(f, "|- {}", self.subject)?;
        types(f, "and", &self.types)
    }
}

impl Display for WrittenType {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let set = |names: &Vec<Name>| Some(braces(names.iter().map(Name::to_string)));
        ShowType { ty: self, form: &Type::form, set: &set }.fmt(f)
    }
}

pub fn braces(members: impl Iterator<Item = String>) -> String {
    format!("{{{}}}", members.collect::<Vec<_>>().join(","))
}

/// Prints a type however it is stored. Without sets it prints the shape.
pub struct ShowType<'a, T, S> {
    pub ty: T,
    pub form: &'a dyn Fn(T) -> Form<T, S>,
    pub set: &'a dyn Fn(S) -> Option<String>,
}

impl<T: Copy, S> Display for ShowType<'_, T, S> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let part = |ty| ShowType { ty, ..*self };
        let operand = |f: &mut Formatter<'_>, ty| match (self.form)(ty) {
            Form::Arrow(..) => write!(f, "({})", part(ty)),
            _ => part(ty).fmt(f),
        };
        match (self.form)(self.ty) {
            Form::Open => f.write_str("_"),
            Form::Base(base) => f.write_str(base.spelling()),
            Form::Ref(content, set) => {
                operand(f, content)?;
                write!(f, " ref{}", (self.set)(set).unwrap_or_default())
            }
            Form::Arrow(parameter, set, result) => {
                operand(f, parameter)?;
                match (self.set)(set) {
                    Some(latent) => write!(f, " -{latent}-> {}", part(result)),
                    None => write!(f, " -> {}", part(result)),
                }
            }
        }
    }
}

/// The start of a text. Printing stops there, so an exponentially long type costs nothing.
pub fn abridged(text: impl Display) -> String {
    clipped(text, 160)
}
