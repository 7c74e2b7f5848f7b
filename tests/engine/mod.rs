//! The engine, through the public API and on a calculus of its own.

#[cfg(all(unix, feature = "cli"))]
mod commands;
mod faulty;
mod layout;
mod mistakes;
mod names;
mod sorts;
mod switches;
mod toy;

use std::time::Duration;

use arbitrary::{Arbitrary, Unstructured};
use lemmafuzz::{Choices, Generated, Handle, Program, Property, Regression, Search, Verdict};
use quickcheck::{Gen, QuickCheck};
use toy::Toy;

const TOY: Handle = Handle::of::<Toy>();

fn program(source: &str) -> Program {
    TOY.parse(source).unwrap()
}

fn published(claim: &str) -> Property {
    Property::new(TOY.published()).claim(claim).unwrap()
}

fn mutant(id: &str) -> Property {
    Property::new(TOY.repaired().mutant(id).unwrap())
}

#[test]
fn a_search_finds_the_smallest_counterexample_and_knows_it() {
    for seed in 0..5 {
        let found =
            Search::new(published("small")).seed(seed).run().unwrap().counterexample.unwrap();
        assert_eq!(
            (found.program.size(), found.is_smallest, found.evidence.summary.as_str()),
            (5, true, "it is 3")
        );
    }
}

#[test]
fn near_misses_reach_programs_that_the_generator_never_builds() {
    let found = Search::new(mutant("outermost")).run().unwrap().counterexample.unwrap();
    assert_eq!(found.program, program("(let x 0 (let x 1 x))"));
}

#[test]
fn a_corpus_is_tested_and_edited() {
    let search = Search::new(published("huge")).tests(2000);
    assert!(search.run().unwrap().is_vacuous);
    let outcome = search.corpus([program("(+ 2305843009213693952 (+ 0 0))")]).run().unwrap();
    assert_eq!(outcome.counterexample.unwrap().program.size(), 3);
}

#[test]
fn every_discard_is_counted_by_its_reason() {
    let outcome = Search::new(published("huge")).corpus([program("x")]).tests(1).run().unwrap();
    assert_eq!(Vec::from_iter(outcome.tally.discarded), [("stuck".to_owned(), 1)]);
    let outcome = Search::new(published("huge")).tests(700).run().unwrap();
    assert_eq!(Vec::from_iter(outcome.tally.discarded), [("not huge".to_owned(), 700)]);
}

#[test]
fn a_search_of_nothing_is_vacuous() {
    let search = Search::new(Property::new(TOY.repaired()));
    assert!(search.clone().tests(0).run().unwrap().is_vacuous);
    assert!(search.clone().time(Duration::ZERO).run().unwrap().is_vacuous);
    assert!(!search.tests(1).run().unwrap().is_vacuous);
}

/// Terms of `size` nodes with `variables` in scope, straight from the grammar.
fn count(size: usize, variables: u64) -> u64 {
    let pairs = (1..size.saturating_sub(1)).map(|left| {
        count(left, variables)
            * (count(size - 1 - left, variables) + count(size - 1 - left, variables + 1))
    });
    if size == 1 { 2 + variables } else { pairs.sum() }
}

#[test]
fn an_exhaustive_search_meets_each_program_of_each_size() {
    let outcome = Search::new(Property::new(TOY.repaired())).exhaustive(9).run().unwrap();
    let expected: Vec<(usize, u64)> =
        (1..=9).step_by(2).map(|size| (size, count(size, 0))).collect();
    assert_eq!((Vec::from_iter(outcome.tally.sizes), outcome.clear_up_to), (expected, Some(9)));

    let outcome = Search::new(published("small")).exhaustive(9).run().unwrap();
    assert_eq!((outcome.counterexample.unwrap().program.size(), outcome.clear_up_to), (5, Some(4)));
}

#[test]
fn an_endless_exhaustive_search_is_refused() {
    let error = Search::new(published("small")).exhaustive(60).run().unwrap_err();
    assert!(error.to_string().contains("which is the limit"), "{error}");
}

#[test]
fn shrinking_keeps_the_clause() {
    let found =
        published("small").shrink(&program("(let big 70 (+ (+ big 3) (let unused 9 4)))")).unwrap();
    assert_eq!((found.clause, found.program.size(), found.is_smallest), ("seventy-seven", 5, true));
    assert!(published("small").shrink(&program("(+ 1 1)")).is_none());
}

