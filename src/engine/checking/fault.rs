//! One way in which a program fails.

use crate::engine::support::panics::PANIC;

/// What must stay the same while a counterexample shrinks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fault {
    pub claim: &'static str,
    pub clause: &'static str,
}

impl Fault {
    pub const PANIC: Fault = Fault { claim: PANIC, clause: "the calculus panics" };
}
