//! The pass for large terms. Most are long chains of bindings, and taking those away one at a time
//! costs the square of their length.

use super::shrinker::Shrinker;
use crate::engine::syntax::Syntax;
use crate::engine::syntax::binding::each_free_variable;
use crate::engine::syntax::tree::Sites;

/// Smaller terms are left to the other passes.
const LARGE: usize = 256;
/// The shortest stretch that is tried is the spine cut into this many.
const MOST_STRETCHES: usize = 64;
/// How many of the innermost variables may stand in for those that a stretch binds.
const STAND_INS: usize = 2;

/// The path from the root that always takes the largest child.
fn spine(sites: &Sites) -> Vec<usize> {
    let largest =
        |site: &usize| sites.children(*site).max_by_key(|at| sites.descendants(*at).len());
    std::iter::successors(Some(0), largest).collect()
}

impl<T: Syntax> Shrinker<'_, T> {
    /// Cuts out half of the spine, then quarters, and so on, as delta debugging does with a list.
    pub fn shorten_spine(&mut self) {
        let mut before = usize::MAX;
        while (LARGE..before).contains(&self.rank.0) {
            before = self.rank.0;
            let mut length = spine(&Sites::of(&mut self.term)).len() / 2;
            while length > 0 && self.cut_stretches(length) < MOST_STRETCHES * length {
                length /= 2;
            }
        }
    }

    /// Tries each stretch of this length, and returns the length of the spine that is left. It starts
    /// from the end, since a binding can go only after its uses.
    fn cut_stretches(&mut self, length: usize) -> usize {
        let mut sites = Sites::of(&mut self.term);
        let mut path = spine(&sites);
        let mut end = path.len() - 1;
        while end > 0 && self.spent < self.budget {
            let start = end.saturating_sub(length);
            if self.cut(&sites, path[start], path[end]) {
                sites = Sites::of(&mut self.term);
                path = spine(&sites);
            }
            end = start.min(path.len() - 1);
        }
        path.len()
    }

    /// Puts `inner` in the place of `outer`, with one atom for all the variables that lose their binder.
    fn cut(&mut self, sites: &Sites, outer: usize, inner: usize) -> bool {
        let mut scope = sites.scope(&mut self.term, outer);
        let variables = scope.iter().rev().take(STAND_INS).map(|name| T::variable(*name));
        let atoms = self.leaves.iter().cloned().chain(variables).map(Some);
        let atoms: Vec<Option<T>> = atoms.chain([None]).collect();
        scope.extend(&self.already_free);
        for atom in atoms {
            let (mut rest, mut dangled) = (sites.at(&mut self.term, inner).clone(), false);
            each_free_variable(&mut rest, &mut scope, &mut |_, _, occurrence| {
                if let Some(atom) = atom.as_ref().filter(|atom| atom.sort() == occurrence.sort()) {
                    *occurrence = atom.clone();
                }
                dangled = true;
            });
            if self.replace(sites, outer, rest) {
                return true;
            }
            if !dangled {
                break;
            }
        }
        false
    }
}
