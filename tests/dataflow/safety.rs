//! The claim that a simply typed program never gets stuck.

use lemmafuzz::{Property, RuleSet, Search, Verdict};

use super::{DATAFLOW, check, parse, repaired};

fn never_stuck(source: &str, rules: RuleSet) -> (Verdict, String) {
    let report = Property::new(rules).claim("never-stuck").unwrap().check(&parse(source));
    (report.verdict, report.claims[0].reason.clone())
}

#[test]
fn it_speaks_of_programs_that_the_paper_rejects() {
    for source in [
        r"!(ref (\x. x)) 4",
        "case (LESS 1 2) (false, true) (0, 1)",
        r"let rec f (let one 1 (case one (0, _) (\x. x, \n. case n (0, _) (one, f 0)))) (f 1)",
    ] {
        assert_eq!(
            never_stuck(source, DATAFLOW.published()),
            (Verdict::Holds, "".into()),
            "{source}"
        );
    }
}

#[test]
fn each_hypothesis_excludes_a_program_that_is_stuck() {
    for (source, reason) in [
        ("y", "a free variable"),
        ("PLUS true 1", "not simply typed"),
        (r"(\x. x x) 0", "not simply typed"),
        (r"let w (\x. x x) (!w)", "not simply typed"),
        ("case 2 (0, 1) (0, 0)", "a `case` is not exhaustive"),
        ("case false (true, true) (0, 0)", "a `case` is not exhaustive"),
        (r"let rec f (\x. x) (let rec g f 0)", "a `let rec` is not of an abstraction"),
        (r"let rec f (let g (\y. f y) (\x. g x)) (f 0)", "a `let rec` is not of an abstraction"),
    ] {
        assert_eq!(super::eval(source).outcome, "stuck", "{source}");
        assert_eq!(
            never_stuck(source, repaired()),
            (Verdict::Inconclusive, reason.into()),
            "{source}"
        );
    }
    assert_eq!(never_stuck(r"\x. x x", repaired()).1, "not simply typed");
}

#[test]
fn no_other_claim_notices_a_semantics_that_stops_too_soon() {
    for (mutant, source) in [
        ("read-always-stuck", "!(ref 7)"),
        ("let-rec-empty-env", r"let k 7 (let rec f (\x. k) (f 0))"),
        ("let-rec-outer-env", r"let rec f (let k 7 (\x. k)) (f 0)"),
    ] {
        assert_eq!(check(source, repaired()).verdict, Verdict::Holds, "{source}");
        let rules = repaired().mutant(mutant).unwrap();
        let refuted =
            check(source, rules).claims.into_iter().filter(|it| it.verdict == Verdict::Refuted);
        assert_eq!(refuted.map(|it| it.claim).collect::<Vec<_>>(), ["never-stuck"], "{mutant}");
        for claim in DATAFLOW.claims().iter().filter(|claim| claim.id != "never-stuck") {
            let search = Search::new(Property::new(rules).claim(claim.id).unwrap()).tests(2000);
            assert!(search.run().unwrap().counterexample.is_none(), "{mutant}, {}", claim.id);
        }
    }
}
