//! Lets a command finish what it is writing, or stop its children, on Ctrl-C or SIGTERM.

use std::sync::atomic::{AtomicBool, Ordering};

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// From now on a signal only makes [`is_requested`] true.
pub fn defer() {
    // It fails only if a handler is set already, and then signals are the embedding program's business.
    let _ = ctrlc::set_handler(|| REQUESTED.store(true, Ordering::Relaxed));
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
