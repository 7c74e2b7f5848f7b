//! The typing rule for `letfun` (Figure 9), which is what keeps names from escaping.

use smallvec::SmallVec;

use super::premises::{Derived, Typer};
use super::sets::Set;
use super::types::{Form, Relation};
use super::unknowns::Ty;
use crate::calculi::privatestate::catalog::{Mutant, Repair, Rules};
use crate::calculi::privatestate::syntax::{BinderId, Members, Names, NodeId};
use crate::{Rejection, Step};

impl Typer<'_, '_> {
    /// ```text
    /// (1) Γ ▷ aⱼ : (φⱼ, Δⱼ)    (2) Γ{ℓⱼ : φⱼ ref({ℓⱼ}), gᵢ : φᵢ} ▷ eᵢ : (φᵢ, {})    (3) Γ{gᵢ : φᵢ} ▷ e : (φ, Δ)
    /// ──────────────────────────────────────────────────────────────────────────────────────────────────────
    ///   Γ ▷ letfun fᵢ = eᵢ with xⱼ = sref aⱼ in e : (φ, (Δ ∪ Δⱼ ∪ LS(φⱼ) ∪ LS(φᵢ)) − {ℓⱼ, gᵢ})
    /// ```
    ///
    /// No ℓⱼ or gᵢ may be in `LS` of (4) the parameter or result of a φᵢ, (5) φ, or (6) a type of Γ.
    /// The figure has (4) for the whole of φᵢ, which rejects every function that uses its cell. It
    /// has (5) for the gᵢ only, though the text and the proof need the cells. (6) is what "new" means.
    ///
    /// With `lent-functions`, (4) and (6) speak only of the ℓⱼ. A gᵢ that is in Γ is [lent](Self::lend).
    pub fn t_letfun(&mut self, node: NodeId, group: Members) -> Derived {
        let (rule, program) = (self.begin(Rules::TLetfun, node), self.program);
        let mut effects = SmallVec::<[Set; 8]>::new();
        let mut cells = SmallVec::<[Ty; 4]>::new();
        for cell in group.cells() {
            let initial = self.t_sub(program.binder(cell).definition)?;
            effects.extend([initial.effect, self.unknowns.live(initial.ty)]);
            cells.push(self.cell_type(cell, initial.ty));
        }
        let outer = self.live_in_gamma();
        for function in group.functions() {
            let phi_i = self.function_type(function);
            effects.push(self.unknowns.live(phi_i));
            self.assume(function, phi_i);
        }
        group.cells().zip(cells).for_each(|(cell, ty)| self.assume(cell, ty));
        for function in group.functions() {
            let e_i = program.binder(function).definition;
            let lambda = self.t_sub(e_i)?;
            self.require((&rule, 2), e_i, (lambda.ty, Relation::Equal, self.type_of(function)))?;
        }
        self.discharge(group.cells().len());
        let body = self.t_sub(group.body)?;
        self.discharge(group.functions().len());
        let outer = self.unless(Mutant::NoFreshness, outer);
        self.side_conditions(&rule, node, group, body.ty, outer)?;
        let lent = self.lend(&rule, node, group, outer)?;

        let effect = self.unknowns.sets.fresh();
        let kept = self.unless(Mutant::LetfunNoEffect, lent);
        self.unknowns.sets.include(kept, effect);
        for part in effects.into_iter().chain([body.effect]) {
            let part = self.unless(Mutant::LetfunNoEffect, part);
            self.unknowns.sets.include_except(part, program.names_of(group), effect);
        }
        Ok(self.conclude(rule, node, body.ty, effect))
    }

    /// Premises 4 to 6 of [`t_letfun`](Self::t_letfun).
    fn side_conditions(
        &mut self,
        rule: &Step<'_>,
        node: NodeId,
        group: Members,
        phi: Ty,
        outer: Set,
    ) -> Result<(), Rejection> {
        let (program, names) = (self.program, self.program.names_of(group));
        let exempt = if self.cx.has(Repair::LentFunctions) { group.functions().len() } else { 0 };
        let private = names.start + exempt..names.end;
        for function in group.functions() {
            let (binder, phi_i) = (program.binder(function), self.type_of(function));
            let Form::Arrow(parameter, _, result) = self.unknowns.form(phi_i) else { continue };
            let in_result = self.unless(Mutant::ParamOnlyCheck, self.unknowns.live(result));
            for (part, ty, live) in [
                ("takes", parameter, self.unknowns.live(parameter)),
                ("returns", result, in_result),
            ] {
                self.exclude(
                    (rule.at(program.span(binder.definition)), 4),
                    live,
                    &private,
                    |_, solved, _| format!("`{}` {part} {}", binder.name, solved.show(ty)),
                )?;
            }
        }
        let in_body = self.unless(Mutant::NoBodyCheck, self.unknowns.live(phi));
        self.exclude((rule.at(program.span(group.body)), 5), in_body, &names, |_, solved, _| {
            format!("the body has type {}", solved.show(phi))
        })?;
        self.exclude((rule.at(program.span(node)), 6), outer, &private, |this, solved, name| {
            this.show_assumption_with(name, solved)
        })
    }

    /// The functions of the group that are in `outer`, which is `LS(Γ)`, with the rest of premise 6.
    ///
    /// Outer code may be given such a function, since it can keep it only in a cell, and no reference
    /// type may mention it. It stays in the effect: a variable of Γ may hold the function of an earlier
    /// evaluation of this `letfun`, which has the same name in types.
    fn lend(
        &mut self,
        rule: &Step<'_>,
        node: NodeId,
        group: Members,
        outer: Set,
    ) -> Result<Set, Rejection> {
        if outer == Set::EMPTY || !self.cx.has(Repair::LentFunctions) {
            return Ok(Set::EMPTY);
        }
        let first = self.program.names_of(group).start;
        let functions = first..first + group.functions().len();
        let lent = self.unknowns.sets.only(outer, functions, self.program.statics().len());
        let stored = self.unless(Mutant::LentStored, self.unknowns.stored);
        self.loans.push((lent, stored));
        let Some(solved) = self.solved else { return Ok(lent) };
        let Some(name) = solved.sets.first_in_both(lent, stored) else { return Ok(lent) };
        Err(rule.at(self.program.span(node)).fail(6, || {
            let (spelling, culprit) =
                (self.program.spelling(name), self.show_assumption_with(name, solved));
            format!("`{spelling}` would escape its group: a cell may hold it, and {culprit}")
        }))
    }

    /// Whether the latent set of each group function must contain the function's own name.
    pub fn functions_name_themselves(&self) -> bool {
        self.cx.has(Repair::LentFunctions) || self.cx.has(Repair::SelfNamedFunctions)
    }

    /// `φ ref({ℓ})`.
    pub fn cell_type(&mut self, cell: BinderId, content: Ty) -> Ty {
        let itself = Names::of(self.program.binder(cell).static_name);
        let itself = self.unknowns.sets.given(&itself);
        self.unknowns.with_form(Form::Ref(content, itself))
    }

    /// An unknown φᵢ.
    pub fn function_type(&mut self, function: BinderId) -> Ty {
        let latent = if self.functions_name_themselves() {
            self.unknowns.sets.containing(self.program.binder(function).static_name)
        } else {
            self.unknowns.sets.fresh()
        };
        let form = Form::Arrow(self.unknowns.fresh(), latent, self.unknowns.fresh());
        self.unknowns.with_form(form)
    }
}
