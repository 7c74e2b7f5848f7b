//! The counterexamples to the claims about programs, and the mutants that those claims catch.

use lemmafuzz::Verdict::{Holds, Inconclusive, Refuted, Rejected};
use lemmafuzz::{Property, Search};

use super::{check, claim, eval, mutant, published, repaired, type_of, without};

const DANGLING: &str = r"letfun f = \x. x in f";
const ALIASED: &str =
    r"letfun f = \x. (let r = a in r := (\z. !a @ z)); !a with a = sref \z. z in f @ 0";
const UNALIASED: &str = r"letfun f = \x. a := (\z. !a @ z); !a with a = sref \z. z in f @ 0";

#[test]
fn each_fault_breaks_the_conjecture_and_the_promise() {
    let faults = [
        (DANGLING, "self-named-functions", "the function `f` is not in ρ"),
        (
            r"letfun f = \x. x with a = sref 0 in f",
            "self-named-functions",
            "the function `f` is not in ρ",
        ),
        (ALIASED, "invariant-refs", "the cell `a` is not in σ"),
    ];
    for (source, repair, why) in faults {
        let called = format!("({source}) @ 0");
        for rules in [published(), without(repair)] {
            assert_eq!(type_of(source, rules), "int -{}-> int");
            assert_eq!(claim("type-soundness", source, rules), Refuted);
            assert_eq!(claim("no-escape", source, rules), Holds);
            assert_eq!(claim("no-escape", &called, rules), Refuted);
            assert_eq!(eval(&called, rules), format!("stuck: {why}"));
        }
        for rules in [repaired(), published().with(repair).unwrap()] {
            assert_eq!(check(source, rules), Rejected);
            assert_eq!(check(&called, rules), Rejected);
        }
    }
}

#[test]
fn only_subsumption_makes_the_alias_unnecessary() {
    assert_eq!(check(UNALIASED, published()), Rejected);
    assert_eq!(check(UNALIASED, without("invariant-refs")), Refuted);
    assert_eq!(check(UNALIASED, repaired()), Rejected);
}

#[test]
fn covariance_also_leaks_an_inner_cell_into_an_outer_one() {
    let leak = r"letfun f = \x. letfun g = \y. let r = a in r := (\z. !b) with b = sref 0 in g @ 0
                 with a = sref \z. 0 in f @ 0";
    let report = Property::new(published()).check(&super::parse(leak));
    assert_eq!(report.claim("type-soundness").unwrap().reason, "the final state has its type");
    assert_eq!(check(leak, repaired()), Rejected);
}

#[test]
fn a_refuted_lemma_does_not_refute_the_program() {
    let source = r"letfun f = \x. x in f @ 1";
    assert_eq!(claim("value-restriction", source, published()), Refuted);
    assert_eq!(check(source, published()), Holds);
}

#[test]
fn a_program_without_cells_holds_but_does_not_count_for_single_copy() {
    assert_eq!(check("1", published()), Holds);
    assert_eq!(claim("single-copy", "1", published()), Inconclusive);
}

/// The lemmas catch most mutants sooner, so this shows that each also harms a whole program.
#[test]
fn a_claim_about_programs_catches_each_harmful_mutant() {
    let catches: [(&str, &[&str]); 3] = [
        (
            "type-soundness",
            &[
                "param-only-check",
                "no-body-check",
                "no-freshness",
                "covariant-param",
                "latent-unchecked",
                "ref-set-unchecked",
                "lambda-drops-effect",
                "deref-no-effect",
                "assign-no-effect",
                "app-no-effect",
                "letfun-no-effect",
                "if-ignores-else",
                "assign-returns-value",
            ],
        ),
        ("single-copy", &["if-restores-env", "early-lookup", "no-write-back", "lookup-copies"]),
        ("no-escape", &["reused-names", "lookup-drops-closure", "update-drops-tail"]),
    ];
    for (id, mutants) in catches {
        for planted in mutants {
            let search = Search::new(Property::new(mutant(planted)).claim(id).unwrap());
            let outcome = search.seed(8).tests(200_000).without_shrinking().run().unwrap();
            assert_eq!(outcome.counterexample.map(|found| found.claim), Some(id), "{planted}");
        }
    }
}

#[test]
fn a_name_in_the_type_of_a_closed_lambda_is_no_escape() {
    let source = r"\k. letfun f = \y. 0 in k @ f";
    assert_eq!(claim("type-soundness", source, mutant("no-freshness")), Holds);
}

#[cfg(feature = "cli")]
#[test]
fn the_audit_shows_both_faults_in_the_published_rules() {
    let run =
        crate::common::command::lemmafuzz(&["audit", "privatestate", "--tests", "5000", "--json"])
            .exits(0);
    for id in ["type-soundness", "no-escape"] {
        let row = run
            .rows()
            .into_iter()
            .find(|row| row["claim"] == id && row["rules"] == "published")
            .unwrap();
        let witnesses = row["witnesses"].as_array().unwrap();
        let repairs: Vec<_> =
            witnesses.iter().map(|witness| witness["repairs"][0].as_str().unwrap()).collect();
        assert_eq!(repairs, ["lent-functions", "invariant-refs"]);
        for witness in witnesses {
            assert_eq!(claim(id, witness["program"].as_str().unwrap(), published()), Refuted);
        }
    }
    run.says("Theorem 3.1, a conjecture in the thesis")
        .says("Lemma 3.8, a conjecture in the thesis");
}
