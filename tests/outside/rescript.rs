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
    // Generated programs show the order of operands only after some 20,000.
    let folder = tempfile::tempdir().unwrap();
    let ordered = "let r (ref 0) (PLUS (let _ (r := 1) 0) (!r))";
    std::fs::write(folder.path().join("ordered.dataflow"), ordered).unwrap();
    let given = ["--tests", "1", "--corpus", folder.path().to_str().unwrap()];
    for (mutant, programs) in
        [("stale-store", &["--tests", "1000"][..]), ("operands-right-to-left", &given)]
    {
        let command =
            ["diff", "dataflow", "--rescript", "--mutant", mutant, "--timeout", "60", "--json"];
        let command = [&command, programs].concat();
        assert_eq!(lemmafuzz(&command).exits(1).row()["clause"], "wrong-value", "{mutant}");
    }
}

#[test]
#[ignore = "needs Node and ReScript"]
fn the_runtime_is_found_and_a_recursion_too_deep_for_node_is_counted() {
    let folder = tempfile::tempdir().unwrap();
    for (name, source) in [
        ("a.dataflow", "let rec loop (\\n. loop n) (\\m. LESS (loop m) (loop 1))"),
        (
            "b.dataflow",
            "let rec sum (\\n. case n (0, _) (0, PLUS 1 (sum (MINUS n 1)))) (sum 15000)",
        ),
        ("c.dataflow", "PLUS 1 2"),
    ] {
        std::fs::write(folder.path().join(name), source).unwrap();
    }
    let corpus = folder.path().to_str().unwrap();
    let command = [
        "diff",
        "dataflow",
        "--rescript",
        "--tests",
        "3",
        "--timeout",
        "60",
        "--json",
        "--corpus",
        corpus,
    ];
    let row = lemmafuzz(&command).exits(0).row();
    assert!(row["tested"] == 2 && row["discarded"]["a recursion too deep for Node"] == 1, "{row}");
}
