//! Checking claims on programs: the property, its verdicts on one program and its counts over many,
//! a counterexample, and the file that keeps one.

mod counterexample;
mod fault;
mod property;
pub(crate) mod regression;
pub(crate) mod tally;
mod verdict;

pub use counterexample::Counterexample;
pub(crate) use fault::Fault;
pub use property::Property;
pub use regression::Regression;
pub use tally::{ClaimTally, Tally};
pub use verdict::{ClaimReport, Report, Verdict};
