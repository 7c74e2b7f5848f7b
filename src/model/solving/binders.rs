//! Free names and renaming.
//!
//! A node with no unknowns keeps the set of its free names in one word, so most questions need no
//! walk. A renaming that meets an unknown waits there as a goal.

use super::Machine;
use super::heap::Words;
use crate::model::compiling::{Op, Pattern, Word};
use crate::model::notation::{FormId, Kind, Part, SortId, deep};

/// In a set of names: it may have more than its bits say, or fewer.
const INEXACT: u64 = 1 << 62;
/// In a set of names: the term has a hole.
pub const HOLE: u64 = 1 << 63;

/// Whether a name is free, or the unknown on which that depends.
pub type Freedom = Result<bool, Word>;

#[inline]
pub fn bit(name: Word) -> u64 {
    1 << name.address().min(62)
}

impl Machine<'_> {
    /// Name number `index` of a sort.
    pub fn name(&self, sort: SortId, index: u32) -> Word {
        let rank = if let Kind::Names(rank) = self.signature.sorts[sort].kind { rank } else { 0 };
        Word::name(sort, index as usize * self.signature.name_sorts.len() + rank)
    }

    pub fn index_of(&self, name: Word) -> u32 {
        (name.address() / self.signature.name_sorts.len()) as u32
    }

    /// A name that no term has yet.
    pub fn new_name(&mut self, sort: SortId) -> Word {
        self.names += 1;
        self.name(sort, self.names - 1)
    }

    /// The set of a term with no unknowns.
    #[inline]
    pub fn names_in(&self, word: Word) -> u64 {
        match word.is_node() {
            true => self.memory.heap[word.address()].0,
            false if word.is_name() => bit(word),
            false => 0,
        }
    }

    /// The set for a node that is being made at `address`.
    #[inline]
    pub(super) fn free_names_of(&self, form: FormId, address: usize) -> u64 {
        let form = &self.signature.forms[form];
        let parts = &self.memory.heap[address + 1..][..form.slots.len()];
        if form.binders.is_empty() && form.shielded == 0 {
            return parts.iter().fold(0, |names, part| names | self.names_in(*part));
        }
        let of_slot = |(slot, part): (usize, &Word)| {
            let mut names = self.names_in(*part) & !(HOLE * (form.shielded >> slot & 1));
            for binder in form.binders.iter().filter(|_| form.binds_simply) {
                if binder.at.slot == slot || binder.scope.iter().any(|part| part.slot == slot) {
                    names &= !bit(parts[binder.at.slot]) | INEXACT;
                }
            }
            names
        };
        parts
            .iter()
            .enumerate()
            .map(of_slot)
            .fold(if form.binds_simply { 0 } else { INEXACT }, |all, names| all | names)
    }

    #[inline]
    pub fn is_free(&mut self, name: Word, word: Word) -> Freedom {
        let word = self.value(word);
        if word.is_unknown() {
            return if self.signature.holds(word.kind(), name.kind()) {
                Err(word)
            } else {
                Ok(false)
            };
        }
        if !word.is_open() {
            let names = self.names_in(word);
            if names & bit(name) == 0 || !word.is_node() {
                return Ok(word == name);
            }
            if names & INEXACT == 0 {
                return Ok(true);
            }
        }
        self.is_free_below(name, word)
    }

    fn is_free_below(&mut self, name: Word, node: Word) -> Freedom {
        self.fuel -= 1;
        let form = &self.signature.forms[node.kind()];
        let mut result = Ok(false);
        if self.fuel < 0 || !self.signature.holds(form.sort, name.kind()) {
            return result;
        }
        'parts: for part in form.parts(self.signature) {
            let mut doubt = None;
            for (at, binder) in
                form.binders.iter().enumerate().filter(|(_, binder)| binder.sort == name.kind())
            {
                let is_in_scope = binder.scope.iter().any(|scope| scope.covers(part));
                let bound = if is_in_scope { self.bound_names(node, at) } else { Words::new() };
                if binder.at.covers(part) || bound.contains(&name) {
                    continue 'parts;
                }
                doubt = doubt.or(bound.into_iter().find(|bound| bound.is_unknown()));
            }
            for word in self.words_in(node, part) {
                match (deep(|| self.is_free(name, word)), doubt) {
                    (Ok(true), None) => return Ok(true),
                    (Ok(true), Some(unknown)) | (Err(unknown), _) => {
                        result = result.and(Err(unknown))
                    }
                    (Ok(false), _) => {}
                }
            }
        }
        result
    }

    fn words_in(&self, node: Word, part: Part) -> Words {
        let whole = self.part(node, part.slot);
        let Some(column) = part.column else { return Words::from_slice(&[whole]) };
        let (items, end) = self.items(whole);
        let field = |item: Word| if item.is_node() { self.part(item, column) } else { item };
        items.into_iter().map(field).chain(end.is_unknown().then_some(end)).collect()
    }

    /// The names of a binder in order, with each unknown that may hide one.
    pub fn bound_names(&mut self, node: Word, binder: usize) -> Words {
        let binder = &self.signature.forms[node.kind()].binders[binder];
        let (mut names, mut ahead) = (Words::new(), self.words_in(node, binder.at));
        ahead.reverse();
        while let Some(word) = ahead.pop().filter(|_| self.fuel >= 0) {
            if word.is_node() {
                self.fuel -= 1;
                ahead.extend(self.parts(word).into_iter().rev());
            } else if word.as_number().is_none() && self.signature.holds(word.kind(), binder.sort) {
                names.push(word);
            }
        }
        names
    }

    /// Whether a name is free somewhere in the judgment that is being derived.
    fn clashes(&mut self, name: Word) -> bool {
        let arity = self
            .code
            .predicates
            .get(self.focus.predicate as usize)
            .map_or(0, |predicate| predicate.sorts.len());
        (0..arity).any(|at| self.is_free(name, self.argument(self.focus.arguments, at)) == Ok(true))
    }

    /// Whether a head can take the parts of a binding form with no renaming.
    #[inline]
    pub(super) fn opens_as_it_is(&mut self, parts: &[Pattern], node: Word) -> bool {
        let form = &self.signature.forms[node.kind()];
        let [binder] = &form.binders[..] else { return false };
        let name = self.part(node, binder.at.slot);
        form.binds_simply
            && matches!(parts[binder.at.slot], Pattern::First(_))
            && (name.is_unknown() || !self.clashes(name))
    }

    /// Renames two nodes of one form so that they are equal only if their parts are.
    pub(super) fn align(&mut self, mut one: Word, mut other: Word) -> Option<(Word, Word)> {
        let binders = &self.signature.forms[one.kind()].binders;
        for binder in (0..binders.len()).rev() {
            for place in 0.. {
                let (ours, theirs) =
                    (self.bound_names(one, binder), self.bound_names(other, binder));
                let count = ours.len().max(theirs.len());
                if place >= count {
                    break;
                }
                // After an unknown list or pattern, places no longer tell which names belong together.
                let sure = |names: &Words| {
                    names.iter().take(place).all(|name| name.kind() == binders[binder].sort)
                };
                let is_paired = sure(&ours) && sure(&theirs);
                match [&ours, &theirs]
                    .map(|names| names.get(place).copied().filter(|name| name.is_name()))
                {
                    [Some(x), Some(y)] if x == y => {}
                    [Some(x), Some(y)] if binders.len() == 1 && count == 1 => {
                        match other.is_open() && !one.is_open() {
                            true => one = self.rename(one, binder, x, y)?,
                            false => other = self.rename(other, binder, y, x)?,
                        }
                    }
                    [Some(x), Some(y)] if is_paired => {
                        let new = self.new_name(x.kind());
                        (one, other) = (
                            self.rename(one, binder, x, new)?,
                            self.rename(other, binder, y, new)?,
                        );
                    }
                    [x, y] => {
                        (one, other) =
                            (self.opened(one, binder, x)?, self.opened(other, binder, y)?)
                    }
                }
            }
        }
        Some((one, other))
    }

    fn opened(&mut self, node: Word, binder: usize, name: Option<Word>) -> Option<Word> {
        let Some(name) = name else { return Some(node) };
        let scope = &self.signature.forms[node.kind()].binders[binder].scope;
        if self.clashes(name)
            || scope.iter().any(|part| self.is_shadowed(node, binder, name, *part))
        {
            let new = self.new_name(name.kind());
            return self.rename(node, binder, name, new);
        }
        Some(node)
    }

    /// Whether a later binder of the same form binds the same name in this part.
    fn is_shadowed(&mut self, node: Word, binder: usize, name: Word, part: Part) -> bool {
        let binders = &self.signature.forms[node.kind()].binders;
        (binder + 1..binders.len()).any(|later| {
            binders[later].scope.iter().any(|scope| scope.covers(part))
                && self.bound_names(node, later).contains(&name)
        })
    }

    /// Gives a bound name another spelling, unless that would capture.
    pub(super) fn rename(
        &mut self,
        mut node: Word,
        at: usize,
        old: Word,
        new: Word,
    ) -> Option<Word> {
        let form = &self.signature.forms[node.kind()];
        let binder = &form.binders[at];
        for part in form.parts(self.signature) {
            if !binder.at.covers(part) {
                if !binder.scope.iter().any(|scope| scope.covers(part))
                    || self.is_shadowed(node, at, old, part)
                {
                    continue;
                }
                for word in self.words_in(node, part) {
                    self.keep_apart(new, word).then_some(())?;
                }
            }
            node = self.rebuilt(node, |this, slot, word| match part.column {
                _ if slot != part.slot => word,
                None => this.swap(word, old, new),
                Some(column) => this.swap_column(word, column, old, new),
            });
        }
        Some(node)
    }

    /// False if the name is free in the term. If that is not known yet, a goal waits to see.
    pub(super) fn keep_apart(&mut self, name: Word, word: Word) -> bool {
        let freedom = self.is_free(name, word);
        if let Err(unknown) = freedom {
            self.defer(Op::Apart, &[name, word], unknown.into());
        }
        freedom != Ok(true)
    }

    fn swap_column(&mut self, list: Word, column: usize, one: Word, other: Word) -> Word {
        if !list.is_node() {
            return self.swap(list, one, other);
        }
        self.rebuilt(list, |this, at, word| match at {
            0 if word.is_node() => {
                this.rebuilt(
                    word,
                    |this, at, field| {
                        if at == column { this.swap(field, one, other) } else { field }
                    },
                )
            }
            _ => this.swap_column(word, column, one, other),
        })
    }

    pub(super) fn swap(&mut self, word: Word, one: Word, other: Word) -> Word {
        let word = self.value(word);
        if word.is_unknown() {
            if !self.signature.holds(word.kind(), one.kind()) {
                return word;
            }
            let swapped = self.unknown(word.kind());
            self.defer(Op::Swap, &[word, one, other, swapped], super::Lacks(word, swapped));
            return swapped;
        }
        match word {
            _ if word == one => other,
            _ if word == other => one,
            _ if !word.is_node()
                || (!word.is_open() && self.names_in(word) & (bit(one) | bit(other)) == 0) =>
            {
                word
            }
            _ => self.rebuilt(word, |this, _, part| this.swap(part, one, other)),
        }
    }
}
