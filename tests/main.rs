//! Every test of the public API and the command line. They are one binary, as each costs a build.
//!
//! `cargo test --test main dataflow::` runs one folder.

#[cfg(all(
    feature = "cli",
    feature = "dataflow",
    feature = "privatestate",
    feature = "flowtyping",
    feature = "recency"
))]
mod cli;
mod common;
#[cfg(feature = "dataflow")]
mod dataflow;
mod engine;
#[cfg(feature = "flowtyping")]
mod flowtyping;
#[cfg(feature = "cli")]
mod models;
#[cfg(feature = "cli")]
mod ott;
#[cfg(all(
    unix,
    feature = "cli",
    feature = "dataflow",
    feature = "privatestate",
    feature = "flowtyping",
    feature = "recency"
))]
mod outside;
#[cfg(feature = "privatestate")]
mod privatestate;
#[cfg(feature = "recency")]
mod recency;
#[cfg(feature = "cli")]
mod tutorial;
