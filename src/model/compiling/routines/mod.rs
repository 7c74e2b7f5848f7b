//! A predicate compiled for calls whose inputs are known.
//!
//! Most calls in a test are such: a program is typed, or takes a step. Their rules need no unknowns
//! and no backtracking of bindings, so they become straight steps over registers. A predicate that
//! cannot be run so, such as ML's typing, has no routine.

mod body;
mod planner;

pub(super) use planner::plan_routines;

use super::{Op, Word};

pub type RoutineId = u32;
/// The inputs of a routine are its first registers.
pub type Register = u16;

/// Each step that tests something ends its clause if the test fails.
pub enum Step {
    /// Puts the parts of a node of this [key](Word::key) in the registers from `to` on.
    Unpack {
        from: Register,
        key: u32,
        to: Register,
        arity: u16,
    },
    /// Renames the binders of a node of this key, where they clash with the inputs.
    Open {
        from: Register,
        key: u32,
        to: Register,
    },
    /// Renames its one binder to `name`.
    Rename {
        from: Register,
        key: u32,
        name: Register,
        to: Register,
    },
    Is {
        from: Register,
        word: Word,
    },
    /// Tests for a node whose [bit](Word::form_bit) is among these.
    HasForm {
        from: Register,
        forms: u64,
    },
    Compare {
        one: Register,
        other: Register,
        is_equal: bool,
    },
    Load {
        word: Word,
        to: Register,
    },
    /// `is_plain` says that the form binds nothing and hides no hole.
    Build {
        form: u32,
        parts: Box<[Register]>,
        to: Register,
        is_plain: bool,
    },
    /// The outputs go to the registers from `to` on, and the rest of the clause runs for each solution.
    Call {
        routine: RoutineId,
        inputs: Box<[Register]>,
        to: Register,
        manner: Manner,
    },
    Not {
        routine: RoutineId,
        inputs: Box<[Register]>,
    },
    /// A built-in. One with a result puts it in `to`.
    Builtin {
        op: Op,
        inputs: [Register; 3],
        to: Register,
    },
    /// A name of this sort that is free in none of the terms, or with none, that is in no term at all.
    Name {
        sort: u32,
        avoids: Option<Register>,
        to: Register,
    },
    Commit,
    /// Nothing further on looks at the outputs of the call at this step, so it needs no other solution.
    Settle {
        call: u32,
    },
    /// The end of a clause, with its place in the table of rules.
    Yield {
        outputs: Box<[Register]>,
        coverage: Option<u32>,
    },
}

#[derive(Clone, Copy, Default)]
pub struct Manner {
    /// Whether one solution is enough.
    pub is_once: bool,
    /// Whether it may lead back to the same call.
    pub loops: bool,
    /// See [`Code::is_remembered`](super::Code::is_remembered).
    pub is_remembered: bool,
    /// Whether the next clause is likely to ask the same, as each rule for `E[…]` does.
    pub is_repeated: bool,
}

#[derive(Default)]
pub struct Routine {
    /// A bit for each argument of the predicate that it is given, and for each that it gives.
    pub inputs: u64,
    pub outputs: u64,
    pub input_count: usize,
    pub output_count: usize,
    /// For a context: the [bits](Word::form_bit) of the forms that may be in its hole, or 0 for any.
    pub redex: u64,
    pub registers: usize,
    /// Whether its inputs say which names a binder must avoid. A helper has that from its rule.
    pub is_rule: bool,
    /// Whether it may find one solution twice.
    pub may_repeat: bool,
    pub steps: Vec<Step>,
    /// The input that chooses among the clauses.
    pub switch: Option<Register>,
    /// For each form from `first_form` on, the steps at which the clauses that fit it start.
    pub cases: Vec<Box<[u32]>>,
    pub first_form: usize,
    pub otherwise: Box<[u32]>,
}

impl Routine {
    /// `None` if it takes an unknown to tell.
    #[inline]
    pub fn clauses_for(&self, inputs: &[Word]) -> Option<&[u32]> {
        let Some(switch) = self.switch else { return Some(&self.otherwise) };
        let word = inputs[usize::from(switch)];
        match self.cases.get(word.kind().wrapping_sub(self.first_form)) {
            Some(clauses) if word.is_node() => Some(clauses),
            _ => (!word.is_unknown()).then_some(&self.otherwise),
        }
    }
}
