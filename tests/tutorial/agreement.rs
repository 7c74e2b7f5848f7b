//! `models/stlc.rules` and the calculus in Rust are the same calculus, written twice.

use lemmafuzz::{Answer, Choices, Handle, Program, Property, Verdict};

use super::example::stlc::Stlc;

/// The Rust calculus makes the programs, near misses included. The two print other parentheses, so the
/// model reads both answers back. Substitution may rename, so values are compared up to that.
fn agree_on(count: u64) {
    let model = Handle::load(crate::models::in_project("models/stlc.rules")).unwrap();
    let text = include_str!("../../models/stlc.rules").to_owned()
        + "lemma same for e1, e2\n  ---\n  e1 = e2";
    let equality = Handle::from_rules(&text).unwrap();
    let same = Property::new(equality.published()).claim("same").unwrap();
    let rust = Handle::of::<Stlc>();
    let (mut typed, mut rejected) = (0, 0);
    let tree = |text: &str| model.parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    for index in 0..count {
        let ours: Program = rust.generate(&mut Choices::seeded(1, index));
        let theirs = tree(&ours.to_string());
        let type_of = |program: &Program| {
            program
                .type_of(program.calculus().published())
                .unwrap()
                .ok()
                .filter(|answer| answer.outcome == "typed")
        };
        let as_term = |ty: Answer| tree(&format!("\\x:{}. x", ty.text));
        let ty = type_of(&ours).map(as_term);
        assert_eq!(ty, type_of(&theirs).map(as_term), "{ours}");
        if ty.is_none() {
            rejected += 1;
            continue;
        }
        let [one, other] = [&ours, &theirs]
            .map(|program| program.evaluate(program.calculus().published()).unwrap());
        assert_eq!((one.outcome, other.outcome), ("value", "value"), "{ours}");
        let values = equality.parse(&format!("e1 = {}\ne2 = {}", one.text, other.text)).unwrap();
        assert_eq!(same.check(&values).verdict, Verdict::Holds, "{ours}");
        typed += 1;
    }
    assert!(typed > count / 2 && rejected > count / 50, "{typed} typed, {rejected} rejected");
}

#[test]
fn the_model_and_the_rust_calculus_agree_on_types_and_values() {
    agree_on(1_000);
}

#[test]
#[ignore = "takes a minute"]
fn they_agree_on_a_hundred_thousand_programs() {
    agree_on(100_000);
}
