//! The tests that hold for every calculus.

use lemmafuzz::{Choices, Handle, Program, Property, Search, Verdict};
use quickcheck::{Gen, QuickCheck};

fn generated(calculus: Handle, count: u64) -> impl Iterator<Item = Program> {
    (0..count).map(move |index| calculus.generate(&mut Choices::seeded(1, index)))
}

#[track_caller]
fn assert_round_trip(program: &Program) {
    match program.calculus().parse(&program.to_string()) {
        Ok(parsed) => assert_eq!(&parsed, program),
        Err(error) => panic!("`{program}` does not parse: {error}"),
    }
    assert!(!program.to_string().contains('\n'), "`{program}` is not on one line");
}

pub fn printing_then_parsing_gives_the_same_program(calculus: Handle) {
    generated(calculus, 5000).for_each(|program| assert_round_trip(&program));
}

pub fn any_bytes_give_a_program(calculus: Handle) {
    let mut random = Choices::seeded(2, 0);
    let noise =
        (0..300).map(|length| (0..length).map(|_| random.below(256) as u8).collect::<Vec<u8>>());
    for bytes in noise.chain((0..=255).step_by(15).map(|byte| vec![byte; 4096])) {
        let program = calculus.generate(&mut Choices::from_bytes(&bytes));
        assert_round_trip(&program);
        Property::new(calculus.repaired()).assert(&program);
    }
}

pub fn damaged_text_is_refused_or_checked_without_a_panic(calculus: Handle) {
    let mut random = Choices::seeded(3, 0);
    let (mut accepted, mut refused) = (0, 0);
    for program in generated(calculus, 3000) {
        let mut text: Vec<char> = program.to_string().chars().collect();
        let (from, to) = (random.below(text.len()), random.below(text.len()));
        match random.below(3) {
            0 => drop(text.drain(from..text.len().min(from + random.between(1, 6)))),
            1 => text.insert(to, text[from]),
            _ => text[to] = text[from],
        }
        let text: String = text.into_iter().collect();
        match calculus.parse(&text) {
            Ok(damaged) => {
                accepted += 1;
                assert_round_trip(&damaged);
                let report = Property::new(calculus.published()).check(&damaged);
                assert!(
                    report.claim("panic").is_none(),
                    "`{text}` panics: {:?}",
                    report.claim("panic")
                );
            }
            Err(error) => {
                refused += 1;
                assert!(
                    text.get(error.span.bytes()).is_some(),
                    "the error in `{text}` points outside it"
                );
            }
        }
    }
    assert!(accepted > 50 && refused > 50, "{accepted} accepted, {refused} refused");
}

pub fn repaired_survives_a_search_that_reaches_every_rule(calculus: Handle) {
    let search = |property| Search::new(property).seed(4).tests(20_000).run().unwrap();
    let repaired = search(Property::new(calculus.repaired()));
    if let Some(found) = &repaired.counterexample {
        panic!("{found}");
    }
    let tally = &repaired.tally;
    assert!(
        3 * tally.tested > tally.generated,
        "only {} of {} programs are tested",
        tally.tested,
        tally.generated
    );
    assert_eq!(tally.tested + tally.discarded.values().sum::<u64>(), tally.generated);

    // Some rules exist only as published, and some clauses only in a claim that has no repair.
    let mut unreached: Vec<&str> = calculus
        .rules()
        .iter()
        .map(|rule| rule.name)
        .filter(|name| tally.reached[*name] == 0)
        .collect();
    for claim in calculus.claims() {
        if !unreached.is_empty() {
            let published = search(Property::new(calculus.published()).claim(claim.id).unwrap());
            unreached.retain(|name| published.tally.reached[*name] == 0);
        }
    }
    assert_eq!(tally.reached.len(), calculus.rules().len(), "two rules have one name");
    assert!(unreached.is_empty(), "never reached: {unreached:?}");
}

pub fn every_mutant_and_missing_repair_is_found(calculus: Handle) {
    for switch in calculus.switches().iter().filter(|switch| switch.kind() != "extension") {
        let repaired = calculus.repaired();
        let rules = if switch.is_mutant() {
            repaired.mutant(switch.id)
        } else {
            repaired.without(switch.id)
        }
        .unwrap();
        let outcome = Search::new(Property::new(rules))
            .seed(5)
            .tests(1_000_000)
            .without_shrinking()
            .run()
            .unwrap();
        let found =
            outcome.counterexample.unwrap_or_else(|| panic!("nothing is found under {rules}"));
        assert_ne!(found.claim, "panic", "{found}");
        assert!(!found.evidence.summary.is_empty(), "no reason is given: {found}");
        let unchanged = Property::new(repaired).claim(found.claim).unwrap().check(&found.program);
        assert_ne!(unchanged.verdict, Verdict::Refuted, "`repaired` fails too: {found}");
    }
}

pub fn the_result_does_not_depend_on_the_threads(calculus: Handle) {
    for rules in [calculus.published(), calculus.repaired()] {
        let [one, three] = [1, 3].map(|jobs| {
            Search::new(Property::new(rules)).seed(6).tests(1500).jobs(jobs).run().unwrap()
        });
        assert_eq!(one.tally, three.tally);
        assert_eq!(
            one.counterexample.map(|found| found.program),
            three.counterexample.map(|found| found.program)
        );
    }
}

/// A claim's verdict is the same alone and among the others, in a search and in an explanation.
pub fn recording_changes_no_verdict(calculus: Handle) {
    let all = Property::new(calculus.published());
    for program in generated(calculus, 200) {
        let together = all.check(&program);
        for claim in calculus.claims() {
            let alone = Search::new(all.claim(claim.id).unwrap())
                .corpus([program.clone()])
                .tests(1)
                .jobs(1);
            let counts = &alone.without_shrinking().run().unwrap().tally.claims[claim.id];
            let verdict = together.claim(claim.id).unwrap().verdict;
            let expected =
                (matches!(verdict, Verdict::Holds | Verdict::Refuted), verdict == Verdict::Refuted);
            assert_eq!(
                (counts.tested == 1, counts.refuted == 1),
                expected,
                "{} on `{program}`",
                claim.id
            );
        }
    }
}

/// A claim gives the verdict on record under the repaired rules, and enough cases meet its hypotheses.
pub fn quickcheck(calculus: Handle, id: &str) {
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
