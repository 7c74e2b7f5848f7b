//! The built-in calculi. Each is behind a default feature of its name.

#[cfg(feature = "dataflow")]
mod dataflow;
#[cfg(feature = "flowtyping")]
mod flowtyping;
#[cfg(feature = "privatestate")]
mod privatestate;
#[cfg(feature = "recency")]
mod recency;
