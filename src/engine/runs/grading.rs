//! What a counterexample shows: its grade, the repairs that bear on it, and what it rests on.

use indexmap::IndexSet;

use crate::engine::calculus::catalog::SwitchKind;
use crate::engine::calculus::{Claim, Grade, Switch};
use crate::engine::checking::{Counterexample, Property};
use crate::engine::programs::RuleSet;
use crate::engine::searching::witness::Objections;
use crate::engine::searching::{Outcome, Search};
use crate::engine::support::Error;

/// A counterexample, graded, with the repairs that bear on it and the search that found it.
#[derive(Clone)]
pub(crate) struct Finding {
    pub counterexample: Counterexample,
    /// `None` for a surprise, which nobody has graded yet.
    pub grade: Option<Grade>,
    pub repairs: Vec<&'static Switch>,
    /// The readings of the paper that it rests on.
    pub readings: Vec<&'static str>,
    /// Its claim, and the others that its fault breaks on this program under the published rules.
    pub breaks: Vec<&'static str>,
    /// How the published rules fail on this very program, if they do.
    pub published: Option<Counterexample>,
    pub objections: Objections,
    pub replay: Search,
}

impl Finding {
    /// `repair` is the one whose witness was searched for, if any.
    pub fn of_search(
        search: &Search,
        outcome: &Outcome,
        repair: Option<&'static Switch>,
    ) -> Option<Finding> {
        let found = outcome.counterexample.clone()?;
        let (calculus, claim) = (found.rules.calculus(), claim_of(&found));
        let repairs = repair.map_or_else(|| repairs_for(&found), |repair| vec![repair]);
        let is_recorded = repair.is_some()
            || (calculus.is_model() && !repairs.is_empty())
            || claim.is_some_and(|claim| claim.expected(found.rules) == "refuted");
        let grades = repairs.iter().filter_map(|repair| match repair.kind {
            SwitchKind::Repair(grade) => Some(grade),
            SwitchKind::Extension | SwitchKind::Mutant => None,
        });
        let declared = repairs.iter().map(|repair| repair.readings);
        let declared = declared.chain(claim.map(|claim| claim.readings)).flatten().copied();
        let reached = found.property().readings(&found.program);
        let others =
            if let [repair] = repairs[..] { also_broken(&found, repair) } else { Vec::new() };
        Some(Finding {
            grade: grades.max().or(claim.and_then(|claim| claim.refuted)).filter(|_| is_recorded),
            readings: IndexSet::<_>::from_iter(declared.chain(reached)).into_iter().collect(),
            breaks: [found.claim].into_iter().chain(others).collect(),
            published: found.under(calculus.published()),
            objections: found.objections(),
            counterexample: found,
            repairs,
            replay: search.clone().tests(outcome.replay_tests),
        })
    }

    pub fn as_published(&self) -> Option<Finding> {
        Some(Finding { counterexample: self.published.clone()?, ..self.clone() })
    }

    /// The least is the best witness: of the paper, searched for one repair, of the gravest claim, and so on.
    pub fn standing(&self) -> impl Ord + use<> {
        let gravity = claim_of(&self.counterexample).and_then(|claim| claim.refuted);
        let claim = (gravity.is_none(), gravity);
        let rank = self.counterexample.program.rank();
        let searched = self.replay.property.rules();
        let is_by_the_way = searched == searched.calculus().published();
        (self.published.is_none(), self.repairs.len(), is_by_the_way, claim, self.objections, rank)
    }

    /// What findings of one fault share: their repair, or else their claim.
    pub fn fault(&self) -> (bool, Option<&'static str>, Option<&'static str>) {
        let repair = self.repairs.first().filter(|_| self.grade.is_some()).map(|repair| repair.id);
        (self.grade.is_some(), repair, repair.is_none().then_some(self.counterexample.claim))
    }

    pub fn repeats(&self, other: &Finding) -> bool {
        let (ours, theirs) = (&self.counterexample, &other.counterexample);
        ours.claim == theirs.claim
            && ours.program == theirs.program
            && self.grade.is_some() == other.grade.is_some()
    }
}

fn claim_of(found: &Counterexample) -> Option<&'static Claim> {
    found.rules.calculus().claims().iter().find(|claim| claim.id == found.claim)
}

/// The claims that fail on its program as published, and with every repair but this one, but not with all.
fn also_broken(found: &Counterexample, repair: &Switch) -> Vec<&'static str> {
    let calculus = found.rules.calculus();
    let refuted = |rules: RuleSet| -> Vec<&'static str> {
        Property::new(rules).faults(&found.program).iter().map(|fault| fault.claim).collect()
    };
    let (published, repaired) = (refuted(calculus.published()), refuted(calculus.repaired()));
    let mut claims = calculus.repaired().without(repair.id).map(refuted).unwrap_or_default();
    claims.retain(|claim| published.contains(claim) && !repaired.contains(claim));
    claims
}

/// The repairs that the repaired rules cannot do without on this program, or else those that
/// each mend it alone.
fn repairs_for(found: &Counterexample) -> Vec<&'static Switch> {
    let calculus = found.rules.calculus();
    let refutes = |rules: Result<RuleSet, Error>| {
        rules.is_ok_and(|rules| !found.property().under(rules).faults(&found.program).is_empty())
    };
    if refutes(Ok(calculus.repaired())) {
        return Vec::new();
    }
    let repairs = || calculus.switches().iter().filter(|switch| switch.mends_a_fault());
    let needed: Vec<_> =
        repairs().filter(|repair| refutes(calculus.repaired().without(repair.id))).collect();
    if !needed.is_empty() {
        return needed;
    }
    // A repair may mend this one program by the way, as when it rejects it for another reason.
    let (meant, incidental): (Vec<_>, Vec<_>) = repairs()
        .filter(|repair| !refutes(found.rules.with(repair.id)))
        .partition(|repair| repair.restores.contains(&found.claim));
    if meant.is_empty() { incidental } else { meant }
}
