//! The counts of a search: what was generated, tested, discarded and covered.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Fault;
use super::Property;
use super::verdict::Untested;
use crate::engine::calculus::Context;
use crate::engine::calculus::context::Status;
use crate::engine::calculus::coverage::{Extent, Ruler};
use crate::engine::programs::{Handle, Program};

/// The counts of a search. Campaign folders store it, so fields are only ever added.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// Programs generated.
    pub generated: u64,
    /// Programs that met the hypotheses of some claim, and were kept from none by a rejection or a limit.
    pub tested: u64,
    /// The other programs, by reason.
    pub discarded: BTreeMap<String, u64>,
    /// The same counts for each claim.
    pub claims: BTreeMap<String, ClaimTally>,
    /// How often each rule, clause and construct was reached, zeros included.
    pub reached: BTreeMap<String, u64>,
    /// How often each premise failed.
    pub failed_premises: BTreeMap<String, u64>,
    /// How many programs had each size.
    pub sizes: BTreeMap<usize, u64>,
    /// How long and deep each construct got in the tested programs, if they were measured.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) extents: BTreeMap<String, Extent>,
}

/// The counts of one claim.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClaimTally {
    /// Programs that met its hypotheses.
    pub tested: u64,
    /// Those of them that refuted it.
    pub refuted: u64,
    /// Those of them on which it held only [in part](Context::leave_out), by reason.
    #[serde(default)]
    pub in_part: BTreeMap<String, u64>,
    /// The other programs, by reason.
    pub discarded: BTreeMap<String, u64>,
}

fn add_counts<K: Ord>(into: &mut BTreeMap<K, u64>, from: BTreeMap<K, u64>) {
    for (key, count) in from {
        *into.entry(key).or_default() += count;
    }
}

impl Tally {
    pub(crate) fn add(&mut self, other: Tally) {
        self.generated += other.generated;
        self.tested += other.tested;
        add_counts(&mut self.discarded, other.discarded);
        add_counts(&mut self.reached, other.reached);
        add_counts(&mut self.failed_premises, other.failed_premises);
        add_counts(&mut self.sizes, other.sizes);
        for (construct, extent) in other.extents {
            self.extents.entry(construct).or_default().cover(extent);
        }
        for (id, other) in other.claims {
            let claim = self.claims.entry(id).or_default();
            claim.tested += other.tested;
            claim.refuted += other.refuted;
            add_counts(&mut claim.in_part, other.in_part);
            add_counts(&mut claim.discarded, other.discarded);
        }
    }

    /// The percentage of the generated programs that were tested.
    pub(crate) fn tested_percent(&self) -> f64 {
        100.0 * self.tested as f64 / self.generated.max(1) as f64
    }

    /// The rules, clauses and constructs that no program reached, in the calculus's order.
    pub(crate) fn never_reached(&self, calculus: Handle) -> Vec<&'static str> {
        let names = calculus.rules().iter().map(|rule| rule.name);
        names.filter(|name| self.reached.get(*name).is_none_or(|times| *times == 0)).collect()
    }

    /// The mean size of the programs.
    pub fn mean_size(&self) -> f64 {
        let nodes: u64 = self.sizes.iter().map(|(size, count)| *size as u64 * count).sum();
        nodes as f64 / self.sizes.values().sum::<u64>().max(1) as f64
    }
}

#[derive(Clone, Default)]
struct Counts {
    tested: u64,
    refuted: u64,
    in_part: BTreeMap<&'static str, u64>,
    discarded: Vec<(Untested, u64)>,
}

impl Counts {
    fn count(&mut self, untested: Option<Untested>) {
        let Some(why) = untested else { return self.tested += 1 };
        match self.discarded.iter_mut().find(|(reason, _)| *reason == why) {
            Some((_, count)) => *count += 1,
            None => self.discarded.push((why, 1)),
        }
    }

