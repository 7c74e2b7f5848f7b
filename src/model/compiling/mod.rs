//! Compiles a theory, with some of its variants, to Horn clauses.
//!
//! Lists, contexts, subsets, `or` and `not` all become helper predicates, so the solver knows only
//! calls and a few built-ins. Authors declare no modes: `modes` guesses them, and a wrong guess
//! costs time but never changes an answer.

mod code;
mod entries;
mod growth;
mod helpers;
mod linking;
mod lowering;
mod modes;
mod routines;
mod scope;
mod sorts;
mod word;

pub(super) use code::*;
pub(super) use entries::compile;
pub(super) use growth::{Lookup, Menu, Part, Wish};
pub(super) use routines::{Manner, Register, Routine, RoutineId, Step};
pub(super) use sorts::within;
pub(super) use word::Word;
