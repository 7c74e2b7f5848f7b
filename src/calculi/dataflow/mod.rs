//! Dependency and alias types for a core of ReScript (Lund and Hüttel). See `docs/dataflow.md`.
//!
//! A [`syntax`] tree is laid out flat, and the [`semantics`] runs it. Separately, [`typing`] infers
//! a basis and verifies a derivation under it. The [`claims`] compare the two, and the
//! [`analysis`] puts the types to use.

mod analysis;
mod answers;
mod catalog;
mod claims;
mod generator;
mod limits;
#[cfg(feature = "cli")]
mod rescript;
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

/// A λ-calculus with references and `case`, whose types say which occurrences a value depends on
/// and which cells it may be.
#[derive(Clone, Copy, Debug)]
pub struct Dataflow;

impl Calculus for Dataflow {
    type Term = Term;

    const NAME: &'static str = "dataflow";
    const SOURCE: &'static str = "Nicky Ask Lund and Hans Hüttel, \
        A type system for data flow and alias analysis in ReScript (arXiv 2408.11954)";
    const CLAIMS: &'static [Claim] = Claims::TABLE;
    const SWITCHES: &'static [Switch] = SWITCHES;
    const RULES: &'static [Rule] = Rules::TABLE;
    const ENUMERATED: &'static str = enumeration::ENUMERATED;
    const TESTED_PERCENT: [u8; 2] = [58, 77];
    const AUDIT_PROGRAMS: u64 = 100_000;
    const SIZE: Option<fn(&mut Term) -> usize> = Some(Term::size);
    #[cfg(feature = "cli")]
    const RESCRIPT: Option<crate::engine::calculus::Translation<Term>> =
        Some(rescript::TRANSLATION);
    #[cfg(feature = "cli")]
    const ANALYZER: Option<crate::engine::calculus::analysis::Analyzer<Term>> =
        Some(crate::engine::calculus::analysis::Analyzer(analysis::analyze));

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
