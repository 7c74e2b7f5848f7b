//! `Ω, Γ ⊢v v : t` (Fig. 9).

use super::types::{Locs, Type};
use super::{Environments, Gamma, Judgment, Mode, Typer};
use crate::Span;
use crate::calculi::recency::catalog::{Mutant, Repair, Rules};
use crate::calculi::recency::syntax::{Function, Value, Var};

impl Typer<'_> {
    pub(super) fn value(&mut self, value: &Value, gamma: &Gamma) -> Judgment<Type> {
        let axiom = match value {
            Value::Var(x, span) => return self.t_variable(*x, *span, gamma),
            Value::Function(function) => {
                return self.t_function(function, value, gamma).or_else(|rejection| {
                    // What follows may give a draft of Ω the types that this body waits for.
                    self.draft.as_mut().ok_or(rejection)?.has_failed = true;
                    Ok(value.evident_type())
                });
            }
            Value::Ascribed(ascribed) => return self.t_subsumption(ascribed, gamma),
            Value::Udf => Rules::Undefined,
            Value::Int(_) | Value::String(_) => Rules::Constant,
            Value::Pointer(_) => Rules::Object,
        };
        let ty = value.evident_type();
        let rule = self.cx.begin(axiom, Span::NONE);
        rule.conclude(|| format!("{} : {}", self.show(value), self.show(&ty)));
        Ok(ty)
    }

    /// ```text
    ///     Γ(x) = t
    /// ─────────────── VARIABLE
    /// Ω, Γ ⊢v x : t
    /// ```
    fn t_variable(&self, x: Var, span: Span, gamma: &Gamma) -> Judgment<Type> {
        let rule = self.cx.begin(Rules::Variable, span);
        let ty =
            gamma.get(x).ok_or_else(|| rule.fail(1, || format!("`{}` is not bound", x.name)))?;
        rule.conclude(|| format!("{} : {}", x.name, self.show(ty)));
        Ok(ty.clone())
    }

    /// ```text
    /// Ω, Γ ⊢v v : t    t <: t′
    /// ──────────────────────── SUBSUMPTION
    ///      Ω, Γ ⊢v v : t′
    /// ```
    fn t_subsumption(
        &mut self,
        (value, wider, span): &(Value, Type, Span),
        gamma: &Gamma,
    ) -> Judgment<Type> {
        let rule = self.cx.begin(Rules::Subsumption, *span);
        let ty = self.value(value, gamma)?;
        self.require_subtype(&rule, 2, "the value", &ty, wider)?;
        rule.conclude(|| format!("{} : {}", self.show(value), self.show(wider)));
        Ok(wider.clone())
    }

    /// ```text
    /// dom Σ ∩ L = ∅    L′ ∪ L″ ⊆ L    Γ′ = Γ ↓ fv(rec f(x).e)    L′ = Locs(Γ′)    Γ″ = Γ′♮L′
    /// t_f = (Σ, t) →^{L,A} (Σ′, t′)    Ω, Σ, Γ″(f : t_f)(x : t) ⊢e e : t′ ⇒ L″, A, Σ′, Γ‴
    /// ─────────────────────────────────────────────────────────────────────────────────── FUNCTION
    ///                               Ω, Γ ⊢v rec f(x).e : t_f
    /// ```
    ///
    /// The body's least type and access effect may be below t′ and A.
    fn t_function(&mut self, function: &Function, value: &Value, gamma: &Gamma) -> Judgment<Type> {
        let (declared, ty) = (&*function.ty, value.evident_type());
        if function.is_retyped.get() {
            return Ok(ty);
        }
        let rule = self.cx.begin(Rules::Function, function.span);
        rule.require(1, !declared.entry.dom().intersects(&declared.effect), || {
            let both = declared.entry.dom().intersection(&declared.effect);
            format!("{} is both in the entry environment and in the effect", self.show(&both))
        })?;

        let mut inner = Environments { sigma: declared.entry.clone(), gamma: Gamma::new() };
        let mut captured = Locs::EMPTY;
        for (y, ty) in function.captured.iter().filter_map(|y| Some((*y, gamma.get(*y)?))) {
            if !self.rules.has(Mutant::CaptureNoEffect) {
                captured.add(&self.locs_of(y, ty, gamma));
            }
            inner.gamma.push(y, ty.clone());
            if *ty == Type::Top {
                // Whatever it hid is demoted before each call.
                inner.gamma.hide(Locs::EMPTY);
            }
        }
        if !captured.is_empty() {
            self.cx.reach(Rules::CapturedObject);
            inner.gamma.demote(&captured, self.rules);
        }
        let require_effect = |typer: &Self, source: &str, effect: &Locs| {
            rule.require(2, effect.is_subset(&declared.effect), || {
                let lacking = typer.show(&effect.minus(&declared.effect));
                format!("the declared effect lacks {lacking}, which comes from {source}")
            })
        };
        require_effect(self, "a captured variable", &captured)?;

        inner.gamma.push(function.f, ty.clone());
        let frame = self.omega.dom().minus(&declared.access);
        let outer_frame = std::mem::replace(&mut self.frame, frame);
        self.bind(function.x, declared.parameter.clone(), &mut inner);
        // A body is typed from its declared environment, however exact the one outside.
        let has_paired = self.has_paired;
        let body = self.expr(&function.body, &mut inner);
        (self.has_paired, self.frame) = (has_paired, outer_frame);
        let body = body?;
        require_effect(self, "the body", &body.effect)?;
        self.require_subtype(&rule, 7, "the body", &body.ty, &declared.result)?;
        rule.require(7, body.access.is_subset(&declared.access), || {
            let lacking = self.show(&body.access.minus(&declared.access));
            format!("the body accesses {lacking}, which the declared access effect lacks")
        })?;
        self.require_fit(&rule, 7, "the body ends in", &inner.sigma, &declared.exit)?;

        function.is_retyped.set(self.mode == Mode::Running && function.captured.is_empty());
        rule.conclude(|| format!("{} : {}", self.show(value), self.show(&ty)));
        Ok(ty)
    }

    /// `Locs(Γ(y))`.
    fn locs_of(&self, y: Var, ty: &Type, gamma: &Gamma) -> Locs {
        match ty {
            Type::Top if self.rules.has(Repair::TopCapturesRecent) => {
                gamma.hidden_by(y).unwrap_or(self.omega.dom()).clone()
            }
            _ => ty.locs(self.omega.dom(), self.rules),
        }
    }

    /// `Γ(x : t)`. A value of type ⊤ can point only to objects that exist by now.
    #[inline]
    pub(super) fn bind(&self, x: Var, ty: Type, env: &mut Environments) {
        let hides = matches!(ty, Type::Top) && self.rules.has(Repair::TopCapturesRecent);
        env.gamma.push(x, ty);
        if hides {
            env.gamma.hide(env.sigma.dom().union(&self.frame));
        }
    }
}

/// The least type of a value, without deriving it.
pub(super) fn peek(value: &Value, gamma: &Gamma) -> Type {
    match value {
        Value::Var(x, _) => gamma.get(*x).map_or(Type::Top, Type::clone),
        _ => value.evident_type(),
    }
}
