//! Idioms of flow typing, and a witness for each repair and mutant.

use lemmafuzz::{RuleSet, Verdict};

use super::{CALCULUS, check, parse, refuted_claims, run, with_cell};

const READ_NUMBER: &str = r#"tagcheck {"number"} deref r"#;

/// The verdict, with the first letter of the rule if it is a rejection.
fn outcome(source: &str, rules: RuleSet) -> String {
    let report = check(source, rules);
    match (report.verdict, report.rejection) {
        (Verdict::Rejected, Some(rejection)) => format!("rejected by {:.1}", rejection.rule),
        (verdict, _) => verdict.to_string(),
    }
}

#[track_caller]
fn idiom(source: &str, value: &str, published: &str, repaired: &str) {
    let source = &source.replace("<N>", READ_NUMBER);
    assert_eq!(run(source), value);
    assert_eq!(outcome(source, CALCULUS.published()), published);
    assert_eq!(outcome(source, CALCULUS.repaired()), repaired);
}

#[test]
fn a_typeof_test_refines_a_cell() {
    let body = r#"if (typeof deref r === "number") { <N> } else { 0 }"#;
    idiom(&with_cell("Num ∪ Str", body, "6"), "6", "holds", "holds");
}

#[test]
fn a_test_narrows_no_type_without_a_check() {
    let body = r#"if (typeof deref r === "number") { deref r } else { 0 }"#;
    idiom(&with_cell("Num ∪ Str", body, "6"), "6", "rejected by T", "rejected by T");
}

#[test]
fn a_test_does_not_refine_a_variable() {
    let source = r#"func(x: Num ∪ Str): Num {
        if (typeof x === "number") { tagcheck {"number"} x } else { 0 } }(6)"#;
    idiom(source, "6", "rejected by F", "rejected by F");
}

#[test]
fn an_early_return_refines_what_follows() {
    let body = r#"ret: Num {
        if (typeof deref r === "undefined") { break ret 0 } else { undefined }; <N> }"#;
    idiom(&with_cell("Num ∪ Undef", body, "6"), "6", "refuted", "holds");
}

#[test]
fn an_assignment_refines_a_cell() {
    let body =
        r#"if (typeof deref r === "undefined") { setref r (9 as Num ∪ Undef) } else { r }; <N>"#;
    idiom(&with_cell("Num ∪ Undef", body, "undefined"), "9", "holds", "holds");
}

#[test]
fn a_call_forgets_every_cell() {
    let source =
        r#"let r = ref (1 as Top) in let f = func(): Top { setref r ("s" as Top) } in f(); <N>"#;
    idiom(source, "tagerr", "rejected by F", "rejected by F");
}

#[test]
fn endless_recursion_is_inconclusive() {
    let source =
        "let r = ref func(): Num { 0 } in setref r func(): Num { (deref r)() }; (deref r)()";
    idiom(source, "out of fuel (1000000 steps)", "inconclusive", "inconclusive");
}

#[test]
fn each_repair_is_needed() {
    const STUCK_BY_ALIAS: &str = "let r = ref (1 as Top) in let a = setref r true in \
        setref r 1; if (deref a) { 1 } else { 1 }";
    let witnesses: [(&str, &str, &[&str]); 7] = [
        ("minus-num", "1 - 1", &["preservation", "combined-preservation"]),
        ("minus-num", "if (1 - 1) { 1 } else { 1 }", &["type-safety"]),
        ("setref-type", "setref (ref (1 as Top)) 1", &["preservation", "inversion"]),
        ("setref-type", STUCK_BY_ALIAS, &["type-safety"]),
        ("cps-if-context", "L: Num { if (true) { break L 1 } else { 1 } }", &["cps-simulation"]),
        ("cps-let-frame", "let x = L: Num { break L 1 } in x", &["cps-simulation", "cps-plug"]),
        (
            "alias-forget",
            r#"let a = ref (1 as Top) in setref a (ref 1); tagcheck {"number"} deref a"#,
            &["flow-soundness", "combined-preservation", "no-tagerr"],
        ),
    ];
    for (repair, source, claims) in witnesses {
        for rules in [CALCULUS.published(), CALCULUS.repaired().without(repair).unwrap()] {
            let refuted = refuted_claims(source, rules);
            assert!(claims.iter().all(|claim| refuted.contains(claim)), "{source}: {refuted:?}");
        }
        assert_eq!(refuted_claims(source, CALCULUS.repaired()), [""; 0], "{source}");
    }
}

