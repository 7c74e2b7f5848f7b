//! Guesses what each judgment takes apart and what it gives, and finds the calls that may loop.

use fixedbitset::FixedBitSet;

use super::*;
use crate::model::checking::{RelationKind, Theory};

impl Goal {
    pub fn callee(&self) -> Option<PredicateId> {
        if let Op::Call(callee) | Op::Apply(callee) | Op::Not(callee) = self.op {
            Some(callee)
        } else {
            None
        }
    }
}

/// For each predicate, those that it leads to.
pub fn reach(code: &Code) -> Vec<FixedBitSet> {
    let callees = |predicate| {
        code.clauses_of(predicate).flat_map(|clause| &clause.goals).filter_map(Goal::callee)
    };
    let from = |start| {
        let (mut reached, mut ahead) =
            (FixedBitSet::with_capacity(code.predicates.len()), vec![start]);
        while let Some(next) = ahead.pop() {
            ahead.extend(callees(next).filter(|callee| !reached.put(*callee)));
        }
        reached
    };
    (0..code.predicates.len()).map(from).collect()
}

/// The variables that stand for proper parts of a pattern, lists and their elements included.
pub fn parts_of(code: &Code, clause: &Clause, pattern: &Pattern) -> Vec<usize> {
    let mut parts = if pattern.as_variable().is_some() { Vec::new() } else { pattern.variables() };
    for _ in 0..2 {
        for goal in &clause.goals {
            let lists = match goal.callee().map(|callee| &code.predicates[callee]) {
                Some(Predicate {
                    kind: PredicateKind::List,
                    waits: Waits::ForAny(lists),
                    sorts,
                    ..
                }) if goal.premise == 0 => {
                    if sorts.len() == 3 {
                        0b111
                    } else {
                        *lists
                    }
                }
                _ => 0,
            };
            let found = goal.arguments.iter().enumerate().filter(|(at, _)| has(lists, *at));
            let found: Vec<usize> = found.flat_map(|(_, argument)| argument.variables()).collect();
            if found.iter().any(|variable| parts.contains(variable)) {
                parts.extend(found);
            }
        }
    }
    parts
}

/// The arguments that a predicate waits for.
pub fn drivers(predicate: &Predicate) -> impl Iterator<Item = usize> + use<> {
    let bits =
        if let Waits::ForAll(bits) | Waits::ForAny(bits) = predicate.waits { bits } else { 0 };
    (0..predicate.sorts.len()).filter(move |at| has(bits, *at))
}

pub fn infer(code: &mut Code, theory: &Theory) {
    for judgment in 0..theory.relations.len() {
        let arity = code.predicates[judgment].sorts.len();
        match theory.relations[judgment].kind {
            RelationKind::Judgment if arity > 0 => {
                let subject = subject(code, judgment);
                let inputs = 1 << subject | exchanged_with(code, judgment, subject);
                let outputs = outputs(code, judgment, subject, inputs);
                let predicate = &mut code.predicates[judgment];
                (predicate.subject, predicate.waits, predicate.outputs) =
                    (subject, Waits::ForAll(inputs), outputs);
            }
            RelationKind::Function => {
                let forms = |at: usize| {
                    code.clauses_of(judgment).filter(|clause| clause.head[at].key() != 0).count()
                };
                code.predicates[judgment].subject =
                    (0..arity - 1).rev().max_by_key(|at| forms(*at)).unwrap_or(0);
                code.predicates[judgment].outputs = 1 << (arity - 1);
            }
            RelationKind::Closure { step, fixed } => {
                let moving: Vec<usize> = (0..arity).filter(|slot| !has(fixed, *slot)).collect();
                let subject = Some(code.predicates[step].subject)
                    .filter(|at| moving[..moving.len() / 2].contains(at))
                    .unwrap_or(moving[0]);
                let predicate = &mut code.predicates[judgment];
                (predicate.subject, predicate.waits) = (subject, Waits::ForAll(1 << subject));
                predicate.outputs = bits(moving[moving.len() / 2..].iter().copied());
            }
            RelationKind::Judgment => {}
        }
    }
    mark_loops(code);
    mark_idle_arguments(code);
}

/// The length of the first half, if the sorts end in two like halves as those of a step do.
fn before_second_half(sorts: &[usize]) -> Option<usize> {
    let half = (1..=sorts.len() / 2).rev().find(|half| {
        sorts[sorts.len() - 2 * half..sorts.len() - half] == sorts[sorts.len() - half..]
    })?;
    Some(sorts.len() - half)
}

