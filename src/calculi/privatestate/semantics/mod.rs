//! Evaluation: the thesis's semantics, and the plain ML that it is compared with.

mod application;
mod loops;
pub(super) mod plain_ml;
mod rules;
mod state;
mod substitution;

use self::state::State;
pub(super) use self::state::{Instance, Store, Value};
use self::substitution::Frames;
pub(super) use super::limits::Limit;
use super::syntax::{BinderId, Constant, Expr, NodeId, Program, ROOT, Term, abridged, braces};
use crate::{Budget, Context, Rejection};

/// Why a run has no value.
pub(super) enum Halt {
    /// No rule applies: a premise of the only candidate fails.
    Stuck(Obstacle, Rejection),
    OutOfFuel(Limit),
}

#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    MissingCell,
    MissingFunction,
    WrongKind,
}

/// Names that have just gone out of reach.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Departure {
    /// A group's outermost call has returned, so its cells have left σ.
    Cells(Instance),
    /// A `letfun` has ended, so its functions and cells have left ρ.
    Group(Instance),
}

/// The two functions that Propositions 3.1 and 3.2 are about.
#[derive(Clone, Copy)]
pub(super) enum Access {
    EnvironmentLookup,
    StateUpdate,
}

/// Watches a run, and cannot change it.
pub(super) trait Observer {
    fn yielded(&mut self, _world: &World<'_>, _node: NodeId, _value: Value) {}
    /// Names have come within reach. [`departed`](Observer::departed) follows when they leave.
    fn arrived(&mut self) {}
    fn departed(&mut self, _world: &World<'_>, _node: NodeId, _names: Departure, _result: Value) {}
    fn read(&mut self, _node: NodeId, _value: Value) {}
    fn wrote(&mut self, _instance: Instance, _cell: BinderId, _value: Value) {}
    fn before(&mut self, _world: &World<'_>, _access: Access) {}
    fn after(&mut self, _world: &World<'_>, _access: Access, _node: NodeId) {}
}

impl Observer for () {}

/// One read of a cell: where, and the value if it is a constant.
pub(super) type Read = (NodeId, Option<Constant>);

/// Everything that gives a value its meaning.
pub(super) struct World<'a> {
    pub program: &'a Program<'a>,
    pub frames: Frames<Value>,
    pub store: Store,
}

/// Evaluates a closed program in the empty ρ and σ.
pub(super) fn run<'a>(
    program: &'a Program<'a>,
    observer: &mut impl Observer,
    cx: &'a Context,
) -> Result<(World<'a>, Value), Halt> {
    let world = World { program, frames: Frames::new(), store: Store::new() };
    let mut machine = rules::Machine::new(world, observer, cx);
    let value = machine.evaluate(ROOT, substitution::Substitution::EMPTY).map_err(|halt| *halt)?;
    Ok((machine.world, value))
}

impl Value {
    pub(super) fn constant(self) -> Option<Constant> {
        if let Value::Const(constant) = self { Some(constant) } else { None }
    }

    /// As `eval` prints a result.
    pub(super) fn summary(self) -> String {
        match self {
            Value::Const(constant) => constant.to_string(),
            Value::Lambda(..) | Value::Function(..) => "<function>".into(),
            Value::Cell(..) => "<cell>".into(),
        }
    }
}

impl World<'_> {
    /// The value as a term, with its substitution carried out and static names in their source spelling.
    /// Copying can be exponential, so it stops when `budget` is spent.
    pub fn term(&self, value: Value, budget: &Budget) -> Term {
        match value {
            Value::Const(constant) => Term::constant(constant),
            Value::Function(_, name) | Value::Cell(_, name) => {
                Term::var(self.program.binder(name).name)
            }
            Value::Lambda(lambda, substitution) => {
                let mut term = self.program.term(lambda).clone();
                budget.spend(self.program.subterms(lambda).len() * STEPS_PER_COPIED_NODE);
                self.replace_free(&mut term, lambda, lambda, &|x| {
                    let frame = self.frames.find(substitution, self.program.binder(x), budget);
                    (!budget.is_spent()).then(|| self.term(self.frames.value(frame), budget))
                });
                term
            }
        }
    }

    /// `term` is a copy of `node`, which lies inside `lambda`.
    fn replace_free(
        &self,
        term: &mut Term,
        node: NodeId,
        lambda: NodeId,
        value_of: &dyn Fn(BinderId) -> Option<Term>,
    ) {
        if let Expr::Var(x) = self.program.expr(node) {
            if let Some(value) =
                self.program.binder(x).scope.contains(&lambda).then(|| value_of(x)).flatten()
            {
                *term = value;
            }
            return;
        }
        let mut child = node + 1;
        term.each_child(|term| {
            self.replace_free(term, child, lambda, value_of);
            child = self.program.subterms(child).end;
        });
    }

    pub fn show(&self, value: Value) -> String {
        const SHOWN_NODES: usize = 200;
        if let Value::Lambda(lambda, _) = value
            && self.program.subterms(lambda).len() > SHOWN_NODES
        {
            return self.program.show(lambda);
        }
        abridged(self.term(value, &Budget::new(SHOWN_NODES * STEPS_PER_COPIED_NODE)))
    }

    fn show_state(&self, state: &State) -> String {
        let cell =
            |(cell, value)| format!("{} ↦ {}", self.program.binder(cell).name, self.show(value));
        abridged(braces(state.cells().take(8).map(cell)))
    }
}

/// What [`World::term`] charges for each node.
pub(super) const STEPS_PER_COPIED_NODE: usize = 64;
