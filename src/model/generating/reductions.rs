//! The smaller terms that one term can become. A case is one term here: a list of what it gives.

use crate::model::notation::*;

/// How many descendants, variables or names are tried at one place.
const BREADTH: usize = 16;

/// Takes a candidate, and says whether it will do, which ends the search for more.
pub type Try<'a> = &'a mut dyn FnMut(Term) -> bool;

#[derive(Clone, Copy)]
pub struct Reducer<'a> {
    pub signature: &'a Signature,
    pub small: &'a [Vec<Term>],
    pub whole: &'a Term,
}

/// A copy with another term in the place of this very node.
pub fn with(whole: &Term, old: &Term, new: &Term) -> Term {
    whole.replacing(&mut |node| std::ptr::eq(node, old).then(|| new.clone()))
}

fn distinct<'t>(terms: impl Iterator<Item = &'t Term>, most: usize) -> Vec<&'t Term> {
    let mut found = Vec::new();
    for term in terms {
        if found.len() == most {
            break;
        }
        found.extend((!found.contains(&term)).then_some(term));
    }
    found
}

impl<'a> Reducer<'a> {
    fn is_variable(self, term: &Term) -> bool {
        term.form().is_some_and(|form| self.signature.variable_of(form).is_some())
    }

    /// The smallest terms of a sort, and the variables that the case has of it.
    fn atoms(self, sort: SortId) -> Vec<&'a Term> {
        let small = self.small[sort].iter().take(4);
        let variables = self
            .whole
            .nodes()
            .filter(|node| self.is_variable(node) && self.signature.sort_of(node) == sort);
        distinct(small.chain(variables), BREADTH)
    }

    /// The names that a term introduces: those that stand other than as a variable.
    fn declared(self, term: &'a Term) -> Vec<&'a Term> {
        let holders = term.nodes().take(400).filter(|node| !self.is_variable(node));
        holders
            .flat_map(|node| &node.parts)
            .filter(|part| matches!(part.head, Head::Name(..)))
            .collect()
    }

    /// Changes of one node.
    pub fn at(self, node: &'a Term, attempt: Try<'_>) -> bool {
        let mut put = |new: &Term| new != node && attempt(with(self.whole, node, new));
        match node.head {
            Head::Number(number) => [0, 1, number / 2, number.abs() - 1]
                .into_iter()
                .any(|new| put(&Term::leaf(Head::Number(new)))),
            Head::List(_) => {
                let (length, without) = (node.parts.len(), |range: std::ops::Range<usize>| {
                    let mut shorter = node.clone();
                    shorter.parts.drain(range);
                    shorter
                });
                let halves = [0..length, 0..length / 2, length / 2..length]
                    .into_iter()
                    .filter(|_| length > 2);
                halves
                    .chain((0..length).rev().take(4 * BREADTH).map(|at| at..at + 1))
                    .any(|range| put(&without(range)))
            }
            Head::Form(_) => {
                let atoms = self.atoms(self.signature.sort_of(node));
                atoms.iter().any(|atom| put(atom))
                    || self.hoist(node, &mut put)
                    || self.other_forms(node, &mut put)
            }
            _ => false,
        }
    }

    /// Replaces a node by a descendant. Variables that lose their binder become another descendant,
    /// which inlines a binding or contracts a redex, or an atom, which drops it.
    fn hoist(self, node: &'a Term, put: &mut dyn FnMut(&Term) -> bool) -> bool {
        let sort = self.signature.sort_of(node);
        let below: Vec<&Term> = node
            .nodes()
            .skip(1)
            .filter(|inner| inner.form().is_some() && self.signature.sort_of(inner) == sort)
            .collect();
        let children = || node.parts.iter().flat_map(|part| [part].into_iter().chain(&part.parts));
        let near = children()
            .filter(|inner| inner.form().is_some() && self.signature.sort_of(inner) == sort);
        // Evenly spread and deepest first, so that a long chain goes in a few steps.
        let far = below.iter().rev().step_by(below.len().div_ceil(BREADTH).max(1)).copied();
        let declared = self.declared(node);
        distinct(far.chain(near), 3 * BREADTH).into_iter().any(|inner| {
            if put(inner) {
                return true;
            }
            let own = self.declared(inner);
            let dangles = |term: &&Term| {
                self.is_variable(term)
                    && declared.contains(&&term.parts[0])
                    && !own.contains(&&term.parts[0])
            };
            let Some(variable) = inner.nodes().find(dangles) else { return false };
            let of_its_sort = self.signature.sort_of(variable);
            let siblings = children().filter(|other| {
                other.form().is_some() && self.signature.sort_of(other) == of_its_sort
            });
            let siblings = siblings
                .filter(|other| other.nodes().take(400).all(|node| !std::ptr::eq(node, inner)));
            let mut fillers = siblings.take(3).chain(self.atoms(of_its_sort).into_iter().take(3));
            fillers.any(|filler| {
                put(&inner.replacing(&mut |term| (term == variable).then(|| filler.clone())))
            })
        })
    }

    /// Another form of the sort, made of this node's own parts.
    fn other_forms(self, node: &Term, put: &mut dyn FnMut(&Term) -> bool) -> bool {
        let forms = &self.signature.sorts[self.signature.sort_of(node)].forms;
        forms
            .iter()
            .filter(|form| {
                (1..node.parts.len()).contains(&self.signature.forms[**form].slots.len())
            })
            .any(|&form| {
                let mut parts = node.parts.iter();
                let taken = self.signature.forms[form]
                    .slots
                    .iter()
                    .map(|slot| parts.find(|part| self.signature.sort_of(part) == *slot).cloned());
                taken
                    .collect::<Option<_>>()
                    .is_some_and(|parts| put(&Term::new(Head::Form(form), parts)))
            })
    }

    /// Changes of several nodes that must agree.
    pub fn everywhere(self, attempt: Try<'_>) -> bool {
        self.items_together(attempt) || self.equal_terms_together(attempt)
    }

    /// Drops a declaration with its uses: the items that name it, and those at its place in other lists.
    fn items_together(self, attempt: Try<'_>) -> bool {
        let lists: Vec<&Term> = self
            .whole
            .nodes()
            .skip(1)
            .filter(|node| matches!(node.head, Head::List(_)) && !node.parts.is_empty())
            .collect();
        let without = |drops: &dyn Fn(&Term, usize) -> bool| {
            let mut copy = self.whole.clone();
            fn prune(old: &Term, new: &mut Term, drops: &dyn Fn(&Term, usize) -> bool) {
                deep(|| {
                    old.parts
                        .iter()
                        .zip(&mut new.parts)
                        .for_each(|(old, new)| prune(old, new, drops))
                });
                let mut at = 0..;
                new.parts.retain(|_| {
                    !(matches!(old.head, Head::List(_)) && drops(old, at.next().unwrap_or(0)))
                });
            }
            self.whole
                .parts
                .iter()
                .zip(&mut copy.parts)
                .for_each(|(old, new)| prune(old, new, drops));
            copy
        };
        let places = lists
            .iter()
            .take(BREADTH)
            .flat_map(|list| (0..list.parts.len().min(BREADTH)).map(move |at| (*list, at)));
        places.into_iter().any(|(list, at)| {
            let item = &list.parts[at];
            let names =
                item.parts.iter().chain([item]).filter(|part| matches!(part.head, Head::Name(..)));
            let names_it = |other: &Term, name: &Term| {
                other == name || other.parts.iter().any(|part| part == name)
            };
            let is_own = |other: &Term, place: usize| std::ptr::eq(other, list) && place == at;
            let from_end =
                |other: &Term, place: usize| other.parts.len() - place == list.parts.len() - at;
            let heads = distinct(lists.iter().copied(), BREADTH)
                .into_iter()
                .map(|other| other.head)
                .collect::<Vec<_>>();
            names
                .into_iter()
                .any(|name| attempt(without(&|other, place| names_it(&other.parts[place], name))))
                || attempt(without(&|other, place| {
                    other.parts.len() == list.parts.len() && place == at
                }))
                || lists.iter().take(BREADTH).any(|second| {
                    attempt(without(&|other, place| {
                        is_own(other, place)
                            || (std::ptr::eq(other, *second) && from_end(other, place))
                    }))
                })
                || heads.iter().enumerate().filter(|(at, head)| !heads[..*at].contains(head)).any(
                    |(_, head)| {
                        let fits = |other: &Term, place: usize| {
                            other.head == *head && from_end(other, place)
                        };
                        attempt(without(&|other, place| {
                            is_own(other, place)
                                || (fits(other, place) && other.parts.len() == list.parts.len())
                        })) || attempt(without(&|other, place| {
                            is_own(other, place) || fits(other, place)
                        }))
                    },
                )
        })
    }

    /// Changes every copy of a term alike, as the types in a program must be, or merges two names.
    fn equal_terms_together(self, attempt: Try<'_>) -> bool {
        let terms = distinct(
            self.whole
                .nodes()
                .skip(1)
                .take(2_000)
                .filter(|node| !matches!(node.head, Head::List(_))),
            8 * BREADTH,
        );
        terms.iter().any(|&old| {
            let sort = self.signature.sort_of(old);
            let same_sort = |new: &&Term| self.signature.sort_of(new) == sort && *new != old;
            let is_name = matches!(old.head, Head::Name(..));
            if !is_name && self.whole.nodes().filter(|node| *node == old).nth(1).is_none() {
                return false;
            }
            let others = terms.iter().copied().filter(|other| other.nodes().nth(2).is_none());
            let news = self.small[sort]
                .iter()
                .take(3 * usize::from(!is_name))
                .chain(old.nodes())
                .chain(others)
                .filter(same_sort);
            distinct(news, BREADTH / 2).into_iter().any(|new| {
                attempt(self.whole.replacing(&mut |node| {
                    (node == old && !std::ptr::eq(node, self.whole)).then(|| new.clone())
                }))
            })
        })
    }
}
