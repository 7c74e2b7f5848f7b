//! The exhaustive search.

use lemmafuzz::{Property, Search};

use super::{published, repaired};

/// The closed programs of exactly `size` nodes under `scope` binders, counted from the grammar.
fn count(size: usize, scope: u64) -> u64 {
    if size == 1 {
        return 2 + scope;
    }
    let pairs = |size: usize, left, right| -> u64 {
        (1..size).map(|first| count(first, left) * count(size - first, right)).sum()
    };
    let (below, inner) = (size - 1, scope + 1);
    let abstractions = count(below, inner);
    let refs_and_reads = 2 * count(below, scope);
    let calls_sums_and_writes = 3 * pairs(below, scope, scope);
    let lets_and_one_arm_cases = 2 * pairs(below, scope, inner);
    let let_recs = pairs(below, inner, inner);
    let two_arm_cases: u64 =
        (1..below).map(|first| count(first, scope) * pairs(below - first, scope, scope)).sum();
    abstractions
        + refs_and_reads
        + calls_sums_and_writes
        + lets_and_one_arm_cases
        + let_recs
        + two_arm_cases
}

#[test]
fn it_lists_as_many_programs_as_the_grammar_has() {
    for size in 1..=6 {
        let outcome = Search::new(Property::new(repaired())).exhaustive(size).run().unwrap();
        assert!(outcome.counterexample.is_none());
        assert_eq!(outcome.tally.generated, (1..=size).map(|size| count(size, 0)).sum::<u64>());
    }
}

#[test]
fn the_smallest_counterexample_as_published_has_four_nodes() {
    let search = |size| Search::new(Property::new(published())).exhaustive(size).run().unwrap();
    assert!(search(3).counterexample.is_none());
    assert_eq!(search(4).counterexample.unwrap().claim, "value-typing");
}
