//! Swarm testing: each program draws its own mix of features, and leaves many out.

use crate::Choices;
use crate::calculi::recency::types::Locs;

const MAX_DEPTH: usize = 3;

#[derive(Clone, Copy)]
pub(super) enum Action {
    Allocate,
    Write,
    Read,
    Demote,
    Alias,
    Probe,
    Call,
    Branch,
    Define,
}

/// The kinds of premise in the typing rules.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Premise {
    /// `⊢c`, and `dom Σ ∩ L = ∅`.
    Clean,
    /// A recent object flows to its summary.
    Flow,
    /// A new summary suits the object that it is made for.
    Summary,
    /// `⊢r` and `⊢w`.
    Access,
    /// An operand has the type that it needs.
    Operand,
    Subsumption,
    /// A function's declared types and environments are true of it and of its calls.
    Signature,
    /// A function's declared effects cover its own.
    Effects,
}

const PREMISES: [Premise; 8] = {
    use Premise::*;
    [Clean, Flow, Summary, Access, Operand, Subsumption, Signature, Effects]
};

/// The tendencies are in eighths.
pub(super) struct Style {
    weights: [(usize, Action); 9],
    /// The kind of premise that the program may ignore, once.
 pub careless_of: Option<Premise>,
 /// How many objects the program starts by making.
    pub makers: usize,
    /// How many actions follow.
    pub length: usize,
    /// The most actions in a branch or a body.
    pub inner_length: usize,
    pub locations: Locs,
    pub properties: usize,
    /// Ends by using everything that the types say is in the objects.
    pub probes_at_end: bool,
    /// To allocate at a location that is not yet in use.
    pub fresh_sites: usize,
    /// To make an object by way of a conditional.
    pub conditional_makers: usize,
    /// To make an object by way of a function.
    pub function_makers: usize,
    /// To end the branch that is not taken in a call that never returns.
    pub dead_ends: usize,
    /// To use a supertype where any would do.
    pub widening: usize,
    /// To store and pass variables, rather than constants.
    pub linking: usize,
}

impl Style {
    pub(super) fn choose(choices: &mut Choices<'_>) -> Style {
        let mut weight = |usual: usize| usual * choices.pick(&[0, 1, 1, 3]);
        let weights = [
            (1 + weight(3), Action::Allocate),
            (4 + weight(6), Action::Write),
            (weight(2), Action::Read),
            (weight(2), Action::Demote),
            (weight(2), Action::Alias),
            (weight(1), Action::Probe),
            (weight(3), Action::Call),
            (weight(1), Action::Branch),
            (weight(2), Action::Define),
        ];
        // Features that need each other seldom meet if each is drawn alone, so some programs have all.
        let has_all = choices.chance(1, 5);
        let mut tendency = || if has_all { 6 } else { *choices.pick(&[0, 0, 2, 4, 7]) };
        Style {
            weights,
            fresh_sites: (2 + tendency()).min(8),
            conditional_makers: tendency(),
            function_makers: tendency().min(4),
            dead_ends: tendency(),
            widening: tendency(),
            linking: 1 + tendency().min(5),
            careless_of: choices.chance(1, 2).then(|| *choices.pick(&PREMISES)),
 makers: *choices.pick(&[0, 1, 1, 2, 2, 2, 2, 3]),
            length: *choices.pick(&[1, 1, 2, 2, 3, 3, 4, 5, 6, 9]),
            inner_length: *choices.pick(&[0, 0, 0, 1, 1, 2]),
            locations: (0..*choices.pick(&[1, 2, 2, 3, 4, 4, 6])).collect(),
            properties: *choices.pick(&[1, 1, 2, 3]),
            probes_at_end: choices.chance(1, 2),
        }
    }

    /// Whether a block at this depth may contain blocks.
    pub(super) fn may_nest(&self, depth: usize) -> bool {
        depth < MAX_DEPTH
    }

    pub(super) fn action(&self, choices: &mut Choices<'_>, depth: usize) -> Action {
        // The last two make blocks, which grow rarer with depth.
        let nests = self.may_nest(depth) && choices.below(depth + 1) == 0;
        choices.weighted(&self.weights[..if nests { 9 } else { 7 }])
    }
}
