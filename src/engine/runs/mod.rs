//! The runs that are built on searches: an audit, a campaign, a comparison with another
//! implementation, measurements of speed and of what repairs reject, and the tests that suit any calculus.

pub(crate) mod audit;
pub(crate) mod auditor;
pub(crate) mod campaign;
pub(crate) mod cost;
pub(crate) mod differential;
pub(crate) mod findings;
pub(crate) mod grading;
mod model_audit;
mod suite;
pub(crate) mod timing;
mod witnesses;
