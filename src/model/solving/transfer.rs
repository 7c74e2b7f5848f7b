//! Moves terms between trees and the heap, and spells the names that the solver makes.

use rustc_hash::{FxHashMap, FxHashSet};

use smallvec::SmallVec;

use super::Machine;
use super::heap::Words;
use crate::engine::support::limits::MAX_NODES;
use crate::model::compiling::Word;
use crate::model::loaded::{Given, Loaded};
use crate::model::notation::{Head, Kind, Role, SortId, Term, Vocabulary, deep};
use crate::{Name, Span};

/// A term that the solver shares parts of can be far larger as a tree.
const MAX_EXTRACTED: usize = 200_000;

/// Terms with no unknowns, in pre-order, with their names numbered as [`Machine::load`] would.
#[derive(Default)]
pub struct Packed {
    words: Vec<Word>,
    /// The number of forms.
    pub size: usize,
}

/// Which of the solver's names is which of the user's.
#[derive(Default)]
pub struct Spellings {
    words: FxHashMap<(SortId, Name), Word>,
    names: FxHashMap<Word, Name>,
    taken: FxHashSet<Name>,
    /// For each sort, how many names are loaded, and how many of the vocabulary's are passed.
    counts: FxHashMap<SortId, (u32, usize)>,
    unknowns: Vec<Word>,
    /// If they are wanted, the places of the loaded nodes.
    pub spans: Option<FxHashMap<Word, Span>>,
    extracted: usize,
}

impl Spellings {
    pub fn with_spans() -> Spellings {
        Spellings { spans: Some(FxHashMap::default()), ..Spellings::default() }
    }

    fn spell(&mut self, vocabulary: &Vocabulary, word: Word) -> Name {
        if self.taken.len() < self.words.len() {
            self.taken.extend(self.words.keys().map(|(_, name)| *name));
            self.names.extend(self.words.iter().map(|((_, name), word)| (*word, *name)));
        }
        *self.names.entry(word).or_insert_with(|| {
            let passed = &mut self.counts.entry(word.kind()).or_default().1;
            loop {
                *passed += 1;
                let name = vocabulary.name(word.kind(), *passed - 1);
                if !self.taken.contains(&name) {
                    return name;
                }
            }
        })
    }

    /// Whether the last term that was extracted is too large for a case.
    pub fn is_large(&self) -> bool {
        self.extracted > MAX_NODES
    }
}

impl Machine<'_> {
    /// `None` if a term has an unknown, or they are too large for a case.
    pub fn pack(&self, terms: impl DoubleEndedIterator<Item = Word>) -> Option<Packed> {
        let mut packed = Packed { words: Vec::with_capacity(64), size: 0 };
        let mut ahead: SmallVec<[Word; 32]> = terms.rev().collect();
        let mut names = SmallVec::<[(Word, Word); 16]>::new();
        while let Some(word) = ahead.pop() {
            let mut word = self.value(word);
            if word.is_node() {
                let form = &self.signature.forms[word.kind()];
                packed.size += usize::from(form.role == Role::Constructor);
                let parts = &self.memory.heap[word.address() + 1..][..form.slots.len()];
                parts.iter().rev().for_each(|part| ahead.push(*part));
            } else if let Some((_, new)) = names.iter().find(|(old, _)| *old == word) {
                word = *new;
            } else if word.is_name() {
                let count = names.iter().filter(|(old, _)| old.kind() == word.kind()).count();
                names.push((word, self.name(word.kind(), count as u32)));
                word = names[names.len() - 1].1;
            }
            if word.is_unknown() || packed.words.len() >= MAX_NODES {
                return None;
            }
            packed.words.push(word);
        }
        Some(packed)
    }

    pub fn unpack(&mut self, packed: &Packed) -> impl Iterator<Item = Word> + use<> {
        let mut built = SmallVec::<[Word; 32]>::new();
        for mut word in packed.words.iter().rev().copied() {
            if word.is_name() {
                self.names = self.names.max(self.index_of(word) + 1);
            } else if word.is_node() && self.arity(word) > 0 {
                let (address, rest) = (self.memory.heap.len(), built.len() - self.arity(word));
                self.memory.heap.push(Word(0));
                self.memory.heap.extend(built[rest..].iter().rev());
                self.memory.heap[address] = Word(self.free_names_of(word.kind(), address));
                built.truncate(rest);
                word = Word::node(word.kind(), address, false);
            }
            built.push(word);
        }
        built.into_iter().rev()
    }

    pub fn load_case(&mut self, case: &Given, spellings: &mut Spellings) -> Loaded {
        case.iter().map(|(variable, term)| (*variable, self.load(term, spellings))).collect()
    }

    /// Any node that no program has becomes an unknown of its sort.
    pub fn load(&mut self, term: &Term, spellings: &mut Spellings) -> Word {
        match term.head {
            Head::Name(sort, name) => *spellings.words.entry((sort, name)).or_insert_with(|| {
                let count = &mut spellings.counts.entry(sort).or_default().0;
                *count += 1;
                self.names = self.names.max(*count);
                self.name(sort, *count - 1)
            }),
            Head::Number(number) => Word::number(number).unwrap_or(Word::constant(0)),
            Head::Form(form) if term.parts.is_empty() => self.node(form, &[]),
            Head::Form(_) | Head::List(_) => {
                let parts: Words =
                    deep(|| term.parts.iter().map(|part| self.load(part, spellings)).collect());
                let word = match term.head {
                    Head::Form(form) => self.node(form, &parts),
                    _ => self.list(self.signature.sort_of(term), &parts, None),
                };
                spellings.spans.iter_mut().for_each(|spans| spans.extend([(word, term.span)]));
                word
            }
            _ => self.unknown(self.signature.sort_of(term)),
        }
    }

    /// An unknown becomes a metavariable such as `?T1`.
    pub fn extract(&self, word: Word, vocabulary: &Vocabulary, spellings: &mut Spellings) -> Term {
        spellings.extracted = 0;
        self.tree(word, vocabulary, spellings)
    }

    fn tree(&self, word: Word, vocabulary: &Vocabulary, spellings: &mut Spellings) -> Term {
        let (word, signature) = (self.value(word), self.signature);
        spellings.extracted += 1;
        if let Some(number) = word.as_number() {
            return Term::leaf(Head::Number(number));
        }
        if word.is_name() {
            return Term::leaf(Head::Name(word.kind(), spellings.spell(vocabulary, word)));
        }
        let sort = self.sort_of(word);
        if spellings.extracted > MAX_EXTRACTED {
            return Term::leaf(Head::Name(sort, Name::new("…")));
        }
        if word.is_unknown() {
            let number = spellings
                .unknowns
                .iter()
                .position(|known| *known == word)
                .unwrap_or(spellings.unknowns.len());
            spellings.unknowns.extend((number == spellings.unknowns.len()).then_some(word));
            let name = match signature.sorts[sort].kind {
                Kind::List(_) | Kind::Item => "…".to_owned(),
                _ => format!("?{}{}", signature.sorts[sort].name, number + 1),
            };
            return Term::leaf(Head::Name(sort, Name::new(&name)));
        }
        let (head, parts) = match signature.sorts[sort].kind {
            Kind::List(_) => {
                let (mut items, end) = self.items(word);
                items.extend(end.is_unknown().then_some(end));
                (Head::List(sort), items)
            }
            _ => (Head::Form(word.kind()), self.parts(word)),
        };
        if parts.is_empty() {
            return Term::leaf(head);
        }
        Term::new(
            head,
            deep(|| parts.iter().map(|part| self.tree(*part, vocabulary, spellings)).collect()),
        )
    }
}
