use lemmafuzz::{Error, Handle, Property, Regression, Verdict};

const STLC: Handle = Handle::of::<stlc::Stlc>();

#[test]
fn the_standard_tests_pass() {
    STLC.run_standard_tests();
}

#[test]
fn an_argument_must_fit() -> Result<(), Error> {
    let saved =
        Regression::parse(STLC, include_str!("../regressions/mutant-ignore-argument.stlc"))?;
    assert_eq!(saved.replay(), Verdict::Refuted);
    assert_ne!(Property::new(STLC.published()).check(&saved.program).verdict, Verdict::Refuted);
    Ok(())
}
