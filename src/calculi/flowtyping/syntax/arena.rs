//! The memory and the work budget of one program's check.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;

use super::Expr;
use crate::calculi::flowtyping::typing::TypeTable;
use crate::{Budget, Rejection};

/// Enough for most generated programs, so that a check allocates once.
const INITIAL_BYTES: usize = 60 << 10;

/// Owns every term and type that is made while one program is typed, run and transformed.
///
/// Work is counted in nodes visited, not in time, so that verdicts are the same on every machine.
pub struct Arena<'a> {
    bump: Bump,
    pub types: RefCell<TypeTable<'a>>,
    /// How many variable slots the source program uses. CPS takes those above.
    pub source_slots: Cell<u32>,
    /// The occurrences of those that have been made so far, which every CPS term shares.
    pub(super) generated: RefCell<Vec<Option<Expr<'a>>>>,
    budget: Budget,
}

/// The budget is spent.
#[derive(Clone, Copy, Debug)]
pub struct OverLimit;

/// Why there is no derivation.
#[derive(Clone, Debug)]
pub enum Failure {
    Rejected(Box<Rejection>),
    OverLimit,
}

impl From<Rejection> for Failure {
    fn from(rejection: Rejection) -> Failure {
        Failure::Rejected(Box::new(rejection))
    }
}

impl From<OverLimit> for Failure {
    fn from(_: OverLimit) -> Failure {
        Failure::OverLimit
    }
}

/// Separates a rejection, which is an answer, from a spent budget, which is none.
pub fn decided<T>(result: Result<T, Failure>) -> Result<Result<T, Rejection>, OverLimit> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Failure::Rejected(rejection)) => Ok(Err(*rejection)),
        Err(Failure::OverLimit) => Err(OverLimit),
    }
}

impl<'a> Arena<'a> {
    pub fn new() -> Arena<'a> {
        Arena {
            bump: Bump::with_capacity(INITIAL_BYTES),
            types: RefCell::default(),
            source_slots: Cell::new(0),
            generated: RefCell::default(),
            budget: Budget::new(usize::MAX),
        }
    }

    #[inline]
    pub fn alloc<T>(&self, value: T) -> &T {
        self.bump.alloc(value)
    }

    #[inline]
    pub fn slice<T>(
        &self,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
    ) -> &[T] {
        self.bump.alloc_slice_fill_iter(items)
    }

    pub fn bytes(&self) -> usize {
        self.bump.allocated_bytes()
    }

    /// Sets the work that may still be done, and returns what was left.
    pub fn grant(&self, work: i64) -> i64 {
        self.budget.grant(work)
    }

    /// Counts work that is finished whatever the budget says.
    #[inline]
    pub fn charge(&self, work: usize) {
        self.budget.spend(work);
    }

    /// Counts work, and fails once the budget is spent.
    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), OverLimit> {
        if self.budget.spend(work) { Ok(()) } else { Err(OverLimit) }
    }
}
