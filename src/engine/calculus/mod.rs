//! What a calculus is and what it reports: the trait, its tables of claims, switches and rules, and
//! the context that collects verdicts, coverage, derivations and evidence while its rules run.

pub(crate) mod analysis;
pub(crate) mod catalog;
pub(crate) mod context;
pub(crate) mod coverage;
mod definition;
pub(crate) mod derivation;
mod evidence;
mod grammar;
pub(crate) mod switch_set;
mod table;
mod vigilance;

pub use catalog::{Claim, Grade, Rule, Switch};
pub use context::Context;
pub(crate) use coverage::Ruler;
pub use definition::Calculus;
pub(crate) use definition::Translation;
pub(crate) use definition::no_parser;
pub use derivation::{Step, StepId};
pub use evidence::{Answer, Diagram, Evidence, Rejection};
pub use grammar::{Form, Hole};
pub use table::Entry;
pub(crate) use table::Numbered;
