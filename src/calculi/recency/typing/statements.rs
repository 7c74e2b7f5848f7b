//! `Ω, Σ, Γ ⊢e s : t ⇒ L, A, Σ′, Γ′` for the headers of lets (Fig. 11).

use super::types::{Loc, Locs, Qualifier, Record, Sigma, Type};
use super::{Environments, Gamma, Judgment, Mode, Typer, Typing};
use crate::calculi::recency::catalog::{Mutant, Repair, Rules};
use crate::calculi::recency::syntax::{Binder, Expr, Statement, Value};
use crate::{Name, Span, Step};

/// `A ⊢a p`, for the least A.
fn access_of(qualifier: Qualifier, set: Locs) -> Locs {
    if qualifier == Qualifier::Singleton { set } else { Locs::EMPTY }
}

impl Typer<'_> {
    pub(super) fn statement(
        &mut self,
        binder: &Binder,
        statement: &Statement,
        env: &mut Environments,
    ) -> Judgment<Typing> {
        let name = match statement {
            Statement::Value(value) => return self.t_value(value, env),
            Statement::Call(..) => Rules::FunctionCall,
            Statement::New(_) => Rules::New,
            Statement::Read(..) => Rules::Read,
            Statement::Write(..) => Rules::Write,
            Statement::If(..) => Rules::If,
            Statement::Add(..) => Rules::Add,
        };
        let rule = self.cx.begin(name, binder.span);
        let typing = match statement {
            Statement::Value(value) => self.t_value(value, env),
            Statement::Call(f, v) => self.t_function_call(&rule, f, v, env),
            Statement::New(l) => self.t_new(&rule, *l, env),
            Statement::Read(v, a) => self.t_read(&rule, v, *a, &binder.ty, env),
            Statement::Write(v, a, w) => self.t_write(&rule, (v, *a, w), binder.span, env),
            Statement::If(v, yes, no) => self.t_if(&rule, (v, yes, no), env),
            Statement::Add(v, w) => self.t_add(&rule, [v, w], &env.gamma),
        }?;
        rule.conclude(|| self.judgment(statement, &typing, &env.sigma));
        Ok(typing)
    }

    /// ```text
    /// Σ, Γ ⊢c L    Σ, A ⊢S Σ₁, Σ₂    Σ′, A ⊢S Σ₁′, Σ₂
    /// Ω, Γ ⊢v v₂ : t₂    Ω, Γ ⊢v v₁ : (Σ₁, t₂) →^{L,A} (Σ₁′, t₁)
    /// ─────────────────────────────────────────────────────────── FUNCTION CALL
    ///          Ω, Σ, Γ ⊢e v₁(v₂) : t₁ ⇒ L, A, Σ′, Γ
    /// ```
    ///
    /// The figure has an unrelated Σ₂′ in the third premise; equation (33) has Σ₂.
    fn t_function_call(
        &mut self,
        rule: &Step<'_>,
        callee: &Value,
        argument: &Value,
        env: &mut Environments,
    ) -> Judgment<Typing> {
        let given = self.value(argument, &env.gamma)?;
        let ty = match self.value(callee, &env.gamma)? {
            Type::Function(ty) => ty,
            other => return Err(self.wrong_kind(rule, 5, callee, &other, "a function")),
        };
        self.require_clean(rule, 1, &self.in_use(env), &ty.effect)?;
        let passed = env.sigma.restricted(&ty.access);
        self.require_fit(rule, 2, "the call passes", &passed, &ty.entry)?;
        self.require_subtype(rule, 4, "the argument", &given, &ty.parameter)?;

        env.sigma.remove(&ty.access);
        if self.rules.has(Mutant::CallLosesFrame) {
            env.sigma = Sigma::default();
        }
        if !passed.dom().is_empty() {
            self.cx.reach(Rules::CallWithEntry);
        }
        if env.sigma.has_alternatives() && ty.exit.has_alternatives() {
            self.cx.reach(Rules::CallWithAlternatives);
        }
        self.has_paired |= ty.exit.has_alternatives() && !self.rules.has(Repair::CallFrameProduct);
        env.sigma.resume(&ty.exit, self.rules);
        Ok(Typing { ty: ty.result.clone(), effect: ty.effect.clone(), access: ty.access.clone() })
    }

    /// ```text
    ///                Σ, Γ ⊢c {l}    l ∈ dom Ω
    /// ────────────────────────────────────────────────────── NEW
    /// Ω, Σ, Γ ⊢e new^l : obj(@l) ⇒ {l}, ∅, Σ(l : {}), Γ
    /// ```
    fn t_new(&mut self, rule: &Step<'_>, l: Loc, env: &mut Environments) -> Judgment<Typing> {
        let effect = Locs::of(l);
        self.require_clean(rule, 1, &self.in_use(env), &effect)?;
        env.sigma.insert(l, Record::default());
        let ty = Type::Object(Qualifier::Singleton, effect.clone());
        Ok(Typing { ty, effect, access: Locs::EMPTY })
    }

    /// ```text
    /// Ω, Γ ⊢v v : obj(p)    Ω, Σ ⊢r p.a : t    A ⊢a p
    /// ─────────────────────────────────────────────── READ
    ///       Ω, Σ, Γ ⊢e v.a : t ⇒ ∅, A, Σ, Γ
    /// ```
    ///
    /// In a running program, locations that Σ lacks have no object and are skipped. If that is all
    /// of them the read is never reached, and has the type it is `annotated` with.
    fn t_read(
        &mut self,
        rule: &Step<'_>,
        object: &Value,
        a: Name,
        annotated: &Type,
        env: &Environments,
    ) -> Judgment<Typing> {
        let (qualifier, mut set) = self.object(rule, object, &env.gamma)?;
        match qualifier {
            Qualifier::Singleton => {
                let is_described = self.mode == Mode::Running || set.is_subset(env.sigma.dom());
                rule.require(2, is_described, || {
                    format!("Σ has no entry for {}", self.show(&set.minus(env.sigma.dom())))
                })?;
            }
            Qualifier::Summary => {
                self.cx.reach(Rules::SummaryRead);
                self.lacks_summary |= set.intersects(self.unwritten);
                if self.draft.is_some() {
                    set = self.draft_read(&set, a);
                    rule.require(2, !set.is_empty(), String::new)?;
                }
            }
        }
        let ty = self.omega.read(&env.sigma, (qualifier, &set), a, self.rules);
        let ty = ty.unwrap_or_else(|| annotated.clone());
        Ok(Typing { ty, effect: Locs::EMPTY, access: access_of(qualifier, set) })
    }

    /// ```text
    /// Ω, Γ ⊢v v : obj(p)    Ω, Γ ⊢v v′ : t′    Ω, Σ ⊢w p.a := t′ ⇒ Σ′    A ⊢a p
    /// ─────────────────────────────────────────────────────────────────────── WRITE
    ///               Ω, Σ, Γ ⊢e v.a := v′ : udf ⇒ ∅, A, Σ′, Γ
    /// ```
    ///
    /// A strong write needs n = 1; in a running program, where it may be dead code, n ≤ 1.
    fn t_write(
        &mut self,
        rule: &Step<'_>,
        (object, a, value): (&Value, Name, &Value),
        span: Span,
        env: &mut Environments,
    ) -> Judgment<Typing> {
        let (qualifier, set) = self.object(rule, object, &env.gamma)?;
        let ty = self.value(value, &env.gamma)?;
        if qualifier == Qualifier::Summary {
            self.cx.reach(Rules::SummaryWrite);
            if self.draft.is_some() {
                self.draft_write(&set, a, &ty);
            }
            if let Err(l) = self.omega.write(&set, a, &ty, self.rules) {
                self.lacks_summary |= self.unwritten.contains(l);
                return Err(rule.fail(3, || {
                    let (ty, allowed) = (self.show(&ty), self.show(self.omega.get(l).get(a)));
                    let l = self.names.name(l);
                    format!("the value has type {ty}, but the summary of {l} has {a}: {allowed}")
                }));
            }
        } else {
            if let Some(observer) = self.observer {
                observer.strong_write(&env.sigma, &set, a, &ty, span);
            }
            let n = env.sigma.write(&set, a, &ty, self.rules);
            let is_allowed = match n {
                0 => self.mode == Mode::Running,
                1 => true,
                _ => self.rules.has(Mutant::WriteAnyCount),
            };
            rule.require(3, is_allowed, || {
                let set = self.show(&set);
                format!("a strong write needs n = 1, but one path of Σ has n = {n} of {set}")
            })?;
            if set.len() > 1 {
                self.cx.reach(Rules::UnionWrite);
            }
        }
        let mut typing = Typing::pure(Type::Udf);
        if !self.rules.has(Mutant::WriteNoAccess) {
            typing.access = access_of(qualifier, set);
        }
        Ok(typing)
    }

    /// ```text
    /// Σ₁, Σ₂ ⊢J Σ′    Ω, Γ ⊢v v : t_v
    /// ∀i. Γᵢ <: Γ′    tᵢ <: t    Ω, Σ, Γ ⊢e eᵢ : tᵢ ⇒ Lᵢ, Aᵢ, Σᵢ, Γᵢ
    /// ─────────────────────────────────────────────────────────────── IF
    ///   Ω, Σ, Γ ⊢e if v e₁ e₂ : t ⇒ L₁ ∪ L₂, A₁ ∪ A₂, Σ′, Γ′
    /// ```
    ///
    /// `if-clean-env` adds a fourth premise, `Σ, Γ ⊢c L₁ ∪ L₂`, and has Γ for Γ′.
    fn t_if(
        &mut self,
        rule: &Step<'_>,
        (test, yes, no): (&Value, &Expr, &Expr),
        env: &mut Environments,
    ) -> Judgment<Typing> {
        self.value(test, &env.gamma)?;
        let in_use = self.rules.has(Repair::IfCleanEnv).then(|| self.in_use(env));
        let (mut other_sigma, mut other_gamma) = (env.sigma.clone(), env.gamma.snapshot());
        let first = self.expr(yes, env)?;
        std::mem::swap(&mut env.sigma, &mut other_sigma);
        env.gamma.swap(&mut other_gamma);
        let second = self.expr(no, env)?;

        let mut effect = first.effect;
        if !self.rules.has(Mutant::IfThenEffectOnly) {
            effect.add(&second.effect);
        }
        if let Some(in_use) = in_use {
            self.require_clean(rule, 4, &in_use, &effect)?;
        }
        // Under that premise neither branch has changed Γ, so their join is Γ.
        env.gamma.join(other_gamma);
        env.sigma = other_sigma.join(std::mem::take(&mut env.sigma), self.rules);
        if env.sigma.has_alternatives() {
            self.cx.reach(Rules::JoinWithAlternative);
        }
        Ok(Typing {
            ty: first.ty.join(&second.ty),
            effect,
            access: first.access.union(&second.access),
        })
    }

    /// ```text
    /// Ω, Γ ⊢v v₁ : int    Ω, Γ ⊢v v₂ : int
    /// ──────────────────────────────────────── ADD (not in the report)
    /// Ω, Σ, Γ ⊢e v₁ + v₂ : int ⇒ ∅, ∅, Σ, Γ
    /// ```
    fn t_add(&mut self, rule: &Step<'_>, operands: [&Value; 2], gamma: &Gamma) -> Judgment<Typing> {
        for (premise, operand) in (1..).zip(operands) {
            let ty = self.value(operand, gamma)?;
            if ty != Type::Int {
                return Err(self.wrong_kind(rule, premise, operand, &ty, "int"));
            }
        }
        Ok(Typing::pure(Type::Int))
    }

    /// The first premise of READ and WRITE: `Ω, Γ ⊢v v : obj(p)`.
    #[inline]
    fn object(&mut self, rule: &Step<'_>, v: &Value, gamma: &Gamma) -> Judgment<(Qualifier, Locs)> {
        match self.value(v, gamma)? {
            Type::Object(qualifier, set) => Ok((qualifier, set)),
            other => Err(self.wrong_kind(rule, 1, v, &other, "an object")),
        }
    }

    #[cold]
    fn wrong_kind(
        &self,
        rule: &Step<'_>,
        premise: u8,
        value: &Value,
        ty: &Type,
        wanted: &str,
    ) -> crate::Rejection {
        if let Value::Var(_, span) = value {
            rule.at(*span);
        }
        rule.fail(premise, || {
            format!("`{}` has type {}, but {wanted} is required", self.show(value), self.show(ty))
        })
    }
}
