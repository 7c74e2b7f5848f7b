//! Tests of the flow-typing calculus.

mod enumeration;
mod examples;
mod input;
mod rules;

use lemmafuzz::calculi::FlowTyping;
use lemmafuzz::{Handle, Program, Property, Report, RuleSet, Verdict};

const CALCULUS: Handle = Handle::of::<FlowTyping>();

crate::standard_suite!(FlowTyping, claims: [
    progress, preservation, type_safety, decomposition, value_no_labels, substitution, inversion,
    canonical_forms, static_monotone, value_tag, cps_simulation, cps_plug, cps_substitution,
    flow_soundness, strengthened_progress, combined_preservation, no_tagerr,
]);

#[track_caller]
fn parse(source: &str) -> Program {
    CALCULUS.parse(source).unwrap_or_else(|error| panic!("`{source:.200}`: {error}"))
}

#[track_caller]
fn run(source: &str) -> String {
    parse(source).evaluate(CALCULUS.repaired()).unwrap().to_string()
}

#[track_caller]
fn check(source: &str, rules: RuleSet) -> Report {
    Property::new(rules).check(&parse(source))
}

#[track_caller]
fn refuted_claims(source: &str, rules: RuleSet) -> Vec<&'static str> {
    let claims = check(source, rules).claims.into_iter();
    claims.filter(|claim| claim.verdict == Verdict::Refuted).map(|claim| claim.claim).collect()
}

/// A function that copies its argument into the cell `r`, applied to `argument`.
fn with_cell(ty: &str, body: &str, argument: &str) -> String {
    format!("func(x: {ty}): Num {{ let r = ref x in {body} }}({argument})")
}
