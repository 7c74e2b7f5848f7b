//! Grows a chain of bindings by trial, for a lemma about runs whose typing is an algorithm.
//!
//! Each binding starts from a variable or a small term, which is wrapped in a few forms. Every step
//! stays only if the hypotheses still hold of the whole.

use super::Generator;
use super::trials::{FUEL, TRIES, replaced};
use super::walk::Walk;
use crate::Choices;
use crate::model::compiling::{Predicate, PredicateKind, Word};
use crate::model::loaded::Loaded;
use crate::model::notation::{FormId, SortId};
use crate::model::solving::{Machine, Pass, Truth};

const MOST_WRAPS: usize = 4;

/// A chain so far, with the slots that lead to its last body.
struct Chain<'g> {
    generator: Generator<'g>,
    lemma: usize,
    variable: usize,
    sort: SortId,
    /// `None` until something is bound.
    whole: Option<Word>,
    path: Vec<usize>,
}

impl Generator<'_> {
    pub(super) fn chain_by_trial(
        self,
        machine: &mut Machine<'_>,
        lemma: usize,
        variables: &[usize],
        choices: &mut Choices<'_>,
    ) -> Option<Loaded> {
        let [variable] = *variables else { return None };
        let sort = self.model.variables[variable].sort;
        let mut chain =
            Chain { generator: self, lemma, variable, sort, whole: None, path: Vec::new() };
        let mut walk = Walk { choices, scope: Vec::new(), is_open: false, has_zeros: false };
        // A value may be used at several types, and what is no value may have state.
        let is_value = walk.choices.chance(1, 4);
        let most = if walk.choices.earliness() > 1 || is_value { 1 } else { 3 };
        for link in 0..walk.choices.between(most.min(2), most) {
            let bound = chain.term(machine, &mut walk, usize::from(link > 0 || !is_value))?;
            chain.bind(machine, &mut walk, bound)?;
        }
        let wraps = walk.choices.below(3).max(usize::from(most == 1));
        let last = chain.term(machine, &mut walk, wraps)?;
        Some([(variable, chain.around(machine, last))].into_iter().collect())
    }
}

