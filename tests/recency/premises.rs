//! A program for each premise that can fail, and for what the rules must accept.

use super::{RECENCY, parse, type_of};

#[track_caller]
fn assert_types(source: &str, published: &str, repaired: &str) {
    let program = parse(source);
    assert_eq!(type_of(&program, RECENCY.published()), published, "{source}");
    assert_eq!(type_of(&program, RECENCY.repaired()), repaired, "{source}");
}

#[test]
fn each_premise_rejects_a_program() {
    for (source, premise) in [
        ("x", "VARIABLE 1"),
        ("(1 : string)", "SUBSUMPTION 2"),
        ("let x = new l in (x : obj(~l))", "SUBSUMPTION 2"),
        ("(fun(x): ([], int) -> ([], int) { x } : ([], top) -> ([], int))", "SUBSUMPTION 2"),
        ("(fun(x): ([], int) -><l> ([], int) { x } : ([], int) -><;l> ([], int))", "SUBSUMPTION 2"),
        ("(fun(x): ([], int) -><;l> ([], int) { x } : ([], int) -> ([], int))", "SUBSUMPTION 2"),
        ("fun(x): ([l: {}], top) -><l> ([l: {}], top) { x }", "FUNCTION 1"),
        ("fun(x): ([], top) -> ([], top) { demote l in x }", "FUNCTION 2"),
        ("let y = new l in fun(x): ([], top) -> ([], top) { y }", "FUNCTION 2"),
        ("fun(x): ([], top) -> ([], int) { x }", "FUNCTION 7"),
        ("fun(x): ([], top) -><l> ([], top) { new l }", "FUNCTION 7"),
        ("fun(x): ([l: {}], obj(@{l,m})) -> ([l: {}], top) { x.a := udf }", "FUNCTION 7"),
        ("summary l {} let x = new l in x.a := 1; new l", "DEMOTE 1"),
        ("summary l {a: int} new l; new l", "DEMOTE 1"),
        ("summary l {a: obj(~m)} let x = new l in x.a := x; new l", "DEMOTE 1"),
        ("summary m {a: obj(@l)} new l", "DEMOTE 5"),
        ("new l; fun(x): ([], top) -><;l> ([], top) { x }(1)", "FUNCTION CALL 2"),
        ("fun(x): ([], int) -> ([], int) { x }(udf)", "FUNCTION CALL 4"),
        ("1(1)", "FUNCTION CALL 5"),
        ("1.a", "READ 1"),
        ("let x = new l in (x : obj(@{l,m})).a", "READ 2"),
        ("udf.a := 1", "WRITE 1"),
        ("summary l {} let x = new l in new l; x.a := 1", "WRITE 3"),
        ("let x = new l in new m; (x : obj(@{l,m})).a := 1", "WRITE 3"),
        ("fun(x): ([], obj(@l)) -><;l> ([], top) { x.a := 1 }", "WRITE 3"),
        ("udf + 1", "ADD 1"),
        ("1 + \"one\"", "ADD 2"),
    ] {
        assert_types(source, premise, premise);
    }
}

#[test]
fn a_conditional_may_not_demote_what_is_in_use() {
    assert_types("new l; if 1 then { new l } else { udf }", "LET 1", "IF 4");
    assert_types("new l; demote l in if 1 then { new l } else { udf }", "top", "top");
}

/// Elaboration puts a demotion in front, so only a faulty DEMOTE can make these fail.
#[test]
fn new_and_calls_need_clean_environments() {
    let rules = RECENCY.repaired().mutant("demote-skips-sigma").unwrap();
    for (last, premise) in
        [("new m", "NEW 1"), ("fun(z): ([], top) -><m> ([], top) { z }(1)", "FUNCTION CALL 1")]
    {
        let program = parse(&format!("let x = new l in let y = new m in x.a := y; {last}"));
        assert_eq!(type_of(&program, rules), premise);
    }
}

#[test]
fn only_the_repaired_rules_weaken_an_environment() {
    let ty = "([], top) -><l> ([l: {a: top}], top)";
    assert_types(&format!("fun(x): {ty} {{ new l }}"), "FUNCTION 7", ty);
    let apart = "fun(x): ([], top) -><l,m> ([[l: {}] || [m: {}]], top) { new l; new m }";
    assert_types(apart, "FUNCTION 7", "FUNCTION 7");
}

#[test]
fn weakening_makes_up_an_alternative_only_if_calls_do_not_pair_them() {
    let ty = "([], top) -><l> ([[] || [l: {}]], top)";
    let program = parse(&format!("fun(x): {ty} {{ new l }}"));
    assert_eq!(type_of(&program, RECENCY.repaired()), ty);
    let pairing = RECENCY.repaired().without("call-frame-product").unwrap();
    assert_eq!(type_of(&program, pairing), "FUNCTION 7");
}

#[test]
fn types_are_the_least() {
    for (source, ty) in [
        ("let x = new l in x.a", "udf"),
        ("let x = new l in x.a := 1; x.a := \"s\"; x.a", "string"),
        ("let x = new l in new l; x", "obj(~l)"),
        ("if 1 then { new m } else { new l }", "obj(@{l,m})"),
        ("let x = if 1 then { new l } else { new m } in demote l in x", "top"),
        ("let x = new l in (x : obj(@{l,m})).a := 1; x.a", "int"),
        ("summary l {a: obj(~l)} let x = new l in x.a := x; new l; x.a", "obj(~l)"),
        ("let x = new l in fun(y): ([], top) -><l> ([], obj(~l)) { x }(1)", "obj(~l)"),
        (
            "if 1 then { fun(x): ([], top) -><l> ([], int) { 1 } } else { fun(x): ([], int) -><;m> ([], udf) { udf } }",
            "([], int) -><l;m> ([], top)",
        ),
        (
            "if 1 then { fun(x): ([], udf) -> ([], int) { 1 } } else { fun(x): ([], int) -> ([], int) { 1 } }",
            "top",
        ),
    ] {
        assert_types(source, ty, ty);
    }
}
