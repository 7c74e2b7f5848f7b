//! The variables in scope, for generators and type checkers.

use smallvec::SmallVec;

use super::Name;
use crate::engine::support::Choices;

/// A stack of bindings, each with a `T` such as its type. Inner bindings shadow outer ones.
///
/// ```
/// use lemmafuzz::{Choices, Scope};
/// let mut scope = Scope::new();
/// let x = scope.fresh();
/// let picked = scope.with(x, "int", |scope| {
///     scope.pick(&mut Choices::seeded(1, 0), |ty| *ty == "int").map(|(name, _)| name)
/// });
/// assert_eq!(picked, Some(x));
/// assert_eq!(scope.get(x), None);
/// ```
#[derive(Clone, Debug)]
pub struct Scope<T> {
    bindings: Vec<(Name, T)>,
    names_given: usize,
}

impl<T> Default for Scope<T> {
    fn default() -> Self {
        Scope { bindings: Vec::new(), names_given: 0 }
    }
}

impl<T> Scope<T> {
    /// An empty scope.
    pub fn new() -> Self {
        Scope::default()
    }

    /// A name that this scope has not given out before.
    pub fn fresh(&mut self) -> Name {
        self.names_given += 1;
        Name::nth(self.names_given - 1)
    }

    /// Runs `body` with one more binding.
    pub fn with<R>(&mut self, name: Name, info: T, body: impl FnOnce(&mut Self) -> R) -> R {
        self.push(name, info);
        let result = body(self);
        self.pop();
        result
    }

    /// Adds a binding.
    pub fn push(&mut self, name: Name, info: T) {
        self.bindings.push((name, info));
    }

    /// Removes the innermost binding.
    pub fn pop(&mut self) -> Option<(Name, T)> {
        self.bindings.pop()
    }

    /// What the innermost binding of `name` holds.
    pub fn get(&self, name: Name) -> Option<&T> {
        self.bindings.iter().rfind(|(bound, _)| *bound == name).map(|(_, info)| info)
    }

    /// Every binding, shadowed ones too, outermost first.
    pub fn bindings(&self) -> &[(Name, T)] {
        &self.bindings
    }

    /// A visible binding that `fits`, if there is one. Choice 0 is the innermost.
    pub fn pick(&self, choices: &mut Choices<'_>, fits: impl Fn(&T) -> bool) -> Option<(Name, &T)> {
        let mut candidates = SmallVec::<[(Name, &T); 16]>::new();
        for (at, (name, info)) in self.bindings.iter().enumerate().rev() {
            if fits(info)
                && *name != Name::WILDCARD
                && self.bindings[at + 1..].iter().all(|(inner, _)| inner != name)
            {
                candidates.push((*name, info));
            }
        }
        candidates.get(choices.below(candidates.len())).copied()
    }
}
