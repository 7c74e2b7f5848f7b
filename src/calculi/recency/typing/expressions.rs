//! `Ω, Σ, Γ ⊢e e : t ⇒ L, A, Σ′, Γ′` for values, lets and demotions (Fig. 11).

use super::types::{Blocked, Flow, Locs, Missing, Sigma, Type};
use super::values::peek;
use super::{Annotation, Environments, Judgment, Mode, Typer, Typing};
use crate::Span;
use crate::calculi::recency::catalog::{Mutant, Repair, Rules};
use crate::calculi::recency::syntax::{Binder, Expr, Form, Statement, Value};

impl Typer<'_> {
    #[inline]
    pub(super) fn expr(&mut self, expr: &Expr, env: &mut Environments) -> Judgment<Typing> {
        if self.suffixes.is_next(expr) { self.suffix(expr, env) } else { self.derive(expr, env) }
    }

    pub(super) fn derive(&mut self, expr: &Expr, env: &mut Environments) -> Judgment<Typing> {
        self.work += 1 + (env.sigma.records().len() + env.gamma.singleton_count()) / 4;
        match expr.form() {
            Form::Value(value) => self.t_value(value, env),
            Form::Demote(set, span, body) => {
                self.t_demote((expr, *span), set, env, |typer, env| typer.expr(body, env))
            }
            Form::Let(binder, header, body) => {
                let t_let = |typer: &mut Self, env: &mut Environments| {
                    typer.t_let(expr, (binder, header, body), env)
                };
                match self.inserted_demotion(header, env) {
                    Some(set) => {
                        self.annotations[binder.site as usize].demoted = set.clone();
                        self.t_demote((expr, binder.span), &set, env, t_let)
                    }
                    None => t_let(self, env),
                }
            }
        }
    }

    /// Elaboration demotes the effect of each `new` and each call in front of it.
    fn inserted_demotion(&self, header: &Statement, env: &Environments) -> Option<Locs> {
        match (self.mode, header) {
            (Mode::Source, Statement::New(l)) => Some(Locs::of(*l)),
            (Mode::Source, Statement::Call(callee, _)) => match peek(callee, &env.gamma) {
                Type::Function(ty) if !ty.effect.is_empty() => Some(ty.effect.clone()),
                _ => None,
            },
            _ => None,
        }
    }

    /// ```text
    ///           Ω, Γ ⊢v v : t
    /// ───────────────────────────────── VALUE
    /// Ω, Σ, Γ ⊢e v : t ⇒ ∅, ∅, Σ, Γ
    /// ```
    pub(super) fn t_value(&mut self, value: &Value, env: &Environments) -> Judgment<Typing> {
        let rule = self.cx.begin(Rules::Value, Span::NONE);
        let typing = Typing::pure(self.value(value, &env.gamma)?);
        rule.conclude(|| format!("{} : {}", self.show(value), self.show(&typing)));
        Ok(typing)
    }

    /// ```text
    /// Σ, Γ ⊢c L₁    Ω, Σ, Γ ⊢e s : t₁ ⇒ L₁, A₁, Σ₁, Γ₁
    /// Ω, Σ₁, Γ₁(x : t₁) ⊢e e : t₂ ⇒ L₂, A₂, Σ₂, Γ₂(x : t₁′)
    /// ─────────────────────────────────────────────────────────────────────── LET
    /// Ω, Σ, Γ ⊢e let^L₁ x = s in e : t₂ ⇒ L₁ ∪ L₂, A₁ ∪ (A₂ − L₁), Σ₂, Γ₂
    /// ```
    ///
    /// The figure has t₁ for t₁′, but the proof of Lemma 5 lets the type of x be demoted.
    fn t_let(
        &mut self,
        whole: &Expr,
        (binder, header, body): (&Binder, &Statement, &Expr),
        env: &mut Environments,
    ) -> Judgment<Typing> {
        let rule = self.cx.begin(Rules::Let, binder.span);
        let first = match self.mode {
            Mode::Source => self.infer_header(&rule, binder, header, env)?,
            Mode::Running => self.check_header(&rule, binder, header, env)?,
        };
        self.bind(binder.x, first.ty, env);
        let rest = self.expr(body, env)?;
        env.gamma.pop();
        let typing = Typing {
            ty: rest.ty,
            effect: first.effect.union(&rest.effect),
            access: first.access.union(&rest.access.minus(&first.effect)),
        };
        rule.conclude(|| format!("{} : {}", self.show(whole), self.show(&typing)));
        Ok(typing)
    }

    /// The first two premises of LET, which yield the let's annotation.
    #[inline(never)]
    fn infer_header(
        &mut self,
        rule: &crate::Step<'_>,
        binder: &Binder,
        header: &Statement,
        env: &mut Environments,
    ) -> Judgment<Typing> {
        // Every other statement has no effect, or has this premise itself.
        let in_use =
            if matches!(header, Statement::If(..)) { self.in_use(env) } else { Locs::EMPTY };
        let observed = self.observer.map(|observer| (observer, env.gamma.snapshot()));
        let typing = self.statement(binder, header, env)?;
        if let Some((observer, before)) = observed {
            observer.statement(&before, &env.gamma, &typing.effect, binder.span);
        }
        self.require_clean(rule, 1, &in_use, &typing.effect)?;

        let Annotation { effect, ty, target, .. } = &mut self.annotations[binder.site as usize];
        (*effect, *ty) = (typing.effect.clone(), typing.ty.clone());
        if let Statement::Write(object, ..) = header {
            *target = Some(peek(object, &env.gamma));
        }
        Ok(typing)
    }

    /// The first two premises of LET, against the let's annotation.
    #[inline(never)]
    fn check_header(
        &mut self,
        rule: &crate::Step<'_>,
        binder: &Binder,
        header: &Statement,
        env: &mut Environments,
    ) -> Judgment<Typing> {
        if !binder.effect.is_empty() {
            self.require_clean(rule, 1, env.sigma.dom(), &binder.effect)?;
            env.sigma.demote(&binder.effect, self.rules);
            env.gamma.demote(&binder.effect, self.rules);
        }
        let typing = self.statement(binder, header, env)?;
        self.require_subtype(rule, 2, "the header now", &typing.ty, &binder.ty)?;
        rule.require(2, typing.effect.is_subset(&binder.effect), || {
            let (now, before) = (self.show(&typing.effect), self.show(&binder.effect));
            format!("the header now has effect {now}, but the let is annotated with {before}")
        })?;
        Ok(Typing { ty: binder.ty.clone(), effect: binder.effect.clone(), access: typing.access })
    }

    /// ```text
    /// Ω, Σ ⊢t obj(@(L ∩ dom Σ)) ◁ obj(~L)    Σ′ = Σ♮L ↑ L
    /// Ω, Σ′, Γ♮L ⊢e e : t ⇒ L′, A, Σ″, Γ″    L ⊆ L′    Ω = Ω♮L
    /// ───────────────────────────────────────────────────────── DEMOTE
    ///          Ω, Σ, Γ ⊢e ♮L e : t ⇒ L′, A, Σ″, Γ″
    /// ```
    ///
    /// `L ⊆ L′` is met by adding L to the effect of e, as a call of an idle function with that
    /// effect always could.
    fn t_demote(
        &mut self,
        (whole, span): (&Expr, Span),
        set: &Locs,
        env: &mut Environments,
        body: impl FnOnce(&mut Self, &mut Environments) -> Judgment<Typing>,
    ) -> Judgment<Typing> {
        let rule = self.cx.begin(Rules::Demote, span);
        let widened = self.require_flow(&rule, set, &env.sigma)?;
        let set = widened.as_ref().unwrap_or(set);
        if widened.is_some() {
            self.cx.reach(Rules::WidenedDemotion);
            self.widened.insert(whole.address(), set.clone());
        }
        rule.require(5, self.omega.is_unchanged_by(set), || {
            format!("a summary has a singleton type of {}, so Ω ≠ Ω♮L", self.show(set))
        })?;
        env.sigma.remove(set);
        if !self.rules.has(Mutant::DemoteSkipsSigma) {
            env.sigma.demote(set, self.rules);
        }
        env.gamma.demote(set, self.rules);
        let mut typing = body(self, env)?;
        if !set.is_subset(&typing.effect) && !self.rules.has(Mutant::DemoteNoEffect) {
            if self.mode == Mode::Source {
                self.cx.reach(Rules::IdleDemotion);
            }
            typing.effect.add(set);
        }
        rule.conclude(|| format!("♮{} … : {}", self.show(set), self.show(&typing)));
        Ok(typing)
    }

    /// The first premise of DEMOTE. With `flow-demotes-reached`, gives the larger set that must be
    /// demoted in place of `set`, if there is one.
    #[inline(never)]
    fn require_flow(
        &mut self,
        rule: &crate::Step<'_>,
        set: &Locs,
        sigma: &Sigma,
    ) -> Judgment<Option<Locs>> {
        if self.draft.is_some() {
            self.draft_demotion(sigma, set);
        }
        let missing = if self.mode == Mode::Source { Missing::Fails } else { Missing::IsSkipped };
        let mut flow: Flow =
            self.omega.flow(sigma, set, missing, self.rules).map_err(|blocked| {
                self.lacks_summary |= self.unwritten.contains(blocked.location);
                rule.fail(1, || self.explain_blocked(blocked, sigma))
            })?;
        if flow.is_empty() || self.mode == Mode::Running {
            return Ok(None);
        }
        if self.draft.is_none() && flow.is_cyclic() {
            self.cx.reach(Rules::CyclicFlow);
        }
        let reached = flow.reached();
        let widens = self.rules.has(Repair::FlowDemotesReached) && !reached.is_subset(set);
        Ok(widens.then(|| set.union(&reached)))
    }

    #[cold]
    fn explain_blocked(&self, Blocked { location, property }: Blocked, sigma: &Sigma) -> String {
        let recent = sigma.get(location).map_or(&Type::Udf, |record| record.get(property));
        format!(
            "property {property} of the recent {} has type {}, which does not flow to the {} of its summary",
            self.names.name(location),
            self.show(recent),
            self.show(self.omega.get(location).get(property)),
        )
    }
}
