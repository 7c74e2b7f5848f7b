//! The ways a run can end.

use crate::Answer;
use crate::calculi::recency::limits::Limit;
use crate::calculi::recency::syntax::{Locations, Statement, Value};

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
