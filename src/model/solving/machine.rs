//! The state of the solver, and its main loop.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::Pass;
use super::closest::Watch;
use super::direct::Workspace;
use super::tables::Table;
use super::waiting::Waiting;
use crate::model::compiling::{Code, Op, Wish, Word};
use crate::model::notation::Signature;

pub const NONE: u32 = u32::MAX;
/// As the goal of a place: its activation is the number of a resumption.
pub const RESUME: u32 = u32::MAX - 1;

/// A goal in one use of its clause.
#[derive(Clone, Copy, PartialEq)]
pub struct Place {
    pub goal: u32,
    pub activation: u32,
}

/// A goal with its arguments built.
#[derive(Clone, Copy)]
pub struct Task {
    pub site: Place,
    pub arguments: u32,
    /// How many guesses it stands under.
    pub depth: u8,
    /// Whether it must go on even without its input.
    pub is_forced: bool,
    /// For a function: whether its arguments have been guessed, so that it only checks them now.
    pub is_narrowed: bool,
}

/// The arguments of the judgment that is being derived, with which an opened binder must not clash.
#[derive(Clone, Copy)]
pub struct Focus {
    pub predicate: u32,
    pub arguments: u32,
}

impl Focus {
    pub fn of(call: &Call) -> Focus {
        Focus { predicate: call.predicate, arguments: call.task.arguments }
    }
}

#[derive(Clone, Copy)]
pub struct Call {
    pub task: Task,
    pub predicate: u32,
    pub next: Place,
    pub focus: Focus,
    /// The innermost table of the calls that led here with no smaller subject.
    pub table: u32,
    pub fills_table: bool,
    /// If one solution is enough: the height of the choices before it.
    pub once: u32,
    /// The numbers of waiting goals and of cuts before it.
    pub waiting: u32,
    pub cuts: u32,
    /// For a function: whether its clauses are tried as alternatives, to guess its arguments.
    pub is_narrowing: bool,
    /// Whether the guide makes its choices. The rest is the guide's own.
    pub is_guided: bool,
    pub budget: u16,
    pub overdraft: u8,
    pub wish: Wish,
}

/// One use of a clause. After a solution, the activations are its derivation.
#[derive(Clone, Copy)]
pub struct Activation {
    pub call: Call,
    pub clause: u32,
    pub frame: u32,
}

/// A state to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    pub heap: u32,
    pub trail: u32,
    pub activations: u32,
    pub waiting: u32,
    first_waiting: u32,
    resumptions: u32,
    tables: u32,
    names: u32,
    detours: u16,
    is_woken: bool,
    focus: Focus,
    current: u32,
}

#[derive(Clone, Copy)]
pub enum Options {
    Clauses(Call),
    Values {
        unknown: Word,
        next: Place,
        is_guided: bool,
    },
    /// The answers of a table, from this one on.
    Answers {
        call: Call,
        next: u32,
    },
    /// The addresses of what a routine gave for the arguments that have a bit in `outputs`.
    Solutions {
        outputs: u64,
        arguments: u32,
        next: Place,
    },
    /// The call again, if its table has grown since it was read.
    Again(Call),
}

pub struct Choice {
    pub mark: Mark,
    pub options: Options,
    /// Those of [`Memory::alternatives`] that are left.
    pub left: std::ops::Range<u32>,
}

/// A clause, a form, a name or a number, with the weight that a guide gives it.
#[derive(Clone, Copy)]
pub struct Alternative {
    pub number: u32,
    pub weight: u32,
}

