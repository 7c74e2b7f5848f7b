//! Substitution, filling a hole, and ML's generalisation and instantiation.

use super::binders::{HOLE, bit};
use super::{Lacks, Machine};
use crate::model::compiling::{Op, Word};
use crate::model::notation::{FormId, Role, SortId, deep};

#[derive(Clone, Copy)]
pub(super) struct Substitution {
    pub name: Word,
    pub by: Word,
    /// A scheme's own names are in none of its unknowns.
    pub passes_unknowns: bool,
}

impl Machine<'_> {
    pub fn sort_of(&self, word: Word) -> SortId {
        match word.as_number() {
            Some(_) => crate::model::notation::NUMBER,
            None if word.is_node() => self.signature.forms[word.kind()].sort,
            None => word.kind(),
        }
    }

    /// The form in which names of one sort are the variables of another.
    pub fn variable_form(&self, sort: SortId, names: SortId) -> Option<FormId> {
        self.signature.sorts[sort]
            .forms
            .iter()
            .copied()
            .find(|form| self.signature.variable_of(*form) == Some(names))
    }

    /// Gives the unknown that it depends on, if it cannot even begin.
    pub(super) fn substitute(
        &mut self,
        word: Word,
        substitution: Substitution,
    ) -> Result<Word, Word> {
        let Substitution { name, by, passes_unknowns } = substitution;
        let is_renaming = self.sort_of(by) == name.kind();
        if word.is_unknown() {
            let is_passed = passes_unknowns
                || !self.signature.holds(word.kind(), name.kind())
                || (word.kind() == name.kind() && !is_renaming);
            return if is_passed { Ok(word) } else { Err(word) };
        }
        if !word.is_node() {
            return Ok(if word == name && is_renaming { by } else { word });
        }
        if !word.is_open() && self.names_in(word) & bit(name) == 0 {
            return Ok(word);
        }
        let form = &self.signature.forms[word.kind()];
        if form.sort == self.sort_of(by)
            && self.signature.variable_of(word.kind()) == Some(name.kind())
        {
            let variable = self.part(word, 0);
            return if variable.is_unknown() {
                Err(variable)
            } else {
                Ok(if variable == name { by } else { word })
            };
        }
        let mut node = word;
        let is_harmless = |bound: Word| {
            bound.is_name() && bound != name && !by.is_open() && self.names_in(by) & bit(bound) == 0
        };
        let may_capture = !form.binds_simply
            || !form.binders.iter().all(|binder| is_harmless(self.part(word, binder.at.slot)));
        if (may_capture || (word.is_open() && !form.binders.is_empty()))
            && self.is_free(name, word) == Ok(false)
        {
            return Ok(word);
        }
        for binder in (0..form.binders.len() * usize::from(may_capture)).rev() {
            if let Some(unknown) =
                self.bound_names(node, binder).into_iter().find(|bound| bound.is_unknown())
            {
                return Err(unknown);
            }
            for bound in self.bound_names(node, binder) {
                if bound == name || self.is_free(bound, by) != Ok(false) {
                    let new = self.new_name(bound.kind());
                    node = self.rename(node, binder, bound, new).unwrap_or(node);
                }
            }
        }
        Ok(self.rebuilt(node, |this, _, part| {
            this.substitute(part, substitution).unwrap_or_else(|unknown| {
                let result = this.unknown(this.sort_of(part));
                this.defer(Op::Subst, &[part, name, by, result], Lacks(unknown, result));
                result
            })
        }))
    }

    /// The context with `filling` in its hole, if the hole is known yet. It captures, as it should.
    pub(super) fn fill(&mut self, context: Word, filling: Word) -> Option<Word> {
        if !context.is_node() || (!context.is_open() && self.names_in(context) & HOLE == 0) {
            return None;
        }
        let form = &self.signature.forms[context.kind()];
        if form.role == Role::Hole {
            return Some(filling);
        }
        self.fuel -= 1;
        let mut parts = self.parts(context);
        let mut open = (0..if self.fuel < 0 { 0 } else { parts.len() })
            .filter(|slot| form.shielded >> slot & 1 == 0);
        let (slot, filled) =
            open.find_map(|slot| Some((slot, deep(|| self.fill(parts[slot], filling))?)))?;
        parts[slot] = filled;
        Some(self.node(context.kind(), &parts))
    }

    /// The most general scheme: it quantifies the unknown types and the type variables of `ty` that
    /// `others` do not have.
    pub(super) fn generalise(
        &mut self,
        scheme: FormId,
        ty: Word,
        others: Word,
    ) -> Result<Word, Word> {
        let form = &self.signature.forms[scheme];
        let (names, types) = (form.binders[0].sort, form.slots[1]);
        let (mut unknowns, first_new) = (Vec::new(), self.names);
        self.unknowns(others, &mut unknowns);
        if let Some(vague) = unknowns
            .iter()
            .find(|unknown| unknown.kind() != types && self.signature.holds(unknown.kind(), names))
        {
            return Err(*vague);
        }
        let fixed = unknowns.len();
        self.unknowns(ty, &mut unknowns);
        for unknown in unknowns[fixed..].iter().filter(|unknown| unknown.kind() == types) {
            if self.is_awaited(*unknown) {
                self.cut::<()>("a type is generalised while a premise still waits for it");
            }
            let (name, variable) =
                (self.new_name(names), self.variable_form(types, names).unwrap_or(0));
            let variable = self.node(variable, &[name]);
            self.bind(*unknown, variable);
        }
        let (mut bound, mut ahead) = (Vec::new(), vec![self.value(ty)]);
        while let Some(word) = ahead.pop().filter(|_| self.fuel >= 0) {
            if word.is_node() {
                self.fuel -= 1;
                ahead.extend(self.parts(word).into_iter().rev());
            } else if word.is_name()
                && word.kind() == names
                && !bound.contains(&word)
                && self.is_free(word, ty) == Ok(true)
            {
                let is_own = self.index_of(word) >= first_new || self.keep_apart(word, others);
                bound.extend(is_own.then_some(word));
            }
        }
        let (list, ty) = (self.list(form.slots[0], &bound, None), self.resolved(ty));
        Ok(self.node(scheme, &[list, ty]))
    }

    /// The body of a scheme with a new unknown for each of its names. A term of another form has none.
    pub(super) fn instantiate(
        &mut self,
        scheme: Word,
        types: SortId,
    ) -> Result<Option<Word>, Word> {
        if scheme.is_unknown() {
            return Err(scheme);
        }
        let form = &self.signature.forms[scheme.kind()];
        if form.binders.len() != 1 || form.slots.get(1) != Some(&types) {
            let is_plain = form.is_injection() && form.slots[0] == types;
            return Ok(if is_plain {
                Some(self.part(scheme, 0))
            } else {
                (form.sort == types).then_some(scheme)
            });
        }
        let mut body = self.part(scheme, 1);
        for name in self.bound_names(scheme, 0) {
            if name.is_unknown() {
                return Err(name);
            }
            let by = self.unknown(types);
            body = self.substitute(body, Substitution { name, by, passes_unknowns: true })?;
        }
        Ok(Some(body))
    }
}
