//! Exhaustive search, against a count worked out from the grammar.

use lemmafuzz::{Property, Search};

use super::CALCULUS;

/// Programs of exactly `size` nodes, with this many variables and labels in scope.
fn count(size: usize, variables: u64, labels: u64) -> u64 {
    const CONSTANTS: u64 = 3;
    const TYPES: u64 = 2;
    let Some(rest @ 1..) = size.checked_sub(1) else {
        return if size == 1 { CONSTANTS + variables } else { 0 };
    };
    let here = |size| count(size, variables, labels);
    let pairs = |size: usize, second: &dyn Fn(usize) -> u64| {
        (1..size).map(|first| here(first) * second(size - first)).sum::<u64>()
    };
    // `ref` with and without `as`, `deref`, `typeof`, `tagcheck`, a call, and each `break`.
    let unary = (6 + labels) * here(rest);
    // `setref` with and without `as`, `-`, `===` and a call.
    let binary = 5 * pairs(rest, &here);
    let lets = pairs(rest, &|size| count(size, variables + 1, labels));
    let ifs = pairs(rest, &|size| pairs(size, &here));
    let labelled = TYPES * count(rest, variables, labels + 1);
    let functions = TYPES * (count(rest, variables, 0) + TYPES * count(rest, variables + 1, 0));
    unary + binary + lets + ifs + labelled + functions
}

#[test]
fn every_small_program_is_tried_and_none_refutes_the_repaired_rules() {
    for size in 1..=4 {
        let outcome =
            Search::new(Property::new(CALCULUS.repaired())).exhaustive(size).run().unwrap();
        assert_eq!(outcome.tally.generated, (1..=size).map(|size| count(size, 0, 0)).sum::<u64>());
        assert!(outcome.counterexample.is_none());
    }
}

#[test]
fn the_smallest_counterexamples_have_these_sizes() {
    for (claim, size) in [("preservation", 3), ("inversion", 4), ("cps-plug", 5)] {
        let property = Property::new(CALCULUS.published()).claim(claim).unwrap();
        let outcome = Search::new(property).exhaustive(size).run().unwrap();
        assert_eq!(outcome.counterexample.unwrap().program.size(), size, "{claim}");
    }
}
