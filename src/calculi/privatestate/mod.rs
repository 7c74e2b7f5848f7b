//! ML with function-private cells: Kamal Aboul-Hosn, *Programming with Private State*, honours thesis,
//! The Pennsylvania State University, 2001. See docs/privatestate.md.

mod budget;
mod catalog;
mod claims;
mod edits;
mod enumeration;
mod generator;
mod names;
mod parser;
mod printer;
mod program;
mod semantics;
mod spelling;
mod syntax;
mod types;
mod typing;

use crate::{
    Answer, Calculus, Choices, Claim, Context, Form, Hole, Rejection, Rule, Switch, SyntaxError,
};
use budget::Budget;
use catalog::{Claims, Rules, Switches};
use program::Program;
use semantics::Halt;
use syntax::Term;
use typing::Failure;

/// ML in which a group of functions has cells that only they can use (Aboul-Hosn, 2001).
#[derive(Clone, Copy, Debug)]
pub struct PrivateState;

impl Calculus for PrivateState {
    type Term = Term;

    const NAME: &'static str = "privatestate";
    const SOURCE: &'static str =
        "Kamal Aboul-Hosn, Programming with Private State, honours thesis, Penn State, Fall 2001";
    const CLAIMS: &'static [Claim] = Claims::TABLE;
    const SWITCHES: &'static [Switch] = Switches::TABLE;
    const RULES: &'static [Rule] = Rules::TABLE;
    const ENUMERATED: &'static str = enumeration::ENUMERATED;

    fn generate(choices: &mut Choices<'_>) -> Term {
        generator::generate(choices)
    }

    fn check(term: &Term, cx: &Context) {
        claims::check(term, cx);
    }

    fn parse(source: &str) -> Result<Term, SyntaxError> {
        parser::parse(source)
    }

    fn evaluate(term: &Term, cx: &Context) -> Option<Answer> {
        let program = Program::new(term);
        if program.stated.is_some() {
            return Some(Answer::stuck("a judgment has no run"));
        }
        cx.section("Evaluation");
        Some(match semantics::run(&program, &mut (), cx) {
            Ok((_, value)) => Answer::value(value.summary()),
            Err(Halt::Stuck(_, premise)) => Answer::stuck(premise.message),
            Err(Halt::OutOfFuel(limit)) => Answer::out_of_fuel(limit),
        })
    }

    fn type_of(term: &Term, cx: &Context) -> Option<Result<Answer, Rejection>> {
        let (program, budget) = (Program::new(term), Budget::new(typing::TYPING_STEPS));
        cx.section("Typing");
        Some(match typing::infer(&program, &budget, cx) {
            Ok(derivation) => {
                let (solved, typing) = (&derivation.solved, derivation.conclusion);
                let answer = Answer::typed(solved.show_in_full(typing.ty));
                let effect = solved.names(typing.effect);
                Ok(match program.stated {
                    Some(_) => {
                        answer.list("effect", effect.iter().map(|name| program.spelling(name)))
                    }
                    None => answer,
                })
            }
            Err(Failure::Rejected(rejection)) => Err(rejection),
            Err(Failure::OverLimit) => Ok(Answer::new("over-limit", typing::OVER_LIMIT)),
        })
    }

    fn forms(hole: Hole) -> Vec<Form<Term>> {
        enumeration::forms(hole)
    }
}
