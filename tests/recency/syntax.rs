//! Spellings and syntax errors.

use super::{RECENCY, eval, parse};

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
        ("1 + let y = 1 in y", "let", "expected a value, found `let`"),
        ("f()", "f()", "expected an argument, as in `f(udf)`"),
        (
            "x := 1",
            ":=",
            "expected `.`, `(`, `+`, `;` or the end of the program, found `:=` (a write is `x.a := v`, and a binding `let x = s in e`)",
        ),
        (
            "if x { 1 }",
            "{",
            "expected a branch, as in `if v (e₁) (e₂)` or `if v then { e₁ } else { e₂ }`, found `{`",
        ),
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

#[test]
fn shorthand_is_written_out() {
    for (short, long) in [
        ("x.a + y.b.c", "let v1 = x.a in let v2 = y.b in let v3 = v2.c in v1 + v3"),
        ("v1.a := v1.a + 1", "let v2 = v1.a in let v3 = v2 + 1 in v1.a := v3"),
        ("o.m(1)", "let v1 = o.m in let v2 = v1(o) in v2(1)"),
        ("(o.m)(1)", "let v1 = o.m in v1(1)"),
        ("f(1).m()", "let v1 = f(1) in let v2 = v1.m in v2(v1)"),
        ("λ(a, b). f(b, a)", "fun(a) { fun(b) { let v1 = f(b) in v1(a) } }"),
        ("rec f(n). f(n)", "rec f(n) { f(n) }"),
        ("if c (newℓ; 1) (2)", "if c then { new l; 1 } else { 2 }"),
        ("if c.a f(1) g(2)", "let v1 = c.a in if v1 then { f(1) } else { g(2) }"),
        (
            "♮^ℓ₂ 𝐥𝐞𝐭𝑥′ = 𝐧𝐞𝐰^{ℓ₂} 𝐢𝐧 𝑥′.ﬁeld := ”s”",
            "demote l2 in let x' = new l2 in x'.field := \"s\"",
        ),
        (
            "(f : (∅, int) →^{{ℓ₁,ℓ₂},∅} ([ℓ₁ ↦ {a: string; c: int}] ∥ [ℓ₂ ↦ {}], ⊤))",
            "(f : ([], int) -><l1,l2> ([[l1: {a: string, c: int}] || [l2: {}]], top))",
        ),
    ] {
        assert_eq!(parse(short).to_string(), long);
        assert_eq!(parse(long), parse(short));
    }
}

#[test]
fn shorthand_keeps_the_order_of_evaluation_and_captures_nothing() {
    for (source, value) in [
        ("let y = 1 in let x = let y = 20 in y in x + y", "21"),
        ("let y = 1 in (let y = 20 in y) + y", "21"),
        ("let o = new l in o.a := 1; o.a + (o.a := 20; o.a)", "21"),
        ("let o = new l in o.a := 1; (o.a := o.a + o.a; o).a + o.a", "4"),
        (
            "let step = λ(this, by). this.n := this.n + by; this in
             let Counter = λn. let this = newℓ in this.n := n; this.step := step; this in
             Counter(10).step(5).step(Counter(200).n).n",
            "215",
        ),
    ] {
        assert_eq!(eval(&parse(source)), value, "{source}");
    }
}

#[test]
fn only_typing_needs_the_type_of_a_function() {
    let source = "let f = fun(x): ([], int) -> ([], top) { λy. y } in f(1)(2)";
    assert_eq!(eval(&parse(source)), "2");
    let rejection = parse(source).type_of(RECENCY.published()).unwrap().unwrap_err();
    assert_eq!((rejection.rule, &source[rejection.span.bytes()]), ("FUNCTION", "λy. y"));
    assert!(rejection.message.starts_with("the function of `y` needs its type, as in `fun(y): "));
    let nested = parse("let o = new l in o.a := 1; o.a + o.a");
    assert_eq!(super::type_of(&nested, RECENCY.published()), "int");
}
