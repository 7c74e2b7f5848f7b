//! A request that searches and shrinks end early, each with what it has so far.
//!
//! It holds for the whole process, as the signal that makes it does. Only the command line sets it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

pub(crate) static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static IS_LATE: AtomicBool = AtomicBool::new(false);

/// Why work was cut short, for reports.
pub(crate) const INTERRUPTED: &str = "interrupted";
pub(crate) const OUT_OF_TIME: &str = "the time ran out";

/// Whether a signal has come.
pub(crate) fn is_interrupted() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

pub(crate) fn is_requested() -> bool {
    is_interrupted() || IS_LATE.load(Ordering::Relaxed)
}

/// The reason to report, once a stop is requested.
pub(crate) fn reason() -> Option<String> {
    is_requested().then(|| if is_interrupted() { INTERRUPTED } else { OUT_OF_TIME }.to_owned())
}

/// Does `work`, with a stop requested from `limit` on until it returns. Calls must not overlap.
pub(crate) fn within<R>(limit: Option<Duration>, work: impl FnOnce() -> R) -> R {
    struct Withdraw;
    impl Drop for Withdraw {
        fn drop(&mut self) {
            IS_LATE.store(false, Ordering::Relaxed);
        }
    }
    let Some(limit) = limit else { return work() };
    let _withdraw = Withdraw;
    IS_LATE.store(limit.is_zero(), Ordering::Relaxed);
    thread::scope(|scope| {
        let (_working, finished) = mpsc::channel::<()>();
        let timer = thread::Builder::new().stack_size(64 << 10).spawn_scoped(scope, move || {
            if finished.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
                IS_LATE.store(true, Ordering::Relaxed);
            }
        });
        // With no timer, only stopping at once keeps to the limit.
        IS_LATE.fetch_or(timer.is_err(), Ordering::Relaxed);
        work()
    })
}
