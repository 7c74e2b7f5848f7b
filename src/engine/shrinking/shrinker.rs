//! The passes of the shrinker.

use super::{Effort, Ending};
use crate::engine::support::limits::MAX_NODES;
use crate::engine::support::{Choices, stop};
use crate::engine::syntax::binding::{
    each_free_variable, free_variables, merge_names, names, rename_apart, rename_canonically,
};
use crate::engine::syntax::edit::edited;
use crate::engine::syntax::node::VARIABLES;
use crate::engine::syntax::tree::{Sites, size};
use crate::engine::syntax::{Name, Syntax};

const NODES_PER_TEST: usize = 64;
/// How far above the current size a random edit may climb.
const CLIMB: usize = 6;
/// How many variables, descendants or names a pass tries at one site.
const BREADTH: usize = 24;

pub(super) struct Shrinker<'a, T> {
    fails: &'a mut dyn FnMut(T) -> bool,
    donor: fn(&mut Choices<'_>) -> T,
    pub term: T,
    pub rank: (usize, usize, String),
    pub already_free: Vec<Name>,
    pub leaves: Vec<T>,
    /// Off while the failure might depend on how names are spelled.
    renames: bool,
    pub spent: usize,
    pub budget: usize,
}

/// `donor` makes other terms to splice from.
pub(crate) fn shrink<T: Syntax>(
    term: &T,
    donor: fn(&mut Choices<'_>) -> T,
    effort: Effort,
    fails: &mut dyn FnMut(T) -> bool,
) -> (T, Ending) {
    let mut term = term.clone();
    let mut shrinker = Shrinker {
        fails,
        donor,
        rank: rank(size(&mut term), &term),
        already_free: free_variables(&mut term),
        term,
        leaves: T::leaves(),
        renames: false,
        spent: 0,
        budget: effort.budget,
    };
    shrinker.shorten_spine();
    shrinker.descend();
    shrinker.rename();
    shrinker.descend();
    shrinker.wander(effort.patience);
    let ending = if shrinker.spent < effort.budget { Ending::Settled } else { Ending::OutOfBudget };
    shrinker.rename();
    (shrinker.term, ending)
}

fn rank<T: Syntax>(size: usize, term: &T) -> (usize, usize, String) {
    let text = term.to_string();
    (size, text.len(), text)
}

impl<T: Syntax> Shrinker<'_, T> {
    /// Moves to `candidate` if it is well formed and still fails, whatever its rank.
    fn adopt(&mut self, mut candidate: T) -> bool {
        let size = size(&mut candidate);
        self.spent += 1 + size / NODES_PER_TEST;
        let fails = (self.fails)(candidate.clone());
        if stop::is_requested() {
            self.budget = 0;
        }
        if fails {
            self.rank = rank(size, &candidate);
            self.already_free = free_variables(&mut candidate);
            self.term = candidate;
        }
        fails
    }

    /// Moves to `candidate` if it is also smaller.
    fn improve(&mut self, mut candidate: T) -> bool {
        if self.spent >= self.budget {
            return false;
        }
        self.spent += self.rank.0 / NODES_PER_TEST;
        if size(&mut candidate) > self.rank.0 || !self.normalise(&mut candidate) {
            return false;
        }
        let size = size(&mut candidate);
        (size < self.rank.0 || rank(size, &candidate) < self.rank) && self.adopt(candidate)
    }

    fn normalise(&self, candidate: &mut T) -> bool {
        if free_variables(candidate).len() > self.already_free.len() || !candidate.tidy() {
            return false;
        }
        if self.renames {
            rename_canonically(candidate);
        }
        !self.renames || candidate.tidy()
    }

    /// Takes distinct, canonical names if the failure survives that, and else canonical ones.
    fn rename(&mut self) {
        let mut apart = self.term.clone();
        rename_apart(&mut apart);
        self.renames = true;
        self.renames = [apart, self.term.clone()]
            .into_iter()
            .any(|mut candidate| self.normalise(&mut candidate) && self.adopt(candidate));
    }

    fn descend(&mut self) {
        let mut progress = true;
        while progress {
            progress = false;
            let mut sites = Sites::of(&mut self.term);
            let mut site = 0;
            while site < sites.len() && self.spent < self.budget {
                if self.replace_by_atom(&sites, site)
                    || self.hoist(&sites, site)
                    || self.simplify(&sites, site)
                {
                    sites = Sites::of(&mut self.term);
                    progress = true;
                } else {
                    site += 1;
                }
            }
            progress |= self.merge_global_names();
        }
    }

    pub fn replace(&mut self, sites: &Sites, site: usize, replacement: T) -> bool {
        let old = sites.at(&mut self.term, site);
        if self.spent >= self.budget || old.sort() != replacement.sort() || *old == replacement {
            return false;
        }
        let mut candidate = self.term.clone();
        *sites.at(&mut candidate, site) = replacement;
        self.improve(candidate)
    }

    fn atoms(&self, scope: &[Name]) -> Vec<T> {
        let variables = scope.iter().rev().take(BREADTH).map(|name| T::variable(*name));
        self.leaves.iter().cloned().chain(variables).collect()
    }

    fn replace_by_atom(&mut self, sites: &Sites, site: usize) -> bool {
        let scope = sites.scope(&mut self.term, site);
        self.atoms(&scope).into_iter().any(|atom| self.replace(sites, site, atom))
    }

    /// Replaces a node by a descendant. Variables that lose their binder are filled in with a
    /// sibling, which inlines a binding or contracts a redex, or with an atom, which drops it.
    fn hoist(&mut self, sites: &Sites, site: usize) -> bool {
        let mut scope = sites.scope(&mut self.term, site);
        let atoms = self.atoms(&scope);
        scope.extend(&self.already_free);
        let near: Vec<usize> = sites
            .children(site)
            .flat_map(|child| sites.children(child).chain([child]))
            .take(BREADTH)
            .collect();
        // Evenly spread and deepest first, so that a long chain goes in a few steps.
        let stride = sites.descendants(site).len().div_ceil(BREADTH).max(1);
        let far =
            sites.descendants(site).rev().step_by(stride).filter(|inner| !near.contains(inner));
        for (inner, is_near) in
            far.map(|inner| (inner, false)).chain(near.iter().map(|inner| (*inner, true)))
        {
            let hoisted = sites.at(&mut self.term, inner).clone();
            let siblings =
                sites.children(site).filter(|child| is_near && !sites.contains(*child, inner));
            let mut fillers: Vec<T> = siblings
                .take(BREADTH)
                .map(|sibling| sites.at(&mut self.term, sibling).clone())
                .collect();
            fillers.extend(atoms.iter().take(if is_near { BREADTH } else { 1 }).cloned());
            if fillers.is_empty() {
                fillers.push(hoisted.clone());
            }
            for filler in fillers {
                let (mut replacement, mut dangled) = (hoisted.clone(), false);
                each_free_variable(&mut replacement, &mut scope, &mut |_, _, occurrence| {
                    if occurrence.sort() == filler.sort() {
                        *occurrence = filler.clone();
                    }
                    dangled = true;
                });
                if self.replace(sites, site, replacement) {
                    return true;
                }
                if !dangled {
                    break;
                }
            }
        }
        false
    }

    fn simplify(&mut self, sites: &Sites, site: usize) -> bool {
        let simpler = sites.at(&mut self.term, site).simpler();
        simpler.into_iter().any(|replacement| self.replace(sites, site, replacement))
    }

    /// Simplifies a node and makes a sibling a leaf, as when an annotation and its argument must
    /// change together. It has too many candidates to be part of every descent.
    fn simplify_with_sibling(&mut self) -> bool {
        let sites = Sites::of(&mut self.term);
        let children = |parent| sites.children(parent).take(BREADTH);
        let pairs = (0..sites.len()).flat_map(|parent| {
            children(parent)
                .flat_map(move |site| children(parent).map(move |sibling| (site, sibling)))
        });
        for (site, sibling) in pairs.filter(|(site, sibling)| site != sibling) {
            for simpler in sites.at(&mut self.term, site).simpler() {
                for leaf in self.leaves.clone() {
                    if self.spent >= self.budget {
                        return false;
                    }
                    if leaf.sort() != sites.at(&mut self.term, sibling).sort() {
                        continue;
                    }
                    // The later site first, so that the earlier keeps its number.
                    let mut changes = [(site, simpler.clone()), (sibling, leaf)];
                    changes.sort_by_key(|(site, _)| std::cmp::Reverse(*site));
                    let mut candidate = self.term.clone();
                    for (site, replacement) in changes {
                        *sites.at(&mut candidate, site) = replacement;
                    }
                    if self.improve(candidate) {
                        return true;
                    }
                }
            }
        }
        false
    }

    /// Merges two labels, locations or the like. Variables merge when a binding is filled in.
    fn merge_global_names(&mut self) -> bool {
        let mut names = names(&mut self.term);
        names.retain(|(space, _)| *space != VARIABLES);
        names.truncate(BREADTH);
        let pairs = names
            .iter()
            .enumerate()
            .flat_map(|(at, from)| names[..at].iter().map(move |into| (*from, *into)));
        pairs.filter(|(from, into)| from.0 == into.0).any(|(from, into)| {
            let mut candidate = self.term.clone();
            merge_names(&mut candidate, from, into.1);
            self.improve(candidate)
        })
    }

    /// A random walk among failing programs, which descends now and then and ends at the best it met.
    fn wander(&mut self, patience: usize) {
        let mut best = (self.rank.clone(), self.term.clone());
        let mut choices = Choices::seeded(0, 0);
        let mut last_gain = self.spent;
        while self.spent < self.budget.min(last_gain + patience) && best.0.0 > 1 {
            self.spent += 1 + self.rank.0 / NODES_PER_TEST;
            let Some(mut candidate) = edited(self.term.clone(), &mut choices, &self.donor) else {
                continue;
            };
            let is_near = size(&mut candidate) <= MAX_NODES.min(best.0.0 + CLIMB);
            if !is_near
                || !self.normalise(&mut candidate)
                || candidate == self.term
                || !self.adopt(candidate)
            {
                continue;
            }
            if self.rank.0 < best.0.0 || choices.chance(1, 24) {
                self.descend();
            }
            if self.rank.0 < best.0.0 {
                last_gain = self.spent;
            }
            if self.rank < best.0 {
                best = (self.rank.clone(), self.term.clone());
            }
        }
        (self.rank, self.term) = best;
        self.already_free = free_variables(&mut self.term);
        if patience > 0 {
            self.descend();
            while self.simplify_with_sibling() {
                self.descend();
            }
        }
    }
}
