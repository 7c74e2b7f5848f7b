//! Delayed substitution. The thesis substitutes values into terms; both evaluators keep the term as it
//! is and carry the substitution beside it, which gives the same results.

use crate::Budget;
use crate::calculi::privatestate::syntax::Binder;

/// A substitution: a chain of frames, one for each enclosing binder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Substitution {
    last: u32,
    length: u32,
}

impl Substitution {
    pub const EMPTY: Substitution = Substitution { last: 0, length: 0 };
}

/// The frames of all the substitutions of a run.
pub struct Frames<V>(Vec<(V, u32)>);

impl<V: Copy> Frames<V> {
    pub fn new() -> Self {
        Frames(Vec::with_capacity(32))
    }

    #[inline]
    pub fn extend(&mut self, outer: Substitution, value: V) -> Substitution {
        self.0.push((value, outer.last));
        Substitution { last: self.0.len() as u32 - 1, length: outer.length + 1 }
    }

    /// The number of the frame that holds the value of `binder`.
    #[inline]
    pub fn find(&self, substitution: Substitution, binder: &Binder, budget: &Budget) -> usize {
        let distance = substitution.length - 1 - binder.level;
        budget.spend(distance as usize);
        (0..distance).fold(substitution.last as usize, |frame, _| self.0[frame].1 as usize)
    }

    #[inline]
    pub fn value(&self, frame: usize) -> V {
        self.0[frame].0
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }
}
