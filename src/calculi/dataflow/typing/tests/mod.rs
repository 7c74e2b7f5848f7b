//! Tests that need the parts of inference and of the checker.

mod precision;
mod tampering;

use crate::calculi::dataflow::Dataflow;
use crate::engine::calculus::context::Detail;

use crate::{Context, Handle, RuleSet};

const DATAFLOW: Handle = Handle::of::<Dataflow>();

fn context(rules: RuleSet) -> Context {
    rules.context(DATAFLOW, u64::MAX, Detail::Quiet)
}

pub fn repaired() -> Context {
    context(DATAFLOW.repaired())
}
