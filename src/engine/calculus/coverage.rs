//! Counts of the rules that fired and the premises that failed.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::Rule;

/// Premises numbered above this share its counter.
const MAX_PREMISE: usize = 15;

pub(crate) struct Counters {
    fired: Box<[Cell<u64>]>,
    failed: Box<[[Cell<u64>; MAX_PREMISE + 1]]>,
}

impl Counters {
    pub fn new(rules: usize) -> Counters {
        Counters {
            fired: vec![Cell::new(0); rules].into(),
            failed: vec![Default::default(); rules].into(),
        }
    }

    #[inline]
    pub fn fire(&self, rule: usize) {
        self.fired[rule].update(|count| count + 1);
    }

    pub fn fail(&self, rule: usize, premise: u8) {
        self.failed[rule][usize::from(premise).min(MAX_PREMISE)].update(|count| count + 1);
    }

    /// The readings that were reached.
    pub fn readings(&self, table: &[Rule]) -> Vec<&'static str> {
        (table.iter().zip(&self.fired))
            .filter(|(rule, count)| rule.kind == "reading" && count.get() > 0)
            .map(|(rule, _)| rule.name)
            .collect()
    }

    /// How often each rule, clause and construct was reached, zeros included.
    pub fn reached(&self, table: &[Rule]) -> BTreeMap<String, u64> {
        table
            .iter()
            .zip(&self.fired)
            .map(|(rule, count)| (rule.name.to_owned(), count.get()))
            .collect()
    }

    pub fn failed_premises(&self, table: &[Rule]) -> BTreeMap<String, u64> {
        let mut failed = BTreeMap::new();
        for (rule, premises) in table.iter().zip(&self.failed) {
            for (premise, count) in premises.iter().enumerate().filter(|(_, count)| count.get() > 0)
            {
                failed.insert(format!("{}, premise {premise}", rule.name), count.get());
            }
        }
        failed
    }
}
