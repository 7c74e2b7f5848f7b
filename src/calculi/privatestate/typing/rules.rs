//! The typing rules of Figures 8 and 9, for the judgment `Γ ▷ e : (φ, Δ)`.

use super::Typing;
use super::premises::{Derived, Typer};
use super::sets::Set;
use super::types::{Base, Form, Relation};
use crate::calculi::privatestate::catalog::{Mutant, Repair, Rules};
use crate::calculi::privatestate::syntax::{BinderId, Constant, Expr, NodeId, Operator, Role};
use crate::{Name, Rejection};

impl Typer<'_, '_> {
    pub fn derive(&mut self, node: NodeId) -> Derived {
        match self.program.expr(node) {
            Expr::Const(constant) => Ok(self.t_const(node, constant)),
            Expr::Var(x) => match self.substitution {
                Some((replaced, value)) if replaced == x => self.derive(value),
                _ if self.program.binder(x).role == Role::Variable => Ok(self.t_var(node, x)),
                _ => Ok(self.t_static(node, x)),
            },
            Expr::Unbound(name) => Err(self.unbound(node, name)),
            Expr::Lambda(x, body) => self.t_lam(node, x, body),
            Expr::If(e1, e2, e3) => self.t_if(node, [e1, e2, e3]),
            Expr::Apply(e1, e2) => self.t_app(node, e1, e2),
            Expr::Let(x, e1, e2) => self.t_let(node, x, e1, e2),
            Expr::Deref(e) => self.t_deref(node, e),
            Expr::Assign(e1, e2) => self.t_assign(node, e1, e2),
            Expr::Binary(operator, e1, e2) => self.t_op(node, operator, e1, e2),
            Expr::Letfun(group) => self.t_letfun(node, group),
        }
    }

    /// `Γ ▷ c : (ι, {})`.
    fn t_const(&mut self, node: NodeId, constant: Constant) -> Typing {
        self.conclude(self.begin(Rules::TConst, node), node, constant.base().into(), Set::EMPTY)
    }

    /// `Γ ▷ x : (Γ(x), {})`.
    fn t_var(&mut self, node: NodeId, x: BinderId) -> Typing {
        self.conclude(self.begin(Rules::TVar, node), node, self.type_of(x), Set::EMPTY)
    }

    fn unbound(&self, node: NodeId, name: Name) -> Rejection {
        self.begin(Rules::TVar, node).fail(1, || {
            let is_cell = |cell: &BinderId| {
                let binder = self.program.binder(*cell);
                binder.name == name && binder.role == Role::Cell
            };
            let hint = if self.program.statics().iter().any(is_cell) {
                " here: only the functions of its group can name a cell"
            } else {
                ""
            };
            format!("`{name}` is unbound{hint}")
        })
    }

    /// `Γ ▷ f : (Γ(f), {f})` and `Γ ▷ ℓ : (Γ(ℓ), {ℓ})`. With `pure-names` both effects are `{}`.
    fn t_static(&mut self, node: NodeId, name: BinderId) -> Typing {
        let binder = self.program.binder(name);
        let rule =
            self.begin(if binder.role == Role::Cell { Rules::TCell } else { Rules::TFun }, node);
        let effect = if self.cx.has(Repair::PureNames) {
            Set::EMPTY
        } else {
            self.unknowns.sets.containing(binder.static_name)
        };
        self.conclude(rule, node, self.type_of(name), effect)
    }

    /// ```text
    ///   Γ{x : φ₁} ▷ e : (φ₂, Δ)
    /// ───────────────────────────
    /// Γ ▷ λx.e : (φ₁ -Δ-> φ₂, {})
    /// ```
    ///
    /// The latent set may be any superset of Δ. Otherwise `circ` of Section 3.1 would have no type.
    fn t_lam(&mut self, node: NodeId, x: BinderId, e: NodeId) -> Derived {
        let rule = self.begin(Rules::TLam, node);
        let phi1 = self.unknowns.fresh();
        self.assume(x, phi1);
        let body = self.derive(e)?;
        self.discharge(1);
        let (least, latent) = (self.least_latent_set(body), self.unknowns.sets.fresh());
        self.unknowns.sets.include(least, latent);
        let ty = self.unknowns.with_form(Form::Arrow(phi1, latent, body.ty));
        Ok(self.conclude(rule, node, ty, Set::EMPTY))
    }

