//! Answers a call whose inputs are known by running its [`Routine`], with no search.
//!
//! A routine gives all the solutions, or gives up and leaves the call to the search: at an unknown
//! that it would have to look into, or at a limit. So it never cuts. It leaves no derivation.

mod lemmas;
mod steps;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::*;
use crate::model::compiling::{Manner, PredicateKind, Routine, RoutineId, Word, has};
use crate::model::notation::deep;

const FEWEST_REGISTERS: usize = 1 << 10;
const MOST_REGISTERS: usize = 1 << 18;
/// How many calls that may loop can stand under each other.
const DEEPEST_LOOP: usize = 32;
/// Past this many calls or words, nothing more is remembered.
const REMEMBERED: (usize, usize) = (200, 1 << 16);
/// After giving up this much work, a query is left to the search.
const MOST_WASTED: i64 = 200;
/// A routine makes about this many calls in the time of one step of the search.
const CALLS_PER_STEP: u64 = 2;

#[derive(Clone, Copy, PartialEq)]
enum GaveUp {
    /// At an unknown, or a limit.
    Here,
    OutOfRegisters,
}

/// A number of solutions, whose outputs are the last of [`Workspace::solutions`].
type Found = Result<usize, GaveUp>;

/// A call that may loop and has not finished.
struct Looping {
    routine: RoutineId,
    inputs: SmallVec<[Word; 4]>,
    /// The solutions of its last round, and how many those are.
    answers: (Vec<Word>, usize),
    is_read: bool,
}

/// Where the outputs of a call stand on the heap, and how many solutions and names there were.
#[derive(Clone, Copy)]
struct Remembered {
    address: usize,
    count: usize,
    names: u32,
}

#[derive(Default)]
pub struct Workspace {
    registers: Vec<Word>,
    solutions: Vec<Word>,
    looping: Vec<Looping>,
    remembered: FxHashMap<(RoutineId, [(u32, Word); 4]), Remembered>,
    /// The last call that may be repeated, with the names that it avoided, and its solutions.
    last: (Option<(RoutineId, Word, u64)>, usize, Vec<Word>),
    /// The place in the table of rules of each clause that has succeeded.
    pub reached: Vec<u32>,
}

impl Workspace {
    pub fn clear(&mut self) {
        self.remembered.clear();
        self.reached.clear();
    }
}

impl<'a> Machine<'a> {
    /// Where the search goes on after the call, if a routine can answer it.
    #[inline]
    pub fn call_directly(&mut self, call: &Call) -> Option<Option<Place>> {
        // These often pass an unknown by, as a lookup does the types of a context.
        let kind = self.predicate(call).kind;
        self.call_routine(call, matches!(kind, PredicateKind::Function | PredicateKind::Subset))
    }

    /// The same for a call that has every argument at the top, if no unknown below matters.
    pub fn check_directly(&mut self, call: &Call) -> Option<Option<Place>> {
        let first = *self.predicate(call).routines.first()?;
        let arity = self.predicate(call).sorts.len();
        let is_check = self.code.routines[first as usize].output_count == 0;
        (is_check && self.known(call).count_ones() as usize == arity).then_some(())?;
        self.call_routine(call, true)
    }

    fn call_routine(&mut self, call: &Call, bears_unknowns: bool) -> Option<Option<Place>> {
        let (predicate, arguments) = (self.predicate(call), call.task.arguments);
        if predicate.routines.is_empty() || !self.pass.is_direct {
            return None;
        }
        let (mut usable, mut ground) = (0u64, 0u64);
        for at in 0..predicate.sorts.len() {
            let word = self.argument(arguments, at);
            ground |= u64::from(!word.is_open()) << at;
            usable |= u64::from(!word.is_open() || (bears_unknowns && !word.is_unknown())) << at;
        }
        let number = *predicate.routines.iter().find(|number| {
            let routine = &self.code.routines[**number as usize];
            routine.inputs & !usable == 0
                && (routine.redex == 0
                    || routine.redex & self.argument(arguments, 1).form_bit() != 0)
        })?;
        let routine = &self.code.routines[number as usize];
        let idle = self.code.goals[call.task.site.goal as usize].idle;
        let caller = self.predicate(&self.activation(call.task.site.activation).call).kind;
        let manner = Manner {
            is_once: routine.outputs & !idle == 0,
            is_remembered: self.code.is_remembered(caller, call.predicate as usize),
            ..Manner::default()
        };
        let count = self.run_routine(number, call, manner)?;
        let is_closed = routine.outputs & !idle & !ground == 0;
        Some(self.take_solutions(routine, call, count, is_closed))
    }

