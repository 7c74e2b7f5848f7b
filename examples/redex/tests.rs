//! The models against the benchmark's own counterexamples. Nothing here needs Racket.

use lemmafuzz::{Choices, Handle, Program, Property, RuleSet, Search, Verdict};

use crate::models::MODELS;

/// Each bug, with the smallest counterexample that the benchmark gives for it and that one's size.
const KNOWN: [(&str, &str, usize); 34] = [
    ("stlc-1", "(hd 0)", 3),
    ("stlc-2", "((cons 0) nil)", 5),
    ("stlc-3", "((λ (a int) cons) cons)", 8),
    ("stlc-4", "((+ 0) ((cons 0) nil))", 9),
    ("stlc-5", "(tl ((cons 0) nil))", 7),
    ("stlc-6", "(hd ((cons 0) nil))", 7),
    ("stlc-7", "(cons (hd nil))", 5),
    ("stlc-8", "((λ (a (list int)) (cons a)) nil)", 12),
    ("stlc-9", "((λ (a int) (λ (b (list int)) a)) 1)", 15),
    ("poly-stlc-1", "([hd @ int] 0)", 6),
    ("poly-stlc-2", "(([cons @ int] 0) [nil @ int])", 11),
    ("poly-stlc-3", "((λ (a (int → int)) 0) 0)", 11),
    ("poly-stlc-4", "((+ 0) (([cons @ int] 0) [nil @ int]))", 15),
    ("poly-stlc-5", "([tl @ int] (([cons @ int] 0) [nil @ int]))", 16),
    ("poly-stlc-6", "([hd @ int] (([cons @ int] 0) [nil @ int]))", 16),
    ("poly-stlc-7", "((+ 1) ((+ 2) 3))", 9),
    ("poly-stlc-8", "((λ (x (list int)) (+ x)) [nil @ int])", 15),
    ("poly-stlc-9", "((λ (b int) a) 0)", 8),
    ("stlc-sub-1", "((λ (a int) a) 0)", 8),
    ("stlc-sub-2", "((λ (b int) (λ (a int) a)) 0)", 13),
    ("stlc-sub-3", "((λ (a int) (+ 0)) 0)", 10),
    ("stlc-sub-4", "((λ (b int) (((λ (a1 int) (λ (a int) a)) b) 1)) 0)", 22),
    ("stlc-sub-5", "((λ (b int) (λ (a (list int)) (hd a))) 0)", 17),
    ("stlc-sub-6", "((λ (a int) a) 0)", 8),
    ("stlc-sub-7", "((λ (b int) (λ (a int) a)) 0)", 13),
    ("stlc-sub-8", "((λ (a int) (+ 0)) 0)", 10),
    ("stlc-sub-9", "((λ (b int) (λ (a (list int)) (hd a))) 0)", 17),
    ("let-poly-1", "((λ a a) +)", 6),
    ("let-poly-2", "(let ([a (new nil)]) ((λ b ((hd (get a)) 0)) ((set a) ((cons 0) nil))))", 28),
    ("let-poly-3", "(1 cons)", 3),
    ("let-poly-4", "((λ a (a a)) hd)", 8),
    ("let-poly-5", "(cons 0)", 3),
    ("let-poly-6", "((λ a (a a)) +)", 8),
    ("let-poly-7", "(let ((a (λ a a))) (a a))", 12),
];

/// Each repair, with a program on which the benchmark's bug-free model fails its own check.
const FINDINGS: [(&str, &str, &str); 5] = [
    ("stlc-sub", "fresh-for-argument", "(λ (x1 int) ((λ (y int) (λ (x (list int)) y)) x1))"),
    ("let-poly", "fresh-for-argument", "((λ x1 (let ([y x1]) (λ x y))) 0)"),
    ("let-poly", "more-general-types", "(tl ((cons 0) nil))"),
    ("let-poly", "equal-variables", "((set (new (cons (new +)))) tl)"),
    ("let-poly", "cyclic-stores", "(let ([x (new hd)]) ((set x) (λ y (let ([z x]) +))))"),
];

fn model(name: &str) -> Handle {
    MODELS.into_iter().find(|model| model.name() == name).unwrap()
}

fn model_of(bug: &str) -> Handle {
    model(bug.rsplit_once('-').unwrap().0)
}

fn verdict(rules: RuleSet, program: &Program) -> Verdict {
    Property::new(rules).check(program).verdict
}

#[test]
fn the_mutants_are_the_benchmarks_bugs() {
    let switches = MODELS.into_iter().flat_map(Handle::switches);
    let ids: Vec<_> = switches.filter(|switch| switch.is_mutant()).map(|bug| bug.id).collect();
    assert_eq!(ids, KNOWN.map(|(bug, ..)| bug));
}

#[test]
fn each_known_counterexample_fails_on_its_bug_and_not_without_it() {
    for (bug, source, size) in KNOWN {
        let model = model_of(bug);
        let program = model.parse(source).unwrap();
        assert_eq!(program.size(), size, "{bug}");
        for rules in [model.published(), model.repaired()] {
            assert_eq!(verdict(rules.mutant(bug).unwrap(), &program), Verdict::Refuted, "{bug}");
            let without = verdict(rules, &program);
            assert!(matches!(without, Verdict::Holds | Verdict::Rejected), "{bug}: {without}");
        }
    }
}

