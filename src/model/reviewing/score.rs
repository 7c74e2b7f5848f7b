//! Searches under each derived mutant, to tell what a search that finds nothing is worth.

use std::ops::ControlFlow;

use super::derived::Derived;
use crate::engine::support::parallel::in_order;
use crate::engine::support::stop;
use crate::model::Model;
use crate::model::solving::steps_of;
use crate::{Choices, Error, Outcome, Property, RuleSet, Search};

/// A mutant that is set apart is first given this many cases in which to be killed all the same.
const FIRST_LOOK: u64 = 200;
/// The most cases from which it is judged whether a mutant only accepts fewer.
const SAMPLE: u64 = 1_000;

/// The solver's steps for the mutants of an audit, which take about two CPU seconds.
const AUDIT_STEPS: u64 = 30_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fate {
    Killed,
    /// It rejects programs that the repaired rules accept, and was seen to accept no others.
    AcceptsFewer,
    LacksInput,
    Survived,
}

impl Fate {
    pub fn name(self) -> &'static str {
        match self {
            Fate::Killed => "killed",
            Fate::AcceptsFewer => "accepts-fewer",
            Fate::LacksInput => "lacks-input",
            Fate::Survived => "survived",
        }
    }
}

pub(crate) struct Trial {
    pub mutant: &'static Derived,
    pub rules: RuleSet,
    pub fate: Fate,
    pub outcome: Outcome,
    pub path: &'static str,
    pub line: usize,
}

impl Model {
    /// As many mutants as an audit has time for with this many cases each, from all over the model.
    pub(crate) fn affordable_mutants(
        &'static self,
        property: Property,
        cases: u64,
    ) -> Vec<&'static Derived> {
        const PROBES: u64 = 40;
        let (all, cx) = (self.derived_mutants(), property.quiet_context());
        let probe = |index| drop(property.generate(&mut Choices::seeded(0, index)).check_in(&cx));
        let each = steps_of(|| (0..PROBES).for_each(probe)) / PROBES * cases;
        let count = ((AUDIT_STEPS / each.max(1)).clamp(12, 200) as usize).min(all.len());
        (0..count).map(|at| &all[at * all.len() / count]).collect()
    }

    /// Runs a search like `search` under each mutant, and gives the results in order.
    pub(crate) fn try_derived(
        &'static self,
        mutants: &[&'static Derived],
        search: &Search,
        take: &mut dyn FnMut(Trial),
    ) -> Result<(), Error> {
        let mut result = Ok(());
        let mutants = mutants.iter().take_while(|_| !stop::is_requested());
        in_order(
            mutants,
            search.threads(),
            |mutant| self.trial(mutant, search),
            |trial| {
                // A search that was stopped says nothing of its mutant.
                result = trial.map(|trial| {
                    if trial.fate == Fate::Killed || !stop::is_requested() {
                        take(trial)
                    }
                });
                if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        );
        result
    }

    fn trial(&'static self, mutant: &'static Derived, like: &Search) -> Result<Trial, Error> {
        let repaired = like.property;
        let rules = repaired.rules().mutant(&mutant.name)?;
        let mut search = like.clone().jobs(1);
        search.property = repaired.under(rules).unless_repaired_fails();
        let tests = search.tests.unwrap_or(u64::MAX);
        let mut outcome = search.clone().tests(tests.min(FIRST_LOOK)).run()?;
        let rejects_more = |one: Property, other: Property| {
            rejects_a_case_of(one, other, like.seed, (tests / 2).min(SAMPLE))
        };
        let fate = if outcome.counterexample.is_some() {
            Fate::Killed
        } else if self.starves_a_builtin(rules) {
            Fate::LacksInput
        } else if rejects_more(search.property, repaired)
            && !rejects_more(repaired, search.property)
        {
            Fate::AcceptsFewer
        } else {
            if tests > FIRST_LOOK {
                outcome = search.run()?;
            }
            if outcome.counterexample.is_some() { Fate::Killed } else { Fate::Survived }
        };
        let (path, line) = self.place_of(mutant);
        Ok(Trial { mutant, rules, fate, outcome, path, line })
    }
}

/// Whether the first rules reject one of the first cases that the second generate and accept.
fn rejects_a_case_of(judge: Property, source: Property, seed: u64, count: u64) -> bool {
    let [judging, accepting] = [judge, source].map(Property::quiet_context);
    (0..count).map(|index| source.generate(&mut Choices::seeded(seed, index))).any(|case| {
        let is_rejected =
            |cx: &crate::Context| case.check_in(cx).is_ok() && cx.rejection.borrow().is_some();
        is_rejected(&judging) && !is_rejected(&accepting) && accepting.gave_up.get().is_none()
    })
}
