//! The spellings of the names in generated programs.

use super::{Grammar, Signature, SortId};
use crate::Name;

/// Interning takes a lock, so this many names of each sort are made beforehand.
const READY: usize = 64;

/// For each sort of names: its roots, and then the same with numbers. So each reads back as its sort.
pub struct Vocabulary {
    roots: Vec<Vec<String>>,
    ready: Vec<Vec<Name>>,
}

impl Vocabulary {
    pub fn new(signature: &Signature, grammar: &Grammar) -> Vocabulary {
        let of_sort = |sort: SortId| {
            let roots = signature.roots.iter().filter(|root| {
                root.sort == sort && root.subset.is_none() && signature.name_sorts.contains(&sort)
            });
            let mut roots: Vec<String> = roots.map(|root| root.text.clone()).collect();
            // In Ott the long root names the sort, as in `termvar, x`.
            let shortest = roots.iter().map(String::len).min().filter(|_| signature.dialect.is_ott);
            roots.retain(|root| shortest.is_none_or(|shortest| root.len() == shortest));
            let is_usable = |word: &String| {
                !grammar.terminals.is_reserved(word)
                    && signature
                        .metavariable(word)
                        .is_some_and(|(root, _)| signature.roots[root].sort == sort)
            };
            let words = (0..4 * READY * usize::from(!roots.is_empty()))
                .map(|index| spelling(&roots, index));
            let ready = words.filter(is_usable).take(READY).map(|word| Name::new(&word)).collect();
            (roots, ready)
        };
        let (roots, ready) = (0..signature.sorts.len()).map(of_sort).unzip();
        Vocabulary { roots, ready }
    }

    pub fn name(&self, sort: SortId, index: usize) -> Name {
        self.ready[sort]
            .get(index)
            .copied()
            .unwrap_or_else(|| Name::new(&spelling(&self.roots[sort], index + 4 * READY)))
    }
}

fn spelling(roots: &[String], index: usize) -> String {
    match index / roots.len() {
        0 => roots[index].clone(),
        round => format!("{}{round}", roots[index % roots.len()]),
    }
}
