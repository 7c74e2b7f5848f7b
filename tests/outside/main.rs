//! Tests against real outside tools. `.ci/run` installs them and runs `cargo test --test outside -- --ignored`.
#![cfg(all(
    unix,
    feature = "cli",
    feature = "dataflow",
    feature = "privatestate",
    feature = "flowtyping",
    feature = "recency"
))]

#[path = "../common/mod.rs"]
mod common;

mod chromium;
mod latex;
mod page;
mod rescript;
