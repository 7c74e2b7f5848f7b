//! Turns a panic in a calculus into a finding.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Stands for the claim of a finding that is a panic.
pub(crate) const PANIC: &str = "panic";

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn catch<R>(body: impl FnOnce() -> R) -> Result<R, String> {
    CATCHING.set(true);
    let result = catch_unwind(AssertUnwindSafe(body));
    CATCHING.set(false);
    result.map_err(|payload| match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(payload) => payload.downcast_ref::<&str>().unwrap_or(&"no message").to_string(),
    })
}

/// Shrinking a panic raises it thousands of times. The hook is global, so only the command line sets it.
#[cfg(feature = "cli")]
pub(crate) fn silence_caught_panics() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |info| {
        if !CATCHING.get() {
            report(info);
        }
    }));
}
