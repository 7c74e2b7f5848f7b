//! Gets from a search's first failure to the counterexample that is hardest to dispute, which need
//! not be the smallest. An audit does this dozens of times, so it spends less than `smallest`.

use std::cell::Cell;
use std::ops::Range;

use super::smallest::{Failure, below, failures_of};
use crate::engine::checking::{Counterexample, Fault, Property};
use crate::engine::programs::program::Shrunk;
use crate::engine::programs::stream::Stream;
use crate::engine::programs::{Program, RuleSet};
use crate::engine::shrinking::Effort;

/// The most failures that are shrunk, and how many of those also get a random walk.
const FAILURES_SHRUNK: u64 = 10;
const FAILURES_WALKED: usize = 2;
const WALK: Effort = Effort { budget: 30_000, patience: 1_500 };
/// When this many failures have shrunk to something as good as the best, more work seldom gains.
const AGREEING: usize = 3;
/// The most programs that it goes on through to find them, and how many if the first needs no reading.
pub(super) const LOOK_AHEAD: u64 = 30_000;
const NEAR_AHEAD: u64 = 5_000;
/// How many enumerated programs are tried, if there are too many smaller ones to try all.
const GLANCE: u64 = 500;

/// What an author could say against a counterexample, the strongest objection first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Objections {
    spares_published: bool,
    /// The published rules fail another clause first, perhaps for another fault.
    is_masked: bool,
    needs_several_faults: bool,
    readings: usize,
    /// Of as many readings, those that come first in the table weigh most. This counts from its end.
    gravest_reading: usize,
    /// The real language of the calculus cannot express it.
    is_artificial: bool,
}

/// How a shrink treats a step that adds an objection.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// It takes it, since a small program with none may lie beyond.
    Free,
    Strict,
}

impl Property {
    /// Of a program that has this fault.
    fn objections(self, program: &Program, fault: Fault) -> Objections {
        let (calculus, property) = (self.calculus(), self.only(fault));
        let published = property.under(calculus.published()).faults(program);
        let mut lone_faults = (calculus.switches().iter())
            .filter(|switch| switch.mends_a_fault())
            .filter_map(|repair| calculus.repaired().without(repair.id).ok());
        let has_readings = calculus.rules().iter().any(|rule| rule.kind == "reading");
        let readings = if has_readings { property.readings(program) } else { Vec::new() };
        let from_gravest =
            calculus.rules().iter().skip_while(|rule| !readings.contains(&rule.name));
        let real = calculus.0.maker.rescript();
        Objections {
            spares_published: published.is_empty(),
            is_masked: !published.contains(&fault),
            needs_several_faults: !self.rules().is_from_repaired()
                && !lone_faults.any(|rules| !property.under(rules).faults(program).is_empty()),
            readings: readings.len(),
            gravest_reading: from_gravest.count(),
            is_artificial: real.is_some_and(|real| (real.statements)(program).is_err()),
        }
    }

    /// Shrinks, and ends at the smallest of the programs met that have the fewest objections.
    fn refine(self, (program, fault): Failure, effort: Effort, way: Way) -> Candidate {
        let property = self.only(fault);
        let cx = property.quiet_context();
        let at_first = self.objections(&program, fault);
        let (mut fewest, mut best) = (at_first, program.clone());
        let shrunk = program.shrunk(property.aim(), effort, &mut |candidate| {
            if !property.faults_in(&cx, candidate).contains(&fault) {
                return false;
            }
            if way == Way::Free
                && fewest == Objections::default()
                && candidate.size() >= best.size()
            {
                return true;
            }
            let objections = self.objections(candidate, fault);
            if (objections, candidate.size()) < (fewest, best.size()) {
                (fewest, best) = (objections, candidate.clone());
            }
            way == Way::Free || objections == fewest
        });
        let objections = self.objections(&shrunk.program, fault);
        if objections > fewest && (way == Way::Free || fewest < at_first) {
            return self.refine((best, fault), Effort::GREEDY, Way::Strict);
        }
        Candidate { objections, shrunk, fault }
    }
}

struct Candidate {
    objections: Objections,
    shrunk: Shrunk,
    fault: Fault,
}

