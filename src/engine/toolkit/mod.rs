//! What the rules and claims of any calculus may need: a bound on work, sets of small numbers,
//! union-find, vectors that are used again, a sampler of long runs, and text that is cut short.

// Each part serves only some of the built-in calculi.
#![cfg_attr(
    not(all(
        feature = "dataflow",
        feature = "flowtyping",
        feature = "privatestate",
        feature = "recency"
    )),
    allow(dead_code, unused_imports)
)]

mod budget;
mod buffer;
mod clip;
mod partition;
mod sampler;
mod set;

pub use budget::Budget;
pub(crate) use buffer::{Buffer, Reused, reused};
pub(crate) use clip::clipped;
pub(crate) use partition::Partition;
pub(crate) use sampler::Sampler;
pub(crate) use set::Set;
