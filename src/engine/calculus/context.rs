//! What the rules and claims of a calculus talk to while they run.

use std::cell::{Cell, RefCell};

use super::coverage::Counters;
use super::derivation::Derivations;
use super::switch_set::SwitchSet;
use super::{Claim, Entry, Evidence, Rejection, Rule, Switch};

/// How much a run writes down.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    /// Verdicts and counts only, as in a search.
    Quiet,
    /// Also messages and evidence.
    Explained,
    /// Also derivations.
    Recorded,
}

/// What is known of one claim on the current program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Open,
    Skipped(&'static str),
    Holds,
    Refuted(&'static str),
}

/// Tells the rules which switches are on, and collects verdicts, coverage and derivations.
///
/// A claim may be reported on many times for one program, once for each state or sub-derivation.
/// The first refutation outranks any [`holds`](Context::holds), which outranks any
/// [`skip`](Context::skip). Reports on claims that are not wanted are ignored.
pub struct Context {
    pub(crate) switches: SwitchSet,
    pub(crate) wanted: u64,
    detail: Detail,
    pub(super) claim_table: &'static [Claim],
    pub(super) switch_table: &'static [Switch],
    pub(crate) rule_table: &'static [Rule],
    /// Whether each entry that the rules use is compared with its table. A search does so on a sample.
    pub(crate) checks_entries: Cell<bool>,
    pub(super) wary_below: Cell<usize>,
    pub(crate) statuses: Box<[Cell<Status>]>,
    pub(crate) evidence: RefCell<Vec<(usize, Evidence)>>,
    pub(crate) rejection: RefCell<Option<Rejection>>,
    pub(crate) gave_up: Cell<Option<&'static str>>,
    pub(crate) left_out: Box<[Cell<Option<&'static str>>]>,
    pub(crate) counters: Counters,
    pub(crate) recording: Cell<bool>,
    pub(crate) derivations: RefCell<Derivations>,
}

impl Context {
    pub(crate) fn with_tables(
        claims: &'static [Claim],
        switch_table: &'static [Switch],
        rule_table: &'static [Rule],
        switches: SwitchSet,
        wanted: u64,
        detail: Detail,
    ) -> Context {
        Context {
            switches,
            wanted,
            detail,
            claim_table: claims,
            switch_table,
            rule_table,
            checks_entries: Cell::new(detail != Detail::Quiet),
            wary_below: Cell::new(if detail == Detail::Quiet { 0 } else { usize::MAX }),
            statuses: claims.iter().map(|_| Cell::new(Status::Open)).collect(),
            evidence: RefCell::default(),
            rejection: RefCell::default(),
            gave_up: Cell::default(),
            left_out: claims.iter().map(|_| Cell::default()).collect(),
            counters: Counters::new(rule_table.len()),
            recording: Cell::new(detail == Detail::Recorded),
            derivations: RefCell::default(),
        }
    }

    /// Forgets the last program, but not the coverage so far.
    pub(crate) fn reset(&self) {
        self.statuses.iter().for_each(|status| status.set(Status::Open));
        self.rejection.take();
        self.gave_up.take();
        self.left_out.iter().for_each(|reason| reason.set(None));
    }

    /// Whether a repair, extension or mutant is on.
    #[inline]
    pub fn has(&self, switch: impl Entry<Switch>) -> bool {
        self.switches.contains(self.place(switch))
    }

    /// Whether the claim is asked for and not yet refuted. Work for other claims can be left out.
    #[inline]
    pub fn wants(&self, claim: impl Entry<Claim>) -> bool {
        self.wanted >> self.place(claim) & 1 == 1
            && !matches!(self.statuses[claim.index()].get(), Status::Refuted(_))
    }

    /// The claim's hypotheses were met and its conclusion was true.
    #[inline]
    pub fn holds(&self, claim: impl Entry<Claim>) {
        if self.wants(claim) {
            self.statuses[claim.index()].set(Status::Holds);
        }
    }

    /// The claim is false here. The shrinker keeps `clause` failing, and campaigns group by it.
    #[cold]
    pub fn refute(
        &self,
        claim: impl Entry<Claim>,
        clause: &'static str,
        evidence: impl FnOnce() -> Evidence,
    ) {
        if !self.wants(claim) {
            return;
        }
        self.statuses[claim.index()].set(Status::Refuted(clause));
        if self.explains() {
            let last = self.derivations.borrow().last_concluded;
            let mut evidence = evidence();
            evidence.step.get_or_insert(last);
            self.evidence.borrow_mut().push((claim.index(), evidence));
        }
    }

    /// Reports that the claim [holds](Context::holds) if `ok`, and [refutes](Context::refute) it if not.
    #[inline]
    pub fn ensure(
        &self,
        claim: impl Entry<Claim>,
        clause: &'static str,
        ok: bool,
        evidence: impl FnOnce() -> Evidence,
    ) {
        if ok { self.holds(claim) } else { self.refute(claim, clause, evidence) }
    }

    /// A hypothesis of this claim is not met. Searches count each reason.
    #[inline]
    pub fn skip(&self, claim: impl Entry<Claim>, reason: &'static str) {
        let status = &self.statuses[self.place(claim)];
        if matches!(status.get(), Status::Open) {
            status.set(Status::Skipped(reason));
        }
    }

    /// Some states or instances of this claim go untested, as when a budget is spent. If it holds on
    /// the others, reports say that it holds *in part*, and searches count each reason.
    #[inline]
    pub fn leave_out(&self, claim: impl Entry<Claim>, reason: &'static str) {
        self.left_out[self.place(claim)].update(|first| first.or(Some(reason)));
    }

    /// Why a claim holds only in part, if so.
    pub(crate) fn why_in_part(&self, claim: usize) -> Option<&'static str> {
        self.left_out[claim].get().filter(|_| self.statuses[claim].get() == Status::Holds)
    }

    /// The program is rejected, which is why the claims that get no report are not tested.
    pub fn reject(&self, rejection: Rejection) {
        self.rejection.borrow_mut().get_or_insert(rejection);
    }

    /// The program is inconclusive (`out of fuel`, `stuck`, over a limit), which is why the claims
    /// that get no report are not tested.
    pub fn give_up(&self, reason: &'static str) {
        self.gave_up.set(self.gave_up.get().or(Some(reason)));
    }

    /// Counts a clause, a construct or a reading as reached.
    #[inline]
    pub fn reach(&self, rule: impl Entry<Rule>) {
        self.counters.fire(self.place(rule));
    }

    /// Whether a person will read the result. False during a search, where text is wasted work.
    #[inline]
    pub fn explains(&self) -> bool {
        self.detail != Detail::Quiet
    }

    /// The text if [a person will read it](Context::explains), and otherwise an empty string.
    #[inline]
    pub fn text(&self, text: impl FnOnce() -> String) -> String {
        if self.explains() { text() } else { String::new() }
    }
}
