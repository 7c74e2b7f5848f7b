//! Tests that need the parts of the calculus. Those of the whole are in `tests/dataflow`.

mod precision;
mod tampering;

use super::Dataflow;
use crate::engine::calculus::context::Detail;
use crate::{Context, Handle, RuleSet};

const DATAFLOW: Handle = Handle::of::<Dataflow>();

fn context(rules: RuleSet) -> Context {
    rules.context(DATAFLOW, u64::MAX, Detail::Quiet)
}

pub(super) fn repaired() -> Context {
    context(DATAFLOW.repaired())
}
