//! Spellings and syntax errors.

use super::{RECENCY, parse};

#[test]
fn other_spellings_give_the_same_program() {
    for (other, usual) in [
        (
            "♮ l in λ(x): ([[l: {}] ∥ []], ⊤) → ([], obj(∼l)) { x }",
            "demote l in fun(x): ([[l: {}] || []], top) -> ([], obj(~l)) { x }",
        ),
        ("let _ = new l in ((1))", "new l; 1"),
        ("demote {l} in −1 // the end", "demote l in -1"),
        ("rec _(x): ([], top) -><;> ([], top) { x }", "fun(x): ([], top) -> ([], top) { x }"),
    ] {
        assert_eq!(parse(other), parse(usual));
        assert_eq!(parse(other).to_string(), usual);
    }
}

#[test]
fn an_error_says_what_is_wrong_and_where() {
    for (source, at, message) in [
        ("", "", "expected a value, found the end of the input"),
        ("let x = 1 in _", "_", "`_` can be bound, but not used"),
        ("let x = let y = 1 in y in x", "let", "expected a value, found `let`"),
        ("x.a.b", ".", "expected `:=`, `;` or the end of the program, found `.`"),
        ("(1 : bool)", "bool", "expected a type, found `bool`"),
        ("(1 : obj(l))", "l", "expected `@` or `~`, found `l`"),
        ("demote {} in 1", "}", "expected a name, found `}`"),
        ("summary l {} summary l {} 1", "l", "the summary of `l` is given twice"),
        ("summary l {a: int, a: top} 1", "a", "the property `a` is given twice"),
        (
            "(1 : ([l: {}, [l: {}] || []], top) -> ([], top))",
            "l",
            "the location `l` is given twice",
        ),
        ("(1 : ([[] || [], l: {}], top) -> ([], top))", "l", "nothing may follow an alternative"),
        (
            "9223372036854775808",
            "9223372036854775808",
            "this integer is over the limit of 64 signed bits",
        ),
    ] {
        let error = RECENCY.parse(source).unwrap_err();
        assert_eq!(
            (&source[error.span.bytes()], error.message.as_str()),
            (at, message),
            "{source}"
        );
    }
    assert_eq!(parse("-9223372036854775808").to_string(), "-9223372036854775808");
}
