//! The collecting semantics of Appendix A. It knows nothing of types.
//!
//! In the rules below, the store and w are threaded through the premises from left to right.

mod state;

use self::state::Cell;
pub(super) use self::state::{Entry, EntryId, Env, Location, Pair, State, Subject, Value};
use super::catalog::{Mutant, Repair, Rules};
use super::limits::MAX_DEPTH;
use super::syntax::{Arm, Arms, Constant, Expr, Id, Occurrence, Operator, Point, Program};
use crate::{Budget, Context, Rejection, Step, StepId};

/// Why a run has no value.
pub(super) enum Halt {
    Stuck(Box<Rejection>),
    OutOfFuel,
    TooDeep,
    Overflow,
}

impl Halt {
    /// As a search counts it.
    pub(super) fn reason(&self) -> &'static str {
        match self {
            Halt::Stuck(_) => "stuck",
            Halt::OutOfFuel | Halt::TooDeep => "out of fuel",
            Halt::Overflow => "a number is over 64 bits",
        }
    }
}

impl From<Rejection> for Halt {
    fn from(rejection: Rejection) -> Halt {
        Halt::Stuck(Box::new(rejection))
    }
}

/// The conclusion of one sub-derivation: env ⊢ ⟨e^p, sto, w⟩ → ⟨v, sto′, w′, (L, V)⟩.
pub(super) struct Judgment {
    pub(super) env: Env,
    pub(super) point: Point,
    /// The number of updates in w.
    pub(super) before: usize,
    /// The number of updates in w′.
    pub(super) after: usize,
    pub(super) value: Value,
    pub(super) pair: Pair,
    pub(super) step: StepId,
}

pub(super) struct Run {
    pub(super) state: State,
    /// Every complete sub-derivation, premises first. The last is the whole, unless the run halted.
    pub(super) judgments: Vec<Judgment>,
    pub(super) halt: Option<Halt>,
}

/// Runs a program from the empty env, sto and w.
pub(super) fn run(program: &Program<'_>, fuel: usize, cx: &Context) -> Run {
    cx.section("Evaluation");
    let state = State::new(program.variables.len());
    let judgments = Vec::with_capacity(program.nodes.len() * 3 / 2);
    let mut machine = Machine { program, cx, state, judgments, fuel: Budget::new(fuel), depth: 0 };
    let halt = machine.evaluate(None, program.root()).err();
    Run { state: machine.state, judgments: machine.judgments, halt }
}

struct Machine<'a> {
    program: &'a Program<'a>,
    cx: &'a Context,
    state: State,
    judgments: Vec<Judgment>,
    fuel: Budget,
    depth: usize,
}

/// The left side of a judgment.
#[derive(Clone, Copy)]
struct Goal {
    env: Env,
    point: Point,
    before: usize,
}

type Evaluated = Result<(Value, Pair), Halt>;

impl<'a> Machine<'a> {
    fn evaluate(&mut self, env: Env, point: Point) -> Evaluated {
        if !self.fuel.spend(1) {
            return Err(Halt::OutOfFuel);
        }
        if self.depth == MAX_DEPTH {
            return Err(Halt::TooDeep);
        }
        self.depth += 1;
        let goal = Goal { env, point, before: self.state.w.len() };
        let evaluated = match self.program[point] {
            Expr::Const(c) => self.constant(goal, c),
            Expr::Var(x, occurrence) => self.var(goal, x, occurrence),
            Expr::Abs(..) => self.abs(goal),
            Expr::App(e1, e2) => self.app(goal, e1, e2),
            Expr::Op(op, e1, e2) => self.app_const(goal, op, e1, e2),
            Expr::Let(x, e1, e2) => self.let_(goal, x, e1, e2),
            Expr::LetRec(f, e1, e2) => self.let_rec(goal, f, e1, e2),
            Expr::Case(e, arms) => self.case(goal, e, arms),
            Expr::Ref(site, e) => self.ref_(goal, site, e),
            Expr::Read(e) => self.ref_read(goal, e),
            Expr::Write(e1, e2) => self.ref_write(goal, e1, e2),
        };
        self.depth -= 1;
        evaluated
    }

    /// CONST: `c → c, (∅, ∅)`.
    fn constant(&mut self, goal: Goal, c: Constant) -> Evaluated {
        let rule = self.begin(Rules::Const, goal);
        self.conclude(rule, goal, Value::Const(c), Pair::default())
    }

