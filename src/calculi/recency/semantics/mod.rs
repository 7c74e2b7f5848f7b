//! The small-step semantics, plain (Fig. 4) and instrumented (Fig. 5).
//!
//! The figures differ only in what `new` and `♮` do, so one machine runs both.

mod outcome;
mod state;
mod substitution;

use std::rc::Rc;

pub(super) use self::outcome::{Outcome, Stuck};
pub(super) use self::state::{Heap, Object};
use self::substitution::Substitution;
use super::catalog::Rules;
use super::limits::Limit;
use super::syntax::{Binder, Expr, Form, Function, Locations, Pointer, Statement, Value, Var};
use super::typing::{Loc, Locs, Qualifier};
use crate::{Budget, Context, Name, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Figure {
    Plain,
    Instrumented,
}

/// What a step did, as far as the claims care.
#[derive(Clone, Copy)]
pub(super) enum Event {
    /// SLET
    Substitution,
    /// SRD or SWRT
    Access(Pointer),
    Other,
}

/// The right-hand side of a rule for statements: `𝓛[v]`.
enum Reduct {
    Value(Value),
    Expr(Expr),
}

/// The side condition that failed.
type NoRule = &'static str;

pub(super) struct Machine<'a> {
    pub heap: Heap,
    pub expr: Expr,
    /// The place of the last redex.
    pub span: Span,
    figure: Figure,
    fuel: usize,
    calls: usize,
    work: Budget,
    /// The last step other than a demotion, if it was a call.
    last_call: Option<(Rc<Function>, Value)>,
    names: &'a Locations,
    cx: &'a Context,
}

impl<'a> Machine<'a> {
    /// A machine that may make `fuel` calls.
    pub(super) fn new(
        figure: Figure,
        expr: Expr,
        fuel: usize,
        names: &'a Locations,
        cx: &'a Context,
    ) -> Self {
        let (heap, span, work) = (Heap::default(), Span::NONE, Budget::new(Limit::MAX_WORK));
        Machine { heap, expr, span, figure, fuel, calls: 0, work, last_call: None, names, cx }
    }

    pub(super) fn run(mut self) -> Outcome {
        loop {
            if let Err(outcome) = self.step() {
                return outcome;
            }
        }
    }

    /// The nodes of the expression and the heaps.
    pub(super) fn size(&self) -> usize {
        self.expr.contents().size as usize + self.heap.size()
    }

    pub(super) fn step(&mut self) -> Result<Event, Outcome> {
        let redex = self.expr.clone();
        let (next, event) = match redex.form() {
            Form::Value(value) => {
                self.check_closed(&Statement::Value(value.clone()))?;
                return Err(Outcome::Value(value.bare().clone()));
            }
            _ if self.calls > self.fuel => return Err(Outcome::Over(Limit::Calls(self.fuel))),
            _ if self.size() > Limit::MAX_SIZE => return Err(Outcome::Over(Limit::Size)),
            _ if self.work.is_spent() => return Err(Outcome::Over(Limit::Work)),
            Form::Demote(set, span, body) => {
                self.span = *span;
                self.s_dem(set);
                (body.clone(), Event::Other)
            }
            Form::Let(binder, header, body) => {
                self.span = binder.span;
                self.check_closed(header)?;
                match header {
                    Statement::Value(v) => (self.s_let(binder.x, v, body), Event::Substitution),
                    _ => self.s_let_header(binder, header, body)?,
                }
            }
        };
        self.work.spend(1);
        self.expr = next;
        Ok(event)
    }

    fn stuck(&self, redex: &Statement, reason: NoRule) -> Outcome {
        Outcome::Stuck(Box::new(Stuck { redex: redex.clone(), reason }))
    }

    fn check_closed(&self, redex: &Statement) -> Result<(), Outcome> {
        if redex.operands().any(|value| matches!(value.bare(), Value::Var(..))) {
            return Err(self.stuck(redex, "a variable is not bound"));
        }
        Ok(())
    }

