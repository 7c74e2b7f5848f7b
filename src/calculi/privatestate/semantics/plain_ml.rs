//! Plain ML, where `sref` allocates on a heap that is never freed and `letfun` is `let rec`. It is the
//! standard of `single-copy`, so it shares no rule with the thesis's semantics and has no switches.

use super::Read;
use super::substitution::{Frames, Substitution};
use crate::calculi::privatestate::limits::Fuel;
use crate::calculi::privatestate::syntax::{Constant, Expr, NodeId, Program, ROOT, Role};

#[derive(Clone, Copy)]
enum Value {
    Const(Constant),
    Closure(NodeId, Substitution),
    Location(usize),
}

impl Value {
    fn constant(self) -> Option<Constant> {
        if let Value::Const(constant) = self { Some(constant) } else { None }
    }
}

/// What can be seen of a run.
pub struct Trace {
    pub reads: Vec<Read>,
    /// `None` if the run did not finish, and `Some(None)` for a function or a location.
    pub result: Option<Option<Constant>>,
}

pub fn run(program: &Program<'_>) -> Trace {
    let mut ml = Ml {
        program,
        frames: Frames::new(),
        heap: Vec::new(),
        reads: Vec::new(),
        fuel: Fuel::new(),
    };
    let result = ml.evaluate(ROOT, Substitution::EMPTY).map(Value::constant);
    Trace { reads: ml.reads, result }
}

struct Ml<'a> {
    program: &'a Program<'a>,
    /// A group's function is bound to the location of its closure, which ties the recursion.
    frames: Frames<Value>,
    heap: Vec<Value>,
    reads: Vec<Read>,
    fuel: Fuel,
}

impl Ml<'_> {
    fn evaluate(&mut self, node: NodeId, s: Substitution) -> Option<Value> {
        self.fuel.enter_rule().ok()?;
        let program = self.program;
        let value = match program.expr(node) {
            Expr::Const(constant) => Value::Const(constant),
            Expr::Unbound(_) => return None,
            Expr::Var(x) => {
                match self.frames.value(self.frames.find(s, program.binder(x), &self.fuel.work)) {
                    Value::Location(closure) if program.binder(x).role == Role::Function => {
                        self.heap[closure]
                    }
                    value => value,
                }
            }
            Expr::Lambda(_, body) => Value::Closure(body, s),
            Expr::Apply(e1, e2) => {
                let Value::Closure(body, inner) = self.evaluate(e1, s)? else { return None };
                self.fuel.apply().ok()?;
                self.bind(e2, s, body, inner)?
            }
            Expr::Let(_, e1, e2) => self.bind(e1, s, e2, s)?,
            Expr::If(e1, e2, e3) => {
                let Constant::Bool(condition) = self.evaluate(e1, s)?.constant()? else {
                    return None;
                };
                self.evaluate(if condition { e2 } else { e3 }, s)?
            }
            Expr::Deref(e) => {
                let Value::Location(location) = self.evaluate(e, s)? else { return None };
                self.reads.push((node, self.heap[location].constant()));
                self.heap[location]
            }
            Expr::Assign(e1, e2) => {
                let Value::Location(location) = self.evaluate(e1, s)? else { return None };
                self.heap[location] = self.evaluate(e2, s)?;
                Value::Const(Constant::Unit)
            }
            Expr::Binary(operator, e1, e2) => {
                match (self.evaluate(e1, s)?, self.evaluate(e2, s)?) {
                    (Value::Const(Constant::Int(m)), Value::Const(Constant::Int(n))) => {
                        Value::Const(operator.apply(m, n))
                    }
                    _ => return None,
                }
            }
            Expr::Letfun(group) => {
                let first = self.heap.len();
                let locations = first..first + group.binders().len();
                self.heap.resize(locations.end, Value::Const(Constant::Unit));
                self.fuel.work.spend(32 * locations.len());
                let inner = locations
                    .clone()
                    .fold(s, |s, location| self.frames.extend(s, Value::Location(location)));
                for (location, binder) in
                    locations.zip(group.binders().map(|binder| program.binder(binder)))
                {
                    self.heap[location] = match binder.role {
                        Role::Cell => self.evaluate(binder.definition, s)?,
                        _ => Value::Closure(binder.definition + 1, inner),
                    };
                }
                self.evaluate(group.body, inner)?
            }
        };
        self.fuel.leave_rule();
        Some(value)
    }

    /// Evaluates `body` under `inner`, extended by the value of `argument`.
    fn bind(
        &mut self,
        argument: NodeId,
        s: Substitution,
        body: NodeId,
        inner: Substitution,
    ) -> Option<Value> {
        let argument = self.evaluate(argument, s)?;
        let inner = self.frames.extend(inner, argument);
        self.evaluate(body, inner)
    }
}
