//! What every other folder stands on, and that knows nothing of programs: random choices, errors,
//! limits, requests to stop, caught panics, stacks and threads.

pub(crate) mod choices;
mod error;
pub(crate) mod limits;
pub(crate) mod panics;
pub(crate) mod parallel;
pub(crate) mod stack;
pub(crate) mod stop;

pub use choices::Choices;
pub use error::Error;
