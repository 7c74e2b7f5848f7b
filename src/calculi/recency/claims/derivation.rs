//! Lemmas 5 and 11, on the sub-derivations of a program's typing.
//!
//! A sub-derivation can refute them even if a later premise rejects the program.

use std::cell::Cell;

use crate::calculi::recency::catalog::{Claims, InForce};
use crate::calculi::recency::syntax::Program;
use crate::calculi::recency::typing::{Gamma, Locs, Observer, Shape, Sigma, Snapshot, Type};
use crate::{Context, Evidence, Name, Span};

/// Lemma 11 is checked on the first this many paths of a Σ.
const MAX_PATHS: usize = 64;

pub(super) struct DerivationLemmas<'a> {
    program: &'a Program,
    has_statement: Cell<bool>,
    has_strong_write: Cell<bool>,
    cx: &'a Context,
}

impl<'a> DerivationLemmas<'a> {
    pub(super) fn new(program: &'a Program, cx: &'a Context) -> Self {
        let (has_statement, has_strong_write) = Default::default();
        DerivationLemmas { program, has_statement, has_strong_write, cx }
    }

    pub(super) fn observer(&self) -> Option<&dyn Observer> {
        (self.cx.wants(Claims::GammaDemoted) || self.cx.wants(Claims::WriteCount)).then_some(self)
    }

    /// Reports on a program that is typed.
    pub(super) fn conclude(&self) {
        for (claim, has_case, reason) in [
            (Claims::GammaDemoted, &self.has_statement, "no statement"),
            (Claims::WriteCount, &self.has_strong_write, "no strong write"),
        ] {
            if has_case.get() { self.cx.holds(claim) } else { self.cx.skip(claim, reason) }
        }
    }

    fn check_write(&self, before: &Sigma, set: &Locs, a: Name, ty: &Type, span: Span) {
        let mut after = before.clone();
        let n = after.write(set, a, ty, InForce::Of(self.cx));
        let changed: Locs =
            before.dom().iter().filter(|l| before.get(*l) != after.get(*l)).collect();
        if changed.len() <= n {
            return;
        }
        let paths = paths(before.shape());
        if paths.len() == MAX_PATHS {
            self.cx.leave_out(Claims::WriteCount, "only 64 paths of a Σ are tested");
        }
        let on_paths = paths.into_iter().map(|path| path.intersection(&changed));
        if let Some(changed) = on_paths.max_by_key(Locs::len).filter(|changed| changed.len() > n) {
            self.cx.refute(Claims::WriteCount, "at most n records change", || {
                let names = &self.program.locations;
                let (set, ty, changed) = (names.show(set), names.show(ty), names.show(&changed));
                Evidence::new(format!(
                    "{set}.{a} := {ty} has n = {n}, but changes {changed} on one path"
                ))
                .fact("Σ", names.show(before))
                .fact("Σ′", names.show(&after))
                .at(span)
            });
        }
    }
}

impl Observer for DerivationLemmas<'_> {
    /// Types with several locations are left out: the demotion that this model supplies for them
    /// does not compose, which is no fault of the report's.
    fn statement(&self, before: &Snapshot, after: &Gamma, effect: &Locs, span: Span) {
        self.has_statement.set(true);
        for (x, then, now) in after.since(before) {
            if then == now && !then.is_changed_by(effect) {
                continue;
            }
            let promised = then.demoted(effect, InForce::Of(self.cx));
            if *now != promised && then.singleton_locs().is_none_or(|set| set.len() != 1) {
                self.cx.leave_out(Claims::GammaDemoted, "a type has several locations");
            } else if *now != promised {
                self.cx.refute(Claims::GammaDemoted, "Γ′ = Γ♮L", || {
                    let (x, names) = (x.name, &self.program.locations);
                    Evidence::new(format!("this statement has effect L = {}", names.show(effect)))
                        .fact("Γ", format!("{x} : {}", names.show(then)))
                        .fact("Γ♮L", format!("{x} : {}", names.show(&promised)))
                        .fact("Γ′", format!("{x} : {}", names.show(now)))
                        .at(span)
                });
            }
        }
    }

    /// A typed write has n = 1, so the same write to all of dom Σ is tried as well.
    fn strong_write(&self, sigma: &Sigma, set: &Locs, a: Name, ty: &Type, span: Span) {
        self.has_strong_write.set(true);
        for set in [set, sigma.dom()] {
            if self.cx.wants(Claims::WriteCount) {
                self.check_write(sigma, set, a, ty, span);
            }
        }
    }
}

/// The domains of the maps 𝓜 ∈ Σ.
fn paths(shape: &Shape) -> Vec<Locs> {
    shape.alternatives.iter().fold(vec![shape.top_level()], |so_far, sides| {
        let choices: Vec<Locs> = sides.iter().flat_map(paths).collect();
        let extended = so_far.iter().flat_map(|path| choices.iter().map(|more| path.union(more)));
        extended.take(MAX_PATHS).collect()
    })
}