    fn run_routine(&mut self, number: RoutineId, call: &Call, manner: Manner) -> Option<usize> {
        let routine = &self.code.routines[number as usize];
        let mut registers = std::mem::take(&mut self.memory.direct.registers);
        let (mark, fuel) = (self.mark(), self.fuel);
        let focus = if routine.is_rule { Focus::of(call) } else { call.focus };
        let arity = self.code.predicates.get(focus.predicate as usize).map_or(0, |p| p.sorts.len());
        // An output that is still unknown has no names yet.
        let words = (0..arity).map(|at| self.argument(focus.arguments, at));
        let words = words.filter(|word| !word.is_unknown() || !routine.is_rule);
        let names = self.names_of(words);
        let found = loop {
            if registers.len() < FEWEST_REGISTERS {
                registers.resize(FEWEST_REGISTERS, Word(0));
            }
            let inputs =
                (0..self.predicate(call).sorts.len()).filter(|at| has(routine.inputs, *at));
            for (register, at) in registers.iter_mut().zip(inputs) {
                *register = self.argument(call.task.arguments, at);
            }
            self.memory.direct.solutions.clear();
            self.memory.direct.last.0 = None;
            let found = self.solve_as(number, &mut registers, names, manner);
            let spent = fuel - self.fuel;
            self.steps += spent as u64 / CALLS_PER_STEP;
            let why = match found {
                Ok(count) if self.fuel >= 0 => break Some(count),
                Ok(_) => GaveUp::Here,
                Err(why) => why,
            };
            self.undo(mark);
            self.fuel = fuel;
            self.memory.direct.looping.clear();
            if why == GaveUp::Here || registers.len() >= MOST_REGISTERS {
                self.pass.is_direct &= spent <= MOST_WASTED;
                break None;
            }
            registers.resize(4 * registers.len(), Word(0));
        };
        self.memory.direct.registers = registers;
        found
    }

    /// With `is_closed`, the first that fits is enough.
    fn take_solutions(
        &mut self,
        routine: &Routine,
        call: &Call,
        count: usize,
        is_closed: bool,
    ) -> Option<Place> {
        let Memory { heap, direct, .. } = &mut self.memory;
        let (first, width) = (heap.len(), routine.output_count);
        heap.extend_from_slice(&direct.solutions);
        let (outputs, arguments) = (routine.outputs, call.task.arguments);
        let solution = |at: usize| (first + at * width) as u32;
        if count > 1 && !is_closed {
            let start = self.memory.alternatives.len();
            let each = (0..count).map(|at| Alternative { number: solution(at), weight: 1 });
            self.memory.alternatives.extend(each);
            self.offer(Options::Solutions { outputs, arguments, next: call.next }, start);
            return self.retry(&mut None);
        }
        for at in 0..count {
            let mark = self.mark();
            if self.give_outputs(outputs, arguments, solution(at)) {
                return Some(call.next);
            }
            self.undo(mark);
        }
        None
    }

    /// Unifies the arguments that have a bit in `outputs` with the words from `solution` on.
    pub(super) fn give_outputs(&mut self, mut outputs: u64, arguments: u32, solution: u32) -> bool {
        for at in 0..outputs.count_ones() as usize {
            let wanted = self.argument(arguments, outputs.trailing_zeros() as usize);
            if !self.unify(wanted, self.argument(solution, at)) {
                return false;
            }
            outputs &= outputs - 1;
        }
        true
    }

    /// Runs a routine on the inputs in its first registers. A binder that it opens avoids `names`.
    #[inline(never)]
    fn solve_as(
        &mut self,
        number: RoutineId,
        registers: &mut [Word],
        names: u64,
        manner: Manner,
    ) -> Found {
        deep(|| match manner {
            Manner { loops: true, .. } => self.solve_to_fixpoint(number, registers, names, manner),
            Manner { is_remembered: true, .. } if self.remembers => {
                self.solve_or_recall(number, registers, names, manner)
            }
            Manner { is_repeated: true, is_once: false, .. } => {
                self.solve_or_repeat(number, registers, names)
            }
            _ => self.solve(&self.code.routines[number as usize], registers, names, manner.is_once),
        })
    }

