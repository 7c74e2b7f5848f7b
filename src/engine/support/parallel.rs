//! Works on many threads and takes the results in order, which makes a search deterministic.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, PoisonError, mpsc};

use super::stack::{self, with_deep_stack};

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
/// A panic waits for its turn too, so it cannot hide an earlier result.
pub(crate) fn in_order<T: Send, R: Send>(
    tasks: impl Iterator<Item = T> + Send,
    jobs: usize,
    work: impl Fn(T) -> R + Sync,
    mut take: impl FnMut(R) -> ControlFlow<()>,
) {
    let tasks = Mutex::new(tasks.enumerate());
    let next_task = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
    let (jobs, stack_size) =
        if jobs > 1 { stack::for_workers(jobs.min(MAX_JOBS), 0) } else { (1, 0) };
    let alone = |take: &mut dyn FnMut(R) -> ControlFlow<()>| {
        let mut tasks = std::iter::from_fn(next_task);
        let _ = with_deep_stack(|| tasks.try_for_each(|(_, task)| take(work(task))));
    };
    if jobs == 1 {
        return alone(&mut take);
    }
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(4 * jobs);
        let start = |_| {
            let (sender, work) = (sender.clone(), &work);
            let result_of = move |task| catch_unwind(AssertUnwindSafe(|| work(task)));
            stack::spawn(scope, stack_size, move || {
                // Sending fails once `take` has had enough.
                while next_task()
                    .is_some_and(|(number, task)| sender.send((number, result_of(task))).is_ok())
                {
                }
            })
            .ok()
        };
        let workers: Vec<_> = (0..jobs).map_while(start).collect();
        drop(sender);
        if workers.is_empty() {
            return alone(&mut take);
        }
        let (mut early, mut due) = (BTreeMap::new(), 0);
        let _ = receiver.into_iter().try_for_each(|(number, result)| {
            early.insert(number, result);
            while let Some(result) = early.remove(&due) {
                due += 1;
                take(result.unwrap_or_else(|panic| resume_unwind(panic)))?;
            }
            ControlFlow::Continue(())
        });
        // Only a join waits until the stack is given back.
        for worker in workers {
            worker.join().unwrap_or_else(|panic| resume_unwind(panic));
        }
    });
}
