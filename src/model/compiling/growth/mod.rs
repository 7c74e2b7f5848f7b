//! What the generator needs to know of the rules: which premises build the subject, which rules can
//! end it, which terms the other rules look for, and which hypotheses make a case.

mod lemmas;
mod menus;

pub use menus::{Lookup, Menu, Part, Wish, write_menus};

use fixedbitset::FixedBitSet;

use super::modes::{drivers, parts_of, reach};
use super::*;
use crate::model::checking::Theory;
use crate::model::notation::{Kind, Signature};

pub fn prepare(code: &mut Code, theory: &Theory) {
    let reach = reach(code);
    mark_builders(code, &theory.signature, &reach);
    describe_clauses(code, &reach);
    collect_shapes(code, &theory.signature, &reach);
    (0..code.lemmas.len()).for_each(|lemma| lemmas::plan_lemma(code, theory, &reach, lemma));
    for (number, clause) in code
        .clauses
        .iter()
        .enumerate()
        .filter(|(_, clause)| code.predicates[clause.predicate].kind == PredicateKind::Judgment)
    {
        let premises =
            clause.origin.as_ref().map_or(0, |origin| origin.premises.len().min(255) as u8);
        code.waivable.extend((1..=premises).map(|premise| (number as u32, premise)));
    }
}

fn mark_builders(code: &mut Code, signature: &Signature, reach: &[FixedBitSet]) {
    // Types and the like are best left unknown.
    let is_substantial: Vec<bool> = (code.predicates.iter())
        .map(|predicate| {
            predicate.kind == PredicateKind::Judgment
                && predicate.sorts.get(predicate.subject).is_some_and(|sort| {
                    signature.sorts[*sort].kind == Kind::Syntax && !code.is_annotation[*sort]
                })
        })
        .collect();
    // Helpers are made before the clauses that call them, but one may call itself.
    for number in (0..code.clauses.len()).flat_map(|number| [number; 2]) {
        let clause = &code.clauses[number];
        let own = &code.predicates[clause.predicate];
        let subject: Vec<usize> = match own.kind {
            PredicateKind::Helper | PredicateKind::Entry => (0..clause.variables.len()).collect(),
            _ => drivers(own)
                .flat_map(|at| {
                    [parts_of(code, clause, &clause.head[at]), clause.head[at].variables()].concat()
                })
                .collect(),
        };
        let builds = |goal: &Goal| {
            let Op::Call(callee) = goal.op else { return false };
            let called = &code.predicates[callee];
            let has_subject = || {
                drivers(called)
                    .flat_map(|at| goal.arguments[at].variables())
                    .any(|variable| subject.contains(&variable))
            };
            match called.kind {
                PredicateKind::List | PredicateKind::Helper => code
                    .clauses_of(callee)
                    .flat_map(|clause| &clause.goals)
                    .any(|goal| goal.builds > 0),
                PredicateKind::Judgment if own.kind == PredicateKind::Entry => true,
                PredicateKind::Judgment => {
                    (is_substantial[callee] || reach[callee].contains(clause.predicate))
                        && has_subject()
                }
                _ => false,
            }
        };
        let marks: Vec<bool> = clause.goals.iter().map(builds).collect();
        let extends = |goal: &Goal| {
            goal.callee().is_some_and(|callee| {
                let contexts =
                    &goal.arguments[..code.predicates[callee].subject.min(goal.arguments.len())];
                contexts.iter().any(|context| matches!(context, Pattern::Node(..)))
            })
        };
        let builders = || (0..marks.len()).filter(|at| marks[*at]);
        let extending: Vec<usize> = builders().filter(|at| extends(&clause.goals[*at])).collect();
        let is_let = extending.len() == 1 && builders().count() == 2;
        let clause = &mut code.clauses[number];
        clause.growth.is_let = is_let;
        for (at, goal) in clause.goals.iter_mut().enumerate() {
            goal.builds = if marks[at] {
                marks[at..].iter().filter(|builds| **builds).count().min(255) as u8
            } else {
                0
            };
            goal.extends = extending.contains(&at);
        }
    }
}

