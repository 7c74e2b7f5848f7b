//! The lemmas about the CPS transformation, §1.3.

use super::{Checker, Tested, Transition};
use crate::calculi::flowtyping::catalog::{Claims, Rules};
use crate::calculi::flowtyping::cps::{CpsState, UpTo, equal, is_administrative, normal_form};
use crate::calculi::flowtyping::semantics::State;
use crate::calculi::flowtyping::syntax::{Expr, Op, OverLimit};

impl<'a> Checker<'a> {
    /// Lemma 12, read with any number of β̂ steps: the first CPS form reaches the second by at most
    /// one other step and then at most one E-Let. If the step `is_substituted`, Lemma 14 has
    /// just shown that E-Let alone takes the one term to the other.
    pub(super) fn cps_simulation(&self, step: &Transition<'_, 'a>, is_substituted: bool) -> Tested {
        let cx = self.cx;
        let (before, after) = match (&step.before.cps, &step.after.cps) {
            _ if !cx.wants(Claims::CpsSimulation) => return Ok(()),
            (Some(Ok(before)), Some(Ok(after))) => (before, after),
            (Some(Err(why)), _) | (_, Some(Err(why))) => {
                let side = if step.before.cps_form().is_none() { "before" } else { "after" };
                cx.refute(Claims::CpsSimulation, "defined", || {
                    self.at_step(format!("the state {side} the step has no CPS form"), step)
                        .at(why.span)
                        .fact("the CPS rules", &why.message)
                });
                return Ok(());
            }
            _ => return Ok(()),
        };
        let is_simulated_by = |clause| {
            cx.reach(clause);
            cx.holds(Claims::CpsSimulation);
            Ok(())
        };
        if is_substituted && self.same_store(before, after)? {
            return is_simulated_by(Rules::SimulatedByOneStep);
        }
        // The likeliest reduct is tried before the others are worked out.
        let likeliest = match step.before.state.focus.op {
            Op::Label(_) | Op::Break(_) => 0,
            Op::Primitive(..) => 2,
            _ => 1,
        };
        let likeliest = self.reducts(before).take(likeliest + 1).last();
        for (clause, reduct) in likeliest.into_iter().chain(self.reducts(before)) {
            if self.same_state(&reduct, after)? {
                return is_simulated_by(clause);
            }
        }
        cx.refute(Claims::CpsSimulation, "reaches", || {
            let summary = "the CPS form before the step does not reduce to the CPS form after it";
            let labels = ["CPS before", "which steps to", "and by E-Let to"];
            (labels.into_iter().zip(self.reducts(before)))
                .fold(self.at_step(summary, step), |evidence, (label, (_, reduct))| {
                    evidence.fact(label, self.shown_normal(&reduct))
                })
                .fact("CPS after", self.shown_normal(after))
        });
        Ok(())
    }

    /// `cps` itself, its reduct, and that term's reduct by E-Let, as far as they exist.
    fn reducts(&self, cps: &CpsState<'a>) -> impl Iterator<Item = (Rules, CpsState<'a>)> {
        let mut state = self.machine.load(cps.store.clone(), cps.term);
        let clauses =
            [Rules::SimulatedByNoStep, Rules::SimulatedByOneStep, Rules::SimulatedByTwoSteps];
        clauses.into_iter().map_while(move |clause| {
            if clause == Rules::SimulatedByNoStep {
                return Some((clause, cps.clone()));
            }
            let rule = self.proper_step(&mut state)?;
            (clause == Rules::SimulatedByOneStep || rule == Rules::ELet)
                .then(|| (clause, self.cps_state(&state)))
        })
    }

    /// Takes the β̂ steps at the root, and then one other step.
    fn proper_step(&self, state: &mut State<'a>) -> Option<Rules> {
        while is_administrative(state.focus) {
            self.machine.step(state).ok()?;
        }
        self.machine.step(state).ok().map(|reduction| reduction.rule)
    }

    fn cps_state(&self, state: &State<'a>) -> CpsState<'a> {
        CpsState { store: state.store.clone(), term: state.term(self.arena) }
    }

    fn same_state(&self, one: &CpsState<'a>, other: &CpsState<'a>) -> Result<bool, OverLimit> {
        Ok(self.same_store(one, other)?
            && equal(self.arena, UpTo::Administration, one.term, other.term)?)
    }

    fn same_store(&self, one: &CpsState<'a>, other: &CpsState<'a>) -> Result<bool, OverLimit> {
        if one.store.len() != other.store.len() {
            return Ok(false);
        }
        for (m, n) in one.store.iter().zip(&other.store) {
            if !equal(self.arena, UpTo::Administration, m, n)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Lemma 13, where the proof of Lemma 12 uses it for E-Break. There the CPS form before the
    /// step is `K_k[E](Φ[v])` and the one after is `C_k[E⟨v⟩]`.
    pub(super) fn cps_plug(&self, step: &Transition<'_, 'a>) -> Tested {
        if step.reduction.rule == Rules::EBreak
            && self.cx.wants(Claims::CpsPlug)
            && let (Some(applied), Some(plugged)) = (step.before.cps_form(), step.after.cps_form())
        {
            let agree = equal(self.arena, UpTo::Administration, applied.term, plugged.term)?;
            self.cx.ensure(Claims::CpsPlug, "normal form", agree, || {
                self.at_step("K[E](Φv) and C[E⟨v⟩] have different β̂-normal forms", step)
                    .fact("K[E](Φv)", self.shown_term(applied.term))
                    .fact("its normal form", self.shown_term(normal_form(self.arena, applied.term)))
                    .fact("that of C[E⟨v⟩]", self.shown_term(normal_form(self.arena, plugged.term)))
            });
        }
        Ok(())
    }

    /// Lemma 14, at E-Let. There the CPS form before the step is `let x = Φ[v] in C_k[e]` and the
    /// one after is `C_k[e[x/v]]`. True if it is tested here and holds.
    pub(super) fn cps_substitution(&self, step: &Transition<'_, 'a>) -> Result<bool, OverLimit> {
        if step.reduction.rule == Rules::ELet
            && self.cx.wants(Claims::CpsSubstitution)
            && let (Some(before), Some(after)) = (step.before.cps_form(), step.after.cps_form())
            && let (Op::Let(x), &[v, body]) = (before.term.op, before.term.operands)
        {
            let substituted = self.machine.substitute(body, x, v);
            let agree = equal(self.arena, UpTo::Renaming, substituted, after.term)?;
            self.cx.ensure(Claims::CpsSubstitution, "equal", agree, || {
                self.at_step("substituting before and after C gives different terms", step)
                    .fact("C[e][x/Φv]", self.shown_term(substituted))
                    .fact("C[e[x/v]]", self.shown_term(after.term))
            });
            return Ok(agree && v.tag().is_some());
        }
        Ok(false)
    }

    fn shown_term(&self, m: Expr<'a>) -> String {
        self.shown(&State::unsplit(Default::default(), m))
    }

    fn shown_normal(&self, cps: &CpsState<'a>) -> String {
        let store = cps.store.iter().map(|v| normal_form(self.arena, v)).collect();
        self.shown(&State::unsplit(store, normal_form(self.arena, cps.term)))
    }
}
