//! Recency types: strong updates on the most recent object of each allocation site.
//!
//! A program is parsed to a [`Term`], lowered to the report's expressions, typed and elaborated,
//! and run. `docs/recency.md` gives the readings and the findings.

mod catalog;
mod claims;
mod enumeration;
mod expr;
mod generator;
mod lowering;
mod notation;
mod semantics;
mod syntax;
mod types;
mod typing;

use crate::{
    Answer, Calculus, Choices, Claim, Context, Form, Hole, Rejection, Rule, Switch, SyntaxError,
};
use catalog::{Change, Lemma, RuleName};
use lowering::Program;
use semantics::{Figure, Machine};
use syntax::Term;
use typing::Typed;

/// The calls that `eval` may make.
const EVAL_FUEL: usize = 100_000;

/// Heidegger and Thiemann's recency types for scripting languages.
#[derive(Clone, Copy, Debug)]
pub struct Recency;

impl Calculus for Recency {
    type Term = Term;

    const NAME: &'static str = "recency";
    const SOURCE: &'static str = "Phillip Heidegger and Peter Thiemann, Recency Types for Scripting Languages, technical report, Universität Freiburg";
    const CLAIMS: &'static [Claim] = Lemma::TABLE;
    const SWITCHES: &'static [Switch] = Change::TABLE;
    const RULES: &'static [Rule] = RuleName::TABLE;
    const ENUMERATED: &'static str = enumeration::ENUMERATED;
    const AUDIT_PROGRAMS: u64 = 50_000;

    fn generate(choices: &mut Choices<'_>) -> Term {
        generator::generate(choices)
    }

    fn check(term: &Term, cx: &Context) {
        claims::check(&Program::lower(term), cx);
    }

    fn parse(source: &str) -> Result<Term, SyntaxError> {
        syntax::parse(source)
    }

    fn evaluate(term: &Term, cx: &Context) -> Option<Answer> {
        let program = Program::lower(term);
        cx.section("Reduction");
        let machine =
            Machine::new(Figure::Plain, program.expr.clone(), EVAL_FUEL, &program.locations, cx);
        Some(machine.run().answer(&program.locations))
    }

    fn type_of(term: &Term, cx: &Context) -> Option<Result<Answer, Rejection>> {
        let program = Program::lower(term);
        let locations = &program.locations;
        Some(typing::type_program(&program, None, cx).map(|Typed { typing, .. }| {
            Answer::typed(locations.write_type(&typing.ty).to_string())
                .list("effect", locations.write_set(&typing.effect))
                .list("access", locations.write_set(&typing.access))
        }))
    }

    fn forms(hole: Hole) -> Vec<Form<Term>> {
        enumeration::forms(hole)
    }
}
