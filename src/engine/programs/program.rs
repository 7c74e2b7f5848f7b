//! A program of any calculus.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::handle::Aim;
use super::{Handle, RuleSet};
use crate::engine::calculus::analysis::{Analysis, Unanalyzed};
use crate::engine::calculus::context::Detail;
use crate::engine::calculus::{Answer, Context, Rejection, Ruler};
use crate::engine::shrinking::{Effort, Ending};
use crate::engine::support::Choices;
use crate::engine::support::panics::{Caught, catch, refuse};
use crate::engine::support::stack::{self, with_deep_stack};
use crate::engine::support::stop;

/// Trees up to this size can be dropped on any thread's own stack.
pub(crate) const SHALLOW: usize = 256;

/// A test case of some calculus. It prints as concrete syntax, and is cheap to clone.
#[derive(Clone)]
pub struct Program(Arc<dyn Case>);

pub(crate) type Fails<'a> = &'a mut dyn FnMut(&Program) -> bool;

/// What the engine asks of a test case, whatever its calculus.
pub(crate) trait Case: Any + Send + Sync {
    fn handle(&self) -> Handle;
    fn size(&self) -> usize;
    fn text(&self) -> &dyn fmt::Display;
    fn equals(&self, other: &Program) -> bool;
    fn check(&self, cx: &Context);
    fn evaluate(&self, cx: &Context) -> Option<Answer>;
    fn type_of(&self, cx: &Context) -> Option<Result<Answer, Rejection>>;
    fn analyze(&self, _: &Context) -> Option<Result<Analysis, Unanalyzed>> {
        None
    }
    fn edited(&self, choices: &mut Choices<'_>, donors: &[Program]) -> Option<Program>;
    fn opened(&self) -> Option<Program>;
    fn measure(&self, _: &mut Ruler) {}
    fn shrink(&self, aim: Aim, effort: Effort, fails: Fails<'_>) -> (Program, Ending);
}

/// The result of a shrink.
pub(crate) struct Shrunk {
    pub program: Program,
    /// Why it ended before it had tried all it would, if it did.
    pub cut_short: Option<String>,
}

impl Program {
    pub(crate) fn of(case: impl Case) -> Program {
        Program(Arc::new(case))
    }

    pub(crate) fn case(&self) -> &dyn Case {
        &*self.0
    }

    /// Its calculus.
    pub fn calculus(&self) -> Handle {
        self.0.handle()
    }

    /// The number of its syntax nodes.
    pub fn size(&self) -> usize {
        self.0.size()
    }

    /// Runs it without typing it. `None` if the calculus offers no [`evaluate`](crate::Calculus::evaluate).
    pub fn evaluate(&self, rules: RuleSet) -> Option<Answer> {
        self.evaluate_in(&rules.context(self.calculus(), 0, Detail::Explained))
    }

    /// Types it. `None` if the calculus offers no [`type_of`](crate::Calculus::type_of).
    pub fn type_of(&self, rules: RuleSet) -> Option<Result<Answer, Rejection>> {
        self.type_in(&rules.context(self.calculus(), 0, Detail::Explained))
    }

    /// `None` if the calculus offers no analysis.
    pub(crate) fn analyze(&self, rules: RuleSet) -> Option<Result<Analysis, Unanalyzed>> {
        let cx = &rules.context(self.calculus(), 0, Detail::Explained);
        self.run(cx, |case| case.analyze(cx))
            .unwrap_or_else(|caught| self.blame("the analysis", caught))
    }

    pub(crate) fn evaluate_in(&self, cx: &Context) -> Option<Answer> {
        self.run(cx, |case| case.evaluate(cx))
            .unwrap_or_else(|caught| self.blame("`evaluate`", caught))
    }

    pub(crate) fn type_in(&self, cx: &Context) -> Option<Result<Answer, Rejection>> {
        self.run(cx, |case| case.type_of(cx))
            .unwrap_or_else(|caught| self.blame("`type_of`", caught))
    }

    pub(crate) fn measure(&self, ruler: &mut Ruler) {
        with_deep_stack(|| catch(|| self.0.measure(ruler)))
            .unwrap_or_else(|caught| self.blame("`measure`", caught));
    }

    /// Checks the claims that `cx` wants. A panic in the calculus is returned as its message.
    pub(crate) fn check_in(&self, cx: &Context) -> Result<(), String> {
        cx.reset();
        self.run(cx, |case| case.check(cx)).map_err(|caught| match caught {
            Caught::Panic(message) => message,
            refusal => self.blame("`check`", refusal),
        })
    }

    #[inline]
    fn run<R>(&self, cx: &Context, rules: impl FnOnce(&dyn Case) -> R) -> Result<R, Caught> {
        with_deep_stack(|| {
            stack::require(stack::holds(self.size()));
            cx.watch_this_stack();
            catch(|| rules(self.case()))
        })
    }

    #[cold]
    fn blame(&self, function: &str, caught: Caught) -> ! {
        let (calculus, why) = (self.calculus().name(), caught.blaming(function));
        refuse(format_args!("in `{calculus}`, {why}\n  program: {}", self.excerpt()))
    }

    /// Its text, or as much as suits a message.
    pub(crate) fn excerpt(&self) -> String {
        const LONGEST: usize = 2000;
        let text =
            catch(|| self.to_string()).unwrap_or_else(|caught| caught.blaming("the printer"));
        if text.chars().count() > LONGEST { format!("{text:.LONGEST$}…") } else { text }
    }

    /// A near miss, spliced from `donors` or else from generated programs.
    pub(crate) fn edited(&self, choices: &mut Choices<'_>, donors: &[Program]) -> Option<Program> {
        self.0.edited(choices, donors)
    }

    /// The outermost subterm that has a free variable and is well formed.
    pub(crate) fn opened(&self) -> Option<Program> {
        self.0.opened()
    }

    pub(crate) fn shrink(&self, aim: Aim, effort: Effort, fails: Fails<'_>) -> Program {
        self.shrunk(aim, effort, fails).program
    }

    /// A panic in the calculus's edits, generator or printer loses nothing that was gained before it.
    pub(crate) fn shrunk(&self, aim: Aim, effort: Effort, fails: Fails<'_>) -> Shrunk {
        let mut best = self.clone();
        let mut remember = |candidate: &Program| {
            let fails = fails(candidate);
            if fails && candidate.size() < best.size() {
                best = candidate.clone();
            }
            fails
        };
        let (program, cut_short) =
            match with_deep_stack(|| catch(|| self.0.shrink(aim, effort, &mut remember))) {
                Ok((program, Ending::Settled)) => (program, stop::reason()),
                Ok((program, Ending::OutOfBudget)) => {
                    let spent = "its budget is spent; `shrink` goes on from here";
                    (program, stop::reason().or_else(|| Some(spent.to_owned())))
                }
                Err(caught) => (best, Some(caught.blaming("the calculus"))),
            };
        Shrunk { program, cut_short }
    }

    /// The order in which one counterexample is smaller than another.
    pub(crate) fn rank(&self) -> (usize, usize, String) {
        let text = catch(|| self.to_string()).unwrap_or_else(|caught| {
            refuse(caught.blaming(format_args!("the printer of `{}`", self.calculus().name())))
        });
        (self.size(), text.len(), text)
    }
}

impl PartialEq for Program {
    fn eq(&self, other: &Program) -> bool {
        with_deep_stack(|| self.0.equals(other))
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Size does not count annotations, so even a small program can be deep.
        with_deep_stack(|| self.0.text().fmt(f))
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
