//! One case in the solver.

use rustc_hash::FxHashSet;

use crate::Context;
use crate::engine::calculus::Numbered;
use crate::model::compiling::{Code, Word};
use crate::model::loaded::{Loaded, Model};
use crate::model::notation::{Head, Term, at_index};
use crate::model::solving::{Machine, Pass, Spellings};

/// No query has more fuel than this, besides what the steps of a run add.
const MOST_FUEL: i64 = 2_000_000;

pub struct Tester<'a> {
    pub(super) machine: Machine<'a>,
    pub(super) reporter: Reporter<'a>,
    pub(super) given: Loaded,
    /// They depend on the case alone, so that a verdict is the same wherever it is reached.
    pub(super) limits: (Pass, i64),
}

/// What turns the solver's state into coverage and text.
pub(super) struct Reporter<'a> {
    pub model: &'a Model,
    pub cx: &'a Context,
    pub spellings: Spellings,
    /// The titles of the derivations that are recorded already.
    pub shown: FxHashSet<String>,
}

pub(super) fn limits(size: usize) -> (Pass, i64) {
    let size = size as i64;
    let states = (100 + 2 * size).min(2_000);
    let allowance = ((300 + 40 * size).min(MOST_FUEL / states), states as usize);
    (
        Pass { states: states as usize, allowance, ..Pass::QUICK },
        (8_000 + 200 * size + size * size / 4).min(MOST_FUEL),
    )
}

impl<'a> Tester<'a> {
    pub fn new(
        model: &'a Model,
        code: &'a Code,
        cx: &'a Context,
        size: usize,
        load: &dyn Fn(&mut Machine<'_>, &mut Spellings) -> Loaded,
    ) -> Tester<'a> {
        let mut machine = Machine::new(&model.theory.signature, code);
        machine.remembers = true;
        let mut spellings =
            if cx.explains() { Spellings::with_spans() } else { Spellings::default() };
        let given = load(&mut machine, &mut spellings);
        Tester {
            machine,
            reporter: Reporter { model, cx, spellings, shown: FxHashSet::default() },
            given,
            limits: limits(size),
        }
    }
}

impl Reporter<'_> {
    pub fn rule(&self, coverage: usize) -> Numbered<crate::Rule> {
        Numbered(self.model.handle().rules(), coverage)
    }

    /// Counts the rules of the activations from `first` on, and those that routines have used.
    pub fn count_rules(&self, machine: &mut Machine<'_>, first: u32) {
        let rules = self.model.handle().rules();
        for rule in machine.memory.direct.reached.drain(..) {
            self.cx.reach(Numbered(rules, rule as usize));
        }
        for activation in machine.memory.activations.iter().skip(first as usize) {
            let origin = machine
                .code
                .clauses
                .get(activation.clause as usize)
                .and_then(|clause| clause.origin.as_ref());
            if let Some(coverage) = origin.and_then(|origin| origin.coverage) {
                self.cx.reach(Numbered(rules, coverage));
            }
        }
    }

    pub fn term(&mut self, machine: &Machine<'_>, word: Word) -> Term {
        machine.extract(word, &self.model.vocabulary, &mut self.spellings)
    }

    pub fn print(&self, term: &Term) -> String {
        const LONGEST: usize = 2_000;
        let text = self.model.theory.signature.print(term);
        if text.chars().count() > LONGEST { format!("{text:.LONGEST$}…") } else { text }
    }

    pub fn show(&mut self, machine: &Machine<'_>, word: Word) -> String {
        let term = self.term(machine, word);
        self.print(&term)
    }

    /// A judgment, or the call of a function, with the arguments at this address.
    pub fn judgment(&mut self, machine: &Machine<'_>, relation: usize, arguments: u32) -> String {
        let parts = (0..machine.code.predicates[relation].sorts.len())
            .map(|at| self.term(machine, machine.argument(arguments, at)))
            .collect();
        self.print(&self.model.theory.call(relation, parts))
    }

    /// A term of a rule, with the values that its metavariables have in an activation.
    pub fn instance(&mut self, machine: &Machine<'_>, term: &Term, activation: u32) -> Term {
        let activation = machine.activation(activation);
        let variables = &machine.code.clauses[activation.clause as usize].variables;
        let value = |name| {
            let at = variables.iter().position(|variable| variable.name == Some(name))?;
            Some(machine.argument(activation.frame, at)).filter(|value| !value.is_unknown())
        };
        let mut instance = term.clone();
        instance.each_mut(&mut |node| match node.head {
            Head::Meta(_, name) if at_index(name, 1) == name => {
                if let Some(value) = value(name) {
                    *node = self.term(machine, value);
                }
            }
            Head::List(_) => {
                let mut expand = |item: &Term| {
                    let lists = item.nodes().filter_map(|node| {
                        if let Head::Meta(_, name) = node.head { Some(name) } else { None }
                    });
                    let lists = lists
                        .filter(|name| at_index(*name, 1) != *name)
                        .map(|name| Some((name, machine.items(value(name)?).0)));
                    let lists: Vec<_> = lists
                        .collect::<Option<_>>()
                        .filter(|_| matches!(item.head, Head::Repeat(_)))?;
                    let element = |at: usize| {
                        item.parts[0].replacing(&mut |node| {
                            let (_, items) = lists.iter().find(
                                |(name, _)| matches!(node.head, Head::Meta(_, own) if own == *name),
                            )?;
                            Some(self.term(machine, items[at]))
                        })
                    };
                    Some(
                        (0..lists.iter().map(|(_, items)| items.len()).min()?)
                            .map(element)
                            .collect::<Vec<_>>(),
                    )
                };
                node.parts = node
                    .parts
                    .iter()
                    .flat_map(|item| expand(item).unwrap_or_else(|| vec![item.clone()]))
                    .collect();
            }
            _ => {}
        });
        instance
    }
}
