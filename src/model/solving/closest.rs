//! Finds the rule and premise that came closest, in a search that fails.
//!
//! The search is run again to see which failure had the largest derivation behind it, and then once
//! more up to that step, where it is left for the caller to look at.

use super::*;
use crate::model::compiling::{Goal, PredicateId, PredicateKind, Word};

#[derive(Clone, Copy)]
pub struct Blame {
    /// The goal of a rule, or of the query itself.
    pub place: Place,
    /// The goal that failed, which may be inside a helper or a function below that.
    pub failed: Place,
    pub clause: u32,
    pub premise: u8,
    pub progress: u32,
    pub step: u64,
}

pub struct Watch {
    steps: u64,
    closest: Option<Blame>,
    stops_at: Option<u64>,
    /// A failure counts only once this is known.
    result: Option<Word>,
}

type Look<'l, M> = &'l mut dyn FnMut(&mut M, Blame);

impl Machine<'_> {
    pub(super) fn watched_step(
        &mut self,
        place: Place,
        guide: &mut Guidance<'_, '_>,
    ) -> Option<Place> {
        if self.negations > 0 {
            return self.step(place, guide);
        }
        let watch = self.watch.as_mut()?;
        watch.steps += 1;
        let step = watch.steps;
        if watch.stops_at == Some(step) {
            self.fuel = 0;
            return Some(place);
        }
        let failed = if place.goal == RESUME {
            self.memory.resumptions[place.activation as usize].0.site
        } else {
            place
        };
        let progress = self.memory.activations.len() as u32;
        let result = self.watch.as_ref()?.result;
        let counts = result.is_none_or(|result| !self.value(result).is_unknown());
        let next = self.step(place, guide);
        let blame =
            if next.is_none() && counts { self.blame(failed, progress, step) } else { None };
        let closest = &mut self.watch.as_mut()?.closest;
        if blame.is_some_and(|new| closest.is_none_or(|old| new.progress > old.progress)) {
            *closest = blame;
        }
        next
    }

    /// The nearest premise of a rule that a goal is for. Matching a conclusion is not one.
    fn blame(&self, failed: Place, mut progress: u32, step: u64) -> Option<Blame> {
        let (mut place, mut blame) = (failed, None);
        // A chain of helpers is as long as a list or a run, and is not worth walking at every failure.
        for _ in 0..200 {
            let Activation { clause, call, .. } =
                *self.memory.activations.get(place.activation as usize)?;
            let Some(rule) = self.code.clauses.get(clause as usize) else { break };
            let Goal { premise, is_early: is_call_in_conclusion, .. } =
                self.code.goals[place.goal as usize];
            let is_rule = matches!(
                self.code.predicates[rule.predicate].kind,
                PredicateKind::Judgment | PredicateKind::Entry
            );
            if rule.growth.is_detour {
                // What fails under subsumption or transitivity was only a guess.
                blame = None;
            } else if blame.is_none() && is_rule && (premise > 0 || is_call_in_conclusion) {
                blame = Some(Blame { place, failed, clause, premise, progress, step });
            }
            if blame.is_some() && !self.code.has_detours {
                break;
            }
            (progress, place) = (place.activation, call.task.site);
        }
        blame
    }

    /// With `look`, the search is also taken to just before the failure, for it to see.
    pub fn closest(
        &mut self,
        predicate: PredicateId,
        arguments: &[Word],
        limits: (Pass, i64),
        look: Option<Look<'_, Self>>,
    ) -> Option<Blame> {
        self.closest_with(None, predicate, arguments, limits, look)
    }

    /// The same, among the failures that come after `result` has a value.
    pub fn closest_with(
        &mut self,
        result: Option<Word>,
        predicate: PredicateId,
        arguments: &[Word],
        (pass, fuel): (Pass, i64),
        look: Option<Look<'_, Self>>,
    ) -> Option<Blame> {
        let search = |this: &mut Self, stops_at| {
            this.watch = Some(Watch { steps: 0, closest: None, stops_at, result });
            let mut query = this.ask(predicate, arguments, pass.with_derivations(), fuel);
            while this.next_solution(&mut query) {}
            (query, this.watch.take().and_then(|watch| watch.closest))
        };
        let (query, blame) = search(self, None);
        self.close(query);
        if let (Some(look), Some(blame)) = (look, blame) {
            let (query, _) = search(self, Some(blame.step));
            self.fuel = i64::MAX / 2;
            look(self, blame);
            self.close(query);
        }
        blame
    }
}
