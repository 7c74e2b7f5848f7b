//! Tests against real outside tools. `.ci/run` installs them and runs `cargo test --test main -- --ignored`.

mod chromium;
mod latex;
mod page;
mod rescript;
