//! `list`, `eval`, `type`, `check`, `shrink` and `export`.

use serde_json::json;

use super::{folder_with, on_dataflow, run, run_in};

const ALIASES: &str = "(let x (ref 1^1)^2 (let y (x^3) (!x^4)^5)^6)^7";
const CONSTANT_WITH_ALIASES: &str = "case (ref 0) (_) (0)";

#[test]
fn list_names_the_calculi_and_their_items() {
    let ids: Vec<_> =
        run("list --json").exits(0).rows().iter().map(|row| row["id"].clone()).collect();
    assert_eq!(ids, ["dataflow", "privatestate", "flowtyping", "recency"]);
    let items = run("list dataflow --json").exits(0).rows();
    for (kind, id) in [
        ("claim", "history"),
        ("repair", "weak-update"),
        ("extension", "recursion"),
        ("mutant", "stale-store"),
    ] {
        assert!(
            items.iter().any(|item| item["kind"] == kind && item["id"] == id),
            "no {kind} {id}"
        );
    }
}

#[test]
fn eval_and_type_give_the_contracts_fields() {
    let row = on_dataflow("eval --json", ALIASES).exits(0).row();
    assert_eq!(
        [&row["file"], &row["rules"], &row["outcome"], &row["value"]],
        ["-", "published", "value", "1"]
    );
    assert_eq!(row["variables"], json!(["x^4"]));
    let row = on_dataflow("type --json", ALIASES).exits(0).row();
    assert_eq!(
        (&row["outcome"], &row["delta"], &row["kappa"]),
        (&json!("typed"), &json!(["x^4", "ν2^5"]), &json!([]))
    );
}

#[test]
fn what_cannot_be_tested_exits_with_3() {
    assert_eq!(on_dataflow("eval --json", "1 2").exits(3).row()["outcome"], "stuck");
    assert_eq!(on_dataflow("type --json", "1 2").exits(3).row()["outcome"], "rejected");
    assert_eq!(on_dataflow("check --json", "1 2").exits(3).row()["verdict"], "rejected");
    let endless = "let rec f (\\n. f 0) (f 0)";
    assert_eq!(on_dataflow("eval --json", endless).exits(3).row()["outcome"], "out-of-fuel");
    assert_eq!(
        on_dataflow("check --json --rules repaired", endless).exits(3).row()["verdict"],
        "inconclusive"
    );
}

#[test]
fn a_rejection_names_the_premise_and_points_at_the_source() {
    on_dataflow("type", "let x 1\n  (!x)")
        .exits(3)
        .says("T-REF-READ, premise")
        .says("-:2:")
        .says("^");
}

#[test]
fn switches_change_the_verdict() {
    for (flags, code) in [
        ("", 1),
        (" --claim history", 0),
        (" --with case-drops-alias", 0),
        (" --rules repaired", 0),
        (" --rules repaired --without case-drops-alias", 1),
    ] {
        on_dataflow(&format!("check{flags}"), CONSTANT_WITH_ALIASES).exits(code);
    }
}

#[test]
fn one_bad_file_stops_no_other() {
    let folder = folder_with(&[
        ("good.dataflow", "5"),
        ("bad.dataflow", "let x"),
        ("other.privatestate", "1 + 2"),
    ]);
    let ran = run_in(
        &folder,
        "eval --json @/bad.dataflow @/missing.dataflow @/good.dataflow @/other.privatestate",
    );
    let rows = ran.exits(2).says("bad.dataflow:1:6").says("missing.dataflow").rows();
    let outcomes: Vec<_> =
        rows.iter().map(|row| (row["outcome"].as_str().unwrap(), row["value"].as_str())).collect();
    assert_eq!(
        outcomes,
        [("error", None), ("error", None), ("value", Some("5")), ("value", Some("3"))]
    );
}

#[test]
fn equal_counterexamples_shrink_to_the_same_text() {
    let shrunk = [
        "let big (PLUS 7 8) (case (ref big) (cell) (TIMES big 2))",
        "(\\q. case (ref true) (_) (q^40)) 3",
    ]
    .map(|source| on_dataflow("shrink --json --claim value-typing", source).exits(1).row());
    assert_eq!(shrunk[0]["size"], 4);
    assert_eq!(shrunk[0]["program"], shrunk[1]["program"]);
    on_dataflow("shrink", "PLUS 1 2").exits(0).says("nothing to shrink");
}

#[test]
fn export_keeps_the_order_of_effects_and_the_meaning_of_minus() {
    let exported = on_dataflow(
        "export --to rescript",
        "let type (ref 1) (MINUS (let _ (type := 5) 9) (!type))",
    )
    .exits(0);
    super::assert_snapshot("export", &exported.stdout);
}

#[test]
fn export_says_what_rescript_cannot_express() {
    for (source, reason) in [
        ("TIMES 100000 100000", "past 32 bits"),
        ("\\x. 2147483648", "past 32 bits"),
        ("case 0 (0, _) (1, true)", "not simply typed"),
        ("x", "a free variable"),
    ] {
        on_dataflow("export --to rescript", source).exits(3).says(reason);
    }
}

fn saved_under(rules: &str, more: &str) -> String {
    format!(
        "// lemmafuzz counterexample, format 1\n// claim: value-typing\n// rules: {rules}\n\
         // verdict: holds\n{more}PLUS 1 2"
    )
}

#[test]
fn a_file_that_records_other_rules_gets_a_note() {
    let saved = saved_under("repaired --without weak-update", "");
    for command in ["check", "eval", "type", "explain --rules published"] {
        let row = on_dataflow(&format!("{command} --json"), &saved)
            .exits(0)
            .says("records the rules")
            .row();
        assert_eq!(
            [&row["rules"], &row["recorded_rules"]],
            ["published", "repaired --without weak-update"]
        );
    }
    assert_eq!(on_dataflow("check --without weak-update", &saved).exits(0).stderr, "");
    on_dataflow("check", saved_under("mended", "")).exits(0).says("unknown rule set");
}

#[test]
fn header_lines_that_contradict_each_other_are_refused() {
    for line in ["verdict: refuted", "claim: history", "rules: repaired"] {
        on_dataflow("replay", saved_under("published", &format!("// {line}\n")))
            .exits(2)
            .says("two lines");
    }
    on_dataflow("replay", saved_under("published", "// verdict: holds\n")).exits(0);
}

/// Release 0.1.0 saved these, under repairs that have since been replaced or changed.
#[test]
fn stored_counterexamples_replay_as_recorded() {
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/counterexample-format-1");
    let replayed = crate::common::command::lemmafuzz(&["replay", stored]);
    replayed.exits(0).says("6 files replayed, 0 surprises");
}
