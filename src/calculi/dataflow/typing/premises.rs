//! The premises that several rules share, and what is said when they fail.

use std::borrow::Cow;

use super::types::{Base, Mismatch, Range, Type};
use super::{Checked, Typer};
use crate::calculi::dataflow::catalog::{Extension, Mutant};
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

    /// The type of `e` with its set variables at their bounds. That must not decide its sort.
    #[inline]
    pub(super) fn at_bounds<'t>(
        &self,
        rule: &Step<'_>,
        premise: u8,
        e: Point,
        ty: &'t Type,
    ) -> Checked<Cow<'t, Type>> {
        if !self.basis.set_variables.occur_in(&ty.result) {
            return Ok(Cow::Borrowed(ty));
        }
        if !self.undecided_in(ty).is_empty() {
            let needed = "one sort, and it is given both constants and references";
            return Err(self.unfit(rule, premise, e, ty, needed));
        }
        Ok(self.basis.at_bounds(self.program, ty))
    }

    #[inline]
    pub(super) fn undecided_in(&self, ty: &Type) -> Set {
        match self.cx.has(Mutant::EitherSortIsReference) {
            true => Set::EMPTY,
            false => self.basis.set_variables.undecided_in(ty),
        }
    }

    /// The type `found` for `e` may stand for the one `required`, whatever its set variables are.
    #[inline]
    pub(super) fn require_conforming(
        &self,
        rule: &Step<'_>,
        premise: u8,
        (e, found): (Point, &Type),
        (role, required, range): (&str, &Type, Range),
    ) -> Checked<()> {
        let found = match range {
            Range::EitherSort => self.basis.at_bounds(self.program, found),
            Range::Fixed | Range::OneSort => self.at_bounds(rule, premise, e, found)?,
        };
        found
            .conforms(required, range, self.cx)
            .map_err(|why| self.mismatch(rule, premise, e, (&found, role, required), why))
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
        if ty.result.kappa.is_empty() {
            return Ok(());
        }
        let together = |base: &Base| base.kappa.iter().all(|y| self.basis.same_class(x, y));
        let apart = || format!("κ⁰ separates `{}` from its aliases", self.program.name(x));
        rule.require(
            premise,
            self.basis.at_bounds(self.program, ty).as_base().is_none_or(together),
            apart,
        )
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
