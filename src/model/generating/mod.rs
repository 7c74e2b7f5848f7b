//! Makes the cases of a model: by deriving a lemma's hypotheses at random, by walking the grammar, by
//! enumeration, and by shrinking one that fails. Nothing here knows any particular model.

mod chains;
mod declarations;
mod derive;
mod edits;
mod enumerate;
mod guide;
mod items;
mod reductions;
mod shrink;
mod trials;
mod walk;

pub(super) use derive::Generator;
pub(super) use enumerate::{ENUMERATED, enumeration};
pub(super) use shrink::shrink;
pub(super) use walk::small_terms;
