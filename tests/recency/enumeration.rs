//! The exhaustive search, against a count made from the grammar.

use lemmafuzz::{Property, Search};

use super::RECENCY;

/// The ways to share `size` nodes between two parts.
fn pairs(size: usize, first: impl Fn(usize) -> u64, second: impl Fn(usize) -> u64) -> u64 {
    (1..size).map(|left| first(left) * second(size - left)).sum()
}

fn values(size: usize, variables: u64) -> u64 {
    match size {
        0 => 0,
        1 => 2 + variables,
        _ => 2 * values(size - 1, variables) + 3 * expressions(size - 1, variables + 1),
    }
}

fn statements(size: usize, variables: u64) -> u64 {
    let value = |size| values(size, variables);
    let expression = |size| expressions(size, variables);
    let allocations = if size == 1 { 2 } else { 0 };
    let conditionals = pairs(size - 1, value, |rest| pairs(rest, expression, expression));
    value(size) + allocations + value(size - 1) + 3 * pairs(size - 1, value, value) + conditionals
}

fn expressions(size: usize, variables: u64) -> u64 {
    if size == 0 {
        return 0;
    }
    let lets = pairs(size - 1, |n| statements(n, variables), |n| expressions(n, variables + 1));
    statements(size, variables) + lets + 2 * expressions(size - 1, variables)
}

#[test]
fn every_program_is_tried_once_and_none_refutes_the_repaired_rules() {
    const SUMMARIES: u64 = 3;
    for size in 1..=5 {
        let outcome =
            Search::new(Property::new(RECENCY.repaired())).exhaustive(size).run().unwrap();
        let expected: u64 = (1..=size).map(|size| SUMMARIES * expressions(size, 0)).sum();
        assert_eq!(outcome.tally.generated, expected, "up to {size} nodes");
        assert!(outcome.counterexample.is_none());
    }
}
