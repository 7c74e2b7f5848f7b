//! The other implementations that `diff` runs, each as a child process within limits.

mod child;
pub mod interpreter;
pub mod rescript;
