//! Scopes, free names and renaming, for any [`Syntax`].

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::node::{Part, VARIABLES};
use super::{Name, Node, Syntax};

/// A name with its name space.
pub(crate) type Spaced = (u8, Name);

/// Visits every name in a tree, binders and uses alike.
pub(crate) fn each_name<T: Syntax>(term: &mut T, visit: &mut impl FnMut(u8, &mut Name)) {
    for part in term.describe().parts {
        match part {
            Part::Child(child) => each_name(child, visit),
            Part::Bind(space, name) | Part::Mention(space, name) => visit(space, name),
            Part::Unbind(_) => {}
        }
    }
}

/// Visits each node that is a variable bound neither in `term` nor in `bound`, with the scope there.
pub(crate) fn each_free_variable<T: Syntax>(
    term: &mut T,
    bound: &mut Vec<Name>,
    visit: &mut impl FnMut(Name, &[Name], &mut T),
) {
    let outer = bound.len();
    let Node { parts, is_variable, .. } = term.describe();
    let mut free = None;
    for part in parts {
        match part {
            Part::Child(child) => each_free_variable(child, bound, visit),
            // Other spaces hold a place, so that `Unbind` counts right.
            Part::Bind(space, name) => {
                bound.push(if space == VARIABLES { *name } else { Name::WILDCARD })
            }
            Part::Unbind(count) => bound.truncate(bound.len() - count),
            Part::Mention(VARIABLES, name)
                if is_variable && !bound.iter().rev().any(|x| x == name) =>
            {
                free = Some(*name)
            }
            Part::Mention(..) => {}
        }
    }
    bound.truncate(outer);
    if let Some(name) = free {
        visit(name, bound, term);
    }
}

pub(crate) fn free_variables<T: Syntax>(term: &mut T) -> Vec<Name> {
    let mut free = Vec::new();
    each_free_variable(term, &mut Vec::new(), &mut |name, _, _| {
        if !free.contains(&name) {
            free.push(name);
        }
    });
    free
}

/// The names in a tree, in order of first appearance.
pub(crate) fn names<T: Syntax>(term: &mut T) -> Vec<Spaced> {
    let mut names = IndexSet::<Spaced, FxBuildHasher>::default();
    each_name(term, &mut |space, name| {
        if *name != Name::WILDCARD {
            names.insert((space, *name));
        }
    });
    names.into_iter().collect()
}

/// Spells one name as another everywhere. It may capture, which is the point.
pub(crate) fn merge_names<T: Syntax>(term: &mut T, from: Spaced, into: Name) {
    each_name(term, &mut |space, name| {
        if (space, *name) == from {
            *name = into;
        }
    });
}

/// Renames by order of first appearance. Equal names stay equal, since shadowing may be the bug.
pub(crate) fn rename_canonically<T: Syntax>(term: &mut T) {
    let mut renamed = FxHashMap::default();
    let mut used = FxHashMap::<u8, usize>::default();
    each_name(term, &mut |space, name| {
        if *name != Name::WILDCARD {
            *name = *renamed.entry((space, *name)).or_insert_with(|| {
                let count = used.entry(space).or_default();
                *count += 1;
                // Each space starts at its own letter, which keeps programs readable.
                Name::nth(*count - 1 + 6 * usize::from(space))
            });
        }
    });
}

/// Gives a new name to each binder whose name an earlier binder or a free variable has.
pub fn rename_apart<T: Syntax>(term: &mut T) {
    let mut renamer = Renamer::default();
    each_name(term, &mut |_, name| {
        renamer.taken.insert(*name);
    });
    renamer.seen.extend(free_variables(term).into_iter().map(|name| (VARIABLES, name)));
    renamer.rename(term);
}

#[derive(Default)]
struct Renamer {
    taken: FxHashSet<Name>,
    seen: FxHashSet<Spaced>,
    scope: Vec<(Spaced, Name)>,
    next: usize,
}

impl Renamer {
    fn rename<T: Syntax>(&mut self, term: &mut T) {
        let outer = self.scope.len();
        for part in term.describe().parts {
            match part {
                Part::Child(child) => self.rename(child),
                Part::Bind(space, name) => {
                    let old = (space, *name);
                    if *name != Name::WILDCARD && !self.seen.insert(old) {
                        *name = self.fresh();
                    }
                    self.scope.push((old, *name));
                }
                Part::Mention(space, name) => {
                    if let Some((_, new)) =
                        self.scope.iter().rfind(|(old, _)| *old == (space, *name))
                    {
                        *name = *new;
                    }
                }
                Part::Unbind(count) => self.scope.truncate(self.scope.len() - count),
            }
        }
        self.scope.truncate(outer);
    }

    fn fresh(&mut self) -> Name {
        while !self.taken.insert(Name::nth(self.next)) {
            self.next += 1;
        }
        Name::nth(self.next)
    }
}
