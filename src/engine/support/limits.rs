//! The limits on input.

/// Bytes of source text.
pub(crate) const MAX_SOURCE_BYTES: usize = 4 << 20;
/// Syntax nodes in a program.
pub(crate) const MAX_NODES: usize = 20_000;
/// Levels of nesting in the source.
pub(crate) const MAX_NESTING: usize = 10_000;

pub(crate) fn source_too_long() -> String {
    format!("the source is over the limit of {} MiB", MAX_SOURCE_BYTES >> 20)
}
