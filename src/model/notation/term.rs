//! One tree for programs and for the terms of rules.

use super::{FormId, SortId};
use crate::{Name, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// It has a part for each slot.
    Form(FormId),
    Name(SortId, Name),
    Number(i64),
    /// A list of this sort, with its items as parts.
    List(SortId),
    /// A metavariable: the number of its root, and its spelling.
    Meta(usize, Name),
    /// `first, ..., last` as it is parsed, with those two parts.
    Dots,
    /// The same once it is checked: the index, and one part in which `#` marks what is indexed.
    Repeat(char),
    /// For the printer: its part in parentheses.
    Grouped,
    /// For the printer: its part after the name of its form.
    Marked,
}

#[derive(Debug, Eq)]
pub struct Term {
    pub head: Head,
    pub parts: Vec<Term>,
    pub span: Span,
}

/// Runs one level of a recursion on terms, which may be as deep as a program is long.
#[inline]
pub fn deep<R>(body: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(96 << 10, 2 << 20, body)
}

impl Term {
    pub fn new(head: Head, parts: Vec<Term>) -> Term {
        Term { head, parts, span: Span::NONE }
    }

    pub fn leaf(head: Head) -> Term {
        Term::new(head, Vec::new())
    }

    pub fn at(mut self, span: Span) -> Term {
        self.span = span;
        self
    }

    pub fn form(&self) -> Option<FormId> {
        if let Head::Form(form) = self.head { Some(form) } else { None }
    }

    /// It and all below it, in pre-order.
    pub fn nodes(&self) -> impl Iterator<Item = &Term> {
        let mut ahead = vec![self];
        std::iter::from_fn(move || {
            let next = ahead.pop()?;
            ahead.extend(next.parts.iter().rev());
            Some(next)
        })
    }

    /// Visits each node before its parts, which are those that `visit` leaves.
    pub fn each_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        visit(self);
        deep(|| self.parts.iter_mut().for_each(|part| part.each_mut(visit)));
    }

    /// A copy in which each outermost node that `replace` gives a term for is that term.
    pub fn replacing(&self, replace: &mut impl FnMut(&Term) -> Option<Term>) -> Term {
        replace(self).unwrap_or_else(|| {
            let parts = deep(|| self.parts.iter().map(|part| part.replacing(replace)).collect());
            Term::new(self.head, parts).at(self.span)
        })
    }
}

impl Clone for Term {
    fn clone(&self) -> Term {
        let parts = if self.parts.is_empty() { Vec::new() } else { deep(|| self.parts.clone()) };
        Term { head: self.head, parts, span: self.span }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.head == other.head && deep(|| self.parts == other.parts)
    }
}

impl Drop for Term {
    fn drop(&mut self) {
        if !self.parts.is_empty() {
            deep(|| self.parts.clear());
        }
    }
}
