//! A calculus with some of its switches on.

use std::fmt;

use super::Handle;
use super::handle::Aim;
use crate::engine::calculus::context::Detail;
use crate::engine::calculus::switch_set::SwitchSet;
use crate::engine::calculus::{Claim, Context, Switch};
use crate::engine::support::Error;

/// [`published`](Handle::published) or [`repaired`](Handle::repaired), with single switches changed.
///
/// It prints as it is written after `--rules`: `repaired --without weak-update`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RuleSet {
    calculus: Handle,
    from_repaired: bool,
    switches: SwitchSet,
}

impl RuleSet {
    pub(crate) fn new(calculus: Handle, from_repaired: bool) -> RuleSet {
        let on = calculus
            .switches()
            .iter()
            .enumerate()
            .filter(|(_, switch)| from_repaired && switch.is_in_repaired());
        let switches = on.fold(SwitchSet::default(), |set, (at, _)| set.set(at, true));
        RuleSet { calculus, from_repaired, switches }
    }

    /// Switches on a repair or an extension, in place of any other repair of the same fault.
    pub fn with(self, repair: &str) -> Result<RuleSet, Error> {
        let (place, switches) = (self.place(repair, false)?, self.calculus.switches());
        let fault = |at: usize| switches[at].replacement.unwrap_or(switches[at].id);
        let rivals = (0..switches.len()).filter(|at| fault(*at) == fault(place));
        Ok(RuleSet {
            switches: rivals.fold(self.switches, |set, at| set.set(at, at == place)),
            ..self
        })
    }

    /// Switches off a repair or an extension, and any that has replaced it in a built-in calculus.
    pub fn without(self, repair: &str) -> Result<RuleSet, Error> {
        let place = self.place(repair, false)?;
        let rules = RuleSet { switches: self.switches.set(place, false), ..self };
        self.calculus.switches()[place]
            .replacement
            .map_or(Ok(rules), |better| rules.without(better))
    }

    /// Plants a bug. For a model it may also be one that `mutants --derive` names.
    pub fn mutant(self, mutant: &str) -> Result<RuleSet, Error> {
        let derived = || {
            let wider = RuleSet { calculus: self.calculus.0.maker.with_derived_mutants()?, ..self };
            Some((wider, wider.place(mutant, true).ok()?))
        };
        let written = self.place(mutant, true).map(|place| (self, place));
        let (rules, place) = written.or_else(|unknown| derived().ok_or(unknown))?;
        Ok(RuleSet { switches: rules.switches.set(place, true), ..rules })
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

    /// The tested share on record for the set that it starts from.
    pub(crate) fn expected_percent(self) -> Option<u8> {
        let recorded = self.calculus.0.tested_percent[usize::from(self.from_repaired)];
        (recorded > 0).then_some(recorded)
    }

    pub(crate) fn base(self) -> &'static str {
        if self.from_repaired { "repaired" } else { "published" }
    }

    /// How it differs from its base: each id, after `with`, `without` or `mutant`.
    pub(crate) fn changes(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let base = RuleSet::new(self.calculus, self.from_repaired).switches;
        let verb = move |at: usize, switch: &Switch| match self.switches.contains(at) {
            _ if switch.is_mutant() => "mutant",
            true => "with",
            false => "without",
        };
        let switches = self.calculus.switches().iter().enumerate();
        let changed =
            switches.filter(move |(at, _)| self.switches.contains(*at) != base.contains(*at));
        // `--with` of a replaced repair says already that its replacement is off.
        let stand_ins: Vec<_> = changed.clone().filter_map(|(_, it)| it.replacement).collect();
        changed
            .filter(move |(_, switch)| !stand_ins.contains(&switch.id))
            .map(move |(at, switch)| (verb(at, switch), switch.id))
    }

    /// A context in which to run programs of `calculus`, which must be its own.
    #[track_caller]
    pub(crate) fn context(self, calculus: Handle, wanted: u64, detail: Detail) -> Context {
        assert_eq!(calculus, self.calculus, "the program and the rules are of different calculi");
        Context::with_tables(
            calculus.claims(),
            calculus.switches(),
            calculus.rules(),
            self.switches,
            wanted,
            detail,
        )
    }

    /// What programs are wanted for: these claims, under these rules.
    pub(crate) fn aim(self, claims: u64) -> Aim {
        Aim { switches: self.switches, claims }
    }

    fn place(self, id: &str, mutant: bool) -> Result<usize, Error> {
        let switches = self.calculus.switches();
        match switches.iter().position(|switch| switch.id == id && switch.is_mutant() == mutant) {
            Some(at) => Ok(at),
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

impl Claim {
    /// The verdict on record for the set that `rules` start from: `holds`, `refuted` or `vacuous`.
    pub fn expected(&self, rules: RuleSet) -> &'static str {
        match rules.is_from_repaired() {
            false if self.refuted.is_some() => "refuted",
            true if self.has_no_repair => "refuted",
            true if self.vacuous_when_repaired => "vacuous",
            _ => "holds",
        }
    }
}

impl fmt::Display for RuleSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.base())?;
        self.changes().try_for_each(|(verb, id)| write!(f, " --{verb} {id}"))
    }
}
