//! Stacks on which rules can recurse as they do on paper.
//!
//! Each is [`FULL`], of which only the touched pages cost memory, unless the address space is limited.
//! Then they share what is left with the heap, and what might not fit is refused: a large program
//! before it is run, and a deep run when its rules next consult their context.

use std::cell::Cell;
use std::sync::{LazyLock, Mutex};
use std::thread::{Builder, Scope, ScopedJoinHandle};
use std::{fs, io};

use super::limits::MAX_NESTING;
use super::panics::refuse;

const FULL: usize = 512 << 20;
/// There are fewer workers rather than shorter stacks than this.
const LEAST: usize = 64 << 20;
/// What the rules may use for each level of a program.
const BYTES_PER_LEVEL: usize = 16 << 10;

thread_local! {
    /// The lowest address and the size of the stack, if it is one of ours.
    static CURRENT: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// The first number after `label` in a file of /proc.
fn figure(text: &str, label: &str) -> Option<usize> {
    text.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

/// How much can still be mapped, if there is a limit. Only Linux enforces them, and only it is asked.
fn room() -> Option<usize> {
    let read = |path| fs::read_to_string(path).unwrap_or_default();
    static LIMITS: LazyLock<([Option<usize>; 2], bool)> = LazyLock::new(|| {
        let [limits, overcommit] = ["/proc/self/limits", "/proc/sys/vm/overcommit_memory"]
            .map(|path| fs::read_to_string(path).unwrap_or_default());
        let limits = ["Max address space", "Max data size"].map(|label| figure(&limits, label));
        (limits, overcommit.trim() == "2")
    });
    let bytes = |text: &str, label| figure(text, label).map(|kib| kib.saturating_mul(1024));
    let (limits, commit_is_limited) = *LIMITS;
    let of_process = limits.into_iter().zip(["VmSize:", "VmData:"]).filter_map(|(limit, used)| {
        Some(limit?.saturating_sub(bytes(&read("/proc/self/status"), used)?))
    });
    let of_machine = commit_is_limited.then(|| read("/proc/meminfo")).and_then(|memory| {
        Some(bytes(&memory, "CommitLimit:")?.saturating_sub(bytes(&memory, "Committed_AS:")?))
    });
    of_process.chain(of_machine).min()
}

/// The size for a thread that works alone, or that waits for workers.
fn for_one() -> usize {
    room().map_or(FULL, |room| (room / 8 * 3).clamp(1 << 20, FULL))
}

fn needed_by(nodes: usize) -> usize {
    nodes.min(MAX_NESTING) * BYTES_PER_LEVEL
}

/// How many of `wanted` workers there is room for, on programs of so many nodes, and the stack of each.
pub(crate) fn for_workers(wanted: usize, nodes: usize) -> (usize, usize) {
    let Some(half) = room().map(|room| room / 2) else { return (wanted, FULL) };
    let workers = wanted.min(half / needed_by(nodes).max(LEAST)).max(1);
    (workers, (half / workers).min(FULL))
}

/// About where the stack has got to. It grows downwards.
#[inline(always)]
pub(crate) fn here() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

fn on_new_stack<R>(size: usize, body: impl FnOnce() -> R) -> R {
    struct Restore((usize, usize));
    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0);
        }
    }
    let _outer = Restore(CURRENT.replace((here().saturating_sub(size), size)));
    body()
}

/// Runs `body` on a deep stack, whatever thread the caller is on.
#[inline]
pub(crate) fn with_deep_stack<R>(body: impl FnOnce() -> R) -> R {
    if CURRENT.get().1 > 0 {
        return body();
    }
    let size = for_one();
    stacker::grow(size, || on_new_stack(size, body))
}

/// A thread's own stack is only reserved, even on Windows, and failing to get one is no panic.
pub(crate) fn spawn<'scope, R: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    size: usize,
    body: impl FnOnce() -> R + Send + 'scope,
) -> io::Result<ScopedJoinHandle<'scope, R>> {
    Builder::new().stack_size(size).spawn_scoped(scope, move || on_new_stack(size, body))
}

/// Runs `body` on a thread with the deepest stack that can be had, or on this one if none will start.
pub(crate) fn on_deep_thread<R: Send>(body: impl FnOnce() -> R + Send) -> R {
    let body = Mutex::new(Some(body));
    let run = || body.lock().ok().and_then(|mut body| body.take()).expect("it runs once")();
    std::thread::scope(|scope| {
        let mut sizes =
            std::iter::successors(Some(for_one()), |size| (*size > LEAST).then_some(size / 2));
        match sizes.find_map(|size| spawn(scope, size, run).ok()) {
            Some(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            None => with_deep_stack(run),
        }
    })
}

/// Below this address only a reserve is left, for what recurses without asking.
#[inline]
pub(crate) fn red_line() -> usize {
    let (bottom, size) = CURRENT.get();
    bottom + (size / 4).min(FULL / 16)
}

#[cold]
fn too_short(what: &str) -> String {
    let size = CURRENT.get().1;
    let advice = if size < FULL {
        "that the limit on memory leaves; raise it (`ulimit -v`), or take fewer `--jobs`"
    } else {
        "that there is; recursion must be bounded by fuel"
    };
    format!("{what} more than the {} MiB of stack {advice}", size >> 20)
}

/// An error once the stack is past its [`red_line`].
#[inline]
pub(crate) fn has_room() -> Result<(), String> {
    let is_low = (CURRENT.get().0..red_line()).contains(&here());
    if is_low { Err(too_short("the recursion needs")) } else { Ok(()) }
}

/// An error unless rules can recurse over a program of so many nodes.
#[inline]
pub(crate) fn holds(nodes: usize) -> Result<(), String> {
    if needed_by(nodes) <= CURRENT.get().1 {
        return Ok(());
    }
    Err(too_short(&format!("a program of {nodes} nodes may need")))
}

#[inline]
pub(crate) fn require(enough: Result<(), String>) {
    enough.unwrap_or_else(|why| refuse(why));
}
