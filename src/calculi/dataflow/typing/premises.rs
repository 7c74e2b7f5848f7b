//! The premises that several rules share, and what is said when they fail.

use super::types::{Base, Mismatch, Type};
use super::{Checked, Typer};
use crate::calculi::dataflow::catalog::Extension;
use crate::calculi::dataflow::syntax::{Id, Point};
use crate::engine::toolkit::Set;
use crate::{Rejection, Step};

impl Typer<'_> {
    /// A premise `Γ, Π ⊢ e : (δ, κ)`.
    #[inline]
    pub(super) fn base(
        &mut self,
        rule: &Step<'_>,
        premise: u8,
        e: Point,
        or_arrow: bool,
    ) -> Checked<Base> {
        let ty = self.occurrence(e)?;
        if ty.as_base().is_none() && !or_arrow {
            return Err(self.unfit(rule, premise, e, &ty, "a base type"));
        }
        Ok(ty.result)
    }

    #[inline]
    pub(super) fn require_conforming(
        &self,
        rule: &Step<'_>,
        premise: u8,
        e: Point,
        (found, role, required): (&Type, &str, &Type),
    ) -> Checked<()> {
        found
            .conforms(required, self.cx)
            .map_err(|why| self.mismatch(rule, premise, e, (found, role, required), why))
    }

    /// Γ binds just the variables `internal` at `p`, to the type of `e`.
    #[inline]
    pub(super) fn require_stored(
        &self,
        rule: &Step<'_>,
        premise: u8,
        (p, internal): (Point, &Set),
        (e, content): (Point, Base),
    ) -> Checked<()> {
        let stored = &self.basis.stored[p];
        let others = || "Γ binds other internal variables here than the rule does".into();
        rule.require(premise, stored.internal == *internal, others)?;
        if content == stored.content {
            return Ok(());
        }
        let (found, assumed) = (content.into(), stored.content.clone().into());
        self.require_conforming(rule, premise, e, (&found, "but Γ has", &assumed))
    }

    /// κ⁰ keeps a variable together with the aliases in its type (Definition 3.3).
    #[inline]
    pub(super) fn require_one_class(
        &self,
        rule: &Step<'_>,
        premise: u8,
        x: Id,
        ty: &Type,
    ) -> Checked<()> {
        let together = |base: &Base| base.kappa.iter().all(|y| self.basis.same_class(x, y));
        let apart = || format!("κ⁰ separates `{}` from its aliases", self.program.name(x));
        rule.require(premise, ty.as_base().is_none_or(together), apart)
    }

    #[cold]
    pub(super) fn unfit(
        &self,
        rule: &Step<'_>,
        premise: u8,
        e: Point,
        ty: &Type,
        needed: &str,
    ) -> Rejection {
        let program = self.program;
        rule.at(program.span(e)).fail(premise, || {
            let (e, ty) = (program.excerpt(e), program.type_text(ty));
            format!("`{e}` has type {ty}, but the rule needs {needed}")
        })
    }

    #[cold]
    pub(super) fn mismatch(
        &self,
        rule: &Step<'_>,
        premise: u8,
        e: Point,
        (found, role, other): (&Type, &str, &Type),
        why: Mismatch,
    ) -> Rejection {
        let program = self.program;
        rule.at(program.span(e)).fail(premise, || {
            let why = match why {
                Mismatch::Arity => ": a function meets a base type",
                Mismatch::Sort => ": a reference meets a constant",
                Mismatch::Parameters => ": the parameters differ",
                Mismatch::Sets if self.cx.has(Extension::Subsumption) => "",
                Mismatch::Sets => ", and the two must be equal",
            };
            let (found, other) = (program.type_text(found), program.type_text(other));
            format!("`{}` has type {found}, {role} {other}{why}", program.excerpt(e))
        })
    }
}
