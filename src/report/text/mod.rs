//! Results for a terminal. `layout` and `snippet` are the tools; the rest is a file for each result.

mod audit;
pub mod cost;
mod diff;
mod findings;
pub mod layout;
pub mod proof;
mod search;
pub mod snippet;
pub mod verdicts;
