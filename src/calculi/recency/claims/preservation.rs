//! Lemma 13 after each step, in three parts, and Lemma 8 at each SLET.

use super::Run;
use crate::Rejection;
use crate::calculi::recency::catalog::{Claims, InForce, Repair, Rules};
use crate::calculi::recency::semantics::Event;
use crate::calculi::recency::syntax::{Form, Statement};
use crate::calculi::recency::typing::{self, Locs, Qualifier, Retyped, Suffixes, Typed, heaps};

/// Re-types the states of a run.
#[derive(Default)]
pub(super) struct Preservation {
    /// The last state re-typed, with the number of steps that led to it.
    last: Option<(usize, Typed)>,
    suffixes: Suffixes,
}

impl Preservation {
    /// Checks the state that `event` has led to, and returns the work done.
    pub(super) fn check(&mut self, run: &Run<'_>, event: Option<Event>) -> usize {
        let (cx, heap) = (run.cx, &run.machine.heap);
        if cx.wants(Claims::Preservation)
            && let Err(misfit) = heaps::type_old(heap, &run.program.omega, cx)
        {
            cx.refute(Claims::Preservation, misfit.clause(), || {
                run.evidence(misfit.message(&run.program.locations))
            });
        }
        if !cx.wants(Claims::Preservation) && !cx.wants(Claims::Substitution) {
            return 0;
        }
        let Retyped { typed: retyped, is_best } = typing::retype(
            run.program,
            &run.machine.expr,
            heaps::describe(heap),
            &mut self.suffixes,
            cx,
        );
        if is_best {
            let source = &run.source.typing;
            run.compare(
                Claims::Preservation,
                &retyped,
                run.source,
                &source.access.union(&source.effect),
            );
        } else {
            cx.leave_out(Claims::Preservation, "a state has a call that pairs alternatives");
        }
        match (event, &self.last) {
            (Some(Event::Substitution), Some((steps, before))) if steps + 1 == run.steps => {
                run.compare(Claims::Substitution, &retyped, before, &before.typing.access)
            }
            _ => cx.skip(Claims::Substitution, "no SLET between two re-typed states"),
        }
        self.last = retyped.ok().map(|typed| (run.steps, typed));
        self.last.as_ref().map_or(0, |(_, typed)| typed.work)
    }
}

impl Run<'_> {
    /// Reports whether the present state has a typing no larger than `before`, with `access` for A.
    fn compare(
        &self,
        claim: Claims,
        now: &Result<Typed, Rejection>,
        before: &Typed,
        access: &Locs,
    ) {
        let (cx, names) = (self.cx, &self.program.locations);
        if !cx.wants(claim) {
            return;
        }
        let now = match now {
            Ok(now) => now,
            Err(rejection) => {
                return cx.refute(claim, "the rest is typed", || {
                    let summary = format!("the rest of the program is not typed: {rejection}");
                    self.evidence(summary).at(rejection.span)
                });
            }
        };
        let rules = InForce::Of(cx);
        let clause = if !now.typing.ty.is_subtype(&before.typing.ty, rules) {
            "the type is kept"
        } else if !now.typing.effect.is_subset(&before.typing.effect) {
            "Lₙ ⊆ L"
        } else if !now.typing.access.is_subset(access) {
            "the access effect is kept"
        } else if !now.exit.is_below(&before.exit, rules) {
            "the final Σ is below Σ′"
        } else {
            return cx.holds(claim);
        };
        cx.refute(claim, clause, || {
            let show = |typed: &Typed| {
                format!("{}, {}", names.show(&typed.typing), names.show(&typed.exit))
            };
            self.evidence("the least typing of the rest is not below the earlier one".into())
                .fact("typed before", show(before))
                .fact("typed now", show(now))
        });
    }

    /// Lemma 13 promises the same Σ′ after a step. Only IF and FUNCTION CALL can put an entry under
    /// a ∥, so without them NEW leaves its entry at the top level, in every derivation.
    pub(super) fn check_same_environment(&self) {
        let (cx, claim) = (self.cx, Claims::PreservationEnv);
        if cx.has(Repair::EnvSubsumption) {
            return cx.skip(claim, "with env-subsumption it is part of preservation");
        }
        if !cx.wants(claim) {
            return;
        }
        let mut kept = Locs::EMPTY;
        for expr in self.machine.expr.spine() {
            match expr.form() {
                Form::Let(_, Statement::If(..) | Statement::Call(..), _) => {
                    return cx.skip(claim, "an `if` or a call is always left");
                }
                Form::Let(_, Statement::New(l), _) => kept.insert(*l),
                Form::Demote(set, ..) => kept = kept.minus(set),
                _ => {}
            }
        }
        let misplaced = kept.minus(&self.source.exit.shape().top_level());
        cx.ensure(claim, "the same Σ′", misplaced.is_empty(), || {
            self.typed_evidence(format!(
                "the rest allocates {} unconditionally, so no derivation for it ends in Σ′",
                self.program.locations.show(&misplaced)
            ))
        });
    }

    /// An access through `(@l, i)` is typed only with l ∈ Aₙ, so Lemma 13 needs l ∈ A.
    pub(super) fn check_access(&self, event: Option<Event>) {
        let Some(Event::Access(pointer)) = event else { return };
        if pointer.qualifier == Qualifier::Summary {
            return;
        }
        let (cx, typing, l) = (self.cx, &self.source.typing, pointer.location);
        cx.reach(Rules::SingletonAccess);
        let (clause, is_covered) = if cx.has(Repair::AccessBound) {
            ("Aₙ ⊆ A ∪ L", typing.access.contains(l) || typing.effect.contains(l))
        } else {
            ("Aₙ ⊆ A", typing.access.contains(l))
        };
        cx.ensure(Claims::AccessEffect, clause, is_covered, || {
            let names = &self.program.locations;
            let (pointer, l) = (names.show(&pointer), names.name(l));
            self.typed_evidence(format!(
                "this step went through {pointer}, so its Aₙ contained {l}"
            ))
        });
    }
}
