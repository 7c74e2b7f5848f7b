//! Shrinks a case while some failure persists.
//!
//! Greedy passes replace, hoist and drop, always within a sort. When a change leaves the case ill
//! typed, its annotations are erased and the rules derive new ones, so types shrink with terms. A
//! random walk, which has the rules build parts anew, then looks for a way out of the local minimum.

use super::Generator;
use super::derive::Plan;
use super::edits::split;
use super::reductions::Reducer;
use crate::Choices;
use crate::engine::shrinking::Effort;
use crate::model::compiling::has;
use crate::model::loaded::Given;
use crate::model::notation::*;

const NODES_PER_TEST: usize = 64;
/// How far above the best size the walk may climb.
const CLIMB: usize = 5;

/// Forms, then nodes, then how unusual its numbers, forms and names are.
type Rank = (usize, usize, u64, usize);

struct Shrinker<'a> {
    generator: Generator<'a>,
    fails: &'a mut dyn FnMut(Given) -> bool,
    lemmas: u64,
    variables: Vec<usize>,
    /// A list of what the case gives.
    whole: Term,
    rank: Rank,
    choices: Choices<'static>,
    spent: usize,
    budget: usize,
}

/// Also says whether the budget ended it.
pub fn shrink(
    generator: Generator<'_>,
    lemmas: u64,
    case: &Given,
    effort: Effort,
    fails: &mut dyn FnMut(Given) -> bool,
) -> (Given, bool) {
    let (variables, whole) = split(case.clone());
    let (rank, choices) = (rank(&generator.model.theory.signature, &whole), Choices::seeded(0, 0));
    let mut shrinker = Shrinker {
        generator,
        fails,
        lemmas,
        variables,
        whole,
        rank,
        choices,
        spent: 0,
        budget: effort.budget,
    };
    shrinker.give_less();
    shrinker.descend();
    let is_cut_short = shrinker.spent >= shrinker.budget;
    shrinker.wander(effort.patience / 8);
    shrinker.give_less();
    shrinker.rename();
    (shrinker.case(shrinker.whole.clone()), is_cut_short)
}

fn rank(signature: &Signature, whole: &Term) -> Rank {
    let (mut nodes, mut oddness, mut names) = (0, 0u64, rustc_hash::FxHashSet::default());
    for node in whole.nodes() {
        nodes += 1;
        match node.head {
            Head::Number(number) => {
                oddness = oddness.saturating_add(2 * number.unsigned_abs() + u64::from(number < 0))
            }
            Head::Form(form) => oddness = oddness.saturating_add(form as u64),
            // Bound names stay apart, since shadowing is harder to read.
            Head::Name(sort, name) if !signature.sorts[sort].is_bound => {
                names.insert((sort, name));
            }
            _ => {}
        }
    }
    (signature.size(whole), nodes, oddness, names.len())
}

