//! The private-state calculus.

mod enumeration;
mod evaluation;
mod findings;
mod lemmas;
mod lending;
mod limits;
mod syntax;
mod typing;

use lemmafuzz::calculi::PrivateState;
use lemmafuzz::{Handle, Program, Property, RuleSet, Verdict};

crate::standard_suite!(PrivateState, claims: [
    type_soundness,
    no_escape,
    single_copy,
    domains_preserved,
    weakening,
    context_restriction,
    value_restriction,
    substitution,
    narrowing,
    common_context,
    store_exchange,
    store_extension,
]);

const CALCULUS: Handle = Handle::of::<PrivateState>();

fn published() -> RuleSet {
    CALCULUS.published()
}

fn repaired() -> RuleSet {
    CALCULUS.repaired()
}

fn without(repair: &str) -> RuleSet {
    repaired().without(repair).unwrap()
}

fn mutant(id: &str) -> RuleSet {
    repaired().mutant(id).unwrap()
}

#[track_caller]
fn parse(source: &str) -> Program {
    CALCULUS.parse(source).unwrap_or_else(|error| panic!("`{source:.200}`: {error}"))
}

#[track_caller]
fn eval(source: &str, rules: RuleSet) -> String {
    parse(source).evaluate(rules).unwrap().to_string()
}

/// The type, or the rejection.
#[track_caller]
fn type_of(source: &str, rules: RuleSet) -> String {
    match parse(source).type_of(rules).unwrap() {
        Ok(answer) => answer.to_string(),
        Err(rejection) => rejection.to_string(),
    }
}

#[track_caller]
fn check(source: &str, rules: RuleSet) -> Verdict {
    Property::new(rules).check(&parse(source)).verdict
}

#[track_caller]
fn claim(id: &str, source: &str, rules: RuleSet) -> Verdict {
    let report = Property::new(rules).claim(id).unwrap().check(&parse(source));
    assert!(report.claim("panic").is_none(), "{:?}", report.claim("panic"));
    report.verdict
}
