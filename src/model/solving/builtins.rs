//! The goals that are not calls. Each holds, fails, or lacks an input.

use super::substitution::Substitution;
use super::{Lacks, Machine, Task};
use crate::model::compiling::{Op, PredicateId, Word, has};
use crate::model::notation::deep;

const MAX_NEGATIONS: u32 = 100;
/// A run is looked at for a state that it has had before only once it is this long.
const SHORT_RUN: usize = 8;

type Outcome = Result<bool, Lacks>;

fn known(word: Word) -> Result<Word, Lacks> {
    if word.is_unknown() { Err(word.into()) } else { Ok(word) }
}

impl Machine<'_> {
    pub(super) fn builtin(&mut self, op: Op, task: Task) -> Outcome {
        let at = |this: &Self, at: usize| this.argument(task.arguments, at);
        match op {
            Op::Equal => Ok(self.unify(at(self, 0), at(self, 1))),
            Op::Differ => self.differ(at(self, 0), at(self, 1)),
            Op::Not(predicate) => self.negate(predicate, task),
            Op::Name | Op::Open => {
                self.name_binder(at(self, 0), op == Op::Open);
                Ok(true)
            }
            Op::Fresh => self.fresh(at(self, 0), at(self, 1)),
            Op::Apart => Ok(!self.is_free(known(at(self, 0))?, at(self, 1))?),
            Op::Swap => {
                let [term, one, other, swapped] = [0, 1, 2, 3].map(|place| at(self, place));
                let (from, to) = if term.is_unknown() { (swapped, term) } else { (term, swapped) };
                known(from).map_err(|_| Lacks(term, swapped))?;
                let from = self.swap(from, one, other);
                Ok(self.unify(from, to))
            }
            Op::Subst => {
                let [term, name, by, result] = [0, 1, 2, 3].map(|place| at(self, place));
                let substitution = Substitution { name: known(name)?, by, passes_unknowns: false };
                let value = self.substitute(term, substitution).map_err(|unknown| {
                    Lacks(unknown, if result.is_unknown() { result } else { unknown })
                })?;
                Ok(self.unify(value, result))
            }
            Op::Fill => match self.fill(at(self, 0), at(self, 1)) {
                Some(filled) => Ok(self.unify(filled, at(self, 2))),
                None => self
                    .first_unknown(&[at(self, 0)])
                    .map_or(Ok(false), |unknown| Err(unknown.into())),
            },
            Op::Distinct => self.distinct(at(self, 0)),
            Op::Less => Ok(known(at(self, 0))?.as_number() < known(at(self, 1))?.as_number()),
            Op::Add | Op::Sub | Op::Mul => {
                self.arithmetic(op, [0, 1, 2].map(|place| at(self, place)))
            }
            Op::Generalise(scheme) => {
                let value = self.generalise(scheme, at(self, 0), at(self, 1))?;
                Ok(self.unify(value, at(self, 2)))
            }
            Op::Instance => {
                let instance = self.instantiate(at(self, 0), self.sort_of(at(self, 1)))?;
                Ok(instance.is_some_and(|instance| self.unify(instance, at(self, 1))))
            }
            Op::Begin | Op::Visit => Ok(self.visit(op, task).is_some()),
            Op::Done | Op::Return | Op::Commit | Op::Call(_) | Op::Apply(_) => {
                unreachable!("the main loop does these")
            }
        }
    }

    pub fn first_unknown(&mut self, words: &[Word]) -> Option<Word> {
        let mut unknowns = Vec::new();
        words.iter().for_each(|word| self.unknowns(*word, &mut unknowns));
        unknowns.first().copied()
    }

    fn name_binder(&mut self, mut name: Word, is_opened: bool) {
        if name.is_unknown() {
            let unknown = name;
            name = self.new_name(unknown.kind());
            self.bind(unknown, name);
        }
        if is_opened {
            let (focus, predicate) =
                (self.focus, &self.code.predicates[self.focus.predicate as usize]);
            for at in (0..predicate.sorts.len())
                .filter(|at| *at != predicate.subject && !has(predicate.outputs, *at))
            {
                let context = self.argument(focus.arguments, at);
                if self.may_come_to_hold(context, name.kind()) {
                    self.keep_apart(name, context);
                }
            }
        }
    }

    /// Whether a term has an unknown in which a name of this sort can stand.
    fn may_come_to_hold(&mut self, word: Word, names: usize) -> bool {
        if !word.is_open() || !self.signature.holds(self.sort_of(word), names) {
            return false;
        }
        self.fuel -= 1;
        word.is_unknown()
            || self.fuel < 0
            || (0..self.arity(word)).any(|at| {
                let part = self.part(word, at);
                part.is_open() && deep(|| self.may_come_to_hold(part, names))
            })
    }

    pub fn differ(&mut self, one: Word, other: Word) -> Outcome {
        let mark = self.mark();
        let unifies = self.unify(one, other);
        let is_postponed = self.memory.waiting.len() > mark.waiting as usize;
        let lacks = self.bound_since(mark);
        self.undo(mark);
        match lacks.or_else(|| {
            if is_postponed { self.first_unknown(&[one, other]).map(Lacks::from) } else { None }
        }) {
            Some(lacks) if unifies => Err(lacks),
            _ => Ok(!unifies),
        }
    }

    pub(super) fn distinct(&mut self, list: Word) -> Outcome {
        let (items, end) = self.items(list);
        let mut result = known(end).map(|_| true);
        for (at, item) in items.iter().enumerate() {
            self.fuel -= at as i64 / 4;
            for earlier in &items[..if self.fuel < 0 { 0 } else { at }] {
                match self.differ(*earlier, *item) {
                    Ok(false) => return Ok(false),
                    other => result = result.and(other),
                }
            }
        }
        result
    }

    fn fresh(&mut self, name: Word, terms: Word) -> Outcome {
        if !name.is_unknown() {
            return Ok(!self.is_free(name, terms)?);
        }
        match self.first_name_not_in(name.kind(), terms) {
            Ok(found) => self.bind(name, found),
            // The name is among the terms itself.
            Err(unknown) if unknown == name => return Ok(false),
            Err(unknown) => return Err(unknown.into()),
        }
        Ok(true)
    }

    /// The first that will do, so that equal terms get the same one.
    pub(super) fn first_name_not_in(&mut self, sort: usize, terms: Word) -> Result<Word, Word> {
        let mut index = 0;
        while self.is_free(self.name(sort, index), terms)? {
            index += 1;
        }
        self.names = self.names.max(index + 1);
        Ok(self.name(sort, index))
    }

    fn arithmetic(&mut self, op: Op, [left, right, result]: [Word; 3]) -> Outcome {
        let (value, place) = match (op, left.as_number(), right.as_number(), result.as_number()) {
            (Op::Add, Some(a), Some(b), _) => (a.checked_add(b), result),
            (Op::Sub, Some(a), Some(b), _) => (a.checked_sub(b), result),
            (Op::Mul, Some(a), Some(b), _) => (a.checked_mul(b), result),
            (Op::Add, None, Some(b), Some(c)) => (c.checked_sub(b), left),
            (Op::Add, Some(a), None, Some(c)) => (c.checked_sub(a), right),
            (Op::Sub, None, Some(b), Some(c)) => (c.checked_add(b), left),
            (Op::Sub, Some(a), None, Some(c)) => (a.checked_sub(c), right),
            _ => {
                let mut unknowns =
                    [left, right, result].into_iter().filter(|word| word.is_unknown());
                let first = unknowns.next().unwrap_or(left);
                return Err(Lacks(first, unknowns.next().unwrap_or(first)));
            }
        };
        let value = value
            .and_then(Word::number)
            .or_else(|| self.cut("a number is over the limit of 59 bits"));
        Ok(value.is_some_and(|value| self.unify(value, place)))
    }

    fn negate(&mut self, predicate: PredicateId, task: Task) -> Outcome {
        if self.negations == MAX_NEGATIONS {
            return Ok(self.cut::<()>("`not` is nested too deeply").is_some());
        }
        let (mark, floor, cuts) = (self.mark(), self.memory.choices.len(), self.cuts);
        let mut call = self.outermost_call(predicate, task.arguments);
        call.task.depth = task.depth;
        (self.first_waiting, self.negations) = (mark.waiting, self.negations + 1);
        let start = self.call(call, &mut None);
        let is_found = deep(|| self.run(start, floor, &mut None));
        let lacks = self.bound_since(mark).filter(|_| is_found);
        self.negations -= 1;
        self.memory.choices.truncate(floor);
        self.undo(mark);
        let is_cut = !is_found && self.cuts != cuts;
        let arguments: Vec<Word> = (0..self.code.predicates[predicate].sorts.len()
            * usize::from(is_cut))
            .map(|at| self.argument(task.arguments, at))
            .collect();
        let lacks = lacks.or_else(|| self.first_unknown(&arguments).map(Lacks::from));
        if is_found || lacks.is_some() {
            self.cuts = cuts;
        }
        lacks.map_or(Ok(!is_found && !is_cut), Err)
    }

    /// Counts a state of a closure's run, and fails if the run has had it.
    fn visit(&mut self, op: Op, task: Task) -> Option<()> {
        let count = self.code.goals[task.site.goal as usize].arguments.len() - 1;
        let at = |this: &Self, at: usize| this.argument(task.arguments, at);
        if op == Op::Begin {
            let is_known = (0..count).all(|place| !self.resolved(at(self, place)).is_open());
            self.memory.runs.push((0, is_known.then(Default::default)));
            return self
                .unify(at(self, count), Word::number(self.memory.runs.len() as i64 - 1)?)
                .then_some(());
        }
        let (run, width) = (at(self, 0).as_number()? as usize, count / 2);
        let length = self.memory.runs[run].0;
        if length >= self.pass.states {
            return self.cut(super::LONG_RUN);
        }
        self.memory.runs[run].0 += 1;
        self.fuel += self.pass.take_allowance();
        let (mut digest, mut is_known) = (0u64, length >= SHORT_RUN && self.pass.finds_cycles);
        for place in 1..=width {
            let state = self.resolved(at(self, place));
            self.unify(state, at(self, place + width)).then_some(())?;
            is_known &= !state.is_open();
            digest = if is_known { digest.rotate_left(21) ^ self.digest(state) } else { 0 };
        }
        self.memory.runs[run]
            .1
            .as_mut()
            .filter(|_| is_known)
            .is_none_or(|seen| seen.insert(digest))
            .then_some(())
    }
}
