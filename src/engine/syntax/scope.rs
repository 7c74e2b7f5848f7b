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
    /// How many of the outermost have names that only increase, so that none shadows another.
    ascending: usize,
    names_given: usize,
}

impl<T> Default for Scope<T> {
    fn default() -> Self {
        Scope { bindings: Vec::new(), ascending: 0, names_given: 0 }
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
        if self.ascending == self.bindings.len()
            && self.bindings.last().is_none_or(|(x, _)| *x < name)
        {
            self.ascending += 1;
        }
        if self.bindings.capacity() == 0 {
            self.bindings.reserve(16);
        }
        self.bindings.push((name, info));
    }

    /// Removes the innermost binding.
    pub fn pop(&mut self) -> Option<(Name, T)> {
        let innermost = self.bindings.pop();
        self.ascending = self.ascending.min(self.bindings.len());
        innermost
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
        if self.ascending == self.bindings.len() && self.ascending <= 64 {
            let mut fitting = self.bindings.iter().fold(0_u64, |bits, (name, info)| {
                bits << 1 | u64::from(fits(info) & (*name != Name::WILDCARD))
            });
            (0..choices.below(fitting.count_ones() as usize)).for_each(|_| fitting &= fitting - 1);
            let (name, info) = self.bindings.iter().nth_back(fitting.trailing_zeros() as usize)?;
            return Some((*name, info));
        }
        let mut candidates = SmallVec::<[(Name, &T); 16]>::new();
        for (at, (name, info)) in self.bindings.iter().enumerate().rev() {
            if fits(info)
                && *name != Name::WILDCARD
                && self.bindings[self.ascending.max(at + 1)..]
                    .iter()
                    .all(|(inner, _)| inner != name)
            {
                candidates.push((*name, info));
            }
        }
        candidates.get(choices.below(candidates.len())).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_picks_among_the_visible_bindings_that_fit() {
        for index in 0..300 {
            let (mut choices, mut scope) = (Choices::seeded(1, index), Scope::new());
            for at in 0..choices.below(90) {
                let name = if choices.chance(1, 40) { choices.below(at) } else { at };
                scope.push(Name::nth(name), at);
                if choices.chance(1, 8) {
                    scope.pop();
                }
            }
            let fits = |at: &usize| !at.is_multiple_of(3);
            let visible = scope.bindings().iter().rev().filter(|(x, at)| scope.get(*x) == Some(at));
            let fitting = Vec::from_iter(visible.map(|(_, at)| at).filter(|at| fits(at)));
            let expected = fitting.get(Choices::seeded(2, index).below(fitting.len()));
            let picked = scope.pick(&mut Choices::seeded(2, index), fits);
            assert_eq!(picked.map(|(_, at)| at), expected.copied());
        }
    }
}
