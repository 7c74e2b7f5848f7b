//! Results for a terminal. `layout`, `snippet` and `style` are the tools; the rest is a file for each
//! result.

pub mod analysis;
pub mod audit;
pub mod cost;
mod diff;
mod findings;
pub mod layout;
pub mod proof;
mod search;
pub mod snippet;
pub mod style;
pub mod verdicts;
