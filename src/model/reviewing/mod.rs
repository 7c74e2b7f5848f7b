//! Looks at the rules themselves: for probable slips, and for the bugs that could be planted in them.

pub(crate) mod derived;
pub(crate) mod lint;
pub(crate) mod score;