    fn discards(&self) -> BTreeMap<String, u64> {
        self.discarded.iter().map(|(why, count)| (why.to_string(), *count)).collect()
    }
}

/// The entries that the rules use are compared with their tables on this many programs, and then on one
/// in as many.
const INSPECTED: u64 = 256;

/// Tests programs one after another and counts, without formatting anything until the end.
pub(crate) struct Tester {
    property: Property,
    cx: Context,
    /// The index of its first program.
    first: u64,
    generated: u64,
    whole: Counts,
    claims: Vec<(usize, Counts)>,
    sizes: Vec<u64>,
    ruler: Option<Ruler>,
}

impl Tester {
    pub fn new(property: Property) -> Tester {
        Tester::starting_at(0, property)
    }

    pub fn starting_at(first: u64, property: Property) -> Tester {
        let claims = property
            .claims_in(property.searched())
            .map(|(at, _)| (at, Counts::default()))
            .collect();
        Tester {
            property,
            cx: property.quiet_context(),
            first,
            generated: 0,
            whole: Counts::default(),
            claims,
            sizes: Vec::new(),
            ruler: None,
        }
    }

    pub fn measuring(self, measures: bool) -> Tester {
        Tester { ruler: measures.then(Ruler::new), ..self }
    }

    /// `None` stands for an enumerated tree that is not a program.
    pub fn test(&mut self, program: Option<&Program>) -> Vec<Fault> {
        let index = self.first + self.generated;
        self.cx.checks_entries.set(index < INSPECTED || index.is_multiple_of(INSPECTED));
        self.generated += 1;
        let Some(program) = program else {
            let all = self.claims.iter_mut().map(|(_, counts)| counts).chain([&mut self.whole]);
            all.for_each(|counts| counts.count(Some(Untested::Because("not well formed"))));
            return Vec::new();
        };
        if self.sizes.len() <= program.size() {
            self.sizes.resize(program.size() + 1, 0);
        }
        self.sizes[program.size()] += 1;
        let faults = self.property.faults_in(&self.cx, program);
        let obstacle = self.cx.obstacle();
        let (mut any_tested, mut obstructed, mut first_reason) = (false, false, None);
        for (at, counts) in &mut self.claims {
            let untested = self.cx.why_untested(*at);
            counts.count(untested);
            counts.refuted += u64::from(matches!(self.cx.statuses[*at].get(), Status::Refuted(_)));
            if let Some(why) = self.cx.why_in_part(*at) {
                *counts.in_part.entry(why).or_default() += 1;
            }
            any_tested |= untested.is_none();
            obstructed |= untested.is_some() && untested == obstacle;
            first_reason = first_reason.or(untested);
        }
        let is_tested = !faults.is_empty() || (any_tested && !obstructed);
        if let Some(ruler) = self.ruler.as_mut().filter(|_| is_tested) {
            program.measure(ruler);
        }
        self.whole.count(if is_tested {
            None
        } else {
            obstacle.filter(|_| obstructed).or(first_reason)
        });
        faults
    }

    pub fn finish(self) -> Tally {
        let calculus = self.property.calculus();
        let claims = self.claims.iter().map(|(at, counts)| {
            let tally = ClaimTally {
                tested: counts.tested,
                refuted: counts.refuted,
                in_part: counts.in_part.iter().map(|(why, n)| (why.to_string(), *n)).collect(),
                discarded: counts.discards(),
            };
            (calculus.claims()[*at].id.to_owned(), tally)
        });
        Tally {
            generated: self.generated,
            tested: self.whole.tested,
            discarded: self.whole.discards(),
            claims: claims.collect(),
            reached: self.cx.counters.reached(calculus.rules()),
            failed_premises: self.cx.counters.failed_premises(calculus.rules()),
            sizes: self.sizes.into_iter().enumerate().filter(|(_, count)| *count > 0).collect(),
            extents: self.ruler.as_ref().map(Ruler::extents).unwrap_or_default(),
        }
    }
}
