//! The rules of Appendix B for `ref`, `!` and `:=`.

use super::basis::written_through;
use super::types::{Base, Mismatch, Range, Type};
use super::{Checked, Typer};
use crate::Step;
use crate::calculi::dataflow::catalog::{Extension, Mutant, Rules};
use crate::calculi::dataflow::syntax::{Id, Point};
use crate::engine::toolkit::Set;

impl Typer<'_> {
    /// T-REF: `Γ, Π ⊢ [ref e]^p : (∅, {νx})` if `e : (δ′, κ′)` and Γ has `νx^p : (δ′, κ′)`.
    ///
    /// As printed, only the conclusion's Γ has that binding, so that no read could see it. Fig. 5
    /// has it in Γ throughout.
    pub(super) fn t_ref(&mut self, p: Point, nu: Id, e: Point) -> Checked {
        let rule = self.begin(Rules::TRef, p);
        let content = self.content(&rule, 1, e)?;
        self.require_stored(&rule, 2, (p, &Set::of(nu)), (e, &content))?;
        self.conclude(rule, p, Base { delta: Set::EMPTY, kappa: Set::of(nu) }.into())
    }

    /// T-REF-READ.
    ///
    /// ```text
    ///        Γ, Π ⊢ e : (δ, κ)
    /// ───────────────────────────────── T-REF-READ    κ ≠ ∅, δ′ = {νx^p | νx ∈ κ}, and
    /// Γ, Π ⊢ [!e]^p : T ⊔ (δ ∪ δ′, ∅)                 T = ⋃ {Γ(u) | νx ∈ κ, u ∈ uf_Υp(νx, Γ)}
    /// ```
    pub(super) fn t_ref_read(&mut self, p: Point, e: Point) -> Checked {
        let (rule, program, cx) = (self.begin(Rules::TRefRead, p), self.program, self.cx);
        let reference: Type = self.base(&rule, 1, e, false)?.into();
        let kappa = &self.at_bounds(&rule, 2, e, &reference)?.result.kappa;
        if kappa.is_empty() {
            return Err(self.unfit(&rule, 2, e, &reference, "a reference (κ ≠ ∅)"));
        }
        let internal = program.internal(kappa);
        let mut ty = self.contents_seen(p, &internal).map_err(|why| {
            rule.fail(3, || {
                let kinds = match why {
                    Mismatch::Sort => "a constant or a reference",
                    Mismatch::Arity => "a function or a base value",
                    Mismatch::Parameters | Mismatch::Sets => "functions whose parameters differ",
                };
                format!("it may read {kinds}, so the contents have no union")
            })
        })?;
        let mut delta = reference.result.delta;
        if !cx.has(Mutant::ReadDropsInternal) {
            internal.iter().for_each(|nu| delta.insert(program.occurrence(nu, program.label(p))));
        }
        if ty.as_base().is_some() || !cx.has(Mutant::ReadOfFunctionAddsNothing) {
            ty.result.delta |= &delta;
        }
        self.conclude(rule, p, ty)
    }

    /// The T of T-REF-READ.
    fn contents_seen(&self, p: Point, internal: &Set) -> Result<Type, Mismatch> {
        let (program, basis, cx) = (self.program, self.basis, self.cx);
        cx.reach(Rules::BindingsThroughout);
        if program.stated.is_none() {
            cx.reach(Rules::OrderOfControl);
        }
        let (mut union, mut writes) = (Ok(Type::default()), 0);
        let mut unite = |content: &Type| {
            writes += 1;
            let Ok(earlier) = &union else { return };
            let mut next =
                if writes == 1 { Ok(content.clone()) } else { earlier.union(content, cx) };
            if let (Ok(next), true) = (&mut next, writes > 1 && cx.has(Mutant::ReadKeepsFirstKappa))
            {
                next.result.kappa = earlier.result.kappa.clone();
            }
            union = next;
        };
        let looked_up = if cx.has(Mutant::ReadFirstAlias) { 1 } else { usize::MAX };
        for nu in internal.iter().take(looked_up) {
            basis.unknown_content(program, nu).into_iter().for_each(&mut unite);
            basis.greatest_bindings(program, (nu, p), cx, |q| unite(&basis.stored[q].content));
        }
        if writes > 1 {
            cx.reach(Rules::SeveralWrites);
        }
        union
    }

    /// T-REF-WRITE: `Γ, Π ⊢ [e₁ := e₂]^p : (δ, ∅)` if `e₁ : (δ, κ)`, `e₂ : (δ₂, κ₂)`, and Γ has
    /// `νx^p : (δ₂, κ₂)` for each `νx ∈ κ`. As for T-REF, those bindings are in Γ throughout.
    pub(super) fn t_ref_write(&mut self, p: Point, e1: Point, e2: Point) -> Checked {
        let (rule, program, cx) = (self.begin(Rules::TRefWrite, p), self.program, self.cx);
        let target: Type = self.base(&rule, 1, e1, false)?.into();
        let kappa = &self.at_bounds(&rule, 1, e1, &target)?.result.kappa;
        let content = match cx.has(Mutant::WriteStoresFunction) {
            true => self.base(&rule, 2, e2, true)?.into(),
            false => self.content(&rule, 2, e2)?,
        };
        let internal = written_through(program, kappa, cx);
        self.require_stored(&rule, 3, (p, &internal), (e2, &content))?;
        if internal.len() > 1 {
            cx.reach(Rules::SeveralAliases);
        }
        let is_dropped = cx.has(Mutant::WriteDropsTarget);
        let delta = if is_dropped { Set::EMPTY } else { target.result.delta };
        self.conclude(rule, p, Base::depending_on(delta).into())
    }

    /// The premise about what is stored. As printed, it must have a base type.
    #[inline]
    fn content(&mut self, rule: &Step<'_>, premise: u8, e: Point) -> Checked {
        if !self.cx.has(Extension::StoredFunctions) {
            return self.base(rule, premise, e, false).map(Type::from);
        }
        let ty = self.occurrence(e)?;
        if ty.as_base().is_none() {
            self.cx.reach(Rules::StoredFunction);
        }
        Ok(ty)
    }

    /// Γ binds just the variables `internal` at `p`, to the type of `e`.
    #[inline]
    fn require_stored(
        &self,
        rule: &Step<'_>,
        premise: u8,
        (p, internal): (Point, &Set),
        (e, content): (Point, &Type),
    ) -> Checked<()> {
        let stored = &self.basis.stored[p];
        let others = || "Γ binds other internal variables here than the rule does".into();
        rule.require(premise, stored.internal == *internal, others)?;
        if *content == stored.content {
            return Ok(());
        }
        let required = ("but Γ has", &stored.content, Range::Fixed);
        self.require_conforming(rule, premise, (e, content), required)
    }
}
