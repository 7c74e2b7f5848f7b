//! Substitution, free names and equality up to renaming, as a calculus's own rules need them.

use super::binding::{each_name, free_variables};
use super::node::{Part, VARIABLES};
use super::{Name, Node, Syntax};

/// The variables that occur free in `term`, in order of first appearance.
pub fn free_names<T: Syntax>(term: &T) -> Vec<Name> {
    free_variables(&mut term.clone())
}

/// `term` with `value` for each free `variable`. A binder that would capture a free name of `value`
/// is renamed.
pub fn substitute<T: Syntax>(term: &T, variable: Name, value: &T) -> T {
    let (mut term, mut value) = (term.clone(), value.clone());
    let mut exposed = Vec::new();
    each_mention(&mut value, &mut Vec::new(), &mut |name, binder| {
        exposed.extend(binder.is_none().then_some(name));
    });
    let mut taken = Vec::new();
    if !exposed.is_empty() {
        taken.push(variable);
        for tree in [&mut term, &mut value] {
            each_name(tree, &mut |_, name| taken.push(*name));
        }
    }
    Substitution { variable, value, exposed, taken, scope: Vec::new() }.apply(&mut term);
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

type Spaced = (u8, Name);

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
    /// The free names of the value, which no binder above it may have.
    exposed: Vec<Spaced>,
    taken: Vec<Name>,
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
                        None => {
                            is_target = is_variable && (space, *name) == (VARIABLES, self.variable)
                        }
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
        let mut number = 1;
        while self.taken.contains(&like.numbered(number)) {
            number += 1;
        }
        self.taken.push(like.numbered(number));
        like.numbered(number)
    }
}
