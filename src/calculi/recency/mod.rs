//! Recency types: strong updates on the most recent object of each allocation site.
//!
//! A program is parsed to a [`Term`], lowered to the report's expressions, typed and elaborated,
//! and run. `docs/recency.md` gives the readings and the findings.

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

/// Heidegger and Thiemann's recency types for scripting languages.
#[derive(Clone, Copy, Debug)]
pub struct Recency;

impl Calculus for Recency {
    type Term = Term;

    const NAME: &'static str = "recency";
    const SOURCE: &'static str = "Phillip Heidegger and Peter Thiemann, Recency Types for Scripting Languages, technical report, Universität Freiburg";
    const CLAIMS: &'static [Claim] = Claims::TABLE;
    const SWITCHES: &'static [Switch] = SWITCHES;
    const RULES: &'static [Rule] = Rules::TABLE;
    const ENUMERATED: &'static str = enumeration::ENUMERATED;
    const TESTED_PERCENT: [u8; 2] = [75, 75];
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
