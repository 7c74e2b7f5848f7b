//! Substitution with demotion (Fig. 6). The plain semantics has no singleton pointers, so there it
//! is ordinary substitution.

use std::rc::Rc;

use crate::calculi::recency::catalog::Mutant;
use crate::calculi::recency::syntax::{Expr, Form, Statement, Value, Var};
use crate::{Budget, Context};

/// `{x ↦ v}`, where v is closed and x is the outermost free variable.
pub(super) struct Substitution<'a> {
    pub x: Var,
    pub cx: &'a Context,
    /// Counts the nodes copied.
    pub work: &'a Budget,
}

impl Substitution<'_> {
    pub(super) fn expr(&self, expr: &Expr, v: &Value) -> Expr {
        if expr.contents().outermost_free != self.x.level {
            return expr.clone();
        }
        self.work.spend(1);
        Expr::new(match expr.form() {
            Form::Value(value) => Form::Value(self.value(value, v)),
            Form::Let(binder, header, body) => {
                // Fig. 6 overlooks that the let may bind x again.
                let body = if binder.x.level == self.x.level {
                    body.clone()
                } else {
                    self.expr(body, &v.demoted(|l| binder.effect.contains(l)))
                };
                Form::Let(binder.clone(), self.statement(header, v), body)
            }
            Form::Demote(set, span, body) => {
                let demotes = !self.cx.has(Mutant::SubstSkipsDemotion);
                let body = self.expr(body, &v.demoted(|l| demotes && set.contains(l)));
                Form::Demote(set.clone(), *span, body)
            }
        })
    }

    /// Fig. 6 has no case for `if`; it is taken to be homomorphic.
    fn statement(&self, statement: &Statement, v: &Value) -> Statement {
        match statement {
            Statement::Value(v1) => Statement::Value(self.value(v1, v)),
            Statement::Call(v1, v2) => Statement::Call(self.value(v1, v), self.value(v2, v)),
            Statement::New(l) => Statement::New(*l),
            Statement::Read(v1, a) => Statement::Read(self.value(v1, v), *a),
            Statement::Write(v1, a, v2) => {
                Statement::Write(self.value(v1, v), *a, self.value(v2, v))
            }
            Statement::If(v1, e1, e2) => {
                Statement::If(self.value(v1, v), self.expr(e1, v), self.expr(e2, v))
            }
            Statement::Add(v1, v2) => Statement::Add(self.value(v1, v), self.value(v2, v)),
        }
    }

    fn value(&self, value: &Value, v: &Value) -> Value {
        match value {
            Value::Var(y, _) if y.level == self.x.level => v.clone(),
            Value::Function(function) if function.captured.first() == Some(&self.x) => {
                let demotes = !self.cx.has(Mutant::SubstLambdaNoDemote);
                let body = self.expr(&function.body, &v.demoted(|_| demotes));
                function.with_body(body, &function.captured[1..])
            }
            Value::Ascribed(ascribed) => {
                let (inner, ty, span) = &**ascribed;
                self.work.spend(1);
                Value::Ascribed(Rc::new((self.value(inner, v), ty.clone(), *span)))
            }
            _ => value.clone(),
        }
    }
}
