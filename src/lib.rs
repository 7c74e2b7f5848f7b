//! A test oracle and fuzzer for mechanized semantics.

pub mod calculi;
#[cfg(feature = "cli")]
pub mod cli;
mod engine;
#[cfg(feature = "cli")]
mod report;

pub use engine::*;
