//! The CPS transformation of §1.3: C, Φ, K and P.
//!
//! The clauses move E under binders, so every binder is renamed. A new name is the binder's depth
//! in the result, which no variable in scope there can have. A closed part starts again from 0, so that
//! the CPS forms of successive states can share it.

mod normal_form;

use smallvec::SmallVec;

pub(super) use self::normal_form::{UpTo, equal, is_administrative, normal_form};
use super::catalog::{Mutant, Repair, Rules};
use super::semantics::Store;
use super::syntax::{Arena, Closure, Expr, Failure, Op, Primitive, Signature, Var};
use super::typing::Ty;
use crate::{Context, Span};

type Transformed<'a> = Result<Expr<'a>, Failure>;

/// A store and a term in CPS, the paper's SM.
#[derive(Clone)]
pub(super) struct CpsState<'a> {
    pub store: Store<'a>,
    pub term: Expr<'a>,
}

/// An evaluation context, with the continuation variable that stands beyond its outermost frame.
#[derive(Clone, Copy)]
enum Surroundings<'a> {
    Empty { k: Expr<'a> },
    Frame(&'a Frame<'a>),
}

/// `parent` with `values` for its first operands and a hole for the next.
struct Frame<'a> {
    parent: Closure<'a>,
    values: &'a [Closure<'a>],
    outer: Surroundings<'a>,
}

struct Transformer<'a> {
    arena: &'a Arena<'a>,
    cx: &'a Context,
    depth: u32,
}

/// `P_k[(l, v) ⋯ e] = (l, Φ[v]) ⋯ C_k[e]`. It is rejected where no clause fits.
pub(super) fn transform<'a>(
    arena: &'a Arena<'a>,
    cx: &'a Context,
    store: &[Expr<'a>],
    e: Expr<'a>,
) -> Result<CpsState<'a>, Failure> {
    let mut transformer = Transformer { arena, cx, depth: 0 };
    let k = arena.node(Op::Halt, [], Span::NONE);
    cx.unrecorded(|| {
        let store =
            store.iter().map(|v| transformer.phi(Closure::new(v))).collect::<Result<_, _>>()?;
        Ok(CpsState { store, term: transformer.c(Closure::new(e), Surroundings::Empty { k })? })
    })
}

impl<'a> Transformer<'a> {
    /// Builds the scope of a new variable.
    fn under_binder(
        &mut self,
        letter: char,
        scope: impl FnOnce(&mut Self, Expr<'a>) -> Transformed<'a>,
    ) -> Result<(Var, Expr<'a>), Failure> {
        let (x, occurrence) = self.arena.fresh(letter, self.depth);
        self.depth += 1;
        let body = scope(self, occurrence)?;
        self.depth -= 1;
        Ok((x, body))
    }

    /// `C_k[E⟨e⟩]`.
    fn c(&mut self, e: Closure<'a>, context: Surroundings<'a>) -> Transformed<'a> {
        match context {
            _ if e.expr.is_value() => self.c_value(e, context),
            Surroundings::Empty { k } if e.expr.is_closed() && matches!(k.op, Op::Halt) => {
                self.once(e.expr, |this| this.split(e, &[], None, context))
            }
            _ => self.split(e, &[], None, context),
        }
    }

