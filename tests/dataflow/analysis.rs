//! `analyze`, and the claim about it.

use lemmafuzz::{Property, Verdict};
use serde_json::{Value, json};

use super::{check, parse, published};
use crate::common::command::{Run, lemmafuzz_on};

fn analyze(source: &str, flags: &[&str]) -> Run {
    lemmafuzz_on(&[&["analyze", "-", "--calculus", "dataflow"], flags].concat(), source.as_bytes())
}

#[track_caller]
fn report(source: &str) -> Value {
    analyze(source, &["--json"]).exits(0).row()
}

const GUARDED: &str = "let x 0^1 (let r (ref 0)^2 (let _ (case x (0, _) (r := 1, r := 2)) !r))";

#[test]
fn it_lists_the_dead_bindings_and_writes() {
    for (source, dead) in [
        ("let x 1^3 (let y 2^4 y)", json!(["x^3"])),
        ("let x 1^1 (let y x^2 (case 0^3 (z) (0)))", json!(["x^1", "y^2", "z^3"])),
        (r"(\x. 0) 1^1", json!(["x^1"])),
        (
            r"let a 1^1 (let b 2^2 (let id (\x. x) (let p (id a) (let q (id b)^3 p))))",
            json!(["b^2", "q^3"]),
        ),
        ("let r (ref 0)^1 (let _ (r := 1)^2 (let _ (r := 2) !r))", json!(["ν1^1", "ν1^2"])),
        (GUARDED, json!(["ν2^2"])),
        (r"let r (ref 0)^1 (let s r (let f (\_. s := 1) (let _ (f 0) !r)))", json!(["ν1^1"])),
        // Whoever gets the result may read the cell, or pass a function.
        ("let u 1 (let r (ref 0) (let _ (r := u) r))", json!([])),
        (r"let u 1 (\g. let _ (g u) 0)", json!([])),
    ] {
        assert_eq!(report(source)["dead"], dead, "{source}");
    }
}

#[test]
fn what_keeps_a_write_away_from_a_needed_cell_is_live() {
    for source in [
        "let a (ref 0) (let x (ref a) (let z x^1 (let _ (z := (ref 0)) (let _ ((!x) := 1) !a))))",
        "let y (ref 0) (let x (ref y) (let z x^1 (let _ (x := x) (let _ ((!z) := x) !y))))",
    ] {
        assert!(!report(source)["dead"].as_array().unwrap().contains(&json!("z^1")), "{source}");
        let property = Property::new(published().calculus().repaired()).claim("dead-values");
        assert_ne!(property.unwrap().check(&parse(source)).verdict, Verdict::Refuted, "{source}");
    }
}

#[test]
fn it_gives_the_aliases_and_the_last_uses() {
    let found = report(
        r"let a (ref 0)^1 (let b a (let c (ref 0)^2 (let d (ref 0)^3 (let get (\r. !r)
          (let _ (get c) (let _ (get c)^4 (case !a (0, _) ((b := 1)^5, (\_. (!b)^6) 0))))))))",
    );
    assert_eq!(found["aliases"], json!({ "ν1": ["a", "b"], "ν2": ["c", "r"], "ν3": ["d"] }));
    assert_eq!(found["last_uses"], json!({ "ν1": [5, 6], "ν2": [4], "ν3": [] }));
}

#[test]
fn it_marks_the_source_and_says_why_it_cannot() {
    analyze("let x 17\n  (let r (ref 0) !r)", &[]).exits(0).says("^^ x^1").says("last use of ν3");
    assert_eq!(analyze("0 1", &["--json"]).exits(3).row()["rule"], "T-APP");
    let huge = format!("{} 0", r"(\x. x) ".repeat(60));
    assert_eq!(analyze(&huge, &["--json"]).exits(3).row()["outcome"], "over-limit");
}

#[test]
fn the_papers_delta_calls_a_value_dead_that_decides_a_write() {
    let dead = &analyze(GUARDED, &["--json", "--rules", "published"]).exits(0).row()["dead"];
    assert_eq!(*dead, json!(["x^1", "ν2^2"]));
    let report = Property::new(published()).claim("dead-values").unwrap().check(&parse(GUARDED));
    let facts = &report.claims[0].evidence.as_ref().unwrap().facts;
    assert_eq!([&facts[0].1, &facts[1].1], ["gives 1", "gives 2 if x^1 is 1 instead of 0"]);
    // Theorem 4.3 holds here, since the paper's semantics does not collect x either.
    assert_eq!(check(GUARDED, published()).verdict, Verdict::Holds);
}
