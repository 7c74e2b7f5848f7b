//! The type rules for values, Fig. 6.

use super::soundness::Theorem;
use crate::calculi::dataflow::catalog::{Mutant, Rules};
use crate::calculi::dataflow::semantics::{Env, Value};
use crate::calculi::dataflow::syntax::{Expr, Id, Point};
use crate::calculi::dataflow::typing::{Parts, Type, Typer};
use crate::{Rejection, Step};

/// Whether Γ, Π ⊢ env (Definition 4.1).
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Typed {
    Yes,
    /// The value of this variable does not have its type.
    NoFor(Id),
    Undecided,
}

pub(super) enum NotTyped {
    Fails(Box<Rejection>),
    /// The basis at hand gives no derivation, but another might. It neither meets a hypothesis nor
    /// refutes a conclusion.
    Undecided,
}

impl From<Rejection> for NotTyped {
    fn from(rejection: Rejection) -> NotTyped {
        NotTyped::Fails(Box::new(rejection))
    }
}

impl Theorem<'_> {
    /// Γ, Π ⊢ v : T, for the value of the occurrence at `p`.
    #[inline]
    pub(super) fn value(&self, value: Value, ty: &Type, p: Point) -> Result<(), NotTyped> {
        let begin = |rule| self.cx.begin(rule, self.program.span(p));
        let rule = match value {
            Value::Const(_) => without_aliases(begin(Rules::Constant), ty)?,
            Value::Unit => without_aliases(begin(Rules::Unit), ty)?,
            Value::Location(_) => location(begin(Rules::Location), ty)?,
            Value::Closure { abs, env } => self.closure(begin(Rules::Closure), abs, env, ty)?,
            Value::Recursive { abs, with_f } => {
                let env = self.run.state.bindings[with_f as usize].outer;
                self.closure(begin(Rules::RecursiveClosure), abs, env, ty)?
            }
        };
        rule.conclude(|| {
            format!("⊢ {} : {}", self.program.value(value), self.program.type_text(ty))
        });
        Ok(())
    }

    /// CLOSURE, and RECURSIVE CLOSURE, whose Γ has f as well.
    ///
    /// ```text
    /// Γ, Π ⊢ env    Γ[x : T₁], Π ⊢ e : T₂
    /// ─────────────────────────────────── CLOSURE
    ///    Γ, Π ⊢ ⟨x, e, env⟩ : T₁ → T₂
    /// ```
    ///
    /// The body may have a type below T₂. The proof of Theorem 4.3 takes that for granted, and
    /// without it no function keeps its type when T-VAR adds an occurrence.
    fn closure<'s>(
        &self,
        rule: Step<'s>,
        abs: Point,
        env: Env,
        ty: &Type,
    ) -> Result<Step<'s>, NotTyped> {
        let program = self.program;
        let own = &*self.instances.under(env, &self.derivation.types[abs], &self.budget);
        match self.environment(env).typed {
            Typed::Yes => {}
            Typed::Undecided => return Err(NotTyped::Undecided),
            Typed::NoFor(x) => {
                let why =
                    || format!("the closure's value of {} does not have its type", program.name(x));
                return Err(rule.fail(1, why).into());
            }
        }
        let has_slack = !self.cx.has(Mutant::ClosureWithoutSlack);
        self.budget.spend(own.size());
        if if has_slack { own.is_below(ty) } else { own == ty } {
            return Ok(rule);
        }
        let (Some((parameter, mut t2)), Expr::Abs(x, e)) = (ty.as_arrow(), program[abs]) else {
            return Err(rule.fail(3, || "a closure needs an arrow type".into()).into());
        };
        let t1 = &parameter.ty;
        t2.result.add_parts(&t1.result, parameter.passes);
        let body = self.body_type(x, t1, e).ok_or(NotTyped::Undecided)?;
        let body = &*self.instances.under(env, &body, &self.budget);
        if if has_slack { body.is_below(&t2) } else { *body == t2 } {
            // The bound is only one instance of the set variables.
            return if parameter.passes == Parts::NONE {
                Ok(rule)
            } else {
                Err(NotTyped::Undecided)
            };
        }
        // Other assumptions about the body's own parameters could mend those, but not its result.
        let results = (Type::from(body.result.clone()), Type::from(t2.result.clone()));
        if has_slack && body.size() == t2.size() && results.0.is_below(&results.1) {
            return Err(NotTyped::Undecided);
        }
        let why = || {
            let [t1, t2, body] = [t1, &t2, body].map(|ty| program.type_text(ty));
            format!("with {} : {t1} the body has type {body}, not {t2}", program.name(x))
        };
        Err(rule.fail(2, why).into())
    }

    /// The type of the body `e` when its parameter has another type than T-ABS gave it.
    #[cold]
    fn body_type(&self, x: Id, t1: &Type, e: Point) -> Option<Type> {
        self.budget.spend(self.program.variables.len() + 16 * self.program.nodes[e].size);
        let gamma = self.derivation.declared.iter().cloned().map(Some).collect();
        let mut typer = Typer::new(self.program, self.basis, gamma, self.cx);
        typer.occurrence_with(x, t1.clone(), e).ok()
    }
}

/// CONSTANT and UNIT: `Γ, Π ⊢ c : (δ, ∅)` and `Γ, Π ⊢ () : (δ, ∅)`.
#[inline]
fn without_aliases<'s>(rule: Step<'s>, ty: &Type) -> Result<Step<'s>, Rejection> {
    let fits = ty.as_base().is_some_and(|base| base.kappa.is_empty());
    rule.require(1, fits, || "it needs a base type with κ = ∅".into())?;
    Ok(rule)
}

/// LOCATION: `Γ, Π ⊢ ℓ : (δ, κ)` where `κ ≠ ∅`.
#[inline]
fn location<'s>(rule: Step<'s>, ty: &Type) -> Result<Step<'s>, Rejection> {
    let fits = ty.as_base().is_some_and(|base| !base.kappa.is_empty());
    rule.require(1, fits, || "it needs a base type with κ ≠ ∅".into())?;
    Ok(rule)
}
