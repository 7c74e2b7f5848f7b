//! Each claim as a seeded quickcheck property.

use lemmafuzz::{Handle, Property};
use quickcheck::{Gen, QuickCheck};

/// A claim gives the verdict on record under the repaired rules, and enough cases meet its hypotheses.
pub fn gives_its_recorded_verdict(calculus: Handle, id: &str) {
    const CASES: u64 = 300;
    let claim =
        calculus.claims().iter().find(|claim| claim.id == id).expect("the calculus has this claim");
    let property = Property::new(calculus.repaired()).claim(id).unwrap();
    let mut runner =
        QuickCheck::new().rng(Gen::from_size_and_seed(100, 7)).tests(CASES).max_tests(50 * CASES);
    match claim.expected(calculus.repaired()) {
        "refuted" => assert!(
            runner.tests(50 * CASES).quicktest(property).is_err(),
            "`{id}` is on record as having no repair"
        ),
        "vacuous" => assert_eq!(runner.max_tests(CASES).quicktest(property).ok(), Some(0)),
        _ => {
            runner = runner.min_tests_passed(CASES);
            runner.quickcheck(property);
        }
    }
}
