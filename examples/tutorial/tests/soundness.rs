use lemmafuzz::{Error, Handle, Property, Regression, Search, Verdict};

const STLC: Handle = Handle::of::<stlc::Stlc>();

#[test]
fn a_search_finds_no_counterexample() -> Result<(), Error> {
    let outcome = Search::new(Property::new(STLC.published())).tests(10_000).run()?;
    assert!(outcome.counterexample.is_none(), "{}", outcome.counterexample.unwrap());
    assert!(!outcome.is_vacuous);
    Ok(())
}

#[test]
fn an_argument_must_fit() -> Result<(), Error> {
    let saved =
        Regression::parse(STLC, include_str!("../regressions/mutant-ignore-argument.stlc"))?;
    assert_eq!(saved.replay(), Verdict::Refuted);
    assert_ne!(Property::new(STLC.published()).check(&saved.program).verdict, Verdict::Refuted);
    Ok(())
}
