//! Claims under a rule set: the thing that is checked, searched and shrunk.

use super::context::{Detail, Status};
use super::panics::PANIC;
use super::shrink::Effort;
use super::{Claim, Context, Counterexample, Error, Handle, Program, Report, RuleSet};

/// Some claims of a calculus under a rule set: all of them, until one is named.
///
/// Its methods panic if they are given a program of another calculus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Property {
    rules: RuleSet,
    named: u64,
}

/// What must stay the same while a counterexample shrinks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fault {
    pub claim: &'static str,
    pub clause: &'static str,
}

impl Fault {
    pub const PANIC: Fault = Fault { claim: PANIC, clause: "the calculus panics" };
}

impl Property {
    /// Every claim, under these rules.
    pub fn new(rules: RuleSet) -> Property {
        Property { rules, named: 0 }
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

    /// A small program on which the same clause of the same claim fails, if one fails on this program.
    pub fn shrink(self, program: &Program) -> Option<Counterexample> {
        let fault = *self.faults(program).first()?;
        let shrunk = self.shrink_fault(program, fault, Effort::THOROUGH);
        Some(super::smallest::below(self.only(fault), shrunk, fault, |other| other == fault))
    }

    /// Panics with the shrunk counterexample if a claim fails, as a fuzz target or a test should.
    #[track_caller]
    pub fn assert(self, program: &Program) {
        if let Some(counterexample) = self.shrink(program) {
            panic!("{counterexample}");
        }
    }

    pub(crate) fn calculus(self) -> Handle {
        self.rules.calculus()
    }

    pub(crate) fn under(self, rules: RuleSet) -> Property {
        Property { rules, ..self }
    }

    /// Narrowed to the claim of a fault. A panic belongs to no one claim.
    pub(crate) fn only(self, fault: Fault) -> Property {
        Property::new(self.rules).claim(fault.claim).unwrap_or(self)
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

    pub(crate) fn quiet_context(self) -> Context {
        self.rules.context(self.calculus(), self.searched(), Detail::Quiet)
    }

    pub(crate) fn report(self, program: &Program, detail: Detail) -> Report {
        let cx = self.rules.context(program.calculus(), self.named_or(|_| true), detail);
        let panic = program.check_in(&cx).err();
        Report::new(self, cx, panic)
    }

    /// What fails on a program, claims about whole programs first.
    pub(crate) fn faults(self, program: &Program) -> Vec<Fault> {
        self.faults_in(
            &self.rules.context(program.calculus(), self.searched(), Detail::Quiet),
            program,
        )
    }

    pub(crate) fn faults_in(self, cx: &Context, program: &Program) -> Vec<Fault> {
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

    pub(crate) fn shrink_fault(self, program: &Program, fault: Fault, effort: Effort) -> Program {
        let cx = self.only(fault).quiet_context();
        program.shrink(effort, &mut |candidate| self.faults_in(&cx, candidate).contains(&fault))
    }
}
