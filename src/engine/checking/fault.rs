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
    pub const TIMEOUT: Fault = Fault { claim: "timeout", clause: "the calculus takes too long" };
    pub const OOM: Fault = Fault { claim: "oom", clause: "the calculus takes too much memory" };
    pub const CRASH: Fault = Fault { claim: "crash", clause: "the calculus kills its process" };
    /// The faults that can be seen only from outside the process.
    pub const OVERRUNS: [Fault; 3] = [Fault::TIMEOUT, Fault::OOM, Fault::CRASH];
}
