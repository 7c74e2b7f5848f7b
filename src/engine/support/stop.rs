//! A request that searches and shrinks end early, each with what it has so far.
//!
//! It holds for the whole process, as the signal that makes it does. Only the command line sets it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

pub(crate) static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Why work was cut short, for reports.
pub(crate) const INTERRUPTED: &str = "interrupted";

pub(crate) fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// The reason to report, once a stop is requested.
pub(crate) fn reason() -> Option<String> {
    is_requested().then(|| INTERRUPTED.to_owned())
}
