//! The choices that turn the solver into a generator.
//!
//! Types are left unknown for as long as possible. A budget of size is shared among the premises
//! that build the subject. A finished part is kept, but a failed premise tries another rule. Now and
//! then a term that some rule looks for, such as a redex, is planted and left for the rules to fill.

mod guesses;
mod style;
mod weights;

pub use guesses::POOL;
pub use style::{Style, any_style};

use crate::Choices;
use crate::model::compiling::{Goal, Op, Pattern, PredicateKind, Word, has};
use crate::model::solving::*;

pub struct Deriver<'c, 'b> {
    choices: &'c mut Choices<'b>,
    style: Style,
    /// Whether the style is normal, and a chain has begun.
    is_normal: bool,
    /// The bindings at which lookups have ended, and the one that the present lookup has reached.
    used: smallvec::SmallVec<[Word; 16]>,
    reached: Option<Word>,
}

impl Guide for Deriver<'_, '_> {
    fn call(&mut self, machine: &mut Machine<'_>, mut call: Call) -> Option<Place> {
        let (goal, predicate) =
            (&machine.code.goals[call.task.site.goal as usize], machine.predicate(&call));
        let caller = machine.activation(call.task.site.activation).call;
        if predicate.kind == PredicateKind::Function {
            // The outermost call checks the whole guess.
            let is_vague = (1..predicate.sorts.len())
                .any(|at| machine.argument(call.task.arguments, at - 1).is_unknown());
            if !(caller.is_narrowing
                && caller.predicate == call.predicate
                && is_vague
                && !call.task.is_narrowed)
            {
                return machine.call(call, &mut None);
            }
            (call.is_narrowing, call.budget) = (true, caller.budget / 2);
            return self.choose(machine, call);
        }
        if predicate.kind != PredicateKind::Entry
            && machine.is_closed(&Call { task: Task { site: Machine::DONE, ..call.task }, ..call })
        {
            return machine.call(call, &mut None);
        }
        let lacks = machine.lacks(&call);
        let hurries = self.style.hurries_judgments && predicate.kind == PredicateKind::Judgment;
        if let Some(lacks) = lacks.filter(|_| goal.builds == 0 && !call.task.is_forced && !hurries)
        {
            return machine.wait(call.task, call.next, lacks);
        }
        if self.style.is_patient
            && goal.builds == 0
            && !call.task.is_forced
            && !goal.loops
            && let Some(unknown) = undecided(machine, &call)
        {
            return machine.wait(call.task, call.next, unknown.into());
        }
        call.task.depth = call.task.depth.saturating_add(u8::from(goal.loops));
        self.share(machine, &mut call, goal);
        if lacks.is_some() && goal.builds > 0 {
            call.once = machine.memory.choices.len() as u32;
        }
        if lacks.is_none() || goal.builds == 0 || predicate.kind != PredicateKind::Judgment {
            call.spine = 0;
            return self.choose(machine, call);
        }
        self.used.extend(self.reached.take());
        let context = machine.argument(call.task.arguments, predicate.subject.saturating_sub(1));
        let has_variables =
            predicate.subject > 0 && context.is_node() && machine.arity(context) > 0;
        let has_operators = call.budget > 0
            && machine
                .code
                .clauses_of(call.predicate as usize)
                .any(|clause| clause.growth.is_operator);
        let is_link = call.is_chained && call.budget > 3;
        // A function that is applied at once lets a variable be seen at another type.
        if self.is_normal
            && has_variables
            && call.spine == 0
            && (2..4).contains(&call.budget)
            && self.choices.chance(1, 4)
        {
            return self.plant(machine, Call { budget: call.budget + 1, ..call }, 16);
        }
        let uses = match call.budget {
            0 if self.is_normal => 8,
            _ if self.is_normal => 11,
            _ => self.style.uses,
        };
        if call.spine == 0
            && (has_variables || has_operators)
            && !is_link
            && self.choices.chance(uses, 16)
        {
            // If no variable can be put to use here, the rules start again without that wish.
            let (start, plain) = self.weigh(machine, call);
            machine.offer(Options::Clauses(plain), start);
            call.spine =
                1 + call.budget.min(self.choices.weighted(&[(3, 1), (3, 2), (1, 3)])) as u8;
        }
        if call.spine == 0 && call.budget > 0 {
            self.plant(machine, call, if self.is_normal { 0 } else { self.style.shapes })
        } else {
            self.choose(machine, call)
        }
    }

