//! The reduction, typing and flow rules, one case at a time.

use lemmafuzz::Verdict;

use super::{CALCULUS, check, parse, run, with_cell};

#[test]
fn programs_reduce_to_their_values() {
    for (source, value) in [
        ("1 - 2", "-1"),
        ("7 - 2 - 1", "4"),
        ("0 - 9223372036854775807 - 2", "9223372036854775807"),
        (r#""s""#, r#""s""#),
        ("typeof ref 1", r#""location""#),
        (r#"typeof typeof 1 === "string""#, "true"),
        (r#"1 === "1""#, "false"),
        ("undefined === undefined", "true"),
        ("let r = ref 1 in r === setref r 2", "true"),
        ("ref 1 === ref 1", "false"),
        ("let f = func(): Num { 1 } in f === f", "false"),
        ("func(): Num { 1 }", "<function>"),
        ("ref 1", "<location>"),
        ("func(x: Num, y: Num): Num { x - y }(5, 3)", "2"),
        ("let x = 1 in let f = func(): Num { x } in let x = 2 in f()", "1"),
        ("let x = 1 in func(x: Num): Num { x }(2) - x", "1"),
        ("let r = ref 1 in deref r - (setref r 5; deref r)", "-4"),
        ("let r = ref 1 in (setref r 2; func(x: Num): Num { x })(deref r)", "2"),
        ("L: Num { 5 - L: Num { 1 - break L 2 } }", "3"),
        ("L: Num { 5 - M: Num { break L break M 2 } }", "3"),
        ("let L = 4 in L: Num { break L L }", "4"),
        (r#"tagcheck {"string", "number"} 1"#, "1"),
        (r#"1 - tagcheck {"string"} 1"#, "tagerr"),
        ("L: Num { tagerr }", "tagerr"),
        ("(1 as Str)", "1"),
    ] {
        assert_eq!(run(source), value, "{source}");
    }
}

#[test]
fn a_stuck_run_says_why() {
    for (source, why) in [
        ("1 - true", "an operand is not a number in `1 - true`"),
        ("if (1) { 1 } else { 2 }", "the test is not a boolean in `if (1) { 1 } else { 2 }`"),
        ("deref 1", "the operand is not a location in `deref 1`"),
        ("setref 1 2", "the operand is not a location in `setref 1 2`"),
        ("1()", "the callee is not a function in `1()`"),
        ("func(): Num { 1 }(2)", "the number of arguments is wrong in `func(): Num { 1 }(2)`"),
        ("break L 1", "no enclosing label has that name in `break L 1`"),
        ("let f = func(): Num { y } in let y = 1 in f()", "the variable is not bound in `y`"),
    ] {
        assert_eq!(run(source), format!("stuck: {why}"));
    }
}

#[test]
fn programs_have_their_least_types() {
    let either = |a: &str, b: &str| format!("(if (true) {{ {a} }} else {{ {b} }})");
    for (source, ty) in [
        (either("1", r#""s""#), "Num | Str"),
        (either("(1 as Num | Str)", "(true as Str | Bool)"), "Num | Str | Bool"),
        (either("tagerr", "1"), "Num"),
        (either("func(x: Top): Num { 1 }", "func(x: Num): Bool { true }") + "(1)", "Num | Bool"),
        (format!("deref {}", either("ref (1 as Num | Str)", "ref (1 as Str | Num)")), "Str | Num"),
        ("(func(x: Top): Num { 1 } as (Num) -> Top)".into(), "(Num) -> Top"),
        ("setref (ref (1 as Top)) 1".into(), "Ref Top"),
        ("setref tagerr 1".into(), "Ref Num"),
        ("deref tagerr(1)".into(), "Bot"),
        (r#"tagcheck {"number", "boolean"} (1 as Top)"#.into(), "Num | Bool"),
        (r#"tagcheck {"number", "location"} (1 as Top)"#.into(), "Top"),
        (r#"tagcheck {"location", "string"} (1 as Num | Ref Num)"#.into(), "Ref Num"),
        ("tagcheck {} 1".into(), "Bot"),
    ] {
        let typed = parse(&source).type_of(CALCULUS.repaired()).unwrap().unwrap();
        assert_eq!(typed.text, ty, "{source}");
    }
    for (source, ty) in [("1 - 1", "Bool"), ("setref (ref (1 as Top)) 1", "Ref Num")] {
        assert_eq!(parse(source).type_of(CALCULUS.published()).unwrap().unwrap().text, ty);
    }
}

#[test]
fn each_premise_can_fail() {
    let unlike_cells = r#"deref if (true) { ref 1 } else { ref "s" }"#;
    for (source, rule, premise, culprit) in [
        ("1 - true", "T-PrimApp", 1, "true"),
        ("let x = 1 in y", "T-Id", 1, "y"),
        ("1; _", "T-Id", 1, "_"),
        ("func(): Num { true }", "T-Abs", 1, "true"),
        ("func(x: Num): Num { x }(true)", "T-App", 1, "true"),
        ("func(): Num { 1 }(1)", "T-App", 2, "func(): Num { 1 }"),
        ("(1 as Top)()", "T-App", 2, "(1 as Top)"),
        ("deref 1", "T-Deref", 1, "1"),
        (unlike_cells, "T-Deref", 1, &unlike_cells[6..]),
        ("setref true 1", "T-SetRef", 1, "true"),
        ("setref (ref 1) true", "T-SetRef", 3, "true"),
        ("if (0) { 1 } else { 2 }", "T-If", 1, "0"),
        ("L: Num { true }", "T-Label", 1, "true"),
        ("break L 1", "T-Break", 1, "break L 1"),
        ("L: Top { func(): Num { break L 1 } }", "T-Break", 1, "break L 1"),
        ("L: Num { break L true }", "T-Break", 2, "true"),
        ("(1 as Str)", "T-Sub", 2, "1"),
        ("((1 as Num | Str) as Num)", "T-Sub", 2, "(1 as Num | Str)"),
        ("(ref 1 as Ref Top)", "T-Sub", 2, "ref 1"),
        ("(func(x: Num): Num { x } as (Top) -> Num)", "T-Sub", 2, "func(x: Num): Num { x }"),
        (r#"1; tagcheck {"string"} 1"#, "F-TagCheck [R]", 1, r#"tagcheck {"string"} 1"#),
        ("func(): Num { tagerr }", "F-LetVal [R]", 1, "tagerr"),
    ] {
        for rules in [CALCULUS.published(), CALCULUS.repaired()] {
            let report = check(source, rules);
            assert_eq!(report.verdict, Verdict::Rejected, "{source}");
            let rejection = report.rejection.unwrap();
            let found = (rejection.rule, rejection.premise, &source[rejection.span.bytes()]);
            assert_eq!(found, (rule, premise, culprit), "{source}");
        }
    }
}

#[test]
fn the_printed_cps_has_no_clause_for_a_break_out_of_a_branch() {
    let source = "func(): Num { L: Num { if (true) { break L 1 } else { 1 } } }";
    assert_eq!(check(source, CALCULUS.published()).rejection.unwrap().rule, "C-Break");
    assert_eq!(check(source, CALCULUS.repaired()).verdict, Verdict::Holds);
}

#[test]
fn the_flow_analysis_accepts_exactly_these() {
    let is_number = r#"typeof deref r === "number""#;
    for (body, is_accepted) in [
        ("<N>", false),
        ("setref r 1; <N>", true),
        ("let s = r in setref s 1; <N>", true),
        (r#"if ("number" === typeof deref r) { <N> } else { 0 }"#, true),
        (r#"if (typeof deref r === "string") { 0 } else { <N> }"#, true),
        (r#"if (typeof deref r === "other") { tagerr } else { 0 }"#, true),
        ("if (false) { <N> } else { 0 }", true),
        ("if (1 === 2) { <N> } else { 0 }", false),
        ("let b = <T> in ref 1; if (b) { <N> } else { 0 }", true),
        ("let b = <T> in setref r x; if (b) { <N> } else { 0 }", false),
        (r#"let v = deref r in setref r x; if (typeof v === "number") { <N> } else { 0 }"#, false),
        ("if (<T>) { func(): Num { <N> }() } else { 0 }", false),
        ("if (<T>) { func(): Num { 0 }(); <N> } else { 0 }", false),
        ("if (<T>) { setref (deref ref r) 1; <N> } else { 0 }", false),
        ("func(): Num { 0 }(); if (<T>) { <N> } else { 0 }", false),
        ("func(): Num { 0 }(); let r = ref deref r in if (<T>) { <N> } else { 0 }", true),
    ] {
        let body = body.replace("<N>", r#"tagcheck {"number"} deref r"#).replace("<T>", is_number);
        let report = check(&with_cell("Num | Str", &body, "1"), CALCULUS.repaired());
        let expected = if is_accepted { Verdict::Holds } else { Verdict::Rejected };
        assert_eq!(report.verdict, expected, "{body}");
        assert!(report.rejection.is_none_or(|rejection| rejection.rule.starts_with('F')), "{body}");
    }
}

#[test]
fn substitution_does_not_change_the_type_of_a_cell() {
    let source = r#"func(x: Top): Ref Top { setref (ref x) x }(1)"#;
    assert_eq!(check(source, CALCULUS.published()).verdict, Verdict::Holds);
}

#[test]
fn each_operator_at_its_boundary() {
    for (source, value) in [
        ("2 - 3", "-1"),
        ("3 - 3", "0"),
        ("0 - 9223372036854775807 - 1", "-9223372036854775808"),
        ("0 - 9223372036854775807 - 2", "9223372036854775807"),
        ("2 === 3", "false"),
        ("3 === 3", "true"),
        ("4 === 3", "false"),
        (r#"3 === "3""#, "false"),
        ("0 === false", "false"),
        ("undefined === undefined", "true"),
        ("let r = ref 0 in r === r", "true"),
        ("ref 0 === ref 0", "false"),
        ("let f = func(): Num { 0 } in f === f", "false"),
        (r#"typeof 0 === "number""#, "true"),
        (r#"typeof typeof 0"#, r#""string""#),
        (r#"tagcheck {"number", "string"} 0"#, "0"),
        (r#"tagcheck {"string"} 0"#, "tagerr"),
    ] {
        assert_eq!(super::run(source), value, "{source}");
    }
}