fn describe_clauses(code: &mut Code, reach: &[FixedBitSet]) {
    fn builders(clause: &Clause) -> impl Iterator<Item = (&Goal, PredicateId)> {
        clause
            .goals
            .iter()
            .filter(|goal| goal.builds > 0)
            .filter_map(|goal| Some((goal, goal.callee()?)))
    }
    let cost = |clause: &Clause, least: &[usize]| {
        let own = usize::from(code.predicates[clause.predicate].kind == PredicateKind::Judgment);
        builders(clause).fold(own, |sum: usize, (_, callee)| sum.saturating_add(least[callee]))
    };
    let mut least = vec![usize::MAX; code.predicates.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for clause in &code.clauses {
            let cost = cost(clause, &least);
            changed |= cost < least[clause.predicate];
            least[clause.predicate] = least[clause.predicate].min(cost);
        }
    }
    let describe = |clause: &Clause| {
        let own = &code.predicates[clause.predicate];
        let recursive = || {
            builders(clause)
                .filter(|(goal, callee)| !goal.loops && reach[*callee].contains(clause.predicate))
        };
        let is_taken_apart = |at: &usize| {
            let parts = parts_of(code, clause, &clause.head[*at]);
            let is_part = |argument: &Pattern| {
                argument.as_variable().is_some_and(|variable| parts.contains(&variable))
            };
            recursive().all(|(goal, callee)| {
                if callee == clause.predicate {
                    is_part(&goal.arguments[*at])
                } else {
                    goal.arguments.iter().any(is_part)
                }
            })
        };
        let is_leaf = builders(clause).next().is_none();
        let has_context: Vec<usize> =
            clause.head.iter().take(own.subject).flat_map(Pattern::variables).collect();
        let in_subject = clause.head.get(own.subject).map(Pattern::variables).unwrap_or_default();
        let joins = |goal: &Goal| {
            [&has_context, &in_subject]
                .iter()
                .all(|side| goal.variables().iter().any(|variable| side.contains(variable)))
        };
        let is_looked_up = clause.goals.iter().any(joins);
        // The conclusion itself may take the context apart.
        let is_in_context = own.subject > 0 && clause.head[own.subject - 1].key() != 0;
        let takes_apart =
            bits((0..clause.head.len()).filter(|at| *at != own.subject).filter(is_taken_apart));
        let outputs = || (0..clause.head.len()).filter(|at| has(own.outputs, *at));
        let is_sequence = match builders(clause).collect::<Vec<_>>()[..] {
            [(first, one), (last, other)] if [one, other] == [clause.predicate; 2] => {
                let is_plain = |at| !matches!(first.arguments[at], Pattern::Node(..));
                own.outputs != 0
                    && clause.goals.len() == 2
                    && outputs().all(|at| {
                        is_plain(at)
                            && first.arguments[at] != clause.head[at]
                            && last.arguments[at] == clause.head[at]
                    })
            }
            _ => false,
        };
        let looks_up = is_leaf && (is_looked_up || is_in_context);
        let is_again = |goal: &&Goal| {
            goal.op == Op::Call(clause.predicate)
                && goal.arguments.get(own.subject) == clause.head.get(own.subject)
        };
        Growth {
            is_double: clause.goals.iter().filter(is_again).count() > 1,
            is_sequence: is_sequence && !clause.growth.is_let,
            is_operator: is_leaf
                && !looks_up
                && outputs().any(|at| !matches!(clause.head[at], Pattern::Atom(_))),
            eliminates: recursive().next().is_some()
                && !is_sequence
                && takes_apart & own.outputs == 0
                && !clause.growth.is_let,
            calls_itself: clause.goals.iter().any(|goal| goal.callee() == Some(clause.predicate)),
            recurs: recursive().next().is_some(),
            is_least: cost(clause, &least) == least[clause.predicate],
            takes_apart,
            looks_up,
            is_reflexive: matches!(&clause.head[..], [.., one, other] if one == other)
                && own.kind == PredicateKind::Judgment,
            ..clause.growth
        }
    };
    let described: Vec<Growth> = code.clauses.iter().map(describe).collect();
    code.clauses.iter_mut().zip(described).for_each(|(clause, growth)| clause.growth = growth);
}

