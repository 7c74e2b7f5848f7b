//! Child processes within limits: the other implementations that `diff` runs, and trials of files
//! that may hang.

mod child;
pub mod interpreter;
pub mod rescript;
pub mod trial;
