//! Values, the environment ρ and the stack of states σ (Figures 1 and 2).

use smallvec::SmallVec;

use super::substitution::Substitution;
use crate::Context;
use crate::calculi::privatestate::catalog::Mutant;
use crate::calculi::privatestate::syntax::{BinderId, Constant, Members, NodeId};

/// Tells apart the names that different evaluations of `letfun` make.
pub type Instance = u32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Const(Constant),
    Lambda(NodeId, Substitution),
    /// The name `g` that one evaluation of `letfun` gave to a binder.
    Function(Instance, BinderId),
    /// Likewise `ℓ`.
    Cell(Instance, BinderId),
}

/// The contents of a group's cells, in the order of their declaration.
#[derive(Clone)]
pub struct State {
    pub instance: Instance,
    pub first_cell: BinderId,
    pub contents: SmallVec<[Value; 2]>,
}

impl State {
    pub fn cells(&self) -> impl Iterator<Item = (BinderId, Value)> {
        (self.first_cell..).zip(self.contents.iter().copied())
    }

    fn get(&self, cell: BinderId) -> Option<Value> {
        self.contents.get((cell - self.first_cell) as usize).copied()
    }
}

/// `⟨(gᵢ, eᵢ), σ⟩`.
#[derive(Clone)]
pub struct Closure {
    pub instance: Instance,
    pub group: Members,
    /// What has been substituted into the eᵢ.
    pub substitution: Substitution,
    /// `None` while the state is in σ.
    pub parked: Option<State>,
}

pub struct Store {
    pub rho: Vec<Closure>,
    pub sigma: Vec<State>,
    /// Whether ρ is in the order of its names, as it is while every name is new.
    is_sorted: bool,
}

impl Store {
    pub fn new() -> Store {
        Store { rho: Vec::new(), sigma: Vec::new(), is_sorted: true }
    }

    /// A bound on the cost of one search.
    #[inline]
    pub fn depth(&self) -> usize {
        self.rho.len() + self.sigma.len()
    }

    fn position(&self, instance: Instance) -> Option<usize> {
        if self.is_sorted {
            self.rho.binary_search_by_key(&instance, |closure| closure.instance).ok()
        } else {
            self.rho.iter().rposition(|closure| closure.instance == instance)
        }
    }

    /// `ρ⟨closure⟩`.
    pub fn declare(&mut self, closure: Closure) {
        self.is_sorted &= self.rho.last().is_none_or(|last| last.instance < closure.instance);
        self.rho.push(closure);
    }

    /// Takes a group's names out of ρ.
    pub fn release(&mut self, instance: Instance) {
        while let Some(position) = self.position(instance) {
            self.rho.remove(position);
        }
    }

    pub fn closure(&self, instance: Instance) -> Option<&Closure> {
        Some(&self.rho[self.position(instance)?])
    }

    /// `ρ(f) = (σ_f, e, ρ′)`: takes the private state, and leaves the empty state in its place.
    pub fn look_up(
        &mut self,
        instance: Instance,
        cx: &Context,
    ) -> Option<(Option<State>, Substitution)> {
        let position = self.position(instance)?;
        let closure = &mut self.rho[position];
        let state = if cx.has(Mutant::LookupCopies) {
            closure.parked.clone()
        } else {
            closure.parked.take()
        };
        let substitution = closure.substitution;
        if cx.has(Mutant::LookupDropsClosure) {
            self.rho.remove(position);
        }
        Some((state, substitution))
    }

    /// `ρ(f, σ_f′)`: puts a private state back.
    pub fn park(&mut self, instance: Instance, state: Option<State>) -> Option<()> {
        let position = self.position(instance)?;
        self.rho[position].parked = state;
        Some(())
    }

    /// `σ(ℓ)`.
    pub fn read(&self, instance: Instance, cell: BinderId) -> Option<Value> {
        self.sigma.iter().rfind(|state| state.instance == instance)?.get(cell)
    }

    /// `σ(ℓ, v′)`. Gives the old value.
    pub fn write(
        &mut self,
        instance: Instance,
        cell: BinderId,
        value: Value,
        cx: &Context,
    ) -> Option<Value> {
        let state = self.sigma.iter_mut().rfind(|state| state.instance == instance)?;
        let index = (cell - state.first_cell) as usize;
        let old = std::mem::replace(state.contents.get_mut(index)?, value);
        if cx.has(Mutant::UpdateDropsTail) {
            state.contents.truncate(index + 1);
        }
        Some(old)
    }

    /// The content of a cell, whether or not a rule could read it now.
    pub fn content(&self, instance: Instance, cell: BinderId) -> Option<Value> {
        self.read(instance, cell).or_else(|| self.closure(instance)?.parked.as_ref()?.get(cell))
    }
}
