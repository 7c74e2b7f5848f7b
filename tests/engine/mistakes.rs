//! An author's mistakes are named, and none passes for a counterexample or loses one.

use std::panic::{UnwindSafe, catch_unwind};

use lemmafuzz::{Property, Regression, Search, Verdict};

use super::faulty::Mistake::{self, *};

fn published(mistake: Mistake) -> Property {
    Property::new(mistake.calculus().published())
}

fn panic_of<R>(body: impl FnOnce() -> R + UnwindSafe) -> String {
    *catch_unwind(body).err().expect("a panic").downcast::<String>().unwrap()
}

#[test]
fn an_entry_of_another_table_is_named_by_a_search_and_by_a_check() {
    for (mistake, expected) in [
        (
            TwoSwitchTables,
            "the switch `swap`, which is from another table than `Calculus::SWITCHES`",
        ),
        (TwoClaimTables, "the claim `extra`, which is from another table than `Calculus::CLAIMS`"),
        (TwoRuleTables, "the rule `EXTRA`, which is from another table than `Calculus::RULES`"),
        (NoSwitches, "the switch `clamp`, but `Calculus::SWITCHES` is left out"),
        (NoRules, "but `Calculus::RULES` is left out"),
    ] {
        let property = Property::new(mistake.calculus().repaired());
        for jobs in [1, 2] {
            let error = Search::new(property).jobs(jobs).run().unwrap_err().to_string();
            assert!(error.contains(expected), "{error}");
        }
        let program = mistake.calculus().parse("1 - 1").unwrap();
        assert!(
            panic_of(std::panic::AssertUnwindSafe(|| property.check(&program))).contains(expected)
        );
    }
}

#[test]
fn a_form_needs_a_hole_for_each_child() {
    for (mistake, holes) in [(TooFewHoles, 1), (TooManyHoles, 3)] {
        let expected = format!("`(0 - 0)` needs a hole for each child, but has {holes} for 2");
        let error = Search::new(published(mistake)).exhaustive(4).run().unwrap_err();
        assert!(error.to_string().contains(&expected), "{error}");

        let found = Search::new(published(mistake)).run().unwrap().counterexample.unwrap();
        assert!(!found.is_smallest && found.to_string().contains(&expected), "{found}");
    }
}

#[test]
fn what_does_not_fail_when_read_back_is_no_counterexample() {
    for (mistake, expected) in [
        (DropsParentheses, "reads back as another program, which does not fail"),
        (RefusesParentheses, "does not parse: expected a number, found `(`"),
    ] {
        let search = Search::new(published(mistake));
        for search in [search.clone(), search.clone().exhaustive(7), search.without_shrinking()] {
            let error = search.run().unwrap_err().to_string();
            assert!(error.starts_with("the printer or the parser of"), "{error}");
            assert!(error.contains(expected), "{error}");
        }
    }
    let program = DropsParentheses.calculus().parse("0 - (0 - 1)").unwrap();
    let assert = std::panic::AssertUnwindSafe(|| published(DropsParentheses).assert(&program));
    assert!(panic_of(assert).contains("the printer or the parser"));

    let error = Search::new(published(FailsOnce)).jobs(1).without_shrinking().run().unwrap_err();
    assert!(error.to_string().contains("does not when it is checked again"), "{error}");
}

#[test]
fn a_calculus_needs_no_parser() {
    let found = Search::new(published(NoParser)).run().unwrap().counterexample.unwrap();
    assert_eq!(found.program.to_string(), "(0 - (0 - 1))");
}

#[test]
fn a_generator_that_panics_later_loses_no_finding() {
    let search = Search::new(published(GeneratorPanics)).jobs(2);
    assert_eq!(search.run().unwrap().counterexample.unwrap().program.size(), 5);
}

#[test]
fn recursion_without_end_is_an_error() {
    let error = Search::new(published(Bottomless)).jobs(1).run().unwrap_err().to_string();
    assert!(error.contains("MiB of stack") && error.contains("program: "), "{error}");
}

#[test]
fn a_regression_does_not_hold_if_the_calculus_panics_after_saying_so() {
    let saved = "// lemmafuzz counterexample, format 1\n// claim: small\n\
                 // rules: repaired --mutant crash\n// verdict: holds\n(let x 0 (let x 1 (+ 1 1)))";
    assert_eq!(Regression::parse(super::TOY, saved).unwrap().replay(), Verdict::Inconclusive);
}

#[test]
fn the_whole_corpus_is_tested_whatever_the_bounds() {
    let parse = |source| Sound.calculus().parse(source).unwrap();
    let corpus = [vec![parse("1"); 99], vec![parse("2 - (1 - 2)")]].concat();
    let search = Search::new(published(Sound)).corpus(corpus).without_shrinking();
    for search in [search.clone().tests(1), search.time(std::time::Duration::ZERO)] {
        let outcome = search.run().unwrap();
        assert_eq!((outcome.tally.generated, outcome.counterexample.is_some()), (100, true));
    }
}

#[test]
fn the_standard_tests_pass_a_sound_calculus_and_name_what_is_wrong_with_others() {
    Sound.calculus().run_standard_tests();
    NoParser.calculus().run_standard_tests();
    for (mistake, expected) in [
        (DropsParentheses, "which the parser reads as another program"),
        (RefusesParentheses, "which the parser refuses"),
        (NoSwitches, "`Calculus::SWITCHES` is left out"),
        (GeneratorPanics, "the generator of `generator-panics` panics"),
        (RejectsMost, "recorded as 100%"),
    ] {
        let message = panic_of(|| mistake.calculus().run_standard_tests());
        assert!(message.contains(expected), "{message}");
    }
}
