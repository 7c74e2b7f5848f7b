//! Runs the steps of a routine.

use super::{Found, GaveUp};
use crate::model::compiling::{Op, Register, Routine, Step, Word};
use crate::model::notation::deep;
use crate::model::solving::binders::bit;
use crate::model::solving::substitution::Substitution;
use crate::model::solving::{Machine, NONE};

/// A judgment with more solutions than this is better searched, since one may be enough.
const MOST_SOLUTIONS: usize = 64;
/// Coverage needs no more uses of rules than this from one case.
const MOST_REACHED: usize = 1 << 12;
/// The stack is looked at once in this many registers.
const UNWATCHED: usize = 128;
/// As a set of names: it depends on an unknown.
const ANY_NAME: u64 = u64::MAX;

/// A call that is running.
struct Frame<'a> {
    routine: &'a Routine,
    names: u64,
    is_once: bool,
    count: usize,
    /// The last call that has been [settled](Step::Settle).
    settled: u32,
}

/// Whether the call is finished, so that no other clause or solution is to be tried.
type Finished = Result<bool, GaveUp>;

/// The answer of a test that failed, unless the word might still pass it.
#[inline]
fn mismatch(word: Word, is_finished: bool) -> Finished {
    if word.is_unknown() { Err(GaveUp::Here) } else { Ok(is_finished) }
}

fn ground(word: Word) -> Result<Word, GaveUp> {
    if word.is_open() { Err(GaveUp::Here) } else { Ok(word) }
}

impl<'a> Machine<'a> {
    #[inline]
    pub(super) fn names_of(&self, words: impl Iterator<Item = Word>) -> u64 {
        let mut names = 0;
        for word in words {
            names |= if word.is_open() { ANY_NAME } else { self.names_in(word) };
        }
        names
    }

    #[inline(always)]
    pub(super) fn solve(
        &mut self,
        routine: &'a Routine,
        registers: &mut [Word],
        names: u64,
        is_once: bool,
    ) -> Found {
        self.fuel -= 1;
        // Besides its own, it writes the inputs of its calls.
        if registers.len() < routine.registers + 64 {
            return Err(GaveUp::OutOfRegisters);
        }
        let clauses = routine.clauses_for(registers).filter(|_| self.fuel >= 0);
        let mut frame = Frame { routine, names, is_once, count: 0, settled: NONE };
        self.try_each(clauses.ok_or(GaveUp::Here)?, &mut frame, registers)?;
        if frame.count > 1 && routine.may_repeat {
            return self.without_repeats(routine.output_count, frame.count);
        }
        Ok(frame.count)
    }

    #[inline(never)]
    fn without_repeats(&mut self, width: usize, count: usize) -> Found {
        let (start, mut kept) = (self.memory.direct.solutions.len() - width * count, 0);
        for new in 0..count {
            let mut is_new = true;
            for old in 0..kept {
                let mut is_same = is_new;
                for at in 0..width {
                    let [old, new] = [old, new]
                        .map(|row| self.memory.direct.solutions[start + row * width + at]);
                    is_same = is_same && self.is_equal(old, new)?;
                }
                is_new &= !is_same;
            }
            let new = start + new * width;
            self.memory.direct.solutions.copy_within(new..new + width, start + kept * width);
            kept += usize::from(is_new);
            if kept > MOST_SOLUTIONS {
                self.pass.is_direct = false;
                return Err(GaveUp::Here);
            }
        }
        self.memory.direct.solutions.truncate(start + kept * width);
        Ok(kept)
    }

    /// The names that a binder must avoid, in a call that is running.
    #[inline]
    fn avoided(&self, frame: &Frame<'_>, registers: &[Word]) -> u64 {
        let inputs = if frame.routine.is_rule { frame.routine.input_count } else { 0 };
        frame.names | self.names_of(registers[..inputs].iter().copied())
    }

    #[inline(always)]
    fn prepare_call(
        &self,
        frame: &Frame<'_>,
        callee: &Routine,
        inputs: &[Register],
        registers: &mut [Word],
    ) -> (usize, u64) {
        let base = frame.routine.registers.max(1);
        for (at, input) in inputs.iter().enumerate() {
            registers[base + at] = registers[usize::from(*input)];
        }
        (base, if callee.is_rule { 0 } else { self.avoided(frame, registers) })
    }

