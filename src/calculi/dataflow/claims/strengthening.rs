//! Lemma 4.2: if Γ\[x^p : T′\], Π ⊢ e : T and x is not free in e, then Γ, Π ⊢ e : T.
//!
//! The program is checked again from a Γ that binds each of its variables already, before its
//! first point. Every sub-derivation thus has a needless binding of each variable not in its scope,
//! including those that it binds itself.
//!
//! The two derivations can part only where the first asks Γ for a variable that it lacks. If it never
//! does, the second is the same, and is spelled out only for a small program, as a test of Γ itself.

use crate::calculi::dataflow::catalog::{Claims, Rules};
use crate::calculi::dataflow::syntax::Program;
use crate::calculi::dataflow::typing::{Base, Basis, Derivation, Typer};
use crate::engine::toolkit::Set;
use crate::{Context, Evidence};

const MAX_SMALL: usize = 12;

pub(super) fn check(program: &Program<'_>, basis: &Basis, without: &Derivation, cx: &Context) {
    if !cx.wants(Claims::Strengthening) {
        return;
    }
    if !program.variable_occurrences.is_empty() {
        cx.reach(Rules::StrengtheningShadows);
    }
    if !without.has_missed && program.nodes.len() > MAX_SMALL {
        return cx.holds(Claims::Strengthening);
    }
    // No rule gives a variable itself as its only alias, so this type shows wherever it is used.
    let needless = |x| Some(Base { delta: Set::EMPTY, kappa: Set::of(x) }.into());
    let gamma = (0..program.variables.len()).map(needless).collect();
    let mut typer = Typer::new(program, basis, gamma, cx);
    let is_typed = cx.unrecorded(|| typer.occurrence(program.root())).is_ok();
    // Parameters come from the basis, so types first differ in a result or a shape. To compare them
    // whole at every point would take quadratic time.
    let first_difference = typer.derivation.types.iter().enumerate().find(|&(p, ty)| {
        let other = &without.types[p];
        ty.result != other.result || ty.size() != other.size() || p == program.root() && ty != other
    });
    match first_difference {
        Some((p, with)) => cx.refute(Claims::Strengthening, "the type changes", || {
            Evidence::new("taking away bindings of variables that are not free changes the type")
                .fact("occurrence", program.excerpt(p))
                .fact("the bindings", "x : (∅, {x}) before the first point, for each variable x")
                .fact("with them", program.type_text(with))
                .fact("without them", program.type_text(&without.types[p]))
                .at(program.span(p))
        }),
        None if is_typed => cx.holds(Claims::Strengthening),
        None => cx.skip(Claims::Strengthening, "not typed with the added bindings"),
    }
}