    fn least_latent_set(&mut self, body: Typing) -> Set {
        if self.cx.has(Mutant::LambdaDropsEffect) {
            Set::EMPTY
        } else if self.cx.has(Mutant::LatentIncludesContext) {
            let context = self.live_in_gamma();
            self.unknowns.sets.union([body.effect, context])
        } else {
            body.effect
        }
    }

    /// ```text
    /// Γ ▷ e₁ : (bool, Δ)    Γ ▷ e₂ : (φ₂, Δ₁)    Γ ▷ e₃ : (φ₃, Δ₂)    φ₂ ≤ φ    φ₃ ≤ φ
    /// ────────────────────────────────────────────────────────────────────────────────
    ///                 Γ ▷ if e₁ then e₂ else e₃ : (φ, Δ ∪ Δ₁ ∪ Δ₂)
    /// ```
    fn t_if(&mut self, node: NodeId, [e1, e2, e3]: [NodeId; 3]) -> Derived {
        let rule = self.begin(Rules::TIf, node);
        let condition = self.derive(e1)?;
        self.require_shape((&rule, 1), e1, condition.ty, Base::Bool.into())?;
        let (yes, no) = (self.derive(e2)?, self.derive(e3)?);
        let phi = self.above((&rule, 4), e2, yes.ty)?;
        if self.cx.has(Mutant::IfIgnoresElse) {
            self.require_shape((&rule, 5), e3, no.ty, phi)?;
        } else {
            self.require((&rule, 5), e3, (no.ty, Relation::Below, phi))?;
        }
        let effect = self.unknowns.sets.union([condition.effect, yes.effect, no.effect]);
        Ok(self.conclude(rule, node, phi, effect))
    }

    /// ```text
    /// Γ ▷ e₁ : (φ₁ -Δ-> φ₂, Δ₁)    Γ ▷ e₂ : (φ₁′, Δ₂)    φ₁′ ≤ φ₁
    /// ───────────────────────────────────────────────────────────
    ///     Γ ▷ e₁ @ e₂ : (φ₂, LS(φ₁ -Δ-> φ₂) ∪ Δ ∪ Δ₁ ∪ Δ₂)
    /// ```
    fn t_app(&mut self, node: NodeId, e1: NodeId, e2: NodeId) -> Derived {
        let rule = self.begin(Rules::TApp, node);
        // The result of a call was raised with its function, which keeps `f @ a @ b @ …` linear.
        let is_raised = matches!(self.program.expr(e1), Expr::Apply(..));
        let function = if is_raised { self.derive(e1)? } else { self.t_sub(e1)? };
        let Some((phi1, _, phi2)) = self.unknowns.as_arrow(function.ty) else {
            return Err(self.wrong_shape((&rule, 1), e1, function.ty, || "a function".into()));
        };
        let argument = self.derive(e2)?;
        self.require((&rule, 3), e2, (argument.ty, Relation::Below, phi1))?;
        let call = self.unless(Mutant::AppNoEffect, self.unknowns.live(function.ty));
        let effect = self.unknowns.sets.union([call, function.effect, argument.effect]);
        Ok(self.conclude(rule, node, phi2, effect))
    }

    /// The rules for `(λx.e₂) @ e₁`, of which `let` is shorthand (Section 2.1), in one step.
    fn t_let(&mut self, node: NodeId, x: BinderId, e1: NodeId, e2: NodeId) -> Derived {
        let rule = self.begin(Rules::TLet, node);
        let bound = self.derive(e1)?;
        let phi1 = self.above((&rule, 3), e1, bound.ty)?;
        self.assume(x, phi1);
        let body = self.t_sub(e2)?;
        self.discharge(1);
        let call =
            [self.unknowns.live(phi1), self.least_latent_set(body), self.unknowns.live(body.ty)];
        let [parameter, latent, result] = call.map(|set| self.unless(Mutant::AppNoEffect, set));
        let effect = self.unknowns.sets.union([parameter, latent, result, bound.effect]);
        Ok(self.conclude(rule, node, body.ty, effect))
    }

