//! A test oracle and fuzzer for mechanized semantics.

pub mod calculi;
mod engine;

pub use engine::*;
