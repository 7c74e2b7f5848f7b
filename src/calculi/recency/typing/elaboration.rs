//! Writes into a program what typing found: demotions, and the annotations of lets.

use std::rc::Rc;

use super::Typed;
use super::types::{Locs, Type};
use crate::calculi::recency::syntax::{Binder, Expr, Form, Statement, Value};

/// What typing found for one let.
#[derive(Clone)]
pub struct Annotation {
    /// The demotion that goes in front of the let.
    pub demoted: Locs,
    pub effect: Locs,
    pub ty: Type,
    /// The type of a write's target. It is pinned, since which records a strong write updates must
    /// not depend on the pointer that later takes the target's place.
    pub target: Option<Type>,
}

impl Annotation {
    pub(super) const NONE: Annotation =
        Annotation { demoted: Locs::EMPTY, effect: Locs::EMPTY, ty: Type::Top, target: None };
}

pub fn elaborate(expr: &Expr, found: &Typed) -> Expr {
    let again = |expr: &Expr| elaborate(expr, found);
    let value = |value: &Value| elaborate_value(value, found);
    let widened = |set: Locs| found.widened.get(&expr.address()).cloned().unwrap_or(set);
    let (binder, header, body) = match expr.form() {
        Form::Value(Value::Var(..) | Value::Udf | Value::Int(_)) => return expr.clone(),
        Form::Value(v) => return Expr::new(Form::Value(value(v))),
        Form::Demote(set, span, body) => {
            return Expr::new(Form::Demote(widened(set.clone()), *span, again(body)));
        }
        Form::Let(binder, header, body) => (binder, header, body),
    };
    let Annotation { demoted, effect, ty, target } =
        found.annotations[binder.site as usize].clone();
    let header = match header {
        Statement::Value(v) => Statement::Value(value(v)),
        Statement::Call(f, v) => Statement::Call(value(f), value(v)),
        Statement::New(_) | Statement::Read(..) | Statement::Add(..) => header.clone(),
        Statement::Write(v, a, w) => {
            let pinned = |ty| Value::Ascribed(Rc::new((v.bare().clone(), ty, binder.span)));
            Statement::Write(target.map_or_else(|| v.clone(), pinned), *a, value(w))
        }
        Statement::If(v, yes, no) => Statement::If(value(v), again(yes), again(no)),
    };
    let annotated = Expr::new(Form::Let(Binder { effect, ty, ..*binder }, header, again(body)));
    if demoted.is_empty() {
        return annotated;
    }
    Expr::new(Form::Demote(widened(demoted), binder.span, annotated))
}

fn elaborate_value(value: &Value, found: &Typed) -> Value {
    match value {
        Value::Function(function) => {
            function.with_body(elaborate(&function.body, found), &function.captured)
        }
        Value::Ascribed(ascribed) => {
            let (inner, ty, span) = &**ascribed;
            Value::Ascribed(Rc::new((elaborate_value(inner, found), ty.clone(), *span)))
        }
        _ => value.clone(),
    }
}
