//! Lemma 3.8: two contexts that type one ρ and σ have a third below both.

use super::lemma::Lemma;
use super::stores::is_closed_lambda;
use crate::Evidence;
use crate::calculi::privatestate::syntax::{BinderId, Expr, Names, NodeId, ROOT};
use crate::calculi::privatestate::typing::{Base, Failure, Goal, Relation, Type, Typing};

/// Tests a ρ that holds one closed lambda. Its types then depend on no other assumption, and
/// each gives a Γ with `ρ, σ : Γ`.
pub(super) fn common_context(lemma: &Lemma<'_>) {
    let program = lemma.program;
    if let Some(stated) = &program.stated {
        let name = program.statics()[0];
        two_types(lemma, ROOT, lemma.derivation.conclusion, name, stated.types.get(1));
    }
    for node in lemma.nodes() {
        let Expr::Letfun(group) = program.expr(node) else { continue };
        for name in group.binders() {
            let stored = program.binder(name).definition;
            two_types(lemma, stored, lemma.derivation.typing_of(stored), name, None);
        }
    }
}

/// Tests the type in the derivation against a `stated` one, or else against two others: the one with
/// `bool` wherever nothing constrains it, and the one with `name` in every set.
fn two_types(
    lemma: &Lemma<'_>,
    lambda: NodeId,
    typing: Typing,
    name: BinderId,
    stated: Option<&Type<Names>>,
) {
    let (program, goal) = (lemma.program, Goal::new(&[], lambda));
    if !is_closed_lambda(program, lambda, &lemma.budget) {
        return;
    }
    let first = lemma.derivation.solved.read(typing.ty, &lemma.budget);
    let others = match stated {
        Some(second) => [Some(second.clone()), None],
        None => {
            let with_bool = lemma.derive(Goal { default: Base::Bool, ..goal }).ok();
            let everywhere = Names::of(program.binder(name).static_name);
            [
                with_bool.map(|it| it.solved.read(it.conclusion.ty, &lemma.budget)),
                Some(first.map(|_| everywhere.clone())),
            ]
        }
    };
    for second in others.into_iter().flatten().filter(|second| *second != first) {
        let both = [first.clone(), second];
        if lemma.derive(goal.bounded(Relation::Below, &both[1..])).is_err() {
            continue;
        }
        match lemma.derive(goal.bounded(Relation::Below, &both)) {
            Ok(_) => lemma.cx.holds(lemma.claim),
            Err(Failure::OverLimit) => {}
            Err(Failure::Rejected(_)) => {
                lemma.cx.refute(lemma.claim, "some type is below both", || {
                    let [first, second] = both.each_ref().map(|ty| program.show_type(ty));
                    Evidence::new(format!(
                        "`{}` has two types and none below both",
                        program.show(lambda)
                    ))
                    .fact("in Γ₁", first)
                    .fact("in Γ₂", second)
                    .at(program.span(lambda))
                    .step(typing.step)
                })
            }
        }
    }
}
