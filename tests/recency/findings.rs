//! Each repair's witness refutes the published rules, and needs that repair alone.

use lemmafuzz::Verdict::{self, Holds, Rejected};
use lemmafuzz::{Program, Property, Search};

use super::{RECENCY, eval, parse, refutes, saved, type_of, verdict};

#[track_caller]
fn assert_needs(repair: &str, claim: &str, program: &Program, when_repaired: Verdict) {
    assert!(refutes(program, RECENCY.published(), claim));
    assert!(refutes(program, RECENCY.repaired().without(repair).unwrap(), claim));
    assert!(!refutes(program, RECENCY.repaired(), claim));
    assert_eq!(verdict(program, RECENCY.repaired()), when_repaired);
}

#[test]
fn two_typed_programs_get_stuck_even_in_the_plain_semantics() {
    for (name, repair) in
        [("finding-flow-stuck", "flow-demoted-only"), ("finding-frame-stuck", "call-frame-product")]
    {
        let program = saved(name);
        assert_eq!(type_of(&program, RECENCY.published()), "int");
        assert!(eval(&program).starts_with("stuck: in `udf + 1`"));
        assert_needs(repair, "safety", &program, Rejected);
        assert_eq!(verdict(&program, RECENCY.published().with(repair).unwrap()), Rejected);
    }
}

#[test]
#[ignore = "slow"]
fn a_search_finds_a_stuck_program_of_the_published_rules_for_each_unsound_rule() {
    for repair in ["flow-demoted-only", "call-frame-product"] {
        let property = Property::new(RECENCY.repaired().without(repair).unwrap());
        let search = Search::new(property.claim("safety").unwrap()).seed(1).tests(500_000);
        let found = search.run().unwrap().counterexample.expect(repair);
        assert!(refutes(&found.program, RECENCY.published(), "safety"), "{found}");
        assert!(eval(&found.program).starts_with("stuck"), "{found}");
    }
}

#[test]
fn a_summary_may_claim_an_object_that_is_still_recent() {
    let program = parse(
        "summary l1 {a: obj(~l2)} summary l2 {b: int}
         let x = new l1 in let y = new l2 in y.b := 1; x.a := y; new l1",
    );
    assert_needs("flow-demoted-only", "final-state", &program, Holds);
}

#[test]
fn a_call_pairs_unrelated_alternatives() {
    let program = parse(
        "if 1 then { new a } else { new b };
         fun(u): ([], udf) -><c,d> ([[c: {}] || [d: {}]], top) { if u then { new c } else { new d } }(udf)",
    );
    assert_needs("call-frame-product", "final-state", &program, Holds);
}

/// Against the exact Σ = [a], the call leaves `a (∅ ∥ b)`, which is not below `a ∥ b`. But the
/// state is typed with Σ = `a ∥ b`, so Lemma 13 is not at fault.
#[test]
fn a_call_that_pairs_what_it_split_raises_no_alarm() {
    let program = parse(
        "if 1 then { new a } else { new b };
         fun(u): ([[] || [b: {}]], top) -> ([[] || [b: {}]], top) { u }(1)",
    );
    assert!(!refutes(&program, RECENCY.published(), "preservation"));
}

#[test]
fn no_rule_rebuilds_a_join() {
    let program = parse("if 1 then { new l1 } else { new l2 }");
    assert_needs("env-subsumption", "preservation-env", &program, Holds);
}

#[test]
fn a_join_lists_an_object_that_need_not_exist() {
    let program = parse("if udf then { new l } else { udf }");
    assert_needs("heap-may-exist", "final-state", &program, Holds);
}

#[test]
fn heap_typing_ignores_unlisted_objects_and_absent_properties() {
    let program = parse("let x = new l in x.a := 1");
    for (repair, clause) in [
        ("heap-no-extra", "a demotion preserves typing"),
        ("heap-absent-props", "a read preserves typing"),
    ] {
        assert_needs(repair, "heap-typing", &program, Holds);
        let report = Property::new(RECENCY.repaired().without(repair).unwrap()).check(&program);
        assert_eq!(report.claim("heap-typing").unwrap().reason, clause);
    }
}

#[test]
fn a_closure_leaks_a_summary_pointer_through_top() {
    let program = parse(
        "let x = new l in let t = (x : top) in
         let r = fun(u): ([], udf) -> ([], top) { t }(udf) in x.a := r",
    );
    assert_needs("top-captures-all", "inv-cls", &program, Rejected);
}

#[test]
fn a_conditional_cannot_return_the_demoted_environment() {
    let program = parse("let x = new l in if x then { new l } else { udf }");
    assert_needs("if-clean-env", "gamma-demoted", &program, Rejected);
    assert_eq!(verdict(&program, RECENCY.published()), Rejected);
}

#[test]
fn a_step_uncovers_an_access() {
    assert_needs("access-bound", "access-effect", &parse("let x = new l in x.a"), Holds);
}

#[test]
fn every_claim_can_fail() {
    for (claim, mutant, source) in [
        (
            "invariants",
            "subst-lambda-no-demote",
            "let x = new l in fun(y): ([], top) -><l> ([], top) { x }",
        ),
        ("substitution", "subst-skips-demotion", "let x = new l in demote l in x"),
        (
            "erasure",
            "sdem-empties-object",
            "summary l {a: int} let x = new l in x.a := 1; new l; x.a",
        ),
        ("subtyping-preorder", "objects-overlap", "new l; new m"),
        ("demote-value", "mixed-to-summary", "new l; new m"),
        ("write-count", "write-drops-others", "let x = new l in new m; x.a := 0"),
    ] {
        assert!(
            refutes(&parse(source), RECENCY.repaired().mutant(mutant).unwrap(), claim),
            "{claim}"
        );
        assert!(!refutes(&parse(source), RECENCY.published(), claim), "{claim}");
    }
}
