//! What the generator does for a function or a built-in that lacks its input.

use super::Deriver;
use crate::model::compiling::{Op, Word};
use crate::model::notation::Kind;
use crate::model::solving::*;

/// How many guesses of functions and built-ins may stand under each other.
const DEEPEST_GUESS: u8 = 24;
/// How many names of a sort are preferred where any would do, so that they meet.
pub const POOL: u32 = 3;

impl Deriver<'_, '_> {
    pub(super) fn guess(
        &mut self,
        machine: &mut Machine<'_>,
        task: Task,
        next: Place,
        mut lacks: Lacks,
    ) -> Option<Place> {
        let op = machine.code.goals[task.site.goal as usize].op;
        let kind = machine.signature.sorts[lacks.0.kind()].kind;
        if task.depth >= DEEPEST_GUESS {
            return None;
        }
        if let (Op::Apply(function), false) = (op, task.is_narrowed) {
            let result =
                machine.argument(task.arguments, machine.code.predicates[function].sorts.len() - 1);
            let is_outermost = task.site.activation == machine.root && !result.is_unknown();
            if task.is_forced
                || self.style.hurries_functions
                || is_outermost
                || kind != Kind::Syntax
                || !machine.code.is_recursive[lacks.0.kind()]
            {
                let budget = if task.site.activation == machine.root {
                    self.style.size
                } else {
                    self.choices.below(3) as u16
                };
                let call =
                    Call { is_guided: true, budget, ..machine.narrowing(task, next, function) };
                return self.choose(machine, call);
            }
            if result.is_unknown() {
                lacks.1 = result;
            }
        }
        if op == Op::Subst
            && (task.is_forced || self.style.hurries_functions)
            && machine.argument(task.arguments, 0) == lacks.0
            && !machine.argument(task.arguments, 3).is_unknown()
        {
            return self.unsubstitute(machine, task, next);
        }
        if !task.is_forced {
            return machine.wait(task, next, lacks);
        }
        let start = machine.memory.alternatives.len();
        self.list_values(machine, lacks.0.kind(), task.depth);
        let depth = task.depth + u8::from(!matches!(kind, Kind::Names(_)));
        let next = machine.resume(Task { is_forced: false, depth, ..task }, next);
        machine.offer(Options::Values { unknown: lacks.0, next, is_guided: true }, start);
        machine.retry(&mut Some(self))
    }

    /// Lists the values that an unknown of this sort may take at the top.
    fn list_values(&mut self, machine: &mut Machine<'_>, sort: usize, depth: u8) {
        let (signature, unused) = (machine.signature, machine.names.max(POOL));
        let sort = &signature.sorts[sort];
        let mut list = |values: &mut dyn Iterator<Item = (u32, u32)>| {
            machine.memory.alternatives.extend(
                values
                    .filter(|(_, weight)| *weight > 0)
                    .map(|(number, weight)| Alternative { number, weight }),
            );
        };
        match sort.kind {
            Kind::Names(_) if sort.is_bound => {
                list(&mut [(unused, 16)].into_iter().chain((0..POOL).map(|index| (index, 1))))
            }
            Kind::Names(_) => list(&mut (0..POOL).map(|index| (index, 8)).chain([(unused, 1)])),
            Kind::Numbers if self.style.has_zeros => list(&mut [(0, 64), (1, 1)].into_iter()),
            Kind::Numbers => {
                list(&mut [(0, 8), (1, 8), (2, 4), (3, 2), (4, 1), (-1i32 as u32, 1)].into_iter())
            }
            _ => {
                let weight = |form: usize| {
                    if signature.least_size(form) == sort.least_size
                        && (sort.least_size > 0 || signature.forms[form].slots.is_empty())
                    {
                        4
                    } else {
                        u32::from(depth < 4)
                    }
                };
                list(&mut sort.forms.iter().map(|form| (*form as u32, weight(*form))));
            }
        }
    }

    /// Runs a substitution backwards: from its result, to a term with the variable in some places.
    fn unsubstitute(
        &mut self,
        machine: &mut Machine<'_>,
        task: Task,
        next: Place,
    ) -> Option<Place> {
        let [term, name, by, result] = [0, 1, 2, 3].map(|at| machine.argument(task.arguments, at));
        let variable = machine
            .variable_form(term.kind(), name.kind())
            .filter(|_| term.kind() == machine.sort_of(by));
        if let Some(variable) = variable.filter(|_| self.choices.chance(1, 2)) {
            let mark = machine.mark();
            let variable = machine.node(variable, &[name]);
            if machine.unify(by, result) && machine.unify(term, variable) {
                return Some(next);
            }
            machine.undo(mark);
        }
        let mut like = result;
        if result.is_node() {
            let signature = machine.signature;
            let keeps = |word: Word, sort: usize| {
                word.is_name() || !signature.holds(sort, name.kind()) || sort == name.kind()
            };
            let slots =
                machine.parts(result).into_iter().zip(&signature.forms[result.kind()].slots);
            let parts: Vec<Word> = slots
                .map(|(part, sort)| if keeps(part, *sort) { part } else { machine.unknown(*sort) })
                .collect();
            like = machine.node(result.kind(), &parts);
        }
        machine.unify(term, like).then(|| machine.resume(Task { is_forced: false, ..task }, next))
    }
}
