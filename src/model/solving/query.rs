//! Asking a question, within limits.

use super::*;
use crate::model::compiling::{PredicateId, PredicateKind, Word};

pub const OUT_OF_FUEL: &str = "the search for a derivation is out of fuel";
pub const LONG_RUN: &str = "the run is over its limit of steps";

/// The limits of one attempt at a query.
#[derive(Clone, Copy)]
pub struct Pass {
    /// How many guesses may stand under each other.
    pub depth: u8,
    /// How often a derivation may use rules that apply to any subject.
    pub detours: u16,
    /// Whether no such rule may stand directly on another, and nothing with parts is guessed.
    pub is_shallow: bool,
    /// How many answers a table may have.
    pub answers: usize,
    /// Whether waiting goals are forced before an answer goes into a table. It is slower to say yes,
    /// but can say no.
    pub completes_answers: bool,
    /// How many states a run of a closure may have.
    pub states: usize,
    pub finds_cycles: bool,
    /// Whether routines may answer calls, which is quick but leaves no derivation.
    pub is_direct: bool,
    /// The fuel that each step of a closure adds, and how many more steps do.
    pub allowance: (i64, usize),
}

impl Pass {
    pub const QUICK: Pass = Pass {
        depth: 4,
        detours: u16::MAX,
        is_shallow: false,
        answers: 8,
        completes_answers: false,
        states: 100,
        finds_cycles: true,
        is_direct: true,
        allowance: (0, 0),
    };

    pub fn with_derivations(self) -> Pass {
        Pass { is_direct: false, ..self }
    }

    /// The next attempt at a query that is still unknown. One that was cut gets wider limits. One that
    /// lost itself in detours is tried with one at each place, and then with a few in all.
    pub fn after(self, why: &str, fuel: i64, has_detours: bool) -> Option<(Pass, i64)> {
        let narrow = Pass { depth: 4, answers: 8, completes_answers: false, ..self };
        match (self.detours, self.is_shallow) {
            (u16::MAX, false) if why != OUT_OF_FUEL && !self.completes_answers => {
                Some((Pass { depth: 8, answers: 64, completes_answers: true, ..self }, 2 * fuel))
            }
            (u16::MAX, false) if has_detours => {
                Some((Pass { is_shallow: true, ..narrow }, fuel / 2))
            }
            (u16::MAX, true) => Some((Pass { detours: 1, is_shallow: false, ..narrow }, fuel)),
            (few @ ..4, _) if why != OUT_OF_FUEL => Some((Pass { detours: few + 1, ..self }, fuel)),
            _ => None,
        }
    }

    pub(super) fn take_allowance(&mut self) -> i64 {
        let (fuel, steps) = &mut self.allowance;
        steps.checked_sub(1).map_or(0, |left| {
            *steps = left;
            *fuel
        })
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Truth {
    Yes,
    No,
    Unknown(&'static str),
}

/// A search that can give one solution after another.
pub struct Query {
    start: Option<Call>,
    pub mark: Mark,
    floor: usize,
    cuts: u32,
    /// What the query that this one interrupts had.
    outer: (i64, Pass, u32, u8, &'static str),
}

impl Machine<'_> {
    pub fn ask(
        &mut self,
        predicate: PredicateId,
        arguments: &[Word],
        pass: Pass,
        fuel: i64,
    ) -> Query {
        let (mark, outer) =
            (self.mark(), (self.fuel, self.pass, self.root, self.furthest, self.last_cut));
        (self.fuel, self.pass, self.root, self.furthest) = (fuel, pass, mark.activations, 0);
        (self.first_waiting, self.detours) = (mark.waiting, 0);
        let arguments = self.store(arguments);
        Query {
            start: Some(self.outermost_call(predicate, arguments)),
            mark,
            floor: self.memory.choices.len(),
            cuts: self.cuts,
            outer,
        }
    }

    pub fn next_solution(&mut self, query: &mut Query) -> bool {
        let start = query.start.take().and_then(|call| self.call(call, &mut None));
        self.run(start, query.floor, &mut None)
    }

    /// The first solution that the guide leads to.
    pub fn guided_solution(&mut self, query: &mut Query, guide: &mut dyn Guide) -> bool {
        let start =
            query.start.take().and_then(|call| guide.call(self, Call { is_guided: true, ..call }));
        self.run(start, query.floor, &mut Some(guide))
    }

    /// Why a query that has no more solutions may have missed some.
    pub fn incompleteness(&self, query: &Query) -> Option<&'static str> {
        if self.fuel < 0 {
            Some(OUT_OF_FUEL)
        } else {
            (self.cuts != query.cuts).then_some(self.last_cut)
        }
    }

    /// Undoes a query, and goes back to the one that it interrupted.
    pub fn close(&mut self, query: Query) {
        self.memory.choices.truncate(query.floor);
        self.undo(query.mark);
        self.cuts = query.cuts;
        (self.fuel, self.pass, self.root, self.furthest, self.last_cut) = query.outer;
    }

    /// Whether one clause holds for these arguments.
    pub fn decide_clause(
        &mut self,
        clause: u32,
        arguments: &[Word],
        (pass, fuel): (Pass, i64),
    ) -> Truth {
        let predicate = self.code.clauses[clause as usize].predicate;
        let is_rule = self.code.predicates[predicate].kind != PredicateKind::Entry;
        let mut query = self.ask(predicate, arguments, pass, fuel);
        self.memory.alternatives.push(Alternative { number: clause, weight: 1 });
        let only = self.memory.alternatives.len() - 1;
        let start = query.start.take().and_then(|call| {
            self.try_clauses(Call { is_narrowing: is_rule, ..call }, only, &mut None)
        });
        let truth = if self.run(start, query.floor, &mut None) {
            Truth::Yes
        } else {
            self.incompleteness(&query).map_or(Truth::No, Truth::Unknown)
        };
        self.close(query);
        truth
    }

    /// Whether there is a solution. `found` sees the first, with the number of its first activation.
    pub fn decide(
        &mut self,
        predicate: PredicateId,
        arguments: &[Word],
        (pass, fuel): (Pass, i64),
        found: &mut dyn FnMut(&mut Self, u32),
    ) -> Truth {
        let (mut truth, mut limits) = (Truth::No, Some((pass, fuel)));
        while let Some((pass, fuel)) = limits {
            let mut query = self.ask(predicate, arguments, pass, fuel);
            truth = match self.next_solution(&mut query) {
                true => {
                    self.fuel = i64::MAX / 2;
                    found(self, query.mark.activations);
                    Truth::Yes
                }
                false => self.incompleteness(&query).map_or(Truth::No, Truth::Unknown),
            };
            self.close(query);
            limits = if let Truth::Unknown(why) = truth {
                pass.after(why, fuel, self.code.has_detours)
            } else {
                None
            };
        }
        truth
    }
}
