//! Exhaustive search against a count from the grammar.

use lemmafuzz::{Property, Search};

use super::{published, repaired};

/// The expressions of exactly `size` nodes with `scope` names in scope.
fn expressions(size: usize, scope: usize) -> u64 {
    const CONSTANTS: u64 = 5;
    // `@`, `:=`, `+` and `<`.
    const BINARY_FORMS: u64 = 4;
    let Some(rest) = size.checked_sub(1) else { return 0 };
    if rest == 0 {
        return CONSTANTS + scope as u64;
    }
    let mut count = expressions(rest, scope + 1) // lambda
        + expressions(rest, scope) // `!`
        + BINARY_FORMS * tuples(rest, &[scope; 2])
        + tuples(rest, &[scope, scope + 1]) // `let`
        + tuples(rest, &[scope; 3]); // `if`
    for functions in 1..=2.min(rest) {
        for cells in 0..=2 {
            let lambda_bodies = vec![scope + functions + cells + 1; functions];
            let parts = [vec![scope; cells], lambda_bodies, vec![scope + functions]].concat();
            count += tuples(rest - functions, &parts);
        }
    }
    count
}

fn tuples(size: usize, scopes: &[usize]) -> u64 {
    let Some((scope, others)) = scopes.split_first() else { return u64::from(size == 0) };
    (1..=size).map(|first| expressions(first, *scope) * tuples(size - first, others)).sum()
}

#[test]
fn every_program_up_to_a_size_is_generated_once() {
    let outcome = Search::new(Property::new(repaired())).exhaustive(6).run().unwrap();
    assert!(outcome.counterexample.is_none());
    let counted = (1..=6).map(|size| (size, expressions(size, 0))).collect();
    assert_eq!(outcome.tally.sizes, counted);
}

#[test]
fn the_smallest_counterexamples_have_four_and_six_nodes() {
    for (id, size) in [("type-soundness", 4), ("no-escape", 6)] {
        let search = |size| {
            Search::new(Property::new(published()).claim(id).unwrap())
                .exhaustive(size)
                .run()
                .unwrap()
        };
        assert!(search(size - 1).counterexample.is_none());
        assert_eq!(search(size).counterexample.unwrap().program.size(), size);
    }
}
