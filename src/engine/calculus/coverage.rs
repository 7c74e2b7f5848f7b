//! Counts of the rules that fired and the premises that failed, and how large constructs got.

use std::cell::Cell;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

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

/// The most that one construct has reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Extent {
    pub length: usize,
    pub depth: usize,
}

impl Extent {
    pub fn cover(&mut self, other: Extent) {
        *self =
            Extent { length: self.length.max(other.length), depth: self.depth.max(other.depth) };
    }
}

/// Keeps the greatest length and depth of each construct, for `Calculus::measure`.
#[derive(Debug)]
pub struct Ruler {
    /// Each construct, with the number of them that are being measured now.
    marks: Vec<(String, usize, Extent)>,
}

impl Ruler {
    pub(crate) fn new() -> Ruler {
        Ruler { marks: Vec::new() }
    }

    /// Notes a construct of this length, or of 0 if it has none. `inside` notes its parts, and its depth
    /// is how many constructs of its name stand inside one another.
    #[inline]
    pub(crate) fn note(&mut self, name: &str, length: usize, inside: impl FnOnce(&mut Ruler)) {
        let at = self.enter(name, length);
        inside(self);
        self.marks[at].1 -= 1;
    }

    fn enter(&mut self, name: &str, length: usize) -> usize {
        let at = self.marks.iter().position(|mark| mark.0 == name).unwrap_or_else(|| {
            self.marks.push((name.to_owned(), 0, Extent::default()));
            self.marks.len() - 1
        });
        let (_, open, extent) = &mut self.marks[at];
        *open += 1;
        extent.cover(Extent { length, depth: *open });
        at
    }

    pub(crate) fn extents(&self) -> BTreeMap<String, Extent> {
        self.marks.iter().map(|(name, _, extent)| (name.clone(), *extent)).collect()
    }
}
