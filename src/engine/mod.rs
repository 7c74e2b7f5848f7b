//! Everything that knows no calculus. Each folder imports only those declared above it.

// Some of the engine serves only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

pub(crate) mod support;

pub(crate) mod syntax;

pub(crate) mod calculus;

pub(crate) mod toolkit;

pub(crate) mod shrinking;

pub(crate) mod programs;

pub(crate) mod checking;

pub(crate) mod searching;

pub(crate) mod runs;

#[cfg_attr(not(feature = "dataflow"), allow(unused_imports))]
pub(crate) use calculus::Ruler;
pub use calculus::{
    Answer, Calculus, Claim, Context, Diagram, Entry, Evidence, Form, Grade, Hole, Rejection, Rule,
    Step, StepId, Switch,
};
pub use checking::{
    ClaimReport, ClaimTally, Counterexample, Property, Regression, Report, Tally, Verdict,
};
pub use programs::{Handle, Program, RuleSet};
pub use searching::{Generated, Outcome, Search};
pub use support::{Choices, Error};
pub use syntax::{
    Lexicon, Name, Node, Scope, Span, Syntax, SyntaxError, Tokens, equal_up_to_renaming,
    free_names, rename_apart, substitute,
};
pub use toolkit::Budget;
