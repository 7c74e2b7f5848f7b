//! What programs evaluate to.

use lemmafuzz::Verdict;

use super::{RECENCY, eval, parse, verdict};

const ANY: &str = "([], top) -> ([], top)";

#[test]
fn programs_have_their_values() {
    for (source, value) in [
        ("if 0 then { 1 } else { 2 }", "1"),
        ("if udf then { 1 } else { 2 }", "2"),
        ("if \"\" then { 1 } else { 2 }", "1"),
        ("-1 + 1", "0"),
        ("9223372036854775806 + 1", "9223372036854775807"),
        ("-9223372036854775808 + -1", "9223372036854775807"),
        ("1 + udf", "stuck: in `1 + udf`, an operand is not an integer"),
        ("9223372036854775807 + 1", "-9223372036854775808"),
        ("let x = new l in x.a", "udf"),
        ("let x = new l in let y = new l in x.a := 1; y.a := 2; x.a", "1"),
        ("let x = new l in demote l in x.a := x; let y = x.a in y.a", "<object>"),
        (
            "let x = 1 in let x = x + x in let y = if x then { let x = 5 in x } else { 0 } in x + y",
            "7",
        ),
        ("rec f(f): ANY { f }(3)", "3"),
        ("rec f(x): ANY { f }(3)", "<function>"),
        ("rec f(x): ANY { if x then { let y = f(udf) in y + x } else { 1 } }(2)", "3"),
        ("let k = fun(x): ANY { fun(y): ANY { x } } in let a = k(1) in let b = k(2) in a(b)", "1"),
        ("((1 : string) : udf) + 1", "2"),
        ("1(2)", "stuck: in `1(2)`, the callee is not a function"),
        ("udf.a", "stuck: in `udf.a`, the target is not an object"),
        ("\"s\".a := 1", "stuck: in `\"s\".a := 1`, the target is not an object"),
        ("let y = x in 1", "stuck: in `x`, a variable is not bound"),
    ] {
        assert_eq!(eval(&parse(&source.replace("ANY", ANY))), value, "{source}");
    }
}

#[test]
fn a_run_that_never_ends_is_inconclusive() {
    for body in ["f(x)", "let y = f(x) in x", "let y = 1 + 1 in f(y)"] {
        let program = parse(&format!("rec f(x): {ANY} {{ {body} }}(1)"));
        assert_eq!(eval(&program), "out of fuel (100000 calls)");
        assert_eq!(verdict(&program, RECENCY.repaired()), Verdict::Inconclusive);
    }
}

#[test]
fn repeating_a_call_that_returns_is_no_loop() {
    let program = parse(&format!("let f = fun(x): {ANY} {{ x }} in f(1); f(1); f(1)"));
    assert_eq!(eval(&program), "1");
}

#[test]
fn a_trivial_program_holds() {
    assert_eq!(verdict(&parse("udf"), RECENCY.published()), Verdict::Holds);
}
