//! Distinct findings: the smallest program for each failing clause of each claim.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use crate::engine::checking::Fault;
use crate::engine::checking::{Counterexample, Property};
use crate::engine::programs::Program;
use crate::engine::shrinking::Effort;
use crate::engine::support::parallel::in_order;

#[derive(Clone)]
pub(crate) struct Group {
    /// How many programs had the fault.
    pub hits: u64,
    pub smallest: Program,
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
            known.smallest = group.smallest;
        }
        is_smaller
    }

    pub fn add_program(&mut self, faults: Vec<Fault>, program: &Program) {
        for fault in faults {
            self.add(fault, Group { hits: 1, smallest: program.clone() });
        }
    }

    /// Returns whether anything is new or smaller.
    pub fn add_all(&mut self, other: Findings) -> bool {
        other.0.into_iter().filter(|(fault, group)| self.add(*fault, group.clone())).count() > 0
    }

    pub fn shrink(&mut self, property: Property, effort: Effort, jobs: usize) {
        let shrink = |(fault, group): (&Fault, &mut Group)| {
            group.smallest = property.shrink_fault(&group.smallest, *fault, effort);
        };
        in_order(self.0.iter_mut(), jobs, shrink, ControlFlow::Continue);
    }

    /// Each with its number of hits, smallest first.
    pub fn explained(&self, property: Property) -> Vec<(Counterexample, u64)> {
        let explain = |(fault, group): (&Fault, &Group)| {
            (Counterexample::new(property, group.smallest.clone(), *fault, false), group.hits)
        };
        let mut found: Vec<_> = self.0.iter().map(explain).collect();
        found.sort_by_cached_key(|(found, _)| found.program.rank());
        found
    }
}
