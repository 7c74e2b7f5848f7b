//! The small-step semantics of source and CPS terms.
//!
//! The source prints no reduction relation, so every rule is reconstructed \[R\], most of them from
//! the proofs of Lemmas 1 and 2. The evaluation contexts are the frames of K in §1.3.

mod state;

use self::state::Frame;
pub(super) use self::state::{State, Store};
use super::catalog::{Mutant, Rules};
use super::limits::{RUN_BYTES, RUN_WORK};
use super::syntax::{Arena, Constant, Expr, Op, Primitive, Var, brief};
use crate::Context;

/// One use of a reduction rule.
#[derive(Clone, Copy)]
pub(super) struct Reduction<'a> {
    pub rule: Rules,
    /// What took the place of the redex.
    pub result: Expr<'a>,
}

/// Why a state has no step.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Value,
    TagErr,
    Stuck(&'static str),
}

/// What a run used up before it could end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exhausted {
    Fuel,
    Resources,
}

#[derive(Clone, Copy)]
pub(super) struct Machine<'a> {
    pub arena: &'a Arena<'a>,
    pub cx: &'a Context,
}

type Contraction<'a> = Result<(Rules, Expr<'a>), &'static str>;

impl<'a> Machine<'a> {
    /// The state σ e.
    pub fn load(self, store: Store<'a>, e: Expr<'a>) -> State<'a> {
        let mut state = State::unsplit(store, e);
        self.refocus(&mut state);
        state
    }

    /// Moves the focus out of finished operands and into the leftmost unfinished one.
    fn refocus(self, state: &mut State<'a>) {
        loop {
            let e = state.focus;
            if e.tag().is_some() {
                let Some(frame) = state.context else { return };
                (state.focus, state.context) = (frame.plug(e, self.arena), frame.outer);
                continue;
            }
            if matches!(e.op, Op::Break(_)) && self.cx.has(Mutant::BreakUnevaluated) {
                return;
            }
            let Some(hole) = e.strict_operands().iter().position(|e| e.tag().is_none()) else {
                return;
            };
            state.context = Some(self.arena.alloc(Frame { parent: e, hole, outer: state.context }));
            state.focus = e.operands[hole];
        }
    }

    /// Steps until there is no step, or until `fuel` steps have been taken in all. `observe` sees
    /// each redex, and the state that it leads to.
    pub fn run(
        self,
        state: &mut State<'a>,
        fuel: usize,
        mut observe: impl FnMut(Expr<'a>, &State<'a>),
    ) -> Result<End, Exhausted> {
        self.arena.grant(RUN_WORK);
        let max_bytes = self.arena.bytes() + RUN_BYTES;
        loop {
            let redex = state.focus;
            if let Err(end) = self.step(state) {
                return Ok(end);
            }
            observe(redex, state);
            if state.steps > fuel {
                return Err(Exhausted::Fuel);
            }
            if self.arena.spend(1).is_err() || self.arena.bytes() > max_bytes {
                return Err(Exhausted::Resources);
            }
        }
    }

    /// σ e → σ′ e′. A state with no step is left as it is.
    pub fn step(self, state: &mut State<'a>) -> Result<Reduction<'a>, End> {
        let redex = state.focus;
        let contraction = match redex.op {
            Op::Let(x) => Ok(self.e_let(redex, x)),
            Op::App => self.e_app(redex),
            Op::If => e_if(redex),
            Op::Label(_) => Ok((Rules::ELabelPop, redex.operands[0])),
            Op::Break(label) => self.e_break(state, label),
            Op::Primitive(primitive, _) => self.delta(primitive, redex, &mut state.store),
            Op::Variable(_) => Err("the variable is not bound"),
            Op::TagErr => return Err(End::TagErr),
            Op::As(_) => unreachable!("`as` is erased before a run"),
            _ => return Err(End::Value),
        };
        let (rule, result) = contraction.map_err(End::Stuck)?;
        self.cx
            .begin(rule, redex.span)
            .conclude(|| format!("{} → {}", brief(redex), brief(result)));
        state.focus = result;
        state.steps += 1;
        self.refocus(state);
        Ok(Reduction { rule, result })
    }

    /// E-Let \[R\]: `let x = v in e → e[x/v]`.
    fn e_let(self, redex: Expr<'a>, x: Var) -> (Rules, Expr<'a>) {
        let [v, e] = redex.parts();
        (Rules::ELet, self.substitute(e, x, v))
    }

    /// E-App \[R\]: `func(x ⋯) { e }(v ⋯) → e[x/v] ⋯`. On a continuation it is the paper's β̂.
    fn e_app(self, redex: Expr<'a>) -> Contraction<'a> {
        let f = redex.operands[0];
        let body = match (f.op, &redex.operands[1..]) {
            (Op::Func(signature), arguments) if arguments.len() == signature.params.len() => {
                (signature.params.iter().zip(arguments))
                    .fold(f.operands[0], |body, ((x, _), v)| self.substitute(body, *x, v))
            }
            (Op::Continuation(x), [v]) => self.substitute(f.operands[0], x, v),
            (Op::Func(_), _) => return Err("the number of arguments is wrong"),
            _ => return Err("the callee is not a function"),
        };
        Ok((Rules::EApp, body))
    }

    /// E-Break \[R\]: `label: T { E⟨break label v⟩ } → v`, where E has no such label.
    fn e_break(self, state: &mut State<'a>, label: Var) -> Contraction<'a> {
        let mut targets = (state.frames().inspect(|_| self.arena.charge(1)))
            .filter(|frame| frame.parent.is_label(label));
        let target =
            if self.cx.has(Mutant::BreakOutermost) { targets.last() } else { targets.next() };
        state.context = target.ok_or("no enclosing label has that name")?.outer;
        Ok((Rules::EBreak, state.focus.operands[0]))
    }

    /// E-Ref, E-Deref, E-SetRef, E-TagCheck, E-TagCheck-Err and δ \[R\].
    fn delta(
        self,
        primitive: Primitive,
        redex: Expr<'a>,
        store: &mut Store<'a>,
    ) -> Contraction<'a> {
        let leaf = |op| self.arena.node(op, [], redex.span);
        let constant = |constant| leaf(Op::Constant(constant));
        let (v, w) = (redex.operands[0], redex.operands[redex.operands.len() - 1]);
        let tag = v.tag().expect("the operands of a redex are values");
        Ok(match (primitive, v.op, w.op) {
            (Primitive::Ref, ..) => {
                store.push(v);
                (Rules::ERef, leaf(Op::Location(store.len() - 1)))
            }
            (Primitive::Deref, Op::Location(l), _) => (Rules::EDeref, store[l]),
            (Primitive::SetRef, Op::Location(l), _) => {
                store[l] = w;
                (Rules::ESetRef, v)
            }
            (Primitive::Deref | Primitive::SetRef, ..) => {
                return Err("the operand is not a location");
            }
            (Primitive::TagCheck(tags), ..) if tags.contains(tag) => (Rules::ETagCheck, v),
            (Primitive::TagCheck(_), ..) => (Rules::ETagCheckErr, leaf(Op::TagErr)),
            (Primitive::Typeof, ..) => (Rules::ETypeof, constant(Constant::TagName(tag))),
            (Primitive::Equal, v, w) => (Rules::EEqual, constant(Constant::Boolean(same(v, w)))),
            (
                Primitive::Minus,
                Op::Constant(Constant::Number(m)),
                Op::Constant(Constant::Number(n)),
            ) => (Rules::EMinus, constant(Constant::Number(m.wrapping_sub(n)))),
            (Primitive::Minus, ..) => return Err("an operand is not a number"),
        })
    }

    /// e\[x/v\], for a v that stands under no binder, so that nothing can be captured.
    pub fn substitute(self, e: Expr<'a>, x: Var, v: Expr<'a>) -> Expr<'a> {
        v.mark_outermost();
        self.replace(e, x, v)
    }

    fn replace(self, e: Expr<'a>, x: Var, v: Expr<'a>) -> Expr<'a> {
        if !e.may_mention(x) {
            return e;
        }
        let in_scope = match e.op {
            Op::Variable(y) => return if y == x { v } else { e },
            Op::Let(y) if y == x && !self.cx.has(Mutant::LetRebindingIgnored) => 1,
            Op::Continuation(y) if y == x => return e,
            Op::Func(signature) if signature.params.iter().any(|(y, _)| *y == x) => return e,
            _ => e.operands.len(),
        };
        // `may_mention` can be wrong, so nothing is copied until an operand has changed.
        for (first, old) in e.operands[..in_scope].iter().enumerate() {
            self.arena.charge(1);
            let new = self.replace(old, x, v);
            if !std::ptr::eq(new, *old) {
                return self.arena.rebuilt(e, |at, operand| match at {
                    _ if at == first => new,
                    _ if first < at && at < in_scope => self.replace(operand, x, v),
                    _ => operand,
                });
            }
        }
        e
    }
}

/// E-IfTrue and E-IfFalse \[R\].
fn e_if(redex: Expr<'_>) -> Contraction<'_> {
    let [test, then, otherwise] = redex.parts();
    match test.op {
        Op::Constant(Constant::Boolean(true)) => Ok((Rules::EIfTrue, then)),
        Op::Constant(Constant::Boolean(false)) => Ok((Rules::EIfFalse, otherwise)),
        _ => Err("the test is not a boolean"),
    }
}

/// δ₂(===) \[R\]: equal constants or one location. No function equals anything.
fn same(v: Op<'_>, w: Op<'_>) -> bool {
    match (v, w) {
        (Op::Constant(c), Op::Constant(d)) => c == d,
        (Op::Location(l), Op::Location(m)) => l == m,
        _ => false,
    }
}
