//! Lemma 4.2: if Γ\[x^p : T′\], Π ⊢ e : T and x is not free in e, then Γ, Π ⊢ e : T.
//!
//! The program is checked again from a Γ that binds each of its variables already, before its
//! first point. Every sub-derivation thus has a needless binding of each variable not in its scope,
//! including those that it binds itself.

use crate::calculi::dataflow::catalog::{Claims, Rules};
use crate::calculi::dataflow::syntax::Program;
use crate::calculi::dataflow::typing::{Base, Basis, Compared, Derivation, Typer};
use crate::engine::toolkit::Set;
use crate::{Context, Evidence};

pub(super) fn check(program: &Program<'_>, basis: &Basis, without: &Derivation, cx: &Context) {
    if !cx.wants(Claims::Strengthening) {
        return;
    }
    // No rule gives a variable itself as its only alias, so this type shows wherever it is used.
    let needless = |x| Some(Base { delta: Set::EMPTY, kappa: Set::of(x) }.into());
    let gamma = (0..program.variables.len()).map(needless).collect();
    let mut typer = Typer::new(program, basis, gamma, cx);
    typer.compared = Some(Compared { with: &without.types, first_difference: None });
    let is_typed = cx.unrecorded(|| typer.occurrence(program.root())).is_ok();
    if !program.variable_occurrences.is_empty() {
        cx.reach(Rules::StrengtheningShadows);
    }
    match typer.compared.and_then(|compared| compared.first_difference) {
        Some((p, with)) => cx.refute(Claims::Strengthening, "the type changes", || {
            Evidence::new("taking away bindings of variables that are not free changes the type")
                .fact("occurrence", program.excerpt(p))
                .fact("the bindings", "x : (∅, {x}) before the first point, for each variable x")
                .fact("with them", program.type_text(&with))
                .fact("without them", program.type_text(&without.types[p]))
                .at(program.span(p))
        }),
        None if is_typed => cx.holds(Claims::Strengthening),
        None => cx.skip(Claims::Strengthening, "not typed with the added bindings"),
    }
}
