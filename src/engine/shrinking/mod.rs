//! Shrinks a term while some failure persists. It knows nothing of claims: the caller says what fails.
//!
//! Terms are ordered by size, then by the length of their text, then by the text. Greedy passes
//! descend in that order; random edits then look for a way out of the local minimum. Nothing here
//! depends on time or on a seed, so a term always shrinks to the same result.

mod effort;
mod shrinker;

pub(crate) use effort::Effort;
pub(crate) use shrinker::shrink;
