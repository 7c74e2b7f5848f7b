//! The `dataflow` semantics against the ReScript compiler.

use crate::common::command::lemmafuzz;

#[test]
#[ignore = "needs Node and ReScript"]
fn generated_programs_agree() {
    let row = lemmafuzz(&[
        "diff",
        "dataflow",
        "--rescript",
        "--tests",
        "3000",
        "--timeout",
        "60",
        "--json",
    ])
    .exits(0)
    .row();
    assert!(row["tested"].as_u64() > Some(1000), "{row}");
}

#[test]
#[ignore = "needs Node and ReScript"]
fn planted_bugs_in_the_semantics_are_caught() {
    for mutant in ["stale-store", "operands-right-to-left"] {
        let command = [
            "diff",
            "dataflow",
            "--rescript",
            "--mutant",
            mutant,
            "--tests",
            "100k",
            "--timeout",
            "60",
            "--json",
        ];
        assert_eq!(lemmafuzz(&command).exits(1).row()["clause"], "wrong-value", "{mutant}");
    }
}
