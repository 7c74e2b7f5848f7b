//! Singleton environments: splitting and joining (Fig. 1), and strong updates (Fig. 12).

use super::{Loc, Locs, Record, Type};
use crate::Name;
use crate::calculi::recency::catalog::{InForce, Mutant, Repair};

/// Σ. No location occurs twice, so the records are kept apart from the tree of alternatives.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Sigma {
    /// Sorted by location.
    records: Vec<(Loc, Record)>,
    shape: Shape,
}

/// Which locations of a Σ exclude each other. A *path* takes one side of each alternative.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Shape {
    /// Every location, those inside the alternatives too.
    pub dom: Locs,
    /// `∅ ∥ ∅` is read as `∅` and left out: Fig. 1 has no rule to join it.
    pub alternatives: Vec<[Shape; 2]>,
}

impl Shape {
    /// The locations that are on every path.
    pub fn top_level(&self) -> Locs {
        self.alternatives
            .iter()
            .flatten()
            .fold(self.dom.clone(), |rest, side| rest.minus(&side.dom))
    }

    pub fn add_alternative(&mut self, left: Shape, right: Shape) {
        if !left.dom.is_empty() || !right.dom.is_empty() {
            self.dom.add(&left.dom.union(&right.dom));
            self.alternatives.push([left, right]);
        }
    }

    fn restricted(&self, kept: &Locs) -> Shape {
        let mut shape = Shape { dom: self.dom.intersection(kept), alternatives: Vec::new() };
        if !shape.dom.is_empty() {
            for [left, right] in &self.alternatives {
                shape.add_alternative(left.restricted(kept), right.restricted(kept));
            }
        }
        shape
    }

    /// The n of `⊢w@`: the most locations of `set` on one path.
    pub fn hits(&self, set: &Locs, rules: InForce<'_>) -> usize {
        let inside = self.alternatives.iter().map(|[left, right]| {
            let left = left.hits(set, rules);
            if rules.has(Mutant::WriteCountsLeft) { left } else { left.max(right.hits(set, rules)) }
        });
        self.top_level().intersection(set).len() + inside.sum::<usize>()
    }

    /// Whether no path has a location from each of two disjoint sets.
    fn separates(&self, one: &Locs, other: &Locs) -> bool {
        if !self.dom.intersects(one) || !self.dom.intersects(other) {
            return true;
        }
        let both = self.dom.intersection(&one.union(other));
        self.alternatives.iter().any(|[left, right]| {
            both.is_subset(&left.dom.union(&right.dom))
                && left.separates(one, other)
                && right.separates(one, other)
        })
    }

    /// Whether every alternative of `other` is true of this shape.
    fn implies(&self, other: &Shape) -> bool {
        other.alternatives.iter().all(|[left, right]| {
            self.separates(&left.dom, &right.dom) && self.implies(left) && self.implies(right)
        })
    }

    /// The only inverse of `⊢S`, which splits both sides of an alternative at once: left goes with
    /// left, and right with right.
    fn pair_with(&mut self, other: &Shape) {
        self.dom.add(&other.dom);
        for (at, theirs) in other.alternatives.iter().enumerate() {
            match self.alternatives.get_mut(at) {
                Some(ours) => ours.iter_mut().zip(theirs).for_each(|(a, b)| a.pair_with(b)),
                None => self.alternatives.push(theirs.clone()),
            }
        }
    }
}

impl Sigma {
    /// The environment with these entries, whose locations must differ, under these alternatives.
    pub fn new(mut records: Vec<(Loc, Record)>, alternatives: Vec<[Shape; 2]>) -> Sigma {
        records.sort_unstable_by_key(|(l, _)| *l);
        let dom = records.iter().map(|(l, _)| *l).collect();
        Sigma { records, shape: Shape { dom, alternatives } }
    }

    #[inline]
    pub fn dom(&self) -> &Locs {
        &self.shape.dom
    }

    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    pub fn records(&self) -> &[(Loc, Record)] {
        &self.records
    }

    pub fn has_alternatives(&self) -> bool {
        !self.shape.alternatives.is_empty()
    }

    fn place(&self, l: Loc) -> Result<usize, usize> {
        self.records.binary_search_by_key(&l, |(l, _)| *l)
    }

    pub fn get(&self, l: Loc) -> Option<&Record> {
        self.place(l).ok().map(|at| &self.records[at].1)
    }

