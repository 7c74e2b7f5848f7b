//! Ends a run early once it is certain to use up its applications, which makes most divergence cheap.
//!
//! A call that reaches the same call again before it returns will do so for ever if nothing was changed
//! in between. Constants steer a run only through `if`, so they may differ too, as long as no branch
//! was chosen by one.

use super::World;
use super::state::Value;
use crate::Budget;
use crate::calculi::privatestate::limits::{APPLICATIONS, Limit};

/// How many closures deep two values are compared.
const DEPTH: u32 = 2;

#[derive(Default)]
pub(super) struct LoopDetector {
    open_calls: u32,
    /// Writes that changed a cell.
    changes: u32,
    /// Branches on a computed condition, and writes that changed more than constants.
    turns: u32,
    watched: Option<Call>,
}

#[derive(Clone, Copy)]
struct Call {
    function: Value,
    argument: Value,
    open_calls: u32,
    changes: u32,
    turns: u32,
}

/// Whether two values are surely the same term but for their constants.
fn alike(left: Value, right: Value, depth: u32, world: &World<'_>, work: &Budget) -> bool {
    match (left, right) {
        (Value::Const(left), Value::Const(right)) => left.base() == right.base(),
        _ if left == right => true,
        (Value::Lambda(lambda, left), Value::Lambda(other, right))
            if lambda == other && depth > 0 =>
        {
            let World { program, frames, .. } = world;
            work.spend(program.subterms(lambda).len())
                && program.free_in(lambda).all(|x| {
                    let [left, right] = [left, right]
                        .map(|s| frames.value(frames.find(s, program.binder(x), work)));
                    alike(left, right, depth - 1, world, work)
                })
        }
        _ => false,
    }
}

impl LoopDetector {
    #[inline]
    pub fn call(
        &mut self,
        function: Value,
        argument: Value,
        world: &World<'_>,
        work: &Budget,
    ) -> Result<(), Limit> {
        if let Some(outer) = self.watched {
            let pairs = [(outer.function, function), (outer.argument, argument)];
            if outer.changes == self.changes && pairs.iter().all(|(old, new)| old == new)
                || outer.turns == self.turns
                    && pairs.iter().all(|&(old, new)| alike(old, new, DEPTH, world, work))
            {
                return Err(APPLICATIONS);
            }
        }
        self.open_calls += 1;
        // Squares lie ever further apart, so a loop of any period comes to fit between two of them.
        let LoopDetector { open_calls, changes, turns, .. } = *self;
        if open_calls > 3 && open_calls.isqrt().pow(2) == open_calls {
            self.watched = Some(Call { function, argument, open_calls, changes, turns });
        }
        Ok(())
    }

    #[inline]
    pub fn returned(&mut self) {
        self.watched.take_if(|call| call.open_calls == self.open_calls);
        self.open_calls -= 1;
    }

    #[inline]
    pub fn branched(&mut self) {
        self.turns += 1;
    }

    #[inline]
    pub fn wrote(&mut self, old: Value, new: Value, world: &World<'_>, work: &Budget) {
        if self.watched.is_some() && old != new {
            self.changes += 1;
            self.turns += u32::from(!alike(old, new, DEPTH, world, work));
        }
    }
}
