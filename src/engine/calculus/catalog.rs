//! What a calculus declares: its claims, its repairs and mutants, and its rules.

// Readings and replaced repairs serve only the built-in calculi.
#![cfg_attr(
    not(all(
        feature = "dataflow",
        feature = "flowtyping",
        feature = "privatestate",
        feature = "recency"
    )),
    allow(dead_code)
)]

use std::fmt;

/// How much a finding shows, from most to least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Grade {
    /// The main theorem or promise is false.
    Unsound,
    /// An auxiliary statement is false.
    Lemma,
    /// An evident misprint.
    Slip,
    /// It needs a rule that the source omits and that the model supplies.
    Reconstruction,
}

impl fmt::Display for Grade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Grade::Unsound => "unsound",
            Grade::Lemma => "lemma",
            Grade::Slip => "slip",
            Grade::Reconstruction => "reconstruction",
        })
    }
}

/// A lemma or theorem, with what `audit` should expect of it. A calculus has at most 64.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// The name on the command line.
    pub id: &'static str,
    /// Where the paper states it, and whether as a conjecture.
    pub source: &'static str,
    /// What it says, in a line.
    pub statement: &'static str,
    pub(crate) refuted: Option<Grade>,
    pub(crate) has_no_repair: bool,
    pub(crate) vacuous_when_repaired: bool,
    pub(crate) auxiliary: bool,
    pub(crate) readings: &'static [&'static str],
}

impl Claim {
    /// A claim that is expected to hold under both rule sets.
    pub const fn new(id: &'static str, source: &'static str, statement: &'static str) -> Claim {
        Claim {
            id,
            source,
            statement,
            refuted: None,
            has_no_repair: false,
            vacuous_when_repaired: false,
            auxiliary: false,
            readings: &[],
        }
    }

    /// Records that the published rules refute it. A finding has the grade of its repair, and this
    /// one only if no repair mends it. Of a repair's witnesses, `audit` shows that of the gravest claim.
    pub const fn refuted(self, grade: Grade) -> Claim {
        Claim { refuted: Some(grade), ..self }
    }

    /// Records that the repaired rules refute it too. Searches of those rules then leave it out
    /// unless it is named.
    pub const fn without_repair(self) -> Claim {
        Claim { has_no_repair: true, ..self }
    }

    /// Records that no program meets its hypotheses under the repaired rules.
    pub const fn vacuous_when_repaired(self) -> Claim {
        Claim { vacuous_when_repaired: true, ..self }
    }

    /// Marks a claim that does not speak of whole programs: it sets a program's verdict only when named.
    pub const fn auxiliary(self) -> Claim {
        Claim { auxiliary: true, ..self }
    }

    /// The readings of the paper's gaps that every counterexample to it rests on, each in a few words.
    pub(crate) const fn rests_on(self, readings: &'static [&'static str]) -> Claim {
        Claim { readings, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SwitchKind {
    Repair(Grade),
    Extension,
    Mutant,
}

/// A named change that the rules consult through [`Context::has`](crate::Context::has).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Switch {
    /// The name on the command line.
    pub id: &'static str,
    /// What it changes, in a line.
    pub change: &'static str,
    pub(crate) kind: SwitchKind,
    pub(crate) restores: &'static [&'static str],
    pub(crate) readings: &'static [&'static str],
    pub(crate) replacement: Option<&'static str>,
}

impl Switch {
    const fn new(id: &'static str, kind: SwitchKind, change: &'static str) -> Switch {
        Switch { id, change, kind, restores: &[], readings: &[], replacement: None }
    }

    /// A change to the published rules without which a claim is false.
    pub const fn repair(id: &'static str, grade: Grade, change: &'static str) -> Switch {
        Switch::new(id, SwitchKind::Repair(grade), change)
    }

    /// A repair that only accepts more programs.
    pub const fn extension(id: &'static str, change: &'static str) -> Switch {
        Switch::new(id, SwitchKind::Extension, change)
    }

    /// A bug planted in the repaired rules, to measure the search.
    pub const fn mutant(id: &'static str, change: &'static str) -> Switch {
        Switch::new(id, SwitchKind::Mutant, change)
    }

    /// The ids of claims that fail without this repair. `audit` finds a witness for each; if none
    /// is listed, it takes the first claim that fails.
    pub const fn restores(self, claims: &'static [&'static str]) -> Switch {
        Switch { restores: claims, ..self }
    }

    /// The readings of the paper's gaps that every witness of this repair rests on, each in a few words.
    /// For one that only some programs need, see [`Rule::reading`].
    pub(crate) const fn rests_on(self, readings: &'static [&'static str]) -> Switch {
        Switch { readings, ..self }
    }

    /// Names a repair of the same fault that rejects less, and that `repaired` has in place of this one.
    /// Switching this one on switches that one off, and switching this one off switches off both.
    ///
    /// Saved counterexamples then replay under the better repair, so it should give every program that
    /// this one accepts the same type.
    pub(crate) const fn replaced_by(self, better: &'static str) -> Switch {
        Switch { replacement: Some(better), ..self }
    }

    pub(crate) const fn is_in_repaired(&self) -> bool {
        !matches!(self.kind, SwitchKind::Mutant) && self.replacement.is_none()
    }

    /// Whether it is a repair that `repaired` has, rather than an extension.
    pub(crate) fn mends_a_fault(&self) -> bool {
        matches!(self.kind, SwitchKind::Repair(_)) && self.is_in_repaired()
    }

    /// Whether this is a mutant, rather than a repair or an extension.
    pub fn is_mutant(&self) -> bool {
        self.kind == SwitchKind::Mutant
    }

    /// `repair`, `extension` or `mutant`.
    pub fn kind(&self) -> &'static str {
        match self.kind {
            SwitchKind::Repair(_) => "repair",
            SwitchKind::Extension => "extension",
            SwitchKind::Mutant => "mutant",
        }
    }
}

/// Something that coverage counts: an inference rule, a clause of a claim, a construct or a reading.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The paper's name for it. No two in a calculus are equal.
    pub name: &'static str,
    /// `rule`, `clause`, `construct` or `reading`.
    pub kind: &'static str,
}

impl Rule {
    /// An inference or reduction rule.
    pub const fn new(name: &'static str) -> Rule {
        Rule { name, kind: "rule" }
    }

    /// A clause of a claim, to be counted when it is checked on something, not when it is trivial.
    pub const fn clause(name: &'static str) -> Rule {
        Rule { name, kind: "clause" }
    }

    /// A construct that has no rule of its own, such as one operator or one kind of pattern.
    pub const fn construct(name: &'static str) -> Rule {
        Rule { name, kind: "construct" }
    }

    /// A reading of a gap in the paper, to be [reached](crate::Context::reach) where it makes a difference.
    /// A finding names those that its program reaches, and `audit` prefers the witness with the fewest.
    pub(crate) const fn reading(name: &'static str) -> Rule {
        Rule { name, kind: "reading" }
    }
}
