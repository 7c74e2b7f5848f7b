//! What the published rules get wrong, and that each repair mends it.

use lemmafuzz::{Property, Search, Verdict};

use super::{check, parse, published, repaired, type_of};

const WEAK_UPDATE: &str =
    "let u 0^1 (let a (ref u^2) (let t ((case 0 (1, _) (a, ref 0)) := 0) (!a)))";

#[test]
fn each_repair_has_a_witness() {
    for (repair, claim, clause, source) in [
        ("case-drops-alias", "value-typing", "CONSTANT", "case (ref 0) (_) (0)"),
        ("uniform-shapes", "value-typing", "CONSTANT", "case 0 (0, _) (0, ref 0)"),
        ("weak-update", "dependency-agreement", "Def. 4.4: V ⊆ δ", WEAK_UPDATE),
        (
            "weak-update",
            "alias-agreement",
            "Def. 4.5: νx ∈ κ",
            "let a (ref (ref 0)) (let t ((case 0 (1, _) (a, ref (ref 0))) := (ref 0)) (!a))",
        ),
        (
            "weak-update",
            "environment-agreement",
            "Def. 4.2 (4)",
            "let u 0 (let a (ref u) (let t ((case 0 (1, _) (a, ref 0)) := 0) (ref !a)))",
        ),
        (
            "fresh-activations",
            "history",
            "a variable that it binds is free in it",
            r"let f (\x. x (\y. y)) (f f)",
        ),
        (
            "equal-parameters",
            "dependency-agreement",
            "Def. 4.4: V ⊆ δ",
            r"let u 0 ((case 0 (0, _) (\x : (∅, ∅). x, \y : ({u^1}, ∅). 0)) u^1)",
        ),
        (
            "summary-sites",
            "dependency-agreement",
            "Def. 4.4: V ⊆ δ",
            r"order {text} let u 0 (let mk (\x. ref u) (let a (mk 0) (let t ((mk 0) := 0) (!a))))",
        ),
        (
            "control-dependence",
            "dead-values",
            "the result changes",
            "let x 0 (let r (ref 0) (let _ (case x (0, _) (r := 1, r := 2)) !r))",
        ),
    ] {
        for rules in [published(), repaired().without(repair).unwrap()] {
            let report = check(source, rules);
            let found = report.claim(claim).unwrap();
            assert_eq!(
                (found.verdict, found.reason.as_str()),
                (Verdict::Refuted, clause),
                "{source}"
            );
        }
        for rules in [repaired(), published().with(repair).unwrap()] {
            let report = check(source, rules);
            let verdicts = [report.verdict, report.claim(claim).unwrap().verdict];
            assert!(!verdicts.contains(&Verdict::Refuted), "`{source}` under {rules}");
        }
    }
}

#[test]
fn the_repairs_cost_nothing_where_the_published_rules_are_right() {
    for source in [
        r"(\u. let r (ref u) (let _ (r := 0) !r)) 5",
        r"let f (\u. let r (ref u) (let _ (r := 0) !r)) ((\v. f v) 5)",
        "let r (ref 0) (let s (ref 1) (let _ (r := s) !!r))",
    ] {
        assert_eq!(check(source, published()).verdict, Verdict::Holds, "{source}");
        assert_eq!(type_of(source, repaired()), type_of(source, published()), "{source}");
    }
}

#[test]
fn a_failure_counts_even_if_the_result_is_thrown_away() {
    let report = check(&format!("let _ ({WEAK_UPDATE}) 0"), published());
    assert_eq!(report.claim("dependency-agreement").unwrap().verdict, Verdict::Refuted);
}

#[test]
fn a_sub_derivation_whose_hypotheses_fail_refutes_nothing() {
    // The body runs in an env where x does not agree with Γ, and its result is not used.
    let source = r"let u 0 ((case 0 (0, _) (\x : (∅, ∅). let _ x 0, \y. 0)) u)";
    assert_eq!(check(source, published()).verdict, Verdict::Holds);
}

#[test]
fn the_evidence_names_the_missing_occurrence_and_the_missed_write() {
    let report = check(WEAK_UPDATE, published());
    let evidence = report.claim("dependency-agreement").unwrap().evidence.as_ref().unwrap();
    assert_eq!(evidence.summary, "V has u^2, but δ does not");
    let cause = evidence.facts.iter().find(|(label, _)| *label == "the cause").unwrap();
    assert_eq!(cause.1, "the read at point 12 gets ℓ1^3, but its type takes only {ν3^10}");
    assert!(format!("{evidence:?}").contains("the write that the run reads and the type misses"));
}

#[test]
fn a_search_refutes_the_published_claims_with_small_programs() {
    for (claim, nodes) in [
        ("history", 12),
        ("value-typing", 4),
        ("dependency-agreement", 17),
        ("alias-agreement", 17),
    ] {
        let property = Property::new(published()).claim(claim).unwrap();
        let found = Search::new(property).seed(1).tests(200_000).run().unwrap().counterexample;
        let found = found.unwrap_or_else(|| panic!("{claim} is not refuted"));
        assert!(found.program.size() <= nodes, "{found}");
    }
}

#[test]
fn an_annotation_follows_its_occurrences_through_shrinking() {
    let source = r"let pad (PLUS 1 2)^70 (let long 0
        ((case pad (3, _) (\p : (∅, ∅). p, \q : ({long^50}, ∅). 0)) long^50))";
    let property = Property::new(repaired().without("equal-parameters").unwrap());
    let shrunk = property.shrink(&parse(source)).unwrap().program;
    assert!(shrunk.size() <= 10, "{shrunk}");
    assert_eq!(property.check(&parse(&shrunk.to_string())).verdict, Verdict::Refuted);
}