    fn begin(&self, plain: Rules, instrumented: Rules) -> crate::Step<'a> {
        self.cx.begin(if self.figure == Figure::Plain { plain } else { instrumented }, self.span)
    }

    fn substitute(&self, expr: &Expr, x: Var, v: &Value) -> Expr {
        Substitution { x, cx: self.cx, work: &self.work }.expr(expr, v.bare())
    }

    /// SDEM: `𝓗, ♮L e ⟶ 𝓗♮L, e`. Fig. 4 has no demotions, so the plain machine passes over them.
    fn s_dem(&mut self, set: &Locs) {
        if self.figure == Figure::Instrumented {
            let rule = self.cx.begin(Rules::SDem, self.span);
            self.heap.demote(set, self.cx);
            self.work.spend(self.heap.size());
            rule.conclude(|| {
                format!("♮{} … ⟶ …, with {}", self.names.show(set), self.names.show(&self.heap))
            });
        }
    }

    /// SLET: `𝓗, let^L x = v in e ⟶ 𝓗, e{x ↦ v}`
    fn s_let(&mut self, x: Var, v: &Value, body: &Expr) -> Expr {
        let rule = self.begin(Rules::S0Let, Rules::SLet);
        self.last_call = None;
        let next = self.substitute(body, x, v);
        rule.conclude(|| {
            format!("let {} = {} in … ⟶ {}", x.name, self.names.show(v), self.names.show(&next))
        });
        next
    }

    /// ```text
    ///                  𝓗, s ⟶ 𝓗′, 𝓛[v]
    /// ───────────────────────────────────────────────────── SLET'
    /// 𝓗, let^L x = s in e″ ⟶ 𝓗′, 𝓛[let^∅ x = v in e″]
    /// ```
    ///
    /// The figure keeps L on the new let. LET demands ∅ there, as the proofs of Lemmas 9 and 13
    /// assume. 𝓛 is read as recursive, or no body with two lets could be called.
    fn s_let_header(
        &mut self,
        binder: &Binder,
        header: &Statement,
        body: &Expr,
    ) -> Result<(Expr, Event), Outcome> {
        let rule = self.begin(Rules::S0LetHeader, Rules::SLetHeader);
        let (reduct, event) = self.reduce(header).map_err(|reason| {
            rule.fail(1, || reason.into());
            self.stuck(header, reason)
        })?;
        let bind = |v: Value| {
            let binder = Binder { effect: Locs::EMPTY, ..binder.clone() };
            Expr::new(Form::Let(binder, Statement::Value(v), body.clone()))
        };
        let next = match reduct {
            Reduct::Value(v) => bind(v),
            Reduct::Expr(expr) => self.fill(&expr, &bind),
        };
        rule.conclude(|| format!("{} ⟶ {}", self.names.show(&self.expr), self.names.show(&next)));
        Ok((next, event))
    }

    /// Turns `𝓛[v]` into `𝓛[bind(v)]`.
    fn fill(&self, expr: &Expr, bind: &impl Fn(Value) -> Expr) -> Expr {
        self.work.spend(1);
        Expr::new(match expr.form() {
            Form::Value(v) => return bind(v.clone()),
            Form::Let(binder, header, body) => {
                Form::Let(binder.clone(), header.clone(), self.fill(body, bind))
            }
            Form::Demote(set, span, body) => {
                Form::Demote(set.clone(), *span, self.fill(body, bind))
            }
        })
    }

    /// `𝓗, s ⟶ 𝓗′, e`
    fn reduce(&mut self, statement: &Statement) -> Result<(Reduct, Event), NoRule> {
        use Rules::{S0Add, S0App, S0Iff, S0Ift, S0New, S0Rd, S0Wrt};
        use Rules::{SAdd, SApp, SIff, SIft, SNew, SRd, SWrt};
        let rule = match statement {
            Statement::Value(_) => unreachable!("SLET takes a header that is a value"),
            Statement::Call(..) => self.begin(S0App, SApp),
            Statement::New(_) => self.begin(S0New, SNew),
            Statement::Read(..) => self.begin(S0Rd, SRd),
            Statement::Write(..) => self.begin(S0Wrt, SWrt),
            Statement::If(v, ..) if matches!(v.bare(), Value::Udf) => self.begin(S0Iff, SIff),
            Statement::If(..) => self.begin(S0Ift, SIft),
            Statement::Add(..) => self.begin(S0Add, SAdd),
        };
        let last_call = self.last_call.take();
        let mut event = Event::Other;
        let mut accessed = |v: &Value| match v.bare() {
            Value::Pointer(pointer) => {
                event = Event::Access(*pointer);
                Ok(*pointer)
            }
            _ => Err("the target is not an object"),
        };
        let reduct = match statement {
            Statement::Value(v) => Reduct::Value(v.clone()),
            Statement::Call(f, v) => Reduct::Expr(self.s_app(f.bare(), v.bare(), last_call)?),
            Statement::New(l) => Reduct::Value(self.s_new(*l)?),
            Statement::Read(v, a) => Reduct::Value(self.s_rd(accessed(v)?, *a)?),
            Statement::Write(v, a, w) => Reduct::Value(self.s_wrt(accessed(v)?, *a, w.bare())?),
            Statement::If(v, yes, no) => Reduct::Expr(s_if(v.bare(), yes, no)),
            Statement::Add(v, w) => Reduct::Value(s_add(v.bare(), w.bare())?),
        };
        rule.conclude(|| {
            let result = match &reduct {
                Reduct::Value(value) => self.names.show(value),
                Reduct::Expr(expr) => self.names.show(expr),
            };
            format!("{} ⟶ {result}", self.names.show(statement))
        });
        Ok((reduct, event))
    }

    /// SAPP: `𝓗, (rec f(x).e)(v) ⟶ 𝓗, e{f ↦ rec f(x).e}{x ↦ v}`
    fn s_app(
        &mut self,
        callee: &Value,
        v: &Value,
        last_call: Option<(Rc<Function>, Value)>,
    ) -> Result<Expr, NoRule> {
        let Value::Function(function) = callee else {
            return Err("the callee is not a function");
        };
        // A call whose first act is the same call would use up any amount of fuel.
        let repeats = last_call
            .is_some_and(|(last, argument)| Rc::ptr_eq(&last, function) && argument.is_same(v));
        self.calls += if repeats { self.fuel } else { 1 };
        self.last_call = Some((function.clone(), v.clone()));
        let body = self.substitute(&function.body, function.f, callee);
        Ok(self.substitute(&body, function.x, v))
    }

    /// SNEW: `H, H₀, new^l ⟶ H, H₀{(l, i) ↦ {}}, (@l, i)` if H₀ has no object of l.
    ///
    /// S0NEW: `H, new^l ⟶₀ H{(l, i) ↦ {}}, (~l, i)`
    fn s_new(&mut self, l: Loc) -> Result<Value, NoRule> {
        let qualifier = match self.figure {
            Figure::Plain => Qualifier::Summary,
            Figure::Instrumented if self.heap.recent_at(l).is_none() => Qualifier::Singleton,
            Figure::Instrumented => return Err("H₀ already has an object of this location"),
        };
        Ok(Value::Pointer(self.heap.allocate(qualifier, l)))
    }

    /// SRD: `𝓗, (ql, i).a ⟶ 𝓗, 𝓗(ql, i)$a`
    fn s_rd(&self, pointer: Pointer, a: Name) -> Result<Value, NoRule> {
        Ok(self.heap.get(pointer).ok_or_else(|| not_found(pointer))?.get(a).clone())
    }

    /// SWRT: `𝓗, (ql, i).a := v ⟶ 𝓗{(ql, i)(a) ↦ v}, udf`
    fn s_wrt(&mut self, pointer: Pointer, a: Name, v: &Value) -> Result<Value, NoRule> {
        self.heap.write(pointer, a, v.clone()).ok_or_else(|| not_found(pointer))?;
        Ok(Value::Udf)
    }
}

/// SIFT: `if v e₁ e₂ ⟶ e₁` if v ≠ udf. SIFF: `if udf e₁ e₂ ⟶ e₂`.
fn s_if(v: &Value, yes: &Expr, no: &Expr) -> Expr {
    if matches!(v, Value::Udf) { no.clone() } else { yes.clone() }
}

/// SADD. The report's examples add integers, though its grammar has none.
fn s_add(v: &Value, w: &Value) -> Result<Value, NoRule> {
    match (v, w) {
        (Value::Int(m), Value::Int(n)) => Ok(Value::Int(m.wrapping_add(*n))),
        _ => Err("an operand is not an integer"),
    }
}

fn not_found(pointer: Pointer) -> NoRule {
    match pointer.qualifier {
        Qualifier::Singleton => "the object is not in H₀",
        Qualifier::Summary => "the object is not in H",
    }
}
