//! `explain`. The tests in `tests/outside` compile its LaTeX.

use super::on_dataflow;

#[test]
fn the_failing_step_is_marked_in_both_derivations() {
    let explained = on_dataflow("explain --claim value-typing", "case (ref 0) (_) (0)").exits(1);
    super::assert_snapshot("explanation", &explained.stdout);
}

#[test]
fn a_failed_premise_is_marked() {
    on_dataflow("explain", "PLUS 1 (!2)").exits(3).says("✗ fails premise");
}

#[test]
fn a_large_derivation_is_split_into_named_parts() {
    let source = format!("{}1{}", "PLUS 1 (".repeat(40), ")".repeat(40));
    on_dataflow("explain", &source).exits(0).says("D1 = [").says("└ D1\n");
    on_dataflow("explain --format latex", &source)
        .exits(0)
        .says(r"\mathcal{D}_{1} = ")
        .says(r"\hypo{\mathcal{D}_{1}}");
}

#[test]
fn a_derivation_too_large_to_record_says_so() {
    let source = "let rec f (\\n. case n (0, _) (0, f (MINUS n 1))) (f 5000)";
    on_dataflow("explain --rules repaired", source).exits(0).says("too large to record whole");
}
