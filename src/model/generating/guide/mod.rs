//! The choices that turn the solver into a generator.
//!
//! Types are left unknown for as long as possible. The parts of the subject are grown one by one,
//! each from its share of a size. A finished part is kept, but a failed premise tries another rule.
//! Side conditions are left to the solver, which asks here which way to go.

mod growing;
mod guesses;
mod lookups;
mod shares;
mod spines;
mod style;
mod weights;
mod wishes;

pub use guesses::POOL;
pub use style::{Style, any_style};

use crate::Choices;
use crate::model::compiling::{Op, PredicateKind, Wish, Word, has};
use crate::model::solving::*;

pub struct Deriver<'c, 'b> {
    choices: &'c mut Choices<'b>,
    style: Style,
    /// A bit for each binding at which a lookup has ended, and for the one that the present lookup has reached.
    used: u64,
    reached: u64,
    /// Indices count back from here, so that a binding keeps its bit.
    level: u32,
    /// While a variable is sought to be taken apart: what was wished for.
    head: Option<Wish>,
    /// Size that parts may take beyond their shares.
    spare: u16,
}

impl Guide for Deriver<'_, '_> {
    fn call(&mut self, machine: &mut Machine<'_>, mut call: Call) -> Option<Place> {
        let (goal, predicate) =
            (&machine.code.goals[call.task.site.goal as usize], machine.predicate(&call));
        if predicate.kind == PredicateKind::Function {
            return self.apply(machine, call);
        }
        let is_part = goal.builds > 0 && !predicate.menu.items.is_empty() && !call.task.is_forced;
        let subject = is_part.then(|| machine.argument(call.task.arguments, predicate.subject));
        if !subject.is_some_and(Word::is_open) && predicate.kind != PredicateKind::Entry {
            let mut arguments = 0..predicate.sorts.len();
            if arguments.all(|at| !machine.argument(call.task.arguments, at).is_open()) {
                return machine.call(call, &mut None);
            }
        }
        call.task.depth = call.task.depth.saturating_add(u8::from(goal.loops));
        if let Some(subject) = subject
            && (subject.is_unknown() || machine.code.is_term[predicate.sorts[predicate.subject]])
        {
            if !subject.is_open()
                && let Some(next) = machine.call_directly(&call)
            {
                return next;
            }
            self.share(machine, &mut call, goal);
            return self.grow(machine, &call).then_some(call.next);
        }
        if let Some(next) = machine.check_directly(&call) {
            return next;
        }
        let lacks = machine.lacks(&call);
        if goal.builds == 0
            && !call.task.is_forced
            && let Some(lacks) = self.reason_to_wait(machine, &call, lacks)
        {
            let depth = call.task.depth - u8::from(goal.loops);
            return machine.wait(Task { depth, ..call.task }, call.next, lacks);
        }
        self.share(machine, &mut call, goal);
        if lacks.is_some() && goal.builds > 0 {
            call.once = machine.memory.choices.len() as u32;
        }
        self.choose(machine, call)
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

    fn note_value(&mut self, number: u32) {
        self.reached = self.binding_bit(number);
    }

    #[inline]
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
        Deriver { choices, style, used: 0, reached: 0, level: 0, head: None, spare: style.spare }
    }

    /// The unknowns for which a side condition should wait, of which `lacks` has those that the checker would.
    fn reason_to_wait(
        &mut self,
        machine: &Machine<'_>,
        call: &Call,
        lacks: Option<Lacks>,
    ) -> Option<Lacks> {
        let (code, predicate) = (machine.code, machine.predicate(call));
        if predicate.kind != PredicateKind::Judgment {
            // An item that a list is known to have at once tells the other premises of it.
            return lacks.filter(|_| !predicate.is_membership);
        }
        // With few values to choose from, a guess is soon put right.
        let is_large = |unknown: Word| {
            code.is_recursive[unknown.kind()]
                || !code.is_annotation[unknown.kind()]
                || !self.style.has_table
        };
        let is_patient = self.style.is_patient && !code.goals[call.task.site.goal as usize].loops;
        let undecided = is_patient.then(|| undecided(machine, call)).flatten().map(Lacks::from);
        let lacks = lacks.filter(|lacks| is_large(lacks.0));
        let undecided = undecided.filter(|lacks| is_large(lacks.0));
        let lacks = lacks.filter(|_| !self.choices.chance(self.style.hurries_judgments, 8));
        // Two bounds on one unknown may clash, which is better found now than when all is built.
        let is_bounded = |lacks: &Lacks| {
            predicate.sorts.len() - machine.known(call).count_ones() as usize == 1
                && machine.is_awaited_by(call.predicate as usize, lacks.0)
        };
        lacks.or(undecided).filter(|lacks| !is_bounded(lacks))
    }

    fn apply(&mut self, machine: &mut Machine<'_>, mut call: Call) -> Option<Place> {
        if let Some(next) = self.look_up(machine, &call) {
            return next;
        }
        // The outermost call checks the whole guess.
        let caller = &machine.activation(call.task.site.activation).call;
        let mut inputs = 0..machine.predicate(&call).sorts.len() - 1;
        let is_guessed = caller.is_narrowing
            && caller.predicate == call.predicate
            && !call.task.is_narrowed
            && inputs.any(|at| machine.argument(call.task.arguments, at).is_unknown());
        if !is_guessed {
            return machine.call(call, &mut None);
        }
        (call.is_narrowing, call.budget) = (true, caller.budget / 2);
        self.choose(machine, call)
    }

    fn choose(&mut self, machine: &mut Machine<'_>, call: Call) -> Option<Place> {
        let (start, call) = self.weigh(machine, call);
        machine.try_clauses(call, start, &mut Some(self))
    }

    /// Takes one of the options out, by its weight.
    fn draw(&mut self, options: &mut Weighted) -> Option<u32> {
        let at = if options.len() > 1 { self.pick(options) } else { 0 };
        (at < options.len()).then(|| options.swap_remove(at).number)
    }
}

type Weighted = smallvec::SmallVec<[Alternative; 16]>;

/// The unknown one of two types that a judgment compares, if several rules could apply.
fn undecided(machine: &Machine<'_>, call: &Call) -> Option<Word> {
    let predicate = machine.predicate(call);
    let [.., one, other] = predicate.sorts[..] else { return None };
    if predicate.kind != PredicateKind::Judgment || one != other || !machine.code.is_annotation[one]
    {
        return None;
    }
    let last = predicate.sorts.len() - 1;
    let mut sides =
        [last - 1, last].map(|at| machine.argument(call.task.arguments, at)).into_iter();
    let (unknown, keys) = (sides.find(|side| side.is_unknown())?, machine.keys(call));
    predicate.heads.iter().filter(|head| head.keys.may_match(keys)).nth(1).map(|_| unknown)
}
