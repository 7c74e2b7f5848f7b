//! Goals that wait for their input, and what is done when it never comes.

use super::*;
use crate::model::compiling::{Code, Op, PredicateKind, Word};
use crate::model::notation::Kind;

/// The numbers that are tried for one that nothing determines.
const SOME_NUMBERS: [i32; 4] = [0, 1, -1, 2];

#[derive(Clone, Copy)]
pub struct Waiting {
    task: Task,
    lacks: Lacks,
    /// A cell that is set once it no longer waits, so that the trail can bring it back.
    done: u32,
}

const WAITS: Word = Word::constant(0);
const DONE: Word = Word::constant(1);

impl Machine<'_> {
    pub fn wait(&mut self, task: Task, next: Place, lacks: Lacks) -> Option<Place> {
        self.watch_for(lacks.0);
        self.watch_for(lacks.1);
        // A helper over several lists goes on when any of them is known.
        if let Op::Call(callee) = self.code.goals[task.site.goal as usize].op
            && self.code.predicates[callee].kind == PredicateKind::List
        {
            for at in 0..self.code.predicates[callee].sorts.len() {
                Some(self.argument(task.arguments, at))
                    .filter(|argument| argument.is_unknown())
                    .into_iter()
                    .for_each(|unknown| self.watch_for(unknown));
            }
        }
        let done = self.store(&[WAITS]);
        self.memory.waiting.push(Waiting { task: Task { is_forced: false, ..task }, lacks, done });
        Some(next)
    }

    fn watch_for(&mut self, unknown: Word) {
        let cell = &mut self.memory.heap[unknown.address()];
        *cell = cell.watched(true);
    }

    /// Makes one of the solver's own goals wait.
    pub fn defer(&mut self, op: Op, arguments: &[Word], lacks: Lacks) {
        let task = self.own_task(op, arguments);
        self.wait(task, Machine::DONE, lacks);
    }

    /// One of the solver's own goals, for the clause that is running.
    pub fn own_task(&mut self, op: Op, arguments: &[Word]) -> Task {
        let goal = Code::FIXED.iter().position(|fixed| *fixed == op).unwrap_or(0) as u32;
        let site = Place { goal, activation: self.current };
        let depth = self.activation(self.current).call.task.depth;
        Task { site, arguments: self.store(arguments), depth, is_forced: false, is_narrowed: false }
    }

    fn still_waits(&self, waiting: &Waiting) -> bool {
        self.memory.heap[waiting.done as usize] == WAITS
    }

    #[inline]
    pub(super) fn has_waiting(&self, from: u32) -> bool {
        self.memory.waiting[from as usize..].iter().any(|waiting| self.still_waits(waiting))
    }

    /// Whether a goal that does more than keep names apart waits for this unknown.
    pub(super) fn is_awaited(&self, unknown: Word) -> bool {
        let is_for_it = |waiting: &Waiting| {
            [waiting.lacks.0, waiting.lacks.1].contains(&unknown)
                && self.op_of(waiting) != Op::Apart
        };
        self.memory.waiting.iter().any(|waiting| self.still_waits(waiting) && is_for_it(waiting))
    }

    /// Whether another call of this predicate waits for the unknown.
    pub fn is_awaited_by(&self, predicate: usize, unknown: Word) -> bool {
        self.memory.waiting[self.first_waiting as usize..].iter().any(|waiting| {
            waiting.lacks.0 == unknown
                && self.still_waits(waiting)
                && self.op_of(waiting) == Op::Call(predicate)
        })
    }

    fn op_of(&self, waiting: &Waiting) -> Op {
        self.code.goals[waiting.task.site.goal as usize].op
    }

    fn release(&mut self, at: usize, is_forced: bool, next: Place) -> Place {
        let Waiting { task, done, .. } = self.memory.waiting[at];
        self.memory.heap[done as usize] = DONE;
        self.memory.trail.push((done, WAITS));
        self.resume(Task { is_forced, ..task }, next)
    }

    fn is_ready(&self, waiting: &Waiting) -> bool {
        let Lacks(one, other) = waiting.lacks;
        self.value(one) != one
            || self.value(other) != other
            || matches!(self.op_of(waiting), Op::Call(callee) if self.code.predicates[callee].kind == PredicateKind::List
                && self.lacks(&self.outermost_call(callee, waiting.task.arguments)).is_none())
    }

    /// Puts the goals whose input has come before `next`.
    pub(super) fn wake(&mut self, mut next: Place) -> Place {
        self.is_woken = false;
        let end = self.memory.waiting.len();
        while (self.first_waiting as usize) < end
            && !self.still_waits(&self.memory.waiting[self.first_waiting as usize])
        {
            self.first_waiting += 1;
        }
        self.fuel -= (end as i64 - i64::from(self.first_waiting)) / 16;
        for at in (self.first_waiting as usize..end).rev() {
            let waiting = &self.memory.waiting[at];
            if self.still_waits(waiting) && self.is_ready(waiting) {
                next = self.release(at, false, next);
            }
        }
        next
    }

    /// Puts before `next` the goal from `from` on that is best placed to go on without its input.
    #[inline]
    pub(super) fn force_one(&mut self, from: u32, next: Place) -> Option<Place> {
        let rank = |at: &usize| {
            let waiting = &self.memory.waiting[*at];
            match self.op_of(waiting) {
                Op::Call(callee) => {
                    let predicate = &self.code.predicates[callee];
                    let is_blind = (0..predicate.sorts.len())
                        .all(|at| self.argument(waiting.task.arguments, at).is_unknown());
                    u8::from(is_blind)
                        + 2 * u8::from(matches!(
                            predicate.kind,
                            PredicateKind::Subset | PredicateKind::List
                        ))
                }
                Op::Apply(_) if !waiting.task.is_narrowed => 4,
                Op::Apart => 6,
                _ => 5,
            }
        };
        let live = (from as usize..self.memory.waiting.len())
            .filter(|at| self.still_waits(&self.memory.waiting[*at]));
        let best = live.min_by_key(rank)?;
        Some(self.release(best, true, next))
    }

    /// A built-in or a function lacks its input: it waits, or if it is forced, guesses.
    pub fn stall(
        &mut self,
        task: Task,
        next: Place,
        lacks: Lacks,
        guide: &mut Guidance<'_, '_>,
    ) -> Option<Place> {
        if !task.is_forced {
            return self.wait(task, next, lacks);
        }
        let sort = &self.signature.sorts[lacks.0.kind()];
        let is_name = matches!(sort.kind, Kind::Names(_));
        if task.depth >= self.pass.depth && !is_name {
            return self.cut("a built-in or a function has too little input");
        }
        if let (Op::Apply(function), false) =
            (self.code.goals[task.site.goal as usize].op, task.is_narrowed || is_name)
        {
            let call = self.narrowing(task, next, function);
            let start = self.candidates(&call);
            return self.try_clauses(call, start, guide);
        }
        let start = self.memory.alternatives.len();
        let values: Vec<u32> = match sort.kind {
            // Names that are not in use are all alike, so one stands for them.
            Kind::Names(_) => [self.names].into_iter().chain(0..self.names).collect(),
            Kind::Numbers => {
                self.cut::<()>("a number is not determined");
                SOME_NUMBERS.map(|number| number as u32).to_vec()
            }
            _ => {
                let mut forms: Vec<u32> = sort.forms.iter().map(|form| *form as u32).collect();
                forms.sort_by_key(|form| self.signature.least_size(*form as usize));
                forms
            }
        };
        self.memory
            .alternatives
            .extend(values.into_iter().map(|number| Alternative { number, weight: 1 }));
        let next = self.resume(
            Task { is_forced: false, depth: task.depth + u8::from(!is_name), ..task },
            next,
        );
        self.offer(Options::Values { unknown: lacks.0, next, is_guided: false }, start);
        self.retry(guide)
    }
}