impl Candidate {
    fn merit(&self) -> (Objections, usize) {
        (self.objections, self.shrunk.program.size())
    }

    fn failure(&self) -> Failure {
        (self.shrunk.program.clone(), self.fault)
    }

    /// Takes a smaller enumerated program if there is no more against it.
    fn settle(self, searched: Property, glance: u64) -> Counterexample {
        settled(searched.only(self.fault), self.shrunk, self.fault, glance, &|other, fault| {
            searched.objections(other, fault) <= self.objections
        })
    }
}

/// It is the smallest only if no smaller counterexample was passed over.
fn settled(
    property: Property,
    shrunk: Shrunk,
    fault: Fault,
    glance: u64,
    will_do: &dyn Fn(&Program, Fault) -> bool,
) -> Counterexample {
    let has_passed_over = Cell::new(false);
    let found = below(property, shrunk, fault, glance, |program, fault| {
        let will_do = will_do(program, fault);
        has_passed_over.set(has_passed_over.get() || !will_do);
        will_do
    });
    Counterexample { is_smallest: found.is_smallest && !has_passed_over.get(), ..found }
}

/// The best that the first failure and a few from the programs `ahead` come to.
pub(super) fn of_search(
    property: Property,
    threads: usize,
    first: Failure,
    stream: &Stream,
    ahead: Range<u64>,
) -> Counterexample {
    let descend = |failure| property.refine(failure, Effort::GREEDY, Way::Free);
    let quick = descend(first.clone()).settle(property, 0);
    let objections = quick.objections();
    if quick.is_smallest && objections == Objections::default() {
        return quick;
    }
    let near = ahead.start..ahead.end.min(ahead.start + property.affordable(NEAR_AHEAD));
    let ahead = if objections.readings == 0 { near } else { ahead };
    let mut others = failures_of(property, threads, &first.0, stream, ahead, FAILURES_SHRUNK);
    others.retain(|other| *other != first);
    others.sort_by_key(|(program, _)| program.size());
    let sort = |candidates: &mut Vec<Candidate>| {
        candidates.sort_by_cached_key(|each| (each.objections, each.shrunk.program.rank()));
    };
    let mut candidates = vec![descend((quick.program.clone(), quick.fault()))];
    for (at, failure) in others.iter().enumerate() {
        candidates.push(descend(failure.clone()));
        sort(&mut candidates);
        let best = &candidates[0];
        let may_avoid_a_reading = |(program, fault): &Failure| {
            property.objections(program, *fault).gravest_reading < best.objections.gravest_reading
        };
        if candidates.get(AGREEING - 1).is_some_and(|last| last.merit() == best.merit())
            && (best.objections.readings == 0 || !others[at + 1..].iter().any(may_avoid_a_reading))
        {
            return candidates.swap_remove(0).settle(property, GLANCE);
        }
    }
    for candidate in candidates.iter_mut().take(FAILURES_WALKED) {
        *candidate = property.refine(candidate.failure(), WALK, Way::Free);
    }
    sort(&mut candidates);
    candidates.swap_remove(0).settle(property, GLANCE)
}

impl Counterexample {
    fn fault(&self) -> Fault {
        Fault { claim: self.claim, clause: self.clause }
    }

    pub(crate) fn objections(&self) -> Objections {
        self.property().objections(&self.program, self.fault())
    }

    /// The same program under other rules, if it refutes the same claim there.
    pub(crate) fn under(&self, rules: RuleSet) -> Option<Counterexample> {
        let property = self.property().under(rules);
        let fault =
            property.faults(&self.program).into_iter().find(|fault| fault.claim == self.claim)?;
        let found = Counterexample::new(property, self.program.clone(), fault, false);
        Some(found.after(self.cut_short.clone()))
    }

    /// Itself, marked as the smallest if the enumeration shows that.
    pub(crate) fn measured(self) -> Counterexample {
        let (property, fault) = (self.property(), self.fault());
        let shrunk = Shrunk { program: self.program, cut_short: self.cut_short };
        settled(property, shrunk, fault, 0, &|_, _| false)
    }
}
