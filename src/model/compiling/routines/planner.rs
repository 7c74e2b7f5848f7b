//! Finds the predicates that can run from known inputs, and makes their routines.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::Body;
use super::{Register, Routine, RoutineId};
use crate::model::compiling::{
    Code, LemmaCode, PredicateId, PredicateKind, Waits, Word, bits, has,
};
use crate::model::notation::{Signature, deep};

/// What a call gives and wants.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mode {
    pub predicate: PredicateId,
    pub inputs: u64,
    /// See [`Routine::redex`].
    pub redex: u64,
}

pub struct Planner<'a> {
    pub code: &'a Code,
    pub signature: &'a Signature,
    routines: Vec<(Mode, Routine)>,
    numbers: FxHashMap<Mode, RoutineId>,
    impossible: FxHashSet<Mode>,
}

pub fn plan_routines(code: &mut Code, signature: &Signature) {
    let (routines, numbers, impossible) = Default::default();
    let mut planner = Planner { code, signature, routines, numbers, impossible };
    for (number, predicate) in code.predicates.iter().enumerate() {
        let all = bits(0..predicate.sorts.len());
        let inputs = match predicate.kind {
            PredicateKind::Judgment => vec![all & !predicate.outputs, all],
            PredicateKind::Function | PredicateKind::Subset => vec![all & !predicate.outputs],
            PredicateKind::Context => vec![1 << predicate.subject],
            PredicateKind::List => vec![all],
            _ => Vec::new(),
        };
        for inputs in inputs {
            planner.routine(Mode { predicate: number, inputs, redex: 0 });
        }
    }
    let of_lemma = |lemma: &LemmaCode| {
        let mut routine = |predicate, inputs: &[usize]| {
            planner.routine(Mode { predicate, inputs: bits(inputs.iter().copied()), redex: 0 })
        };
        let conclusion = routine(lemma.conclusion, &lemma.concluded)?;
        let hypotheses =
            lemma.prechecks.is_empty().then(|| routine(lemma.hypotheses, &lemma.given));
        Some([hypotheses??, conclusion])
    };
    let of_lemmas: Vec<_> = code.lemmas.iter().map(of_lemma).collect();
    let (modes, routines): (Vec<Mode>, Vec<Routine>) = planner.routines.into_iter().unzip();
    for (number, mode) in modes.iter().enumerate() {
        code.predicates[mode.predicate].routines.push(number as RoutineId);
    }
    for (lemma, routines) in code.lemmas.iter_mut().zip(of_lemmas) {
        lemma.routines = routines;
        // Only the search can tell which hypothesis is not met.
        code.predicates[lemma.hypotheses].routines.clear();
    }
    for predicate in &mut code.predicates {
        predicate.routines.sort_by_key(|number| {
            let routine = &routines[*number as usize];
            (routine.output_count, routine.redex == 0)
        });
    }
    code.routines = routines;
}

impl Planner<'_> {
    /// `None` if some rule, here or further down, would need an unknown.
    pub fn routine(&mut self, mode: Mode) -> Option<RoutineId> {
        if let Some(number) = self.numbers.get(&mode) {
            return Some(*number);
        }
        let predicate = &self.code.predicates[mode.predicate];
        let is_driven = match predicate.waits {
            Waits::Never => true,
            Waits::ForAll(wanted) => wanted & !mode.inputs == 0,
            Waits::ForAny(wanted) => wanted & mode.inputs != 0,
        };
        if !is_driven || predicate.sorts.len() > 64 || self.impossible.contains(&mode) {
            return None;
        }
        // Recursive calls take it for granted, so if it fails, all that was made since is dropped.
        let number = self.routines.len();
        self.routines.push((mode, Routine::default()));
        self.numbers.insert(mode, number as RoutineId);
        let Some(routine) = deep(|| self.make(mode)) else {
            for (dropped, _) in self.routines.drain(number..) {
                self.numbers.remove(&dropped);
            }
            self.impossible.insert(mode);
            return None;
        };
        self.routines[number].1 = routine;
        Some(number as RoutineId)
    }

    fn make(&mut self, mode: Mode) -> Option<Routine> {
        let (code, Mode { inputs, redex, .. }) = (self.code, mode);
        let predicate = &code.predicates[mode.predicate];
        let arguments = || 0..predicate.sorts.len();
        let given: Vec<usize> = arguments().filter(|at| has(inputs, *at)).collect();
        // Nothing looks at what a conclusion gives.
        let is_entry = predicate.kind == PredicateKind::Entry;
        let outputs = match code.lemmas.iter().find(|lemma| lemma.hypotheses == mode.predicate) {
            Some(lemma) => bits(lemma.concluded.iter().copied()) & !inputs,
            None if is_entry => 0,
            None => bits(arguments()) & !inputs,
        };
        let mut routine = Routine {
            inputs,
            outputs,
            input_count: given.len(),
            output_count: outputs.count_ones() as usize,
            redex,
            registers: given.len(),
            is_rule: predicate.kind.has_rules() || is_entry,
            may_repeat: predicate.kind == PredicateKind::Judgment,
            ..Routine::default()
        };
        let switch = given.iter().position(|at| *at == predicate.subject).or_else(|| {
            given.iter().position(|at| code.clauses_of(mode.predicate).any(|c| c.keys[*at] != 0))
        });
        let mut starts = Vec::new();
        for clause in code.clauses_of(mode.predicate) {
            let key = switch.map_or(0, |switch| clause.keys[given[switch]]);
            let form = Some(Word(u64::from(key))).filter(|word| word.is_node()).map(Word::kind);
            let is_hole = redex != 0
                && key == 0
                && clause.head[1].as_variable() == clause.head[2].as_variable();
            starts.push((form, if is_hole { redex } else { u64::MAX }, routine.steps.len() as u32));
            Body::add(self, &mut routine, mode, clause)?;
        }
        let fitting = |wanted: Option<usize>| {
            let bit = wanted.map_or(u64::MAX, |form| Word::constant(form).form_bit());
            let fits = starts.iter().filter(|(form, ..)| form.is_none() || *form == wanted);
            fits.filter(|(_, forms, _)| forms & bit != 0).map(|(.., start)| *start).collect()
        };
        routine.otherwise = fitting(None);
        let forms = || starts.iter().filter_map(|(form, ..)| *form);
        if let Some((first, last)) = forms().min().zip(forms().max()) {
            routine.switch = switch.map(|switch| switch as Register);
            routine.cases = (first..=last).map(|form| fitting(Some(form))).collect();
            routine.first_form = first;
        }
        Some(routine)
    }
}
