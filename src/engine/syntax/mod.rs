//! Syntax and names: reading text, the one description of a tree, and what follows from it (sizes,
//! scopes, renaming, substitution and random edits).

pub(crate) mod binding;
pub(crate) mod decode;
pub(crate) mod edit;
pub(crate) mod lexer;
mod name;
pub(crate) mod node;
pub(crate) mod reading;
mod scope;
pub(crate) mod snippet;
mod substitution;
mod tokens;
pub(crate) mod tree;

pub use binding::rename_apart;
pub use lexer::Lexicon;
pub use name::{Name, Span};
pub use node::{Node, Syntax};
pub use scope::Scope;
pub use substitution::{equal_up_to_renaming, free_names, substitute};
pub use tokens::{SyntaxError, Tokens};
