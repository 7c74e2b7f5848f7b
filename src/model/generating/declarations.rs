//! Grows the declarations of a case one at a time.
//!
//! A class table or the like occurs whole in the premises that check its parts, so deriving it all
//! at once gives only trivial ones. Here each new item is guessed with the rest fixed, and kept if
//! the hypotheses still hold. The rules fill in the terms inside it.

use std::cell::Cell;

use super::Generator;
use super::derive::Plan;
use super::edits::split;
use super::guide::Style;
use crate::Choices;
use crate::model::compiling::Wish;
use crate::model::loaded::Given;
use crate::model::notation::*;

/// A table costs far more than a main term, and one term reaches little of it. So this many
/// cases in a row have the same table.
const SHARING: u64 = 32;
/// How many new items, and how many premises for each, are tried for a near miss.
const NEAR_MISS_TRIES: (usize, usize) = (3, 12);

/// The code, the lemma, the seed and the scale, which determine a table.
type TableKey = (u64, usize, u64, usize);

thread_local! {
    static LAST_TABLE: Cell<Option<(TableKey, Option<Term>)>> = const { Cell::new(None) };
}

/// What the terms of a case are for.
#[derive(Clone, Copy)]
struct Case<'a> {
    generator: Generator<'a>,
    lemma: usize,
    variables: &'a [usize],
}

impl Case<'_> {
    fn complete(self, mut partial: Term, plan: Plan, choices: &mut Choices<'_>) -> Option<Term> {
        let partial =
            self.variables.iter().copied().zip(std::mem::take(&mut partial.parts)).collect();
        self.generator.complete(self.lemma, &partial, plan, choices).map(|case| split(case).1)
    }

    fn with_new_main(self, whole: &Term, choices: &mut Choices<'_>) -> Option<Term> {
        let (generator, signature) = (self.generator, &self.generator.model.theory.signature);
        let is_main = |node: &&Term| generator.is_term(signature.sort_of(node));
        let parts = whole.parts.iter().flat_map(|part| [part].into_iter().chain(&part.parts));
        let mains: Vec<&Term> = parts.filter(is_main).collect();
        (0..3).find_map(|_| {
            let open = match mains.is_empty() {
                true => generator.without_terms(whole),
                false => whole.replacing(&mut |node| {
                    let is_main = mains.iter().any(|main| std::ptr::eq(*main, node));
                    is_main.then(|| generator.hole(signature.sort_of(node)))
                }),
            };
            let wish = choices.weighted(&[(1, Wish::Any), (3, Wish::Exercise)]);
            self.complete(open, Plan { wish, ..Plan::of_size(choices.between(1, 5)) }, choices)
        })
    }

    /// With one more item, which the rules refuse but would take if one premise were waived.
    fn near_miss(self, whole: &Term, choices: &mut Choices<'_>) -> Option<Term> {
        let (generator, code) = (self.generator, self.generator.code);
        let is_of_table = |(clause, _): &(u32, u8)| {
            let predicate = &code.predicates[code.clauses[*clause as usize].predicate];
            predicate.menu.usages.is_empty()
                && !code.is_annotation[predicate.sorts[predicate.subject]]
        };
        let has_subject = |(clause, _): &(u32, u8)| !code.clauses[*clause as usize].head.is_empty();
        let premises: Vec<_> =
            code.waivable.iter().copied().filter(has_subject).filter(is_of_table).collect();
        (0..NEAR_MISS_TRIES.0).find_map(|_| {
            let larger = generator.with_one_more(whole, choices)?;
            self.complete(larger.clone(), Plan::of_size(1), choices).is_none().then_some(())?;
            let first = choices.below(premises.len());
            let premises =
                premises.iter().cycle().skip(first).take(premises.len().min(NEAR_MISS_TRIES.1));
            premises.copied().find_map(|premise| {
                self.complete(
                    larger.clone(),
                    Plan { waived: Some(premise), ..Plan::of_size(1) },
                    choices,
                )
            })
        })
    }
}

impl Generator<'_> {
    /// Whether the rules build the terms of this sort, as they do expressions.
    pub(super) fn is_term(self, sort: SortId) -> bool {
        self.code.is_term[sort]
    }

    /// A case with a table that its neighbours have too, and a main term of its own.
    pub(super) fn with_table(
        self,
        lemma: usize,
        variables: &[usize],
        style: Style,
        choices: &mut Choices<'_>,
    ) -> Option<Given> {
        let is_alike = |other: &usize| {
            self.code.lemmas[*other].has_table
                && *self.model.case_variables(self.code, *other) == *variables
        };
        let first = (0..lemma).find(is_alike).unwrap_or(lemma);
        let key = (self.code.identity, first, choices.seed_of_group(SHARING), choices.scale());
        let kept = LAST_TABLE.take().filter(|(known, _)| *known == key);
        let (_, table) = kept.unwrap_or_else(|| {
            (key, self.table(first, variables, &mut Choices::seeded(key.2, u64::MAX).scaled(key.3)))
        });
        let case = table.as_ref().map(|table| {
            let case = Case { generator: self, lemma, variables };
            let near_miss = style.waived.and_then(|_| case.near_miss(table, choices));
            near_miss
                .or_else(|| case.with_new_main(table, choices))
                .unwrap_or_else(|| table.clone())
        });
        LAST_TABLE.set(Some((key, table)));
        Some(variables.iter().copied().zip(std::mem::take(&mut case?.parts)).collect())
    }

    /// The terms of a case, as one list.
    fn table(self, lemma: usize, variables: &[usize], choices: &mut Choices<'_>) -> Option<Term> {
        let case = Case { generator: self, lemma, variables };
        let sorts = || variables.iter().map(|variable| self.model.variables[*variable].sort);
        let bare = sorts().map(|sort| Some(self.without_terms(self.model.small[sort].first()?)));
        let starts = [bare.collect(), Some(sorts().map(|sort| self.hole(sort)).collect())];
        let mut starts =
            starts.into_iter().flatten().map(|parts| Term::new(Head::List(list_of(ANY)), parts));
        let mut whole = starts.find_map(|start| case.complete(start, Plan::of_size(0), choices))?;
        for _ in 0..choices.between(6, 24) * choices.scale() {
            let Some(mut larger) = self.with_one_more(&whole, choices) else { continue };
            // A new field or parameter spoils the terms that were built without it.
            if choices.chance(1, 4) {
                larger = self.without_terms(&larger);
            }
            let plan = Plan::of_size(choices.below(4));
            whole = case.complete(larger, plan, choices).unwrap_or(whole);
        }
        Some(whole)
    }

    pub(super) fn without_terms(self, term: &Term) -> Term {
        let signature = &self.model.theory.signature;
        term.replacing(&mut |node| {
            self.is_term(signature.sort_of(node)).then(|| self.hole(signature.sort_of(node)))
        })
    }
}