    /// VAR: `x^p → env(x), (L, V ∪ {x^p})` where `w(uf(x, w)) = (L, V)`.
    ///
    /// Only writes extend the order of w, so `uf` is read as the most recent binding.
    fn var(&mut self, goal: Goal, x: Id, occurrence: Occurrence) -> Evaluated {
        let rule = self.begin(Rules::Var, goal);
        // Any other variable is in env wherever it is in scope.
        let is_recursive =
            || matches!(self.program.origin(x).map(|p| self.program[p]), Some(Expr::LetRec(..)));
        let Some(own) = self.state.lookup_in_scope(goal.env, x, is_recursive) else {
            return Err(rule.fail(1, || format!("env has no `{}`", self.program.name(x))).into());
        };
        let entry =
            if self.cx.has(Repair::FreshActivations) { own } else { self.state.latest_entry(x) };
        let mut pair = self.state.w[entry].pair.clone();
        pair.variables.insert(occurrence);
        self.conclude(rule, goal, self.state.w[own].value, pair)
    }

    /// ABS: `λx.e → ⟨x, e, env⟩, (∅, ∅)`.
    fn abs(&mut self, goal: Goal) -> Evaluated {
        let rule = self.begin(Rules::Abs, goal);
        let closure = Value::Closure { abs: goal.point, env: goal.env };
        self.conclude(rule, goal, closure, Pair::default())
    }

    /// APP and APP-REC, which differ only in the environment of the body.
    ///
    /// ```text
    /// e₁ → ⟨x, e₃, env′⟩, (L₁, V₁)    e₂^p₂ → v₂, (L₂, V₂)
    /// env′[x ↦ v₂] ⊢ e₃ → v, (L₃, V₃)  with  w[x^p₂ ↦ (L₂, V₂)]
    /// ──────────────────────────────────────────────────────── APP
    ///             e₁ e₂ → v, (L₁ ∪ L₃, V₁ ∪ V₃)
    /// ```
    ///
    /// As printed, APP too matches a recursive closure, which would leave plain ones stuck.
    fn app(&mut self, goal: Goal, e1: Point, e2: Point) -> Evaluated {
        let mut rule = self.begin(Rules::App, goal);
        let [(v1, mut pair1), (v2, pair2)] = self.both(goal, e1, e2, Mutant::ArgumentFirst)?;
        let (abs, env) = match v1 {
            Value::Closure { abs, env } => (abs, env),
            Value::Recursive { abs, with_f } => {
                rule.becomes(Rules::AppRec);
                if self.cx.has(Mutant::RecursiveCallKeepsArgument) {
                    pair1 = pair1.union(&pair2);
                }
                (abs, Some(with_f))
            }
            _ => return Err(self.stuck(&rule, 1, e1, v1, "a closure")),
        };
        let Expr::Abs(x, e3) = self.program[abs] else { unreachable!("ABS makes every closure") };
        let env = self.state.bind(env, x, e2, v2, pair2);
        let (v, pair3) = self.evaluate(env, e3)?;
        self.conclude(rule, goal, v, pair1.union(&pair3))
    }

    /// APP-CONST: `c e₁ e₂ → apply(c, v₁, v₂), (L₁ ∪ L₂, V₁ ∪ V₂)`.
    fn app_const(&mut self, goal: Goal, op: Operator, e1: Point, e2: Point) -> Evaluated {
        let rule = self.begin(Rules::AppConst, goal);
        let [(v1, pair1), (v2, pair2)] = self.both(goal, e1, e2, Mutant::OperandsRightToLeft)?;
        let number = |premise, operand, value| match value {
            Value::Const(Constant::Number(n)) => Ok(n),
            _ => Err(self.stuck(&rule, premise, operand, value, "a number")),
        };
        let (m, n) = (number(1, e1, v1)?, number(2, e2, v2)?);
        let (construct, result) = match op {
            Operator::Plus => (Rules::Plus, m.checked_add(n).map(Constant::Number)),
            Operator::Minus => (Rules::Minus, Some(Constant::Number(m.saturating_sub(n)))),
            Operator::Times => (Rules::Times, m.checked_mul(n).map(Constant::Number)),
            Operator::Equal => (Rules::Equal, Some(Constant::Boolean(m == n))),
            Operator::Less => (Rules::Less, Some(Constant::Boolean(m < n))),
            Operator::Greater => (Rules::Greater, Some(Constant::Boolean(m > n))),
        };
        self.cx.reach(construct);
        self.conclude(rule, goal, Value::Const(result.ok_or(Halt::Overflow)?), pair1.union(&pair2))
    }

