//! The checker: the rules of Appendix B, which verify a derivation under a given basis.
//!
//! Premises are numbered as printed, and side conditions follow them.

mod basis;
mod gamma;
mod graph;
mod inference;
mod order;
mod premises;
mod references;
mod set_variables;
pub(super) mod simple;
mod subtyping;
#[cfg(test)]
pub(super) mod tests;
mod types;

pub(super) use self::basis::Basis;
use self::gamma::Gamma;
pub(super) use self::inference::Failure;
use self::inference::infer;
pub(super) use self::types::{Base, Parts, Type};
use self::types::{Mismatch, Parameter, Range};
use super::catalog::{Extension, Mutant, Repair, Rules};
use super::syntax::{Arms, Expr, Id, Occurrence, Point, Program};
use crate::engine::toolkit::{Buffer, Set};
use crate::{Context, Rejection, Step};

/// What the claims need to know of an accepted derivation.
#[derive(Default)]
pub(super) struct Derivation {
    /// The type of each occurrence.
    pub(super) types: Buffer<Type>,
    /// The type that Γ gives each variable within its scope.
    pub(super) declared: Buffer<Type>,
    /// Whether a rule has asked Γ for a variable that it lacks.
    pub(super) has_missed: bool,
}

/// Infers a basis, and verifies the derivation under it.
pub(super) fn derive(program: &Program<'_>, cx: &Context) -> Result<(Basis, Derivation), Failure> {
    let basis = infer(program, cx)?;
    let derivation = check(program, &basis, cx)?;
    Ok((basis, derivation))
}

/// Γ, Π ⊢ e : T for a closed program, and Definition 3.5.
fn check(program: &Program<'_>, basis: &Basis, cx: &Context) -> Result<Derivation, Rejection> {
    cx.section("Typing");
    let mut typer =
        Typer::new(program, basis, program.variables.iter().map(|_| None).collect(), cx);
    typer.derivation.types.reserve(program.nodes.len());
    typer.derivation.declared.resize_with(program.variables.len(), Type::default);
    typer.occurrence(program.root())?;
    typer.partial_order()?;
    Ok(Derivation { has_missed: typer.gamma.has_missed(), ..typer.derivation })
}

pub(super) struct Typer<'a> {
    program: &'a Program<'a>,
    basis: &'a Basis,
    cx: &'a Context,
    gamma: Gamma,
    /// Its `types` are in post-order from the first occurrence checked.
    pub(super) derivation: Derivation,
}

type Checked<T = Type> = Result<T, Rejection>;

