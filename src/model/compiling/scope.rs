//! The metavariables of one rule: which are lists, which are elements of those, and how often each occurs.

use rustc_hash::FxHashMap;

use super::Pattern;
use crate::Name;
use crate::model::notation::{Head, INDICES, Term, at_index};

#[derive(Default)]
pub struct Scope {
    pub meanings: FxHashMap<Name, Pattern>,
    /// For `t1`, `tj` and `tn`: the list `t#n`, and the index.
    pub elements: FxHashMap<Name, (Name, char)>,
    lists: Vec<Name>,
    totals: FxHashMap<Name, usize>,
}

/// The index of a list: `n` for `t#n`.
pub fn index_of(list: Name) -> Option<char> {
    list.to_string().split_once('#')?.1.chars().next()
}

/// The variable for the length of the lists with this index.
pub fn length(index: char) -> Name {
    Name::new(&format!("#1..{index}"))
}

/// The variable for the position that this index stands for.
pub fn position(index: char) -> Name {
    Name::new(&format!("#{index}"))
}

impl Scope {
    pub fn of<'a>(terms: impl Iterator<Item = &'a Term> + Clone) -> Scope {
        let mut scope = Scope::default();
        for node in terms.clone().flat_map(Term::nodes) {
            if let Head::Meta(_, name) = node.head
                && index_of(name).is_some()
                && !scope.lists.contains(&name)
            {
                scope.lists.push(name);
            }
        }
        for &list in &scope.lists {
            for index in INDICES.into_iter().chain(['1']) {
                let known = scope.elements.entry(at_index(list, index)).or_insert((list, index));
                if index_of(list) == Some(index) {
                    *known = (list, index);
                }
            }
        }
        scope.totals = scope.count(terms);
        scope
    }

    fn count<'a>(&self, terms: impl Iterator<Item = &'a Term>) -> FxHashMap<Name, usize> {
        let mut counts = FxHashMap::default();
        let mut count = |name| *counts.entry(name).or_default() += 1;
        for node in terms.flat_map(Term::nodes) {
            match node.head {
                Head::Meta(_, name) => {
                    count(name);
                    self.elements.get(&name).into_iter().for_each(|(list, index)| {
                        [*list, position(*index)].into_iter().for_each(&mut count)
                    });
                }
                Head::Repeat(index) => count(length(index)),
                _ => {}
            }
        }
        counts
    }

    /// The variables that occur nowhere but in `term`.
    pub fn only_in(&self, term: &Term) -> Vec<Name> {
        let inside = self.count([term].into_iter()).into_iter();
        inside
            .filter(|(name, count)| self.totals.get(name) == Some(count))
            .map(|(name, _)| name)
            .collect()
    }

    pub fn mentions(&self, name: Name) -> bool {
        self.totals.contains_key(&name)
    }

    pub fn list_with(&self, index: char) -> Option<Name> {
        self.lists.iter().copied().find(|list| index_of(*list) == Some(index))
    }

    /// Whether several lists have this index, and so must be given one length.
    pub fn is_shared(&self, index: char) -> bool {
        self.lists.iter().filter(|list| index_of(**list) == Some(index)).count() > 1
    }
}
