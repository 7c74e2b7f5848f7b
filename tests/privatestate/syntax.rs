//! Spellings, precedence and syntax errors.

use super::{CALCULUS, parse};

#[test]
fn other_spellings_print_in_the_usual_one() {
    let cases = [
        ("λx. x ≥ −1 // a comment", r"\x. x >= -1"),
        ("let x be 1 in x", "let x = 1 in x"),
        ("let _ = 1 in 2", "1; 2"),
        (
            r"letfun f' = (λ_. a ≔ 2 × !a) with a = sref 1 in ( )",
            r"letfun f' = \_. a := 2 * !a with a = sref 1 in ()",
        ),
        ("x:int-{}→int ▷ x", "x : int -{}-> int |- x"),
        (
            "cell a:(int)ref{a}≥int ref{a}⊢a:int ref{a}",
            "cell a : int ref{a} >= int ref{a} |- a : int ref{a}",
        ),
    ];
    for (source, printed) in cases {
        assert_eq!(parse(source).to_string(), printed);
    }
}

#[test]
fn parentheses_are_implied_by_precedence() {
    let cases = [
        ("!a @ z", "(!a) @ z"),
        ("f @ x @ -1", "(f @ x) @ (-1)"),
        ("1 - 2 -3", "(1 - 2) - 3"),
        ("a := 1 + 2 * f @ 3 < 4; b; c", "(a := ((1 + (2 * (f @ 3))) < 4)); (b; c)"),
        (r"\x. a; b", r"\x. (a; b)"),
        ("if a then b; c else d; e", "if a then (b; c) else (d; e)"),
        (
            r"letfun f = \x. letfun g = \y. y in 0 with a = sref 0 in 1",
            r"letfun f = (\x. (letfun g = \y. y in 0)) with a = sref 0 in 1",
        ),
        ("|- 0 : int -{}-> int ref{} -{}-> int", "|- 0 : int -{}-> ((int ref{}) -{}-> int)"),
    ];
    for (bare, bracketed) in cases {
        assert_eq!(parse(bare), parse(bracketed));
    }
}

#[test]
fn the_words_of_judgments_are_ordinary_names() {
    for source in [
        "let cell = 1 in let fun = cell in let int = fun in int",
        "cell, fun : int, cell ref |- cell",
        "cell cell |- cell",
    ] {
        assert_eq!(parse(source).to_string(), source);
    }
}

#[test]
fn only_expressions_count_towards_size() {
    assert_eq!(parse(r"letfun f = \x. x with a = sref 0 in f").size(), 5);
    assert_eq!(parse("cell a : int ref{a} |- !a : int").size(), 2);
}

#[test]
fn an_error_says_what_was_expected_and_where() {
    let cases = [
        ("", "", "expected an expression, found the end of the input"),
        ("f x", "x", "expected an operator (application is written `f @ x`), found `x`"),
        (r"f @ \x. x", r"\", r"expected parentheses around this operand, found `\`"),
        ("- x", "x", "expected a number, found `x`"),
        (r"\x. _", "_", "expected an expression, found `_`"),
        ("9223372036854775808", "9223372036854775808", "this number is over the limit of 2^63 - 1"),
        (
            "letfun f = 1 + 2 in f",
            "1 + 2",
            "expected a lambda, since `f` is a function of a `letfun`",
        ),
        (r"letfun f = \x. x with f = sref 0 in 0", "f", "`f` is declared twice in this group"),
        (r"letfun f = \x. x with a = 0 in 0", "0", "expected `sref`, found `0`"),
        ("x, x |- x", "x", "`x` is declared twice in this context"),
        ("x : int ref{x} |- x", "x", "`x` is in a set, but the context has no `fun x` or `cell x`"),
        ("x : nat |- x", "nat", "expected `int`, `bool`, `unit` or `(`, found `nat`"),
    ];
    for (source, place, message) in cases {
        let error = CALCULUS.parse(source).unwrap_err();
        assert_eq!((&source[error.span.bytes()], &*error.message), (place, message));
    }
    for source in ["1 < 2 < 3", "a := b := c", "(x |- x)", "if true then 1", "1;"] {
        assert!(CALCULUS.parse(source).is_err(), "{source}");
    }
}

#[test]
fn programs_are_read_as_the_thesis_prints_them() {
    for (typeset, plain) in [
        (
            "letfun inc = λ_. a := !a + 1\n  get = λ_. !b\nwith a = sref 0\n  b = sref (1 ∗ 2)\nin get @ ()",
            r"letfun inc = \_. a := !a + 1 and get = \_. !b with a = sref 0 and b = sref 1 * 2 in get @ ()",
        ),
        (
            "𝐥𝐞𝐭𝐟𝐮𝐧𝑓₁ = 𝜆𝑥′.!ℓ 𝐰𝐢𝐭𝐡 ℓ = 𝐬𝐫𝐞𝐟 0 𝐢𝐧 ﬂip",
            r"letfun f1 = \x'. !l with l = sref 0 in flip",
        ),
        (
            "cell ℓ : 𝑖𝑛𝑡 ref ({ℓ}) ▷ λ𝑥.𝑥 : int −∅→ int",
            r"cell l : int ref{l} |- \x. x : int -{}-> int",
        ),
    ] {
        assert_eq!(parse(typeset), parse(plain), "{typeset}");
    }
    for (source, form) in
        [(r"letfun get-next = \x. x in 0", "but no `-`"), ("(a := 1) : !a", "`a; b`")]
    {
        let message = CALCULUS.parse(source).unwrap_err().message;
        assert!(message.contains(form), "{source}: {message}");
    }
}

#[test]
fn comparing_cells_is_read_and_then_rejected_by_name() {
    let source = "letfun same = λ_. p == q with p = sref 1\n q = sref 1 in 0";
    let rejection = super::type_of(source, super::published());
    assert!(
        rejection.contains("`p` has type int ref, but there is no `==` on cells"),
        "{rejection}"
    );
}
