//! The model's own notation: its sorts and forms, and the parser and printer that follow from them.
//!
//! The parser is our own. Precedence here applies along an operand's whole edge and must prune while
//! parsing, and the grammar is known only at run time, which no crate offers together.

mod earley;
mod forms;
mod grammar;
mod lexer;
mod printer;
mod readings;
mod signature;
mod term;
mod vocabulary;
mod words;

pub(super) use forms::{Shape, declare, metavariable};
pub(super) use grammar::{Grammar, Mode};
pub(super) use signature::*;
pub(super) use term::{Head, Term, deep};
pub(super) use vocabulary::Vocabulary;
pub(super) use words::{INDICES, anti_unify, at_index, plain};
