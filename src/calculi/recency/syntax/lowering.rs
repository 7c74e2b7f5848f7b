//! From written programs and types to those that the rules work on.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::program::{Binder, Expr, Form, Function, Statement, UNBOUND, Value, Var};
use super::{Env, Fields, Kind, Signature, Term, WrittenType};
use crate::calculi::recency::typing::{FunctionType, Loc, Locs, Omega, Record, Shape, Sigma, Type};
use crate::{Name, Span};

/// The `r` of `let r = s in r`, which a final statement stands for.
const RESULT: Name = Name::nth(21);

/// A program without its sugar, not yet elaborated.
pub struct Program {
    pub expr: Expr,
    pub omega: Omega,
    /// The locations that have no `summary`.
    pub unwritten: Locs,
    pub locations: Locations,
    /// The number of lets.
    pub sites: usize,
    /// The parameter and the place of the first function that has no type.
    pub unannotated: Option<(Name, Span)>,
}

impl Program {
    pub fn new(mut term: &Term) -> Program {
        let mut lowering = Lowering::default();
        let mut summaries = Vec::new();
        while let Kind::Summary(l, fields, rest) = &term.kind {
            summaries.push((lowering.locations.number(*l), lowering.locations.record(fields)));
            term = rest;
        }
        let expr = lowering.expr(term);
        let mut omega = Omega::empty(lowering.locations.0.len());
        let unwritten = omega.dom().minus(&summaries.iter().map(|(l, _)| *l).collect());
        summaries.into_iter().for_each(|(l, record)| omega.declare(l, record));
        let Lowering { locations, sites, unannotated, .. } = lowering;
        Program { expr, omega, unwritten, locations, sites: sites as usize, unannotated }
    }

    /// The `summary` lines that inference has added.
    pub fn inferred_summaries(&self) -> impl Iterator<Item = String> {
        let inferred = self.unwritten.iter().filter(|l| !self.omega.get(*l).fields().is_empty());
        inferred.map(|l| {
            let record = self.locations.write_record(self.omega.get(l));
            format!("summary {} {record}", self.locations.name(l))
        })
    }
}

/// Numbers the locations of a program as they appear.
#[derive(Default)]
pub struct Locations(IndexSet<Name, FxBuildHasher>);

impl Locations {
    pub fn with_capacity(count: usize) -> Locations {
        Locations(IndexSet::with_capacity_and_hasher(count, FxBuildHasher))
    }

    pub fn number(&mut self, name: Name) -> Loc {
        self.0.insert_full(name).0
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn name(&self, l: Loc) -> Name {
        self.0[l]
    }

    fn set(&mut self, names: &[Name]) -> Locs {
        names.iter().map(|name| self.number(*name)).collect()
    }

    pub fn read_type(&mut self, written: &WrittenType) -> Type {
        match written {
            WrittenType::Top => Type::Top,
            WrittenType::Udf => Type::Udf,
            WrittenType::Int => Type::Int,
            WrittenType::String => Type::String,
            WrittenType::Object(qualifier, names) => Type::Object(*qualifier, self.set(names)),
            WrittenType::Function(signature) => Type::Function(self.function_type(signature)),
        }
    }

    fn function_type(&mut self, signature: &Signature) -> Rc<FunctionType> {
        FunctionType {
            entry: self.sigma(&signature.entry),
            parameter: self.read_type(&signature.parameter),
            effect: self.set(&signature.effect),
            access: self.set(&signature.access),
            exit: self.sigma(&signature.exit),
            result: self.read_type(&signature.result),
        }
        .completed()
    }

    fn record(&mut self, fields: &Fields) -> Record {
        fields.0.iter().map(|(a, ty)| (*a, self.read_type(ty))).collect()
    }

    fn sigma(&mut self, env: &Env) -> Sigma {
        let mut records = Vec::new();
        let shape = self.shape(env, &mut records);
        Sigma::new(records, shape.alternatives)
    }

    fn shape(&mut self, env: &Env, records: &mut Vec<(Loc, Record)>) -> Shape {
        let mut shape = Shape::default();
        for (name, fields) in &env.entries {
            let l = self.number(*name);
            shape.dom.insert(l);
            records.push((l, self.record(fields)));
        }
        for [left, right] in &env.alternatives {
            shape.add_alternative(self.shape(left, records), self.shape(right, records));
        }
        shape
    }
}

#[derive(Default)]
struct Lowering {
    locations: Locations,
    scope: Vec<Name>,
    sites: u32,
    unannotated: Option<(Name, Span)>,
}

impl Lowering {
    fn bind(&mut self, name: Name) -> Var {
        self.scope.push(name);
        Var { level: self.scope.len() as u32 - 1, name }
    }

