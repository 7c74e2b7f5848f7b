//! The verdicts of claims on one program.

use std::fmt;

use super::Fault;
use crate::engine::calculus::context::Status;
use crate::engine::calculus::derivation::Derivations;
use crate::engine::calculus::{Claim, Context, Evidence, Rejection};

/// The verdict of a claim, or of all claims, on one program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The hypotheses are met and the conclusion is false.
    Refuted,
    /// Not tested, since the program is ill typed.
    Rejected,
    /// Not tested for another reason: a hypothesis fails, or the run is out of fuel or over a limit.
    Inconclusive,
    /// The hypotheses are met and the conclusion is true.
    Holds,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Refuted => "refuted",
            Verdict::Rejected => "rejected",
            Verdict::Inconclusive => "inconclusive",
            Verdict::Holds => "holds",
        })
    }
}

/// Why a claim is not tested on a program.
#[derive(Clone, Copy)]
pub(crate) enum Untested {
    RejectedBy(&'static str),
    Because(&'static str),
}

/// Equal reasons are nearly always the same literal, and a search compares several for each program.
impl PartialEq for Untested {
    #[inline]
    fn eq(&self, other: &Untested) -> bool {
        match (*self, *other) {
            (Untested::RejectedBy(one), Untested::RejectedBy(other))
            | (Untested::Because(one), Untested::Because(other)) => {
                std::ptr::eq(one, other) || one == other
            }
            _ => false,
        }
    }
}

impl fmt::Display for Untested {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Untested::RejectedBy(rule) => write!(f, "rejected by {rule}"),
            Untested::Because(reason) => f.write_str(reason),
        }
    }
}

impl Context {
    /// Why the program as a whole could not be tested, if so.
    pub(crate) fn obstacle(&self) -> Option<Untested> {
        let rejected =
            self.rejection.borrow().as_ref().map(|rejection| Untested::RejectedBy(rejection.rule));
        rejected.or(self.gave_up.get().map(Untested::Because))
    }

    pub(crate) fn why_untested(&self, claim: usize) -> Option<Untested> {
        match self.statuses[claim].get() {
            Status::Holds | Status::Refuted(_) => None,
            Status::Skipped(reason) => Some(Untested::Because(reason)),
            Status::Open => {
                let reason = self.left_out[claim].get().unwrap_or("its hypotheses are never met");
                Some(self.obstacle().unwrap_or(Untested::Because(reason)))
            }
        }
    }
}

/// The verdict of one claim.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClaimReport {
    /// The claim's id, or `panic` if the calculus panicked.
    pub claim: &'static str,
    /// The verdict.
    pub verdict: Verdict,
    /// The clause that fails, why the claim is not tested, or why it holds only
    /// [in part](Context::leave_out). Otherwise empty.
    pub reason: String,
    /// For a refutation, the evidence.
    pub evidence: Option<Evidence>,
}

/// What [`Property::check`](crate::Property::check) says of one program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The first that applies of refuted, rejected, inconclusive and holds.
    pub verdict: Verdict,
    /// The verdict of each claim.
    pub claims: Vec<ClaimReport>,
    /// Why the program is ill typed, if it is.
    pub rejection: Option<Rejection>,
    /// If the verdict is that it holds, but some states or instances went untested, the reason.
    pub in_part: Option<&'static str>,
    pub(crate) gave_up: Option<&'static str>,
    pub(crate) derivations: Derivations,
}

impl Report {
    /// `decisive` has a bit for each claim that sets the verdict.
    pub(super) fn new(
        table: &[Claim],
        decisive: u64,
        cx: Context,
        panic: Option<String>,
    ) -> Report {
        let mut claims = Vec::new();
        let mut deciding = Vec::new();
        for (at, claim) in table.iter().enumerate().filter(|(at, _)| cx.wanted >> at & 1 == 1) {
            let (verdict, reason) = match (cx.statuses[at].get(), cx.why_untested(at)) {
                (Status::Refuted(clause), _) => (Verdict::Refuted, clause.to_owned()),
                (_, Some(why @ Untested::RejectedBy(_))) => (Verdict::Rejected, why.to_string()),
                (_, Some(why)) => (Verdict::Inconclusive, why.to_string()),
                (_, None) => (Verdict::Holds, cx.why_in_part(at).unwrap_or_default().to_owned()),
            };
            if decisive >> at & 1 == 1 {
                deciding.push(verdict);
            }
            let evidence = cx
                .evidence
                .borrow()
                .iter()
                .find(|(of, _)| *of == at)
                .map(|(_, evidence)| evidence.clone());
            claims.push(ClaimReport { claim: claim.id, verdict, reason, evidence });
        }
        if let Some(message) = panic {
            let Fault { claim, clause } = Fault::PANIC;
            let evidence = Some(Evidence::new(message));
            claims.push(ClaimReport {
                claim,
                verdict: Verdict::Refuted,
                reason: clause.into(),
                evidence,
            });
            deciding.push(Verdict::Refuted);
        }
        let (rejection, gave_up) = (cx.rejection.take(), cx.gave_up.get());
        let verdict = if deciding.contains(&Verdict::Refuted) {
            Verdict::Refuted
        } else if rejection.is_some() && deciding.iter().any(|verdict| *verdict != Verdict::Holds) {
            Verdict::Rejected
        } else if gave_up.is_some() || !deciding.contains(&Verdict::Holds) {
            Verdict::Inconclusive
        } else {
            Verdict::Holds
        };
        let in_part = (0..table.len())
            .filter(|at| verdict == Verdict::Holds && decisive >> at & 1 == 1)
            .find_map(|at| cx.left_out[at].get());
        Report { verdict, claims, rejection, in_part, gave_up, derivations: cx.derivations.take() }
    }

    /// The report on one claim, if it was checked.
    pub fn claim(&self, id: &str) -> Option<&ClaimReport> {
        self.claims.iter().find(|report| report.claim == id)
    }
}
