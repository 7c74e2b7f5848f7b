//! What the type system accepts, and a rejection for each premise that can fail.

use lemmafuzz::{Choices, Verdict};

use super::{CALCULUS, check, parse, published, repaired, type_of, without};

#[test]
fn each_premise_can_fail() {
    let cases = [
        ("x", "T-var, premise 1: `x` is unbound"),
        ("if 0 then 1 else 2", "T-if, premise 1: `0` has type int, but bool is required"),
        ("if true then 1 else ()", "T-if, premise 5: `()` has type unit, but int is required"),
        ("1 @ 2", "T-app, premise 1: `1` has type int, but a function is required"),
        (r"(\x. x + 1) @ true", "T-app, premise 3: `true` has type bool, but int is required"),
        (
            r"\x. x @ x",
            "T-app, premise 3: `x` has type _ -> _, but a type that contains itself is required",
        ),
        ("!1", "T-deref, premise 1: `1` has type int, but a reference is required"),
        ("1 := 2", "T-assign, premise 1: `1` has type int, but a reference is required"),
        (
            r"letfun f = \x. a := true with a = sref 0 in 0",
            "T-assign, premise 2: `true` has type bool, but int is required",
        ),
        ("true + 1", "T-op, premise 1: `true` has type bool, but int is required"),
        ("1 == ()", "T-op, premise 2: `()` has type unit, but int is required"),
        (
            r"letfun f = \x. f @ 1 + 1 < 2 in 0",
            r"T-letfun, premise 2: `\x. f @ 1 + 1 < 2` has type int -> bool, but int -> int is required",
        ),
        (
            r"letfun f = \k. k @ a with a = sref 1 in f @ (\r. !r)",
            "T-letfun, premise 4: `a` would escape its group: `f` takes int ref{a} -{a}-> int",
        ),
        (
            r"letfun f = \y. x with x = sref 1 in f @ 1",
            "T-letfun, premise 4: `x` would escape its group: `f` returns int ref{x}",
        ),
        (
            r"letfun f = \y. !x with x = sref 1 in \z. f @ z",
            "T-letfun, premise 5: `f` would escape its group: the body has type int -{f,x}-> int",
        ),
        (
            r"letfun f = \x. letfun g = \y. a := (\z. !b) with b = sref 0 in g @ 0 with a = sref \z. 0 in f @ 0",
            "T-letfun, premise 6: `b` would escape its group: the outer `a` has type (int -{b}-> int) ref{a}",
        ),
        (
            "cell a : int |- a",
            "T-judgment, premise 1: `cell a` has type int, but needs a reference type",
        ),
        (
            "fun f : int |- f",
            "T-judgment, premise 1: `fun f` has type int, but needs a function type",
        ),
        (
            "cell a : int ref{} |- a",
            "T-judgment, premise 1: `cell a` has type int ref{}, but needs a type whose outermost set names it",
        ),
        ("|- 1 : bool", "T-judgment, premise 2: `1` has type int, but bool is required"),
    ];
    for (source, rejection) in cases {
        assert_eq!(type_of(source, published()), rejection);
        assert_eq!(check(source, published()), Verdict::Rejected, "{source}");
        assert_eq!(check(source, repaired()), Verdict::Rejected, "{source}");
    }
}

#[test]
fn a_stated_set_does_not_grow() {
    let context = "cell a : int ref{a}, k : (int -{}-> int) -{}-> int, r : int ref{}";
    let cases = [
        (r"k @ (\x. !a)", "T-app, premise 3"),
        (r"(if true then k else \g. 0) @ (\x. !a)", "T-if, premise 4"),
        (r"let j = k in j @ (\x. !a)", "T-let, premise 3"),
        ("a : int ref{}", "T-judgment, premise 2"),
    ];
    for (subject, premise) in cases {
        let rejection = type_of(&format!("{context} |- {subject}"), published());
        assert!(rejection.starts_with(premise), "{rejection}");
    }
    assert_eq!(
        type_of(&format!(r"{context} |- k @ (\x. !a)"), repaired()),
        "T-sub, premise 2: `k` has type (int -{}-> int) -{}-> int, but a type ≤ (int -{a}-> int) -{}-> int is required"
    );
}

