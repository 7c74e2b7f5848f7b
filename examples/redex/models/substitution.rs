//! Substitution, with the renaming of binders that stlc-sub and let-poly spell out.

use lemmafuzz::Name;

use super::syntax::{Language, Term};
use super::variant::{Change, OverLimit, Variant};

impl Variant<'_> {
    /// `body` with `argument` for `x`.
    pub fn substituted<const L: Language>(
        &self,
        body: &Term<L>,
        x: Name,
        argument: &Term<L>,
    ) -> Result<Term<L>, OverLimit> {
        let mut result = self.copy(body)?;
        self.substitute(&mut result, x, argument)?;
        Ok(result)
    }

    /// A clone that counts as work.
    pub fn copy<const L: Language>(&self, term: &Term<L>) -> Result<Term<L>, OverLimit> {
        self.spend(1)?;
        let boxed = |child| self.copy(child).map(Box::new);
        Ok(match term {
            Term::Lambda(x, ty, body) => Term::Lambda(*x, ty.clone(), boxed(body)?),
            Term::Apply(m, n, span) => Term::Apply(boxed(m)?, boxed(n)?, *span),
            Term::Let(x, m, n, span) => Term::Let(*x, boxed(m)?, boxed(n)?, *span),
            leaf => leaf.clone(),
        })
    }

    fn substitute<const L: Language>(
        &self,
        term: &mut Term<L>,
        x: Name,
        argument: &Term<L>,
    ) -> Result<(), OverLimit> {
        match term {
            Term::Variable(..) if self.has(Change::VariableNotReplaced) => {}
            Term::Variable(y, _) if *y == x || self.has(Change::EveryVariableReplaced) => {
                *term = self.copy(argument)?;
            }
            Term::Lambda(y, _, body) => self.substitute_under(y, body, x, argument)?,
            Term::Let(y, bound, body, _) => {
                self.substitute(bound, x, argument)?;
                self.substitute_under(y, body, x, argument)?;
            }
            Term::Apply(m, n, _) => {
                self.substitute(m, x, argument)?;
                self.substitute(n, x, argument)?;
                if self.has(Change::ApplicationSwapped) {
                    std::mem::swap(m, n);
                }
            }
            Term::Variable(..) | Term::Integer(_) | Term::Constant(..) => {}
        }
        Ok(())
    }

    /// Substitutes in the scope of the binder `y`.
    ///
    /// stlc and poly-stlc rename only to avoid capture. Here they never do: an argument is closed,
    /// except under the bug that makes typing ignore names.
    fn substitute_under<const L: Language>(
        &self,
        y: &mut Name,
        body: &mut Term<L>,
        x: Name,
        argument: &Term<L>,
    ) -> Result<(), OverLimit> {
        if *y == x {
            return Ok(());
        }
        if self.has(Change::RenamesBinders) {
            let new = self.name_not_in(*y, |name| {
                let reserved = !self.has(Change::FreshForBodyOnly)
                    && (name == x
                        || name == *y
                        || self.has(Change::FreshForArgument) && self.is_free(name, argument));
                reserved || self.mentions(body, name)
            })?;
            let (from, to) = if self.has(Change::RenamingReversed) { (new, *y) } else { (*y, new) };
            replace(body, from, to);
            *y = new;
        }
        self.substitute(body, x, argument)
    }

    /// Redex's `variable-not-in`: `name`, or else the first of `name1`, `name2`, … that is not taken.
    pub fn name_not_in(&self, name: Name, taken: impl Fn(Name) -> bool) -> Result<Name, OverLimit> {
        let (mut candidate, mut number) = (name, 0);
        while taken(candidate) {
            self.spend(1)?;
            number += 1;
            candidate = name.numbered(number);
        }
        Ok(candidate)
    }

    /// Whether `name` is written anywhere in `term`, even as a binder.
    pub fn mentions<const L: Language>(&self, term: &Term<L>, name: Name) -> bool {
        self.tick();
        match term {
            Term::Variable(x, _) => *x == name,
            Term::Lambda(x, _, body) => *x == name || self.mentions(body, name),
            Term::Apply(m, n, _) => self.mentions(m, name) || self.mentions(n, name),
            Term::Let(x, m, n, _) => *x == name || self.mentions(m, name) || self.mentions(n, name),
            Term::Integer(_) | Term::Constant(..) => false,
        }
    }

    pub fn is_free<const L: Language>(&self, name: Name, term: &Term<L>) -> bool {
        self.tick();
        match term {
            Term::Variable(x, _) => *x == name,
            Term::Lambda(x, _, body) => *x != name && self.is_free(name, body),
            Term::Apply(m, n, _) => self.is_free(name, m) || self.is_free(name, n),
            Term::Let(x, m, n, _) => self.is_free(name, m) || *x != name && self.is_free(name, n),
            Term::Integer(_) | Term::Constant(..) => false,
        }
    }
}

/// Rewrites every `from` to `to`, binders included.
fn replace<const L: Language>(term: &mut Term<L>, from: Name, to: Name) {
    if let Term::Variable(x, _) | Term::Lambda(x, ..) | Term::Let(x, ..) = term
        && *x == from
    {
        *x = to;
    }
    match term {
        Term::Lambda(.., body) => replace(body, from, to),
        Term::Apply(m, n, _) | Term::Let(_, m, n, _) => {
            replace(m, from, to);
            replace(n, from, to);
        }
        _ => {}
    }
}
