//! What a calculus can tell of one program without running it, for `analyze`.

// Only one calculus offers it.
#![cfg_attr(not(feature = "dataflow"), allow(dead_code))]

use super::{Context, Rejection};
use crate::engine::syntax::Span;

/// How a calculus analyzes its terms.
pub struct Analyzer<T>(pub(crate) fn(&T, &Context) -> Result<Analysis, Unanalyzed>);

pub(crate) struct Analysis {
    /// The bindings and writes on which the result does not depend, in the order of their points.
    pub dead: Vec<Mark>,
    pub cells: Vec<CellUse>,
}

/// A place in the source, with the calculus's name for what is there.
pub(crate) struct Mark {
    pub name: String,
    pub span: Span,
}

/// The cells that one place makes.
pub(crate) struct CellUse {
    pub made: Mark,
    /// The variables that may hold one.
    pub aliases: Vec<String>,
    /// The points after which none is read or written, by label.
    pub last_uses: Vec<(u32, Span)>,
}

pub(crate) enum Unanalyzed {
    Rejected(Rejection),
    /// The limit that the program is over.
    OverLimit(&'static str),
}
