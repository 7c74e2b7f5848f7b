//! Works on many threads and takes the results in order, which makes a search deterministic.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, PoisonError, mpsc};

use super::limits::with_deep_stack;

/// More threads than this only waste address space.
const MAX_JOBS: usize = 256;
/// Programs in one task of a search.
pub(crate) const LARGEST_BATCH: u64 = 1024;

pub(crate) fn all_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Cuts a range into batches that start small, so that an early end wastes little, and grow to `largest`.
pub(crate) fn batches(range: Range<u64>, largest: u64) -> impl Iterator<Item = Range<u64>> + Send {
    let mut next = range.start;
    std::iter::from_fn(move || {
        let start = next;
        next = range.end.min(start.saturating_add((start - range.start).max(64).min(largest)));
        (start < next).then_some(start..next)
    })
}

/// Does `work` on each task and hands the results to `take` in the order of the tasks, until it breaks.
pub(crate) fn in_order<T: Send, R: Send>(
    mut tasks: impl Iterator<Item = T> + Send,
    jobs: usize,
    work: impl Fn(T) -> R + Sync,
    mut take: impl FnMut(R) -> ControlFlow<()>,
) {
    if jobs <= 1 {
        let _ = with_deep_stack(|| tasks.try_for_each(|task| take(work(task))));
        return;
    }
    let jobs = jobs.min(MAX_JOBS);
    let tasks = Mutex::new(tasks.enumerate());
    let next_task = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(4 * jobs);
        for _ in 0..jobs {
            let (sender, work) = (sender.clone(), &work);
            scope.spawn(move || {
                with_deep_stack(|| {
                    // Sending fails once `take` has had enough.
                    while next_task()
                        .is_some_and(|(number, task)| sender.send((number, work(task))).is_ok())
                    {
                    }
                });
            });
        }
        drop(sender);
        let mut early = BTreeMap::new();
        let mut due = 0;
        for (number, result) in receiver {
            early.insert(number, result);
            while let Some(result) = early.remove(&due) {
                due += 1;
                if take(result).is_break() {
                    return;
                }
            }
        }
    });
}
