//! Appendix A.

use lemmafuzz::Verdict;

use super::{check, eval, list, parse, published, repaired};

#[test]
fn example_2_1_gives_the_w_of_example_2_2() {
    let run = eval("(let x (ref 3^1)^2 (let y (let z (5^3)^4 (x^5 := z^7)^8)^9 (!x)^10)^11)^12");
    assert_eq!(run.text, "5");
    assert_eq!(
        list(&run, "w"),
        ["ℓ1^2 ↦ (∅, ∅)", "x^2 ↦ (∅, ∅)", "z^4 ↦ (∅, ∅)", "ℓ1^8 ↦ (∅, {z^7})", "y^9 ↦ (∅, {x^5})"]
    );
    assert_eq!(list(&run, "order"), ["2 ⊑ 8"]);
    assert_eq!(list(&run, "variables"), ["z^7", "x^13"]);
    assert_eq!(list(&run, "locations"), ["ℓ1^8"]);
}

#[test]
fn values() {
    for (source, value) in [
        ("((λ y. (PLUS 3^1 y^2)^3)^4 5^5)^6", "8"),
        ("(let x (ref 1^1)^2 (let y (x^3) (!x^4)^5)^6)^7", "1"),
        ("(let x (λ y. y^1)^2 (x^3 (x^4 1^5)^6)^7)^8", "1"),
        ("MINUS 2 5", "0"),
        ("TIMES 6 7", "42"),
        ("EQUAL 1 1", "true"),
        ("LESS 1 1", "false"),
        ("GREATER 2 1", "true"),
        ("(ref 0) := 1", "()"),
        ("ref 0", "<location>"),
        (r"\x. x", "<function>"),
        ("case true (0, false, true, _) (1, 2, 3, 4)", "3"),
        ("case (ref 7) (0, r) (0, !r)", "7"),
        (r"let x 1 (let f (\y. x) (let x 2 (f 0)))", "1"),
        (r"!(ref (\x. x)) 4", "4"),
        ("let r (ref 1) (MINUS (let _ (r := 9) 10) !r)", "1"),
        (
            r"let rec f (\n. case n (0, _) (1, TIMES n (f (MINUS n 1)))) (f 20)",
            "2432902008176640000",
        ),
    ] {
        let run = eval(source);
        assert_eq!((run.outcome, run.text.as_str()), ("value", value), "{source}");
    }
}

#[test]
fn what_each_rule_collects() {
    let cases: [(_, &[&str]); 7] = [
        ("let x 0 (let y x^1 y^2)", &["x^1", "y^2"]),
        ("let x 0 (let y x^1 0)", &[]),
        (r"let u 0 (let f (\x. 0) (f^1 u^2))", &["f^1"]),
        (r"let u 0 (let rec f (\x. x^3) (f^1 u^2))", &["f^1", "u^2", "x^3"]),
        ("let u 0 (case u^1 (1, _) (u^2, u^3))", &["u^1", "u^3"]),
        ("let u 0 (ref u^1)", &[]),
        ("let u 0 (let r (ref 0) (r^1 := u^2))", &["r^1"]),
    ];
    for (source, variables) in cases {
        assert_eq!(list(&eval(source), "variables"), variables, "{source}");
    }
}

#[test]
fn each_premise_can_leave_a_run_stuck() {
    for (source, why) in [
        ("x", "VAR: env has no `x`"),
        ("PLUS (let x 0 x) x", "VAR: env has no `x`"),
        ("let rec f f 0", "VAR: env has no `f`"),
        ("0 1", "APP: `0^1` gives 0, not a closure"),
        ("PLUS true 1", "APP-CONST: `true^1` gives true, not a number"),
        ("PLUS 1 (ref 0)", "APP-CONST: `(ref 0^2)^3` gives ℓ1, not a number"),
        ("let rec f 0 0", "LET-REC: `0^1` gives 0, not a closure that is not recursive"),
        ("case 1 (0) (0)", "CASE: `1^1` gives 1, not a value that some pattern matches"),
        ("!0", "REF-READ: `0^1` gives 0, not a location"),
        ("0 := 0", "REF-WRITE: `0^1` gives 0, not a location"),
    ] {
        let run = eval(source);
        assert_eq!((run.outcome, run.text.as_str()), ("stuck", why), "{source}");
    }
}