impl<'a> Typer<'a> {
    pub(super) fn new(
        program: &'a Program<'a>,
        basis: &'a Basis,
        gamma: Gamma,
        cx: &'a Context,
    ) -> Typer<'a> {
        Typer { program, basis, cx, gamma, derivation: Derivation::default() }
    }

    /// Γ, Π ⊢ e^p : T.
    pub(super) fn occurrence(&mut self, p: Point) -> Checked {
        match self.program[p] {
            Expr::Const(_) => self.t_const(p),
            Expr::Var(x, occurrence) => self.t_var(p, x, occurrence),
            Expr::Abs(x, e) => self.t_abs(p, x, e),
            Expr::App(e1, e2) => self.t_app(p, e1, e2),
            Expr::Op(_, e1, e2) => self.t_app_const(p, e1, e2),
            Expr::Let(x, e1, e2) => self.t_let(p, x, e1, e2),
            Expr::LetRec(f, e1, e2) => self.t_let_rec(p, f, e1, e2),
            Expr::Case(e, arms) => self.t_case(p, e, arms),
            Expr::Ref(nu, e) => self.t_ref(p, nu, e),
            Expr::Read(e) => self.t_ref_read(p, e),
            Expr::Write(e1, e2) => self.t_ref_write(p, e1, e2),
        }
    }

    /// T-CONST: `Γ, Π ⊢ c^p : (∅, ∅)`.
    fn t_const(&mut self, p: Point) -> Checked {
        let rule = self.begin(Rules::TConst, p);
        self.conclude(rule, p, Type::default())
    }

    /// T-VAR: `Γ, Π ⊢ x^p : T ⊔ ({x^p}, ∅)` where `Γ(uf(x, Γ)) = T`.
    fn t_var(&mut self, p: Point, x: Id, occurrence: Occurrence) -> Checked {
        let rule = self.begin(Rules::TVar, p);
        let Some(mut ty) = self.gamma.get(x).cloned() else {
            return Err(rule.fail(1, || self.program.why_unbound(x)));
        };
        if !self.cx.has(Mutant::VarDropsOccurrence) {
            ty = ty.plus(&Base::depending_on(Set::of(occurrence)), self.cx);
        }
        self.conclude(rule, p, ty)
    }

    /// T-ABS.
    ///
    /// ```text
    ///   Γ[x^p₀ : T₁], Π ⊢ e^p : T₂
    /// ────────────────────────────── T-ABS    for some p₀ with p′ ⊑ p₀ ⊑ p
    /// Γ, Π ⊢ [λx.e^p]^p′ : T₁ → T₂
    /// ```
    ///
    /// If x has set variables, they are the final result of its type, and the arrow binds them.
    fn t_abs(&mut self, p: Point, x: Id, e: Point) -> Checked {
        let rule = self.begin(Rules::TAbs, p);
        let (t1, variables) =
            (&self.basis.assumed[x], self.basis.set_variables.of(self.program, x));
        let result = variables.as_ref().map_or(&t1.result, |(_, own)| own).clone();
        let mut t2 =
            self.occurrence_with(x, Type { parameters: t1.parameters.clone(), result }, e)?;
        rule.require(2, self.basis.order.precedes(p, e), || "Π has no path to the body".into())?;
        self.require_one_class(&rule, 3, x, t1)?;
        if self.program.annotation(p).is_some() {
            self.cx.reach(Rules::Annotation);
        }
        let (range, passes) = variables.map_or((Range::Fixed, Parts::NONE), |(range, own)| {
            let passes = own.intersection(&t2.result).parts();
            t2.result = t2.result.minus(&own);
            (range, passes)
        });
        t2.parameters = Parameter::before(t1.clone(), range, passes, t2.parameters);
        self.conclude(rule, p, t2)
    }

    /// T-APP.
    ///
    /// ```text
    /// Γ, Π ⊢ e₁ : T₁ → T₂    Γ, Π ⊢ e₂ : T₁
    /// ───────────────────────────────────── T-APP
    ///          Γ, Π ⊢ e₁ e₂ : T₂
    /// ```
    ///
    /// If the arrow binds set variables, T₂ gets the argument's δ and κ for them.
    fn t_app(&mut self, p: Point, e1: Point, e2: Point) -> Checked {
        let rule = self.begin(Rules::TApp, p);
        let function = self.occurrence(e1)?;
        let Some((t1, mut t2)) = function.as_arrow() else {
            return Err(self.unfit(&rule, 1, e1, &function, "an arrow"));
        };
        let argument = self.occurrence(e2)?;
        let required = ("but the parameter has", &t1.ty, t1.range);
        self.require_conforming(&rule, 2, (e2, &argument), required)?;
        if t1.range == Range::EitherSort {
            self.cx.reach(Rules::EitherSort);
        }
        if t1.passes != Parts::NONE {
            self.cx.reach(Rules::Instance);
            let mut instance = argument.result_as(&t1.ty);
            if self.cx.has(Mutant::InstanceDropsDependencies) {
                instance.delta = Set::EMPTY;
            } else if self.cx.has(Mutant::InstanceFirstAlias) {
                instance.kappa = instance.kappa.only_first();
            }
            t2.result.add_parts(&instance, t1.passes);
        }
        self.conclude(rule, p, t2)
    }

    /// T-APP-CONST: `Γ, Π ⊢ c e₁ e₂ : (δ₁ ∪ δ₂, ∅)` if `e₁ : (δ₁, ∅)` and `e₂ : (δ₂, ∅)`.
    fn t_app_const(&mut self, p: Point, e1: Point, e2: Point) -> Checked {
        let rule = self.begin(Rules::TAppConst, p);
        let mut delta = Set::EMPTY;
        for (premise, e) in [(1, e1), (2, e2)] {
            let ty = self.occurrence(e)?;
            if !ty.as_base().is_some_and(|base| base.kappa.is_empty()) {
                return Err(self.unfit(&rule, premise, e, &ty, "a base type without aliases"));
            }
            if !(e == e2 && self.cx.has(Mutant::OperatorDropsOperand)) {
                delta |= &ty.result.delta;
            }
        }
        self.conclude(rule, p, Base::depending_on(delta).into())
    }

    /// T-LET-2, or T-LET-1 if the first premise gives a reference.
    ///
    /// ```text
    /// Γ, Π ⊢ e₁ : T₁    Γ[x : T₁], Π ⊢ e₂ : T₂
    /// ──────────────────────────────────────── T-LET-2
    ///        Γ, Π ⊢ let x e₁ e₂ : T₂
    /// ```
    fn t_let(&mut self, p: Point, x: Id, e1: Point, e2: Point) -> Checked {
        let mut rule = self.begin(Rules::TLet2, p);
        let mut t1 = self.occurrence(e1)?;
        match t1.as_base().map(|base| &base.kappa).filter(|kappa| !kappa.is_empty()) {
            Some(kappa) if self.basis.set_variables.has_alias(kappa) => {
                self.t_let_1(&mut rule, x, &mut t1)?;
            }
            // A β may stand for ∅, and then x must not join it.
            Some(_) => self.require_one_class(&rule, 3, x, &t1)?,
            None => {}
        }
        let t2 = self.occurrence_with(x, t1, e2)?;
        self.conclude(rule, p, t2)
    }

    /// T-LET-1: as T-LET-2, with `x : (δ, κ ∪ {x})` where `e₁ : (δ, κ)` and `κ ≠ ∅`.
    fn t_let_1(&self, rule: &mut Step<'_>, x: Id, t1: &mut Type) -> Checked<()> {
        rule.becomes(Rules::TLet1);
        t1.result.kappa.insert(x);
        self.require_one_class(rule, 3, x, t1)
    }

    /// T-LET-REC.
    ///
    /// ```text
    /// Γ, Π ⊢ e₁ : T₁ → T₂    Γ[f : T₁ → T₂], Π ⊢ e₂ : T
    /// ───────────────────────────────────────────────── T-LET-REC
    ///            Γ, Π ⊢ let rec f e₁ e₂ : T
    /// ```
    ///
    /// As printed, f is not in scope in e₁. With `recursion` it is, at the type that is assumed,
    /// but only under an abstraction: f has no value until e₁ has one.
    fn t_let_rec(&mut self, p: Point, f: Id, e1: Point, e2: Point) -> Checked {
        let (rule, recursion) = (self.begin(Rules::TLetRec, p), self.cx.has(Extension::Recursion));
        let assumed = &self.basis.assumed[f];
        let mut t1 = match recursion {
            true => self.occurrence_with(f, assumed.clone(), e1)?,
            false => self.occurrence(e1)?,
        };
        if t1.as_base().is_some() {
            return Err(self.unfit(&rule, 1, e1, &t1, "an arrow"));
        }
        if let Some(early) = self.program.use_outside_abstractions(f, e1) {
            let why = || format!("`{}` is used before it has a value", self.program.name(f));
            return Err(rule.at(self.program.span(early)).fail(3, why));
        }
        if recursion && !self.cx.has(Mutant::RecursionNotIterated) {
            self.require_conforming(
                &rule,
                1,
                (e1, &t1),
                ("but its name has", assumed, Range::Fixed),
            )?;
            t1 = assumed.clone();
        }
        let ty = self.occurrence_with(f, t1, e2)?;
        self.conclude(rule, p, ty)
    }

    /// T-CASE.
    ///
    /// ```text
    /// Γ, Π ⊢ e : (δ, κ)    Γ′, Π ⊢ eᵢ : Tᵢ
    /// ───────────────────────────────────── T-CASE    T = ⋃ Tᵢ, and Γ′ = Γ[x : (δ, κ)] if sᵢ = x
    ///  Γ, Π ⊢ case e π̃ õ : T ⊔ (δ, κ)
    /// ```
    fn t_case(&mut self, p: Point, e: Point, arms: Arms) -> Checked {
        let (rule, program, cx) = (self.begin(Rules::TCase, p), self.program, self.cx);
        let mut scrutinee = self.base(&rule, 1, e, cx.has(Mutant::CaseOnFunction))?;
        let mut union: Option<Type> = None;
        for (i, arm) in program[arms].iter().enumerate() {
            let ti = match arm.variable {
                Some(x) => {
                    let mut bound = Type::from(scrutinee.clone());
                    if cx.has(Mutant::PatternDropsDependencies) {
                        bound.result.delta = Set::EMPTY;
                    }
                    self.require_one_class(&rule, 4, x, &bound)?;
                    self.occurrence_with(x, bound, arm.body)?
                }
                None => self.occurrence(arm.body)?,
            };
            union = Some(match union {
                None => ti,
                Some(earlier) if i > 1 && cx.has(Mutant::CaseUnitesTwoArms) => earlier,
                Some(earlier) => self.union(&earlier, &ti).map_err(|why| {
                    let role = "which has no union with that of the arms before it,";
                    self.mismatch(&rule, 3, arm.body, (&ti, role, &earlier), why)
                })?,
            });
        }
        if cx.has(Repair::CaseDropsAlias) {
            scrutinee.kappa = Set::EMPTY;
        }
        if cx.has(Mutant::CaseDropsScrutinee) {
            scrutinee.delta = Set::EMPTY;
        }
        self.conclude(rule, p, union.unwrap_or_default().plus(&scrutinee, cx))
    }

    /// An arm whose sort is up to an argument has a union only with others of that same sort.
    fn union(&self, one: &Type, other: &Type) -> Result<Type, Mismatch> {
        let union = one.union(other, self.cx)?;
        let is_open = self.basis.set_variables.occur_in(&union.result);
        if is_open && self.undecided_in(one) != self.undecided_in(other) {
            return Err(Mismatch::Sort);
        }
        Ok(union)
    }

    /// Definition 3.5. The lookups of Definitions 3.8 and 3.9 are defined for partial orders only.
    fn partial_order(&self) -> Checked<()> {
        let (order, program) = (&self.basis.order, self.program);
        if self.cx.has(Extension::CyclicOrder) {
            return Ok(());
        }
        let rule = self.begin(Rules::PartialOrder, order.on_cycle.unwrap_or(program.root()));
        if let Some(point) = order.on_cycle {
            return Err(rule.fail(1, || {
                let label = program.label(point);
                let why = match program.stated {
                    Some(_) => "as it is stated",
                    None => {
                        "since a function's body may run twice; `order {text}` states another Π"
                    }
                };
                format!("Π has a cycle through point {label}, {why}")
            }));
        }
        rule.conclude(|| "Π is a partial order".into());
        Ok(())
    }

    /// Γ\[x : T\], Π ⊢ e.
    pub(super) fn occurrence_with(&mut self, x: Id, ty: Type, e: Point) -> Checked {
        if self.cx.has(Mutant::UpdateKeepsBinding) && self.gamma.get(x).is_some() {
            return self.occurrence(e);
        }
        let hidden = self.gamma.bind(x, ty);
        let checked = self.occurrence(e);
        let declared = self.gamma.unbind(x, hidden);
        if let (Some(kept), Some(ty)) = (self.derivation.declared.get_mut(x), declared) {
            *kept = ty;
        }
        checked
    }

    #[inline]
    fn begin(&self, rule: Rules, p: Point) -> Step<'a> {
        self.cx.begin(rule, self.program.span(p))
    }

    #[inline]
    fn conclude(&mut self, rule: Step<'_>, p: Point, ty: Type) -> Checked {
        let program = self.program;
        rule.conclude(|| format!("⊢ {} : {}", program.occurrence_text(p), program.type_text(&ty)));
        self.derivation.types.push(ty.clone());
        Ok(ty)
    }
}