    /// ```text
    /// Γ ▷ e : (φ ref(Δ), Δ′)
    /// ──────────────────────
    ///  Γ ▷ !e : (φ, Δ ∪ Δ′)
    /// ```
    fn t_deref(&mut self, node: NodeId, e: NodeId) -> Derived {
        let rule = self.begin(Rules::TDeref, node);
        let cell = self.derive(e)?;
        let Some((phi, delta)) = self.unknowns.as_ref(cell.ty) else {
            return Err(self.wrong_shape((&rule, 1), e, cell.ty, || "a reference".into()));
        };
        let read = self.unless(Mutant::DerefNoEffect, delta);
        let effect = self.unknowns.sets.union([read, cell.effect]);
        Ok(self.conclude(rule, node, phi, effect))
    }

    /// ```text
    ///  Γ ▷ e₁ : (φ ref(Δ), Δ₁)    Γ ▷ e₂ : (φ, Δ₂)
    /// ──────────────────────────────────────────────
    /// Γ ▷ e₁ := e₂ : (unit, LS(φ) ∪ Δ ∪ Δ₁ ∪ Δ₂)
    /// ```
    fn t_assign(&mut self, node: NodeId, e1: NodeId, e2: NodeId) -> Derived {
        let rule = self.begin(Rules::TAssign, node);
        let cell = self.t_sub(e1)?;
        let Some((phi, _)) = self.unknowns.as_ref(cell.ty) else {
            return Err(self.wrong_shape((&rule, 1), e1, cell.ty, || "a reference".into()));
        };
        let value = self.t_sub(e2)?;
        self.require((&rule, 2), e2, (value.ty, Relation::Equal, phi))?;
        let write = self.unless(Mutant::AssignNoEffect, self.unknowns.live(cell.ty));
        let effect = self.unknowns.sets.union([write, cell.effect, value.effect]);
        Ok(self.conclude(rule, node, Base::Unit.into(), effect))
    }

    /// Not in the figures, though the examples need it: two integers, and the union of their effects.
    fn t_op(&mut self, node: NodeId, operator: Operator, e1: NodeId, e2: NodeId) -> Derived {
        let rule = self.begin(Rules::TOp, node);
        let mut integer = |premise, e| {
            let operand = self.derive(e)?;
            if operator == Operator::Equal
                && matches!(self.unknowns.shape(operand.ty), Form::Ref(..))
            {
                let wanted = || "there is no `==` on cells: int".into();
                return Err(self.wrong_shape((&rule, premise), e, operand.ty, wanted));
            }
            self.require_shape((&rule, premise), e, operand.ty, Base::Int.into()).map(|()| operand)
        };
        let (left, right) = (integer(1, e1)?, integer(2, e2)?);
        let effect = self.unknowns.sets.union([left.effect, right.effect]);
        Ok(self.conclude(rule, node, operator.result().into(), effect))
    }

    /// The repair `subsumption`. It is tried only where a rule asks for equal types or takes `LS` of a
    /// type; anywhere else it could be moved outwards to such a place.
    ///
    /// ```text
    /// Γ ▷ e : (φ, Δ)    φ ≤ φ′
    /// ────────────────────────
    ///     Γ ▷ e : (φ′, Δ)
    /// ```
    pub fn t_sub(&mut self, node: NodeId) -> Derived {
        if !self.cx.has(Repair::Subsumption) {
            return self.derive(node);
        }
        // A derivation shows the step only where the solution makes use of it.
        if self.solved.is_some_and(|solved| !self.cx.explains() || solved.raised.contains(&node)) {
            let rule = self.begin(Rules::TSub, node);
            let typing = self.derive(node)?;
            let ty = self.above((&rule, 2), node, typing.ty)?;
            return Ok(self.state(rule, node, ty, typing.effect));
        }
        let typing = self.derive(node)?;
        let ty = self.unknowns.above(typing.ty);
        if ty != typing.ty {
            self.cx.reach(Rules::TSub);
            self.subsumptions.extend(self.cx.explains().then_some((node, typing.ty, ty)));
        }
        Ok(Typing { ty, ..typing })
    }
}
