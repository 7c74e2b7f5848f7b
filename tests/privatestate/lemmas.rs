//! The lemmas, on stated judgments and on those taken from a program.

use lemmafuzz::Verdict::{Holds, Inconclusive, Refuted, Rejected};

use super::{check, claim, mutant, published, repaired, without};

const COUNTER: &str = r"letfun f = \x. a := !a + x; !b with a = sref 0 and b = sref 0 in f @ 1";

#[track_caller]
fn assert_needs(repair: &str, id: &str, source: &str) {
    assert_eq!(claim(id, source, published()), Refuted, "{source}");
    assert_eq!(claim(id, source, without(repair)), Refuted, "{source}");
    assert_eq!(claim(id, source, repaired()), Holds, "{source}");
}

#[test]
fn the_lemmas_that_hold_can_be_made_to_fail() {
    let cases = [
        ("domains-preserved", "lookup-drops-closure"),
        ("domains-preserved", "update-drops-tail"),
        ("weakening", "latent-includes-context"),
        ("context-restriction", "deref-no-effect"),
    ];
    for (id, planted) in cases {
        let source = format!(r"({COUNTER}); \x. x");
        assert_eq!(claim(id, &source, published()), Holds, "{id}");
        assert_eq!(claim(id, &source, repaired()), Holds, "{id}");
        assert_eq!(claim(id, &source, mutant(planted)), Refuted, "{id}");
    }
}

#[test]
fn pure_names_relies_on_self_named_functions() {
    assert_eq!(claim("context-restriction", "fun f |- f", published()), Holds);
    assert_eq!(
        claim("context-restriction", "fun f |- f", without("self-named-functions")),
        Refuted
    );
    assert_eq!(claim("context-restriction", "fun f |- f", repaired()), Holds);
}

#[test]
fn restricting_a_function_to_its_type_removes_it() {
    assert_needs("self-named-functions", "value-restriction", r"letfun f = \x. x in f @ 0");
}

#[test]
fn substituting_a_cell_raises_the_effect_or_the_type() {
    assert_needs("pure-names", "substitution", "cell a |- let x = a in x");
    assert_needs("pure-names", "substitution", r"cell a |- (\x. \y. x) @ a");
    assert_needs(
        "pure-names",
        "substitution",
        r"letfun f = \_. !(let x = a in x) with a = sref 0 in f @ 0",
    );
}

#[test]
fn narrowing_breaks_assignment_and_application() {
    let assignment = "cell a : int ref{a}, r : (int -{a}-> int) ref{}, y : int -{a}-> int >= int -{}-> int |- r := y";
    assert_needs("subsumption", "narrowing", assignment);
    let application =
        r"cell a, k : (int -{}-> int) -{}-> int >= (int -{a}-> int) -{}-> int |- k @ (\x. x)";
    assert_needs("subsumption", "narrowing", application);
    assert_needs("subsumption", "narrowing", r"letfun f = \x. (\k. k @ (\y. y)); 0 in f @ 0");
}

#[test]
fn a_covariant_cell_can_be_lowered_only_as_published() {
    let source = "cell a : int ref{a}, r : (int -{a}-> int) ref{} >= (int -{}-> int) ref{}, y : int -{a}-> int |- r := y";
    assert_eq!(claim("narrowing", source, published()), Refuted);
    assert_ne!(claim("narrowing", source, repaired()), Refuted);
}

#[test]
fn a_context_that_is_not_lower_tests_nothing() {
    let not_lower = [
        "cell a, x : int >= bool |- x",
        "cell a, x : int ref{} >= int ref{a} |- x",
        "cell a : int ref{a} >= int ref{} |- a",
    ];
    for source in not_lower {
        assert_eq!(claim("narrowing", source, published()), Inconclusive, "{source}");
    }
}

#[test]
fn a_stored_lambda_has_no_least_type() {
    let sets_differ = r"cell a |- \x. x : (int -{}-> int) -{}-> int -{}-> int and (int -{a}-> int) -{}-> int -{a}-> int";
    for rules in [published(), repaired()] {
        assert_eq!(claim("common-context", r"letfun f = \x. x in 0", rules), Refuted);
        assert_eq!(claim("common-context", sets_differ, rules), Refuted);
        assert_eq!(claim("common-context", r"letfun f = \x. x + 1 in 0", rules), Holds);
        assert_eq!(
            claim("common-context", r"|- \x. x + 1 : int -{}-> int and bool", rules),
            Inconclusive
        );
    }
}

#[test]
fn one_context_types_stores_that_differ_in_their_other_types() {
    for rules in [published(), repaired()] {
        let exchanged = |source| claim("store-exchange", source, rules);
        assert_eq!(exchanged(r"letfun f = \x. x in \y. 0"), Refuted);
        assert_eq!(exchanged(r"letfun f = \_. a := (\y. 0) with a = sref \x. x in 0"), Refuted);
        assert_eq!(exchanged(r"letfun f = \x. x in \y. y"), Holds);
        assert_eq!(exchanged(r"letfun f = \x. x in \y. true"), Inconclusive);
    }
}

#[test]
fn an_untyped_function_leaves_no_context_for_the_store() {
    let extended = |source| claim("store-extension", source, published());
    assert_eq!(extended(r"letfun f = \x. x @ x in 0"), Refuted);
    assert_eq!(extended(r"letfun f = \x. x in !0"), Holds);
    assert_eq!(extended(r"letfun f = \x. unbound in 0"), Rejected);
    assert_eq!(check(r"letfun f = \x. x @ x in 0", published()), Rejected);
}

#[test]
fn a_judgment_says_nothing_of_runs() {
    assert_eq!(check("x |- x", published()), Inconclusive);
    assert_eq!(claim("weakening", "x |- x", published()), Holds);
}