    fn stall(
        &mut self,
        machine: &mut Machine<'_>,
        task: Task,
        next: Place,
        lacks: Lacks,
    ) -> Option<Place> {
        self.guess(machine, task, next, lacks)
    }

    fn pick(&mut self, alternatives: &[Alternative]) -> usize {
        let total: u32 = alternatives.iter().map(|alternative| alternative.weight).sum();
        let mut ticket = self.choices.below(total as usize) as u32;
        let holds_ticket = |alternative: &Alternative| {
            ticket.checked_sub(alternative.weight).map(|rest| ticket = rest).is_none()
        };
        alternatives.iter().position(holds_ticket).unwrap_or(0)
    }

    fn waives(&mut self, machine: &mut Machine<'_>, task: Task) -> bool {
        let Some(waived) = self.style.waived else { return false };
        let goal = &machine.code.goals[task.site.goal as usize];
        let callee = goal.callee().map(|callee| &machine.code.predicates[callee]);
        let is_matching =
            callee.is_some_and(|callee| callee.kind == PredicateKind::List && goal.builds == 0);
        if waived != (machine.activation(task.site.activation).clause, goal.premise)
            || is_matching
            || matches!(goal.op, Op::Name | Op::Open)
        {
            return false;
        }
        self.style.waived = None;
        // A part is still built by its rules, but may have any type.
        let Some(callee) = callee.filter(|callee| goal.builds > 0 && callee.outputs != 0) else {
            return true;
        };
        for (at, sort) in callee.sorts.iter().enumerate().filter(|(at, _)| has(callee.outputs, *at))
        {
            machine.memory.heap[task.arguments as usize + at] = machine.unknown(*sort);
        }
        false
    }
}

impl<'c, 'b> Deriver<'c, 'b> {
    pub fn new(choices: &'c mut Choices<'b>, style: Style) -> Self {
        Deriver { choices, style, is_normal: false, used: Default::default(), reached: None }
    }

    /// Gives a call its part of its caller's budget.
    fn share(&mut self, machine: &mut Machine<'_>, call: &mut Call, goal: &Goal) {
        let site = call.task.site.activation;
        let (predicate, caller) = (machine.predicate(call), machine.activation(site).call);
        if site == 0 {
            return;
        }
        if goal.builds == 0 || call.task.is_forced {
            call.budget = self.choices.weighted(&[(4, 0), (2, 1), (1, 2)]).min(self.style.size);
            return;
        }
        if site == machine.root {
            // The first hypothesis gets the whole size, and others are mostly smaller.
            let is_first =
                std::mem::replace(&mut machine.memory.activations[site as usize].call.budget, 1)
                    == 0;
            call.budget = if is_first {
                self.style.size
            } else {
                self.choices.below(usize::from(self.style.size) + 1) as u16
            };
            call.is_chained = self.style.is_chained;
            return;
        }
        if caller.spine > 0 {
            // The first part goes on towards the variable, and the others are free.
            call.spine = caller.spine - u8::from(!goal.loops);
            machine.memory.activations[site as usize].call.spine = 0;
            if !goal.loops {
                call.budget = caller.budget.min(u16::from(call.spine.saturating_sub(1)));
                machine.memory.activations[site as usize].call.budget -= call.budget;
                return;
            }
        }
        let (budget, others) = (usize::from(caller.budget), usize::from(goal.builds) - 1);
        let subject = machine.argument(call.task.arguments, predicate.subject);
        let is_planted =
            subject.is_node() && !machine.signature.forms[subject.kind()].binders.is_empty();
        let clause = &machine.code.clauses[machine.activation(site).clause as usize];
        self.is_normal |=
            self.style.is_normal && caller.is_chained && (is_planted || clause.growth.is_let);
        let share = if !subject.is_open() && predicate.kind == PredicateKind::Judgment {
            0
        } else if is_planted && self.is_normal && !caller.is_chained {
            budget
        } else if caller.is_chained && (goal.is_spine || is_planted) {
            call.is_chained = true;
            budget
                .saturating_sub(others * self.choices.below(3))
                .max(2 * usize::from(self.is_normal))
        } else if caller.is_chained && self.is_normal {
            1 + self.choices.below(3)
        } else if caller.is_chained {
            budget.min(self.choices.below(4))
        } else {
            (0..others).fold(budget, |least, _| least.min(self.choices.below(budget + 1)))
        };
        call.budget = share as u16;
        machine.memory.activations[site as usize].call.budget -= share.min(budget) as u16;
    }

