//! Shrinks a term while some failure persists. It knows nothing of claims: the caller says what fails.
//!
//! Terms are ordered by size, then by the length of their text, then by the text. A large term first
//! loses whole stretches of its spine. Greedy passes descend in that order; random edits then look for a
//! way out of the local minimum. Nothing here depends on time or on a seed, so a term always shrinks to
//! the same result.

mod effort;
mod shrinker;
mod spine;

pub(crate) use effort::{Effort, Ending};
pub(crate) use shrinker::shrink;
