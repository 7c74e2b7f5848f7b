//! Notices a run that cannot end: a call that is waiting for the very same call.

use super::state::{Env, Value};
use crate::calculi::dataflow::syntax::Point;

/// All that the value of a call depends on.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Call {
    pub closure: (Point, Env),
    pub argument: Value,
    /// How often a cell has changed its value.
    pub overwrites: usize,
}

/// Brent's method: one waiting call is watched, until it returns or the run is twice as deep.
#[derive(Default)]
pub(super) struct Loops {
    watched: Option<(Call, usize)>,
}

impl Loops {
    /// Whether this call repeats the one that is watched.
    #[inline]
    pub(super) fn enter(&mut self, call: Call, depth: usize) -> bool {
        match self.watched {
            Some((waiting, at)) if depth < 2 * at => return waiting == call,
            _ => self.watched = Some((call, depth)),
        }
        false
    }

    #[inline]
    pub(super) fn leave(&mut self, depth: usize) {
        self.watched.take_if(|(_, at)| *at == depth);
    }
}
