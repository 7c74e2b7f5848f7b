//! What `eval` and `type` say of a program.

use super::semantics::{self, Halt};
use super::syntax::{Program, Term};
use super::typing::{self, Failure};
use crate::{Answer, Budget, Context, Rejection};

pub(super) fn evaluate(term: &Term, cx: &Context) -> Answer {
    let program = Program::new(term);
    if program.stated.is_some() {
        return Answer::stuck("a judgment has no run");
    }
    cx.section("Evaluation");
    match semantics::run(&program, &mut (), cx) {
        Ok((_, value)) => Answer::value(value.summary()),
        Err(Halt::Stuck(_, premise)) => Answer::stuck(premise.message),
        Err(Halt::OutOfFuel(limit)) => Answer::out_of_fuel(limit),
    }
}

pub(super) fn type_of(term: &Term, cx: &Context) -> Result<Answer, Rejection> {
    let (program, budget) = (Program::new(term), Budget::new(typing::TYPING_STEPS));
    cx.section("Typing");
    match typing::infer(&program, &budget, cx) {
        Ok(derivation) => {
            let (solved, typing) = (&derivation.solved, derivation.conclusion);
            let answer = Answer::typed(solved.show_in_full(typing.ty));
            let effect = solved.names(typing.effect);
            Ok(match program.stated {
                Some(_) => answer.list("effect", effect.iter().map(|name| program.spelling(name))),
                None => answer,
            })
        }
        Err(Failure::Rejected(rejection)) => Err(rejection),
        Err(Failure::OverLimit) => Ok(Answer::new("over-limit", typing::OVER_LIMIT)),
    }
}
