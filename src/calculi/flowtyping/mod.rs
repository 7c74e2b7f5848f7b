//! Guha, Saftoiu and Krishnamurthi's calculus of flow typing: references, labels and unions, with
//! tag checks that a flow analysis of the CPS form shows will pass. See `docs/flowtyping.md`.
//!
//! The source is a proof supplement. Whatever it does not print is reconstructed, and marked \[R\].

mod answers;
mod catalog;
mod claims;
mod cps;
mod flow;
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

/// The calculus of *Typing Local Control and State using Flow Analysis*.
#[derive(Clone, Copy, Debug)]
pub struct FlowTyping;

impl Calculus for FlowTyping {
    type Term = Term;

    const NAME: &'static str = "flowtyping";
    const SOURCE: &'static str = "Guha, Saftoiu and Krishnamurthi, Typing Local Control and State \
        using Flow Analysis: Elided Proofs (8 October 2010); rules marked [R] are reconstructed";
    const CLAIMS: &'static [Claim] = Claims::TABLE;
    const SWITCHES: &'static [Switch] = SWITCHES;
    const RULES: &'static [Rule] = Rules::TABLE;
    const ENUMERATED: &'static str = enumeration::ENUMERATED;
    const TESTED_PERCENT: [u8; 2] = [61, 56];
    const AUDIT_PROGRAMS: u64 = 50_000;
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
