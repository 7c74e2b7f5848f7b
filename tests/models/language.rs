//! What the language means. The stored models of version 1 say it themselves, as examples.

use lemmafuzz::{Choices, Handle, Property};

use super::{Folder, STLC, in_project, models_in, on};
use crate::common::command::lemmafuzz;

#[test]
fn every_example_of_the_features_holds() {
    for model in models_in("tests/stored/rules-format-1/features") {
        let audit =
            ["audit", model.to_str().unwrap(), "--rules", "repaired", "--tests", "300", "--json"];
        let rows = lemmafuzz(&audit).exits(0).rows();
        assert!(rows.last().unwrap()["examples"].as_array().unwrap().len() >= 6, "{model:?}");
    }
}

#[test]
fn a_false_example_fails_the_audit() {
    let folder = Folder::with(&[("m.rules", &format!("{STLC}\nexample\n  true -->* false\n"))]);
    folder
        .run("audit m.rules --tests 50")
        .exits(1)
        .says("3 of 4 hold")
        .says("`true -->* false` FAILS");
}

#[test]
fn generated_cases_print_and_read_back() {
    for model in
        [models_in("tests/stored/rules-format-1/features"), models_in("models/gallery")].concat()
    {
        let calculus = Handle::load(&model).unwrap();
        for index in 0..60 {
            let case = Property::new(calculus.repaired()).generate(&mut Choices::seeded(1, index));
            let read = calculus
                .parse(&case.to_string())
                .unwrap_or_else(|error| panic!("{model:?}: {case}: {error}"));
            assert_eq!(read, case, "{model:?}");
        }
    }
}

#[test]
fn the_printer_keeps_only_the_parentheses_that_are_needed() {
    let calculus =
        Handle::load(in_project("tests/stored/rules-format-1/features/precedence.rules")).unwrap();
    for (written, printed) in [
        ("((1 + 2) - (3 * 4))", "1 + 2 - 3 * 4"),
        ("1 - (2 + 3)", "1 - (2 + 3)"),
        ("(1 ^ 2) ^ (3 ^ 4)", "(1 ^ 2) ^ 3 ^ 4"),
        ("(1 < 2) < 3", "(1 < 2) < 3"),
        ("(1 + (\\x. x)) + (\\y. y)", "(1 + λx. x) + λy. y"),
        ("f(x, [])", "f(x, [])"),
        ("twice x", "x + x"),
    ] {
        assert_eq!(
            calculus.parse(&format!("e = {written}")).unwrap().to_string(),
            format!("e = {printed}")
        );
    }
}

#[test]
fn forms_that_look_alike_are_told_apart_by_a_mark() {
    let calculus = Handle::from_rules("syntax e ::= o | {e, e} @name Pair | {e1, ..., en} | if e then e | if e then e else e\nprogram e").unwrap();
    assert!(calculus.parse("{o, o}").unwrap_err().message.contains("two readings"));
    for text in [
        ":Pair: {o, o}",
        ":e#3: {o, o}",
        "if o then (if o then o else o)",
        "if o then (if o then o) else o",
    ] {
        assert_eq!(calculus.parse(text).unwrap().to_string(), text);
    }
}

#[test]
fn a_variant_can_change_one_clause() {
    let model = in_project("models/stlc.rules");
    let program = "\\x:Bool. \\y:Bool -> Bool. \\z:Bool. y";
    on(&model, "type", program).exits(0).says("-> Bool -> Bool -> Bool");
    on(&model, "type --mutant innermost", "\\x:Bool -> Bool. \\y:Bool. x")
        .exits(0)
        .says("(Bool -> Bool) -> Bool -> Bool\n");
    let named = "numbers n\nfunction f(n) returns n\n  --- zero\n  f(0) = 1\n\n  --- other\n  f(n) = 2\nexample\n  f(0) = 3 and f(1) = 2\n\
                 repair three\n  --- zero\n  f(0) = 3\nlemma total for n\n  ---\n  f(n) = n'";
    Folder::with(&[("m.rules", named)]).run("audit m.rules --rules repaired --tests 20").exits(0);
}

