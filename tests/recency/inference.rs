//! Inferred summaries, and the repairs that accept more than those they replace.

use lemmafuzz::Verdict::{Holds, Refuted, Rejected};
use lemmafuzz::{Choices, RuleSet};

use super::{RECENCY, parse, refutes, type_of, verdict};

fn replaced() -> RuleSet {
    RECENCY.repaired().with("flow-demoted-only").unwrap().with("top-captures-all").unwrap()
}

#[test]
fn a_summary_that_is_not_written_is_inferred() {
    for (source, ty, inferred) in [
        ("let x = new l in x.a := 1; let y = new l in y.a := 2; x.a", "int", "summary l {a: int}"),
        ("let x = new l in x.a := 1; new l; new l; x.a", "top", "summary l {a: top}"),
        ("let x = new l in new l; x.a := 1; x.a", "top", "summary l {a: top}"),
        ("let x = new l in x.a := x; new l; x.a", "obj(~l)", "summary l {a: obj(~l)}"),
        // The read comes before the demotion that gives it a type.
        (
            "let f = fun(o): ([], obj(~l)) -> ([], int) { o.a + 1 } in
             let x = new l in x.a := 1; demote l in f(x)",
            "int",
            "summary l {a: int}",
        ),
        (
            "summary q {v: int} let y = new q in y.v := 1; let x = new p in x.c := y; new p; x.c.v",
            "int",
            "summary p {c: obj(~q)}",
        ),
        // With obj(~q), y would be demoted, and the strong update lost.
        (
            "let y = new q in let x = new p in x.c := y; new p; y.v := 1; y.v + 1",
            "int",
            "summary p {c: top}",
        ),
    ] {
        let (program, rules) = (parse(source), RECENCY.repaired());
        let answer = program.type_of(rules).unwrap().unwrap();
        assert_eq!(
            (&*answer.text, answer.lists[2].1.join(", ")),
            (ty, inferred.into()),
            "{source}"
        );
        assert_eq!(verdict(&program, rules), Holds, "{source}");
        assert_eq!(type_of(&parse(&format!("{inferred} {source}")), rules), ty);
    }
}

#[test]
fn a_written_summary_is_kept_and_a_rejection_quotes_the_others() {
    let source = "let x = new l in x.a := 1; new l; new l; x.a + 1";
    assert_eq!(
        type_of(&parse(&format!("summary l {{}} {source}")), RECENCY.published()),
        "DEMOTE 1"
    );
    let rejection = parse(source).type_of(RECENCY.published()).unwrap().unwrap_err();
    assert!(rejection.message.ends_with("int is required (inferred: summary l {a: top})"));
}

#[test]
fn a_demotion_takes_along_all_that_it_reaches() {
    let chain = "summary p {c: obj(~q)} summary q {c: obj(~r)} summary r {v: int}
                 let z = new r in z.v := 1; let y = new q in y.c := z; let x = new p in x.c := y;";
    for demotion in ["new p;", "demote p in"] {
        let program = parse(&format!("{chain} {demotion} x.c.c.v + 1"));
        assert_eq!(verdict(&program, RECENCY.repaired()), Holds);
        assert_eq!(verdict(&program, replaced()), Rejected);
        assert_eq!(
            type_of(&parse(&format!("{chain} {demotion} z")), RECENCY.repaired()),
            "obj(~r)"
        );
    }
}

#[test]
fn top_hides_only_what_could_be_recent_where_it_was_bound() {
    let (t, f) = ("let t = (1 : top) in", "let f = fun(u): ([], udf) -> ([], top) { t } in");
    for source in [format!("{t} {f} new l; f(udf)"), format!("{t} new l; {f} f(udf)")] {
        assert_eq!(verdict(&parse(&source), RECENCY.repaired()), Holds);
        assert_eq!(verdict(&parse(&source), replaced()), Rejected);
    }
    // A parameter may hide an object that the function's own Σ does not list.
    let from_caller = parse(&format!(
        "let g = fun(t): ([], top) -> ([], top) {{ {f} f(udf) }} in let x = new l in x.a := g(x)"
    ));
    assert!(refutes(&from_caller, RECENCY.published(), "inv-cls"));
    assert_eq!(
        verdict(&from_caller, RECENCY.repaired().without("top-captures-all").unwrap()),
        Refuted
    );
    assert_eq!(type_of(&from_caller, RECENCY.repaired()), "FUNCTION 2");
}

/// Saved counterexamples replay because of this.
#[test]
fn what_the_replaced_repairs_accept_keeps_its_typing() {
    let mut gained = 0;
    for index in 0..1000 {
        let program = RECENCY.generate(&mut Choices::seeded(12, index));
        let [old, new] = [replaced(), RECENCY.repaired()]
            .map(|rules| program.type_of(rules).unwrap().ok().map(|it| (it.text, it.lists)));
        let is_inferred = old.as_ref().is_some_and(|(_, lists)| lists.len() > 2);
        assert!(old.is_none() || is_inferred || old == new, "{program}");
        gained += usize::from(old.is_none() && new.is_some());
    }
    assert!(gained > 0);
}
