//! Claims under a rule set: the thing that is checked, searched and shrunk.

use super::{Fault, Report};
use crate::engine::calculus::context::{Detail, Status};
use crate::engine::calculus::{Claim, Context};
use crate::engine::programs::handle::Aim;
use crate::engine::programs::program::Shrunk;
use crate::engine::programs::{Handle, Program, RuleSet};
use crate::engine::shrinking::Effort;
use crate::engine::support::{Choices, Error};

/// Some claims of a calculus under a rule set: all of them, until one is named.
///
/// Its methods panic if they are given a program of another calculus, or meet a mistake in the calculus
/// that [`Search::run`](crate::Search::run) would return as an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Property {
    rules: RuleSet,
    named: u64,
    /// A program on which one of these claims fails under the repaired rules has no fault here.
    control: u64,
}

impl Property {
    /// Every claim, under these rules.
    pub fn new(rules: RuleSet) -> Property {
        Property { rules, named: 0, control: 0 }
    }

    /// Names a claim. Only the claims that are named are tested.
    pub fn claim(self, id: &str) -> Result<Property, Error> {
        let claims = self.calculus().claims();
        match claims.iter().position(|claim| claim.id == id) {
            Some(at) => Ok(Property { named: self.named | 1 << at, ..self }),
            None => Err(Error::unknown("claim", id, claims.iter().map(|claim| claim.id))),
        }
    }

    /// Its rules.
    pub fn rules(self) -> RuleSet {
        self.rules
    }

    /// The verdict of each claim on one program, with the evidence.
    pub fn check(self, program: &Program) -> Report {
        self.report(program, Detail::Explained)
    }

    pub(crate) fn calculus(self) -> Handle {
        self.rules.calculus()
    }

    pub(crate) fn under(self, rules: RuleSet) -> Property {
        Property { rules, ..self }
    }

    /// Narrowed to the claim of a fault. A panic belongs to no one claim.
    pub(crate) fn only(self, fault: Fault) -> Property {
        Property { named: 0, ..self }.claim(fault.claim).unwrap_or(self)
    }

    /// Counts a failure only if the repaired rules do not fail on the program, as for killing a mutant.
    pub(crate) fn unless_repaired_fails(self) -> Property {
        Property { control: self.searched(), ..self }
    }

    /// Names a claim that searches leave out, if only such a claim fails on this program.
    pub(crate) fn with_what_fails_on(self, program: &Program) -> Property {
        let every = Property { named: self.named_or(|_| true), ..self };
        if every.searched() == self.searched() || !self.faults(program).is_empty() {
            return self;
        }
        every.faults(program).first().map_or(self, |fault| self.only(*fault))
    }

    pub(crate) fn named_claims(self) -> impl Iterator<Item = &'static Claim> {
        self.claims_in(self.named).map(|(_, claim)| claim)
    }

    pub(crate) fn claims_in(self, set: u64) -> impl Iterator<Item = (usize, &'static Claim)> {
        self.calculus().claims().iter().enumerate().filter(move |(at, _)| set >> at & 1 == 1)
    }

    /// The claims that are named, or else those that `by_default` accepts.
    fn named_or(self, by_default: impl Fn(&Claim) -> bool) -> u64 {
        match self.named {
            0 => self
                .claims_in(u64::MAX)
                .filter(|(_, claim)| by_default(claim))
                .map(|(at, _)| 1 << at)
                .sum(),
            named => named,
        }
    }

    /// The claims that a search tests. One that has no repair would end every search of repaired rules.
    pub(crate) fn searched(self) -> u64 {
        self.named_or(|claim| !(claim.has_no_repair && self.rules.is_from_repaired()))
    }

    /// The claims that set a program's verdict.
    pub(crate) fn deciding(self) -> u64 {
        self.named_or(|claim| !claim.auxiliary)
    }

    /// Without the claims that do not speak of whole programs, unless they are named.
    pub(crate) fn of_whole_programs(self) -> Property {
        Property { named: self.deciding() & self.searched(), ..self }
    }

    pub(crate) fn aim(self) -> Aim {
        self.rules.aim(self.searched())
    }

    /// The program that a search for this property makes of these choices. Unlike
    /// [`Handle::generate`] it knows the rules and claims, from which a model derives its cases.
    pub fn generate(self, choices: &mut Choices<'_>) -> Program {
        self.calculus().0.maker.generate(self.aim(), choices)
    }

    pub(crate) fn quiet_context(self) -> Context {
        self.rules.context(self.calculus(), self.searched(), Detail::Quiet)
    }

    pub(crate) fn report(self, program: &Program, detail: Detail) -> Report {
        let cx = self.rules.context(program.calculus(), self.named_or(|_| true), detail);
        let panic = program.check_in(&cx).err();
        Report::new(self.calculus().claims(), self.deciding(), cx, panic)
    }

    /// The readings of the paper that checking this program calls on.
    pub(crate) fn readings(self, program: &Program) -> Vec<&'static str> {
        let cx = self.quiet_context();
        let _ = program.check_in(&cx);
        cx.counters.readings(cx.rule_table)
    }

    /// What fails on a program, claims about whole programs first.
    pub(crate) fn faults(self, program: &Program) -> Vec<Fault> {
        self.faults_in(
            &self.rules.context(program.calculus(), self.searched(), Detail::Quiet),
            program,
        )
    }

    pub(crate) fn faults_in(self, cx: &Context, program: &Program) -> Vec<Fault> {
        let faults = self.all_faults_in(cx, program);
        let control =
            || Property { rules: self.calculus().repaired(), named: self.control, control: 0 };
        let is_excused =
            !faults.is_empty() && self.control != 0 && !control().faults(program).is_empty();
        if is_excused { Vec::new() } else { faults }
    }

    fn all_faults_in(self, cx: &Context, program: &Program) -> Vec<Fault> {
        if program.check_in(cx).is_err() {
            return vec![Fault::PANIC];
        }
        let mut faults = Vec::new();
        let mut main_faults = 0;
        for (status, claim) in cx.statuses.iter().zip(self.calculus().claims()) {
            if let Status::Refuted(clause) = status.get() {
                faults.insert(
                    if claim.auxiliary { faults.len() } else { main_faults },
                    Fault { claim: claim.id, clause },
                );
                main_faults += usize::from(!claim.auxiliary);
            }
        }
        faults
    }

    pub(crate) fn shrink_fault(self, program: &Program, fault: Fault, effort: Effort) -> Shrunk {
        let (aim, cx) = (self.only(fault).aim(), self.only(fault).quiet_context());
        program
            .shrunk(aim, effort, &mut |candidate| self.faults_in(&cx, candidate).contains(&fault))
    }
}