#[test]
fn a_deep_program_is_shrunk_on_a_small_stack() {
    let lets: String = (0..4000).map(|n| format!("(let v{n} 1 ")).collect();
    let deep = program(&format!("{lets}(+ v0 (+ v2000 v3999)){}", ")".repeat(4000)));
    assert_eq!(published("small").shrink(&deep).unwrap().program.size(), 5);
}

#[test]
fn a_panic_is_a_finding_that_replays() {
    let found =
        Search::new(mutant("crash")).without_shrinking().run().unwrap().counterexample.unwrap();
    assert_eq!((found.claim, found.evidence.summary.as_str()), ("panic", "one and one"));
    assert_eq!(Regression::parse(TOY, &found.to_file()).unwrap().replay(), Verdict::Refuted);
}

#[test]
fn a_saved_counterexample_notices_a_change() {
    let file = published("small").shrink(&program("(+ 2 2)")).unwrap().to_file();
    assert_eq!(Regression::parse(TOY, &file).unwrap().replay(), Verdict::Refuted);
    let mended = file
        .replace("rules: published", "rules: published --with saturate")
        .replace("\n2\n", "\n(+ 2 2)\n");
    assert_eq!(Regression::parse(TOY, &mended).unwrap().replay(), Verdict::Holds);
    let error = Regression::parse(TOY, &file.replace("format 1", "format 2")).unwrap_err();
    assert_eq!(error.to_string(), "format `2` is unknown; this version reads format 1");
}

#[test]
fn quickcheck_reports_the_shrunk_program() {
    let runner = || QuickCheck::new().rng(Gen::from_size_and_seed(10, 1)).tests(2000);
    let failure = format!("{:?}", runner().quicktest(published("small")).unwrap_err());
    assert!(failure.contains("(5 nodes, the smallest)"), "{failure}");
    assert_eq!(runner().max_tests(100).quicktest(published("huge")).ok(), Some(0));
    let closed: fn(Generated<Toy>) -> bool =
        |input| input.program().evaluate(TOY.published()).unwrap().outcome == "value";
    runner().min_tests_passed(2000).quickcheck(closed);
}

#[test]
fn arbitrary_takes_only_the_bytes_that_it_needs() {
    let bytes = [9; 500];
    let mut input = Unstructured::new(&bytes);
    let first = Generated::<Toy>::arbitrary(&mut input).unwrap();
    assert!((1..500).contains(&input.len()));
    assert_eq!(format!("{first:?}"), TOY.generate(&mut Choices::from_bytes(&bytes)).to_string());
}

#[test]
fn a_mistyped_id_gets_the_nearest() {
    let error = TOY.repaired().mutant("outermots").unwrap_err();
    assert!(
        error.to_string().starts_with("unknown mutant `outermots`; did you mean `outermost`?"),
        "{error}"
    );
}

#[test]
#[cfg(feature = "cli")]
fn the_command_line_serves_any_calculus() {
    use std::process::ExitCode;
    let run = |command: &str| lemmafuzz::cli::run(&[TOY], command.split(' '));
    assert_eq!(run("toy mutants --mutant outermost --json"), ExitCode::from(0));
    assert_eq!(run("toy mutants --mutant harmless --tests 100 --json"), ExitCode::from(1));
    assert_eq!(run("toy audit --claim small --tests 500 --json"), ExitCode::from(0));
    assert_eq!(
        run("toy audit --claim huge --tests 500 --json"),
        ExitCode::from(1),
        "a vacuous claim is a surprise"
    );

    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().to_str().unwrap();
    let campaign =
        ["toy", "campaign", "toy", "--mutant", "crash", "--tests", "500", "--json", "--out", out];
    assert_eq!(lemmafuzz::cli::run(&[TOY], campaign), ExitCode::from(1));
    let saved = folder.path().join("findings").read_dir().unwrap().next().unwrap().unwrap().path();
    let saved = Regression::parse(TOY, &std::fs::read_to_string(saved).unwrap()).unwrap();
    assert_eq!((saved.replay(), saved.program), (Verdict::Refuted, program("(+ 1 1)")));
}
