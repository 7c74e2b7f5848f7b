//! The built-in calculi. Each is behind a default feature of its name.

#[cfg(feature = "dataflow")]
pub(crate) mod dataflow;
#[cfg(feature = "dataflow")]
pub use dataflow::Dataflow;
#[cfg(feature = "flowtyping")]
mod flowtyping;
#[cfg(feature = "flowtyping")]
pub use flowtyping::FlowTyping;
#[cfg(feature = "privatestate")]
mod privatestate;
#[cfg(feature = "privatestate")]
pub use privatestate::PrivateState;
#[cfg(feature = "recency")]
mod recency;
#[cfg(feature = "recency")]
pub use recency::Recency;

/// The handles of the built-in calculi.
pub const ALL: &[crate::Handle] = &[
    #[cfg(feature = "dataflow")]
    crate::Handle::of::<Dataflow>(),
    #[cfg(feature = "privatestate")]
    crate::Handle::of::<PrivateState>(),
    #[cfg(feature = "flowtyping")]
    crate::Handle::of::<FlowTyping>(),
    #[cfg(feature = "recency")]
    crate::Handle::of::<Recency>(),
];