    /// Runs the steps from each of these places in turn.
    fn try_each(
        &mut self,
        starts: &[u32],
        frame: &mut Frame<'a>,
        registers: &mut [Word],
    ) -> Finished {
        for start in starts {
            if self.steps_from(*start as usize, frame, registers)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(always)]
    fn steps_from(
        &mut self,
        first: usize,
        frame: &mut Frame<'a>,
        registers: &mut [Word],
    ) -> Finished {
        let (code, mut is_committed) = (self.code, false);
        let at = |register: &Register| usize::from(*register);
        for (done, step) in frame.routine.steps[first..].iter().enumerate() {
            match step {
                Step::Unpack { from, key, to, arity } => {
                    let node = registers[at(from)];
                    if node.key() != *key {
                        return mismatch(node, is_committed);
                    }
                    let parts = &self.memory.heap[node.address() + 1..][..at(arity)];
                    for (place, part) in parts.iter().enumerate() {
                        registers[at(to) + place] = self.value(*part);
                    }
                }
                Step::Open { from, key, to } | Step::Rename { from, key, to, .. } => {
                    let node = registers[at(from)];
                    if node.key() != *key {
                        return mismatch(node, is_committed);
                    }
                    let renamed = match step {
                        Step::Rename { name, .. } => self.with_binder(node, registers[at(name)])?,
                        _ => Some(self.apart_from(node, self.avoided(frame, registers))?),
                    };
                    let Some(renamed) = renamed else { return Ok(is_committed) };
                    registers[at(to)] = renamed;
                }
                Step::Is { from, word } => {
                    if registers[at(from)] != *word {
                        return mismatch(registers[at(from)], is_committed);
                    }
                }
                Step::HasForm { from, forms } => {
                    if registers[at(from)].form_bit() & forms == 0 {
                        return mismatch(registers[at(from)], is_committed);
                    }
                }
                Step::Compare { one, other, is_equal } => {
                    if self.is_equal(registers[at(one)], registers[at(other)])? != *is_equal {
                        return Ok(is_committed);
                    }
                }
                Step::Load { word, to } => registers[at(to)] = *word,
                Step::Build { form, parts, to, is_plain } => {
                    let (address, mut is_open, mut names) = (self.memory.heap.len(), false, 0);
                    self.memory.heap.push(Word(0));
                    for part in parts {
                        let part = registers[at(part)];
                        (is_open, names) = (is_open | part.is_open(), names | self.names_in(part));
                        self.memory.heap.push(part);
                    }
                    if !is_open {
                        let form = *form as usize;
                        let names =
                            if *is_plain { names } else { self.free_names_of(form, address) };
                        self.memory.heap[address] = Word(names);
                    }
                    registers[at(to)] = Word::node(*form as usize, address, is_open);
                }
                Step::Call { routine, inputs, to, manner } => {
                    let callee = &code.routines[*routine as usize];
                    let (base, names) = self.prepare_call(frame, callee, inputs, registers);
                    let (start, above) =
                        (self.memory.direct.solutions.len(), &mut registers[base..]);
                    let is_watched = above.len() % UNWATCHED + base >= UNWATCHED;
                    let count =
                        match is_watched | manner.loops | manner.is_remembered | manner.is_repeated
                        {
                            true => self.solve_as(*routine, above, names, *manner)?,
                            false => self.solve(callee, above, names, manner.is_once)?,
                        };
                    let (width, end) = (callee.output_count, self.memory.direct.solutions.len());
                    if count == 0 {
                        return Ok(is_committed);
                    }
                    for solution in 0..count {
                        for output in 0..width {
                            registers[at(to) + output] =
                                self.memory.direct.solutions[start + solution * width + output];
                        }
                        if count == 1 || manner.is_once {
                            break;
                        }
                        self.fuel -= 1;
                        if self.fuel < 0 {
                            return Err(GaveUp::Here);
                        }
                        frame.settled = NONE;
                        let is_finished =
                            deep(|| self.try_each(&[(first + done + 1) as u32], frame, registers))?;
                        let is_settled = frame.settled == (first + done) as u32;
                        if is_finished || is_settled || solution + 1 == count {
                            self.memory.direct.solutions.drain(start..end);
                            return Ok(is_finished || is_committed);
                        }
                    }
                    self.memory.direct.solutions.truncate(start);
                }
                Step::Not { routine, inputs } => {
                    let callee = &code.routines[*routine as usize];
                    let (base, names) = self.prepare_call(frame, callee, inputs, registers);
                    // What is false only so far, in a loop that is not finished, proves nothing.
                    let looping = std::mem::take(&mut self.memory.direct.looping);
                    let count = deep(|| self.solve(callee, &mut registers[base..], names, true))?;
                    self.memory.direct.looping = looping;
                    if count > 0 {
                        return Ok(is_committed);
                    }
                }
                Step::Builtin { op, inputs: [one, other, third], to } => {
                    match self.compute(
                        *op,
                        [registers[at(one)], registers[at(other)], registers[at(third)]],
                    )? {
                        Some(result) => registers[at(to)] = result,
                        None => return Ok(is_committed),
                    }
                }
                Step::Name { sort, avoids, to } => {
                    registers[at(to)] = match avoids {
                        None => self.new_name(*sort as usize),
                        Some(terms) => (self
                            .first_name_not_in(*sort as usize, registers[at(terms)]))
                        .map_err(|_| GaveUp::Here)?,
                    }
                }
                Step::Commit => is_committed = true,
                Step::Settle { call } => frame.settled = *call,
                Step::Yield { outputs, coverage } => {
                    let direct = &mut self.memory.direct;
                    for output in outputs {
                        direct.solutions.push(registers[at(output)]);
                    }
                    if let Some(rule) = coverage.filter(|_| direct.reached.len() < MOST_REACHED) {
                        direct.reached.push(rule);
                    }
                    frame.count += 1;
                    return Ok(is_committed || frame.is_once);
                }
            }
        }
        unreachable!("every clause yields")
    }

    #[inline]
    pub(super) fn is_equal(&mut self, one: Word, other: Word) -> Result<bool, GaveUp> {
        match (one.is_open() || other.is_open(), one.is_node() && one.key() == other.key()) {
            _ if one == other => Ok(true),
            (false, false) => Ok(false),
            (false, true) => Ok(self.unify(one, other)),
            (true, _) => self.differ(one, other).map(|differs| !differs).map_err(|_| GaveUp::Here),
        }
    }

    /// The node with binders that differ from these names and from each other.
    #[inline]
    fn apart_from(&mut self, mut node: Word, mut names: u64) -> Result<Word, GaveUp> {
        if names == ANY_NAME || node.is_open() {
            return Err(GaveUp::Here);
        }
        for (at, binder) in self.signature.forms[node.kind()].binders.iter().enumerate().rev() {
            let name = self.part(node, binder.at.slot);
            if names & bit(name) != 0 {
                let new = self.new_name(name.kind());
                node = self.rename(node, at, name, new).ok_or(GaveUp::Here)?;
            }
            names |= bit(name);
        }
        Ok(node)
    }

    /// The node with its one binder renamed, unless that would capture.
    #[inline(never)]
    fn with_binder(&mut self, node: Word, name: Word) -> Result<Option<Word>, GaveUp> {
        let own = self.part(ground(node)?, self.signature.forms[node.kind()].binders[0].at.slot);
        Ok(if own == ground(name)? { Some(node) } else { self.rename(node, 0, own, name) })
    }

    /// The result of a built-in, any word for a test that holds, and `None` if it fails.
    #[inline(never)]
    fn compute(&mut self, op: Op, [one, other, third]: [Word; 3]) -> Result<Option<Word>, GaveUp> {
        let test = |holds: bool| Ok(holds.then_some(one));
        let numbers = || one.as_number().zip(other.as_number()).ok_or(GaveUp::Here);
        let value = match op {
            Op::Distinct => return test(self.distinct(one).map_err(|_| GaveUp::Here)?),
            Op::Fresh => {
                return test(!self.is_free(ground(one)?, other).map_err(|_| GaveUp::Here)?);
            }
            Op::Less => return test(numbers().map(|(a, b)| a < b)?),
            Op::Fill => return Ok(self.fill(ground(one)?, other)),
            Op::Subst => {
                let (name, by) = (ground(other)?, ground(third)?);
                let substitution = Substitution { name, by, passes_unknowns: false };
                return self
                    .substitute(ground(one)?, substitution)
                    .map(Some)
                    .map_err(|_| GaveUp::Here);
            }
            Op::Add => numbers().map(|(a, b)| a.checked_add(b))?,
            Op::Sub => numbers().map(|(a, b)| a.checked_sub(b))?,
            _ => numbers().map(|(a, b)| a.checked_mul(b))?,
        };
        value.and_then(Word::number).map(Some).ok_or(GaveUp::Here)
    }
}
