//! Results as text, JSON, LaTeX and HTML. Nothing here reads or writes files.

pub mod audit;
pub mod json;
pub mod layout;
pub mod replay;
pub mod search;
pub mod snippet;
pub mod verdicts;
