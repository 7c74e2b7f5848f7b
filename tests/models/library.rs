//! A model under `cargo test`, quickcheck and insta.

use lemmafuzz::{Handle, Property, Regression, Search, Verdict};
use quickcheck::{Gen, QuickCheck};

use super::stlc;

#[test]
fn a_model_passes_the_standard_tests() {
    Handle::load(stlc()).unwrap().run_standard_tests();
}

#[test]
fn quickcheck_drives_a_model() {
    let model = Handle::load(stlc()).unwrap();
    let runner =
        || QuickCheck::new().rng(Gen::from_size_and_seed(100, 7)).tests(300).min_tests_passed(300);
    runner().quickcheck(Property::new(model.repaired()));
    assert!(
        runner().quicktest(Property::new(model.repaired().mutant("idle-test").unwrap())).is_err()
    );
}

#[test]
fn a_counterexample_is_shrunk_and_can_be_kept() {
    let model = Handle::load(stlc()).unwrap();
    let property = Property::new(model.repaired().mutant("any-argument").unwrap())
        .claim("preservation")
        .unwrap();
    let large = model.parse("if true then (\\y:Bool -> Bool. \\z:Bool. (\\x:Bool. y) z) (if false then true else false) else \\x:Bool. \\y:Bool. x").unwrap();
    let stepped = model
        .parse("(\\y:Bool -> Bool. \\z:Bool. (\\x:Bool. y) z) (\\x:Bool. \\z:Bool -> Bool. x)")
        .unwrap();
    assert_eq!(property.check(&large).verdict, Verdict::Holds);
    assert_eq!(property.shrink(&stepped).unwrap().program.size(), 7);
    let found = Search::new(property).tests(1_000).run().unwrap().counterexample.unwrap();
    assert_eq!(Regression::parse(model, &found.to_file()).unwrap().replay(), Verdict::Refuted);
}
