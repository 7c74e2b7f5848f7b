//! Small random edits and splices. They turn well-typed programs into near misses, which are the
//! only programs that show a type system accepting too much.

use super::binding::{each_free_variable, free_variables, merge_names, names};
use super::limits::MAX_NODES;
use super::tree::{Sites, size};
use super::{Choices, Name, Syntax};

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

/// One to three edits of `original`, or `None` if they leave it ill formed. The result has no new
/// free variable. `donor` makes another program to splice from.
pub(crate) fn edited<T: Syntax>(
    original: &T,
    choices: &mut Choices<'_>,
    donor: &dyn Fn(&mut Choices<'_>) -> T,
) -> Option<T> {
    let mut term = original.clone();
    let already_free = free_variables(&mut term);
    for _ in 0..choices.weighted(&[(6, 1), (2, 2), (1, 3)]) {
        edit(&mut term, choices, donor);
    }
    each_free_variable(&mut term, &mut Vec::new(), &mut |name, scope, occurrence| {
        if !already_free.contains(&name) {
            *occurrence = atom(scope, choices).unwrap_or_else(|| occurrence.clone());
        }
    });
    (size(&mut term) <= MAX_NODES && term.tidy()).then_some(term)
}

/// A variable in scope, or now and then a leaf.
fn atom<T: Syntax>(scope: &[Name], choices: &mut Choices<'_>) -> Option<T> {
    let variable = scope.get(choices.below(scope.len())).filter(|name| **name != Name::WILDCARD);
    match variable {
        Some(name) if choices.chance(3, 4) => Some(T::variable(*name)),
        _ => {
            let leaves = T::leaves();
            let chosen = choices.below(leaves.len());
            leaves.into_iter().nth(chosen)
        }
    }
}

fn any_child(sites: &Sites, site: usize, choices: &mut Choices<'_>) -> Option<usize> {
    let chosen = choices.below(sites.children(site).count());
    sites.children(site).nth(chosen)
}

/// A subterm of `term` or of a donor.
fn cutting<T: Syntax>(
    term: &mut T,
    choices: &mut Choices<'_>,
    donor: &dyn Fn(&mut Choices<'_>) -> T,
) -> T {
    let mut other = choices.chance(1, 3).then(|| donor(choices));
    let source = other.as_mut().unwrap_or(term);
    let sites = Sites::of(source);
    sites.at(source, choices.below(sites.len())).clone()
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
    match choices.weighted(EDITS) {
        Edit::Atom => *sites.at(term, site) = atom(&sites.scope(term, site), choices)?,
        Edit::Perturb => {
            (site..sites.len())
                .chain(0..site)
                .take(16)
                .find(|site| sites.at(term, *site).perturb(choices));
        }
        Edit::Hoist => {
            *sites.at(term, parent) = sites.at(term, any_child(&sites, parent, choices)?).clone()
        }
        Edit::Swap => {
            let mut node = sites.at(term, parent).describe();
            let mut children: Vec<&mut T> = node.children_mut().collect();
            let first = children
                .swap_remove(Some(choices.below(children.len())).filter(|_| children.len() > 1)?);
            let second = choices.below(children.len());
            std::mem::swap(first, children[second]);
        }
        Edit::Splice => *sites.at(term, site) = cutting(term, choices, donor),
        Edit::Wrap => {
            let mut wrapper = cutting(term, choices, donor);
            let inside = Sites::of(&mut wrapper);
            *inside.at(&mut wrapper, any_child(&inside, 0, choices)?) =
                sites.at(term, site).clone();
            *sites.at(term, site) = wrapper;
        }
        // P[C[g]] becomes C[P[g]], which floats a binding outwards or pushes a use inwards.
        Edit::Rotate => {
            let child = any_child(&sites, parent, choices)?;
            let grandchild = any_child(&sites, child, choices)?;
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
