//! Everything that knows no calculus.

// Some of the engine serves only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

pub(crate) mod audit;
mod binding;
mod calculus;
pub(crate) mod campaign;
pub(crate) mod catalog;
mod choices;
pub(crate) mod context;
mod counterexample;
mod coverage;
pub(crate) mod decode;
pub(crate) mod derivation;
pub(crate) mod differential;
mod drivers;
mod edit;
mod enumerate;
mod error;
mod evidence;
pub(crate) mod findings;
mod grammar;
mod handle;
mod lexer;
pub(crate) mod limits;
mod name;
pub(crate) mod panics;
pub(crate) mod parallel;
mod program;
pub(crate) mod property;
pub(crate) mod regression;
mod rule_set;
mod scope;
pub(crate) mod search;
pub(crate) mod shrink;
mod smallest;
pub(crate) mod stream;
mod syntax;
pub(crate) mod tally;
mod tokens;
mod tree;
mod verdict;

pub use binding::rename_apart;
pub use calculus::Calculus;
pub use catalog::{Claim, Entry, Grade, Rule, Switch};
pub use choices::Choices;
pub use context::Context;
pub use counterexample::Counterexample;
pub use derivation::{Step, StepId};
pub use drivers::Generated;
pub use error::Error;
pub use evidence::{Answer, Diagram, Evidence, Rejection};
pub use grammar::{Form, Hole};
pub use handle::Handle;
pub use lexer::Lexicon;
pub use name::{Name, Span};
pub use program::Program;
pub use property::Property;
pub use regression::Regression;
pub use rule_set::RuleSet;
pub use scope::Scope;
pub use search::{Outcome, Search};
pub use syntax::{Node, Syntax};
pub use tally::{ClaimTally, Tally};
pub use tokens::{SyntaxError, Tokens};
pub use verdict::{ClaimReport, Report, Verdict};
