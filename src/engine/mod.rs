//! Everything that knows no calculus.

pub(crate) mod binding;
mod calculus;
pub(crate) mod catalog;
mod choices;
pub(crate) mod context;
mod coverage;
pub(crate) mod derivation;
mod evidence;
mod grammar;
mod lexer;
pub(crate) mod limits;
mod name;
mod scope;
mod syntax;
mod tokens;

pub use binding::rename_apart;
pub use calculus::Calculus;
pub use catalog::{Claim, Entry, Grade, Rule, Switch};
pub use choices::Choices;
pub use context::Context;
pub use derivation::{Step, StepId};
pub use evidence::{Answer, Diagram, Evidence, Rejection};
pub use grammar::{Form, Hole};
pub use lexer::Lexicon;
pub use name::{Name, Span};
pub use scope::Scope;
pub use syntax::{Node, Syntax};
pub use tokens::{SyntaxError, Tokens};