impl<'a> Shrinker<'a> {
    fn signature(&self) -> &'a Signature {
        &self.generator.model.theory.signature
    }

    fn case(&self, mut whole: Term) -> Given {
        self.variables.iter().copied().zip(std::mem::take(&mut whole.parts)).collect()
    }

    /// Moves to a candidate if it is below `limit` and still fails.
    fn adopt(&mut self, candidate: &Term, limit: Rank) -> bool {
        let rank = rank(self.signature(), candidate);
        self.spent += usize::from(rank < limit) + rank.1 / NODES_PER_TEST;
        let case = (rank < limit).then(|| self.case(candidate.clone()));
        let fails = case.is_some_and(&mut *self.fails);
        if crate::engine::support::stop::is_requested() {
            self.budget = 0;
        }
        if fails {
            (self.whole, self.rank) = (candidate.clone(), rank);
        }
        fails
    }

    /// The case with its holes filled by the rules, and with new annotations if it `retypes`.
    fn completed(&mut self, partial: &Term, retypes: bool, size: usize) -> Option<Term> {
        let (generator, signature) = (self.generator, self.signature());
        let is_annotation = |term: &Term| {
            term.form().is_some() && generator.code.is_annotation[signature.sort_of(term)]
        };
        let erased = partial.replacing(&mut |node| {
            (retypes && is_annotation(node)).then(|| generator.hole(signature.sort_of(node)))
        });
        let has_hole = erased.nodes().any(|node| node.head == Head::Grouped);
        if !has_hole || (retypes && partial.parts.iter().all(is_annotation)) {
            return None;
        }
        let lemma = (0..generator.code.lemmas.len()).find(|lemma| {
            has(self.lemmas, *lemma) && generator.model.applies(*lemma, &self.variables)
        })?;
        self.spent += 1 + self.rank.1 / NODES_PER_TEST;
        generator
            .complete(lemma, &self.case(erased), Plan::of_size(size), &mut self.choices)
            .map(|case| split(case).1)
    }

    fn improve(&mut self, candidate: Term, retypes: bool) -> bool {
        if self.spent >= self.budget {
            return true;
        }
        if !retypes {
            return self.adopt(&candidate, self.rank);
        }
        let is_near = self.signature().size(&candidate) < self.rank.0;
        is_near
            && self
                .completed(&candidate, true, 0)
                .is_some_and(|retyped| self.adopt(&retyped, self.rank))
    }

    /// Tries each place in turn, and says whether any gave.
    fn pass(&mut self, retypes: bool) -> bool {
        let (before, mut site, model) = (self.rank, 1, self.generator.model);
        while self.spent < self.budget {
            let whole = self.whole.clone();
            let reducer =
                Reducer { signature: self.signature(), small: &model.small, whole: &whole };
            let is_erased = |node: &Term| {
                retypes && self.generator.code.is_annotation[reducer.signature.sort_of(node)]
            };
            let nodes: Vec<&Term> = whole.nodes().collect();
            let open: Vec<usize> =
                (site..nodes.len()).filter(|at| !is_erased(nodes[*at])).collect();
            match open.into_iter().find(|at| {
                reducer.at(nodes[*at], &mut |candidate| self.improve(candidate, retypes))
            }) {
                Some(changed) => site = changed,
                None => break,
            }
        }
        self.rank < before
    }

    fn together(&mut self) -> bool {
        let (whole, before) = (self.whole.clone(), self.rank);
        let reducer = Reducer {
            signature: self.signature(),
            small: &self.generator.model.small,
            whole: &whole,
        };
        reducer.everywhere(&mut |candidate| self.improve(candidate, false));
        self.rank < before
    }

    fn descend(&mut self) {
        while self.spent < self.budget && (self.pass(false) || self.together() || self.pass(true)) {
        }
    }

    /// Gives only the program, if that is enough.
    fn give_less(&mut self) {
        let mut alone = self.case(self.whole.clone());
        alone.retain(|(variable, _)| Some(*variable) == self.generator.model.program);
        if (1..self.variables.len()).contains(&alone.len()) && (self.fails)(alone.clone()) {
            (self.variables, self.whole) = split(alone);
            self.rank = rank(self.signature(), &self.whole);
        }
    }

    /// Takes the names in order of appearance.
    fn rename(&mut self) {
        let (mut seen, mut renamed) = (rustc_hash::FxHashMap::default(), self.whole.clone());
        let mut counts = vec![0; self.signature().sorts.len()];
        renamed.each_mut(&mut |node| {
            if let Head::Name(sort, name) = &mut node.head {
                *name = *seen.entry((*sort, *name)).or_insert_with(|| {
                    counts[*sort] += 1;
                    self.generator.model.vocabulary.name(*sort, counts[*sort] - 1)
                });
            }
        });
        self.adopt(&renamed, (usize::MAX, 0, 0, 0));
    }

    fn wander(&mut self, patience: usize) {
        let (mut best, mut last_gain) = ((self.rank, self.whole.clone()), self.spent);
        while self.spent < self.budget.min(last_gain + patience) && best.0.0 > 1 {
            self.spent += 1;
            let partial = self.generator.disturbed(&self.whole, &mut self.choices);
            let (retypes, size) = (
                self.choices.chance(1, 2),
                self.choices.weighted(&[(3, 0), (2, 1), (1, 2), (1, 3)]),
            );
            let has_hole = partial.nodes().any(|node| node.head == Head::Grouped);
            let Some(candidate) =
                self.completed(&partial, retypes, size).or((!has_hole).then_some(partial))
            else {
                continue;
            };
            if candidate == self.whole || !self.adopt(&candidate, (best.0.0 + CLIMB, 0, 0, 0)) {
                continue;
            }
            if self.rank.0 < best.0.0 || self.choices.chance(1, 32) {
                self.descend();
            }
            if self.rank.0 < best.0.0 {
                last_gain = self.spent;
            }
            if self.rank < best.0 {
                best = (self.rank, self.whole.clone());
            }
        }
        (self.rank, self.whole) = best;
    }
}
