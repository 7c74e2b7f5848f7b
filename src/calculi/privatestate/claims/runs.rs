//! The claims about a whole run of a well-typed program.

use super::monitor::Monitor;
use crate::calculi::privatestate::catalog::{Claims, Rules};
use crate::calculi::privatestate::semantics::{
    self, Halt, Obstacle, Read, STEPS_PER_COPIED_NODE, Value, World, plain_ml,
};
use crate::calculi::privatestate::syntax::{Constant, Program, ROOT};
use crate::calculi::privatestate::typing::{
    self, Derivation, Failure, Goal, OVER_LIMIT, Relation, TYPING_STEPS,
};
use crate::{Budget, Context, Evidence, Rejection, StepId};

const OVER_AUDIT_STEPS: &str =
    "the search for escaped names is over the limit of 200 million steps";
const MAX_FINAL_NODES: usize = 100_000;
const FINAL_TOO_LARGE: &str = "the final value is over the limit of 100000 nodes";

pub(super) fn check(program: &Program<'_>, derivation: &Derivation<'_>, cx: &Context) {
    let mut monitor = Monitor::new(program, derivation, cx);
    let ending = semantics::run(program, &mut monitor, cx);
    match ending {
        Err(Halt::OutOfFuel(_)) => {
            cx.leave_out(Claims::DomainsPreserved, "out of fuel");
            cx.leave_out(Claims::ValueRestriction, "out of fuel");
            return cx.give_up("out of fuel");
        }
        Err(Halt::Stuck(obstacle, premise)) => {
            refute_no_escape(obstacle, premise, derivation, cx);
            cx.skip(Claims::TypeSoundness, "stuck");
            cx.skip(Claims::SingleCopy, "stuck");
        }
        Ok((world, value)) => {
            cx.holds(Claims::NoEscape);
            if cx.wants(Claims::TypeSoundness) {
                if monitor.audit_budget.is_spent() {
                    cx.give_up(OVER_AUDIT_STEPS);
                    cx.leave_out(Claims::TypeSoundness, OVER_AUDIT_STEPS);
                }
                type_soundness(&world, value, derivation, cx);
            }
            if cx.wants(Claims::SingleCopy) {
                single_copy(program, &monitor, value, cx);
            }
        }
    }
    cx.skip(Claims::DomainsPreserved, "no group function is called");
    cx.skip(Claims::ValueRestriction, "every value is a constant");
}

fn refute_no_escape(
    obstacle: Obstacle,
    premise: Rejection,
    derivation: &Derivation<'_>,
    cx: &Context,
) {
    let clause = match obstacle {
        Obstacle::MissingCell => "every cell used is in σ",
        Obstacle::MissingFunction => "every function called is in ρ",
        Obstacle::WrongKind => "every operand is of the right kind",
    };
    cx.refute(Claims::NoEscape, clause, || {
        Evidence::new(format!("a well-typed program is stuck: {}", premise.message))
            .fact("the run", format!("premise {} of ({}) fails", premise.premise, premise.rule))
            .fact("the type", derivation.solved.show_typing(derivation.conclusion))
            .at(premise.span)
            // The derivation already marks the premise, and no concluded step is at fault.
            .step(StepId::default())
    });
}

/// What is left of Theorem 3.1 after the monitor's checks: a final lambda has a type ≤ φ in the empty Γ.
fn type_soundness(world: &World<'_>, value: Value, derivation: &Derivation<'_>, cx: &Context) {
    if !matches!(value, Value::Lambda(..)) {
        return cx.holds(Claims::TypeSoundness);
    }
    // A copy of the value has static names of its own, so it cannot be compared with a φ that has any.
    // A closed program has such a type if it lends a function to its argument.
    if !derivation.solved.live(derivation.conclusion.ty).is_empty() {
        cx.leave_out(Claims::TypeSoundness, "the type of the final value has a static name");
        return cx.holds(Claims::TypeSoundness);
    }
    cx.reach(Rules::FinalLambda);
    let copying = Budget::new(MAX_FINAL_NODES * STEPS_PER_COPIED_NODE);
    let lambda = world.term(value, &copying);
    if copying.is_spent() {
        return cx.give_up(FINAL_TOO_LARGE);
    }
    let (closed, budget) = (Program::new(&lambda), Budget::new(TYPING_STEPS));

    let phi = [derivation.solved.read(derivation.conclusion.ty, &budget)];
    let goal = Goal::new(&[], ROOT).bounded(Relation::Below, &phi);
    match cx.unrecorded(|| typing::derive(&closed, goal, &budget, cx)) {
        Ok(_) => cx.holds(Claims::TypeSoundness),
        Err(Failure::OverLimit) => cx.give_up(OVER_LIMIT),
        Err(Failure::Rejected(rejection)) => {
            cx.refute(Claims::TypeSoundness, "the result has its type", || {
                Evidence::new("the final value has no type below the program's")
                    .fact("the run", format!("it yields {}", closed.show(ROOT)))
                    .fact("the type", derivation.solved.show(derivation.conclusion.ty))
                    .fact("the failure", rejection)
            })
        }
    }
}

fn single_copy(program: &Program<'_>, monitor: &Monitor<'_>, value: Value, cx: &Context) {
    let (private, plain) = (&monitor.reads, plain_ml::run(program));
    let show = |constant: Option<Constant>| {
        constant.map_or("a function or a cell".into(), |it| it.to_string())
    };
    if *private != plain.reads {
        return cx.refute(Claims::SingleCopy, "the same values are read", || {
            let agreed = private
                .iter()
                .zip(&plain.reads)
                .take_while(|(ours, theirs)| ours == theirs)
                .count();
            let reads = [private.get(agreed), plain.reads.get(agreed)];
            let [ours, theirs] = reads.map(|read: Option<&Read>| match read {
                Some((node, content)) => {
                    format!("`{}` yields {}", program.show(*node), show(*content))
                }
                None => "there is no such read".into(),
            });
            let evidence = Evidence::new(format!(
                "read number {} of a cell differs from plain ML",
                agreed + 1
            ));
            let places = reads.into_iter().flatten().take(1).map(|(node, _)| program.span(*node));
            places.fold(evidence.fact("the run", ours).fact("plain ML", theirs), Evidence::at)
        });
    }
    if plain.result != Some(value.constant()) {
        return cx.refute(Claims::SingleCopy, "the result is the same", || {
            Evidence::new("the result differs from plain ML")
                .fact("the run", show(value.constant()))
                .fact("plain ML", plain.result.map_or("does not finish".into(), show))
        });
    }
    if !private.is_empty() {
        cx.reach(Rules::ReadsAgree);
    } else if !monitor.has_written {
        return cx.skip(Claims::SingleCopy, "no cell is read or written");
    }
    cx.holds(Claims::SingleCopy);
}
