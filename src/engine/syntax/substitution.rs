//! Substitution, free names and equality up to renaming, as a calculus's own rules need them.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::binding::{Spaced, each_name};
use super::node::{Part, VARIABLES};
use super::{Name, Node, Syntax};

/// The variables that occur free in `term`, in order of first appearance.
pub fn free_names<T: Syntax>(term: &T) -> Vec<Name> {
    let free = free_in_any_space(&mut term.clone()).into_iter();
    free.filter(|(space, _)| *space == VARIABLES).map(|(_, name)| name).collect()
}

/// `term` with `value` for each free `variable`. Nothing is captured: a binder that has a free name
/// of `value`, in any name space, is renamed.
///
/// Where a larger node [mentions](Node::mention) the variable, as an assignment does its target, only
/// another variable can take its place.
pub fn substitute<T: Syntax>(term: &T, variable: Name, value: &T) -> T {
    let (mut term, mut value) = (term.clone(), value.clone());
    let exposed = free_in_any_space(&mut value);
    let mut taken = FxHashSet::default();
    if !exposed.is_empty() {
        taken.insert(variable);
        for tree in [&mut term, &mut value] {
            each_name(tree, &mut |_, name| taken.extend([*name]));
        }
    }
    let as_name = exposed.first().map(|(_, name)| *name).filter(|_| value.describe().is_variable);
    Substitution { variable, value, as_name, exposed, taken, number: 0, scope: Vec::new() }
        .apply(&mut term);
    term
}

/// Whether two terms differ only in the names of their binders.
pub fn equal_up_to_renaming<T: Syntax>(one: &T, other: &T) -> bool {
    let [one, other] = [one, other].map(|term| {
        let mut term = term.clone();
        each_mention(&mut term, &mut Vec::new(), &mut |_, binder| {
            if let Some((depth, name)) = binder {
                *name = Name::level(depth);
            }
        });
        anonymise_binders(&mut term);
        term
    });
    one == other
}

type Names = IndexSet<Spaced, FxBuildHasher>;

fn free_in_any_space<T: Syntax>(term: &mut T) -> Names {
    let mut free = Names::default();
    each_mention(term, &mut Vec::new(), &mut |name, binder| {
        free.extend(binder.is_none().then_some(name));
    });
    free
}

/// Visits each use of a name. If it is bound, `visit` also gets the depth of its binder, and may change it.
fn each_mention<T: Syntax>(
    term: &mut T,
    scope: &mut Vec<Spaced>,
    visit: &mut impl FnMut(Spaced, Option<(usize, &mut Name)>),
) {
    let outer = scope.len();
    for part in term.describe().parts {
        match part {
            Part::Child(child) => each_mention(child, scope, visit),
            Part::Bind(space, name) => scope.push((space, *name)),
            Part::Unbind(count) => scope.truncate(scope.len() - count),
            Part::Mention(space, name) => {
                let depth = scope.iter().rposition(|bound| *bound == (space, *name));
                visit((space, *name), depth.map(|depth| (depth, name)));
            }
        }
    }
    scope.truncate(outer);
}

fn anonymise_binders<T: Syntax>(term: &mut T) {
    for part in term.describe().parts {
        match part {
            Part::Child(child) => anonymise_binders(child),
            Part::Bind(_, name) => *name = Name::WILDCARD,
            Part::Mention(..) | Part::Unbind(_) => {}
        }
    }
}

struct Substitution<T> {
    variable: Name,
    value: T,
    /// The value's name, if it is a variable.
    as_name: Option<Name>,
    /// The free names of the value, which no binder above it may have.
    exposed: Names,
    taken: FxHashSet<Name>,
    /// The number in the last fresh name.
    number: usize,
    /// Each binder passed, with its new name.
    scope: Vec<(Spaced, Name)>,
}

impl<T: Syntax> Substitution<T> {
    fn apply(&mut self, term: &mut T) {
        let outer = self.scope.len();
        let Node { parts, is_variable, .. } = term.describe();
        let mut is_target = false;
        for part in parts {
            match part {
                Part::Child(child) => self.apply(child),
                Part::Bind(space, name) => {
                    let old = (space, *name);
                    if self.exposed.contains(&old) {
                        *name = self.fresh(*name);
                    }
                    self.scope.push((old, *name));
                }
                Part::Unbind(count) => self.scope.truncate(self.scope.len() - count),
                Part::Mention(space, name) => {
                    match self.scope.iter().rfind(|(old, _)| *old == (space, *name)) {
                        Some((_, new)) => *name = *new,
                        None if (space, *name) == (VARIABLES, self.variable) => {
                            is_target = is_variable;
                            *name = self.as_name.unwrap_or(*name);
                        }
                        None => {}
                    }
                }
            }
        }
        self.scope.truncate(outer);
        if is_target {
            *term = self.value.clone();
        }
    }

    fn fresh(&mut self, like: Name) -> Name {
        self.number += 1;
        while !self.taken.insert(like.numbered(self.number)) {
            self.number += 1;
        }
        like.numbered(self.number)
    }
}
