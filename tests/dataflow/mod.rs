//! The `dataflow` calculus, through the public API.

#[cfg(feature = "cli")]
mod analysis;
mod enumeration;
mod extensions;
mod findings;
mod large;
mod orders;
mod safety;
mod semantics;
mod syntax;
mod typing;

use lemmafuzz::calculi::Dataflow;
use lemmafuzz::{Answer, Handle, Program, Property, Report, RuleSet};

const DATAFLOW: Handle = Handle::of::<Dataflow>();

crate::standard_suite!(Dataflow, claims: [
    history,
    strengthening,
    value_typing,
    environment_agreement,
    dependency_agreement,
    alias_agreement,
    exact_when_linear,
    never_stuck,
    dead_values,
]);

fn published() -> RuleSet {
    DATAFLOW.published()
}

fn repaired() -> RuleSet {
    DATAFLOW.repaired()
}

#[track_caller]
fn parse(source: &str) -> Program {
    DATAFLOW.parse(source).unwrap_or_else(|error| panic!("`{source:.200}`: {error}"))
}

#[track_caller]
fn eval(source: &str) -> Answer {
    parse(source).evaluate(published()).unwrap()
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
fn check(source: &str, rules: RuleSet) -> Report {
    Property::new(rules).check(&parse(source))
}

#[track_caller]
fn list<'a>(answer: &'a Answer, name: &str) -> &'a [String] {
    &answer.lists.iter().find(|(found, _)| *found == name).unwrap().1
}
