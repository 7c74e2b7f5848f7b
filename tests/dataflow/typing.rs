//! Appendix B, inference, and the extensions.

use lemmafuzz::Verdict;

use super::{check, list, parse, published, repaired, type_of};

#[test]
fn both_rule_sets_give_the_least_type() {
    for (source, ty) in [
        ("((λ y. (PLUS 3^1 y^2)^3)^4 5^5)^6", "({y^2}, {})"),
        ("(let x (ref 1^1)^2 (let y (x^3) (!x^4)^5)^6)^7", "({x^4, ν2^5}, {})"),
        ("let x 3^2 (let y (ref x^3)^4 (!y^5)^6)", "({x^3, y^5, ν4^6}, {})"),
        ("let x (ref 0)^1 (let y x^2 y^3)", "({x^2, y^3}, {ν1, x, y})"),
        (r"let f (\x. x^1) f^2", "({}, {}) -> ({x^1, f^2}, {})"),
        (r"\g. g^1 (ref 0)^2", "(({}, {ν2}) -> ({}, {})) -> ({g^1}, {})"),
        (r"let u 0 ((\x. 0) u)", "({}, {})"),
        // A write replaces what was there, unless it is in one arm only.
        ("let u 0 (let r (ref u^1)^2 (let _ (r := u^3) (!r^4)^5))", "({u^3, r^4, ν2^5}, {})"),
        (
            "let u 0 (let r (ref u^1)^2 (let _ (case 0 (0, _) (r := u^3, 0)) (!r^4)^5))",
            "({u^1, u^3, r^4, ν2^5}, {})",
        ),
        (
            "let u 0 (let r (ref u^1)^2 (let _ (case 0 (0, _) (r := 0, r := 1)) (!r^4)^5))",
            "({r^4, ν2^5}, {})",
        ),
        // A body runs when it is called, not where it stands.
        (r"let u 0 (let r (ref u^1)^2 (let f (\x. r := u^3) (!r^4)^5))", "({u^1, r^4, ν2^5}, {})"),
        (
            r"let u 0 (let r (ref u^1)^2 (let f (\x. x := u^3) (let _ (f r) (!r^4)^5)))",
            "({u^3, r^4, ν2^5}, {})",
        ),
        // The target of the write is known only once a later read is.
        (
            r"let a (ref (ref (ref 0)^1)^2)^3 (let g (\z. (!(!a^4)^5)^6) (let _ (!a := (ref 0)^7) ((\c. c^8) (g^9 0))))",
            "({a^4, ν3^5, ν2^6, c^8, g^9}, {ν7})",
        ),
        // Nothing reaches the parameter, but T-REF-READ needs κ ≠ ∅.
        (r"\x. (!(!x^1)^2)^3", "({}, {ν??}) -> ({x^1, ν??^2, ν?^3}, {})"),
    ] {
        for rules in [published(), repaired()] {
            assert_eq!(type_of(source, rules), ty, "`{source}` under {rules}");
            assert_eq!(check(source, rules).verdict, Verdict::Holds, "`{source}` under {rules}");
        }
    }
}

#[test]
fn example_3_3_has_the_basis_of_figure_5() {
    let program = parse("(let x (ref 1^1)^2 (let y (x^3) (!x^4)^5)^6)^7");
    let typed = program.type_of(published()).unwrap().unwrap();
    assert_eq!(list(&typed, "delta"), ["x^4", "ν2^5"]);
    assert!(list(&typed, "kappa").is_empty());
    assert_eq!(
        list(&typed, "gamma"),
        ["x^2 : (∅, {ν2, x})", "ν2^2 : (∅, ∅)", "y^3 : ({x^3}, {ν2, x, y})"]
    );
    assert_eq!(list(&typed, "classes"), ["{ν2, x, y}"]);
}

#[test]
fn an_annotation_gives_a_derivation_that_is_not_the_least() {
    let source = r"(\x : ({u^9}, {}). x^1) 0";
    assert_eq!(type_of(source, repaired()), "({x^1, u^9}, {})");
    assert!(type_of(source, published()).starts_with("T-APP, premise 2"));
}