/// Makes the choices of a search that builds a term rather than checks one.
pub trait Guide {
    /// Takes the place of [`Machine::call`].
    fn call(&mut self, machine: &mut Machine<'_>, call: Call) -> Option<Place>;

    /// Takes the place of [`Machine::stall`].
    fn stall(
        &mut self,
        machine: &mut Machine<'_>,
        task: Task,
        next: Place,
        lacks: Lacks,
    ) -> Option<Place>;

    /// Which of these to try next.
    fn pick(&mut self, alternatives: &[Alternative]) -> usize;

    /// Hears of the name, number or form that an unknown is given.
    fn note_value(&mut self, number: u32);

    /// Whether to pass over a goal.
    fn waives(&mut self, machine: &mut Machine<'_>, task: Task) -> bool;
}

pub type Guidance<'g, 'h> = Option<&'g mut (dyn Guide + 'h)>;

/// The unknowns that a goal waits for: either will do.
#[derive(Clone, Copy)]
pub struct Lacks(pub Word, pub Word);

impl From<Word> for Lacks {
    fn from(unknown: Word) -> Lacks {
        Lacks(unknown, unknown)
    }
}

/// The solver's stacks. Each thread keeps its own, so that a case allocates nothing here.
#[derive(Default)]
pub struct Memory {
    pub heap: Vec<Word>,
    pub trail: Vec<(u32, Word)>,
    pub activations: Vec<Activation>,
    pub choices: Vec<Choice>,
    pub alternatives: Vec<Alternative>,
    pub waiting: Vec<Waiting>,
    pub resumptions: Vec<(Task, Place)>,
    pub tables: Vec<Table>,
    /// For each run of a closure: how many states it has had, and those that can be told again.
    pub runs: Vec<(usize, Option<FxHashSet<u64>>)>,
    pub direct: Workspace,
}

thread_local! {
    static SPARE: Cell<Memory> = Cell::default();
    static STEPS: Cell<u64> = const { Cell::new(0) };
}

/// How many steps the solver takes for some work. Unlike time, that is the same in every run.
pub fn steps_of(work: impl FnOnce()) -> u64 {
    let before = STEPS.get();
    work();
    STEPS.get() - before
}

/// Larger stacks are given back.
const KEPT_WORDS: usize = 1 << 18;

pub struct Machine<'a> {
    pub signature: &'a Signature,
    pub code: &'a Code,
    pub memory: Memory,
    pub pass: Pass,
    pub fuel: i64,
    /// The steps of all queries so far.
    pub steps: u64,
    pub cuts: u32,
    pub last_cut: &'static str,
    /// How many names of each sort are in use.
    pub names: u32,
    /// How many uses the derivation has of rules that apply to any subject.
    pub detours: u16,
    /// Whether an unknown that a goal waits for has been bound.
    pub is_woken: bool,
    /// The goals that wait before this one are done, or are not this query's.
    pub first_waiting: u32,
    /// How many `not`s the search is under.
    pub negations: u32,
    pub focus: Focus,
    /// The activation of the goal that is running.
    pub current: u32,
    /// The activation of the query's own clause, and the last of its premises that was reached.
    pub root: u32,
    pub furthest: u8,
    pub watch: Option<Watch>,
    /// Whether the answers of some routines are remembered, and how much of the heap stays for them.
    pub remembers: bool,
    pub kept: u32,
}

impl Drop for Machine<'_> {
    fn drop(&mut self) {
        STEPS.set(STEPS.get() + self.steps);
        if self.memory.heap.capacity() <= KEPT_WORDS {
            let _ = SPARE.try_with(|spare| spare.set(std::mem::take(&mut self.memory)));
        }
    }
}

impl<'a> Machine<'a> {
    pub const DONE: Place = Place { goal: 0, activation: 0 };
    /// Here [`run`](Machine::run) returns, and leaves the goals that wait as they are.
    pub const PAUSE: Place = Place { goal: NONE, activation: 0 };

