//! The runs that are built on searches: an audit, a campaign, a comparison with another
//! implementation, and a measurement of speed.

pub(crate) mod audit;
pub(crate) mod auditor;
pub(crate) mod campaign;
pub(crate) mod differential;
pub(crate) mod findings;
pub(crate) mod timing;
