//! Small random edits and splices. They turn well-typed programs into near misses, which are the
//! only programs that show a type system accepting too much.

use super::binding::{each_free_variable, free_variables, merge_names, names};
use super::tree::Sites;
use super::{Name, Syntax};
use crate::engine::support::Choices;

#[derive(Clone, Copy)]
enum Edit {
    Atom,
    Perturb,
    Hoist,
    Swap,
    Splice,
    Wrap,
    Rotate,
    Merge,
}

const EDITS: &[(usize, Edit)] = &[
    (5, Edit::Atom),
    (4, Edit::Perturb),
    (2, Edit::Hoist),
    (2, Edit::Swap),
    (4, Edit::Splice),
    (2, Edit::Wrap),
    (2, Edit::Rotate),
    (1, Edit::Merge),
];

/// One to three edits of `term`, or `None` if they leave it ill formed. The result has no new
/// free variable. `donor` makes another program to splice from.
pub(crate) fn edited<T: Syntax>(
    mut term: T,
    choices: &mut Choices<'_>,
    donor: &dyn Fn(&mut Choices<'_>) -> T,
) -> Option<T> {
    let already_free = free_variables(&mut term);
    for _ in 0..choices.weighted(&[(6, 1), (2, 2), (1, 3)]) {
        edit(&mut term, choices, donor);
    }
    each_free_variable(&mut term, &mut Vec::new(), &mut |name, scope, occurrence| {
        if !already_free.contains(&name) {
            *occurrence =
                atom(occurrence.sort(), scope, choices).unwrap_or_else(|| occurrence.clone());
        }
    });
    term.tidy().then_some(term)
}

/// `original` with many unused bindings around the whole or a part, if its syntax can [pad](Syntax::pad).
pub(crate) fn padded<T: Syntax>(original: &T, choices: &mut Choices<'_>) -> Option<T> {
    let mut term = original.clone();
    // Around the width of a word, so that the program's own names fall on both sides of it.
    let count = choices.between(58, 70) + choices.tail();
    let used = names(&mut term);
    let unused = (0..).map(Name::nth).filter(|name| used.iter().all(|(_, other)| other != name));
    let unused: Vec<Name> = unused.take(count).collect();
    let sites = Sites::of(&mut term);
    let inner = if choices.chance(1, 2) { choices.below(sites.len()) } else { 0 };
    for site in [inner, 0] {
        if !sites.at(&mut term, site).pad(&unused, choices) {
            continue;
        }
        if term.tidy() {
            return Some(term);
        }
        term = original.clone();
    }
    None
}

/// A variable in scope, or now and then a leaf.
fn atom<T: Syntax>(sort: u32, scope: &[Name], choices: &mut Choices<'_>) -> Option<T> {
    let variable = scope.get(choices.below(scope.len())).filter(|name| **name != Name::WILDCARD);
    match variable {
        Some(name) if T::variable(*name).sort() == sort && choices.chance(3, 4) => {
            Some(T::variable(*name))
        }
        _ => {
            let mut leaves = T::leaves();
            leaves.retain(|leaf| leaf.sort() == sort);
            let chosen = choices.below(leaves.len());
            leaves.into_iter().nth(chosen)
        }
    }
}

fn any_child(sites: &Sites, site: usize, choices: &mut Choices<'_>) -> Option<usize> {
    let chosen = choices.below(sites.children(site).count());
    sites.children(site).nth(chosen)
}

/// Puts `new` in the place of `old`, if it is of that sort.
fn put<T: Syntax>(old: &mut T, new: T) -> Option<()> {
    (old.sort() == new.sort()).then(|| *old = new)
}

/// A subterm of `term` or of a donor: the first of this sort from a random place on.
fn cutting<T: Syntax>(
    sort: u32,
    term: &mut T,
    choices: &mut Choices<'_>,
    donor: &dyn Fn(&mut Choices<'_>) -> T,
) -> Option<T> {
    let mut other = choices.chance(1, 3).then(|| donor(choices));
    let source = other.as_mut().unwrap_or(term);
    let sites = Sites::of(source);
    let start = choices.below(sites.len());
    let site =
        (start..sites.len()).chain(0..start).find(|site| sites.at(source, *site).sort() == sort)?;
    Some(sites.at(source, site).clone())
}

/// Does nothing if the site that it picks has no room for the edit that it picks.
fn edit<T: Syntax>(
    term: &mut T,
    choices: &mut Choices<'_>,
    donor: &dyn Fn(&mut Choices<'_>) -> T,
) -> Option<()> {
    let sites = Sites::of(term);
    let site = choices.below(sites.len());
    let parent = (0..=site).rev().find(|site| !sites.descendants(*site).is_empty()).unwrap_or(site);
    let sort = sites.at(term, site).sort();
    match choices.weighted(EDITS) {
        Edit::Atom => *sites.at(term, site) = atom(sort, &sites.scope(term, site), choices)?,
        Edit::Perturb => {
            (site..sites.len())
                .chain(0..site)
                .take(16)
                .find(|site| sites.at(term, *site).perturb(choices));
        }
        Edit::Hoist => {
            let child = sites.at(term, any_child(&sites, parent, choices)?).clone();
            put(sites.at(term, parent), child)?;
        }
        Edit::Swap => {
            let mut node = sites.at(term, parent).describe();
            let mut children: Vec<&mut T> = node.children_mut().collect();
            let first = children
                .swap_remove(Some(choices.below(children.len())).filter(|_| children.len() > 1)?);
            let second = choices.below(children.len());
            if first.sort() == children[second].sort() {
                std::mem::swap(first, children[second]);
            }
        }
        Edit::Splice => *sites.at(term, site) = cutting(sort, term, choices, donor)?,
        Edit::Wrap => {
            let mut wrapper = cutting(sort, term, choices, donor)?;
            let inside = Sites::of(&mut wrapper);
            put(
                inside.at(&mut wrapper, any_child(&inside, 0, choices)?),
                sites.at(term, site).clone(),
            )?;
            *sites.at(term, site) = wrapper;
        }
        // P[C[g]] becomes C[P[g]], which floats a binding outwards or pushes a use inwards.
        Edit::Rotate => {
            let child = any_child(&sites, parent, choices)?;
            let grandchild = any_child(&sites, child, choices)?;
            let sorts = [parent, child, grandchild].map(|site| sites.at(term, site).sort());
            if sorts != [sorts[0]; 3] {
                return None;
            }
            let mut lifted = sites.at(term, child).clone();
            *sites.at(term, child) = sites.at(term, grandchild).clone();
            *Sites::of(&mut lifted).at(&mut lifted, grandchild - child) =
                sites.at(term, parent).clone();
            *sites.at(term, parent) = lifted;
        }
        Edit::Merge => {
            let names = names(term);
            let (from, into) = (*names.get(choices.below(names.len()))?, *choices.pick(&names));
            if from.0 == into.0 {
                merge_names(term, from, into.1);
            }
        }
    }
    Some(())
}
