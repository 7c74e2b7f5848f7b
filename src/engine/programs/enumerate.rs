//! Numbers every program of a grammar in order of size, so that an exhaustive search can be split
//! among threads and shards like a random one.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Program;
use crate::engine::calculus::{Form, Hole};
use crate::engine::support::panics::refuse;
use crate::engine::syntax::Syntax;
use crate::engine::syntax::tree::size;

/// No enumeration is extended beyond this many programs.
pub(crate) const MAX_PROGRAMS: u64 = 1 << 40;
/// Nor beyond this size, which only a finite grammar reaches.
const MAX_SIZE: usize = 64;

/// The programs of some calculus, up to some size.
pub(crate) struct Enumeration {
    /// For each size, how many programs are that large or smaller.
    totals: Vec<u64>,
    build: Box<dyn Fn(usize, u64) -> Option<Program> + Send + Sync>,
}

impl Enumeration {
    /// Covers every size up to `max_size`, but stops at the first size that brings it past `enough`.
    pub fn new<T: Syntax>(
        grammar: impl Fn(Hole) -> Vec<Form<T>> + Send + Sync + 'static,
        program: impl Fn(T) -> Program + Send + Sync + 'static,
        max_size: usize,
        enough: u64,
    ) -> Enumeration {
        let mut tables = Tables {
            grammar: Box::new(grammar),
            forms: FxHashMap::default(),
            terms: FxHashMap::default(),
            ways: FxHashMap::default(),
            begun: FxHashSet::default(),
        };
        let mut totals = Vec::new();
        let mut total = 0u64;
        while totals.len() <= max_size.min(MAX_SIZE) && total <= enough.min(MAX_PROGRAMS) {
            total = total.saturating_add(tables.count_terms(Hole::default(), totals.len()));
            totals.push(total);
        }
        let build = Box::new(move |size, rank| {
            let mut term = tables.build(Hole::default(), size, rank);
            term.tidy().then(|| program(term))
        });
        Enumeration { totals, build }
    }

    pub fn len(&self) -> u64 {
        self.totals.last().copied().unwrap_or(0)
    }

    /// The greatest size whose programs are all among the first `count`.
    pub fn size_covered_by(&self, count: u64) -> usize {
        self.totals.partition_point(|total| *total <= count).saturating_sub(1)
    }

    /// Program number `index`, unless the calculus finds it ill formed.
    pub fn program(&self, index: u64) -> Option<Program> {
        let size = self.totals.partition_point(|total| *total <= index);
        (self.build)(size, index - size.checked_sub(1).map_or(0, |smaller| self.totals[smaller]))
    }
}

struct Weighed<T> {
    form: Form<T>,
    weight: usize,
}

struct Tables<T> {
    grammar: Box<dyn Fn(Hole) -> Vec<Form<T>> + Send + Sync>,
    forms: FxHashMap<Hole, Arc<[Weighed<T>]>>,
    /// Terms of a size in a hole, for each form.
    terms: FxHashMap<(Hole, usize), Vec<u64>>,
    /// Ways to share a size among the holes of a form, from some hole on.
    ways: FxHashMap<(Hole, usize, usize, usize), u64>,
    /// The keys of `terms`, and those that are still being counted.
    begun: FxHashSet<(Hole, usize)>,
}

fn sum(counts: &[u64]) -> u64 {
    counts.iter().fold(0, |total, count| total.saturating_add(*count))
}

impl<T: Syntax> Tables<T> {
    fn forms(&mut self, hole: Hole) -> Arc<[Weighed<T>]> {
        let weigh = |mut form: Form<T>| {
            let (holes, children) = (form.holes.len(), form.node.describe().children_mut().count());
            if holes != children && !(holes == 0 && T::leaves().contains(&form.node)) {
                refuse(format_args!(
                    "the `Form` for `{}` needs a hole for each child, but has {holes} for {children}",
                    form.node
                ));
            }
            let weight =
                if holes == 0 { size(&mut form.node) } else { form.node.describe().weight };
            if holes == 0 && weight == 0 {
                refuse(format_args!("the `Form` for `{}` has no hole and weighs 0", form.node));
            }
            Weighed { form, weight }
        };
        self.forms
            .entry(hole)
            .or_insert_with(|| (self.grammar)(hole).into_iter().map(weigh).collect())
            .clone()
    }

    fn count_terms(&mut self, hole: Hole, size: usize) -> u64 {
        if size == 0 {
            return 0;
        }
        if let Some(counts) = self.terms.get(&(hole, size)) {
            return sum(counts);
        }
        if !self.begun.insert((hole, size)) {
            let sort = hole.sort();
            refuse(format_args!("a `Form` of weight 0 leads back to its own hole, of sort {sort}"));
        }
        let forms = self.forms(hole);
        let counts: Vec<u64> = (forms.iter().enumerate())
            .map(|(at, Weighed { form, weight })| {
                size.checked_sub(*weight)
                    .map_or(0, |rest| self.count_ways(hole, at, &form.holes, rest))
            })
            .collect();
        let total = sum(&counts);
        self.terms.insert((hole, size), counts);
        total
    }

    fn count_ways(&mut self, hole: Hole, form: usize, holes: &[Hole], size: usize) -> u64 {
        let [first, rest @ ..] = holes else { return u64::from(size == 0) };
        let key = (hole, form, holes.len(), size);
        if let Some(ways) = self.ways.get(&key) {
            return *ways;
        }
        let mut ways = 0u64;
        for share in 1..=size {
            let others = self.count_ways(hole, form, rest, size - share);
            if others > 0 {
                ways = ways.saturating_add(others.saturating_mul(self.count_terms(*first, share)));
            }
        }
        self.ways.insert(key, ways);
        ways
    }

    fn build(&self, hole: Hole, size: usize, mut rank: u64) -> T {
        let at = take_rank(&mut rank, self.terms[&(hole, size)].iter().copied());
        let Weighed { form, weight } = &self.forms[&hole][at];
        let mut node = form.node.clone();
        let mut left = size - weight;
        for (position, (child, inner)) in
            node.describe().children_mut().zip(&form.holes).enumerate()
        {
            let others = |share: usize| match form.holes.len() - position - 1 {
                0 => u64::from(share == left),
                later => self.ways[&(hole, at, later, left - share)],
            };
            let ways = |share| {
                others(share).saturating_mul(
                    self.terms.get(&(*inner, share)).map_or(0, |counts| sum(counts)),
                )
            };
            let share = 1 + take_rank(&mut rank, (1..=left).map(ways));
            *child = self.build(*inner, share, rank / others(share));
            rank %= others(share);
            left -= share;
        }
        node
    }
}

/// Finds the group that `rank` falls in, and makes it a rank within that group.
fn take_rank(rank: &mut u64, groups: impl Iterator<Item = u64>) -> usize {
    groups.take_while(|group| rank.checked_sub(*group).map(|rest| *rank = rest).is_some()).count()
}
