//! Lemma 3.9: a lower Γ gives a lower type and a smaller effect.

use std::ops::Range;

use super::lemma::{Assumptions, Instance, Lemma};
use crate::calculi::privatestate::catalog::{Repair, Rules};
use crate::calculi::privatestate::syntax::{
    BinderId, Expr, Names, NodeId, Program, ROOT, Role, StaticName,
};
use crate::calculi::privatestate::typing::{Form, Goal, Place, Relation, Type, relate};

/// Tests the lowering that a judgment states, and each binder's own names lowered as far
/// as they go.
pub(super) fn narrowing(lemma: &Lemma<'_>) {
    if let Some(stated) = &lemma.program.stated {
        stated_narrowing(lemma, &stated.context);
        harvested_narrowing(lemma, 0..stated.context.len() as BinderId, ROOT);
    }
    for (binders, subjects) in lemma.nodes().filter_map(|node| binders(lemma.program, node)) {
        subjects.for_each(|subject| harvested_narrowing(lemma, binders.clone(), subject));
    }
}

fn stated_narrowing(lemma: &Lemma<'_>, stated: &[Vec<Type<Names>>]) {
    if stated.iter().all(|types| types.len() < 2) {
        return;
    }
    let known = lemma.root();
    let mut context = known.context.clone();
    for ((name, ty), types) in context.iter_mut().zip(stated) {
        let [upper, lower] = &types[..] else { continue };
        if !is_lowering(lemma, *name, lower, upper) {
            return lemma.cx.skip(lemma.claim, "the stated context is not below Γ");
        }
        *ty = Some(lower.clone());
    }
    lemma.cx.reach(Rules::StatedNarrowing);
    narrow(lemma, &known, &context);
}

fn harvested_narrowing(lemma: &Lemma<'_>, binders: Range<BinderId>, subject: NodeId) {
    let (program, derivation) = (lemma.program, lemma.derivation);
    let is_candidate = |x: BinderId| {
        program.binder(x).is_used
            && !matches!(derivation.solved.form(derivation.type_of(x)), Form::Base(_))
    };
    if !lemma.budget.spend(binders.len()) || !binders.clone().any(is_candidate) {
        return;
    }
    lemma.budget.spend(program.statics().len());
    let statics = program.statics().iter().map(|name| program.binder(*name));
    let in_scope: Names =
        statics.filter(|it| it.scope.contains(&subject)).map(|it| it.static_name).collect();
    let known = lemma.instance(subject);
    let mut context = known.context.clone();
    for (name, ty) in context.iter_mut().filter(|(name, _)| binders.contains(name)) {
        let Some(upper) = ty else { continue };
        let lower = lowest(lemma, *name, upper, &in_scope);
        if is_lowering(lemma, *name, &lower, upper) {
            *upper = lower;
        }
    }
    if context != known.context {
        lemma.cx.reach(Rules::HarvestedNarrowing);
        narrow(lemma, &known, &context);
    }
}

fn narrow(lemma: &Lemma<'_>, known: &Instance, context: &Assumptions) {
    lemma.rederive(known, Goal::new(context, known.subject), Relation::Below, || {
        let changed = context.iter().zip(&known.context).filter(|(new, old)| new != old);
        ("lowered", lemma.show_context(changed.map(|(new, _)| new)))
    });
}

/// The least type below `upper` whose sets have only names that are `in_scope`.
fn lowest(lemma: &Lemma<'_>, name: BinderId, upper: &Type<Names>, in_scope: &Names) -> Type<Names> {
    let mut lower = upper.clone();
    let mut own_name = own_name(lemma, name, upper);
    lower.each_set(Place::default(), &mut |set, place| {
        if place.in_cell && lemma.cx.has(Repair::InvariantRefs) {
        } else if place.contravariant {
            set.add(in_scope);
        } else {
            *set = own_name.take().into_iter().collect();
        }
    });
    lower
}

/// The name of a function or cell, if it is in the outermost set of its type. Lowering must keep it there.
fn own_name(lemma: &Lemma<'_>, name: BinderId, ty: &Type<Names>) -> Option<StaticName> {
    let binder = lemma.program.binder(name);
    (binder.role != Role::Variable && ty.outermost_set()?.contains(binder.static_name))
        .then_some(binder.static_name)
}

fn is_lowering(
    lemma: &Lemma<'_>,
    name: BinderId,
    lower: &Type<Names>,
    upper: &Type<Names>,
) -> bool {
    relate((lower, Relation::Below, upper), &Type::form, &mut Names::is_subset, lemma.cx)
        && own_name(lemma, name, upper).is_none_or(|own| own_name(lemma, name, lower) == Some(own))
}

/// The names that `node` binds, and the children in which it binds them.
fn binders(
    program: &Program<'_>,
    node: NodeId,
) -> Option<(Range<BinderId>, impl Iterator<Item = NodeId>)> {
    let binders = match program.expr(node) {
        Expr::Lambda(x, _) | Expr::Let(x, ..) => x..x + 1,
        Expr::Letfun(group) => group.binders(),
        _ => return None,
    };
    let scope = program.binder(binders.start).scope.clone();
    Some((binders, program.children(node).filter(move |child| scope.contains(child))))
}
