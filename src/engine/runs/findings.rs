//! Distinct findings: the smallest program for each failing clause of each claim.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use crate::engine::checking::Fault;
use crate::engine::checking::{Counterexample, Property};
use crate::engine::programs::Program;
use crate::engine::shrinking::Effort;
use crate::engine::support::Error;
use crate::engine::support::parallel::in_order;

#[derive(Clone)]
pub(crate) struct Group {
    /// How many programs had the fault.
    pub hits: u64,
    pub smallest: Program,
    /// Why its last shrink ended early, if it did.
    pub cut_short: Option<String>,
}

/// The order in which findings are added makes no difference, which is what lets shards merge.
#[derive(Clone, Default)]
pub(crate) struct Findings(pub BTreeMap<Fault, Group>);

impl Findings {
    /// Returns whether the fault is new or its program smaller than before.
    pub fn add(&mut self, fault: Fault, group: Group) -> bool {
        let Some(known) = self.0.get_mut(&fault) else {
            return self.0.insert(fault, group).is_none();
        };
        known.hits += group.hits;
        let is_smaller = group.smallest.size() <= known.smallest.size()
            && group.smallest.rank() < known.smallest.rank();
        if is_smaller {
            (known.smallest, known.cut_short) = (group.smallest, group.cut_short);
        }
        is_smaller
    }

    pub fn add_program(&mut self, faults: Vec<Fault>, program: &Program) {
        for fault in faults {
            self.add(fault, Group { hits: 1, smallest: program.clone(), cut_short: None });
        }
    }

    /// Returns whether anything is new or smaller.
    pub fn add_all(&mut self, other: Findings) -> bool {
        other.0.into_iter().filter(|(fault, group)| self.add(*fault, group.clone())).count() > 0
    }

    pub fn shrink(&mut self, property: Property, effort: Effort, jobs: usize) {
        let shrink = |(fault, group): (&Fault, &mut Group)| {
            let shrunk = property.shrink_fault(&group.smallest, *fault, effort);
            (group.smallest, group.cut_short) = (shrunk.program, shrunk.cut_short);
        };
        in_order(self.0.iter_mut(), jobs, shrink, ControlFlow::Continue);
    }

    /// Each with its number of hits, smallest first; and apart, why the others are not confirmed.
    pub fn explained(&self, property: Property) -> (Vec<(Counterexample, u64)>, Vec<Error>) {
        let (mut found, mut unconfirmed) = (Vec::new(), Vec::new());
        for (fault, group) in &self.0 {
            match Counterexample::confirmed(property, &group.smallest, *fault, false) {
                Ok(confirmed) => found.push((confirmed.after(group.cut_short.clone()), group.hits)),
                Err(error) => unconfirmed.push(error),
            }
        }
        found.sort_by_cached_key(|(found, _)| found.program.rank());
        (found, unconfirmed)
    }
}
