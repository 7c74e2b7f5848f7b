//! The application rules of Figure 5, which move a group's state between ρ and σ.

use super::rules::{Evaluated, Machine, out_of_fuel};
use super::state::{Instance, State, Value};
use super::substitution::Substitution;
use super::{Access, Departure, Observer};
use crate::Step;
use crate::calculi::privatestate::catalog::{Mutant, Rules};
use crate::calculi::privatestate::syntax::{BinderId, NodeId};

impl<O: Observer> Machine<'_, '_, O> {
    /// The first premise of (ap1) and (ap2), whose value chooses between them.
    pub fn application(
        &mut self,
        node: NodeId,
        e1: NodeId,
        e2: NodeId,
        s: Substitution,
    ) -> Evaluated {
        let mut rule = self.begin(Rules::Ap1, node);
        match self.evaluate(e1, s)? {
            Value::Lambda(lambda, inner) => self.ap1(rule, node, (lambda, inner), e2, s),
            Value::Function(instance, f) => {
                rule.becomes(Rules::Ap2);
                self.ap2(rule, node, (instance, f), e2, s)
            }
            other => Err(self.wrong_kind((&rule, 1), e1, other, "a function")),
        }
    }

    /// ```text
    /// e₁ ↪ λx.e₁′    e₂ ↪ v′    e₁′[v′/x] ↪ v
    /// ─────────────────────────────────────── (ap1)
    ///               e₁ @ e₂ ↪ v
    /// ```
    fn ap1(
        &mut self,
        rule: Step<'_>,
        node: NodeId,
        (lambda, inner): (NodeId, Substitution),
        e2: NodeId,
        s: Substitution,
    ) -> Evaluated {
        let argument = self.evaluate(e2, s)?;
        let value = self.call(lambda, inner, argument)?;
        Ok(self.conclude(rule, node, value))
    }

    /// ```text
    /// e₁ ↪ f    e₂ ↪ ρ‴; σ‴; v′    ρ‴(f) = (σ_f, λx.e, ρ⁗)    ρ⁗; σ‴σ_f; e[v′/x] ↪ ρ′; σ′σ_f′; v
    /// ──────────────────────────────────────────────────────────────────────────────────────── (ap2)
    ///                            e₁ @ e₂ ↪ ρ′(f, σ_f′); σ′; v
    /// ```
    fn ap2(
        &mut self,
        rule: Step<'_>,
        node: NodeId,
        (instance, f): (Instance, BinderId),
        e2: NodeId,
        s: Substitution,
    ) -> Evaluated {
        let early = self.parked_copy(Mutant::EarlyLookup, instance);
        let argument = self.evaluate(e2, s)?;
        let initial = self.parked_copy(Mutant::NoWriteBack, instance);

        self.fuel.work.spend(self.world.store.depth());
        self.observer.before(&self.world, Access::EnvironmentLookup);
        let (state, inner) = self
            .world
            .store
            .look_up(instance, self.cx)
            .ok_or_else(|| self.missing((&rule, 3), f))?;
        self.observer.after(&self.world, Access::EnvironmentLookup, node);
        let state = early.or(state);
        let is_outermost = state.is_some();
        match state {
            Some(state) => {
                self.world.store.sigma.push(state);
                self.observer.arrived();
            }
            None => self.cx.reach(Rules::Reentry),
        }

        let value = self.call(self.world.program.binder(f).definition, inner, argument)?;
        let state = if is_outermost { initial.or(self.world.store.sigma.pop()) } else { None };
        let parks =
            (state.as_ref().filter(|state| self.cx.explains() && !state.contents.is_empty()))
                .map(|state| format!(", parking {} in ρ", self.world.show_state(state)));
        self.world.store.park(instance, state).ok_or_else(|| self.missing((&rule, 5), f))?;
        rule.conclude(|| self.judgment(node, value) + &parks.unwrap_or_default());
        if is_outermost {
            self.observer.departed(&self.world, node, Departure::Cells(instance), value);
        }
        Ok(value)
    }

    /// A copy of a group's parked state, for a mutant that will use it once it is stale.
    #[inline]
    fn parked_copy(&self, mutant: Mutant, instance: Instance) -> Option<State> {
        self.cx.has(mutant).then(|| self.world.store.closure(instance)?.parked.clone()).flatten()
    }

    /// The last premise of (ap1) and of (ap2).
    #[inline]
    fn call(&mut self, lambda: NodeId, inner: Substitution, argument: Value) -> Evaluated {
        self.fuel.apply().map_err(out_of_fuel)?;
        let function = Value::Lambda(lambda, inner);
        self.loops.call(function, argument, &self.world, &self.fuel.work).map_err(out_of_fuel)?;
        let s = self.world.frames.extend(inner, argument);
        let value = self.evaluate(lambda + 1, s)?;
        self.loops.returned();
        Ok(value)
    }
}
