//! A calculus with some of its switches on.

use std::fmt;

use super::context::Detail;
use super::{Calculus, Context, Error, Handle, Switch};

/// [`published`](Handle::published) or [`repaired`](Handle::repaired), with single switches changed.
///
/// It prints as it is written after `--rules`: `repaired --without weak-update`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RuleSet {
    calculus: Handle,
    from_repaired: bool,
    switches: u128,
}

impl RuleSet {
    pub(crate) fn new(calculus: Handle, from_repaired: bool) -> RuleSet {
        let on = calculus
            .switches()
            .iter()
            .enumerate()
            .filter(|(_, switch)| from_repaired && !switch.is_mutant());
        RuleSet { calculus, from_repaired, switches: on.map(|(at, _)| 1 << at).sum() }
    }

    /// Switches on a repair or an extension.
    pub fn with(self, repair: &str) -> Result<RuleSet, Error> {
        Ok(RuleSet { switches: self.switches | self.bit(repair, false)?, ..self })
    }

    /// Switches off a repair or an extension.
    pub fn without(self, repair: &str) -> Result<RuleSet, Error> {
        Ok(RuleSet { switches: self.switches & !self.bit(repair, false)?, ..self })
    }

    /// Plants a bug.
    pub fn mutant(self, mutant: &str) -> Result<RuleSet, Error> {
        Ok(RuleSet { switches: self.switches | self.bit(mutant, true)?, ..self })
    }

    /// Its calculus.
    pub fn calculus(self) -> Handle {
        self.calculus
    }

    /// Reads what `Display` writes.
    pub(crate) fn parse(calculus: Handle, text: &str) -> Result<RuleSet, Error> {
        let mut words = text.split_whitespace();
        let mut rules = match words.next().unwrap_or_default() {
            "published" => calculus.published(),
            "repaired" => calculus.repaired(),
            other => return Err(Error::unknown("rule set", other, ["published", "repaired"])),
        };
        while let Some(flag) = words.next() {
            let id = words.next().unwrap_or_default();
            rules = match flag {
                "--with" => rules.with(id)?,
                "--without" => rules.without(id)?,
                "--mutant" => rules.mutant(id)?,
                other => {
                    return Err(Error::unknown(
                        "switch",
                        other,
                        ["--with", "--without", "--mutant"],
                    ));
                }
            };
        }
        Ok(rules)
    }

    pub(crate) fn is_from_repaired(self) -> bool {
        self.from_repaired
    }

    pub(crate) fn base(self) -> &'static str {
        if self.from_repaired { "repaired" } else { "published" }
    }

    /// How it differs from its base: each id, after `with`, `without` or `mutant`.
    pub(crate) fn changes(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let changed = self.switches ^ RuleSet::new(self.calculus, self.from_repaired).switches;
        let verb = move |switch: &Switch| match (switch.is_mutant(), self.from_repaired) {
            (true, _) => "mutant",
            (false, true) => "without",
            (false, false) => "with",
        };
        (self.calculus.switches().iter().enumerate())
            .filter(move |(at, _)| changed >> at & 1 == 1)
            .map(move |(_, switch)| (verb(switch), switch.id))
    }

    /// A context in which to run programs of `calculus`, which must be its own.
    #[track_caller]
    pub(crate) fn context(self, calculus: Handle, wanted: u64, detail: Detail) -> Context {
        assert_eq!(calculus, self.calculus, "the program and the rules are of different calculi");
        Context::with_tables(calculus.claims(), calculus.rules(), self.switches, wanted, detail)
    }

    fn bit(self, id: &str, mutant: bool) -> Result<u128, Error> {
        let switches = self.calculus.switches();
        match switches.iter().position(|switch| switch.id == id && switch.is_mutant() == mutant) {
            Some(at) => Ok(1 << at),
            None => {
                let known = switches
                    .iter()
                    .filter(|switch| switch.is_mutant() == mutant)
                    .map(|switch| switch.id);
                Err(Error::unknown(if mutant { "mutant" } else { "repair" }, id, known))
            }
        }
    }
}

impl Context {
    /// The repaired rules of `C`, with no claim wanted and nothing recorded, for a generator that
    /// builds programs by the calculus's own relations. It is the same whatever is being tested.
    pub fn repaired<C: Calculus>() -> Context {
        let calculus = Handle::of::<C>();
        calculus.repaired().context(calculus, 0, Detail::Quiet)
    }
}

impl fmt::Display for RuleSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.base())?;
        self.changes().try_for_each(|(verb, id)| write!(f, " --{verb} {id}"))
    }
}
