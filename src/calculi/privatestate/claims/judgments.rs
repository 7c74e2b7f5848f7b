//! The lemmas about typing judgments. Their instances are the judgment that a file states, and those
//! that its derivation makes about its subterms.

use super::common_context::common_context;
use super::lemma::{Instance, LEMMA_STEPS, Lemma, OVER_LEMMA_STEPS};
use super::narrowing::narrowing;
use super::stores::store_exchange;
use crate::calculi::privatestate::catalog::{Claims, Rules};
use crate::calculi::privatestate::syntax::{Expr, Names, NodeId, Program, ROOT, Role};
use crate::calculi::privatestate::typing::{Base, Derivation, Goal, Relation, Type, Typing};
use crate::{Budget, Context};

pub(super) fn check(program: &Program<'_>, derivation: &Derivation<'_>, cx: &Context) {
    let test = |claim, test: fn(&Lemma<'_>), no_instance| {
        if cx.wants(claim) {
            let lemma = Lemma { claim, program, derivation, cx, budget: Budget::new(LEMMA_STEPS) };
            cx.unrecorded(|| test(&lemma));
            cx.skip(claim, if lemma.budget.is_spent() { OVER_LEMMA_STEPS } else { no_instance });
            if lemma.budget.is_spent() {
                cx.leave_out(claim, OVER_LEMMA_STEPS);
            }
        }
    };
    test(Claims::Weakening, weakening, "");
    test(Claims::ContextRestriction, context_restriction, "no static name is used");
    test(Claims::Substitution, substitution, "no variable that is used is bound to a value");
    test(Claims::Narrowing, narrowing, "no assumption that is used can be lowered");
    test(Claims::CommonContext, common_context, "no closed lambda is stored with two types");
    test(
        Claims::StoreExchange,
        store_exchange,
        "no stored lambda with two types shares one with another",
    );
}

/// Proposition 3.3, with one more cell. Deriving the root again weakens every judgment beneath it.
fn weakening(lemma: &Lemma<'_>) {
    let (known, cell) = (lemma.root(), lemma.program.unused_cell());
    let itself = Names::of(lemma.program.binder(cell).static_name);
    let mut context = known.context.clone();
    context.push((cell, Some(Type::Ref(Type::Base(Base::Int).into(), itself))));
    let added = || ("added", lemma.show_context(context.last()));
    lemma.rederive(&known, Goal::new(&context, ROOT), Relation::Equal, added);
}

/// Lemma 3.2. Restricting Γ keeps a judgment exactly if it keeps the static names free in it.
fn context_restriction(lemma: &Lemma<'_>) {
    let free = free_static_names(lemma, ROOT);
    check_restriction(lemma, ROOT, &free, lemma.derivation.conclusion);
}

fn free_static_names(lemma: &Lemma<'_>, node: NodeId) -> Names {
    let program = lemma.program;
    let mut free = Names::default();
    program.children(node).for_each(|child| free.add(&free_static_names(lemma, child)));
    match program.expr(node) {
        Expr::Var(x) if program.binder(x).role != Role::Variable => {
            free.insert(program.binder(x).static_name)
        }
        Expr::Letfun(group) => program.names_of(group).for_each(|name| free.remove(name)),
        _ => {}
    }
    check_restriction(lemma, node, &free, lemma.derivation.typing_of(node));
    free
}

fn check_restriction(lemma: &Lemma<'_>, subject: NodeId, free: &Names, typing: Typing) {
    if free.is_empty() {
        return;
    }
    let (program, solved) = (lemma.program, &lemma.derivation.solved);
    let mut kept = solved.live(typing.ty);
    kept.add(&solved.names(typing.effect));
    lemma.cx.reach(Rules::FreeStaticName);
    lemma.cx.ensure(
        lemma.claim,
        "free static names are in LS(φ) ∪ Δ",
        free.is_subset(&kept),
        || {
            let lost = program.show_names(&free.minus(&kept));
            let known = Instance { context: lemma.context_of(subject), subject, typing };
            (lemma.evidence(
                format!("restricting Γ to LS(φ) ∪ Δ removes {lost}, which the expression uses"),
                &known,
            ))
            .fact("LS(φ) ∪ Δ", program.show_names(&kept))
        },
    );
}

/// Lemma 3.7 at each `let x = v in e` and `(λx.e) @ v`, whose derivations supply its hypotheses.
fn substitution(lemma: &Lemma<'_>) {
    let program = lemma.program;
    for redex in lemma.nodes() {
        let (x, value, body) = match program.expr(redex) {
            Expr::Let(x, value, body) => (x, value, body),
            Expr::Apply(function, value) => match program.expr(function) {
                Expr::Lambda(x, body) => (x, value, body),
                _ => continue,
            },
            _ => continue,
        };
        let is_value = match program.expr(value) {
            Expr::Const(_) | Expr::Lambda(..) => true,
            Expr::Var(name) => program.binder(name).role != Role::Variable,
            _ => false,
        };
        if !is_value || !program.binder(x).is_used {
            continue;
        }
        let mut context = lemma.context_of(redex);
        let outer = context.len();
        context.push(lemma.assumption(x));
        let known = Instance { context, subject: body, typing: lemma.derivation.typing_of(body) };
        let goal =
            Goal { substitution: Some((x, value)), ..Goal::new(&known.context[..outer], body) };
        lemma.rederive(&known, goal, Relation::Below, || {
            let typing = lemma.derivation.solved.show_typing(lemma.derivation.typing_of(value));
            (
                "the value",
                format!("{} : {typing}, for {}", program.show(value), program.binder(x).name),
            )
        });
    }
}
