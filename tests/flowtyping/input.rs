//! Spellings, syntax errors, and programs at and over the limits.

use lemmafuzz::Verdict;

use super::{CALCULUS, check, parse, run};

#[test]
fn other_spellings_give_the_same_program() {
    for (written, printed) in [
        ("(1 as ⊤ ∪ (⊥) → Num)", "(1 as Top | ((Bot) -> Num))"),
        ("func(𝑥): Num → Num { 𝑥 }", "func(x: Num): Num { x }"),
        (
            "𝐟𝐮𝐧𝐜(ℓ₁, 𝑓′): Ref (Num ∪ Str) × (⊤ → ⊥) → Num → Str { ﬁx }",
            "func(l1: Ref (Num | Str), f': (Top) -> Bot): (Num) -> Str { fix }",
        ),
        ("func(f): (Num → Num) → Num { f(1) }", "func(f: (Num) -> Num): Num { f(1) }"),
        ("func(x, y): (Num, Str) -> Num { x }", "func(x: Num, y: Str): Num { x }"),
        ("func(): → Num { 1 }", "func(): Num { 1 }"),
        ("(1 as Num × (Str → Str) → Bool)", "(1 as (Num, (Str) -> Str) -> Bool)"),
        ("(1 as () -> Num | Str)", "(1 as () -> Num | Str)"),
        ("(1 as Ref Num | (Str | Bool))", "(1 as Ref Num | (Str | Bool))"),
        ("let _ = (let x = 1 in x) in 2 // done", "(let x = 1 in x); 2"),
        ("((1 − 2) - (3 - 4))", "1 - 2 - (3 - 4)"),
        (r#"tagcheck {“string”, "number", "number"} (x)"#, r#"tagcheck {"number", "string"} x"#),
        ("setref (f(1)) (g(2))", "setref (f(1)) g(2)"),
        ("(deref r)(1)(2) === (1 === 2)", "(deref r)(1)(2) === (1 === 2)"),
        ("let Num = 1 in Num: Num { Num }", "let Num = 1 in Num: Num { Num }"),
    ] {
        assert_eq!(parse(written).to_string(), printed);
        assert_eq!(parse(printed), parse(written));
    }
}

#[test]
fn annotations_do_not_count_towards_the_size() {
    assert_eq!(parse("func(x: Num | Str): Top { (x as Top) }(1)").size(), 4);
}

#[test]
fn a_syntax_error_says_what_was_expected_and_where() {
    for (source, message, place) in [
        ("", "expected an expression, found the end of the input", ""),
        ("1 - let x = 1 in x", "expected parentheses around this `let`, found `let`", "let"),
        ("setref ref 1 2", "expected a name or a parenthesised expression, found `ref`", "ref"),
        ("if (true) { 1 }", "expected `else`, found the end of the input", ""),
        (
            "func(x): Num { x }",
            "expected a type for each parameter and the result, as in `func(x, y): Num ×",
            "Num",
        ),
        ("func(x) { x }", "expected `:` and a type, as in `func(x, y): Num ×", "{"),
        (
            "1 == 1",
            "expected `(`, `-`, `===`, `;` or the end of the program, found `=` (a test is written `a === b`",
            "=",
        ),
        ("func(x: Num, x: Str): Num { 1 }", "the parameter `x` is repeated", "x"),
        ("(1 as (Num, Str))", "expected `->`, found `)`", ")"),
        ("(1 as Int)", "expected `Num`, `Str`, `Bool`, `Undef`, `Top`, `Bot`, `Ref` or `(`", "Int"),
        (r#"tagcheck {"num"} 1"#, r#"expected one of the tags {"number", "string","#, r#""num""#),
        ("9223372036854775808", "this number is over the limit of 2^63 - 1", "9223372036854775808"),
        (r#""a\n""#, "a string cannot contain a backslash", r#""a\n""#),
        ("1 === 1 === 1", "expected `(`, `-`, `;` or the end of the program", "==="),
    ] {
        let error = CALCULUS.parse(source).unwrap_err();
        assert!(error.message.starts_with(message), "{source}: {error}");
        assert_eq!(&source[error.span.bytes()], place);
    }
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn input_over_a_limit_is_refused_by_name() {
    for (source, limit) in [
        (nested("1 - ", "1", "", 20_000), "20000 nodes"),
        (nested("(", "1", ")", 50_000), "10000 levels"),
        (nested("ref ", "1", "", 50_000), "10000 levels"),
        (format!("(1 as {})", nested("Num | ", "Num", "", 50_000)), "10000 parts"),
        (format!("(1 as {})", nested("(", "Num", ")", 50_000)), "10000 parts"),
    ] {
        let error = CALCULUS.parse(&source).unwrap_err();
        assert!(error.message.ends_with(limit), "{error}");
    }
}

#[test]
fn large_and_deep_programs_are_checked() {
    let doubling =
        numbered(100, |i| format!("let f{} = func(): Num {{ f{i}() - f{i}() }} in ", i + 1));
    let cells = |contents| nested("Ref ", contents, "", 2_000);
    for (source, value) in [
        (nested("1 - ", "1", "", 4_999), "-4998"),
        (
            format!(
                "let x0 = 7 in {}x2000",
                numbered(2_000, |i| format!("let x{} = x{i} in ", i + 1))
            ),
            "7",
        ),
        (nested("func(): Top { ", "1", " }()", 2_000), "1"),
        (nested("if (true) { ", "1", " } else { 2 }", 2_000), "1"),
        (nested("L: Num { ", "break L 1", " }", 2_000), "1"),
        (format!("let f0 = func(): Num {{ 1 }} in {doubling}f100"), "<function>"),
        (format!("func(x: {}): {} {{ x }}; 1", cells("(Num | Str)"), cells("(Str | Num)")), "1"),
    ] {
        assert_eq!(run(&source), value);
        assert_eq!(check(&source, CALCULUS.repaired()).verdict, Verdict::Holds, "{source:.60}");
    }
}

#[test]
fn a_run_goes_on_after_the_states_are_no_longer_watched() {
    let countdown = |last: &str| {
        format!(
            "let r = ref func(n: Num): Top {{ 0 }} in setref r func(n: Num): Top {{ \
             if (n === 0) {{ {last} }} else {{ (deref r)(n - 1) }} }}; (deref r)(2000)"
        )
    };
    let report = check(&countdown("0"), CALCULUS.repaired());
    assert_eq!(report.verdict, Verdict::Holds);
    for claim in ["progress", "preservation", "flow-soundness"] {
        assert!(!report.claim(claim).unwrap().reason.is_empty(), "{claim} holds only in part");
    }
    let faulty = CALCULUS.repaired().mutant("if-test-unchecked").unwrap();
    let report = check(&countdown("if (0) { 0 } else { 0 }"), faulty);
    assert_eq!(report.claim("progress").unwrap().verdict, Verdict::Refuted);
    assert_eq!(report.claim("type-safety").unwrap().verdict, Verdict::Refuted);
}

#[test]
fn an_exponential_cps_form_is_inconclusive_but_types_are_still_tested() {
    let ifs = |last| format!("let x = 1 in {}{last}", "if (true) { 1 } else { 2 }; ".repeat(200));
    // The two branches share a closed rest.
    assert_eq!(check(&ifs("1"), CALCULUS.repaired()).verdict, Verdict::Holds);
    let report = check(&ifs("x"), CALCULUS.repaired());
    assert_eq!(report.verdict, Verdict::Inconclusive);
    assert_eq!(report.claim("preservation").unwrap().verdict, Verdict::Holds);
    assert!(report.claim("no-tagerr").unwrap().reason.contains("limit of 1000000"));
}

#[test]
fn an_exponential_type_is_clipped() {
    let lets =
        numbered(40, |i| format!("let x{} = if (true) {{ x{i} }} else {{ ref x{i} }} in ", i + 1));
    let program = parse(&format!("let x0 = 1 in {lets}x40"));
    let ty = program.type_of(CALCULUS.repaired()).unwrap().unwrap().text;
    assert!(ty.starts_with("Num | Ref Num | Ref (Num | Ref Num)") && ty.ends_with('…'));
}

#[test]
fn a_failure_late_in_a_long_program_is_found() {
    let calculus = lemmafuzz::Handle::of::<lemmafuzz::calculi::FlowTyping>();
    let program = calculus.parse(&format!("{}1 - 1", "let x = 1 in ".repeat(1000))).unwrap();
    let report = lemmafuzz::Property::new(calculus.published()).check(&program);
    assert_eq!(report.claim("preservation").unwrap().verdict, lemmafuzz::Verdict::Refuted);
}

/// Calls the identity 2ⁿ times on 0.
fn tower(n: usize) -> String {
    let twice = "func(g): (Num → Num) → Num → Num { func(y): Num → Num { g(g(y)) } }";
    format!("let twice = {twice} in {}(0)", nested("twice(", "func(y): Num → Num { y }", ")", n))
}

#[test]
fn the_last_state_of_a_long_run_is_tested() {
    let refuted = |source: &str, rules| super::refuted_claims(source, rules);
    let wrong_type = format!("{} - 5", tower(9));
    assert!(refuted(&wrong_type, CALCULUS.published()).contains(&"preservation"));
    assert_eq!(check(&wrong_type, CALCULUS.repaired()).verdict, Verdict::Holds);

    // The cell is made after the states that are watched, and the fault is in the final store.
    let wrong_store = format!("ref ({} - 5); 0", tower(9));
    assert!(refuted(&wrong_store, CALCULUS.published()).contains(&"preservation"));

    let failed_check =
        format!("{}; tagcheck {{\"number\"}} deref setref (ref (1 as Top)) ref 1", tower(9));
    let claims = refuted(&failed_check, CALCULUS.repaired().without("alias-forget").unwrap());
    assert_eq!(claims, ["flow-soundness", "combined-preservation", "no-tagerr"]);
}

#[test]
fn a_spent_budget_leaves_a_claim_in_part() {
    let chain = format!("let x = 1 in {}x", "let x = x - 1 in ".repeat(1500));
    let report = check(&chain, CALCULUS.repaired());
    let simulation = report.claim("cps-simulation").unwrap();
    assert_eq!(simulation.verdict, Verdict::Holds);
    assert_eq!(simulation.reason, "the states are over the limit of 2000000 units of work");

    let widenings = numbered(80, |n| format!("(1 as Num | {}); ", nested("Ref ", "Num", "", n)));
    let report = check(&format!("{widenings}1"), CALCULUS.repaired());
    let reason = &report.claim("static-monotone").unwrap().reason;
    assert_eq!(reason, "only the first uses of subtyping are tested");
}

#[test]
fn what_is_read_at_a_limit_can_be_printed_and_read_again() {
    for source in [
        nested("let _ = ", "1", " in 1", 9_990),
        nested("ref ", "1", "", 9_999),
        format!("(1 as {})", nested("Num → ", "Num", "", 4_000)),
    ] {
        let program = parse(&source);
        assert!(parse(&program.to_string()) == program, "{source:.40}");
    }
    let source = format!("(1 as {})", nested("Num → ", "Num", "", 6_000));
    let message = CALCULUS.parse(&source).unwrap_err().message;
    assert_eq!(message, "written out in full, this type is over the limit of 10000 parts");
}
