//! Swarm testing: each program draws its own mix of features, and leaves many out.

use super::structures::Structure;
use crate::Choices;
use crate::calculi::recency::typing::Locs;

/// Blocks nest deeper only along one path, by [`Style::more_nesting`].
const MAX_DEPTH: usize = 3;

#[derive(Clone, Copy, PartialEq)]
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

/// Each action with its least and its usual weight.
const ACTIONS: [(usize, usize, Action); 9] = [
    (1, 3, Action::Allocate),
    (3, 4, Action::Write),
    (0, 2, Action::Read),
    (0, 2, Action::Demote),
    (0, 2, Action::Alias),
    (0, 1, Action::Probe),
    (0, 2, Action::Call),
    (0, 1, Action::Branch),
    (0, 3, Action::Define),
];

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

impl Premise {
    /// A program that is careless of a premise has more of the actions in which it comes up.
    fn comes_up_in(self, action: Action) -> bool {
        match self {
            Premise::Clean => matches!(action, Action::Branch | Action::Demote),
            Premise::Flow | Premise::Summary | Premise::Access => {
                matches!(action, Action::Write | Action::Demote)
            }
            Premise::Operand => action == Action::Call,
            Premise::Subsumption => matches!(action, Action::Alias | Action::Define),
            Premise::Signature | Premise::Effects => action == Action::Define,
        }
    }
}

/// The tendencies are in eighths.
pub(super) struct Style {
    weights: [(usize, Action); 9],
    /// The kind of premise that the program may ignore, once.
    pub careless_of: Option<Premise>,
    /// What the program starts by building, if anything.
    pub structure: Option<Structure>,
    /// How many objects it then makes.
    pub makers: usize,
    /// How many actions follow.
    pub length: usize,
    /// The most actions in a branch or a body.
    pub inner_length: usize,
    /// How many more the next of them has.
    pub more_inside: usize,
    /// How many more blocks are to start with a block of their own.
    pub more_nesting: usize,
    /// How many more times the next object is written when it is made.
    pub more_writes: usize,
    /// Whether a function mostly takes the function before it, so that types reach the third order.
    pub has_towers: bool,
    /// Whether types are joined and compared by the rules. If not they are guessed at, since a bug in
    /// those rules would otherwise shape the very programs that should show it.
    pub asks_rules: bool,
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
    /// To choose among the two newest variables only.
    pub focus: usize,
}

impl Style {
    pub(super) fn choose(choices: &mut Choices<'_>) -> Style {
        let careless_of = choices.chance(1, 2).then(|| *choices.pick(&PREMISES));
        let has_towers = choices.chance(1, 24);
        let weights = ACTIONS.map(|(least, usual, action)| {
            let is_needed = careless_of.is_some_and(|premise| premise.comes_up_in(action))
                || has_towers && matches!(action, Action::Define | Action::Call);
            (least + usual * if is_needed { 4 } else { *choices.pick(&[0, 1, 1, 3]) }, action)
        });
        // Features that need each other seldom meet if each is drawn alone, so some programs have all.
        let has_all = choices.chance(1, 6);
        let mut tendency = || if has_all { 7 } else { *choices.pick(&[0, 0, 2, 4, 7]) };
        let (fresh_sites, conditional_makers, dead_ends) = (tendency(), tendency(), tendency());
        let (function_makers, widening, linking) = (tendency(), tendency(), tendency());
        let makers = if has_all { 2 } else { *choices.pick(&[0, 1, 1, 1, 2, 2, 3]) };
        let length = *choices.pick(if has_all { &[0, 1, 2] } else { &[1, 2, 2, 3, 3, 4, 5, 6, 9] });
        let locations = *choices.pick(if has_all { &[4, 6] } else { &[1, 2, 2, 3, 4] });
        // Every state is re-typed, so these share one tail. A larger pool comes with statements that use it.
        let mut more = [0; 5];
        more[choices.below(5)] = choices.tail();
        let [more_objects, more_writes, more_actions, more_inside, more_nesting] = more;
        let scale = choices.scale();
        let style = Style {
            weights,
            structure: None,
            careless_of,
            fresh_sites: 1 + fresh_sites,
            conditional_makers,
            function_makers: function_makers.min(5),
            dead_ends,
            widening: widening.max(4 * usize::from(careless_of == Some(Premise::Access))),
            linking: 2 + linking.min(4),
            focus: *choices.pick(&[2, 6]),
            makers: makers * scale + more_objects,
            length: (length + 3 * usize::from(has_towers)) * scale + more_actions,
            inner_length: *choices.pick(&[0, 0, 0, 1, 1, 2]),
            more_inside,
            more_nesting,
            more_writes,
            has_towers,
            asks_rules: !choices.chance(1, 12),
            locations: (0..locations * choices.between(1, scale) + more_objects).collect(),
            properties: *choices.pick(&[1, 1, 2, 3]) + more_writes,
            probes_at_end: has_all || choices.chance(1, 2),
        };
        if choices.chance(1, 20) { style.with_structure(choices) } else { style }
    }

    /// A structure takes the place of the first objects, and has locations and properties enough.
    fn with_structure(self, choices: &mut Choices<'_>) -> Style {
        let size = choices.between(3, 7) + choices.tail();
        let (structure, objects, properties) = match choices.chance(1, 2) {
            true => (Structure::Record(size + 1), 2, size + 1),
            false => (Structure::Chain(size), size, self.properties),
        };
        let locations = (0..self.locations.len().max(objects)).collect();
        Style {
            structure: Some(structure),
            makers: 0,
            fresh_sites: 8,
            locations,
            properties,
            ..self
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
