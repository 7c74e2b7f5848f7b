//! Calls that may lead back to themselves, as under subsumption, transitivity and left recursion.
//!
//! The first such call keeps a table of its answers. A call below it that is the same up to its
//! unknowns reads that table instead, and the first runs again until the table stops growing.

use super::*;
use crate::model::compiling::Word;
use crate::model::notation::deep;

pub const REPEATS: &str = "a rule can be applied again and again";

/// How many of the calls above are compared with a new one.
const LOOK_BACK: usize = 24;

pub struct Table {
    predicate: u32,
    /// The arguments in pre-order, with unknowns numbered and known parts left where they are.
    key: Vec<Word>,
    outer: u32,
    /// The caller's arguments. The call itself has a copy, so that no goal of the caller's prunes it.
    wanted: u32,
    /// The unknowns of that copy.
    unknowns: Vec<Word>,
    /// The values of those unknowns, in pre-order.
    answers: Vec<Vec<Word>>,
    /// The fewest answers that a reader had when it ran out, in this round.
    read: Option<usize>,
    has_reader: bool,
    /// Whether an answer was left out, since a goal of its own still waited.
    is_partial: bool,
}

impl Machine<'_> {
    /// With `shares`, a part with no unknowns is one word.
    fn flatten(
        &mut self,
        word: Word,
        shares: bool,
        unknowns: &mut Vec<Word>,
        flat: &mut Vec<Word>,
    ) {
        let word = self.value(word);
        self.fuel -= 1;
        if word.is_unknown() {
            let number = unknowns.iter().position(|known| *known == word).unwrap_or(unknowns.len());
            unknowns.extend((number == unknowns.len()).then_some(word));
            flat.push(Word::unknown(word.kind(), number));
        } else if !word.is_node()
            || (shares && !word.is_open())
            || self.arity(word) == 0
            || self.fuel < 0
        {
            flat.push(word);
        } else {
            flat.push(Word::node(word.kind(), 0, true));
            deep(|| {
                (0..self.arity(word))
                    .for_each(|at| self.flatten(self.part(word, at), shares, unknowns, flat))
            });
        }
    }

    fn unflatten(
        &mut self,
        flat: &mut std::slice::Iter<'_, Word>,
        unknowns: &mut Vec<Word>,
    ) -> Word {
        let word = flat.next().copied().unwrap_or(Word::constant(0));
        if word.is_unknown() {
            if word.address() == unknowns.len() {
                unknowns.push(self.unknown(word.kind()));
            }
            return unknowns[word.address()];
        }
        if word.is_name() {
            self.names = self.names.max(self.index_of(word) + 1);
        }
        if !word.is_open() {
            return word;
        }
        let parts: Vec<Word> =
            (0..self.arity(word)).map(|_| deep(|| self.unflatten(flat, unknowns))).collect();
        self.node(word.kind(), &parts)
    }

    fn key_of(&mut self, call: &Call) -> (Vec<Word>, Vec<Word>) {
        let (mut key, mut unknowns) = (Vec::new(), Vec::new());
        for at in 0..self.predicate(call).sorts.len() {
            let argument = self.resolved(self.argument(call.task.arguments, at));
            self.flatten(argument, true, &mut unknowns, &mut key);
        }
        (key, unknowns)
    }

    fn is_same_call(&mut self, table: usize, predicate: u32, key: &[Word]) -> bool {
        let mark = self.mark();
        let known = &self.memory.tables[table];
        let is_same = known.predicate == predicate
            && known.key.len() == key.len()
            && key.iter().enumerate().all(|(at, new)| {
                let old = self.memory.tables[table].key[at];
                old == *new || (!old.is_open() && !new.is_open() && self.unify(old, *new))
            });
        self.undo(mark);
        is_same
    }

    pub(super) fn call_with_table(
        &mut self,
        mut call: Call,
        guide: &mut Guidance<'_, '_>,
    ) -> Option<Place> {
        let (key, _) = self.key_of(&call);
        let mut above = call.table;
        for _ in 0..LOOK_BACK {
            if above == NONE || self.fuel < 0 {
                break;
            }
            if self.is_same_call(above as usize, call.predicate, &key) {
                self.memory.tables[above as usize].has_reader = true;
                call.table = above;
                self.offer(Options::Answers { call, next: 0 }, self.memory.alternatives.len());
                return self.retry(guide);
            }
            above = self.memory.tables[above as usize].outer;
        }
        let (mut flat, mut unknowns) = (key.iter(), Vec::new());
        let arity = if self.fuel < 0 { return None } else { self.predicate(&call).sorts.len() };
        let copy: Vec<Word> =
            (0..arity).map(|_| self.unflatten(&mut flat, &mut unknowns)).collect();
        let (predicate, outer, wanted) = (call.predicate, call.table, call.task.arguments);
        self.memory.tables.push(Table {
            predicate,
            key,
            outer,
            wanted,
            unknowns,
            answers: Vec::new(),
            read: None,
            has_reader: false,
            is_partial: false,
        });
        (call.table, call.fills_table, call.task.arguments) =
            (self.memory.tables.len() as u32 - 1, true, self.store(&copy));
        self.offer(Options::Again(call), self.memory.alternatives.len());
        let start = self.candidates(&call);
        self.try_clauses(call, start, guide)
    }

    pub(super) fn call_again(&mut self, call: Call, guide: &mut Guidance<'_, '_>) -> Option<Place> {
        let table = &mut self.memory.tables[call.table as usize];
        if table.read.take().is_some_and(|read| read < table.answers.len()) {
            let start = self.candidates(&call);
            return self.try_clauses(call, start, guide);
        }
        let is_incomplete = table.is_partial && table.has_reader;
        self.memory.choices.pop();
        if is_incomplete { self.cut(REPEATS) } else { None }
    }

    pub(super) fn next_answer(&mut self, call: Call, number: u32) -> Option<Place> {
        let table = &mut self.memory.tables[call.table as usize];
        let Some(answer) = table.answers.get(number as usize).cloned() else {
            table.read = Some(table.read.map_or(number as usize, |read| read.min(number as usize)));
            self.memory.choices.pop();
            return None;
        };
        self.memory.choices.last_mut()?.options = Options::Answers { call, next: number + 1 };
        let (mut flat, mut own) = (answer.iter(), Vec::new());
        for unknown in self.key_of(&call).1 {
            let value = self.unflatten(&mut flat, &mut own);
            self.unify(unknown, value).then_some(())?;
        }
        // It stands in the derivation with no clause.
        self.memory.activations.push(Activation { call, clause: NONE, frame: 0 });
        Some(call.next)
    }

    /// At the end of a clause that fills a table. It may give a place to go first, and fails on an
    /// answer that the caller has had.
    pub(super) fn record_answer(&mut self, place: Place) -> Option<Option<Place>> {
        let call = self.activation(place.activation).call;
        let number = call.table as usize;
        if self.pass.completes_answers
            && let Some(forced) = self.force_one(call.waiting, place)
        {
            return Some(Some(forced));
        }
        if self.has_waiting(call.waiting) {
            self.memory.tables[number].is_partial = true;
        } else {
            let (mut answer, mut own) = (Vec::new(), Vec::new());
            for at in 0..self.memory.tables[number].unknowns.len() {
                self.flatten(self.memory.tables[number].unknowns[at], false, &mut own, &mut answer);
            }
            let table = &mut self.memory.tables[number];
            self.fuel -= table.answers.len() as i64 / 8;
            if self.fuel < 0 || table.answers.contains(&answer) {
                return None;
            }
            if table.has_reader && table.answers.len() >= self.pass.answers {
                return self.cut(REPEATS);
            }
            table.answers.push(answer);
        }
        let wanted = self.memory.tables[number].wanted;
        let mut places = 0..self.predicate(&call).sorts.len();
        places
            .all(|at| self.unify(self.argument(wanted, at), self.argument(call.task.arguments, at)))
            .then_some(None)
    }
}
