//! Lemmas 3.3, 3.5 and 3.6, on a ρ or σ with one entry, which is a closed lambda of the program.
//!
//! Such a lambda has the same types in every Γ, so `ρ, σ ⊨ v : φ` is decided by inference alone,
//! though it is a greatest fixed point that ranges over all contexts.

use super::lemma::{LEMMA_STEPS, Lemma, OVER_LEMMA_STEPS};
use crate::calculi::privatestate::catalog::Claims;
use crate::calculi::privatestate::syntax::{BinderId, Expr, Members, Names, NodeId, Program, ROOT};
use crate::calculi::privatestate::typing::{self, Base, Failure, Goal, Relation, Type};
use crate::{Budget, Context, Evidence, StepId};

pub(super) fn is_closed_lambda(program: &Program<'_>, node: NodeId, budget: &Budget) -> bool {
    matches!(program.expr(node), Expr::Lambda(..))
        && budget.spend(program.subterms(node).len())
        && program.free_in(node).next().is_none()
        && program.subterms(node).all(|inner| !matches!(program.expr(inner), Expr::Unbound(_)))
}

fn groups(program: &Program<'_>) -> impl Iterator<Item = Members> {
    program.subterms(ROOT).filter_map(|node| match program.expr(node) {
        Expr::Letfun(group) => Some(group),
        _ => None,
    })
}

/// Lemmas 3.3 and 3.6 need a Γ for every ρ, and neither asks that ρ be typed. So the program need not be.
pub(super) fn store_extension(program: &Program<'_>, cx: &Context) {
    let (claim, budget) = (Claims::StoreExtension, Budget::new(LEMMA_STEPS));
    let functions = groups(program).flat_map(Members::functions);
    for function in functions.take_while(|_| cx.wants(claim) && !budget.is_spent()) {
        let (name, lambda) = (program.binder(function).name, program.binder(function).definition);
        if !is_closed_lambda(program, lambda, &budget) {
            continue;
        }
        match cx.unrecorded(|| typing::derive(program, Goal::new(&[], lambda), &budget, cx)) {
            Ok(_) => cx.holds(claim),
            Err(Failure::OverLimit) => {}
            Err(Failure::Rejected(why)) => cx.refute(claim, "some Γ types the larger ρ", || {
                Evidence::new(format!("no Γ types a ρ that holds `{name}`"))
                    .fact("ρ", format!("{name} = {}", program.show(lambda)))
                    .fact("untyped by", why)
                    .fact(
                        "Lemma 3.3",
                        r"⊨ \x. x : int -{}-> int in the empty ρ, but not in this one",
                    )
                    .fact("Lemma 3.6", "⊨ 0 : int in this ρ, but there is no Γ with ρ, σ : Γ")
                    .at(program.span(lambda))
                    .step(StepId::default())
            }),
        }
    }
    if budget.is_spent() {
        cx.leave_out(claim, OVER_LEMMA_STEPS);
    }
}

/// Lemma 3.5. One store holds a lambda that has two types, and Γ has the first. The other store holds
/// another closed lambda of the program that has the first type, and must then have the second.
pub(super) fn store_exchange(lemma: &Lemma<'_>) {
    let (program, budget) = (lemma.program, &lemma.budget);
    let names = groups(program).flat_map(Members::binders);
    for name in names.take_while(|_| lemma.cx.wants(lemma.claim) && !budget.is_spent()) {
        let stored = program.binder(name).definition;
        if !is_closed_lambda(program, stored, budget) {
            continue;
        }
        let type_with = |default| {
            let found = lemma.derive(Goal { default, ..Goal::new(&[], stored) }).ok()?;
            let ty = found.conclusion.ty;
            found.solved.live(ty).is_empty().then(|| found.solved.read(ty, budget))
        };
        let Some((first, second)) = type_with(Base::Int).zip(type_with(Base::Bool)) else {
            continue;
        };
        if first != second {
            let types = [first, second];
            let others = lemma
                .nodes()
                .filter(|other| budget.spend(1) && !program.subterms(*other).contains(&stored));
            others
                .filter(|other| is_closed_lambda(program, *other, budget))
                .for_each(|other| exchange(lemma, name, other, &types));
        }
    }
}

fn exchange(lemma: &Lemma<'_>, name: BinderId, other: NodeId, types: &[Type<Names>; 2]) {
    let (program, goal) = (lemma.program, Goal::new(&[], other));
    if lemma.derive(goal.bounded(Relation::Below, &types[..1])).is_err() {
        return;
    }
    match lemma.derive(goal.bounded(Relation::Below, &types[1..])) {
        Ok(_) => lemma.cx.holds(lemma.claim),
        Err(Failure::OverLimit) => {}
        Err(Failure::Rejected(_)) => lemma.cx.refute(lemma.claim, "the type is kept", || {
            let (stored, name) = (program.binder(name).definition, program.binder(name).name);
            let [first, second] = types.each_ref().map(|ty| program.show_type(ty));
            Evidence::new(format!("one Γ types two stores, but `{name}` has a type in only one"))
                .fact("one store", format!("`{name}` holds {}", program.show(stored)))
                .fact("the other", format!("`{name}` holds {}", program.show(other)))
                .fact("in both", first)
                .fact("in the first only", second)
                .at(program.span(other))
                .at(program.span(stored))
                .step(lemma.derivation.typing_of(other).step)
        }),
    }
}
