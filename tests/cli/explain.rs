//! `explain`. The tests in `tests/outside` compile its LaTeX.

use super::on_dataflow;

#[test]
fn the_failing_step_is_marked_in_both_derivations() {
    let explained = on_dataflow("explain --claim value-typing", "case (ref 0) (_) (0)").exits(1);
    insta::assert_snapshot!(explained.stdout, @r"
    -: refuted under published
      value-typing  refuted  CONSTANT

    refuted: value-typing (Theorem 4.3, first conclusion)
     --> -:1:1
      |
    1 | case (ref 0) (_) (0)
      | ^^^^^^^^^^^^^^^^^^^^
        fails:      CONSTANT
        because:    CONSTANT (Fig. 6) does not give 0 this type: it needs a base type with κ = ∅
        occurrence: (case (ref 0^1)^2 (_) (0^3))^4
        the run:    v = 0, (L, V) = (∅, ∅)
        the type:   (∅, {ν2})

    Typing
      [T-CASE] ⊢ (case (ref 0^1)^2 (_) (0^3))^4 : (∅, {ν2})
      │ ✗ is about the occurrence at which value-typing fails
      ├ [T-REF] ⊢ (ref 0^1)^2 : (∅, {ν2})
      │ └ [T-CONST] ⊢ 0^1 : (∅, ∅)
      └ [T-CONST] ⊢ 0^3 : (∅, ∅)
      [PARTIAL-ORDER] Π is a partial order

    Evaluation
      [CASE] (case (ref 0^1)^2 (_) (0^3))^4 → 0, (∅, ∅)
      │ ✗ fails value-typing: CONSTANT
      ├ [REF] (ref 0^1)^2 → ℓ1, (∅, ∅)
      │ └ [CONST] 0^1 → 0, (∅, ∅)
      └ [CONST] 0^3 → 0, (∅, ∅)

    The value
      [CONSTANT] (no conclusion)
        ✗ fails premise 1: it needs a base type with κ = ∅
    ");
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
