//! The evaluation rules of Figures 3 and 4, for the judgment `ρ; σ; e ↪ ρ′; σ′; v`.
//!
//! ρ and σ are threaded from left to right through every rule, so the rules below leave them out
//! wherever they only pass through.

use super::loops::LoopDetector;
use super::state::{Closure, Instance, State, Value};
use super::substitution::Substitution;
use super::{Access, Departure, Halt, Observer, Obstacle, World};
use crate::calculi::privatestate::catalog::{Mutant, Rules};
use crate::calculi::privatestate::limits::{Fuel, Limit};
use crate::calculi::privatestate::syntax::{
    BinderId, Constant, Expr, Members, NodeId, Operator, Role,
};
use crate::{Context, Step};

pub(super) type Evaluated<T = Value> = Result<T, Box<Halt>>;

#[cold]
pub(super) fn out_of_fuel(limit: Limit) -> Box<Halt> {
    Box::new(Halt::OutOfFuel(limit))
}

pub(super) struct Machine<'a, 'o, O> {
    pub world: World<'a>,
    pub observer: &'o mut O,
    pub cx: &'a Context,
    pub fuel: Fuel,
    pub loops: LoopDetector,
    instances: Instance,
}

impl<'a, 'o, O: Observer> Machine<'a, 'o, O> {
    pub fn new(world: World<'a>, observer: &'o mut O, cx: &'a Context) -> Self {
        Machine {
            world,
            observer,
            cx,
            fuel: Fuel::new(),
            loops: LoopDetector::default(),
            instances: 0,
        }
    }

    /// Evaluates `node` under the substitution `s`.
    pub fn evaluate(&mut self, node: NodeId, s: Substitution) -> Evaluated {
        self.fuel.enter_rule().map_err(out_of_fuel)?;
        let value = match self.world.program.expr(node) {
            Expr::Const(constant) => self.axiom(Rules::Const, node, Value::Const(constant)),
            Expr::Lambda(..) => self.axiom(Rules::Lam, node, Value::Lambda(node, s)),
            Expr::Var(x) => self.name(node, x, s),
            Expr::Unbound(name) => {
                let rule = self.begin(Rules::Subst, node);
                return Err(stuck(Obstacle::WrongKind, &rule, 1, || {
                    format!("`{name}` is unbound")
                }));
            }
            Expr::If(e1, e2, e3) => self.conditional(node, [e1, e2, e3], s)?,
            Expr::Deref(e) => self.deref(node, e, s)?,
            Expr::Assign(e1, e2) => self.upref(node, e1, e2, s)?,
            Expr::Letfun(group) => self.lets(node, group, s)?,
            Expr::Apply(e1, e2) => self.application(node, e1, e2, s)?,
            Expr::Let(_, e1, e2) => self.let_in(node, e1, e2, s)?,
            Expr::Binary(operator, e1, e2) => self.op(node, operator, e1, e2, s)?,
        };
        self.fuel.leave_rule();
        self.observer.yielded(&self.world, node, value);
        Ok(value)
    }

    /// (const), (lam), (f) and (ref): a value evaluates to itself.
    #[inline]
    fn axiom(&mut self, rule: Rules, node: NodeId, value: Value) -> Value {
        self.conclude(self.begin(rule, node), node, value)
    }

    /// A name stands for what was substituted for it. For a variable the derivation shows that as (subst).
    #[inline]
    fn name(&mut self, node: NodeId, x: BinderId, s: Substitution) -> Value {
        let binder = self.world.program.binder(x);
        let value = self.world.frames.value(self.world.frames.find(s, binder, &self.fuel.work));
        let rule = match binder.role {
            Role::Variable => Rules::Subst,
            Role::Function => Rules::F,
            Role::Cell => Rules::Ref,
        };
        self.axiom(rule, node, value)
    }

