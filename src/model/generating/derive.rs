//! Makes one case for a lemma.

use super::guide::{Deriver, Style, any_style};
use super::walk::Walk;
use crate::Choices;
use crate::model::compiling::{Code, Wish, Word, has};
use crate::model::loaded::{Given, Loaded, Model, PackedCase};
use crate::model::notation::{Head, Term};
use crate::model::solving::{Machine, Pass, Spellings};

/// One case in this many goes without one premise.
const NEAR_MISS_ODDS: usize = 16;
const ATTEMPTS: u16 = 6;

#[derive(Clone, Copy)]
pub struct Generator<'a> {
    pub model: &'a Model,
    pub code: &'a Code,
}

/// The parts of a [`Style`] that are not left to chance, when holes are filled.
#[derive(Clone, Copy)]
pub struct Plan {
    pub size: u16,
    pub wish: Wish,
    pub waived: Option<(u32, u8)>,
}

impl Plan {
    pub fn of_size(size: usize) -> Plan {
        Plan { size: size as u16, wish: Wish::Any, waived: None }
    }
}

#[derive(Clone, Copy)]
enum Way {
    Derivation,
    /// Forms added by trial, for rules that give little when they are run backwards.
    Trial,
    ChainByTrial,
    /// Declarations added one at a time.
    Table,
    /// A plain walk of the grammar, which finds what the rules derive badly.
    Walk,
}

impl<'a> Generator<'a> {
    fn machine(self) -> Machine<'a> {
        Machine::new(&self.model.theory.signature, self.code)
    }

    /// A case for one of the lemmas that have a bit in `lemmas`.
    pub fn case(self, lemmas: u64, choices: &mut Choices<'_>) -> PackedCase {
        let wanted = || (0..self.code.lemmas.len()).filter(|lemma| has(lemmas, *lemma));
        let (mut machine, mut style) = (self.machine(), any_style(choices));
        let Some(number) = wanted().nth(choices.below(wanted().count())) else {
            return self.walk(&mut machine, &Vec::from_iter(self.model.program), style, choices);
        };
        let (lemma, variables) =
            (&self.code.lemmas[number], self.model.case_variables(self.code, number));
        style = style.for_lemma(lemma, choices);
        // Under subsumption it takes all the fuel to reject a case, so what is often rejected is rarer.
        // A table's near misses are worth that.
        let rarity = if self.code.has_detours && !lemma.has_table { 4 } else { 1 };
        if choices.chance(1, NEAR_MISS_ODDS * rarity) && !self.code.waivable.is_empty() {
            style.waived = Some(*choices.pick(&self.code.waivable));
        }
        let is_early = choices.earliness() > 1;
        let may_cost = usize::from(!style.is_among_first);
        // An algorithm often fails on a tiny term, and takes many of them as they are.
        let walks = match lemma.is_computed && is_early {
            true => 100,
            false => usize::from(choices.chance(1, rarity)),
        };
        for attempt in 0..ATTEMPTS {
            let is_first = usize::from(attempt == 0);
            let way = choices.weighted(&[
                (if lemma.is_computed { 8 } else { 30 }, Way::Derivation),
                (30 * usize::from(lemma.is_computed || attempt > rarity as u16), Way::Trial),
                (
                    120 * usize::from(lemma.is_computed && lemma.has_run) * may_cost,
                    Way::ChainByTrial,
                ),
                (90 * usize::from(lemma.has_table) * is_first * may_cost, Way::Table),
                (is_first * walks, Way::Walk),
            ]);
            machine.clear();
            let given = match way {
                Way::Derivation => {
                    let blank = self.unknowns(&mut machine, &variables);
                    self.derive(&mut machine, number, &blank, style, choices).then_some(blank)
                }
                Way::Trial => self.by_trial(&mut machine, number, &variables, style, choices),
                Way::ChainByTrial => self.chain_by_trial(&mut machine, number, &variables, choices),
                Way::Table => {
                    // It needs the solver's memory for itself.
                    drop(machine);
                    let case = self.with_table(number, &variables, style, choices);
                    machine = self.machine();
                    case.map(|case| machine.load_case(&case, &mut Spellings::default()))
                }
                Way::Walk => break,
            };
            if let Some(case) = given.and_then(|given| PackedCase::of(&machine, &given)) {
                return case;
            }
            style = style.retried(choices);
        }
        self.walk(&mut machine, &variables, style, choices)
    }

    pub(super) fn unknowns(self, machine: &mut Machine<'_>, variables: &[usize]) -> Loaded {
        let unknown =
            |variable: &usize| (*variable, machine.unknown(self.model.variables[*variable].sort));
        variables.iter().map(unknown).collect()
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
        Plan { size, wish, waived }: Plan,
        choices: &mut Choices<'_>,
    ) -> Option<Given> {
        let (mut machine, mut spellings) = (self.machine(), Spellings::default());
        let given = machine.load_case(partial, &mut spellings);
        machine.remembers = true;
        let least_fuel = 250 + 4 * machine.memory.heap.len() as i64;
        let has_table = self.code.lemmas[lemma].has_table;
        let style = Style { size, wish, waived, least_fuel, has_table, ..any_style(choices) };
        self.derive(&mut machine, lemma, &given, style, choices).then_some(())?;
        let term = |(variable, word): &(usize, Word)| {
            let term = machine.extract(*word, &self.model.vocabulary, &mut spellings);
            (!spellings.is_large()).then_some((*variable, term))
        };
        given.iter().map(term).collect()
    }

    /// Gives the unknowns of a case values that meet the hypotheses of a lemma.
    fn derive(
        self,
        machine: &mut Machine<'_>,
        lemma: usize,
        given: &[(usize, Word)],
        style: Style,
        choices: &mut Choices<'_>,
    ) -> bool {
        let Some(arguments) = self.model.arguments(machine, lemma, given) else { return false };
        let fuel = 200 + style.fuel_for(style.size, style.wish) * 2;
        let mut query =
            machine.ask(self.code.lemmas[lemma].derivation, &arguments, Pass::QUICK, fuel);
        if !machine.guided_solution(&mut query, &mut Deriver::new(choices, style)) {
            return false;
        }
        machine.fuel = fuel;
        let mut walk =
            Walk { choices, scope: Vec::new(), is_open: false, has_zeros: style.has_zeros };
        for (_, word) in given {
            // What no hypothesis has touched is as large as the rest.
            let most = if machine.value(*word).is_unknown() {
                style.size.min(8)
            } else {
                style.size.min(walk.choices.weighted(&[(3, 0), (2, 1), (1, 3)]))
            };
            walk.fill(machine, *word, usize::from(most));
        }
        machine.fuel >= 0
    }

    fn walk(
        self,
        machine: &mut Machine<'_>,
        variables: &[usize],
        style: Style,
        choices: &mut Choices<'_>,
    ) -> PackedCase {
        machine.clear();
        machine.fuel = i64::MAX / 2;
        let mut walk = Walk {
            choices,
            scope: Vec::new(),
            is_open: variables.len() > 1,
            has_zeros: style.has_zeros,
        };
        let given = self.unknowns(machine, variables);
        for (_, unknown) in &given {
            walk.invent(machine, *unknown, usize::from(style.size).min(12) / variables.len());
        }
        PackedCase::of(machine, &given).unwrap_or_default()
    }
}