    fn expr(&mut self, term: &Term) -> Expr {
        Expr::new(match &term.kind {
            Kind::Let(x, header, body) => self.binding(*x, header, Some(body)),
            Kind::Demote(names, body) => {
                Form::Demote(self.locations.set(names), term.span, self.expr(body))
            }
            _ if term.is_value() => Form::Value(self.value(term)),
            _ => self.binding(RESULT, term, None),
        })
    }

    /// `let x = header in body`, or `let x = header in x`.
    fn binding(&mut self, name: Name, header: &Term, body: Option<&Term>) -> Form {
        let (span, header) = (header.span, self.statement(header));
        let x = self.bind(name);
        let body = match body {
            Some(body) => self.expr(body),
            None => Expr::new(Form::Value(Value::Var(x, span))),
        };
        self.scope.pop();
        self.sites += 1;
        let binder = Binder { x, site: self.sites - 1, span, effect: Locs::EMPTY, ty: Type::Top };
        Form::Let(binder, header, body)
    }

    fn statement(&mut self, term: &Term) -> Statement {
        match &term.kind {
            Kind::New(name) => Statement::New(self.locations.number(*name)),
            Kind::If(test, yes, no) => {
                Statement::If(self.value(test), self.expr(yes), self.expr(no))
            }
            Kind::Call(f, argument) => Statement::Call(self.value(f), self.value(argument)),
            Kind::Read(object, a) => Statement::Read(self.value(object), *a),
            Kind::Write(object, a, v) => Statement::Write(self.value(object), *a, self.value(v)),
            Kind::Add(left, right) => Statement::Add(self.value(left), self.value(right)),
            _ => Statement::Value(self.value(term)),
        }
    }

    fn function(
        &mut self,
        names: [Name; 2],
        signature: &Signature,
        body: &Term,
        span: Span,
    ) -> Value {
        let ty = self.locations.function_type(signature);
        let [f, x] = names.map(|name| self.bind(name));
        let body = self.expr(body);
        self.scope.truncate(f.level as usize);
        Value::Function(Rc::new(Function::new(f, x, ty, body, span)))
    }

    fn value(&mut self, term: &Term) -> Value {
        match &term.kind {
            Kind::Var(name) => {
                let level = self.scope.iter().rposition(|bound| bound == name);
                let level = level.map_or(UNBOUND, |level| level as u32);
                Value::Var(Var { level, name: *name }, term.span)
            }
            Kind::Udf => Value::Udf,
            Kind::Int(n) => Value::Int(*n),
            Kind::String(text) => Value::String(text.clone()),
            Kind::Ascribed(value, ty) => {
                let value = self.value(value);
                Value::Ascribed(Rc::new((value, self.locations.read_type(ty), term.span)))
            }
            Kind::Function(f, x, signature, body) => {
                self.function([*f, *x], signature, body, term.span)
            }
            Kind::Lambda(f, x, body) => {
                self.unannotated.get_or_insert((*x, term.span));
                let unread = Signature::pure(WrittenType::Top, WrittenType::Top);
                self.function([*f, *x], &unread, body, term.span)
            }
            _ => unreachable!("the parser and `tidy` allow only values as operands"),
        }
    }
}
