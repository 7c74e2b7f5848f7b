//! What is kept of a run.

use super::state::{Env, Pair, State, Value};
use crate::calculi::dataflow::syntax::Point;
use crate::engine::toolkit::{Buffer, reused};
use crate::{Rejection, StepId};

reused!(Judgment);

/// Why a run has no value.
pub enum Halt {
    Stuck(Box<Rejection>),
    OutOfFuel,
    TooDeep,
    Overflow,
}

impl Halt {
    /// As a search counts it.
    pub fn reason(&self) -> &'static str {
        match self {
            Halt::Stuck(_) => "stuck",
            Halt::OutOfFuel | Halt::TooDeep => "out of fuel",
            Halt::Overflow => "a number is over 64 bits",
        }
    }
}

impl From<Rejection> for Halt {
    fn from(rejection: Rejection) -> Halt {
        Halt::Stuck(Box::new(rejection))
    }
}

/// The conclusion of one sub-derivation: env ⊢ ⟨e^p, sto, w⟩ → ⟨v, sto′, w′, (L, V)⟩.
pub struct Judgment {
    pub env: Env,
    pub point: Point,
    /// The number of updates in w.
    pub before: usize,
    /// The number of updates in w′.
    pub after: usize,
    pub value: Value,
    pub pair: Pair,
    pub step: StepId,
}

pub struct Run {
    pub state: State,
    /// Every complete sub-derivation, premises first. The last is the whole, unless the run halted.
    pub judgments: Buffer<Judgment>,
    pub halt: Option<Halt>,
}