/// The argument in which the rules differ most, and of which they pass on parts.
fn subject(code: &Code, judgment: PredicateId) -> usize {
    let sorts = &code.predicates[judgment].sorts;
    let score = |at: usize| {
        let mut keys = Vec::new();
        let mut score = 0;
        for clause in code.clauses_of(judgment) {
            let (pattern, parts) = (&clause.head[at], parts_of(code, clause, &clause.head[at]));
            let is_plugged = |goal: &Goal| {
                goal.callee()
                    .is_some_and(|callee| code.predicates[callee].kind == PredicateKind::Context)
                    && goal.arguments[2] == *pattern
            };
            let shrinks = |goal: &Goal| {
                goal.op == Op::Call(judgment)
                    && goal.arguments[at]
                        .as_variable()
                        .is_some_and(|variable| parts.contains(&variable))
            };
            score += 2 * usize::from(clause.goals.iter().any(shrinks))
                + usize::from(clause.goals.iter().any(is_plugged));
            score += usize::from(pattern.key() != 0)
                + usize::from(pattern.key() != 0 && !keys.contains(&pattern.key()));
            keys.push(pattern.key());
        }
        score
    };
    // A later argument must be clearly better, since results are written last.
    let candidates = 1..before_second_half(sorts).unwrap_or(sorts.len());
    candidates
        .fold(
            (0, score(0)),
            |best, at| if 4 * score(at) > 5 * best.1 { (at, score(at)) } else { best },
        )
        .0
}

/// The arguments whose parts become the subject of a premise, as under contravariance.
fn exchanged_with(code: &Code, judgment: PredicateId, subject: usize) -> u64 {
    let is_exchanged = |at: &usize| {
        code.clauses_of(judgment).any(|clause| {
            let (parts, own) =
                (parts_of(code, clause, &clause.head[*at]), clause.head[subject].variables());
            let mut premises = clause.goals.iter().filter(|goal| goal.op == Op::Call(judgment));
            premises.any(|goal| {
                let is_part = |at: usize, parts: &[usize]| {
                    goal.arguments[at]
                        .as_variable()
                        .is_some_and(|variable| parts.contains(&variable))
                };
                is_part(subject, &parts) && !is_part(subject, &own) && is_part(*at, &own)
            })
        })
    };
    bits((0..code.predicates[judgment].sorts.len()).filter(is_exchanged))
}

/// The second half of a step, and otherwise what follows the subject and no rule leaves free.
fn outputs(code: &Code, judgment: PredicateId, subject: usize, inputs: u64) -> u64 {
    let sorts = &code.predicates[judgment].sorts;
    let is_determined = |at: &usize| {
        *at + 1 == sorts.len()
            || code.clauses_of(judgment).all(|clause| {
                let earlier = clause.head[..*at].iter().flat_map(Pattern::variables);
                let known: Vec<usize> =
                    earlier.chain(clause.goals.iter().flat_map(Goal::variables)).collect();
                clause.head[*at].variables().iter().all(|variable| known.contains(variable))
            })
    };
    let outputs = match before_second_half(sorts) {
        Some(first) => bits(first..sorts.len()),
        None => bits((subject + 1..sorts.len()).filter(is_determined)),
    };
    outputs & !inputs
}

fn mark_loops(code: &mut Code) {
    let reach = reach(code);
    for number in 0..code.clauses.len() {
        let clause = &code.clauses[number];
        let own = &code.predicates[clause.predicate];
        let parts: Vec<usize> =
            drivers(own).flat_map(|at| parts_of(code, clause, &clause.head[at])).collect();
        let loops = |goal: &Goal| {
            let Op::Call(callee) = goal.op else { return false };
            let is_part = |at: usize| {
                goal.arguments[at].as_variable().is_some_and(|variable| parts.contains(&variable))
            };
            let is_user = matches!(
                code.predicates[callee].kind,
                PredicateKind::Judgment | PredicateKind::Subset
            );
            let is_step = clause.goals.iter().any(|goal| goal.op == Op::Visit);
            is_user
                && !is_step
                && reach[callee].contains(clause.predicate)
                && !drivers(&code.predicates[callee]).any(is_part)
        };
        let marks: Vec<bool> = clause.goals.iter().map(loops).collect();
        let is_general = own.kind == PredicateKind::Judgment
            && own.clauses.len() > 1
            && clause.head.get(own.subject).is_some_and(|subject| subject.key() == 0);
        let clause = &mut code.clauses[number];
        clause.growth.loops = marks.contains(&true);
        clause.growth.is_detour = clause.growth.loops && is_general;
        clause.goals.iter_mut().zip(marks).for_each(|(goal, loops)| goal.loops = loops);
    }
    // Rules such as subsumption and transitivity are tried last.
    for predicate in
        code.predicates.iter_mut().filter(|predicate| predicate.kind != PredicateKind::Function)
    {
        predicate.clauses.sort_by_key(|clause| code.clauses[*clause as usize].growth.is_detour);
    }
}

/// A call needs only one solution if its other arguments are known.
fn mark_idle_arguments(code: &mut Code) {
    for clause in &mut code.clauses {
        let mut counts = vec![0; clause.variables.len()];
        let seen_outside =
            match code.lemmas.iter().find(|lemma| lemma.hypotheses == clause.predicate) {
                Some(lemma) => lemma.concluded.clone(),
                None => clause.head.iter().flat_map(Pattern::variables).collect(),
            };
        seen_outside
            .into_iter()
            .chain(clause.goals.iter().flat_map(Goal::variables))
            .for_each(|variable| counts[variable] += 1);
        for goal in &mut clause.goals {
            let is_idle = |at: &usize| {
                goal.arguments[*at].as_variable().is_some_and(|variable| counts[variable] == 1)
            };
            goal.idle = bits((0..goal.arguments.len()).filter(is_idle));
        }
    }
}