    /// `Σ(l : r)`
    pub fn insert(&mut self, l: Loc, record: Record) {
        match self.place(l) {
            Ok(at) => self.records[at].1 = record,
            Err(at) => self.records.insert(at, (l, record)),
        }
        self.shape.dom.insert(l);
    }

    /// `Σ ↓ L`
    pub fn restricted(&self, kept: &Locs) -> Sigma {
        let records = self.records.iter().filter(|(l, _)| kept.contains(*l)).cloned().collect();
        Sigma { records, shape: self.shape.restricted(kept) }
    }

    /// `Σ ↑ L`, in place.
    pub fn remove(&mut self, removed: &Locs) {
        if self.dom().intersects(removed) {
            self.records.retain(|(l, _)| !removed.contains(*l));
            self.shape = self.shape.restricted(&self.dom().minus(removed));
        }
    }

    /// `Σ♮L`, in place.
    pub fn demote(&mut self, demoted: &Locs, rules: InForce<'_>) {
        self.records.iter_mut().for_each(|(_, record)| record.demote(demoted, rules));
    }

    /// The locations whose demotion would change a record.
    pub fn singleton_locs(&self) -> Locs {
        let fields = self.records.iter().flat_map(|(_, record)| record.fields());
        fields.filter_map(|(_, ty)| ty.singleton_locs()).collect()
    }

    /// `Σ ⊢w@ L.a := t ⇒ Σ′, n`, in place. The rule for l ∉ L is printed without `(l : r)` in its
    /// result, against Lemma 11; the entry is kept.
    pub fn write(&mut self, set: &Locs, a: Name, ty: &Type, rules: InForce<'_>) -> usize {
        let written = self.records.iter_mut().filter(|(l, _)| set.contains(*l));
        written.for_each(|(_, record)| record.set(a, ty.clone()));
        let n = self.shape.hits(set, rules);
        if rules.has(Mutant::WriteDropsOthers) {
            *self = self.restricted(set);
        }
        n
    }

    /// `Σ₁, Σ₂ ⊢J Σ`: the common locations, joined, and then `Σ₁″ ∥ Σ₂″`.
    pub fn join(mut self, other: Sigma, rules: InForce<'_>) -> Sigma {
        if self.records.is_empty() || other.records.is_empty() {
            return if self.records.is_empty() { other } else { self };
        }
        let common = self.dom().intersection(other.dom());
        let [left, right] =
            [&self, &other].map(|sigma| sigma.shape.restricted(&sigma.dom().minus(&common)));
        self.shape = Shape { dom: common, alternatives: Vec::new() };
        self.shape.add_alternative(left, right);
        for (l, record) in other.records {
            match self.place(l) {
                Ok(_) if rules.has(Mutant::JoinKeepsLeft) => {}
                Ok(at) => self.records[at].1 = self.records[at].1.join(&record),
                Err(at) => self.records.insert(at, (l, record)),
            }
        }
        self
    }

    /// Turns the frame Σ₂ of a call into the Σ′ with `Σ′, A ⊢S Σ₁′, Σ₂`, where Σ₁′ is `exit`.
    pub fn resume(&mut self, exit: &Sigma, rules: InForce<'_>) {
        exit.records.iter().for_each(|(l, record)| self.insert(*l, record.clone()));
        if rules.has(Repair::CallFrameProduct) {
            self.shape.alternatives.extend_from_slice(&exit.shape.alternatives);
        } else {
            self.shape.pair_with(&exit.shape);
        }
    }

    /// `Σ ≤ Σ₂`: Σ₂ has every location, at a supertype, and separates no two that share a path of Σ.
    pub fn is_below(&self, other: &Sigma, rules: InForce<'_>) -> bool {
        let has_supertype = |(l, record): &(Loc, Record)| {
            other.get(*l).is_some_and(|wider| record.is_subtype(wider, rules))
        };
        self.records.iter().all(has_supertype) && self.shape.implies(&other.shape)
    }

    /// Whether this environment will do where a function's type names `wanted`.
    ///
    /// While calls pair alternatives, the side that a location is on has a meaning which ≤ ignores.
    /// Weakening may then not make up alternatives, or it would be unsound on its own account.
    pub fn fits(&self, wanted: &Sigma, rules: InForce<'_>) -> bool {
        if !rules.has(Repair::EnvSubsumption) {
            return self == wanted;
        }
        let may_reshape = rules.has(Repair::CallFrameProduct) || !wanted.has_alternatives();
        (may_reshape || self.shape == wanted.shape) && self.is_below(wanted, rules)
    }
}
