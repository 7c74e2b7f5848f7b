//! Large, deep and explosive programs get an answer or a refusal that names the limit.

use lemmafuzz::{Property, Verdict};

use super::{CALCULUS, check, eval, parse, published, repaired, type_of};

fn repeated(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

#[test]
fn large_and_deep_programs_are_checked() {
    let programs = [
        (format!("0{}", " + 1".repeat(9_000)), "9000"),
        (format!("{}1{}", "(".repeat(9_000), ")".repeat(9_000)), "1"),
        (
            format!(
                "let x0 = 7 in {}x3000",
                repeated(3_000, |i| format!("let x{} = x{i} in ", i + 1))
            ),
            "7",
        ),
        (
            format!(
                r"letfun f = \x. a := !a + x; !a with a = sref 0 in {}f @ 0",
                "f @ 1; ".repeat(2_500)
            ),
            "2500",
        ),
        (
            format!(
                "{}f0 @ 0",
                repeated(2_000, |i| format!(r"letfun f{i} = \x. !a with a = sref {i} in "))
            ),
            "0",
        ),
        (
            format!(
                r"letfun f = \x. !a4999 with a = sref 0 {} in f @ 0",
                repeated(5_000, |i| format!("and a{i} = sref {i} "))
            ),
            "4999",
        ),
        (
            format!(
                r"letfun f0 = \x. x {} in f2000 @ 5",
                repeated(2_000, |i| format!(r"and f{} = \x. f{i} @ x ", i + 1))
            ),
            "5",
        ),
        (format!(r"letfun f0 = \x. x in {}f2000 @ 0", repeated(2_000, |i| format!(r"letfun f{} = \x. !a + f{i} @ x with a = sref 1 in ", i + 1))), "2000"),
(format!("{}0", r"\x. ".repeat(3_000)), "<function>"),
(format!("({}0){}", r"\x. ".repeat(3_000), " @ 1".repeat(3_000)), "0"),
(r"letfun f = \n. a := (\z. n); if n < 4000 then letfun g = \y. f @ (n + 1) in g @ 0 else 0
               with a = sref \z. 0 in f @ 0".into(), "0"),
    ];
    for (source, value) in &programs {
        assert_eq!(parse(&parse(source).to_string()), parse(source));
        assert_eq!(eval(source, published()), *value, "{source:.80}");
        assert_eq!(check(source, repaired()), Verdict::Holds, "{source:.80}");
    }
}

#[test]
fn a_lemma_says_when_it_passes_over_steps() {
    let reason = |calls: usize| {
        let source = format!(r"letfun f = \n. if n < {calls} then f @ (n + 1) else 0 in f @ 0");
        let report = Property::new(repaired()).check(&parse(&source));
        let lemma = report.claim("domains-preserved").unwrap();
        assert_eq!(lemma.verdict, Verdict::Holds);
        lemma.reason.clone()
    };
    assert_eq!(reason(10), "");
    assert_eq!(reason(4000), "only some states of a long run are tested");
}

#[test]
fn the_last_value_of_a_long_run_is_tested() {
    // The loop's function uses its cell, so only `g` is missing from its own type.
    let source = r"letfun f = \n. if n < !a then f @ (n + 1) else 0 with a = sref 4000 in
                   f @ 0; letfun g = \x. x in g";
    let report =
        Property::new(published()).claim("value-restriction").unwrap().check(&parse(source));
    assert_eq!(report.verdict, Verdict::Refuted);
}

#[test]
fn a_spent_budget_or_spent_fuel_leaves_a_lemma_in_part() {
    let reason = |source: &str, claim| {
        let report = Property::new(repaired()).claim(claim).unwrap().check(&parse(source));
        assert_eq!(report.claims[0].verdict, Verdict::Holds);
        report.claims[0].reason.clone()
    };
    let lets = |count| format!("{}0", "let x = 1 in x; ".repeat(count));
    assert_eq!(reason(&lets(10), "substitution"), "");
    assert_eq!(
        reason(&lets(2000), "substitution"),
        "the instances are over the limit of 20 million steps"
    );
    assert_eq!(reason(r"letfun f = \n. f @ n in f @ 0", "domains-preserved"), "out of fuel");
}

#[test]
fn what_is_read_at_a_limit_can_be_printed_and_read_again() {
    for source in [
        format!("{}0", r"\_. ".repeat(9_999)),
        format!("{}0{}", "let _ = ".repeat(9_990), " in 0".repeat(9_990)),
        format!("|- 0 : int{}", " ref∅".repeat(19_999)),
    ] {
        let program = parse(&source);
        assert!(parse(&program.to_string()) == program, "{source:.40}");
    }
    let source = format!("{}0", format!("{}+", "n".repeat(418)).repeat(9_999));
    assert!(CALCULUS.parse(&source).unwrap_err().message.starts_with("written out in full"));
}

#[test]
fn an_exponential_type_is_over_the_limit() {
    // The type of each `x` has two copies of the last.
    let doubling = repeated(60, |i| format!(r"let x{} = \y. if true then y else x{i} in ", i + 1));
    let source = format!("let x0 = 0 in {doubling} 0");
    assert!(type_of(&source, published()).contains("over the limit of 200 million steps"));
    assert_eq!(eval(&source, published()), "0");
}

#[test]
fn an_exponential_value_is_over_the_limit() {
    let doubling = repeated(60, |i| format!(r"let f{} = \x. f{i} @ (f{i} @ x) in ", i + 1));
    let program = parse(&format!(r"let f0 = \x. x + 1 in {doubling} f60"));
    let report = Property::new(repaired()).check(&program);
    assert_eq!(report.verdict, Verdict::Inconclusive);
    assert_eq!(
        report.claim("type-soundness").unwrap().reason,
        "the final value is over the limit of 100000 nodes"
    );
}

#[test]
fn a_long_or_deep_run_names_its_limit() {
    let looping = |body: String| format!(r"letfun f = \n. if n < 0 then 0 else {body} in f @ 0");
    let long = looping(format!("0{}; f @ (n + 1)", " + 0".repeat(400)));
    assert_eq!(eval(&long, published()), "out of fuel (4 million rules)");
    let deep = looping(format!("f @ (n + 1){}", " + 0".repeat(400)));
    assert_eq!(eval(&deep, published()), "out of fuel (a derivation 200000 rules deep)");
    assert_eq!(check(&deep, published()), Verdict::Inconclusive);
}

#[test]
fn oversized_input_is_refused() {
    let cases = [
        (format!("0{}", "+0".repeat(10_001)), "20000 nodes"),
        (format!("|- 0 : int{}", " ref{}".repeat(20_001)), "20000 nodes"),
        ("(".repeat(10_001), "10000 levels"),
        ("!".repeat(10_001), "10000 levels"),
        (format!("|- 0 : {}", "(".repeat(10_001)), "10000 levels"),
    ];
    for (source, limit) in cases {
        assert!(CALCULUS.parse(&source).unwrap_err().message.contains(limit), "{source:.20}");
    }
}