/// The patterns of at least two forms that rules, functions and subsets match on.
fn collect_shapes(code: &mut Code, signature: &Signature, reach: &[FixedBitSet]) {
    fn outline(pattern: &Pattern) -> Pattern {
        match pattern {
            Pattern::Node(form, parts) => Pattern::Node(*form, parts.iter().map(outline).collect()),
            Pattern::Atom(_) => pattern.clone(),
            _ => Pattern::Variable(0),
        }
    }
    let abstracts = |clause: &&Clause| {
        matches!(
            clause.goals.iter().find(|goal| goal.builds > 0),
            Some(Goal { builds: 1, extends: true, .. })
        )
    };
    let subject =
        |clause: &Clause| Some(clause.head.get(code.predicates[clause.predicate].subject)?.key());
    let is_term = |key: u32| {
        let word = Word(u64::from(key));
        word.is_node() && code.is_term[signature.forms[word.kind()].sort]
    };
    let mut abstractions: Vec<u32> = code
        .clauses
        .iter()
        .filter(abstracts)
        .filter_map(subject)
        .filter(|key| is_term(*key))
        .collect();
    // Where typing is a function, only the grammar shows them.
    if abstractions.is_empty() {
        let forms = (0..signature.forms.len()).filter(|form| signature.is_abstraction(*form));
        abstractions
            .extend(forms.map(|form| Word::constant(form).key()).filter(|key| is_term(*key)));
    }
    let mut shapes: Vec<Vec<Shape>> = signature.sorts.iter().map(|_| Vec::new()).collect();
    for (number, clause) in code.clauses.iter().enumerate() {
        let own = &code.predicates[clause.predicate];
        if !matches!(
            own.kind,
            PredicateKind::Judgment | PredicateKind::Function | PredicateKind::Subset
        ) {
            continue;
        }
        let is_plug = |goal: &&Goal| {
            goal.callee()
                .is_some_and(|callee| code.predicates[callee].kind == PredicateKind::Context)
        };
        let redexes = clause.goals.iter().filter(is_plug).map(|goal| &goal.arguments[1]);
        let inputs = clause
            .head
            .iter()
            .enumerate()
            .filter(|(at, _)| !has(own.outputs, *at))
            .map(|(_, pattern)| pattern);
        for pattern in inputs.chain(redexes) {
            let Pattern::Node(form, parts) = pattern else { continue };
            let of_sort = &mut shapes[signature.forms[*form].sort];
            if parts.iter().any(|part| part.key() != 0)
                && of_sort.iter().all(|known| outline(&known.pattern) != outline(pattern))
            {
                let form = &signature.forms[*form];
                let is_argument =
                    |(part, sort): (&Pattern, &usize)| part.key() == 0 && *sort == form.sort;
                let binds = parts.iter().any(|part| abstractions.contains(&part.key()))
                    && parts.iter().zip(&form.slots).any(is_argument);
                of_sort.push(Shape { clause: number as u32, pattern: pattern.clone(), binds });
            }
        }
    }
    let is_redex = |pattern: &Pattern| {
        shapes
            .iter()
            .flatten()
            .any(|shape| shape.binds && outline(&shape.pattern) == outline(pattern))
    };
    // A function that knows no redex, as substitution does not, only passes through.
    let reduces = |predicate: PredicateId| {
        code.predicates[predicate].kind != PredicateKind::Function
            || code.clauses_of(predicate).flat_map(|clause| &clause.head).any(is_redex)
    };
    let goes_under = |clause: &&Clause| {
        clause.growth.calls_itself
            && clause.goals.iter().all(|goal| !goal.extends)
            && subject(clause).is_some_and(|key| abstractions.contains(&key))
            && reduces(clause.predicate)
    };
    let going: Vec<PredicateId> =
        code.clauses.iter().filter(goes_under).map(|clause| clause.predicate).collect();
    for lemma in &mut code.lemmas {
        let reached = [lemma.hypotheses, lemma.conclusion].map(|entry| &reach[entry]);
        lemma.goes_under_binders = going.iter().any(|at| reached.iter().any(|set| set[*at]));
    }
    code.shapes = shapes;
}
