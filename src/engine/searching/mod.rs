//! Looking for a counterexample, by our own search or under `arbitrary` and `quickcheck`, and getting
//! from the first failure to the smallest within reach.

mod drivers;
pub(crate) mod search;
mod smallest;
pub(crate) mod witness;

pub use drivers::Generated;
pub use search::{Outcome, Search};
