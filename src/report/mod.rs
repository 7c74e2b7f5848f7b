//! What the commands print. Nothing here reads or writes files.
//!
//! Each file here is one result, with what all its formats need. Each folder is one format, but for
//! `listing`, which lays out programs for two of them.

pub mod audit;
pub mod diff;
pub mod findings;
pub mod html;
pub mod json;
pub mod latex;
pub mod listing;
pub mod proof;
pub mod replay;
pub mod review;
pub mod search;
pub mod text;
