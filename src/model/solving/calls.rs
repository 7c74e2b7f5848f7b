//! Calls of judgments and functions, and backtracking.

use super::*;
use crate::model::compiling::{
    KEYED, Keys, Order, Predicate, PredicateKind, Waits, Word, bits, has,
};

impl<'a> Machine<'a> {
    #[inline]
    pub fn predicate(&self, call: &Call) -> &'a Predicate {
        &self.code.predicates[call.predicate as usize]
    }

    /// The unknowns that a call should wait for.
    #[inline]
    pub fn lacks(&self, call: &Call) -> Option<Lacks> {
        let (mut bits, needs_all) = match self.predicate(call).waits {
            Waits::Never => return None,
            Waits::ForAll(bits) => (bits, true),
            Waits::ForAny(bits) => (bits, false),
        };
        let mut lacks: Option<Lacks> = None;
        while bits != 0 {
            let argument = self.argument(call.task.arguments, bits.trailing_zeros() as usize);
            match (argument.is_unknown(), needs_all) {
                (true, true) => return Some(argument.into()),
                (true, false) => {
                    lacks = Some(Lacks(lacks.map_or(argument, |lacks| lacks.0), argument))
                }
                (false, true) => {}
                (false, false) => return None,
            }
            bits &= bits - 1;
        }
        lacks
    }

    /// Whether the arguments that anything looks at have no unknowns, so that one solution is enough.
    #[inline]
    pub fn is_closed(&self, call: &Call) -> bool {
        let idle = self.code.goals[call.task.site.goal as usize].idle;
        (0..self.predicate(call).sorts.len())
            .all(|at| !self.argument(call.task.arguments, at).is_open() || has(idle, at))
    }

    #[inline]
    pub fn keys(&self, call: &Call) -> Keys {
        let mut keys = Keys::default();
        for at in 0..self.predicate(call).sorts.len().min(KEYED) {
            keys.add(at, self.argument(call.task.arguments, at).key());
        }
        keys
    }

    /// A bit for each argument that is known at the top.
    #[inline]
    pub fn known(&self, call: &Call) -> u64 {
        let is_known = |at: &usize| !self.argument(call.task.arguments, *at).is_unknown();
        bits((0..self.predicate(call).sorts.len()).filter(is_known))
    }

    /// Lists the clauses whose heads fit at the top, and gives where that list starts.
    #[inline]
    pub fn candidates(&mut self, call: &Call) -> usize {
        let (predicate, start) = (self.predicate(call), self.memory.alternatives.len());
        let (keys, mut heads) = (self.keys(call), &predicate.heads);
        if !predicate.by_key.is_empty() && predicate.subject < predicate.sorts.len() {
            let key = self.argument(call.task.arguments, predicate.subject).key();
            if key != 0 {
                heads = predicate.by_key.get(&key).unwrap_or_else(|| &predicate.by_key[&0]);
            }
        }
        for head in heads.iter().filter(|head| head.keys.may_match(keys)) {
            self.memory.alternatives.push(Alternative { number: head.clause, weight: 1 });
        }
        start
    }

    /// Makes a choice among the alternatives from `start` on, to be tried on the next failure.
    #[inline]
    pub fn offer(&mut self, options: Options, start: usize) {
        let left = start as u32..self.memory.alternatives.len() as u32;
        self.memory.choices.push(Choice { mark: self.mark(), options, left });
    }

    pub fn call(&mut self, mut call: Call, guide: &mut Guidance<'_, '_>) -> Option<Place> {
        if let Some(next) = self.call_directly(&call) {
            return next;
        }
        let height = self.memory.choices.len() as u32;
        call.is_guided = false;
        if self.predicate(&call).kind == PredicateKind::Function {
            (call.once, call.table) = (height, NONE);
            let start = self.candidates(&call);
            self.offer(Options::Clauses(call), start);
            return self.next_clause(call, guide);
        }
        let start = self.candidates(&call);
        let count = self.memory.alternatives.len() - start;
        if let Some(lacks) = self.lacks(&call).filter(|_| count > 0) {
            let first = &self.code.clauses[self.memory.alternatives[start].number as usize];
            let is_determined = count == 1
                && !first.growth.recurs
                && self.predicate(&call).kind == PredicateKind::Judgment;
            if !call.task.is_forced && !is_determined {
                self.memory.alternatives.truncate(start);
                return self.wait(call.task, call.next, lacks);
            }
            call.task.depth += 1;
            if call.task.depth > self.pass.depth {
                return self.cut("a premise has too little input");
            }
            // Any subject will do, and the small ones are soonest found.
            let clauses = &self.code.clauses;
            self.memory.alternatives[start..]
                .sort_by_key(|alternative| clauses[alternative.number as usize].growth.recurs);
            let alternatives = &self.memory.alternatives[start..];
            let leaves =
                alternatives.partition_point(|leaf| !clauses[leaf.number as usize].growth.recurs);
            if self.pass.is_shallow && (1..count).contains(&leaves) {
                self.memory.alternatives.truncate(start + leaves);
                self.cut::<()>("a premise has too little input");
            }
        }
        if self.is_closed(&call) {
            call.once = height;
        }
        if self.code.goals[call.task.site.goal as usize].loops {
            self.memory.alternatives.truncate(start);
            return self.call_with_table(call, guide);
        }
        if self.predicate(&call).kind != PredicateKind::Helper {
            call.table = NONE;
        }
        self.try_clauses(call, start, guide)
    }

    /// Tries the alternatives from `start` on.
    #[inline]
    pub fn try_clauses(
        &mut self,
        call: Call,
        start: usize,
        guide: &mut Guidance<'_, '_>,
    ) -> Option<Place> {
        match self.memory.alternatives.len() - start {
            0 => None,
            1 => {
                let only = self.memory.alternatives.pop()?;
                self.enter(&call, only.number)
            }
            _ => {
                self.offer(Options::Clauses(call), start);
                self.next_clause(call, guide)
            }
        }
    }

    /// Takes an alternative of the last choice. The choice goes with its last one, unless it `stays`.
    #[inline]
    fn take(
        &mut self,
        is_guided: bool,
        stays: bool,
        guide: &mut Guidance<'_, '_>,
    ) -> Option<(u32, bool)> {
        let Memory { choices, alternatives, .. } = &mut self.memory;
        let left = &mut choices.last_mut()?.left;
        let (first, end) = (left.start as usize, left.end as usize);
        if let Some(guide) = guide.as_mut().filter(|_| is_guided && first + 1 < end) {
            let picked = guide.pick(&alternatives[first..end]);
            alternatives.swap(first, first + picked);
        }
        let taken = alternatives[..end].get(first).map(|alternative| alternative.number);
        left.start += 1;
        let is_last = first + usize::from(!stays) >= end;
        if is_last {
            choices.pop();
        }
        Some((taken?, is_last))
    }

    fn next_clause(&mut self, call: Call, guide: &mut Guidance<'_, '_>) -> Option<Place> {
        // A function's choice stays until it commits, which may need to undo the match.
        let commits = self.predicate(&call).kind == PredicateKind::Function && !call.is_narrowing;
        let mark = self.memory.choices.last()?.mark;
        loop {
            // After a cut it is not known that the earlier clauses fail.
            if commits && self.cuts != call.cuts {
                self.memory.choices.pop();
                return None;
            }
            let (clause, is_last) = self.take(call.is_guided, commits, guide)?;
            let entered = self.enter(&call, clause);
            if entered.is_some() || is_last {
                return entered;
            }
            self.undo(mark);
        }
    }

    #[inline]
    pub fn enter(&mut self, call: &Call, number: u32) -> Option<Place> {
        let clause = &self.code.clauses[number as usize];
        let frame = self.memory.heap.len();
        self.memory.heap.extend(clause.frame.iter().map(|unknown| unknown.moved_by(frame)));
        let focus = if clause.origin.is_some() { Focus::of(call) } else { call.focus };
        (self.focus, self.current) = (focus, call.task.site.activation);
        self.all_match(&clause.head, call.task.arguments as usize, frame).then_some(())?;
        if clause.growth.is_detour {
            let is_stacked = self.code.goals[call.task.site.goal as usize].loops;
            if self.detours >= self.pass.detours || (is_stacked && self.pass.is_shallow) {
                return self.cut(super::tables::REPEATS);
            }
            self.detours += 1;
        }
        let order =
            if call.is_guided || call.is_narrowing { Order::Building } else { Order::Checking };
        let (call, goal) = (Call { focus, ..*call }, clause.entry[order as usize]);
        self.memory.activations.push(Activation { call, clause: number, frame: frame as u32 });
        Some(Place { goal, activation: self.memory.activations.len() as u32 - 1 })
    }

    /// Goes back to the last choice.
    pub fn retry(&mut self, guide: &mut Guidance<'_, '_>) -> Option<Place> {
        let Choice { mark, options, ref left } = *self.memory.choices.last()?;
        self.memory.alternatives.truncate(left.end as usize);
        self.undo(mark);
        match options {
            Options::Clauses(call) => self.next_clause(call, guide),
            Options::Values { unknown, next, is_guided } => {
                let (number, _) = self.take(is_guided, false, guide)?;
                guide.iter_mut().for_each(|guide| guide.note_value(number));
                let value = self.alternative_value(unknown.kind(), number);
                self.bind(unknown, value);
                Some(next)
            }
            Options::Solutions { outputs, arguments, next } => {
                let (solution, _) = self.take(false, false, guide)?;
                self.give_outputs(outputs, arguments, solution).then_some(next)
            }
            Options::Answers { call, next } => self.next_answer(call, next),
            Options::Again(call) => self.call_again(call, guide),
        }
    }

    #[inline]
    pub(super) fn finish(&mut self, place: Place) -> Option<Place> {
        let Call { next, once, waiting, cuts, fills_table, is_guided, .. } =
            self.activation(place.activation).call;
        // Nothing outside a closed call can tell its goals any more.
        if once != NONE
            && !is_guided
            && let Some(forced) = self.force_one(waiting, place)
        {
            return Some(forced);
        }
        if fills_table && let Some(first) = self.record_answer(place)? {
            return Some(first);
        }
        if once != NONE {
            self.memory.choices.truncate(once as usize);
            self.cuts = cuts;
        }
        Some(next)
    }

    /// A clause of a function applies only if it matched without guessing anything.
    pub(super) fn commit(&mut self, place: Place, guide: &mut Guidance<'_, '_>) -> Option<Place> {
        let (call, next) =
            (self.activation(place.activation).call, Place { goal: place.goal + 1, ..place });
        if call.is_narrowing {
            return Some(next);
        }
        let mark = self.memory.choices[call.once as usize].mark;
        if let Some(lacks) = self.bound_since(mark) {
            self.memory.choices.truncate(call.once as usize);
            self.undo(mark);
            self.cuts = call.cuts;
            return self.stall_or_ask(call.task, call.next, lacks, guide);
        }
        if let Some(forced) = self.force_one(call.waiting, place) {
            return Some(forced);
        }
        self.memory.choices.truncate(call.once as usize);
        let is_guided = self.activation(call.task.site.activation).call.is_guided;
        let own = &mut self.memory.activations[place.activation as usize].call;
        (own.once, own.is_guided) = (NONE, is_guided);
        Some(next)
    }

    /// A call that tries the clauses of a function as alternatives, and then checks what it guessed.
    pub fn narrowing(&mut self, task: Task, next: Place, function: usize) -> Call {
        let next = self.resume(Task { is_forced: false, is_narrowed: true, ..task }, next);
        Call {
            task: Task { depth: task.depth + 1, ..task },
            next,
            is_narrowing: true,
            ..self.outermost_call(function, task.arguments)
        }
    }

    pub(super) fn alternative_value(&mut self, sort: usize, number: u32) -> Word {
        use crate::model::notation::Kind;
        match self.signature.sorts[sort].kind {
            Kind::Names(_) => {
                self.names = self.names.max(number + 1);
                self.name(sort, number)
            }
            Kind::Numbers => Word::number(i64::from(number as i32)).unwrap_or(Word(0)),
            _ => self.skeleton(number as usize),
        }
    }
}
