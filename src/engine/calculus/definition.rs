//! The trait that a calculus implements.

use super::analysis::Analyzer;
use super::{Answer, Claim, Context, Form, Hole, Rejection, Rule, Ruler, Switch};
use crate::engine::support::Choices;
use crate::engine::syntax::{Span, Syntax, SyntaxError};

/// The syntax, rules, generator and claims of one language.
///
/// Five items are required; each of the others unlocks the commands that it names. The crate's
/// front page has a whole example.
pub trait Calculus: 'static {
    /// A test case: a program, or a judgment about one.
    type Term: Syntax;

    /// The name on the command line, and the extension of its files.
    const NAME: &'static str;

    /// The claims.
    const CLAIMS: &'static [Claim];

    /// The paper, with its authors and version.
    const SOURCE: &'static str = "";

    /// The repairs, extensions and mutants.
    const SWITCHES: &'static [Switch] = &[];

    /// The rules, clauses and constructs that coverage counts.
    const RULES: &'static [Rule] = &[];

    /// The constants and limits of [`forms`](Calculus::forms), as they would follow the word "over".
    const ENUMERATED: &'static str = "";

    /// How many programs `audit` generates before it reports no counterexample.
    const AUDIT_PROGRAMS: u64 = 100_000;

    /// For `export` and `diff --rescript`. It is no part of the public API.
    #[doc(hidden)]
    const RESCRIPT: Option<Translation<Self::Term>> = None;

    /// For `analyze`. It is no part of the public API.
    #[doc(hidden)]
    const ANALYZER: Option<Analyzer<Self::Term>> = None;

    /// A quicker way to the size that [`Syntax::describe`] gives. It is no part of the public API.
    #[doc(hidden)]
    const SIZE: Option<fn(&mut Self::Term) -> usize> = None;

    /// The percentage of generated programs that `audit` tests under the published rules, and under the
    /// repaired ones, as its `tested_percent` gives them. It treats a fall of more than five points as a
    /// surprise, since rules that reject too much make any search go quiet. 0 records nothing.
    const TESTED_PERCENT: [u8; 2] = [0, 0];

    /// The percentage of generated programs that the engine edits into near misses. Only those can show
    /// that a type system accepts too much, unless the generator makes ill-typed programs itself.
    const NEAR_MISS_PERCENT: u8 = 20;

    /// Builds a well-formed test case. It sees no rules, so it cannot aim at a known bug.
    fn generate(choices: &mut Choices<'_>) -> Self::Term;

    /// Gives a verdict on each claim that `cx` [wants](Context::wants). The verdicts must depend
    /// only on the term and the switches, and every run must be bounded by fuel.
    fn check(term: &Self::Term, cx: &Context);

    /// Reads concrete syntax, for every command that takes a file. See [`Tokens`](crate::Tokens).
    fn parse(_source: &str) -> Result<Self::Term, SyntaxError> {
        Err(SyntaxError::new(Span::NONE, no_parser(Self::NAME)))
    }

    /// Runs a program without typing it, for `eval` and `diff`.
    fn evaluate(_term: &Self::Term, _cx: &Context) -> Option<Answer> {
        None
    }

    /// Types a program without running it, for `type`.
    fn type_of(_term: &Self::Term, _cx: &Context) -> Option<Result<Answer, Rejection>> {
        None
    }

    /// Notes the constructs of a program, so that `--coverage` can show how long and deep each got.
    /// It is no part of the public API.
    #[doc(hidden)]
    fn measure(_term: &Self::Term, _ruler: &mut Ruler) {}

    /// Every way to fill a hole with one node, for exhaustive search.
    fn forms(_hole: Hole) -> Vec<Form<Self::Term>> {
        Vec::new()
    }
}

/// How to write programs in a real language.
pub struct Translation<T> {
    /// What a file needs before any program.
    pub(crate) prelude: &'static str,
    /// Statements that print the value on one line as `eval` does, or what the language cannot express.
    pub(crate) statements: fn(&T) -> Result<String, &'static str>,
}

/// What the default parser says, by which the engine knows that there is none.
pub(crate) fn no_parser(calculus: &str) -> String {
    format!("`{calculus}` has no parser")
}
