//! Turns declarations into a theory: a signature, and rules and lemmas as well-sorted terms.

mod builtins;
mod foreign;
mod phrases;
mod sorts;
mod statements;
mod theory;
mod variants;

pub(super) use statements::check;
pub(super) use theory::*;
