//! The collecting semantics of Appendix A. It knows nothing of types.
//!
//! In the rules below, the store and w are threaded through the premises from left to right.

mod changes;
mod loops;
mod outcome;
mod references;
mod state;

pub(super) use self::changes::{Changes, Site, other_than};
use self::loops::{Call, Loops};
pub(super) use self::outcome::{Halt, Judgment, Run};
pub(super) use self::state::{Entry, EntryId, Env, Location, Pair, State, Subject, Value};
use super::catalog::{Claims, Mutant, Repair, Rules};
use super::limits::{MAX_DEPTH, least_fuel};
use super::syntax::{Arm, Arms, Constant, Expr, Id, Occurrence, Operator, Point, Program};
use crate::engine::toolkit::Buffer;
use crate::{Budget, Context, Step};

/// Runs a program from the empty env, sto and w.
pub(super) fn run(program: &Program<'_>, fuel: usize, cx: &Context) -> Run {
    cx.section("Evaluation");
    let unchanged = Changes::default();
    let mut machine = Machine::new(program, &unchanged, fuel, cx);
    machine.judgments.reserve(program.nodes.len() * 3 / 2);
    let halt = machine.evaluate(None, program.root()).err();
    Run { state: machine.state, judgments: machine.judgments, halt }
}

/// The last state and the value of a run with some `changes`, if it has a value.
pub(super) fn run_changed(
    program: &Program<'_>,
    changes: &Changes,
    fuel: usize,
    cx: &Context,
) -> Option<(State, Value)> {
    let mut machine = Machine::new(program, changes, fuel, cx);
    let (value, _) = machine.evaluate(None, program.root()).ok()?;
    Some((machine.state, value))
}

struct Machine<'a> {
    program: &'a Program<'a>,
    cx: &'a Context,
    state: State,
    changes: &'a Changes,
    /// A run with changes is for its value alone. It keeps no judgments, and collects no V.
    judgments: Buffer<Judgment>,
    fuel: Budget,
    depth: usize,
    loops: Loops,
    /// Whether a claim looks at (L, V), and so rests on the readings of the rules that make it.
    notes_readings: bool,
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
    fn new(program: &'a Program<'a>, changes: &'a Changes, fuel: usize, cx: &'a Context) -> Self {
        let (state, fuel) = (State::new(program.variables.len()), Budget::new(fuel));
        let notes_readings =
            cx.wants(Claims::DependencyAgreement) || cx.wants(Claims::EnvironmentAgreement);
        Machine {
            program,
            cx,
            state,
            changes,
            judgments: Buffer::default(),
            fuel,
            depth: 0,
            loops: Loops::default(),
            notes_readings,
        }
    }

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
        if !self.changes.is_empty() {
            return self.conclude(rule, goal, self.state.w[own].value, Pair::default());
        }
        let mut pair = self.state.w[entry].pair.clone();
        let is_of_let = |binder| matches!(self.program[binder], Expr::Let(..));
        if self.notes_readings
            && !pair.variables.is_empty()
            && self.program.origin(x).is_some_and(is_of_let)
        {
            self.cx.reach(Rules::LetBindsOperand);
        }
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
            Value::Closure { abs, env } => {
                self.cx.reach(Rules::AppOfPlainClosure);
                (abs, env)
            }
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
        let v2 = self.changed(Some(x), e2, v2);
        let call = Call { closure: (abs, env), argument: v2, overwrites: self.state.overwrites };
        if self.loops.enter(call, self.depth) {
            self.end_soon();
        }
        let env = self.state.bind([env, goal.env], x, e2, v2, pair2);
        let (v, pair3) = self.evaluate(env, e3)?;
        self.loops.leave(self.depth);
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
        let v1 = self.changed(Some(x), e1, v1);
        let env = self.state.bind([goal.env; 2], x, e1, v1, pair1);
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
        self.cx.reach(Rules::LetRecKeepsW);
        let with_f = self.state.extend([env, goal.env], f, self.state.w.len());
        let env = self.state.bind([goal.env; 2], f, e1, Value::Recursive { abs, with_f }, pair1);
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
        if self.notes_readings && !(pair.variables.is_empty() && pair.locations.is_empty()) {
            self.cx.reach(Rules::CaseKeepsScrutinee);
        }
        let env = match arm.variable {
            Some(x) => {
                let value = self.changed(Some(x), e, scrutinee);
                self.state.bind([goal.env; 2], x, e, value, pair.clone())
            }
            None => goal.env,
        };
        let (v, arm_pair) = self.evaluate(env, arm.body)?;
        self.conclude(rule, goal, v, pair.union(&arm_pair))
    }

    /// Takes most of the fuel from a run that would use up any amount.
    #[cold]
    fn end_soon(&self) {
        let enough = least_fuel(self.program) + self.judgments.len();
        self.fuel.grant(self.fuel.left().min(enough as i64));
    }

    /// The value that is bound to `variable` at `point`, or else stored there.
    #[inline]
    fn changed(&mut self, variable: Option<Id>, point: Point, value: Value) -> Value {
        match self.changes.is_empty() {
            true => value,
            false => self.changes.apply(Site { point, variable }, value, &mut self.state),
        }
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
        if pair.locations.weight() >= 8 {
            self.fuel.spend(pair.locations.weight() / 8);
        }
        if !self.changes.is_empty() {
            return Ok((value, pair));
        }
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
