//! What has no meaning, or cannot be read, stops only what depends on it.

use super::{Folder, file};
use crate::common::command::{Run, lemmafuzz};

fn audit(model: &str) -> Run {
    let (folder, include) = (Folder::new(), format!("include \"{}\"\n", file("gaps.ott")));
    lemmafuzz(&["audit", &folder.with("model.rules", &(include + model))])
}

#[test]
fn lint_names_what_it_cannot_read() {
    let run = lemmafuzz(&["lint", &file("gaps.ott")]).exits(1);
    run.says("`left` does not collect every `name`")
        .says("cannot read raw_small: this premise is a prover's code")
        .says("cannot read deep_lists: comprehensions do not nest")
        .says("it is read as ((t1 t2) t3) --> t2")
        .says("5 rules read, 2 not");
}

#[test]
fn a_gap_that_is_reached_is_an_error_with_its_line() {
    for (model, message, line) in [
        ("lemma a\n  t --> t1\n  ---\n  t = t1\n", "`t [x := t']` has no meaning", 13),
        ("program t\n  eval t1 when t --> t1\n", "`t ~ t'` has no meaning", 28),
        ("example\n  stop odd\n", "`never formula` has no meaning", 61),
        ("example\n  stop raw\n", "cannot read raw_small", 47),
        ("example\n  (match x & x1 => x) = t\n", "cannot read this `bind`", 11),
    ] {
        audit(model).exits(2).says(message).says(&format!("gaps.ott:{line}:"));
    }
}

#[test]
fn a_mutant_or_a_closure_can_reach_a_gap() {
    let mutant = "example\n  |- stop fine\nmutant m\n  t raw\n  --- fine_raw\n  G |- t fine\n";
    audit(mutant).exits(2).says("cannot read raw_small");
    audit("closure t -->* t of t --> t\nexample\n  stop -->* stop\n")
        .exits(2)
        .says("has no meaning");
}

#[test]
fn homs_that_are_plainly_logic_need_no_model() {
    audit("example\n  |- stop stop fine\n").says("FAILS: fine_app, premise 2");
    audit("example\n  |- stop fine\n").says("1 of 1 hold");
}

#[test]
fn the_model_fills_each_kind_of_gap() {
    for model in [
        "notation never formula means not formula\nexample\n  stop stop odd\n",
        "judgment t raw\n  --- raw_small\n  stop raw\nexample\n  stop raw\n",
        "syntax t ::= match p => t @bind x of p in t\nexample\n  (match x & x1 => x) = (match x1 & x => x1)\n",
        "syntax t ::= fn x => t @bind x in t\nexample\n  (fn x => x) = (fn x1 => x1)\n",
        "function t [x := t'] returns t\n  t [x := t'] = t'\njudgment t ~ t'\nexample\n  (fn x => x) stop --> stop\n",
    ] {
        audit(model).says("1 of 1 hold");
    }
}
