//! The limits on a run.

use super::store::Value;
use crate::calculi::privatestate::budget::Budget;

const MAX_APPLICATIONS: u32 = 10_000;
const APPLICATIONS: &str = "10000 applications";
const MAX_DEPTH: u32 = 200_000;
const DEPTH: &str = "a derivation 200000 rules deep";
const MAX_RULES: i64 = 4_000_000;
const RULES: &str = "4 million rules";
/// A rule counts as this many steps of a search through ρ, σ or a substitution.
const STEPS_PER_RULE: usize = 64;

/// The limit that a run reached.
pub(in crate::calculi::privatestate) type Limit = &'static str;

pub(super) struct Fuel {
    applications: u32,
    depth: u32,
    pub work: Budget,
}

impl Fuel {
    pub fn new() -> Fuel {
        Fuel { applications: 0, depth: 0, work: Budget::new(MAX_RULES * STEPS_PER_RULE as i64) }
    }

    #[inline]
    pub fn enter_rule(&mut self) -> Result<(), Limit> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(DEPTH);
        }
        if self.work.spend(STEPS_PER_RULE) { Ok(()) } else { Err(RULES) }
    }

    #[inline]
    pub fn leave_rule(&mut self) {
        self.depth -= 1;
    }

    #[inline]
    pub fn apply(&mut self) -> Result<(), Limit> {
        self.applications += 1;
        if self.applications > MAX_APPLICATIONS { Err(APPLICATIONS) } else { Ok(()) }
    }
}

/// Ends a run early once it is certain to use up its applications, which makes most divergence cheap.
///
/// A call that reaches the same call again before it returns will do so for ever if nothing was
/// changed in between. Constants steer a run only through `if`, so they may differ too, as long as no
/// branch was chosen by one.
#[derive(Default)]
pub(super) struct LoopDetector {
    open_calls: u32,
    /// Writes that changed a cell.
    changes: u32,
    /// Branches on a computed condition, and writes that changed more than a constant.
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

fn differ_only_as_constants(left: Value, right: Value) -> bool {
    match (left, right) {
        (Value::Const(left), Value::Const(right)) => left.base() == right.base(),
        _ => left == right,
    }
}

impl LoopDetector {
    #[inline]
    pub fn call(&mut self, function: Value, argument: Value) -> Result<(), Limit> {
        if let Some(outer) = self.watched.filter(|outer| outer.function == function) {
            let same = outer.changes == self.changes && outer.argument == argument;
            if same
                || outer.turns == self.turns && differ_only_as_constants(outer.argument, argument)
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
    pub fn wrote(&mut self, old: Value, new: Value) {
        self.changes += u32::from(old != new);
        self.turns += u32::from(!differ_only_as_constants(old, new));
    }
}
