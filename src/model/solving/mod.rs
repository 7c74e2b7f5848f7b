//! Answers queries with yes, no or unknown.
//!
//! The search is depth first over one heap with a trail. A goal that lacks its input waits for it,
//! and is forced only when nothing else is left. A call that may loop keeps a table of its answers.
//! Whatever is passed over (for fuel, depth or a bound on answers) is a *cut*, and a search with a
//! cut never says no. A call whose inputs are known is mostly answered with no search, by `direct`.

mod binders;
mod builtins;
mod calls;
mod closest;
mod direct;
mod heap;
mod machine;
mod query;
mod substitution;
mod tables;
mod transfer;
mod waiting;

pub(super) use closest::Blame;
pub(super) use machine::*;
pub(crate) use query::Truth;
pub(super) use query::{LONG_RUN, OUT_OF_FUEL, Pass, Query};
pub(super) use transfer::{Packed, Spellings};
