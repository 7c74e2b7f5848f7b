//! Prints the concrete syntax. With `{:#}`, types use the report's symbols.

use std::fmt::{self, Display, Formatter};

use super::{Env, Fields, Kind, Signature, Term, WrittenType};
use crate::Name;

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Summary(l, fields, rest) => write!(f, "summary {l} {fields} {rest}"),
            Kind::Let(Name::WILDCARD, header, body) => write!(f, "{header}; {body}"),
            Kind::Let(x, header, body) => write!(f, "let {x} = {header} in {body}"),
            Kind::Demote(set, body) => write!(f, "demote {} in {body}", Set(set)),
            Kind::New(l) => write!(f, "new {l}"),
            Kind::If(test, yes, no) => write!(f, "if {test} then {{ {yes} }} else {{ {no} }}"),
            Kind::Call(function, argument) => write!(f, "{function}({argument})"),
            Kind::Read(object, a) => write!(f, "{object}.{a}"),
            Kind::Write(object, a, value) => write!(f, "{object}.{a} := {value}"),
            Kind::Add(left, right) => write!(f, "{left} + {right}"),
            Kind::Var(x) => x.fmt(f),
            Kind::Udf => f.write_str("udf"),
            Kind::Int(n) => n.fmt(f),
            Kind::String(text) => write!(f, "\"{text}\""),
            Kind::Ascribed(value, ty) => write!(f, "({value} : {ty})"),
            Kind::Lambda(Name::WILDCARD, x, body) => write!(f, "fun({x}) {{ {body} }}"),
            Kind::Lambda(name, x, body) => write!(f, "rec {name}({x}) {{ {body} }}"),
            Kind::Function(Name::WILDCARD, x, ty, body) => write!(f, "fun({x}): {ty} {{ {body} }}"),
            Kind::Function(name, x, ty, body) => write!(f, "rec {name}({x}): {ty} {{ {body} }}"),
        }
    }
}

struct Names<'a>(&'a [Name]);

impl Display for Names<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        (self.0.iter().enumerate())
            .try_for_each(|(at, name)| write!(f, "{}{name}", if at == 0 { "" } else { "," }))
    }
}

struct Set<'a>(&'a [Name]);

impl Display for Set<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            [only] => only.fmt(f),
            several => write!(f, "{{{}}}", Names(several)),
        }
    }
}

fn symbol(f: &mut Formatter<'_>, ascii: &str, unicode: &str) -> fmt::Result {
    f.write_str(if f.alternate() { unicode } else { ascii })
}

/// Writes `name: item, name: item`.
fn labelled(f: &mut Formatter<'_>, items: &[(Name, impl Display)]) -> fmt::Result {
    items.iter().enumerate().try_for_each(|(at, (name, item))| {
        write!(f, "{}{name}: ", if at == 0 { "" } else { ", " })?;
        item.fmt(f)
    })
}

impl Display for WrittenType {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            WrittenType::Top => symbol(f, "top", "⊤"),
            WrittenType::Udf => f.write_str("udf"),
            WrittenType::Int => f.write_str("int"),
            WrittenType::String => f.write_str("string"),
            WrittenType::Object(qualifier, set) => write!(f, "obj({qualifier}{})", Set(set)),
            WrittenType::Function(signature) => signature.fmt(f),
        }
    }
}

impl Display for Signature {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let side = |f: &mut Formatter<'_>, env: &Env, ty: &WrittenType| {
            f.write_str("(")?;
            env.fmt(f)?;
            f.write_str(", ")?;
            ty.fmt(f)?;
            f.write_str(")")
        };
        side(f, &self.entry, &self.parameter)?;
        symbol(f, " ->", " →")?;
        match (&self.effect[..], &self.access[..]) {
            ([], []) => f.write_str(" ")?,
            (effect, []) => write!(f, "<{}> ", Names(effect))?,
            (effect, access) => write!(f, "<{};{}> ", Names(effect), Names(access))?,
        }
        side(f, &self.exit, &self.result)
    }
}

impl Display for Env {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        labelled(f, &self.entries)?;
        for (at, [left, right]) in self.alternatives.iter().enumerate() {
            f.write_str(if at + self.entries.len() == 0 { "" } else { ", " })?;
            left.fmt(f)?;
            symbol(f, " || ", " ∥ ")?;
            right.fmt(f)?;
        }
        f.write_str("]")
    }
}

impl Display for Fields {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("{")?;
        labelled(f, &self.0)?;
        f.write_str("}")
    }
}