/// Each mutant, a claim that it makes false, and a program that shows it.
fn mutant_witnesses() -> Vec<(&'static str, &'static str, String)> {
    let saved_test =
        r#"let b = typeof deref r === "number" in setref r "s"; if (b) { <N> } else { 0 }"#;
    let swapped = r#"if (typeof deref r === "number") { 0 } else { <N> }"#;
    let (saved_test, swapped) =
        (with_cell("Top", saved_test, "1"), with_cell("Num ∪ Str", swapped, r#""s""#));
    let mixed = r#"(if (false) { 1 } else { "s" }) - 1"#;
    let escaping = "(L: () -> Num { func(): Num { break L func(): Num { 1 } } })()";
    let plain = [
        ("loc-not-ref", "value-tag", "ref 1"),
        ("loc-not-ref", "canonical-forms", "ref func(): Num { 1 }"),
        (
            "ref-covariant",
            "type-safety",
            r#"let r = ref 1 in setref (r as Ref Top) "s"; deref r - 1"#,
        ),
        ("arrow-covariant", "type-safety", r#"(func(x: Num): Num { x - 1 } as (Top) -> Num)("s")"#),
        ("union-left-any", "type-safety", mixed),
        ("if-then-type", "type-safety", mixed),
        ("if-test-unchecked", "progress", "if (1) { 1 } else { 1 }"),
        ("if-test-unchecked", "strengthened-progress", "if (1) { 1 } else { 1 }"),
        ("labels-cross-func", "value-no-labels", escaping),
        ("break-unchecked", "type-safety", r#"L: Num { break L "s" } - 1"#),
        ("break-outermost", "preservation", "L: Str { typeof L: Num { break L 1 } }"),
        ("break-unevaluated", "decomposition", "L: Num { break L (1 - 1) }"),
        ("let-rebinding-ignored", "substitution", "let x = 1 in let x = typeof x in x"),
        ("static-top-base", "static-monotone", r#"tagcheck {"location"} (ref 1 as Top) - 1"#),
        (
            "runtime-union-left",
            "no-tagerr",
            r#"func(x: Num ∪ Str): Num { tagcheck {"number"} x }("s")"#,
        ),
        ("cps-capture", "cps-substitution", "let x = 1 in (let x = 2 in x) - x"),
        ("setref-no-del", "no-tagerr", &saved_test),
        ("split-swapped", "no-tagerr", &swapped),
        ("tagcheck-overlap", "no-tagerr", &with_cell("Top", "<N>", "true")),
    ];
    let after_allocation = [
        ("setref-no-update", r#"setref r "s"; <N>"#),
        ("call-keeps-store", r#"func(): Top { setref r "s" }(); <N>"#),
        ("closure-keeps-store", r#"let f = func(): Top { <N> } in setref r "s"; f()"#),
        ("unknown-write-ignored", r#"setref (deref ref r) "s"; <N>"#),
    ];
    let allocating = after_allocation
        .map(|(mutant, rest)| (mutant, "no-tagerr", format!("let r = ref (1 as Top) in {rest}")));
    (plain.map(|(mutant, claim, source)| (mutant, claim, source.to_owned())).into_iter())
        .chain(allocating)
        .map(|(mutant, claim, source)| (mutant, claim, source.replace("<N>", READ_NUMBER)))
        .collect()
}

#[test]
fn each_mutant_is_a_bug() {
    let witnesses = mutant_witnesses();
    for (mutant, claim, source) in &witnesses {
        let refuted = refuted_claims(source, CALCULUS.repaired().mutant(mutant).unwrap());
        assert!(refuted.contains(claim), "{mutant} refutes {refuted:?} on {source}");
        assert_eq!(refuted_claims(source, CALCULUS.repaired()), [""; 0], "{source}");
    }
    for mutant in CALCULUS.switches().iter().filter(|switch| switch.is_mutant()) {
        assert!(witnesses.iter().any(|(id, ..)| *id == mutant.id), "{} has no witness", mutant.id);
    }
}

#[test]
fn every_claim_can_fail() {
    let witnesses = mutant_witnesses();
    for claim in CALCULUS.claims() {
        let is_refuted_as_published = claim.expected(CALCULUS.published()) == "refuted";
        let has_mutant = witnesses.iter().any(|(_, refuted, _)| *refuted == claim.id);
        assert!(is_refuted_as_published || has_mutant, "nothing refutes {}", claim.id);
    }
}

#[test]
fn a_counterexample_shows_the_step_that_fails() {
    let report = check("let x = 2 in if (x - 1) { 1 } else { 1 }", CALCULUS.published());
    for claim in ["preservation", "type-safety", "combined-preservation"] {
        let facts = &report.claim(claim).unwrap().evidence.as_ref().unwrap().facts;
        let fact = |label| &facts.iter().find(|(own, _)| *own == label).unwrap().1;
        assert_eq!(fact("step"), "2, by E-Minus [R]");
        assert_eq!(fact("before"), "if (2 - 1) { 1 } else { 1 }");
        assert_eq!(fact("after"), "if (1) { 1 } else { 1 }");
    }
}

#[test]
fn type_shows_the_program_with_checks_inserted() {
    let checked = |source: &str| {
        let answer = parse(source).type_of(CALCULUS.repaired()).unwrap().unwrap();
        answer.lists.into_iter().find(|(name, _)| *name == "checked").unwrap().1
    };
    assert_eq!(
        checked(
            r#"let r = ref (1 as Top) in deref r; if (typeof deref r === "string") { deref r } else { 1 }"#
        ),
        [concat!(
            r#"let r = ref (1 as Top) in tagcheck {"number"} deref r; "#,
            r#"if (typeof deref r === "string") { tagcheck {} deref r } else { 1 }"#
        )]
    );
    // The first check hides which branch ran, so the second must allow for both.
    let body = r#"let s = ref (1 as Top) in let b = typeof deref r === "number" in
        if (b) { 0 } else { 0 }; setref s deref r; if (b) { deref s; 0 } else { 0 }"#;
    let loosened = checked(&with_cell("Num | Str", body, "1"));
    assert!(loosened[0].contains(r#"tagcheck {"number", "string"} deref s"#), "{loosened:?}");
    assert_eq!(checked("func(r: Ref Num): Num { deref r }"), [""; 0]);
}

#[test]
fn a_program_that_lacks_only_checks_is_told_so() {
    let source =
        with_cell("Num | Str", r#"if (typeof deref r === "number") { deref r } else { 0 }"#, "6");
    let rejection = parse(&source).type_of(CALCULUS.published()).unwrap().unwrap_err();
    let (_, advice) = rejection.message.split_once("it is accepted: ").unwrap();
    assert_eq!(advice, source.replace("{ deref r }", &format!("{{ {READ_NUMBER} }}")));
}