    fn solve_or_repeat(&mut self, number: RoutineId, registers: &mut [Word], names: u64) -> Found {
        let Workspace { last, solutions, looping, .. } = &mut self.memory.direct;
        let (call, start) = (Some((number, registers[0], names)), solutions.len());
        if last.0 == call {
            solutions.extend_from_slice(&last.2);
            return Ok(last.1);
        }
        // What is found in a loop that is not finished may grow.
        let call = call.filter(|_| looping.is_empty());
        let count = self.solve(&self.code.routines[number as usize], registers, names, false)?;
        let Workspace { last, solutions, .. } = &mut self.memory.direct;
        (last.0, last.1) = (call, count);
        solutions[start..].clone_into(&mut last.2);
        Ok(count)
    }

    fn solve_or_recall(
        &mut self,
        number: RoutineId,
        registers: &mut [Word],
        names: u64,
        manner: Manner,
    ) -> Found {
        let routine = &self.code.routines[number as usize];
        let (mut key, inputs) = ((number, [(0, Word(0)); 4]), &registers[..routine.input_count]);
        let Memory { heap, direct, .. } = &mut self.memory;
        if inputs.len() > key.1.len()
            || inputs.iter().any(|input| input.is_open())
            || !direct.looping.is_empty()
        {
            return self.solve(routine, registers, names, manner.is_once);
        }
        for (own, input) in key.1.iter_mut().zip(inputs) {
            // A form around one part, as a name or a value has in a larger sort, is built anew for each call.
            let is_wrapper = input.is_node() && self.signature.forms[input.kind()].slots.len() == 1;
            *own = if is_wrapper { (input.key(), heap[input.address() + 1]) } else { (0, *input) };
        }
        if let Some(Remembered { address, count, names }) = direct.remembered.get(&key).copied() {
            direct.solutions.extend_from_slice(&heap[address..][..count * routine.output_count]);
            self.names = self.names.max(names);
            return Ok(count);
        }
        if direct.remembered.len() >= REMEMBERED.0 || heap.len() >= REMEMBERED.1 {
            return self.solve(routine, registers, names, manner.is_once);
        }
        let start = direct.solutions.len();
        let count = self.solve(routine, registers, names, routine.output_count == 0)?;
        let Memory { heap, direct, .. } = &mut self.memory;
        if self.fuel >= 0 {
            direct
                .remembered
                .insert(key, Remembered { address: heap.len(), count, names: self.names });
            heap.extend_from_slice(&direct.solutions[start..]);
            self.kept = heap.len() as u32;
        }
        Ok(count)
    }

    /// A call that meets itself reads the solutions so far, and runs again until there are no more.
    fn solve_to_fixpoint(
        &mut self,
        number: RoutineId,
        registers: &mut [Word],
        names: u64,
        manner: Manner,
    ) -> Found {
        let routine = &self.code.routines[number as usize];
        let depth = self.memory.direct.looping.len();
        for above in (0..depth).rev() {
            let mut is_same = self.memory.direct.looping[above].routine == number;
            for (at, input) in registers[..routine.input_count].iter().enumerate() {
                is_same = is_same
                    && self.is_equal(self.memory.direct.looping[above].inputs[at], *input)?;
            }
            if is_same {
                let Workspace { looping, solutions, .. } = &mut self.memory.direct;
                looping[above].is_read = true;
                solutions.extend_from_slice(&looping[above].answers.0);
                return Ok(looping[above].answers.1);
            }
        }
        if depth == DEEPEST_LOOP {
            self.pass.is_direct = false;
            return Err(GaveUp::Here);
        }
        let Workspace { looping, solutions, .. } = &mut self.memory.direct;
        let (inputs, start) =
            (SmallVec::from_slice(&registers[..routine.input_count]), solutions.len());
        looping.push(Looping { routine: number, inputs, answers: (Vec::new(), 0), is_read: false });
        loop {
            let count = self.solve(routine, registers, names, manner.is_once)?;
            let Workspace { looping, solutions, .. } = &mut self.memory.direct;
            let own = &mut looping[depth];
            if !std::mem::take(&mut own.is_read) || count == own.answers.1 || manner.is_once {
                looping.pop();
                return Ok(count);
            }
            own.answers = (solutions.split_off(start), count);
        }
    }
}
