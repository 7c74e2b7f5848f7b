//! `lent-functions`, and the repair that it replaces.

use lemmafuzz::Verdict::{Holds, Rejected};
use lemmafuzz::{Choices, RuleSet};

use super::{CALCULUS, check, claim, eval, published, repaired, type_of, without};

const OLD: &str = "self-named-functions";

fn replaced() -> RuleSet {
    repaired().with(OLD).unwrap()
}

#[test]
fn a_function_can_be_passed_to_its_own_group_and_to_outer_code() {
    let (twice, inc) = (r"twice = \g. g @ (g @ 0)", r"inc = \x. x + 1");
    for source in [
        format!("letfun {twice} and {inc} in twice @ inc"),
        format!("letfun {twice} in letfun {inc} in twice @ inc"),
        format!("let {twice} in letfun {inc} in twice @ inc"),
        format!(
            r"letfun {twice} and set = \x. a := x with a = sref 0 in letfun {inc} in set @ 1; twice @ inc"
        ),
    ] {
        assert_eq!(eval(&source, repaired()), "2");
        let verdicts = [published(), replaced(), repaired()].map(|rules| check(&source, rules));
        assert_eq!(verdicts, [Holds, Rejected, Holds], "{source}");
    }
}

#[test]
fn a_lent_function_cannot_be_kept() {
    let kept = r"letfun keep = \k. a := k and run = \x. !a @ x with a = sref \x. x in
                 (letfun inc = \x. x + 1 in keep @ inc); run @ 0";
    assert_eq!(eval(kept, repaired()), "stuck: the function `inc` is not in ρ");
    let rejection = type_of(kept, repaired());
    assert!(rejection.starts_with("T-letfun, premise 6: `inc` would escape"), "{rejection}");
    let returned = r"let id = \k. k in letfun inc = \x. x + 1 in id @ inc";
    assert!(type_of(returned, repaired()).starts_with("T-letfun, premise 5"));
}

/// `h @ g` is a closure that holds the `g` of an earlier evaluation of the `letfun` inside it.
#[test]
fn a_lent_function_stays_in_the_effect() {
    let source = r"letfun h = \k. \u. letfun g = \x. x in (h @ g; k @ 0) in h @ (\x. x) @ 0";
    assert_eq!(claim("value-restriction", source, repaired()), Holds);
    let lender = r"\k. letfun f = \x. x in k @ f";
    assert_eq!(type_of(lender, repaired()), "((int -{f}-> int) -{}-> int) -{f}-> int");
}

#[test]
fn the_replaced_id_still_names_its_rules_and_its_fault() {
    assert_eq!(replaced().to_string(), "repaired --with self-named-functions");
    assert_eq!(replaced().with("lent-functions").unwrap(), repaired());
    assert_eq!(without(OLD), without("lent-functions"));
    assert_eq!(replaced().without(OLD).unwrap(), without(OLD));
}

/// Saved counterexamples replay because of this.
#[test]
fn what_the_replaced_repair_accepts_keeps_its_type() {
    let mut gained = 0;
    for index in 0..1000 {
        let program = CALCULUS.generate(&mut Choices::seeded(12, index));
        let [old, new] = [replaced(), repaired()]
            .map(|rules| program.type_of(rules).unwrap().ok().map(|it| (it.text, it.lists)));
        assert!(old.is_none() || old == new, "{program}");
        gained += usize::from(old != new);
    }
    assert!(gained > 0);
}