#[test]
fn a_run_without_a_value_is_inconclusive() {
    for (source, outcome) in [
        (r"let rec f (\x. f x) (f 0)", "out-of-fuel"),
        ("TIMES 4294967296 4294967296", "overflow"),
        ("PLUS true 1", "stuck"),
    ] {
        assert_eq!(eval(source).outcome, outcome);
        assert_eq!(check(source, repaired()).verdict, Verdict::Inconclusive, "{source}");
    }
}

#[test]
fn only_a_call_that_waits_for_itself_is_cut_short() {
    let again = r"let r (ref 400) (let rec f (\x. case (!r) (0, n) (x, let _ (r := (MINUS n 1)) (f x))) (f 0))";
    assert_eq!(check(again, repaired()).verdict, Verdict::Holds);
    let twice =
        r"let g (\y. y) (let rec f (\n. case n (0, _) (0, let _ (g 0) (f (MINUS n 1)))) (f 400))";
    assert_eq!(check(twice, repaired()).verdict, Verdict::Holds);
    let endless = check(r"let rec f (\n. f n) (f 400)", repaired());
    assert_eq!(endless.claim("history").unwrap().reason, "out of fuel");
}

#[test]
fn a_long_run_has_the_fuel_it_needs() {
    for source in [
        r"let rec f (\n. case (LESS n 2) (true, _) (n, PLUS (f (MINUS n 1)) (f (MINUS n 2)))) (f 18)",
        r"let rec a (\m. \n. case m (0, _) (PLUS n 1, a (MINUS m 1) (case n (0, _) (1, a m (MINUS n 1))))) (a 3 3)",
    ] {
        assert_eq!(check(source, repaired()).verdict, Verdict::Holds, "{source}");
    }
}

#[test]
fn without_fresh_activations_a_variable_has_the_dependencies_of_its_latest_binding() {
    let program = parse(r"let u 0 (let k (\x. \y. x^1) (let a (k^2 u^3) (let b (k u^4) (a^5 0))))");
    let variables = |rules| list(&program.evaluate(rules).unwrap(), "variables").join(" ");
    assert_eq!(variables(published()), "x^1 k^2 u^4 a^5");
    assert_eq!(variables(repaired()), "x^1 k^2 u^3 a^5");
}

#[test]
fn some_mutants_change_a_value() {
    let program = parse("let r (ref 1) (MINUS (let _ (r := 9) 10) !r)");
    for mutant in ["stale-store", "operands-right-to-left"] {
        assert_eq!(program.evaluate(repaired().mutant(mutant).unwrap()).unwrap().text, "9");
    }
}

#[test]
fn each_operator_at_its_boundary() {
    for (op, values) in [
        ("PLUS", ["5", "6", "7"]),
        ("MINUS", ["0", "0", "1"]),
        ("TIMES", ["6", "9", "12"]),
        ("EQUAL", ["false", "true", "false"]),
        ("LESS", ["true", "false", "false"]),
        ("GREATER", ["false", "false", "true"]),
    ] {
        assert_eq!([2, 3, 4].map(|m| eval(&format!("{op} {m} 3")).text), values, "{op}");
    }
    let max = u64::MAX;
    assert_eq!(eval(&format!("PLUS {} 1", max - 1)).text, max.to_string());
    assert_eq!(eval(&format!("PLUS {max} 1")).outcome, "overflow");
    assert_eq!(eval("TIMES 4294967295 4294967297").text, max.to_string());
}

#[test]
fn a_verdict_is_the_same_for_a_generated_program_and_for_its_text() {
    let property = lemmafuzz::Property::new(repaired());
    let verdicts = |program: &lemmafuzz::Program| {
        let claims = property.check(program).claims.into_iter();
        claims.map(|claim| (claim.verdict, claim.reason)).collect::<Vec<_>>()
    };
    for index in 0..500 {
        let generated = super::DATAFLOW.generate(&mut lemmafuzz::Choices::seeded(8, index));
        assert_eq!(verdicts(&generated), verdicts(&parse(&generated.to_string())), "{generated}");
    }
    // This tower takes about 200,000 steps. Its text gets no more fuel than a generator's would.
    let tower =
        |n| format!(r"let d (\f. \x. f (f x)) ({}(\y. y){} {n})", "(d ".repeat(15), ")".repeat(15));
    assert_eq!(check(&tower(0), repaired()).claim("history").unwrap().reason, "out of fuel");
    assert_eq!(check(&tower(6), repaired()).claim("history").unwrap().verdict, Verdict::Holds);
}
