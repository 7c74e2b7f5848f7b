//! How a counterexample shows the state or the step at fault.

use super::{Checker, Transition};
use crate::calculi::flowtyping::catalog::Rules;
use crate::calculi::flowtyping::limits::SHOWN_STATE;
use crate::calculi::flowtyping::semantics::State;
use crate::engine::toolkit::clipped;
use crate::{Entry, Evidence};

impl<'a> Checker<'a> {
    pub(super) fn shown(&self, state: &State<'a>) -> String {
        // Explaining must not change what the budget allows.
        let budget = self.arena.grant(0);
        let shown = clipped(state.shown(self.arena), SHOWN_STATE);
        self.arena.grant(budget);
        shown
    }

    /// Evidence that shows one state.
    pub(super) fn at_state(&self, summary: impl Into<String>, state: &State<'a>) -> Evidence {
        let place = match state.steps {
            0 => "at the start".to_owned(),
            steps => format!("after step {steps}"),
        };
        (Evidence::new(summary).at(state.focus.span))
            .fact("when", place)
            .fact("state", self.shown(state))
    }

    /// Evidence that shows a step with the states on both sides.
    pub(super) fn between(
        &self,
        summary: impl Into<String>,
        before: &State<'a>,
        rule: Rules,
        after: &State<'a>,
    ) -> Evidence {
        (Evidence::new(summary).at(before.focus.span))
            .fact("step", format_args!("{}, by {}", after.steps, rule.entry().name))
            .fact("before", self.shown(before))
            .fact("after", self.shown(after))
    }

    pub(super) fn at_step(
        &self,
        summary: impl Into<String>,
        step: &Transition<'_, 'a>,
    ) -> Evidence {
        self.between(summary, &step.before.state, step.reduction.rule, &step.after.state)
    }

    /// Evidence that shows the step by which the run from `start` came to `last`.
    pub(super) fn at_last_step(
        &self,
        summary: String,
        start: &State<'a>,
        last: &State<'a>,
    ) -> Evidence {
        let mut before = start.clone();
        let rule = self.cx.unrecorded(|| {
            (1..last.steps).try_for_each(|_| self.machine.step(&mut before).map(drop))?;
            self.machine.step(&mut before.clone()).map(|reduction| reduction.rule)
        });
        match rule {
            Ok(rule) => self.between(summary, &before, rule, last),
            Err(_) => self.at_state(summary, last),
        }
    }
}
