//! A program of any calculus.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::binding::free_variables;
use super::context::Detail;
use super::limits::with_deep_stack;
use super::shrink::{Effort, shrink};
use super::tree::{Sites, size};
use super::{Answer, Calculus, Choices, Context, Handle, Name, Rejection, RuleSet, Syntax};

/// Trees up to this size can be printed and dropped on any thread's own stack.
const SHALLOW: usize = 256;

/// A test case of some calculus. It prints as concrete syntax, and is cheap to clone.
#[derive(Clone)]
pub struct Program(Arc<dyn AnyTerm>);

struct Typed<C: Calculus> {
    term: C::Term,
    size: usize,
}

type Fails<'a> = &'a mut dyn FnMut(&Program) -> bool;

trait AnyTerm: Any + Send + Sync {
    fn handle(&self) -> Handle;
    fn size(&self) -> usize;
    fn text(&self) -> &dyn fmt::Display;
    fn equals(&self, other: &Program) -> bool;
    fn check(&self, cx: &Context);
    fn evaluate(&self, cx: &Context) -> Option<Answer>;
    fn type_of(&self, cx: &Context) -> Option<Result<Answer, Rejection>>;
    fn edited(&self, choices: &mut Choices<'_>, donors: &[Program]) -> Option<Program>;
    fn opened(&self) -> Option<Program>;
    fn shrink(&self, effort: Effort, fails: Fails<'_>) -> Program;
}

impl Program {
    /// Wraps a term of `C`.
    pub fn new<C: Calculus>(mut term: C::Term) -> Program {
        Program(Arc::new(Typed::<C> { size: size(&mut term), term }))
    }

    /// The term, if the program is one of `C`.
    pub fn term<C: Calculus>(&self) -> Option<&C::Term> {
        (&*self.0 as &dyn Any).downcast_ref::<Typed<C>>().map(|typed| &typed.term)
    }

    /// Its calculus.
    pub fn calculus(&self) -> Handle {
        self.0.handle()
    }

    /// The number of its syntax nodes.
    pub fn size(&self) -> usize {
        self.0.size()
    }

    /// Runs it without typing it. `None` if the calculus offers no [`evaluate`](Calculus::evaluate).
    pub fn evaluate(&self, rules: RuleSet) -> Option<Answer> {
        self.evaluate_in(&rules.context(self.calculus(), 0, Detail::Explained))
    }

    /// Types it. `None` if the calculus offers no [`type_of`](Calculus::type_of).
    pub fn type_of(&self, rules: RuleSet) -> Option<Result<Answer, Rejection>> {
        self.type_in(&rules.context(self.calculus(), 0, Detail::Explained))
    }

    pub(crate) fn evaluate_in(&self, cx: &Context) -> Option<Answer> {
        with_deep_stack(|| self.0.evaluate(cx))
    }

    pub(crate) fn type_in(&self, cx: &Context) -> Option<Result<Answer, Rejection>> {
        with_deep_stack(|| self.0.type_of(cx))
    }

    /// Checks the claims that `cx` wants. A panic in the calculus is returned as its message.
    pub(crate) fn check_in(&self, cx: &Context) -> Result<(), String> {
        cx.reset();
        with_deep_stack(|| super::panics::catch(|| self.0.check(cx)))
    }

    /// A near miss, spliced from `donors` or else from generated programs.
    pub(crate) fn edited(&self, choices: &mut Choices<'_>, donors: &[Program]) -> Option<Program> {
        self.0.edited(choices, donors)
    }

    /// The outermost subterm that has a free variable and is well formed.
    pub(crate) fn opened(&self) -> Option<Program> {
        self.0.opened()
    }

    pub(crate) fn shrink(&self, effort: Effort, fails: Fails<'_>) -> Program {
        with_deep_stack(|| self.0.shrink(effort, fails))
    }

    /// The order in which one counterexample is smaller than another.
    pub(crate) fn rank(&self) -> (usize, usize, String) {
        let text = self.to_string();
        (self.size(), text.len(), text)
    }
}

impl<C: Calculus> AnyTerm for Typed<C> {
    fn handle(&self) -> Handle {
        Handle::of::<C>()
    }

    fn size(&self) -> usize {
        self.size
    }

    fn text(&self) -> &dyn fmt::Display {
        &self.term
    }

    fn equals(&self, other: &Program) -> bool {
        other.term::<C>() == Some(&self.term)
    }

    fn check(&self, cx: &Context) {
        C::check(&self.term, cx);
    }

    fn evaluate(&self, cx: &Context) -> Option<Answer> {
        C::evaluate(&self.term, cx)
    }

    fn type_of(&self, cx: &Context) -> Option<Result<Answer, Rejection>> {
        C::type_of(&self.term, cx)
    }

    fn edited(&self, choices: &mut Choices<'_>, donors: &[Program]) -> Option<Program> {
        let donor = |choices: &mut Choices<'_>| {
            let given = donors.get(choices.below(2 * donors.len())).and_then(Program::term::<C>);
            given.cloned().unwrap_or_else(|| C::generate(choices))
        };
        super::edit::edited(&self.term, choices, &donor).map(Program::new::<C>)
    }

    fn opened(&self) -> Option<Program> {
        let mut term = self.term.clone();
        let sites = Sites::of(&mut term);
        (0..sites.len()).find_map(|site| {
            let mut part = sites.at(&mut term, site).clone();
            (!free_variables(&mut part).is_empty() && part.tidy()).then(|| Program::new::<C>(part))
        })
    }

    fn shrink(&self, effort: Effort, fails: Fails<'_>) -> Program {
        shrink::<C>(&self.term, effort, fails)
    }
}

impl<C: Calculus> Drop for Typed<C> {
    fn drop(&mut self) {
        if self.size > SHALLOW {
            with_deep_stack(|| self.term = C::Term::variable(Name::nth(0)));
        }
    }
}

impl PartialEq for Program {
    fn eq(&self, other: &Program) -> bool {
        if self.size() > SHALLOW {
            with_deep_stack(|| self.0.equals(other))
        } else {
            self.0.equals(other)
        }
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.size() > SHALLOW {
            with_deep_stack(|| self.0.text().fmt(f))
        } else {
            self.0.text().fmt(f)
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
