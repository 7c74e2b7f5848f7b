//! The thesis's examples, and each way for a run to end.

use lemmafuzz::Verdict;

use super::{check, eval, mutant, published, repaired, type_of};

const TOTAL: &str = r"letfun total = \x. a := !a + x; !a with a = sref 0 in total @ (total @ 3)";

#[test]
fn the_accepted_examples_of_the_thesis_give_their_values() {
    let examples = [
        (TOTAL, "6"),
        (r"letfun p = \x. a := !a + x; !a with a = sref 0 in p @ 3", "3"),
        (r"letfun q = \y. b := !b - y; 0 - !b with b = sref 0 in q @ 3", "3"),
        (r"letfun circ = \x. a := circ; 0 with a = sref \x. 0 in circ @ 1", "0"),
        (r"letfun f = \y. !x with x = sref 1 in f @ 1", "1"),
        (
            r"letfun w = \x. if !b >= x then (b := !b - x; !b) else -1 with b = sref 100 in w @ 30",
            "70",
        ),
        (r"letfun f = \x. letfun g = \y. !a in g @ 0 with a = sref 4 in f @ 0", "4"),
    ];
    for (source, value) in examples {
        for rules in [published(), repaired()] {
            assert_eq!(type_of(source, rules), "int", "{source}");
            assert_eq!(eval(source, rules), value, "{source}");
            assert_eq!(check(source, rules), Verdict::Holds, "{source}");
        }
    }
}

#[test]
fn the_rule_that_section_4_1_warns_of_gives_3() {
    assert_eq!(eval(TOTAL, mutant("early-lookup")), "3");
    assert_eq!(check(TOTAL, mutant("early-lookup")), Verdict::Refuted);
}

#[test]
fn values_print_by_their_kind() {
    let cases = [
        ("2 * 3 - 7", "-1"),
        ("9223372036854775807 + 1", "-9223372036854775808"),
        ("1 < 2", "true"),
        ("1 > 2", "false"),
        ("2 >= 2", "true"),
        ("1 == 2", "false"),
        ("()", "()"),
        (r"\x. x", "<function>"),
        (r"letfun f = \x. x in f", "<function>"),
        (r"letfun f = \x. a with a = sref 0 in f @ 0", "<cell>"),
    ];
    for (source, value) in cases {
        assert_eq!(eval(source, published()), value, "{source}");
    }
}

#[test]
fn state_is_threaded_through_siblings_conditions_and_initialisers() {
    let cases = [
        (
            r"letfun even = \n. calls := !calls + 1; if n == 0 then true else odd @ (n - 1)
              and odd = \n. calls := !calls + 1; if n == 0 then false else even @ (n - 1)
              and count = \_. !calls with calls = sref 0 in even @ 7; count @ ()",
            "8",
        ),
        (
            r"letfun f = \x. a := !a + 1; !a with a = sref 0 in (if f @ 0 > 0 then f @ 0 else 0); f @ 0",
            "3",
        ),
        (
            r"letfun f = \x. a := !a + 1; !a with a = sref 0
              in letfun g = \x. !b * 10 + !c with b = sref f @ 0 and c = sref f @ 0 in g @ 0",
            "12",
        ),
        // Each entry to a `letfun` has cells of its own.
        (
            r"letfun f = \n. letfun g = \_. !a with a = sref n in (if n > 0 then f @ (n - 1) else 0) + g @ ()
              in f @ 3",
            "6",
        ),
        // An initialiser sees the outer name, and the body does not see the cell that would shadow it.
        (r"let a = 5 in letfun f = \x. !a with a = sref a + 1 in f @ 0 * a", "30"),
    ];
    for (source, value) in cases {
        assert_eq!(eval(source, published()), value, "{source}");
        assert_eq!(check(source, repaired()), Verdict::Holds, "{source}");
    }
}