impl Chain<'_> {
    fn around(&self, machine: &mut Machine<'_>, body: Word) -> Word {
        machine.fuel = FUEL;
        replaced(machine, self.whole.unwrap_or(body), &self.path, body)
    }

    fn accepts(&self, machine: &mut Machine<'_>, body: Word) -> bool {
        let whole = [(self.variable, self.around(machine, body))];
        let lists = &machine.code.predicates[machine.code.lemmas[self.lemma].derivation].clauses;
        self.generator.score(machine, self.lemma, &whole, lists.len() - 1).is_some()
    }

    /// A term that may stand in the last body, under so many forms if they can be found. One that is
    /// still a value mostly gets more, since it would do nothing in a run.
    fn term(
        &self,
        machine: &mut Machine<'_>,
        walk: &mut Walk<'_, '_>,
        wraps: usize,
    ) -> Option<Word> {
        let variable = self.variable_in_scope(machine, walk).filter(|_| walk.choices.chance(5, 6));
        let mut term = variable.or_else(|| {
            (0..TRIES).find_map(|_| {
                let unknown = machine.unknown(self.sort);
                self.filled(machine, walk, unknown)
            })
        })?;
        let signature = machine.signature;
        let weight = |form: &FormId| {
            let facts = &signature.forms[*form];
            (
                usize::from(facts.slots.contains(&self.sort))
                    * if facts.binders.is_empty() { 24 } else { 1 },
                *form,
            )
        };
        let forms: Vec<_> = signature.sorts[self.sort].forms.iter().map(weight).collect();
        forms.iter().find(|(weight, _)| *weight > 0)?;
        for done in 0..MOST_WRAPS {
            if done >= wraps
                && (wraps == 0 || !self.is_value(machine, term) || walk.choices.chance(1, 8))
            {
                break;
            }
            // The place is chosen first, or the one where anything fits would always win.
            let form = walk.choices.weighted(&forms);
            let slots = &signature.forms[form].slots;
            let places: Vec<usize> =
                (0..slots.len()).filter(|at| slots[*at] == self.sort).collect();
            // A value that has just been made is most likely a function that wants more.
            let wants_more = done >= wraps && walk.choices.chance(3, 4);
            let first = if wants_more { 0 } else { walk.choices.below(places.len()) };
            let wrapped = (0..TRIES + 2).find_map(|tried| {
                let node = machine.skeleton(form);
                machine.bind(
                    machine.part(node, places[(first + tried / (TRIES / 2 + 1)) % places.len()]),
                    term,
                );
                self.filled(machine, walk, node)
            });
            term = wrapped.unwrap_or(term);
        }
        Some(term)
    }

    fn is_value(&self, machine: &mut Machine<'_>, term: Word) -> bool {
        let is_subset = |subset: &Predicate| {
            subset.kind == PredicateKind::Subset && subset.sorts == [self.sort]
        };
        let values = machine.code.predicates.iter().position(is_subset);
        values.is_some_and(|values| {
            machine.decide(values, &[term], (Pass::QUICK, FUEL), &mut |_, _| {}) == Truth::Yes
        })
    }

    /// The term with leaves and abstractions of leaves for its unknowns, if it may stand in the last body.
    fn filled(
        &self,
        machine: &mut Machine<'_>,
        walk: &mut Walk<'_, '_>,
        term: Word,
    ) -> Option<Word> {
        let (signature, mut holes) = (machine.signature, Default::default());
        machine.fuel = FUEL;
        machine.list_unknowns(term, &mut holes);
        let is_redex = |machine: &Machine<'_>, term| {
            let mut shapes = machine.code.shapes[self.sort].iter();
            shapes.any(|shape| shape.binds && machine.fits(&shape.pattern, term))
        };
        let was_redex = is_redex(machine, term);
        let forms = signature.sorts[self.sort].forms.iter();
        let abstractions = forms.filter(|form| signature.is_abstraction(**form));
        for hole in holes.into_iter().filter(|hole| hole.kind() == self.sort) {
            let count = abstractions.clone().count();
            if let Some(form) = abstractions.clone().nth(walk.choices.below(3 * count)) {
                let abstraction = machine.skeleton(*form);
                machine.unify(hole, abstraction);
            }
        }
        walk.fill(machine, term, 0);
        let term = machine.resolved(term);
        // A redex takes anything, so it would crowd out the forms that need this very term.
        if !was_redex && is_redex(machine, term) && walk.choices.chance(15, 16) {
            return None;
        }
        self.accepts(machine, term).then_some(term)
    }

    /// The first is the one that all the others may depend on, so it is the likeliest.
    fn variable_in_scope(
        &self,
        machine: &mut Machine<'_>,
        walk: &mut Walk<'_, '_>,
    ) -> Option<Word> {
        let among = if walk.choices.chance(1, 2) { 1 } else { walk.scope.len() };
        let name = *walk.scope.get(walk.choices.below(among))?;
        Some(machine.node(machine.variable_form(self.sort, name.kind())?, &[name]))
    }

    /// Ends the chain with one more binding: a `let` or the like, or else a redex.
    fn bind(
        &mut self,
        machine: &mut Machine<'_>,
        walk: &mut Walk<'_, '_>,
        bound: Word,
    ) -> Option<()> {
        let (signature, code) = (machine.signature, machine.code);
        let is_binder = |word: &Word| {
            word.is_node()
                && signature.forms[word.kind()].binds_simply
                && signature.forms[word.kind()].binders.len() == 1
        };
        let forms = signature.sorts[self.sort].forms.iter().copied().filter(|form| {
            let terms = signature.forms[*form].slots.iter().filter(|slot| **slot == self.sort);
            is_binder(&Word::constant(*form)) && terms.count() == 2
        });
        let form = forms.clone().nth(walk.choices.below(forms.count()));
        let whole = match form.filter(|_| walk.choices.chance(3, 4)) {
            Some(form) => machine.skeleton(form),
            None => code.shapes[self.sort]
                .iter()
                .find_map(|shape| {
                    let whole = machine.instance_of(shape);
                    machine.parts(whole).iter().any(is_binder).then_some(whole)
                })
                .or_else(|| Some(machine.skeleton(form?)))?,
        };
        let inner = machine.parts(whole).iter().position(is_binder);
        let node = inner.map_or(whole, |at| machine.part(whole, at));
        let binder = &signature.forms[node.kind()].binders[0];
        let (slot, name) = (binder.scope.first()?.slot, machine.new_name(binder.sort));
        let body = machine.node(machine.variable_form(self.sort, binder.sort)?, &[name]);
        machine.unify(machine.part(node, binder.at.slot), name).then_some(())?;
        (machine.sort_of(machine.part(node, slot)) == self.sort).then_some(())?;
        machine.unify(machine.part(node, slot), body).then_some(())?;
        let place = machine
            .parts(whole)
            .into_iter()
            .find(|part| part.is_unknown() && part.kind() == self.sort)?;
        machine.bind(place, bound);
        let whole = match machine.resolved(whole) {
            open if open.is_open() => self.filled(machine, walk, open)?,
            whole => whole,
        };
        self.whole = Some(self.around(machine, whole));
        self.path.extend(inner.into_iter().chain([slot]));
        walk.scope.push(name);
        Some(())
    }
}