    /// LET.
    ///
    /// ```text
    /// e₁^p₁ → v₁, (L₁, V₁)    env[x ↦ v₁] ⊢ e₂ → v, (L, V)  with  w[x^p₁ ↦ (L₁, V₁)]
    /// ───────────────────────────────────────────────────────────────────────────── LET
    ///                           let x e₁ e₂ → v, (L, V)
    /// ```
    ///
    /// As printed, x is bound to the body's own (L, V). Example 2.2 has (L₁, V₁).
    fn let_(&mut self, goal: Goal, x: Id, e1: Point, e2: Point) -> Evaluated {
        let rule = self.begin(Rules::Let, goal);
        let (v1, mut pair1) = self.evaluate(goal.env, e1)?;
        if self.cx.has(Mutant::LetForgetsDependencies) {
            pair1 = Pair::default();
        }
        let env = self.state.bind(goal.env, x, e1, v1, pair1);
        let (v, pair) = self.evaluate(env, e2)?;
        self.conclude(rule, goal, v, pair)
    }

    /// LET-REC: as LET, but e₁ must give a closure ⟨x, e, env′⟩, and f is bound to ⟨x, f, e, env′⟩.
    ///
    /// As printed, the extended w is never used, which would leave every use of f stuck.
    fn let_rec(&mut self, goal: Goal, f: Id, e1: Point, e2: Point) -> Evaluated {
        let rule = self.begin(Rules::LetRec, goal);
        let (v1, pair1) = self.evaluate(goal.env, e1)?;
        let Value::Closure { abs, mut env } = v1 else {
            return Err(self.stuck(&rule, 1, e1, v1, "a closure that is not recursive"));
        };
        if self.cx.has(Mutant::LetRecOuterEnv) {
            env = goal.env;
        } else if self.cx.has(Mutant::LetRecEmptyEnv) {
            env = None;
        }
        let with_f = self.state.extend(env, f, self.state.w.len());
        let env = self.state.bind(goal.env, f, e1, Value::Recursive { abs, with_f }, pair1);
        let (v, pair) = self.evaluate(env, e2)?;
        self.conclude(rule, goal, v, pair)
    }

    /// CASE: the first arm whose pattern matches runs, with a variable pattern bound at the
    /// scrutinee's point.
    ///
    /// The printed rule does not define its (L, V). It is the scrutinee's united with the arm's.
    fn case(&mut self, goal: Goal, e: Point, arms: Arms) -> Evaluated {
        let rule = self.begin(Rules::Case, goal);
        let (scrutinee, pair) = self.evaluate(goal.env, e)?;
        let matches = |arm: &&Arm| {
            arm.constant.is_none_or(|c| matches!(scrutinee, Value::Const(value) if value == c))
        };
        let Some(arm) = self.program[arms].iter().find(matches) else {
            return Err(self.stuck(&rule, 2, e, scrutinee, "a value that some pattern matches"));
        };
        self.cx.reach(match (arm.constant, arm.variable) {
            (Some(Constant::Number(_)), _) => Rules::NumberPattern,
            (Some(Constant::Boolean(_)), _) => Rules::BooleanPattern,
            (None, Some(_)) => Rules::VariablePattern,
            (None, None) => Rules::WildcardPattern,
        });
        let env = match arm.variable {
            Some(x) => self.state.bind(goal.env, x, e, scrutinee, pair.clone()),
            None => goal.env,
        };
        let (v, arm_pair) = self.evaluate(env, arm.body)?;
        self.conclude(rule, goal, v, pair.union(&arm_pair))
    }

    /// REF: `[ref e]^p → ℓ, (∅, ∅)` with `sto[ℓ ↦ v]` and `w[ℓ^p ↦ (L, V)]`, where `e → v, (L, V)`.
    ///
    /// As printed, ℓ is bound at the operand's point. The prose, Example 2.2 and T-REF have p.
    fn ref_(&mut self, goal: Goal, site: Id, e: Point) -> Evaluated {
        let rule = self.begin(Rules::Ref, goal);
        let (value, pair) = self.evaluate(goal.env, e)?;
        let State { store, w, .. } = &mut self.state;
        if store.is_empty() || !self.cx.has(Mutant::NextNotAdvanced) {
            store.push(Cell { value, site, first_entry: w.len(), latest_entry: w.len() });
        }
        let location = store.len() - 1;
        self.state.write(location, goal.point, value, pair);
        self.conclude(rule, goal, Value::Location(location), Pair::default())
    }

