//! Type environments.

use smallvec::SmallVec;

use super::types::{Locs, Type};
use crate::calculi::recency::catalog::InForce;
use crate::calculi::recency::syntax::Var;

/// Γ. Shadowed entries stay in it.
pub struct Gamma {
    bindings: Vec<(Var, Type)>,
    /// The places of the singleton types, which are the only ones that demotion changes.
    singletons: SmallVec<[u32; 8]>,
    /// For `top-captures-recent`: places of type ⊤, each with the locations of which it may hide a
    /// singleton pointer.
    hidden: Vec<(u32, Locs)>,
}

/// The types that some places of a Γ had at one time.
pub struct Snapshot(SmallVec<[(u32, Type); 4]>);

impl Gamma {
    pub fn new() -> Gamma {
        Gamma { bindings: Vec::with_capacity(16), singletons: SmallVec::new(), hidden: Vec::new() }
    }

    pub fn get(&self, x: Var) -> Option<&Type> {
        self.bindings.iter().rfind(|(y, _)| y.level == x.level).map(|(_, ty)| ty)
    }

    #[inline]
    pub fn innermost(&self) -> Option<&(Var, Type)> {
        self.bindings.last()
    }

    #[inline]
    pub fn push(&mut self, x: Var, ty: Type) {
        if ty.singleton_locs().is_some() {
            self.singletons.push(self.bindings.len() as u32);
        }
        self.bindings.push((x, ty));
    }

    #[inline]
    pub fn pop(&mut self) {
        self.bindings.pop();
        if self.singletons.last() == Some(&(self.bindings.len() as u32)) {
            self.singletons.pop();
        }
        self.hidden.pop_if(|(at, _)| *at as usize == self.bindings.len());
    }

    /// Notes what the last entry may hide.
    pub fn hide(&mut self, set: Locs) {
        self.hidden.push((self.bindings.len() as u32 - 1, set));
    }

    /// What x may hide, unless it has become ⊤ only since it was bound.
    pub fn hidden_by(&self, x: Var) -> Option<&Locs> {
        let place = self.bindings.iter().rposition(|(y, _)| y.level == x.level)?;
        let found = self.hidden.binary_search_by_key(&place, |(at, _)| *at as usize).ok()?;
        Some(&self.hidden[found].1)
    }

    pub fn singleton_count(&self) -> usize {
        self.singletons.len()
    }

    /// The locations whose demotion would change a type.
    pub fn singleton_locs(&self) -> Locs {
        let types = self.singletons.iter().map(|at| &self.bindings[*at as usize].1);
        types.filter_map(Type::singleton_locs).collect()
    }

    /// `Γ♮L`, in place.
    pub fn demote(&mut self, demoted: &Locs, rules: InForce<'_>) {
        self.singletons.retain(|at| {
            let ty = &mut self.bindings[*at as usize].1;
            let changes = ty.is_changed_by(demoted);
            if changes {
                *ty = ty.demoted(demoted, rules);
            }
            !changes
        });
    }

    /// All that typing an expression can change.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(
            self.singletons.iter().map(|&at| (at, self.bindings[at as usize].1.clone())).collect(),
        )
    }

    /// Each variable of the snapshot, with its type then and now.
    pub fn since<'a>(
        &'a self,
        snapshot: &'a Snapshot,
    ) -> impl Iterator<Item = (Var, &'a Type, &'a Type)> {
        snapshot.0.iter().map(|(at, then)| {
            let (x, now) = &self.bindings[*at as usize];
            (*x, then, now)
        })
    }

    /// Exchanges the snapshot's types with the present ones.
    pub fn swap(&mut self, snapshot: &mut Snapshot) {
        self.update(snapshot, std::mem::swap);
    }

    /// The least Γ′ above this one and the snapshot.
    pub fn join(&mut self, mut snapshot: Snapshot) {
        self.update(&mut snapshot, |ty, other| *ty = ty.join(other));
    }

    fn update(&mut self, snapshot: &mut Snapshot, change: impl Fn(&mut Type, &mut Type)) {
        self.singletons.clear();
        for (at, other) in &mut snapshot.0 {
            let ty = &mut self.bindings[*at as usize].1;
            change(ty, other);
            if ty.singleton_locs().is_some() {
                self.singletons.push(*at);
            }
        }
    }
}
