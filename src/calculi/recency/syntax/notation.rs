//! Writes types and run-time terms back out: in concrete syntax, or in the report's notation.

use super::lowering::Locations;
use super::program::{Expr, Form, Pointer, Statement, Value};
use super::{Env, Fields, Signature, WrittenType};
use crate::Name;
use crate::calculi::recency::typing::{FunctionType, Locs, Record, Shape, Sigma, Type};

/// Sorts by spelling, which unlike the order of [`Name`] is the same in every process.
fn sorted<T>(items: impl Iterator<Item = T>, name: impl Fn(&T) -> Name) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_by_cached_key(|item| name(item).to_string());
    items
}

impl Locations {
    pub fn write_set(&self, set: &Locs) -> Vec<Name> {
        sorted(set.iter().map(|l| self.name(l)), |name| *name)
    }

    pub fn write_type(&self, ty: &Type) -> WrittenType {
        match ty {
            Type::Top => WrittenType::Top,
            Type::Udf => WrittenType::Udf,
            Type::Int => WrittenType::Int,
            Type::String => WrittenType::String,
            Type::Object(qualifier, set) => WrittenType::Object(*qualifier, self.write_set(set)),
            Type::Function(function) => WrittenType::Function(self.write_signature(function)),
        }
    }

    pub fn write_signature(&self, ty: &FunctionType) -> Box<Signature> {
        Box::new(Signature {
            entry: self.write_env(&ty.entry, ty.entry.shape()),
            parameter: self.write_type(&ty.parameter),
            effect: self.write_set(&ty.effect),
            access: self.write_set(&ty.access.minus(&ty.implied_access())),
            exit: self.write_env(&ty.exit, ty.exit.shape()),
            result: self.write_type(&ty.result),
        })
    }

    pub fn write_record(&self, record: &Record) -> Fields {
        let fields = record.fields().iter().map(|(a, ty)| (*a, self.write_type(ty)));
        Fields(sorted(fields, |(a, _)| *a))
    }

    fn write_env(&self, sigma: &Sigma, shape: &Shape) -> Env {
        let top_level = shape.top_level();
        let entries =
            top_level.iter().filter_map(|l| Some((self.name(l), self.write_record(sigma.get(l)?))));
        let sides = |sides: &[Shape; 2]| sides.each_ref().map(|side| self.write_env(sigma, side));
        Env {
            entries: sorted(entries, |(l, _)| *l),
            alternatives: shape.alternatives.iter().map(sides).collect(),
        }
    }

    /// Text for a derivation or a message.
    pub fn show(&self, shown: &impl Show) -> String {
        shown.show(self)
    }
}

/// Something with a form in the report's notation. Bodies are left out, as `…`.
pub trait Show {
    fn show(&self, names: &Locations) -> String;
}

impl Show for Locs {
    fn show(&self, names: &Locations) -> String {
        let members: Vec<String> = names.write_set(self).iter().map(Name::to_string).collect();
        if members.is_empty() { "∅".into() } else { format!("{{{}}}", members.join(",")) }
    }
}

impl Show for Type {
    fn show(&self, names: &Locations) -> String {
        format!("{:#}", names.write_type(self))
    }
}

impl Show for Record {
    fn show(&self, names: &Locations) -> String {
        format!("{:#}", names.write_record(self))
    }
}

impl Show for Sigma {
    fn show(&self, names: &Locations) -> String {
        format!("{:#}", names.write_env(self, self.shape()))
    }
}

impl Show for Pointer {
    fn show(&self, names: &Locations) -> String {
        format!("({}{},{})", self.qualifier, names.name(self.location), self.index)
    }
}

impl Show for Value {
    fn show(&self, names: &Locations) -> String {
        match self {
            Value::Var(x, _) => x.name.to_string(),
            Value::Udf => "udf".into(),
            Value::Int(n) => n.to_string(),
            Value::String(text) => format!("\"{text}\""),
            Value::Pointer(pointer) => pointer.show(names),
            Value::Function(function) => match function.f.name {
                Name::WILDCARD => format!("(λ{}.…)", function.x.name),
                f => format!("(rec {f}({}).…)", function.x.name),
            },
            Value::Ascribed(_) => self.bare().show(names),
        }
    }
}

impl Show for Statement {
    fn show(&self, names: &Locations) -> String {
        match self {
            Statement::Value(v) => v.show(names),
            Statement::Call(f, v) => format!("{}({})", f.show(names), v.show(names)),
            Statement::New(l) => format!("new {}", names.name(*l)),
            Statement::Read(v, a) => format!("{}.{a}", v.show(names)),
            Statement::Write(v, a, w) => format!("{}.{a} := {}", v.show(names), w.show(names)),
            Statement::If(v, ..) => format!("if {} … …", v.show(names)),
            Statement::Add(v, w) => format!("{} + {}", v.show(names), w.show(names)),
        }
    }
}

impl Show for Expr {
    fn show(&self, names: &Locations) -> String {
        match self.form() {
            Form::Value(value) => value.show(names),
            Form::Let(binder, header, _) => {
                format!("let {} = {} in …", binder.x.name, header.show(names))
            }
            Form::Demote(set, ..) => format!("♮{} …", set.show(names)),
        }
    }
}
