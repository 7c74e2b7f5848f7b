//! Results as text, JSON, LaTeX and HTML. Nothing here reads or writes files.

pub mod audit;
mod diagram;
pub mod diff;
pub mod findings;
pub mod json;
pub mod layout;
pub mod page;
pub mod proof;
pub mod proof_latex;
pub mod proof_text;
pub mod replay;
pub mod search;
pub mod snippet;
mod tex;
pub mod verdicts;
