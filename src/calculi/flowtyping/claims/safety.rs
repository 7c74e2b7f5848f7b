//! Type safety and its lemmas, §1.2.

use smallvec::SmallVec;

use super::{Checker, Snapshot, Tested, Transition};
use crate::calculi::flowtyping::catalog::{Claims, Rules};
use crate::calculi::flowtyping::limits::SUBSUMPTIONS;
use crate::calculi::flowtyping::semantics::{End, State};
use crate::calculi::flowtyping::syntax::{
    Expr, Op, OverLimit, Primitive, Tag, Tags, brief, decided,
};
use crate::calculi::flowtyping::typing::{Shape, Ty};
use crate::{Evidence, Rejection};

impl<'a> Checker<'a> {
    /// Lemma 1.
    pub(super) fn progress(&self, snapshot: &Snapshot<'a>, end: Option<End>) {
        match (&snapshot.ty, end) {
            (Err(_), _) => {}
            (Ok(ty), Some(End::Stuck(why))) => self.cx.refute(Claims::Progress, "stuck", || {
                self.at_state(format!("a typed state is stuck: {why}"), &snapshot.state)
                    .fact("type", brief(ty))
            }),
            _ => self.cx.holds(Claims::Progress),
        }
    }

    /// Lemma 2.
    pub(super) fn preservation(&self, step: &Transition<'_, 'a>) -> Tested {
        self.keeps_type(Claims::Preservation, step)
    }

    /// The conclusions that Lemma 2 and Theorem 2 share. Σ ⊆ Σ′ holds by construction.
    pub(super) fn keeps_type(&self, claim: Claims, step: &Transition<'_, 'a>) -> Tested {
        let before = match step.before.ty {
            _ if !self.cx.wants(claim) => return Ok(()),
            Ok(ty) => ty,
            // The program has its type even if the algorithm needs an `as` to find it.
            Err(_) if step.before.state.steps == 0 => self.program_type,
            Err(_) => return Ok(()),
        };
        match &step.after.ty {
            Ok(after) => self.cx.ensure(claim, "type", self.subtype(*after, before)?, || {
                self.at_step("the type after the step is not a subtype of the type before", step)
                    .fact("type before", brief(before))
                    .fact("type after", brief(after))
            }),
            Err(rejection) => self.cx.refute(claim, "type", || {
                self.at_step("the state after the step is not typed", step)
                    .fact("type before", brief(before))
                    .fact("type after", format_args!("none, by {rejection}"))
            }),
        }
        Ok(())
    }

    /// Lemmas 1 and 2 together.
    pub(super) fn type_safety(&self, start: &State<'a>, last: &State<'a>, end: End) {
        let End::Stuck(why) = end else { return self.cx.holds(Claims::TypeSafety) };
        self.cx.refute(Claims::TypeSafety, "stuck", || {
            self.at_last_step(format!("a typed program gets stuck: {why}"), start, last)
                .at(last.focus.span)
                .fact("stuck at", brief(last.focus))
                .fact("program's type", brief(self.program_type))
        });
    }