    /// What `transform` makes of a closed term, which is the same wherever it stands.
    #[inline]
    fn once(
        &mut self,
        closed: Expr<'a>,
        transform: impl FnOnce(&mut Self) -> Transformed<'a>,
    ) -> Transformed<'a> {
        if let Some(transformed) = closed.memo.cps.get() {
            return Ok(transformed);
        }
        let depth = std::mem::take(&mut self.depth);
        let transformed = transform(self)?;
        self.depth = depth;
        transformed.mark_outermost();
        closed.memo.cps.set(Some(transformed));
        Ok(transformed)
    }

    /// `C_k[v] = k(Φ[v])`. In a context that is not empty, v fills the hole.
    fn c_value(&mut self, v: Closure<'a>, context: Surroundings<'a>) -> Transformed<'a> {
        match context {
            Surroundings::Empty { k } => {
                self.cx.reach(Rules::CValue);
                Ok(self.arena.node(Op::App, [k, self.phi(v)?], v.expr.span))
            }
            Surroundings::Frame(frame) => {
                self.split(frame.parent, frame.values, Some(v), frame.outer)
            }
        }
    }

    /// Finds the redex in `e`, whose first operands are `known` and `next`, and applies its clause.
    fn split(
        &mut self,
        e: Closure<'a>,
        known: &[Closure<'a>],
        next: Option<Closure<'a>>,
        context: Surroundings<'a>,
    ) -> Transformed<'a> {
        let strict = e.expr.strict_operands().len();
        self.arena.spend(1 + strict)?;
        let mut values = SmallVec::<[Closure<'a>; 4]>::new();
        known.iter().chain(&next).for_each(|value| values.push(*value));
        for operand in (values.len()..strict).map(|at| e.operand(at)) {
            if !operand.expr.is_value() {
                let frame = Frame {
                    parent: e,
                    values: self.arena.slice(values.iter().copied()),
                    outer: context,
                };
                return self.split(
                    operand,
                    &[],
                    None,
                    Surroundings::Frame(self.arena.alloc(frame)),
                );
            }
            values.push(operand);
        }
        match e.expr.op {
            Op::Let(x) => self.c_let(e, x, values[0], context),
            Op::App => self.c_app(e.expr, &values, context),
            Op::If => self.c_if(e, values[0], context),
            Op::Break(label) => self.c_break(e.expr, label, values[0], context),
            Op::Label(_) => {
                // C_k[E⟨label: { v }⟩] = C_k[E⟨v⟩]
                self.cx.reach(Rules::CLabel);
                self.c_value(values[0], context)
            }
            _ => self.c_primitive(e.expr, &values, context),
        }
    }

    /// `C_k[E⟨let x = v in e⟩] = let x = Φ[v] in C_k[E⟨e⟩]`.
    fn c_let(
        &mut self,
        e: Closure<'a>,
        x: Var,
        v: Closure<'a>,
        context: Surroundings<'a>,
    ) -> Transformed<'a> {
        self.cx.reach(Rules::CLet);
        let value = self.phi(v)?;
        let (x, body) = if self.cx.has(Mutant::CpsCapture) {
            (x, self.let_body(e, x, self.arena.node(Op::Variable(x), [], Span::NONE), context)?)
        } else {
            self.under_binder('x', |this, renamed| this.let_body(e, x, renamed, context))?
        };
        Ok(self.arena.node(Op::Let(x), [value, body], e.expr.span))
    }

    fn let_body(
        &mut self,
        e: Closure<'a>,
        x: Var,
        renamed: Expr<'a>,
        context: Surroundings<'a>,
    ) -> Transformed<'a> {
        self.c(e.operand(1).binding(x, Closure::new(renamed), self.arena), context)
    }

    /// `C_k[E⟨v_f(v ⋯)⟩] = Φ[v_f](K_k[E], Φ[v] ⋯)`.
    fn c_app(
        &mut self,
        e: Expr<'a>,
        values: &[Closure<'a>],
        context: Surroundings<'a>,
    ) -> Transformed<'a> {
        self.cx.reach(Rules::CApp);
        let mut operands = SmallVec::<[_; 4]>::new();
        for v in values {
            operands.push(self.phi(*v)?);
        }
        operands.insert(1, self.k(context)?);
        Ok(self.arena.node_over(Op::App, self.arena.slice(operands.iter().copied()), e.span))
    }

    /// `C_k[E⟨op(v ⋯)⟩] = let x = op(Φ[v] ⋯) in K_k[E](x)`, and so for `ref`, `deref` and
    /// `tagcheck`. The clause for `setref` passes its target on in place of x; it is printed for a
    /// location and read for any value. There is none for `tagerr`, which we treat alike \[R\].
    fn c_primitive(
        &mut self,
        e: Expr<'a>,
        values: &[Closure<'a>],
        context: Surroundings<'a>,
    ) -> Transformed<'a> {
        self.cx.reach(if values.is_empty() { Rules::CTagErr } else { Rules::CPrimitive });
        let operation = match *values {
            [v] => self.arena.node(e.op, [self.phi(v)?], e.span),
            [v, w] => self.arena.node(e.op, [self.phi(v)?, self.phi(w)?], e.span),
            _ => e,
        };
        let (x, rest) = self.under_binder('x', |this, x| {
            let is_write = matches!(e.op, Op::Primitive(Primitive::SetRef, _));
            let result = if is_write { operation.operands[0] } else { x };
            Ok(this.arena.node(Op::App, [this.k(context)?, result], e.span))
        })?;
        Ok(self.arena.node(Op::Let(x), [operation, rest], e.span))
    }

    /// `C_k[E⟨if (v) { e₂ } else { e₃ }⟩] = (func(k) { if (Φ[v]) { C_k[e₂] } else { C_k[e₃] } })(K_k[E])`.
    /// Repaired, it is `if (Φ[v]) { C_k[E⟨e₂⟩] } else { C_k[E⟨e₃⟩] }`.
    fn c_if(
        &mut self,
        e: Closure<'a>,
        v: Closure<'a>,
        context: Surroundings<'a>,
    ) -> Transformed<'a> {
        self.cx.reach(Rules::CIf);
        let (arena, span) = (self.arena, e.expr.span);
        let branch = |this: &mut Self, context| {
            let test = this.phi(v)?;
            let (then, otherwise) =
                (this.c(e.operand(1), context)?, this.c(e.operand(2), context)?);
            Ok(arena.node(Op::If, [test, then, otherwise], span))
        };
        if self.cx.has(Repair::CpsIfContext) {
            return branch(self, context);
        }
        let (k, body) =
            self.under_binder('k', |this, k| branch(this, Surroundings::Empty { k }))?;
        Ok(arena.node(
            Op::App,
            [arena.node(Op::Continuation(k), [body], span), self.k(context)?],
            span,
        ))
    }

    /// `C_k[E₁⟨label: { E₂⟨break label v⟩ }⟩] = K_k[E₁](Φ[v])`, when E₂ has no such label.
    fn c_break(
        &mut self,
        e: Expr<'a>,
        label: Var,
        v: Closure<'a>,
        mut context: Surroundings<'a>,
    ) -> Transformed<'a> {
        while let Surroundings::Frame(frame) = context {
            self.arena.charge(1);
            context = frame.outer;
            if frame.parent.expr.is_label(label) {
                self.cx.reach(Rules::CBreak);
                return Ok(self.arena.node(Op::App, [self.k(context)?, self.phi(v)?], e.span));
            }
        }
        let why = || format!("no clause of C fits, as the label `{label}` is not in the context");
        Err(self.cx.begin(Rules::CBreak, e.span).fail(1, why).into())
    }

    /// `K_k[•] = k`, and `K_k[E⟨F⟩] = func(x) { C_k[E⟨F⟨x⟩⟩] }` for each frame F but one:
    /// `K_k[E⟨let x = • in e⟩] = func(x) { C_k[E⟨e⟩] }`. The repair removes that exception.
    fn k(&mut self, context: Surroundings<'a>) -> Transformed<'a> {
        let frame = match context {
            Surroundings::Empty { k } => return Ok(k),
            Surroundings::Frame(frame) => frame,
        };
        let (x, body) = self.under_binder('x', |this, x| match frame.parent.expr.op {
            Op::Let(y) if !this.cx.has(Repair::CpsLetFrame) => {
                this.let_body(frame.parent, y, x, frame.outer)
            }
            _ => this.c_value(Closure::new(x), context),
        })?;
        Ok(self.arena.node(Op::Continuation(x), [body], frame.parent.expr.span))
    }

    /// `Φ[v]`, which changes only functions.
    #[inline]
    fn phi(&mut self, v: Closure<'a>) -> Transformed<'a> {
        let Op::Func(signature) = v.expr.op else { return Ok(v.resolved(self.arena).expr) };
        if !v.expr.is_closed() {
            return self.phi_func(v, signature);
        }
        self.once(v.expr, |this| this.phi_func(v, signature))
    }

    /// `Φ[func(x ⋯): S ⋯ → T { e }] = func(k, x ⋯): (T → ⊥) × S ⋯ → ⊥ { C_k[e] }`.
    fn phi_func(&mut self, f: Closure<'a>, signature: &Signature<'a>) -> Transformed<'a> {
        let (arena, depth) = (self.arena, self.depth);
        arena.spend(1 + signature.params.len())?;
        let (k, continuation) = arena.fresh('k', depth);
        let mut params = SmallVec::<[_; 4]>::new();
        params.push((k, arena.arrow([signature.result].into_iter(), Ty::BOT)));
        let mut body = f.operand(0);
        for &(x, s) in signature.params {
            let (renamed, occurrence) = arena.fresh('x', depth + params.len() as u32);
            body = body.binding(x, Closure::new(occurrence), arena);
            params.push((renamed, s));
        }
        self.depth += params.len() as u32;
        let body = self.c(body, Surroundings::Empty { k: continuation })?;
        self.depth = depth;
        let signature = arena.alloc(Signature { params: arena.slice(params), result: Ty::BOT });
        Ok(arena.node(Op::Func(signature), [body], f.expr.span))
    }
}
