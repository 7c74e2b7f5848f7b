//! Reads derivations out of the solver's activations.

use rustc_hash::FxHashMap;

use super::tester::{Reporter, limits};
use crate::model::compiling::{Origin, PredicateKind, Word};
use crate::model::notation::deep;
use crate::model::solving::{Blame, Machine};
use crate::{Span, StepId};

/// An answer from a table is derived again to be shown, but only this deep.
const DEEPEST_REPEAT: usize = 6;

/// The uses of rules below one activation, with helpers and functions left out.
pub(super) struct Tree {
    /// For each rule or query: its premises in order, each with its number.
    pub premises: FxHashMap<u32, Vec<(u8, u32)>>,
    /// The activations that had not finished, and the one that is blamed with the reason.
    unfinished: Vec<u32>,
    failure: Option<(Blame, String)>,
}

pub(super) fn origin<'a>(machine: &Machine<'a>, activation: u32) -> Option<&'a Origin> {
    machine.code.clauses.get(machine.activation(activation).clause as usize)?.origin.as_ref()
}

impl Tree {
    pub fn new(machine: &Machine<'_>, root: u32, failure: Option<(Blame, String)>) -> Tree {
        let mut tree = Tree { premises: FxHashMap::default(), unfinished: Vec::new(), failure };
        // For each activation, the rule and premise that it is for, unless a function is between.
        let mut owners: Vec<Option<(u32, u8)>> = vec![None];
        for number in root + 1..machine.memory.activations.len() as u32 {
            let call = machine.activation(number).call;
            let (caller, kind) = (call.task.site.activation, machine.predicate(&call).kind);
            let owner = match caller.checked_sub(root) {
                None => None,
                Some(at) if origin(machine, caller).is_none() => owners[at as usize],
                Some(at) if at > 0 && owners[at as usize].is_none() => None,
                Some(_) => Some((caller, machine.code.goals[call.task.site.goal as usize].premise)),
            };
            owners.push(owner.filter(|_| kind != PredicateKind::Function));
            if let (Some((owner, premise)), PredicateKind::Judgment) = (owner, kind) {
                tree.premises.entry(owner).or_default().push((premise, number));
            }
        }
        tree.premises.values_mut().for_each(|premises| premises.sort_unstable());
        let mut open = tree.failure.as_ref().map_or(root, |(blame, _)| blame.failed.activation);
        while open > root {
            tree.unfinished.push(open);
            open = machine.activation(open).call.task.site.activation;
        }
        tree
    }

    pub fn below(&self, activation: u32) -> impl Iterator<Item = (u8, u32)> {
        self.premises.get(&activation).into_iter().flatten().copied()
    }

    /// The names of the rules, as in `T-App(T-Abs(T-Var), T-True)`.
    pub fn outline(&self, machine: &Machine<'_>, activation: u32, text: &mut String) {
        text.push_str(origin(machine, activation).map_or("…", |origin| &origin.name));
        let mut separator = "(";
        for (_, premise) in self.below(activation) {
            text.push_str(std::mem::replace(&mut separator, ", "));
            if text.len() > 400 {
                text.push('…');
                break;
            }
            self.outline(machine, premise, text);
        }
        text.push_str(if separator == "(" { "" } else { ")" });
    }
}

impl Reporter<'_> {
    /// Where the subject of an activation stands in the program, or else that of one above it.
    pub fn span(
        &self,
        machine: &Machine<'_>,
        mut arguments: (usize, u32),
        mut activation: u32,
    ) -> Span {
        loop {
            let predicate = &machine.code.predicates[arguments.0];
            let subject = (!predicate.sorts.is_empty())
                .then(|| machine.argument(arguments.1, predicate.subject));
            let known = subject.and_then(|subject| self.spellings.spans.as_ref()?.get(&subject));
            if let Some(span) = known.filter(|_| {
                predicate.kind != PredicateKind::Function
                    && !machine.code.is_annotation[predicate.sorts[predicate.subject]]
            }) {
                return *span;
            }
            if activation == 0 {
                return Span::NONE;
            }
            let call = machine.activation(activation).call;
            (arguments, activation) =
                ((call.predicate as usize, call.task.arguments), call.task.site.activation);
        }
    }

    /// Records the derivation of each premise of a query, and gives the step that fails, if any.
    pub fn record(
        &mut self,
        machine: &mut Machine<'_>,
        root: u32,
        failure: Option<(Blame, String)>,
    ) -> Option<StepId> {
        let tree = Tree::new(machine, root, failure);
        let mut failing = None;
        for (at, premise) in origin(machine, root)?.premises.iter().enumerate() {
            let title = self.instance(machine, premise, root);
            let title = format!("{:.200}", self.print(&title));
            if self.shown.insert(title.clone()) || tree.failure.is_some() {
                self.cx.section(title);
                for (_, step) in
                    tree.below(root).filter(|(premise, _)| usize::from(*premise) == at + 1)
                {
                    self.record_step(machine, &tree, step, 0, &mut failing);
                }
            }
        }
        failing
    }

    fn record_step(
        &mut self,
        machine: &mut Machine<'_>,
        tree: &Tree,
        activation: u32,
        repeats: usize,
        failing: &mut Option<StepId>,
    ) {
        let call = machine.activation(activation).call;
        let (relation, arguments) = (call.predicate as usize, call.task.arguments);
        let Some(coverage) = origin(machine, activation).and_then(|origin| origin.coverage) else {
            let words: Vec<Word> = (0..machine.predicate(&call).sorts.len())
                .map(|at| machine.argument(arguments, at))
                .collect();
            if repeats < DEEPEST_REPEAT {
                let (pass, fuel) = limits(100);
                machine.decide(
                    relation,
                    &words,
                    (pass.with_derivations(), fuel),
                    &mut |machine, root| {
                        self.record_step(
                            machine,
                            &Tree::new(machine, root, None),
                            root,
                            repeats + 1,
                            failing,
                        );
                    },
                );
            }
            return;
        };
        let cx = self.cx;
        let step =
            cx.begin(self.rule(coverage), self.span(machine, (relation, arguments), activation));
        for (_, premise) in tree.below(activation) {
            deep(|| self.record_step(machine, tree, premise, repeats, failing));
        }
        let failure =
            tree.failure.as_ref().filter(|(blame, _)| blame.place.activation == activation);
        if let Some((blame, why)) = failure {
            drop(step.fail(blame.premise, || why.clone()));
        }
        let id = step.conclude(|| {
            self.judgment(machine, relation, arguments)
                + if tree.unfinished.contains(&activation) { " ?" } else { "" }
        });
        *failing = failing.or(failure.map(|_| id));
    }
}
