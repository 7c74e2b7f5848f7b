//! The rules of Appendix A for `ref`, `!` and `:=`.

use super::state::{Cell, Location, Pair, State, Value};
use super::{Evaluated, Goal, Halt, Machine};
use crate::Step;
use crate::calculi::dataflow::catalog::{Mutant, Rules};
use crate::calculi::dataflow::syntax::{Id, Point};

impl Machine<'_> {
    /// REF: `[ref e]^p → ℓ, (∅, ∅)` with `sto[ℓ ↦ v]` and `w[ℓ^p ↦ (L, V)]`, where `e → v, (L, V)`.
    ///
    /// As printed, ℓ is bound at the operand's point. The prose, Example 2.2 and T-REF have p.
    pub(super) fn ref_(&mut self, goal: Goal, site: Id, e: Point) -> Evaluated {
        let rule = self.begin(Rules::Ref, goal);
        let (value, pair) = self.evaluate(goal.env, e)?;
        let value = self.changed(None, goal.point, value);
        let State { store, w, .. } = &mut self.state;
        if store.is_empty() || !self.cx.has(Mutant::NextNotAdvanced) {
            store.push(Cell { value, site, first_entry: w.len(), latest_entry: w.len() });
        }
        let location = store.len() - 1;
        self.state.write(location, goal.point, value, pair);
        self.conclude(rule, goal, Value::Location(location), Pair::default())
    }

    /// REF-READ: `!e → sto(ℓ), (L ∪ L₁ ∪ {ℓ^q}, V ∪ V₁)` where `e → ℓ, (L₁, V₁)`,
    /// `ℓ^q = uf(ℓ, w)` and `w(ℓ^q) = (L, V)`.
    pub(super) fn ref_read(&mut self, goal: Goal, e: Point) -> Evaluated {
        let rule = self.begin(Rules::RefRead, goal);
        let (v1, pair1) = self.evaluate(goal.env, e)?;
        let cell = &self.state.store[self.location(&rule, e, v1)?];
        rule.require(2, !self.cx.has(Mutant::ReadAlwaysStuck), || {
            "sto has no such location".into()
        })?;
        let is_stale = self.cx.has(Mutant::StaleDependencies);
        let entry = if is_stale { cell.first_entry } else { cell.latest_entry };
        let mut pair = pair1.union(&self.state.w[entry].pair);
        pair.locations.insert(entry);
        self.conclude(rule, goal, cell.value, pair)
    }

    /// REF-WRITE: `[e₁ := e₂]^p → (), (L₁, V₁)` with `sto[ℓ ↦ v]`, `w[ℓ^p ↦ (L₂, V₂)]` and
    /// `q ⊑ p`, where `e₁ → ℓ, (L₁, V₁)`, `e₂ → v, (L₂, V₂)` and `ℓ^q = uf(ℓ, w)`.
    pub(super) fn ref_write(&mut self, goal: Goal, e1: Point, e2: Point) -> Evaluated {
        let (rule, cx) = (self.begin(Rules::RefWrite, goal), self.cx);
        let (v1, pair1) = self.evaluate(goal.env, e1)?;
        let location = self.location(&rule, e1, v1)?;
        let (v2, pair2) = self.evaluate(goal.env, e2)?;
        let v2 = self.changed(None, goal.point, v2);
        let cell = &self.state.store[location];
        let q = self.state.w[cell.latest_entry].point;
        let p = if cx.has(Mutant::WriteAtOperand) { e2 } else { goal.point };
        let stored = if cx.has(Mutant::StaleStore) { cell.value } else { v2 };
        self.state.write(location, p, stored, pair2);
        let (earlier, later) = if cx.has(Mutant::WriteOrderReversed) { (p, q) } else { (q, p) };
        self.state.order(earlier, later);
        let value = if cx.has(Mutant::WriteYieldsValue) { v2 } else { Value::Unit };
        self.conclude(rule, goal, value, pair1)
    }

    #[inline]
    fn location(&self, rule: &Step<'_>, operand: Point, value: Value) -> Result<Location, Halt> {
        match value {
            Value::Location(location) => Ok(location),
            _ => Err(self.stuck(rule, 1, operand, value, "a location")),
        }
    }
}
