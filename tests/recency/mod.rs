//! The `recency` calculus.

mod enumeration;
mod examples;
mod findings;
mod inference;
mod limits;
mod premises;
mod semantics;
mod syntax;

use lemmafuzz::calculi::Recency;
use lemmafuzz::{Handle, Program, Property, RuleSet, Verdict};

crate::standard_suite!(Recency, claims: [
    safety, final_state, preservation, preservation_env, access_effect, invariants, inv_cls,
    erasure, heap_typing, gamma_demoted, subtyping_preorder, demote_value, write_count, substitution,
]);

const RECENCY: Handle = Handle::of::<Recency>();

#[track_caller]
fn parse(source: &str) -> Program {
    RECENCY.parse(source).unwrap_or_else(|error| panic!("`{source:.200}`: {error}"))
}

/// A program of `snapshots/recency`.
fn saved(name: &str) -> Program {
    let path = format!("{}/snapshots/recency/{name}.recency", env!("CARGO_MANIFEST_DIR"));
    parse(&std::fs::read_to_string(path).unwrap())
}

fn eval(program: &Program) -> String {
    program.evaluate(RECENCY.published()).unwrap().to_string()
}

/// The type, or the rule and premise that fail.
fn type_of(program: &Program, rules: RuleSet) -> String {
    match program.type_of(rules).unwrap() {
        Ok(answer) => answer.to_string(),
        Err(rejection) => format!("{} {}", rejection.rule, rejection.premise),
    }
}

fn verdict(program: &Program, rules: RuleSet) -> Verdict {
    Property::new(rules).check(program).verdict
}

fn refutes(program: &Program, rules: RuleSet, claim: &str) -> bool {
    Property::new(rules).claim(claim).unwrap().check(program).verdict == Verdict::Refuted
}