    /// ```text
    ///    e₁ ↪ true    e₂ ↪ v                    e₁ ↪ false    e₃ ↪ v
    /// ───────────────────────── (if_true)    ───────────────────────── (if_false)
    /// if e₁ then e₂ else e₃ ↪ v              if e₁ then e₂ else e₃ ↪ v
    /// ```
    ///
    /// The figure returns the initial ρ, which would lose updates. The proof and the Elf code return ρ′.
    fn conditional(
        &mut self,
        node: NodeId,
        [e1, e2, e3]: [NodeId; 3],
        s: Substitution,
    ) -> Evaluated {
        let mut rule = self.begin(Rules::IfTrue, node);
        let initial = self.cx.has(Mutant::IfRestoresEnv).then(|| {
            self.fuel.work.spend(16 * self.world.store.depth());
            self.world.store.rho.clone()
        });
        let branch = match self.evaluate(e1, s)? {
            Value::Const(Constant::Bool(true)) => e2,
            Value::Const(Constant::Bool(false)) => {
                rule.becomes(Rules::IfFalse);
                e3
            }
            other => return Err(self.wrong_kind((&rule, 1), e1, other, "a boolean")),
        };
        if !matches!(self.world.program.expr(e1), Expr::Const(_)) {
            self.loops.branched();
        }
        let value = self.evaluate(branch, s)?;
        if let Some(rho) = initial {
            self.world.store.rho = rho;
        }
        Ok(self.conclude(rule, node, value))
    }

    /// ```text
    /// ρ; σ; e ↪ ρ′; σ′; ℓ    σ′(ℓ) = v
    /// ──────────────────────────────── (deref)
    ///      ρ; σ; !e ↪ ρ′; σ′; v
    /// ```
    fn deref(&mut self, node: NodeId, e: NodeId, s: Substitution) -> Evaluated {
        let rule = self.begin(Rules::Deref, node);
        let (instance, cell) = self.cell(&rule, e, s)?;
        let value =
            self.world.store.read(instance, cell).ok_or_else(|| self.missing((&rule, 2), cell))?;
        self.observer.read(node, value);
        Ok(self.conclude(rule, node, value))
    }

    /// ```text
    /// e₁ ↪ ℓ    e₂ ↪ ρ′; σ‴; v    σ‴(ℓ, v) = σ′
    /// ───────────────────────────────────────── (upref)
    ///           e₁ := e₂ ↪ ρ′; σ′; ()
    /// ```
    fn upref(&mut self, node: NodeId, e1: NodeId, e2: NodeId, s: Substitution) -> Evaluated {
        let rule = self.begin(Rules::Upref, node);
        let (instance, cell) = self.cell(&rule, e1, s)?;
        let value = self.evaluate(e2, s)?;
        self.observer.before(&self.world, Access::StateUpdate);
        let old = self.world.store.write(instance, cell, value, self.cx);
        let old = old.ok_or_else(|| self.missing((&rule, 3), cell))?;
        self.loops.wrote(old, value, &self.world, &self.fuel.work);
        let result = if self.cx.has(Mutant::AssignReturnsValue) {
            value
        } else {
            Value::Const(Constant::Unit)
        };
        rule.conclude(|| {
            let cell = self.world.program.binder(cell).name;
            format!(
                "{}, with {cell} ↦ {} in σ",
                self.judgment(node, result),
                self.world.show(value)
            )
        });
        self.observer.wrote(instance, cell, value);
        self.observer.after(&self.world, Access::StateUpdate, node);
        Ok(result)
    }

    /// The first premise of (deref) and of (upref).
    #[inline]
    fn cell(
        &mut self,
        rule: &Step<'_>,
        e: NodeId,
        s: Substitution,
    ) -> Evaluated<(Instance, BinderId)> {
        self.fuel.work.spend(self.world.store.depth());
        match self.evaluate(e, s)? {
            Value::Cell(instance, cell) => Ok((instance, cell)),
            other => Err(self.wrong_kind((rule, 1), e, other, "a cell")),
        }
    }