    pub fn new(signature: &'a Signature, code: &'a Code) -> Machine<'a> {
        let focus = Focus { predicate: NONE, arguments: 0 };
        let mut machine = Machine {
            signature,
            code,
            memory: SPARE.take(),
            pass: Pass::QUICK,
            fuel: i64::MAX / 2,
            steps: 0,
            cuts: 0,
            last_cut: "",
            names: 0,
            detours: 0,
            is_woken: false,
            first_waiting: 0,
            negations: 0,
            focus,
            current: 0,
            root: NONE,
            furthest: 0,
            watch: None,
            remembers: false,
            kept: 0,
        };
        machine.clear();
        machine
    }

    /// Forgets every term.
    pub fn clear(&mut self) {
        let Memory {
            heap,
            trail,
            activations,
            choices,
            alternatives,
            waiting,
            resumptions,
            tables,
            runs,
            direct,
        } = &mut self.memory;
        heap.clear();
        heap.extend([Word(0), Word(super::binders::HOLE)]);
        trail.clear();
        activations.clear();
        choices.clear();
        alternatives.clear();
        waiting.clear();
        resumptions.clear();
        tables.clear();
        runs.clear();
        direct.clear();
        self.kept = 0;
        (self.names, self.first_waiting, self.is_woken, self.current, self.cuts) =
            (0, 0, false, 0, 0);
        self.focus = Focus { predicate: NONE, arguments: 0 };
        let call = self.outermost_call(0, 0);
        self.memory.activations.push(Activation { call, clause: NONE, frame: 0 });
    }

    pub fn outermost_call(&self, predicate: usize, arguments: u32) -> Call {
        Call {
            task: Task {
                site: Machine::DONE,
                arguments,
                depth: 0,
                is_forced: true,
                is_narrowed: false,
            },
            predicate: predicate as u32,
            next: Machine::DONE,
            focus: self.focus,
            table: NONE,
            fills_table: false,
            once: NONE,
            waiting: self.memory.waiting.len() as u32,
            cuts: self.cuts,
            is_narrowing: false,
            is_guided: false,
            budget: 0,
            overdraft: 0,
            wish: Wish::Any,
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        let memory = &self.memory;
        Mark {
            heap: memory.heap.len() as u32,
            trail: memory.trail.len() as u32,
            activations: memory.activations.len() as u32,
            waiting: memory.waiting.len() as u32,
            first_waiting: self.first_waiting,
            resumptions: memory.resumptions.len() as u32,
            tables: memory.tables.len() as u32,
            names: self.names,
            detours: self.detours,
            is_woken: self.is_woken,
            focus: self.focus,
            current: self.current,
        }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        let memory = &mut self.memory;
        for (address, old) in memory.trail.drain(mark.trail as usize..).rev() {
            memory.heap[address as usize] = old;
        }
        memory.heap.truncate(mark.heap.max(self.kept) as usize);
        memory.activations.truncate(mark.activations as usize);
        memory.waiting.truncate(mark.waiting as usize);
        memory.resumptions.truncate(mark.resumptions as usize);
        if memory.tables.len() > mark.tables as usize {
            memory.tables.truncate(mark.tables as usize);
        }
        (self.detours, self.focus, self.current) = (mark.detours, mark.focus, mark.current);
        (self.first_waiting, self.names, self.is_woken) =
            (mark.first_waiting, mark.names, mark.is_woken);
    }

    /// Passes over a part of the search.
    #[cold]
    pub fn cut<T>(&mut self, reason: &'static str) -> Option<T> {
        (self.cuts, self.last_cut) = (self.cuts.wrapping_add(1), reason);
        None
    }

    #[inline]
    pub fn activation(&self, number: u32) -> &Activation {
        &self.memory.activations[number as usize]
    }

    /// Goes on from `at`, or from the last choice above `floor`, to the next solution.
    pub fn run(
        &mut self,
        mut at: Option<Place>,
        floor: usize,
        guide: &mut Guidance<'_, '_>,
    ) -> bool {
        loop {
            (self.fuel, self.steps) = (self.fuel - 1, self.steps + 1);
            if self.fuel < 0 {
                return false;
            }
            let Some(mut place) = at else {
                if self.memory.choices.len() <= floor {
                    return false;
                }
                at = self.retry(guide);
                continue;
            };
            if self.is_woken {
                place = self.wake(place);
            }
            if place == Machine::PAUSE {
                return true;
            }
            if place.goal == Machine::DONE.goal {
                match self.force_one(self.first_waiting, place) {
                    Some(forced) => place = forced,
                    None => return true,
                }
            }
            at = if self.watch.is_some() {
                self.watched_step(place, guide)
            } else {
                self.step(place, guide)
            };
        }
    }

    #[inline]
    pub(super) fn step(&mut self, place: Place, guide: &mut Guidance<'_, '_>) -> Option<Place> {
        if place.goal == RESUME {
            let (task, next) = self.memory.resumptions[place.activation as usize];
            return self.perform(task, next, guide);
        }
        match self.code.goals[place.goal as usize].op {
            Op::Return => self.finish(place),
            Op::Commit => self.commit(place, guide),
            _ => self.start_goal(place, Place { goal: place.goal + 1, ..place }, guide),
        }
    }

    #[inline]
    pub fn start_goal(
        &mut self,
        place: Place,
        next: Place,
        guide: &mut Guidance<'_, '_>,
    ) -> Option<Place> {
        let goal = &self.code.goals[place.goal as usize];
        if place.activation == self.root {
            self.furthest = self.furthest.max(goal.premise);
        }
        let Activation { frame, call: Call { task: Task { depth, .. }, is_guided, .. }, .. } =
            *self.activation(place.activation);
        let arguments = self.build_all(&goal.arguments, frame as usize);
        let task = Task { site: place, arguments, depth, is_forced: false, is_narrowed: false };
        if is_guided && guide.as_mut().is_some_and(|guide| guide.waives(self, task)) {
            return Some(next);
        }
        self.perform(task, next, guide)
    }

    #[inline]
    fn perform(&mut self, task: Task, next: Place, guide: &mut Guidance<'_, '_>) -> Option<Place> {
        let goal = &self.code.goals[task.site.goal as usize];
        let caller = &self.memory.activations[task.site.activation as usize].call;
        (self.focus, self.current) = (caller.focus, task.site.activation);
        let (Op::Call(predicate) | Op::Apply(predicate)) = goal.op else {
            return match self.builtin(goal.op, task) {
                Ok(holds) => holds.then_some(next),
                Err(lacks) => self.stall_or_ask(task, next, lacks, guide),
            };
        };
        let call = Call {
            task,
            next,
            table: caller.table,
            is_guided: caller.is_guided,
            ..self.outermost_call(predicate, task.arguments)
        };
        match guide {
            Some(guide) if call.is_guided => guide.call(self, call),
            _ => self.call(call, guide),
        }
    }

    pub(super) fn stall_or_ask(
        &mut self,
        task: Task,
        next: Place,
        lacks: Lacks,
        guide: &mut Guidance<'_, '_>,
    ) -> Option<Place> {
        match guide {
            Some(guide) if self.activation(task.site.activation).call.is_guided => {
                guide.stall(self, task, next, lacks)
            }
            _ => self.stall(task, next, lacks, guide),
        }
    }

    /// A place that performs a task and then goes on at `next`.
    pub fn resume(&mut self, task: Task, next: Place) -> Place {
        self.memory.resumptions.push((task, next));
        Place { goal: RESUME, activation: self.memory.resumptions.len() as u32 - 1 }
    }
}
