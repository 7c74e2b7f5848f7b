//! Fills what no rule constrains by a plain walk of the grammar.

use super::guide::POOL;
use crate::Choices;
use crate::model::compiling::Word;
use crate::model::notation::*;
use crate::model::solving::Machine;

/// How many small terms of each sort are kept.
const SMALL: usize = 6;

pub struct Walk<'c, 'b> {
    pub choices: &'c mut Choices<'b>,
    /// The names that are bound around the place.
    pub scope: Vec<Word>,
    /// Whether variables may be free.
    pub is_open: bool,
    pub has_zeros: bool,
}

impl Walk<'_, '_> {
    /// Gives each unknown in a term a value of up to about `size` forms with parts.
    pub fn fill(&mut self, machine: &mut Machine<'_>, word: Word, size: usize) {
        let (signature, mut unknowns) = (machine.signature, Default::default());
        machine.list_unknowns(word, &mut unknowns);
        let needs_scope = |unknown: &Word| {
            let mut sorts = signature.name_sorts.iter();
            sorts.any(|names| {
                signature.sorts[*names].is_bound && signature.holds(unknown.kind(), *names)
            })
        };
        if unknowns.iter().any(needs_scope) {
            return self.fill_in_scope(machine, word, size);
        }
        for unknown in unknowns {
            if machine.value(unknown) == unknown {
                self.fill_in_scope(machine, unknown, size);
            }
        }
    }

    fn fill_in_scope(&mut self, machine: &mut Machine<'_>, word: Word, size: usize) {
        let word = machine.value(word);
        if word.is_unknown() {
            let size = self.choices.below(size + 1);
            self.invent(machine, word, size);
        } else if word.is_open() && machine.fuel >= 0 {
            machine.fuel -= 1;
            self.each_part(machine, word, &mut |this, machine, part| {
                this.fill_in_scope(machine, part, size)
            });
        }
    }

