//! Making programs. A calculus becomes a value here, a [`Handle`], whether it is a Rust type or was
//! loaded at run time; its programs are generated, parsed, edited and enumerated through that.

mod compiled;
pub(crate) mod enumerate;
pub(crate) mod handle;
mod mistakes;
pub(crate) mod program;
mod rule_set;
pub(crate) mod stream;

pub use handle::Handle;
pub use program::Program;
pub use rule_set::RuleSet;