#[test]
fn each_bug_is_found_and_shrunk_to_the_benchmarks_size() {
    for (bug, _, size) in KNOWN {
        let model = model_of(bug);
        let search = Search::new(Property::new(model.repaired().mutant(bug).unwrap()));
        let outcome = search.seed(1).jobs(1).tests(1_000_000).run().unwrap();
        let found = outcome.counterexample.unwrap_or_else(|| panic!("{bug} survives"));
        assert!(found.claim != "panic" && found.program.size() <= size, "{found}");
        // It is a counterexample by the benchmark's own property too.
        let published = model.published().mutant(bug).unwrap();
        assert_eq!(verdict(published, &found.program), Verdict::Refuted, "{found}");
    }
}

#[test]
fn the_correct_models_survive_programs_that_reach_every_rule() {
    for model in MODELS {
        let search = Search::new(Property::new(model.repaired())).seed(1).jobs(1).tests(50_000);
        let outcome = search.run().unwrap();
        assert!(outcome.counterexample.is_none(), "{}", outcome.counterexample.unwrap());
        assert!(outcome.tally.tested > 20_000, "{model:?}: {:?}", outcome.tally.discarded);
        assert!(
            outcome.tally.reached.values().all(|count| *count > 0),
            "{:?}",
            outcome.tally.reached
        );
    }
}

#[test]
fn each_repair_is_needed() {
    for (name, repair, source) in FINDINGS {
        let model = model(name);
        let program = model.parse(source).unwrap();
        for rules in [model.published(), model.repaired().without(repair).unwrap()] {
            assert_eq!(verdict(rules, &program), Verdict::Refuted, "{name}, {rules}: {program}");
        }
        assert_ne!(verdict(model.repaired(), &program), Verdict::Refuted, "{name}: {program}");
    }
}

#[test]
fn soundness_in_stlc_looks_at_one_step_only() {
    let stlc = model("stlc");
    let rules = stlc.published().mutant("stlc-5").unwrap();
    let second_step_fails = stlc.parse("((λ (x int) (tl ((cons x) nil))) 0)").unwrap();
    assert_eq!(verdict(rules, &second_step_fails), Verdict::Holds);
}

#[test]
fn a_bug_in_substitution_meets_only_its_own_property() {
    let stlc_sub = model("stlc-sub");
    let redex_under_lambda = stlc_sub.parse("(λ (y int) ((λ (x int) x) y))").unwrap();
    let under = |bug| verdict(stlc_sub.published().mutant(bug).unwrap(), &redex_under_lambda);
    assert_eq!([under("stlc-sub-1"), under("stlc-sub-6")], [Verdict::Refuted, Verdict::Holds]);
}

#[test]
fn programs_print_and_parse_back() {
    for model in MODELS {
        let from_no_bytes = model.generate(&mut Choices::from_bytes(&[]));
        let seeded = (0..2_000).map(|index| model.generate(&mut Choices::seeded(1, index)));
        for program in seeded.chain([from_no_bytes]) {
            let text = program.to_string();
            assert_eq!(model.parse(&text).unwrap(), program);
            let atoms = text.split(['(', ')', '[', ']', ' ']).filter(|atom| !atom.is_empty());
            assert_eq!(program.size(), atoms.count() + text.matches(['(', '[']).count(), "{text}");
        }
    }
}

#[test]
fn a_model_reads_only_its_own_language() {
    for (name, source, message) in [
        ("stlc", "(λ (x (list (list int))) x)", "expected `int`, found `(`"),
        ("stlc", "[nil @ int]", "expected a term, found `@`"),
        ("stlc", "(λ x x)", "expected `(` or `[`, found `x`"),
        ("poly-stlc", "(hd 0]", "expected `)`, found `]`"),
        ("let-poly", "(λ (x int) x)", "expected a name, found `(`"),
        ("let-poly", "9223372036854775808", "this integer is over the limit of 64 bits"),
    ] {
        assert_eq!(model(name).parse(source).unwrap_err().to_string(), message);
    }
}

#[test]
fn large_programs_get_a_verdict_or_name_the_limit() {
    let nested =
        |open: &str, inner, close: &str, depth| open.repeat(depth) + inner + &close.repeat(depth);
    for (name, source, expected) in [
        ("stlc", nested("((+ 1) ", "0", ")", 4_000), Verdict::Holds),
        ("stlc-sub", nested("((λ (x int) ", "x", ") 0)", 500), Verdict::Holds),
        ("let-poly", nested("(λ x ", "x", ")", 2_000), Verdict::Inconclusive),
        ("let-poly", nested("(let ([x (λ y (x (x y)))]) ", "x", ")", 100), Verdict::Inconclusive),
    ] {
        let model = model(name);
        assert_eq!(verdict(model.repaired(), &model.parse(&source).unwrap()), expected, "{name}");
    }
}

#[test]
fn an_annotation_and_its_argument_shrink_together() {
    let model = MODELS.into_iter().find(|model| model.name() == "stlc-sub").unwrap();
    let property = Property::new(model.repaired().mutant("stlc-sub-3").unwrap());
    let found = property.shrink(&model.parse("((λ (x (list int)) (+ 0)) nil)").unwrap()).unwrap();
    assert_eq!(found.program.size(), 10, "{found}");
}