    /// May make the subject a shape. If the rules cannot fill it, they start again without it.
    fn plant(&mut self, machine: &mut Machine<'_>, call: Call, odds: usize) -> Option<Place> {
        let (code, predicate) = (machine.code, machine.predicate(&call));
        let (subject, shapes) = (
            machine.argument(call.task.arguments, predicate.subject),
            &code.shapes[predicate.sorts[predicate.subject]],
        );
        let is_link = call.is_chained && call.budget > 2 + 2 * u16::from(odds == 16);
        let has_let =
            is_link && code.clauses_of(call.predicate as usize).any(|clause| clause.growth.is_let);
        let odds = if is_link && !has_let {
            12
        } else if is_link {
            0
        } else {
            odds
        };
        if shapes.is_empty() || !subject.is_unknown() || !self.choices.chance(odds, 16) {
            return self.choose(machine, call);
        }
        let binds = |pattern: &Pattern| matches!(pattern, Pattern::Node(form, _) if !machine.signature.forms[*form].binders.is_empty());
        let is_redex = |at: &usize| matches!(&shapes[*at].pattern, Pattern::Node(_, parts) if parts.iter().any(binds));
        let first = self.choices.below(shapes.len());
        let mut wanted =
            (first..shapes.len()).chain(0..first).filter(|_| is_link || self.is_normal);
        let shape = match wanted.find(is_redex) {
            Some(redex) => &shapes[redex],
            None if self.is_normal => return self.choose(machine, call),
            None => &shapes[first],
        };
        let (start, plain) = self.weigh(machine, call);
        machine.offer(Options::Clauses(plain), start);
        let planted = machine.instance_of(shape);
        machine.bind(subject, planted);
        self.choose(machine, call)
    }

    fn choose(&mut self, machine: &mut Machine<'_>, call: Call) -> Option<Place> {
        let (start, call) = self.weigh(machine, call);
        machine.try_clauses(call, start, &mut Some(self))
    }
}

/// The unknown one of two types that a judgment compares, if several rules could apply.
fn undecided(machine: &mut Machine<'_>, call: &Call) -> Option<Word> {
    let predicate = machine.predicate(call);
    let [.., one, other] = predicate.sorts[..] else { return None };
    if predicate.kind != PredicateKind::Judgment || one != other || !machine.code.is_annotation[one]
    {
        return None;
    }
    let last = predicate.sorts.len() - 1;
    let mut sides =
        [last - 1, last].map(|at| machine.argument(call.task.arguments, at)).into_iter();
    let unknown = sides.find(|side| side.is_unknown())?;
    let start = machine.candidates(call);
    let count = machine.memory.alternatives.drain(start..).len();
    (count > 1).then_some(unknown)
}
