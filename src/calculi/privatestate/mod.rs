//! ML with function-private cells: Kamal Aboul-Hosn, *Programming with Private State*, honours thesis,
//! The Pennsylvania State University, 2001. See docs/privatestate.md.

mod answers;
mod catalog;
mod claims;
mod generator;
mod limits;
mod semantics;
mod syntax;
mod typing;

use self::catalog::{Claims, Rules, SWITCHES};
use self::generator::enumeration;
use self::syntax::{Term, parser};
use crate::engine::syntax::reading::printable;
use crate::{
    Answer, Calculus, Choices, Claim, Context, Form, Hole, Rejection, Rule, Ruler, Switch,
    SyntaxError,
};

/// ML in which a group of functions has cells that only they can use (Aboul-Hosn, 2001).
#[derive(Clone, Copy, Debug)]
pub struct PrivateState;

impl Calculus for PrivateState {
    type Term = Term;

    const NAME: &'static str = "privatestate";
    const SOURCE: &'static str =
        "Kamal Aboul-Hosn, Programming with Private State, honours thesis, Penn State, Fall 2001";
    const CLAIMS: &'static [Claim] = Claims::TABLE;
    const SWITCHES: &'static [Switch] = SWITCHES;
    const RULES: &'static [Rule] = Rules::TABLE;
    const ENUMERATED: &'static str = enumeration::ENUMERATED;
    const TESTED_PERCENT: [u8; 2] = [70, 69];
    const SIZE: Option<fn(&mut Term) -> usize> = Some(Term::size);

    fn generate(choices: &mut Choices<'_>) -> Term {
        generator::generate(choices)
    }

    fn check(term: &Term, cx: &Context) {
        claims::check(term, cx);
    }

    fn parse(source: &str) -> Result<Term, SyntaxError> {
        printable(source, parser::parse)
    }

    fn evaluate(term: &Term, cx: &Context) -> Option<Answer> {
        Some(answers::evaluate(term, cx))
    }

    fn type_of(term: &Term, cx: &Context) -> Option<Result<Answer, Rejection>> {
        Some(answers::type_of(term, cx))
    }

    fn measure(term: &Term, ruler: &mut Ruler) {
        generator::extents::measure(term, ruler);
    }

    fn forms(hole: Hole) -> Vec<Form<Term>> {
        enumeration::forms(hole)
    }
}