    /// Visits the parts of a node with its binders in scope, and those first.
    pub(super) fn each_part(
        &mut self,
        machine: &mut Machine<'_>,
        node: Word,
        visit: &mut dyn FnMut(&mut Self, &mut Machine<'_>, Word),
    ) {
        let form = &machine.signature.forms[node.kind()];
        for binder in &form.binders {
            if !machine.part(node, binder.at.slot).is_open() {
                continue;
            }
            if machine.signature.sorts[form.slots[binder.at.slot]].kind != Kind::Syntax
                || !machine.part(node, binder.at.slot).is_unknown()
            {
                self.fill_in_scope(machine, machine.part(node, binder.at.slot), 2);
            } else {
                visit(self, machine, machine.part(node, binder.at.slot));
            }
        }
        for slot in 0..form.slots.len() {
            let outer = self.scope.len();
            for binder in (0..form.binders.len())
                .filter(|at| form.binders[*at].scope.iter().any(|part| part.slot == slot))
            {
                match machine.part(node, form.binders[binder].at.slot) {
                    name if name.is_name() => self.scope.push(name),
                    _ => self.scope.extend(
                        machine.bound_names(node, binder).into_iter().filter(|name| name.is_name()),
                    ),
                }
            }
            deep(|| visit(self, machine, machine.part(node, slot)));
            self.scope.truncate(outer);
        }
    }

    pub fn invent(&mut self, machine: &mut Machine<'_>, unknown: Word, size: usize) {
        let signature = machine.signature;
        let sort = &signature.sorts[unknown.kind()];
        let value = match sort.kind {
            Kind::Names(_) if sort.is_bound => machine.new_name(unknown.kind()),
            Kind::Names(_) => self.pooled(machine, unknown.kind()),
            Kind::Numbers => Word::number(self.number()).unwrap_or(unknown),
            _ => {
                let form = self.form(signature, sort, size);
                machine.skeleton(form)
            }
        };
        machine.bind(unknown, value);
        if !value.is_open() {
            return;
        }
        if let Some(names) =
            signature.variable_of(value.kind()).filter(|names| signature.sorts[*names].is_bound)
        {
            let visible: Vec<Word> =
                self.scope.iter().rev().copied().filter(|name| name.kind() == names).collect();
            let name = visible
                .get(self.choices.below(visible.len()))
                .copied()
                .unwrap_or_else(|| self.pooled(machine, names));
            return machine.bind(machine.part(value, 0), name);
        }
        let slots = &signature.forms[value.kind()].slots;
        let mut others =
            slots.iter().filter(|slot| !signature.sorts[**slot].forms.is_empty()).count();
        let mut left = size.saturating_sub(usize::from(sort.kind != Kind::Item));
        self.each_part(machine, value, &mut |this, machine, part| {
            if part.is_unknown() {
                let has_forms = !signature.sorts[part.kind()].forms.is_empty();
                others = others.saturating_sub(usize::from(has_forms));
                let share = (0..others).fold(left * usize::from(has_forms), |least, _| {
                    least.min(this.choices.below(left + 1))
                });
                left -= share;
                this.invent(machine, part, share);
            }
        });
    }

    fn pooled(&mut self, machine: &mut Machine<'_>, sort: SortId) -> Word {
        let index = self.choices.below(POOL as usize - usize::from(self.has_zeros)) as u32
            + if self.choices.chance(1, 16) { POOL } else { 0 };
        machine.names = machine.names.max(index + 1);
        machine.name(sort, index)
    }

    fn number(&mut self) -> i64 {
        match self.choices.below(16) {
            _ if self.has_zeros => 0,
            small @ 0..12 => [0, 1, 0, 2, 0, 1][small % 6],
            12 => -1,
            13 | 14 => self.choices.below(8) as i64,
            _ => self.choices.below(400) as i64 - 100,
        }
    }

    fn form(&mut self, signature: &Signature, sort: &Sort, size: usize) -> FormId {
        let is_flat = |sort: SortId| {
            let mut slots =
                signature.sorts[sort].forms.iter().flat_map(|form| &signature.forms[*form].slots);
            slots.all(|slot| signature.sorts[*slot].forms.is_empty())
        };
        let weight = |form: &FormId| {
            let is_leaf = signature.forms[*form]
                .slots
                .iter()
                .all(|slot| signature.sorts[*slot].forms.is_empty());
            let weight = match signature
                .variable_of(*form)
                .filter(|names| signature.sorts[*names].is_bound)
            {
                Some(names) if self.scope.iter().any(|name| name.kind() == names) => 12,
                Some(_) => 4 * usize::from(self.is_open),
                // A sort of constants stands for several leaves.
                None if signature.forms[*form].is_injection()
                    && is_flat(signature.forms[*form].slots[0]) =>
                {
                    4 * signature.sorts[signature.forms[*form].slots[0]].forms.len().clamp(1, 3)
                }
                None if size > 0 && !is_leaf => 16,
                None if matches!(sort.kind, Kind::List(_)) => 4 * usize::from(is_leaf),
                None => 4 * usize::from(is_leaf || signature.least_size(*form) == sort.least_size),
            };
            (weight, *form)
        };
        let weighted: smallvec::SmallVec<[(usize, FormId); 24]> =
            sort.forms.iter().map(weight).collect();
        if weighted.iter().any(|(weight, _)| *weight > 0) {
            return self.choices.weighted(&weighted);
        }
        // Only variables are small, and none is in scope: a binder brings one.
        let binding = sort
            .forms
            .iter()
            .filter(|form| !signature.forms[**form].binders.is_empty() && self.scope.len() < 4);
        let least = |forms: &mut dyn Iterator<Item = &FormId>| {
            forms.copied().min_by_key(|form| signature.least_size(*form))
        };
        least(&mut binding.into_iter()).or_else(|| least(&mut sort.forms.iter())).unwrap_or(0)
    }
}

/// For each sort, its few smallest terms, with those that have variables last.
pub fn small_terms(signature: &Signature, vocabulary: &Vocabulary) -> Vec<Vec<Term>> {
    let atoms = |sort: SortId| match signature.sorts[sort].kind {
        Kind::Names(_) => {
            (0..2).map(|index| Term::leaf(Head::Name(sort, vocabulary.name(sort, index)))).collect()
        }
        Kind::Numbers => [0, 1].map(|number| Term::leaf(Head::Number(number))).to_vec(),
        Kind::List(_) => vec![Term::leaf(Head::List(sort))],
        _ => Vec::new(),
    };
    let mut small: Vec<Vec<Term>> = (0..signature.sorts.len()).map(atoms).collect();
    let is_open = |term: &Term| {
        let binds = |name: &Term| {
            term.nodes().any(|node| {
                node.form().is_some_and(|form| !signature.forms[form].binders.is_empty())
                    && node.parts.contains(name)
            })
        };
        let variable = |node: &&Term| {
            node.form()
                .and_then(|form| signature.variable_of(form))
                .is_some_and(|names| signature.sorts[names].is_bound)
        };
        term.nodes().filter(variable).any(|node| !binds(&node.parts[0]))
    };
    for round in 0.. {
        let known = small.clone();
        for (number, sort) in signature
            .sorts
            .iter()
            .enumerate()
            .filter(|(_, sort)| !matches!(sort.kind, Kind::List(_)))
        {
            for (&form, which) in
                sort.forms.iter().flat_map(|form| [(form, 0), (form, 1), (form, SMALL)])
            {
                let part = |slot: &SortId| {
                    known[*slot]
                        .get(which)
                        .or(known[*slot].last().filter(|_| {
                            which < SMALL || signature.sorts[*slot].kind == Kind::Syntax
                        }))
                        .or(known[*slot].first())
                        .cloned()
                };
                let made = signature.forms[form]
                    .slots
                    .iter()
                    .map(part)
                    .collect::<Option<_>>()
                    .map(|parts| Term::new(Head::Form(form), parts));
                let new = made.filter(|made| {
                    !small[number].contains(made)
                        && (known[number].is_empty() || made.nodes().count() < 40)
                });
                small[number].extend(new.filter(|made| made.nodes().count() < 10_000));
            }
            small[number].sort_by_cached_key(|term| (is_open(term), signature.size(term)));
            // One variable stays, since it may be all that a binder can be put around.
            let variable = small[number].iter().skip(SMALL).find(|term| is_open(term)).cloned();
            small[number].truncate(SMALL);
            small[number].extend(variable);
        }
        let is_filled = signature
            .sorts
            .iter()
            .zip(&small)
            .all(|(sort, terms)| !terms.is_empty() || sort.forms.is_empty());
        if (is_filled && round >= 2) || round > signature.sorts.len() {
            break;
        }
    }
    small
}
