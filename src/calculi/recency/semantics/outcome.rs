//! The ways a run can end.

use crate::Answer;
use crate::calculi::recency::expr::{Statement, Value};
use crate::calculi::recency::lowering::Locations;

pub enum Outcome {
    Value(Value),
    Stuck(Box<Stuck>),
    Over(Limit),
}

/// A statement to which no rule applies.
pub struct Stuck {
    pub redex: Statement,
    pub reason: &'static str,
}

#[derive(Clone, Copy)]
pub enum Limit {
    /// The fuel, which was this many calls.
    Calls(usize),
    Size,
    Work,
}

impl Limit {
    pub(super) const MAX_SIZE: usize = 2_000_000;
    pub(super) const MAX_WORK: usize = 100_000_000;

    pub fn reason(self) -> &'static str {
        match self {
            Limit::Calls(_) => "out of fuel",
            Limit::Size => "over the limit of 2,000,000 nodes in a configuration",
            Limit::Work => "over the limit of 100,000,000 nodes visited in a run",
        }
    }
}

impl Stuck {
    pub fn message(&self, names: &Locations) -> String {
        format!("in `{}`, {}", names.show(&self.redex), self.reason)
    }
}

impl Outcome {
    pub fn answer(&self, names: &Locations) -> Answer {
        match self {
            Outcome::Value(Value::Pointer(_)) => Answer::value("<object>"),
            Outcome::Value(Value::Function(_)) => Answer::value("<function>"),
            Outcome::Value(value) => Answer::value(names.show(value)),
            Outcome::Stuck(stuck) => Answer::stuck(stuck.message(names)),
            Outcome::Over(Limit::Calls(fuel)) => Answer::out_of_fuel(format!("{fuel} calls")),
            Outcome::Over(limit) => Answer::out_of_fuel(limit.reason()),
        }
    }
}