    /// The type of `e` in the hole of the state's E, where Γ has only E's labels.
    fn type_in_context(
        &mut self,
        state: &State<'a>,
        e: Expr<'a>,
    ) -> Result<Result<Ty<'a>, Rejection>, OverLimit> {
        let mut labels = SmallVec::<[_; 4]>::new();
        for frame in state.frames().take_while(|_| !e.is_closed()) {
            if let Op::Label(label) = frame.parent.op {
                labels.push(*label);
            }
        }
        labels.reverse();
        decided(self.typer.type_under(&labels, e))
    }

    /// The lemmas about the redex of a typed state, or about its value.
    pub(super) fn typed_state_claims(&mut self, snapshot: &Snapshot<'a>) -> Tested {
        let (state, focus) = (&snapshot.state, snapshot.state.focus);
        if snapshot.ty.is_err() {
            return Ok(());
        }
        self.decomposition(state)?;
        self.inversion(state)?;
        if focus.is_value() {
            return self.value_claims(state, focus, Some(self.program_type));
        }
        let params = match (focus.op, focus.operands.first().map(|callee| callee.op)) {
            (Op::App, Some(Op::Func(signature))) => signature.params,
            _ => &[],
        };
        for (at, v) in focus.strict_operands().iter().enumerate().filter(|(_, v)| v.is_value()) {
            let param = at.checked_sub(1).and_then(|at| params.get(at));
            self.value_claims(state, v, param.map(|(_, ty)| *ty))?;
        }
        Ok(())
    }

    /// Lemmas 3 and 4.
    fn decomposition(&mut self, state: &State<'a>) -> Tested {
        let (cx, focus) = (self.cx, state.focus);
        if !cx.wants(Claims::Decomposition) {
            return Ok(());
        }
        let is_final = matches!(focus.op, Op::TagErr) || focus.is_value();
        cx.ensure(Claims::Decomposition, "Lemma 3", is_final || is_active(state), || {
            self.at_state(format!("`{}` is not an active expression", brief(focus)), state)
        });
        if let Err(rejection) = self.type_in_context(state, focus)? {
            cx.refute(Claims::Decomposition, "Lemma 4", || {
                self.at_state("the redex does not type with only the labels of E", state)
                    .fact("rejected by", rejection)
            });
        }
        Ok(())
    }

    /// Lemma 7, at a `let` or a call.
    pub(super) fn substitution(&mut self, step: &Transition<'_, 'a>) -> Tested {
        let (state, body) = (&step.before.state, step.reduction.result);
        if !matches!(step.reduction.rule, Rules::ELet | Rules::EApp)
            || !self.cx.wants(Claims::Substitution)
        {
            return Ok(());
        }
        let Ok(before) = self.type_in_context(state, state.focus)? else { return Ok(()) };
        let after = self.type_in_context(state, body)?;
        let is_kept = after.as_ref().map_or(Ok(false), |after| self.subtype(*after, before))?;
        self.cx.ensure(Claims::Substitution, "type", is_kept, || {
            let after = after.map_or_else(|rejection| format!("none, by {rejection}"), brief);
            self.at_step("the body loses its type when the values are substituted", step)
                .fact("type of the redex", brief(before))
                .fact("type of the body", after)
        });
        Ok(())
    }

    /// The clause of Lemma 8 for `setref`. The others only restate the algorithm.
    fn inversion(&mut self, state: &State<'a>) -> Tested {
        let redex = state.focus;
        if self.cx.wants(Claims::Inversion)
            && let Op::Primitive(Primitive::SetRef, _) = redex.op
            && let Op::Location(l) = redex.operands[0].op
            && let Ok(t) = self.type_in_context(state, redex)?
        {
            let target = self.arena.ty(Shape::Ref(self.typer.sigma[l]));
            self.cx.ensure(Claims::Inversion, "setref", self.subtype(target, t)?, || {
                self.at_state("`setref e₁ e₂ : T` and `e₁ : Ref S`, but not Ref S <: T", state)
                    .fact("Ref S", brief(target))
                    .fact("T", brief(t))
            });
        }
        Ok(())
    }

    /// Lemmas 6, 9 and 11, for a value at its least type and at the type that its place gives it.
    fn value_claims(&mut self, state: &State<'a>, v: Expr<'a>, used_at: Option<Ty<'a>>) -> Tested {
        let least = match decided(self.typer.type_of(v))? {
            Ok(least) => least,
            Err(rejection) => {
                self.cx.refute(Claims::ValueNoLabels, "labels", || {
                    self.at_state(format!("`{}` types only with labels in Γ", brief(v)), state)
                        .fact("without them", rejection)
                });
                return Ok(());
            }
        };
        self.cx.holds(Claims::ValueNoLabels);
        for ty in std::iter::once(least).chain(used_at.filter(|ty| *ty != least)) {
            if self.subtype(least, ty)? {
                self.canonical_forms(state, v, ty)?;
                self.value_tag(state, v, ty);
            }
        }
        Ok(())
    }

    /// Lemma 9.
    fn canonical_forms(&self, state: &State<'a>, v: Expr<'a>, ty: Ty<'a>) -> Tested {
        let (clause, is_canonical) = match (ty.shape(), v.op) {
            (Shape::Ref(s), Op::Location(l)) => {
                (Rules::CanonicalRef, self.subtype(self.typer.sigma[l], s)?)
            }
            (Shape::Ref(_), _) => (Rules::CanonicalRef, false),
            (Shape::Arrow(..), op) => (Rules::CanonicalArrow, matches!(op, Op::Func(_))),
            _ => return Ok(()),
        };
        self.cx.reach(clause);
        self.cx.ensure(Claims::CanonicalForms, "form", is_canonical, || {
            self.at_state(format!("`{}` is not a canonical value of its type", brief(v)), state)
                .fact("type", brief(ty))
        });
        Ok(())
    }

    /// Lemma 11.
    fn value_tag(&self, state: &State<'a>, v: Expr<'a>, ty: Ty<'a>) {
        let (Some(tag), runtime) = (v.tag(), self.typer.types.runtime(ty)) else { return };
        self.cx.ensure(Claims::ValueTag, "tag", runtime.contains(tag), || {
            self.at_state(format!("the tag of `{}` is not in runtime(T)", brief(v)), state)
                .fact("tag", tag)
                .fact("T", brief(ty))
                .fact("runtime(T)", runtime)
        });
    }

    /// Lemma 10, for the pairs S <: T that typing the program needed. R is each tag of S, the
    /// complement of each, and the set of base tags.
    pub(super) fn static_monotone(&self) -> Tested {
        let types = self.typer.types;
        if self.typer.subsumptions.len() > SUBSUMPTIONS {
            self.cx
                .leave_out(Claims::StaticMonotone, "only the first uses of subtyping are tested");
        }
        for &(s, t) in
            self.typer.subsumptions.iter().filter(|_| self.cx.wants(Claims::StaticMonotone))
        {
            let own = types.runtime(s);
            let base = Tags::from_iter(Tag::BASE);
            let sets = own.iter().flat_map(|tag| [tag.into(), Tags::ALL.toggled(tag)]);
            for r in sets.chain([base]) {
                let (lower, upper) = (types.narrow(r, s), types.narrow(r, t));
                self.cx.ensure(
                    Claims::StaticMonotone,
                    "subtype",
                    self.subtype(lower, upper)?,
                    || {
                        Evidence::new("S <: T, but static(R, S) is not a subtype of static(R, T)")
                            .fact("R", r)
                            .fact("S", brief(s))
                            .fact("T", brief(t))
                            .fact("static(R, S)", brief(lower))
                            .fact("static(R, T)", brief(upper))
                    },
                );
            }
        }
        Ok(())
    }
}

/// Definition 1, with `if` added, applied to the redex that the evaluator chose. A `break` is
/// active together with the label in E that it leaves.
fn is_active(state: &State<'_>) -> bool {
    match (state.focus.op, state.focus.operands) {
        (Op::Let(_) | Op::If | Op::Label(_), [v, ..]) => v.is_value(),
        (Op::App | Op::Primitive(..), operands) => operands.iter().all(|v| v.is_value()),
        (Op::Break(label), [v]) => {
            v.is_value() && state.frames().any(|frame| frame.parent.is_label(label))
        }
        _ => false,
    }
}
