//! `cost`, on a model whose repairs have known prices.

use serde_json::Value;

use super::Folder;

/// `iszero true` is typed and stuck. Whether `e grows` is a question that has no answer.
const MODEL: &str = r#"
syntax T ::= Bool | Nat
syntax e ::= true | zero | iszero e
subset v of e ::= true | zero
context E of e ::= [] | iszero E
program e

judgment e : T
  ----------- T-True
  true : Bool

  ---------- T-Zero
  zero : Nat

  e : T
  --------------- T-IsZero
  iszero e : Bool

judgment e grows
  iszero e grows
  -------------- Grow
  e grows

judgment e --> e
  -------------------------- E-Zero
  E[iszero zero] --> E[true]

lemma progress
  e : T
  -------------------
  e = v  or  e --> e'
"#;

fn cost(premise: &str, flags: &str, code: i32) -> Value {
    let repair =
        format!("repair mend \"a new premise\"\n  {premise}\n  ---- T-IsZero\n  iszero e : Bool\n");
    let folder = Folder::with(&[("m.rules", &format!("{MODEL}\n{repair}"))]);
    folder.run(&format!("cost m.rules --json {flags}")).exits(code).row()
}

#[test]
fn a_repair_that_rejects_a_safe_program_shows_the_smallest() {
    let row = cost("e : Bool", "--tests 100", 0);
    assert_eq!((&row["program"], &row["smallest"]), (&"iszero zero".into(), &true.into()));
    assert!(row["rejected"].as_u64() > Some(0) && row["rejected"].as_u64() < row["safe"].as_u64());
    assert!(row["reason"].as_str().unwrap().contains("T-IsZero"), "{row}");
    let discarded = row["discarded"].as_object().unwrap().values().filter_map(Value::as_u64);
    assert_eq!(discarded.sum::<u64>() + row["safe"].as_u64().unwrap(), 100);
    assert_eq!(row, cost("e : Bool", "--tests 100 --jobs 3", 0));
}

#[test]
fn rules_that_give_up_reject_nothing() {
    let row = cost("e grows", "--tests 20", 0);
    assert_eq!((&row["rejected"], &row["program"]), (&0.into(), &Value::Null));
    assert!(!row["undecided"].as_object().unwrap().is_empty(), "{row}");
}

#[test]
fn no_safe_program_is_no_measurement() {
    assert_eq!(cost("e : Nat", "--tests 0", 3)["rejected_percent"], Value::Null);
    let folder = Folder::with(&[("m.rules", MODEL)]);
    folder.run("cost m.rules").exits(0).says("has no repair");
    folder.run("cost m.rules --repair mend").exits(2).says("mend");
}