    /// ```text
    /// aⱼ ↪ ρ″; σ″; vⱼ    ρ″⟨(gᵢ, eᵢ[gᵢ/fᵢ][ℓⱼ/xⱼ]), (ℓⱼ, vⱼ)⟩; σ″; e[gᵢ/fᵢ] ↪ ρ′⟨…⟩; σ′; v
    /// ────────────────────────────────────────────────────────────────────────────────── (lets)
    ///             letfun fᵢ = eᵢ with xⱼ = sref aⱼ in e ↪ ρ′; σ′; v
    /// ```
    ///
    /// The gᵢ and ℓⱼ are new.
    fn lets(&mut self, node: NodeId, group: Members, s: Substitution) -> Evaluated {
        let (rule, program) = (self.begin(Rules::Lets, node), self.world.program);
        let initial = group.cells().map(|cell| self.evaluate(program.binder(cell).definition, s));
        let contents = initial.collect::<Evaluated<_>>()?;
        self.instances += 1;
        let instance = if self.cx.has(Mutant::ReusedNames) { node } else { self.instances };
        let functions = group.functions().map(|function| Value::Function(instance, function));
        let names = functions.chain(group.cells().map(|cell| Value::Cell(instance, cell)));
        let substitution = names.fold(s, |s, name| self.world.frames.extend(s, name));
        let parked = Some(State { instance, first_cell: group.cells().start, contents });
        self.world.store.declare(Closure { instance, group, substitution, parked });
        self.fuel.work.spend(self.world.store.depth() + 32 * group.binders().len());

        self.observer.arrived();
        let value = self.evaluate(group.body, substitution)?;
        self.world.store.release(instance);
        self.conclude(rule, node, value);
        self.observer.departed(&self.world, node, Departure::Group(instance), value);
        Ok(value)
    }

    /// (lam) and (ap1) for `(λx.e₂) @ e₁`, of which `let` is shorthand. It uses no application of the fuel.
    fn let_in(&mut self, node: NodeId, e1: NodeId, e2: NodeId, s: Substitution) -> Evaluated {
        let rule = self.begin(Rules::Let, node);
        let bound = self.evaluate(e1, s)?;
        let s = self.world.frames.extend(s, bound);
        let value = self.evaluate(e2, s)?;
        Ok(self.conclude(rule, node, value))
    }

    /// Not in the figures, though the examples need it. The left operand runs first.
    fn op(
        &mut self,
        node: NodeId,
        operator: Operator,
        e1: NodeId,
        e2: NodeId,
        s: Substitution,
    ) -> Evaluated {
        let rule = self.begin(Rules::Op, node);
        let mut integer = |premise, e| match self.evaluate(e, s)? {
            Value::Const(Constant::Int(n)) => Ok(n),
            other => Err(self.wrong_kind((&rule, premise), e, other, "an integer")),
        };
        let result = operator.apply(integer(1, e1)?, integer(2, e2)?);
        self.cx.reach(match operator {
            Operator::Add => Rules::Add,
            Operator::Subtract => Rules::Subtract,
            Operator::Multiply => Rules::Multiply,
            Operator::Less => Rules::Less,
            Operator::Greater => Rules::Greater,
            Operator::AtLeast => Rules::AtLeast,
            Operator::Equal => Rules::Equal,
        });
        Ok(self.conclude(rule, node, Value::Const(result)))
    }

    #[inline]
    pub fn begin(&self, rule: Rules, node: NodeId) -> Step<'a> {
        self.cx.begin(rule, self.world.program.span(node))
    }

    #[inline]
    pub fn conclude(&self, rule: Step<'_>, node: NodeId, value: Value) -> Value {
        rule.conclude(|| self.judgment(node, value));
        value
    }

    pub fn judgment(&self, node: NodeId, value: Value) -> String {
        format!("{} ↪ {}", self.world.program.show(node), self.world.show(value))
    }

    #[cold]
    pub fn wrong_kind(
        &self,
        (rule, premise): (&Step<'_>, u8),
        e: NodeId,
        value: Value,
        wanted: &str,
    ) -> Box<Halt> {
        let program = self.world.program;
        stuck(Obstacle::WrongKind, rule.at(program.span(e)), premise, || {
            format!(
                "`{}` yields {}, but {wanted} is required",
                program.show(e),
                self.world.show(value)
            )
        })
    }

    #[cold]
    pub fn missing(&self, (rule, premise): (&Step<'_>, u8), name: BinderId) -> Box<Halt> {
        let binder = self.world.program.binder(name);
        let name = binder.name;
        match binder.role {
            Role::Cell => stuck(Obstacle::MissingCell, rule, premise, || {
                format!("the cell `{name}` is not in σ")
            }),
            _ => stuck(Obstacle::MissingFunction, rule, premise, || {
                format!("the function `{name}` is not in ρ")
            }),
        }
    }
}

fn stuck(
    obstacle: Obstacle,
    rule: &Step<'_>,
    premise: u8,
    why: impl FnOnce() -> String,
) -> Box<Halt> {
    Box::new(Halt::Stuck(obstacle, rule.fail(premise, why)))
}