/// Each lemma is true, and no search can show it, so anything but "unknown" would be a guess.
#[test]
fn a_search_that_is_cut_short_refutes_nothing() {
    let model = "numbers n\nsyntax e ::= o | s e\nprogram e\n\
        judgment e grows\n  s e grows\n  --- Grow\n  e grows\n\
        judgment e odd\n  not e odd\n  --- Liar\n  e odd\n\
        function big(n) returns n\n  big(n) = big(mul(n, 2))\n\
        lemma endless for e\n  ---\n  not e grows\n\
        lemma also-endless for e\n  ---\n  e grows\n\
        lemma paradox for e\n  ---\n  e odd\n\
        lemma overflow for e\n  ---\n  big(1) = n\n\
        lemma root for e\n  ---\n  mul(n, n) = 49";
    let folder = Folder::with(&[("m.rules", model), ("p.m", "s o")]);
    let row = folder.run("check p.m --json").exits(3).row();
    for claim in row["claims"].as_array().unwrap() {
        assert_eq!(claim["verdict"], "inconclusive", "{claim}");
    }
    folder.run("audit m.rules --tests 10").exits(3).says("VACUOUS");
}

#[test]
fn every_solution_of_the_hypotheses_is_tested() {
    let model = "syntax e ::= a | b | c | any\nprogram e\nsubset v of e ::= a | b\n\
        judgment e --> e\n  --- A\n  c --> a\n\n  --- C\n  c --> c\n\n  --- Open\n  any --> e\n\
        lemma ends\n  e --> e'\n  ---\n  e' = v";
    let folder = Folder::with(&[("m.rules", model), ("second.m", "c")]);
    folder.run("check second.m").exits(1).says("`c` is not a `v`");
}

#[test]
fn a_premise_about_no_particular_term_is_solved_by_a_small_one() {
    let model = "syntax e ::= f e e e | g e e e | h e e e | o | bad\nprogram e\n\
        judgment e ok\n  e1 ok   e2 ok   e3 ok\n  --- F\n  f e1 e2 e3 ok\n\n\
        \x20 e1 ok   e2 ok   e3 ok\n  --- G\n  g e1 e2 e3 ok\n\n  --- O\n  o ok\n\n\
        \x20 e ok\n  --- Bad\n  bad ok\n\
        lemma good\n  e ok\n  ---\n  e != bad";
    Folder::with(&[("m.rules", model), ("p.m", "bad")]).run("check p.m").exits(1).says("by Bad(");
}

#[test]
fn a_context_in_an_equation_is_matched_against_the_other_side() {
    let model = "syntax e ::= a | f e | p e | stop\ncontext E of e ::= [] | f E\nprogram e\n\
        judgment e halts\n  e = E[stop]\n  --- Halt\n  p e halts\n\
        example\n  p f f stop halts\n  not p f f a halts\nlemma same for e\n  ---\n  e = e";
    Folder::with(&[("m.rules", model)])
        .run("audit m.rules --tests 10")
        .exits(0)
        .says("2 of 2 hold");
}

#[test]
fn a_model_reads_the_same_however_it_is_saved() {
    let folder = Folder::with(&[("p.stlc", "(λx:Bool. x) true")]);
    let unicode = STLC
        .replace("|-", "⊢")
        .replace("\\x", "λx")
        .replace("e1", "e₁")
        .replace("    ", "\u{a0}\u{a0}\u{a0}\u{a0}");
    let utf16: Vec<u8> = format!("\u{feff}{}", STLC.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let legacy = [b"// caf\xe9\n", STLC.replace("\n  ", "\n\t").as_bytes()].concat();
    for bytes in [unicode.as_bytes(), &utf16, &legacy] {
        folder.write("stlc.rules", bytes);
        assert_eq!(folder.run("eval p.stlc --json").exits(0).row()["value"], "true");
        folder.run("audit stlc.rules --rules repaired --tests 50").exits(0);
    }
}

#[test]
fn large_programs_are_checked_or_refused() {
    let model = in_project("models/stlc.rules");
    let nested = format!("{}true{}", "(\\x:Bool. ".repeat(500), ") true".repeat(500));
    on(&model, "type", &nested).exits(0).says("Bool");
    let long = format!("\\x:Bool. x{}", " x".repeat(5_000));
    on(&model, "type", &long).exits(3).says("rejected");
    on(&model, "type", &format!("x{}", " x".repeat(15_000))).exits(2).says("limit of 20000 nodes");
}
