//! Building, matching and unifying terms.

use std::hash::BuildHasher;

use smallvec::SmallVec;

use super::Machine;
use crate::model::compiling::{Pattern, Shape, Word};
use crate::model::notation::{FormId, SortId, deep};

pub type Words = SmallVec<[Word; 6]>;

impl Machine<'_> {
    /// What a word stands for now.
    #[inline(always)]
    pub fn value(&self, mut word: Word) -> Word {
        while word.is_unknown() {
            let cell = self.memory.heap[word.address()];
            if cell.watched(false) == word.watched(false) {
                return word.watched(false);
            }
            word = cell;
        }
        word
    }

    #[inline]
    pub fn argument(&self, arguments: u32, at: usize) -> Word {
        self.value(self.memory.heap[arguments as usize + at])
    }

    #[inline]
    pub fn arity(&self, node: Word) -> usize {
        self.signature.forms[node.kind()].slots.len()
    }

    #[inline]
    pub fn part(&self, node: Word, at: usize) -> Word {
        self.value(self.memory.heap[node.address() + 1 + at])
    }

    pub fn parts(&self, node: Word) -> Words {
        (0..self.arity(node)).map(|at| self.part(node, at)).collect()
    }

    /// The items of a list, and its end, which is unknown if the list may go on.
    pub fn items(&self, list: Word) -> (Words, Word) {
        let (mut items, mut rest) = (Words::new(), self.value(list));
        while rest.is_node() && self.arity(rest) == 2 {
            items.push(self.part(rest, 0));
            rest = self.part(rest, 1);
        }
        (items, rest)
    }

    pub fn list(&mut self, sort: SortId, items: &[Word], end: Option<Word>) -> Word {
        let forms = &self.signature.sorts[sort].forms;
        items.iter().rfold(end.unwrap_or(Word::constant(forms[0])), |rest, item| {
            self.node(forms[1], &[*item, rest])
        })
    }

    pub fn unknown(&mut self, sort: SortId) -> Word {
        let unknown = Word::unknown(sort, self.memory.heap.len());
        self.memory.heap.push(unknown);
        unknown
    }

    pub fn store(&mut self, words: &[Word]) -> u32 {
        self.memory.heap.extend_from_slice(words);
        (self.memory.heap.len() - words.len()) as u32
    }

    pub fn node(&mut self, form: FormId, parts: &[Word]) -> Word {
        if parts.is_empty() {
            let is_hole = self.signature.sorts[self.signature.forms[form].sort].hole == Some(form);
            return Word::node(form, if is_hole { Word::HOLE_ADDRESS } else { 0 }, false);
        }
        let address = self.memory.heap.len();
        self.memory.heap.push(Word(0));
        for part in parts {
            let part = self.value(*part);
            self.memory.heap.push(part);
        }
        self.seal(form, address, parts.len())
    }

    /// A node of this form, all of whose parts are unknown.
    pub fn skeleton(&mut self, form: FormId) -> Word {
        let parts: Words =
            self.signature.forms[form].slots.iter().map(|slot| self.unknown(*slot)).collect();
        self.node(form, &parts)
    }

    /// A shape with new unknowns.
    pub fn instance_of(&mut self, shape: &Shape) -> Word {
        let frame = self.memory.heap.len();
        let unknowns = self.code.clauses[shape.clause as usize].frame.iter();
        self.memory.heap.extend(unknowns.map(|unknown| unknown.moved_by(frame)));
        self.build(&shape.pattern, frame)
    }

    /// Whether a term has the forms of a pattern.
    pub fn fits(&self, pattern: &Pattern, word: Word) -> bool {
        let parts = if let Pattern::Node(_, parts) = pattern { &parts[..] } else { &[] };
        (pattern.key() == 0 || pattern.key() == word.key())
            && parts.iter().enumerate().all(|(at, part)| self.fits(part, self.part(word, at)))
    }

    #[inline]
    fn seal(&mut self, form: FormId, address: usize, arity: usize) -> Word {
        let is_open = self.memory.heap[address + 1..][..arity].iter().any(|part| part.is_open());
        if !is_open {
            self.memory.heap[address] = Word(self.free_names_of(form, address));
        }
        Word::node(form, address, is_open)
    }

    /// The same node with its parts changed, and the same word if none is.
    pub fn rebuilt(
        &mut self,
        node: Word,
        mut change: impl FnMut(&mut Self, usize, Word) -> Word,
    ) -> Word {
        self.fuel -= 1;
        if self.fuel < 0 {
            return node;
        }
        let (mut parts, mut is_same) = (Words::new(), !node.is_open());
        for at in 0..self.arity(node) {
            let old = self.part(node, at);
            let new = deep(|| change(self, at, old));
            is_same &= new == old;
            parts.push(new);
        }
        if is_same { node } else { self.node(node.kind(), &parts) }
    }

    /// A copy that is marked as having no unknowns wherever it now has none.
    pub fn resolved(&mut self, word: Word) -> Word {
        let word = self.value(word);
        if word.is_node() && word.is_open() {
            self.rebuilt(word, |this, _, part| this.resolved(part))
        } else {
            word
        }
    }

    /// Adds the unknowns of a term that are not in `found` yet.
    pub fn unknowns(&mut self, word: Word, found: &mut Vec<Word>) {
        let word = self.value(word);
        if word.is_unknown() {
            found.extend((!found.contains(&word)).then_some(word));
        } else if word.is_open() && self.fuel >= 0 {
            self.fuel -= 1;
            deep(|| (0..self.arity(word)).for_each(|at| self.unknowns(self.part(word, at), found)));
        }
    }

    /// The same for a term with few unknowns, each of which may be listed more than once.
    pub fn list_unknowns(&mut self, word: Word, found: &mut SmallVec<[Word; 16]>) {
        let mut ahead = SmallVec::<[Word; 32]>::from_slice(&[word]);
        while let Some(word) = ahead.pop().filter(|_| self.fuel >= 0) {
            let word = self.value(word);
            if word.is_unknown() {
                found.push(word);
            } else if word.is_open() {
                self.fuel -= 1;
                let parts = &self.memory.heap[word.address() + 1..][..self.arity(word)];
                parts.iter().filter(|part| part.is_open()).for_each(|part| ahead.push(*part));
            }
        }
    }

    /// Equal for terms that are the same as written.
    pub fn digest(&mut self, word: Word) -> u64 {
        let word = self.value(word);
        if !word.is_node() || self.fuel < 0 {
            return word.0;
        }
        self.fuel -= 1;
        (0..self.arity(word)).fold(u64::from(word.key()), |digest, at| {
            let part = deep(|| self.digest(self.part(word, at)));
            let mixed = rustc_hash::FxBuildHasher.hash_one((digest, part));
            mixed ^ mixed >> 29
        })
    }

    #[inline]
    pub fn build(&mut self, pattern: &Pattern, frame: usize) -> Word {
        match pattern {
            Pattern::Variable(variable) | Pattern::First(variable) => {
                self.value(self.memory.heap[frame + variable])
            }
            Pattern::Atom(word) => *word,
            Pattern::Node(form, parts) => self.build_node(*form, parts, frame),
        }
    }

    fn build_node(&mut self, form: FormId, parts: &[Pattern], frame: usize) -> Word {
        let address = self.memory.heap.len();
        self.memory.heap.push(Word(0));
        self.build_all(parts, frame);
        self.seal(form, address, parts.len())
    }

    /// Builds terms side by side, and gives the address of the first.
    #[inline]
    pub fn build_all(&mut self, patterns: &[Pattern], frame: usize) -> u32 {
        let address = self.memory.heap.len();
        let mut has_nodes = false;
        for pattern in patterns {
            let word = match pattern {
                Pattern::Variable(variable) | Pattern::First(variable) => {
                    self.value(self.memory.heap[frame + variable])
                }
                Pattern::Atom(word) => *word,
                Pattern::Node(..) => {
                    has_nodes = true;
                    Word(0)
                }
            };
            self.memory.heap.push(word);
        }
        if has_nodes {
            for (at, pattern) in patterns.iter().enumerate() {
                if let Pattern::Node(form, parts) = pattern {
                    self.memory.heap[address + at] = self.build_node(*form, parts, frame);
                }
            }
        }
        address as u32
    }

    #[inline]
    pub fn bind(&mut self, unknown: Word, value: Word) {
        let old = std::mem::replace(&mut self.memory.heap[unknown.address()], value);
        self.is_woken |= old.is_watched();
        self.memory.trail.push((unknown.address() as u32, old));
    }

    #[inline]
    fn bind_unless_cyclic(&mut self, unknown: Word, value: Word) -> bool {
        let is_cyclic = value.is_open() && self.occurs(unknown, value);
        if !is_cyclic {
            self.bind(unknown, value);
        }
        !is_cyclic
    }

    fn occurs(&mut self, unknown: Word, node: Word) -> bool {
        self.fuel -= 1;
        self.fuel < 0
            || (0..self.arity(node)).any(|at| {
                let part = self.part(node, at);
                part == unknown
                    || (part.is_open() && part.is_node() && deep(|| self.occurs(unknown, part)))
            })
    }

    /// Unifies a part of a clause's head with a term.
    #[inline(always)]
    fn matches(&mut self, pattern: &Pattern, word: Word, frame: usize) -> bool {
        match pattern {
            Pattern::First(variable) => {
                self.memory.heap[frame + variable] = word;
                true
            }
            Pattern::Variable(variable) => self.unify(self.memory.heap[frame + variable], word),
            Pattern::Atom(atom) => self.unify(*atom, word),
            Pattern::Node(form, parts) => self.matches_node(*form, parts, self.value(word), frame),
        }
    }

    fn matches_node(&mut self, form: FormId, parts: &[Pattern], word: Word, frame: usize) -> bool {
        if word.is_unknown() {
            let built = self.build_node(form, parts, frame);
            return self.bind_unless_cyclic(word, built);
        }
        if !word.is_node() || word.kind() != form {
            return false;
        }
        if !self.signature.forms[form].binders.is_empty() && !self.opens_as_it_is(parts, word) {
            let built = self.build_node(form, parts, frame);
            return self.unify(built, word);
        }
        let address = word.address() + 1;
        self.all_match(parts, address, frame)
    }

    /// Unifies patterns with the terms that stand side by side from `address` on.
    #[inline(always)]
    pub fn all_match(&mut self, patterns: &[Pattern], address: usize, frame: usize) -> bool {
        for (at, pattern) in patterns.iter().enumerate() {
            if !self.matches(pattern, self.memory.heap[address + at], frame) {
                return false;
            }
        }
        true
    }

    /// Makes two terms equal up to renaming.
    #[inline]
    pub fn unify(&mut self, one: Word, other: Word) -> bool {
        let (one, other) = (self.value(one), self.value(other));
        match (one.is_unknown(), other.is_unknown()) {
            _ if one == other => true,
            (true, true) => {
                let (younger, older) =
                    if one.address() > other.address() { (one, other) } else { (other, one) };
                self.bind(younger, older);
                true
            }
            (true, false) => self.bind_unless_cyclic(one, other),
            (false, true) => self.bind_unless_cyclic(other, one),
            (false, false) => {
                one.is_node() && one.key() == other.key() && self.unify_nodes(one, other)
            }
        }
    }

    fn unify_nodes(&mut self, mut one: Word, mut other: Word) -> bool {
        self.fuel -= 1;
        if self.fuel < 0 {
            return false;
        }
        if !self.signature.forms[one.kind()].binders.is_empty() {
            let Some(aligned) = self.align(one, other) else { return false };
            (one, other) = aligned;
        }
        deep(|| (0..self.arity(one)).all(|at| self.unify(self.part(one, at), self.part(other, at))))
    }

    /// The first unknown from before `mark` that has been bound since, and what it is bound to if
    /// that is unknown too.
    pub fn bound_since(&self, mark: super::Mark) -> Option<super::Lacks> {
        let mut changed = self.memory.trail[mark.trail as usize..].iter();
        let (address, old) =
            changed.find(|(address, old)| *address < mark.heap && old.is_unknown())?;
        let (old, new) = (old.watched(false), self.memory.heap[*address as usize]);
        Some(super::Lacks(old, if new.is_unknown() { new.watched(false) } else { old }))
    }
}
