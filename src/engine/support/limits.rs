//! The limits on input, and the stack that makes them safe.

/// Bytes of source text.
pub(crate) const MAX_SOURCE_BYTES: usize = 4 << 20;
/// Syntax nodes in a program.
pub(crate) const MAX_NODES: usize = 20_000;
/// Levels of nesting in the source.
pub(crate) const MAX_NESTING: usize = 10_000;

/// Rules recurse on the syntax, as they do on paper. Only the pages that are touched cost memory.
pub(crate) const STACK_BYTES: usize = 512 << 20;

/// Runs `body` with most of [`STACK_BYTES`] free, whatever thread the caller is on.
#[inline]
pub(crate) fn with_deep_stack<R>(body: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(STACK_BYTES / 4 * 3, STACK_BYTES, body)
}

pub(crate) fn source_too_long() -> String {
    format!("the source is over the limit of {} MiB", MAX_SOURCE_BYTES >> 20)
}
