//! How a model differs from the shared rules, and the work that one check may do.

use std::cell::Cell;

use lemmafuzz::Context;

/// Nodes visited or built while one program is checked.
const WORK_LIMIT: usize = 2_000_000;

/// A place where the shared rules branch. The catalog says which switches make each change.
#[derive(Clone, Copy)]
pub enum Change {
    // Bugs of stlc and poly-stlc.
    ArgumentHasResultType,
    CellIsNoValue,
    ArrowReadBackwards,
    ConsReturnsElement,
    TailIsHead,
    HeadOfPartialCons,
    ArgumentsNotEvaluated,
    VariablesAreIntegers,
    LookupIgnoresName,
    // Bugs of stlc-sub, and the property that each is checked with.
    VariableNotReplaced,
    RenamingReversed,
    ApplicationSwapped,
    FreshForBodyOnly,
    EveryVariableReplaced,
    SoundnessOnly,
    RewritingOnly,
    // Bugs of let-poly.
    ParameterNamesItsType,
    NoValueRestriction,
    UnifiesBackwards,
    NoOccursCheck,
    EliminatesInSolvedFormOnly,
    OccursCheckSkipsArrows,
    LetBecomesLambda,
    // Substitution as stlc-sub and let-poly define it.
    RenamesBinders,
    // Repairs.
    FreshForArgument,
    TypesMayGeneralise,
    RetypingSolvesEqualVariables,
    CyclicStoreEndsCheck,
}

impl Change {
    pub const fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// The check is over [`WORK_LIMIT`], or a type is over a limit.
pub struct OverLimit;

impl OverLimit {
    pub const REASON: &str = "over the limit on work or on the size of a type";
}

/// One model under one set of switches, for the length of one check.
pub struct Variant<'a> {
    pub cx: &'a Context,
    changes: u32,
    work: Cell<usize>,
}

impl<'a> Variant<'a> {
    pub fn new(cx: &'a Context, changes: u32) -> Self {
        Variant { cx, changes, work: Cell::new(0) }
    }

    pub fn has(&self, change: Change) -> bool {
        self.changes & change.bit() != 0
    }

    /// Counts one node of work.
    pub fn tick(&self) {
        self.work.set(self.work.get() + 1);
    }

    /// Counts work, and fails once there has been too much.
    pub fn spend(&self, work: usize) -> Result<(), OverLimit> {
        self.work.set(self.work.get() + work);
        if self.work.get() > WORK_LIMIT { Err(OverLimit) } else { Ok(()) }
    }

    /// Makes every later [`spend`](Variant::spend) fail.
    pub fn exhaust(&self) {
        self.work.set(WORK_LIMIT + 1);
    }
}