#[test]
fn a_stuck_run_says_why() {
    let cases = [
        ("x", "`x` is unbound"),
        ("if 0 then 1 else 2", "`0` yields 0, but a boolean is required"),
        ("!true", "`true` yields true, but a cell is required"),
        ("() := 1", "`()` yields (), but a cell is required"),
        ("1 @ 2", "`1` yields 1, but a function is required"),
        ("true + 1", "`true` yields true, but an integer is required"),
        (r"let y = 2 in 1 < (\x. y)", r"`\x. y` yields \x. 2, but an integer is required"),
        (r"!(letfun f = \x. a with a = sref 0 in f @ 0)", "the cell `a` is not in σ"),
        (r"letfun f = \x. a with a = sref 0 in f @ 0 := 1", "the cell `a` is not in σ"),
        (r"(letfun f = \x. x in f) @ 0", "the function `f` is not in ρ"),
    ];
    for (source, why) in cases {
        assert_eq!(eval(source, published()), format!("stuck: {why}"));
    }
}

#[test]
fn fuel_counts_applications() {
    let countdown = |n| format!(r"letfun f = \n. if n < 1 then 0 else f @ (n - 1) in f @ {n}");
    assert_eq!(eval(&countdown(9_999), published()), "0");
    assert_eq!(check(&countdown(9_999), published()), Verdict::Holds);
    assert_eq!(eval(&countdown(10_000), published()), "out of fuel (10000 applications)");
}

#[test]
fn an_endless_run_is_inconclusive() {
    let endless = [
        r"letfun f = \x. f @ x in f @ 0",
        r"letfun f = \x. if x < 0 then 0 else f @ (x + 1) in f @ 0",
        r"letfun f = \x. a := (\y. !a @ y); !a @ 0 with a = sref \y. y in f @ 0",
    ];
    for source in endless {
        assert_eq!(eval(source, published()), "out of fuel (10000 applications)", "{source}");
        assert_eq!(check(source, repaired()), Verdict::Inconclusive, "{source}");
    }
}

#[test]
fn a_run_that_only_seems_to_repeat_itself_is_not_cut_short() {
    let cases = [
        // The same call each time, while a cell counts.
        (
            r"letfun f = \x. a := !a + 1; if !a < 500 then f @ x else !a with a = sref 0 in f @ 0",
            "500",
        ),
        // A chain of closures over one lambda, with no branch while it runs.
        (
            r"letfun build = \n. if n < 1 then \x. x else let k = build @ (n - 1) in \x. k @ (x + 1)
              in build @ 500 @ 0",
            "500",
        ),
        // The same call and no branch, while a cell steps through a chain of closures.
        (
            r"letfun build = \n. if n < 1 then \x. 7 else let k = build @ (n - 1) in \x. a := k; step @ x
              and step = \x. !a @ x
              and start = \x. a := (\y. build @ 100 @ y); step @ x
              with a = sref \x. 0 in start @ 0",
            "7",
        ),
    ];
    for (source, value) in cases {
        assert_eq!(eval(source, published()), value, "{source}");
    }
}

#[test]
fn each_operator_at_its_boundary() {
    for (operator, values) in [
        ("+", ["5", "6", "7"]),
        ("-", ["-1", "0", "1"]),
        ("*", ["6", "9", "12"]),
        ("<", ["true", "false", "false"]),
        (">", ["false", "false", "true"]),
        (">=", ["false", "true", "true"]),
        ("==", ["false", "true", "false"]),
    ] {
        assert_eq!([2, 3, 4].map(|m| eval(&format!("{m} {operator} 3"), published())), values);
    }
    let (max, min) = (i64::MAX, i64::MIN.to_string());
    for wrapping in [format!("{max} + 1"), format!("-{max} - 1"), format!("{} * 2", 1u64 << 62)] {
        assert_eq!(eval(&wrapping, published()), min);
    }
    assert_eq!(eval("-1 < 0", published()), "true");
}
