//! Reads and prints cases, tests lemmas on them, and says why one fails in the model's own notation.

mod cases;
mod derivations;
mod failures;
mod lemmas;
mod queries;
mod tester;

pub(crate) use queries::Example;
pub(super) use tester::Tester;