#[test]
fn each_premise_rejects_something() {
    for (source, rules, start, at) in [
        ("PLUS 0 x", published(), "T-VAR, premise 1: Γ has no binding of `x`", "x"),
        (r"\x. x x", published(), "T-ABS, premise 1: no type for `x`", r"\x. x x"),
        (
            "0 1",
            published(),
            "T-APP, premise 1: `0^1` has type (∅, ∅), but the rule needs an arrow",
            "0",
        ),
        (r"(\x. PLUS x 1) (\y. y)", published(), "T-APP, premise 2", r"\y. y"),
        (r"\f. let _ (f 0) (f (ref 0))", repaired(), "T-APP, premise 2", "0"),
        ("PLUS (ref 0) 1", published(), "T-APP-CONST, premise 1", "ref 0"),
        (r"PLUS 1 (\x. x)", published(), "T-APP-CONST, premise 2", r"\x. x"),
        ("let rec f 1 0", published(), "T-LET-REC, premise 1", "1"),
        (r"let rec f (\x. f) 0", repaired(), "T-LET-REC, premise 1: no type for `f`", ""),
        (r"let rec f (let _ (f 0) (\x. x)) 0", repaired(), "T-LET-REC, premise 3", "f"),
        (r"case (\x. x) (_) (0)", published(), "T-CASE, premise 1", r"\x. x"),
        (r"case 0 (0, _) (0, \x. x)", published(), "T-CASE, premise 3", r"\x. x"),
        ("case 0 (0, _) (0, ref 0)", repaired(), "T-CASE, premise 3", "ref 0"),
        (r"ref (\x. x)", published(), "T-REF, premise 1", r"\x. x"),
        (r"!(\x. x)", published(), "T-REF-READ, premise 1", r"\x. x"),
        ("!0", published(), "T-REF-READ, premise 2", "0"),
        ("!(case 0 (0, _) (ref 0, ref (ref 0)))", repaired(), "T-REF-READ, premise 3", ""),
        (r"(\x. x) := 0", published(), "T-REF-WRITE, premise 1", r"\x. x"),
        (r"(ref 0) := (\x. x)", published(), "T-REF-WRITE, premise 2", r"\x. x"),
        (r"(ref 0) := (\x. x)", repaired(), "T-REF-WRITE, premise 3", r"\x. x"),
        (r"let f (\x. x) (PLUS (f 1) (f 2))", published(), "PARTIAL-ORDER, premise 1", ""),
    ] {
        let Err(rejection) = parse(source).type_of(rules).unwrap() else {
            panic!("`{source}` is typed under {rules}")
        };

        assert!(rejection.to_string().starts_with(start), "`{source}`: {rejection}");
        assert!(at.is_empty() || source[rejection.span.bytes()] == *at, "`{source}`: {rejection}");
        assert_eq!(check(source, rules).verdict, Verdict::Rejected, "{source}");
    }
}

#[test]
fn each_extension_accepts_a_program_that_is_otherwise_rejected() {
    for (extension, source, rule) in [
        ("subsumption", r"\f. f (f 1)", "T-APP"),
        ("polymorphism", r"let id (\x. x) (PLUS (id 1) !(id (ref 2)))", "T-APP"),
        ("stored-functions", r"!(ref (\x. x)) 1", "T-REF,"),
        ("cyclic-order", r"let f (\x. x) (PLUS (f 1) (f 2))", "PARTIAL-ORDER"),
        ("recursion", r"let rec f (\n. case n (0, _) (0, f 0)) (f 1)", "T-VAR"),
    ] {
        assert_eq!(check(source, repaired()).verdict, Verdict::Holds, "{source}");
        for rules in [published(), repaired().without(extension).unwrap()] {
            assert!(type_of(source, rules).starts_with(rule), "`{source}` under {rules}");
        }
    }
}

#[test]
fn repaired_accepts_code_that_never_runs() {
    for source in [
        r"let rec f (\x. f x) (let r (ref (ref 0)) (let _ (f 0) !!r))",
        r"let rec f (\x. f x) !(f 0)",
        r"\g. let rec f g 0",
        r"let r (ref (ref 0)) (let rec f (\x. let _ !!r (f x)) 0)",
        r"\x. case 0 (0, _) (x, ref 0)",
        r"let f (\x. !!x) (let g (case 0 (0, _) (f, \y. !!y)) (f (ref (ref 0))))",
    ] {
        assert!(type_of(source, repaired()).starts_with('('), "{source}");
    }
}
