//! The parser, the labelling and the printer.

use super::{DATAFLOW, parse};

#[test]
fn programs_print_with_every_label() {
    for (source, printed) in [
        ("PLUS 1 x", "(PLUS 1^1 x^2)^3"),
        ("PLUS 1^7 x", "(PLUS 1^7 x^8)^9"),
        ("(5^3)^4", "5^4"),
        ("5^3^4", "5^4"),
        ("!x^4", "(!x^4)^5"),
        ("f x y", "((f^1 x^2)^3 y^4)^5"),
        ("!r := !s", "((!r^1)^2 := (!s^3)^4)^5"),
        (r"\x. f x", r"(\x. (f^1 x^2)^3)^4"),
        ("let _ 0 0", "(let _ 0^1 0^2)^3"),
        (
            "case 0 (1, true, x, _) (0, f 0, x, 0)",
            "(case 0^1 (1, true, x, _) (0^2, (f^3 0^4)^5, x^6, 0^7))^8",
        ),
        (
            r"\f : ((∅, ∅) → (∅, ∅)) -> (({x^4, #2^5}, {ν2, y})). 0",
            r"(\f : (({}, {}) -> ({}, {})) -> ({x^4, ν2^5}, {ν2, y}). 0^1)^2",
        ),
    ] {
        assert_eq!(parse(source).to_string(), printed);
        assert_eq!(parse(printed), parse(source));
    }
}

#[test]
fn other_spellings_give_the_same_program() {
    let clean = parse(r"((\y. (y^1 := 3^2)^13)^4 r^5)^6");
    assert_eq!(parse("[[λ y. (y¹ ≔ 3²)¹³]⁴\u{a0}r⁵]⁶ // λ\r\n"), clean);
}

#[test]
fn repeated_binders_are_renamed_apart() {
    assert_eq!(parse("let x 0 (let x x x)"), parse("let x 0 (let y x y)"));
    assert_eq!(parse("PLUS (let x 0 x) x"), parse("PLUS (let y 0 y) x"));
    // The annotation is outside the scope of the occurrence that it names.
    assert_eq!(
        parse(r"let x 0 ((\f : ({x^1}, {}). 0) (let x 0 x^1))"),
        parse(r"let x 0 ((\f : ({y^1}, {}). 0) (let y 0 y^1))")
    );
}

#[test]
fn errors_say_what_is_wrong_and_where() {
    for (source, message, at) in [
        ("", "expected an expression, found the end of the input", ""),
        (
            "let x 0",
            "expected an operand (a constant, a name, or an expression in brackets), found the end of the input",
            "",
        ),
        (
            "ref ref 0",
            "expected an operand (a constant, a name, or an expression in brackets), found `ref`",
            "ref",
        ),
        ("_", "expected an expression, found `_`", "_"),
        ("(0]", "expected `^`, `:=` or `)`, found `]`", "]"),
        ("x^y", "expected a label (a number), found `y`", "y"),
        ("x^1000000001", "this label is over the limit of 1000000000", "1000000001"),
        ("case 0 () ()", "expected at least one pattern", "()"),
        ("case 0 (0, _) (1)", "expected as many arms as patterns (2), found 1", "(1)"),
        ("case 0 (!) (1)", "expected a pattern (a constant, a name or `_`), found `!`", "!"),
        (r"\x : int. x", "expected a type, such as `({x^4}, {})`, found `int`", "int"),
        (r"\x : ({y}, {}). x", "expected `^`, found `}`", "}"),
        ("PLUS a^1 b^1", "the label 1 is used twice", "b^1"),
    ] {
        let error = DATAFLOW.parse(source).unwrap_err();
        assert_eq!((error.message.as_str(), &source[error.span.bytes()]), (message, at));
    }
}

#[test]
fn a_repeated_label_shows_both_places() {
    let source = "PLUS a^1 b^1";
    let (first, _) = DATAFLOW.parse(source).unwrap_err().related.unwrap();
    assert_eq!(&source[first.bytes()], "a^1");
}

#[test]
fn oversized_input_names_the_limit() {
    for (source, limit) in [
        ("(".repeat(20_000), "10000 levels"),
        ("!".repeat(20_000), "10000 levels"),
        (r"\x.".repeat(20_000), "10000 levels"),
        (format!(r"\x : {}", "({}, {}) -> ".repeat(20_000)), "10000 levels"),
        (format!("f{}", " 0".repeat(20_000)), "20000 nodes"),
    ] {
        let message = DATAFLOW.parse(&source).unwrap_err().message;
        assert!(message.contains(limit), "{message}");
    }
}

#[test]
fn programs_are_read_as_a_pdf_or_tex_gives_them() {
    for (typeset, plain) in [
        ("(PLUS 1^{20} (!r^{3})^{11})^{12}", "(PLUS 1^20 (!r^3)^11)^12"),
        ("(𝐥𝐞𝐭𝑥′ (𝐫𝐞𝐟 3¹)² (𝑃𝐿𝑈𝑆 𝑥′³ 𝑥₁₂⁴)⁵)⁶", "(let x' (ref 3^1)^2 (PLUS x'^3 x12^4)^5)^6"),
        ("𝜆ℓ″. 𝛌𝑖𝑛ℎ. ﬁrst ℓ’’ x_{10}", r"\l''. \inh. first l'' x_10"),
        ("λ𝑥 : ({𝜈₂^{5}}, {𝜈₂}) → (∅, ∅). 𝑥", r"\x : ({#2^5}, {#2}) -> ({}, {}). x"),
    ] {
        assert_eq!(parse(typeset), parse(plain), "{typeset}");
    }
    let source = "𝐥𝐞𝐭 𝑥 0 𝐫𝐞𝐟";
    assert_eq!(&source[DATAFLOW.parse(source).unwrap_err().span.bytes()], "𝐫𝐞𝐟");
}

#[test]
fn a_form_from_ml_gets_an_error_that_shows_the_papers() {
    for (source, form) in [
        ("let y = 2 in PLUS y y", "`let x (e₁) (e₂)`"),
        (r"let rec f = \x. x in f", "`let x (e₁) (e₂)`"),
        ("(n + 1)", "`PLUS a b`"),
        ("r := 1; !r", "`let _ (e₁) (e₂)`"),
        ("case n of 0 -> 1", "`case x (0, _) (e₁, e₂)`"),
        (r"\x -> x", "`λx. e`"),
    ] {
        let message = DATAFLOW.parse(source).unwrap_err().message;
        assert!(message.contains(form), "{source}: {message}");
    }
}

#[test]
fn what_is_read_at_a_limit_can_be_printed_and_read_again() {
    for source in [
        format!("{}0", r"\_. ".repeat(10_000)),
        format!("{}r", "!".repeat(10_000)),
        format!("{}f{}", r"\_. ".repeat(9_000), " 0".repeat(5_000)),
        format!("{}0{}", "case 0 (_) (".repeat(9_000), ")".repeat(9_000)),
        format!(r"\_ : {}(∅, ∅). 0", "(∅, ∅) → ".repeat(9_990)),
        "PLUS (PLUS a^999999999 b^1) c".to_owned(),
    ] {
        let program = parse(&source);
        assert!(parse(&program.to_string()) == program, "{source:.40}");
    }
    let name = "n".repeat(418);
    let message = DATAFLOW.parse(&format!("{name} ").repeat(10_000)).unwrap_err().message;
    assert_eq!(message, "written out in full, the source is over the limit of 4 MiB");
}
