//! Makes one case for a lemma.

use super::guide::{Deriver, Style, any_style};
use super::walk::Walk;
use crate::Choices;
use crate::model::compiling::{Code, Word, has};
use crate::model::loaded::{Given, Model};
use crate::model::notation::{Head, Term};
use crate::model::solving::{Machine, Pass, Spellings};

/// One case in this many is a plain walk of the grammar, which finds what the rules derive badly.
const WALK_ODDS: usize = 16;
/// One in this many goes without one premise.
const NEAR_MISS_ODDS: usize = 16;
const ATTEMPTS: u16 = 6;

#[derive(Clone, Copy)]
pub struct Generator<'a> {
    pub model: &'a Model,
    pub code: &'a Code,
}

impl Generator<'_> {
    /// A case for one of the lemmas that have a bit in `lemmas`.
    pub fn case(self, lemmas: u64, choices: &mut Choices<'_>) -> Given {
        let wanted = || (0..self.code.lemmas.len()).filter(|lemma| has(lemmas, *lemma));
        let mut machine = Machine::new(&self.model.theory.signature, self.code);
        let mut style = any_style(choices);
        let Some(lemma) = wanted().nth(choices.below(wanted().count())) else {
            return self.walk(&mut machine, &Vec::from_iter(self.model.program), style, choices);
        };
        let variables = self.model.case_variables(self.code, lemma);
        let blank: Given = variables
            .iter()
            .map(|variable| (*variable, self.hole(self.model.variables[*variable].sort)))
            .collect();
        if self.code.lemmas[lemma].has_table && choices.chance(15, 16) {
            // It needs the solver's memory for itself.
            drop(machine);
            if let Some(case) = self.grown(lemma, &blank, style, choices) {
                return case;
            }
            machine = Machine::new(&self.model.theory.signature, self.code);
        }
        // What only a run shows takes several bindings: one to make a value, and some to use it.
        if self.code.lemmas[lemma].has_run && choices.chance(1, 2) {
            let size = choices.between(9, 18) as u16;
            style = Style { size, is_chained: true, is_normal: true, is_patient: true, ..style };
        }
        if choices.chance(1, NEAR_MISS_ODDS) && !self.code.waivable.is_empty() {
            style.waived = Some(*choices.pick(&self.code.waivable));
        }
        // Rules that are an algorithm give little when they are run backwards.
        let mut is_lost = self.code.lemmas[lemma].is_computed;
        for _ in 0..if choices.chance(1, WALK_ODDS) { 0 } else { ATTEMPTS } {
            if is_lost
                && choices.chance(1, 2)
                && let Some(case) = self.by_trial(&mut machine, lemma, &blank, style, choices)
            {
                return case;
            }
            if let Some(case) = self.complete_in(&mut machine, lemma, &blank, style, choices) {
                return case;
            }
            is_lost = machine.fuel < 0 && style.size < 12;
            style = Style {
                size: style.size * 3 / 4 + u16::from(style.size < 2),
                waived: style.waived,
                ..any_style(choices)
            };
        }
        self.walk(&mut machine, &variables, style, choices)
    }

    /// A term that stands for any of its sort.
    pub fn hole(self, sort: usize) -> Term {
        Term::new(Head::Grouped, vec![Term::leaf(Head::List(sort))])
    }

    /// Fills the holes of a case so that it meets the hypotheses of a lemma.
    pub fn complete(
        self,
        lemma: usize,
        partial: &Given,
        size: u16,
        choices: &mut Choices<'_>,
    ) -> Option<Given> {
        let style = Style { size, is_chained: false, ..any_style(choices) };
        self.complete_in(
            &mut Machine::new(&self.model.theory.signature, self.code),
            lemma,
            partial,
            style,
            choices,
        )
    }

    fn complete_in(
        self,
        machine: &mut Machine<'_>,
        number: usize,
        partial: &Given,
        style: Style,
        choices: &mut Choices<'_>,
    ) -> Option<Given> {
        machine.clear();
        let (lemma, mut spellings) = (&self.code.lemmas[number], Spellings::default());
        let given: Vec<(usize, Word)> = partial
            .iter()
            .map(|(variable, term)| (*variable, machine.load(term, &mut spellings)))
            .collect();
        let arguments = self.model.arguments(machine, number, &given)?;
        let fuel = 400 + 120 * i64::from(style.size) + 30 * machine.memory.heap.len() as i64;
        let mut query = machine.ask(lemma.derivation, &arguments, Pass::QUICK, fuel);
        if !machine.guided_solution(&mut query, &mut Deriver::new(choices, style)) {
            return None;
        }
        machine.fuel = fuel;
        let mut walk =
            Walk { choices, scope: Vec::new(), is_open: false, has_zeros: style.has_zeros };
        for (_, word) in &given {
            // What no hypothesis has touched is as large as the rest.
            let most = if machine.value(*word).is_unknown() {
                style.size.min(8)
            } else {
                style.size.min(walk.choices.weighted(&[(3, 0), (2, 1), (1, 3)]))
            };
            walk.fill(machine, *word, usize::from(most));
        }
        self.extract(machine, &given, spellings).filter(|_| machine.fuel >= 0)
    }

    fn walk(
        self,
        machine: &mut Machine<'_>,
        variables: &[usize],
        style: Style,
        choices: &mut Choices<'_>,
    ) -> Given {
        machine.clear();
        machine.fuel = i64::MAX / 2;
        let mut walk = Walk {
            choices,
            scope: Vec::new(),
            is_open: variables.len() > 1,
            has_zeros: style.has_zeros,
        };
        let given: Vec<(usize, Word)> = variables
            .iter()
            .map(|variable| (*variable, machine.unknown(self.model.variables[*variable].sort)))
            .collect();
        for (_, unknown) in &given {
            walk.invent(machine, *unknown, usize::from(style.size).min(12) / variables.len());
        }
        self.extract(machine, &given, Spellings::default()).unwrap_or_default()
    }

    pub(super) fn extract(
        self,
        machine: &Machine<'_>,
        given: &[(usize, Word)],
        mut spellings: Spellings,
    ) -> Option<Given> {
        let term = |(variable, word): &(usize, Word)| {
            let term = machine.extract(*word, &self.model.vocabulary, &mut spellings);
            (!spellings.is_large()).then_some((*variable, term))
        };
        given.iter().map(term).collect()
    }
}