    /// REF-READ: `!e → sto(ℓ), (L ∪ L₁ ∪ {ℓ^q}, V ∪ V₁)` where `e → ℓ, (L₁, V₁)`,
    /// `ℓ^q = uf(ℓ, w)` and `w(ℓ^q) = (L, V)`.
    fn ref_read(&mut self, goal: Goal, e: Point) -> Evaluated {
        let rule = self.begin(Rules::RefRead, goal);
        let (v1, pair1) = self.evaluate(goal.env, e)?;
        let cell = &self.state.store[self.location(&rule, e, v1)?];
        rule.require(2, !self.cx.has(Mutant::ReadAlwaysStuck), || {
            "sto has no such location".into()
        })?;
        let is_stale = self.cx.has(Mutant::StaleDependencies);
        let entry = if is_stale { cell.first_entry } else { cell.latest_entry };
        let mut pair = pair1.union(&self.state.w[entry].pair);
        pair.locations.insert(entry);
        self.conclude(rule, goal, cell.value, pair)
    }

    /// REF-WRITE: `[e₁ := e₂]^p → (), (L₁, V₁)` with `sto[ℓ ↦ v]`, `w[ℓ^p ↦ (L₂, V₂)]` and
    /// `q ⊑ p`, where `e₁ → ℓ, (L₁, V₁)`, `e₂ → v, (L₂, V₂)` and `ℓ^q = uf(ℓ, w)`.
    fn ref_write(&mut self, goal: Goal, e1: Point, e2: Point) -> Evaluated {
        let (rule, cx) = (self.begin(Rules::RefWrite, goal), self.cx);
        let (v1, pair1) = self.evaluate(goal.env, e1)?;
        let location = self.location(&rule, e1, v1)?;
        let (v2, pair2) = self.evaluate(goal.env, e2)?;
        let cell = &self.state.store[location];
        let q = self.state.w[cell.latest_entry].point;
        let p = if cx.has(Mutant::WriteAtOperand) { e2 } else { goal.point };
        let stored = if cx.has(Mutant::StaleStore) { cell.value } else { v2 };
        self.state.write(location, p, stored, pair2);
        let (earlier, later) = if cx.has(Mutant::WriteOrderReversed) { (p, q) } else { (q, p) };
        self.state.order(earlier, later);
        let value = if cx.has(Mutant::WriteYieldsValue) { v2 } else { Value::Unit };
        self.conclude(rule, goal, value, pair1)
    }

    /// Evaluates two operands from left to right, unless `reversed` is on.
    #[inline]
    fn both(
        &mut self,
        goal: Goal,
        e1: Point,
        e2: Point,
        reversed: Mutant,
    ) -> Result<[(Value, Pair); 2], Halt> {
        if self.cx.has(reversed) {
            let second = self.evaluate(goal.env, e2)?;
            return Ok([self.evaluate(goal.env, e1)?, second]);
        }
        Ok([self.evaluate(goal.env, e1)?, self.evaluate(goal.env, e2)?])
    }

    #[inline]
    fn location(&self, rule: &Step<'_>, operand: Point, value: Value) -> Result<Location, Halt> {
        match value {
            Value::Location(location) => Ok(location),
            _ => Err(self.stuck(rule, 1, operand, value, "a location")),
        }
    }

    #[cold]
    fn stuck(&self, rule: &Step<'_>, premise: u8, e: Point, value: Value, needed: &str) -> Halt {
        let (program, span) = (self.program, self.program.span(e));
        let why =
            || format!("`{}` gives {}, not {needed}", program.excerpt(e), program.value(value));
        rule.at(span).fail(premise, why).into()
    }

    #[inline]
    fn begin(&self, rule: Rules, goal: Goal) -> Step<'a> {
        self.cx.begin(rule, self.program.span(goal.point))
    }

    #[inline]
    fn conclude(&mut self, rule: Step<'_>, goal: Goal, value: Value, pair: Pair) -> Evaluated {
        let (Goal { env, point, before }, program) = (goal, self.program);
        let step = rule.conclude(|| {
            let pair = program.pair(&self.state, &pair);
            format!("{} → {}, {pair}", program.occurrence_text(point), program.value(value))
        });
        // L can grow with the run, and every sub-derivation keeps its own.
        self.fuel.spend(pair.locations.weight() / 8);
        let after = self.state.w.len();
        self.judgments.push(Judgment {
            env,
            point,
            before,
            after,
            value,
            pair: pair.clone(),
            step,
        });
        Ok((value, pair))
    }
}