#[test]
fn the_rejected_examples_of_the_thesis_are_rejected() {
    let examples = [
        (r"letfun f = \x. let y = a in y with a = sref 3 in f @ 3", "T-letfun, premise 4"),
        (
            r"letfun f = \x. if x then b else a with a = sref 0 and b = sref 0 in 0",
            "T-letfun, premise 4",
        ),
        (r"letfun f = \y. x with x = sref 1 in f @ 1", "T-letfun, premise 4"),
        (
            r"letfun f = \y. !x with x = sref 1 in !x",
            "T-var, premise 1: `x` is unbound here: only the functions",
        ),
        (r"letfun f = \y. x with x = sref 1 in !x", "T-var, premise 1"),
        (r"letfun f = \y. !x with x = sref 1 in f", "T-letfun, premise 5"),
    ];
    for (source, premise) in examples {
        for rules in [published(), repaired()] {
            assert!(type_of(source, rules).starts_with(premise), "{}", type_of(source, rules));
        }
    }
}

#[test]
fn inference_gives_the_least_sets() {
    let cases = [
        (r"\x. x", "int -{}-> int"),
        (r"\r. r := true", "bool ref{} -{}-> unit"),
        (r"cell a |- \k. k @ a", "(int ref{a} -{}-> int) -{a}-> int"),
        ("cell a, cell b |- if true then a else b", "int ref{a,b}"),
        (r"cell a |- \x. letfun f = \y. !a + !b with b = sref 0 in f @ x", "int -{a}-> int"),
    ];
    for (source, ty) in cases {
        assert_eq!(type_of(source, published()), ty);
        assert_eq!(type_of(source, repaired()), ty);
    }
}

#[test]
fn a_cell_has_exactly_its_own_set() {
    let swap = r"letfun f = \x. letfun g = \y. c := b with c = sref a in g @ 0 with a = sref 0 and b = sref 1 in f @ 0";
    assert!(type_of(swap, published()).starts_with("T-assign, premise 2"));
    assert_eq!(type_of(swap, repaired()), "unit");
}

#[test]
fn let_is_monomorphic_and_typed_as_its_expansion() {
    assert!(
        type_of(r"let i = \x. x in i @ 1; i @ true", published()).starts_with("T-app, premise 3")
    );
    for (bound, body) in
        [("a", "0"), (r"\y. !a", "x"), ("!a", r"\y. a"), (r"\k. k @ a", r"x @ (\r. 0)")]
    {
        for rules in [published(), repaired()] {
            assert_eq!(
                type_of(&format!(r"cell a |- \_. let x = {bound} in {body}"), rules),
                type_of(&format!(r"cell a |- \_. (\x. {body}) @ ({bound})"), rules)
            );
        }
    }
}

#[test]
fn the_repairs_of_lemmas_only_accept_more_and_the_others_only_less() {
    let (mut gained, mut lost) = (0, 0);
    for index in 0..3000 {
        let program = CALCULUS.generate(&mut Choices::seeded(11, index));
        if program.to_string().contains("|-") {
            continue;
        }
        let accepts = |rules| program.type_of(rules).unwrap().is_ok();
        let all = accepts(repaired());
        for repair in ["pure-names", "subsumption"] {
            assert!(all || !accepts(without(repair)), "{repair} rejects {program}");
            gained += usize::from(all && !accepts(without(repair)));
        }
        for repair in ["self-named-functions", "invariant-refs"] {
            let with = accepts(repaired().with(repair).unwrap());
            assert!(!with || accepts(without(repair)), "{repair} accepts {program}");
            lost += usize::from(!with && accepts(without(repair)));
        }
    }
    assert!(gained > 0 && lost > 0, "{gained} gained, {lost} lost");
}

#[test]
fn a_judgment_reports_its_effect() {
    let effect =
        |source, rules| parse(source).type_of(rules).unwrap().unwrap().lists[0].1.join(",");
    assert_eq!(effect("cell a |- a", published()), "a");
    assert_eq!(effect("cell a |- a", repaired()), "");
    // This is why Lemma 3.7 cannot hold for any expression: `x` has no effect, and `x[!a/x]` has.
    assert_eq!(effect("cell a |- !a", repaired()), "a");
}
