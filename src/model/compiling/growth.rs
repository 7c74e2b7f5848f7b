//! What the generator needs to know of the rules: which premises build the subject, which rules can
//! end it, which terms the other rules look for, and which hypotheses make a case.

use fixedbitset::FixedBitSet;

use super::modes::{drivers, parts_of, reach};
use super::*;
use crate::model::checking::Theory;
use crate::model::notation::{Head, Kind, Signature};

pub fn prepare(code: &mut Code, theory: &Theory) {
    let reach = reach(code);
    mark_builders(code, &theory.signature, &reach);
    describe_clauses(code, &reach);
    collect_shapes(code, &theory.signature);
    (0..code.lemmas.len()).for_each(|lemma| plan_lemma(code, theory, &reach, lemma));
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
                contexts.iter().any(|context| {
                    matches!(context, Pattern::Node(..))
                        && context.variables().iter().any(|variable| subject.contains(variable))
                })
            })
        };
        let builders = || (0..marks.len()).filter(|at| marks[*at]);
        let extending: Vec<usize> = builders().filter(|at| extends(&clause.goals[*at])).collect();
        let spine = extending.last().copied().or(builders().next_back());
        let is_let = extending.len() == 1 && builders().count() > 1;
        let clause = &mut code.clauses[number];
        clause.growth.is_let = is_let;
        for (at, goal) in clause.goals.iter_mut().enumerate() {
            goal.builds = if marks[at] {
                marks[at..].iter().filter(|builds| **builds).count().min(255) as u8
            } else {
                0
            };
            goal.is_spine = spine == Some(at);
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
        Growth {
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
            ..clause.growth
        }
    };
    let described: Vec<Growth> = code.clauses.iter().map(describe).collect();
    code.clauses.iter_mut().zip(described).for_each(|(clause, growth)| clause.growth = growth);
}

/// The patterns of at least two forms that rules, functions and subsets match on.
fn collect_shapes(code: &mut Code, signature: &Signature) {
    fn outline(pattern: &Pattern) -> Pattern {
        match pattern {
            Pattern::Node(form, parts) => Pattern::Node(*form, parts.iter().map(outline).collect()),
            Pattern::Atom(_) => pattern.clone(),
            _ => Pattern::Variable(0),
        }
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
                of_sort.push(Shape { clause: number as u32, pattern: pattern.clone() });
            }
        }
    }
    code.shapes = shapes;
}

/// Decides what a case of a lemma gives, and from which hypotheses it is derived.
fn plan_lemma(code: &mut Code, theory: &Theory, reach: &[FixedBitSet], number: usize) {
    let lemma = &code.lemmas[number];
    let clause = &code.clauses[code.predicates[lemma.hypotheses].clauses[0] as usize];
    let (mut inputs, mut known) = (Vec::new(), Vec::new());
    let is_main = |goal: &&Goal| match goal.callee() {
        Some(callee) => {
            !matches!(code.predicates[callee].kind, PredicateKind::Subset)
                && (goal.premise > 0 || goal.builds > 0)
        }
        None => true,
    };
    for goal in clause.goals.iter().filter(is_main) {
        let is_known =
            |pattern: &Pattern| pattern.variables().iter().all(|variable| known.contains(variable));
        let outputs = match goal.op {
            Op::Call(callee) | Op::Apply(callee) => code.predicates[callee].outputs,
            Op::Equal if is_known(&goal.arguments[0]) => 0b10,
            Op::Equal | Op::Fresh => 1,
            Op::Subst | Op::Fill | Op::Add | Op::Sub | Op::Mul | Op::Generalise(_) => {
                1 << (goal.arguments.len() - 1)
            }
            _ => 0,
        };
        // Of two peers, as in `M1 ~ M2`, neither follows from the other.
        let sorts = goal
            .callee()
            .filter(|callee| code.predicates[*callee].kind == PredicateKind::Judgment)
            .map_or(&[][..], |callee| &code.predicates[callee].sorts);
        let has_new_peer = |at: &usize| {
            (0..*at).any(|peer| sorts[peer] == sorts[*at] && !is_known(&goal.arguments[peer]))
        };
        let is_used_later = |at: &usize| {
            clause.goals.iter().any(|later| {
                later.premise > goal.premise
                    && goal.arguments[*at]
                        .variables()
                        .iter()
                        .any(|variable| later.variables().contains(variable))
            })
        };
        let outputs = outputs & !bits((0..sorts.len()).filter(has_new_peer).filter(is_used_later));
        let needed = goal.arguments.iter().enumerate().filter(|(at, _)| !has(outputs, *at));
        inputs.extend(
            needed
                .flat_map(|(_, argument)| argument.variables())
                .filter(|variable| !known.contains(variable)),
        );
        known.extend(goal.variables());
    }
    let program = theory.program.as_ref().map(|program| program.metavariable.head);
    let is_given = |at: &usize| match lemma.variables[*at].name {
        Some(name) if matches!(program, Some(Head::Meta(_, program)) if program == name) => true,
        Some(name) => {
            !name.to_string().starts_with('#') && (inputs.contains(at) || !known.contains(at))
        }
        None => false,
    };
    let given: Vec<usize> = if lemma.given.is_empty() {
        (0..lemma.variables.len()).filter(is_given).collect()
    } else {
        lemma.given.clone()
    };

    // A hypothesis is needed if it is the first to speak of something given, or only compares.
    let premises = clause.goals.iter().map(|goal| goal.premise).max().unwrap_or(0);
    let of = |premise: u8| clause.goals.iter().filter(move |goal| goal.premise == premise);
    let runs = |premise: u8| {
        of(premise).any(|goal| {
            goal.callee().is_some_and(|callee| {
                !matches!(code.predicates[callee].kind, PredicateKind::Subset)
            })
        })
    };
    let (mut seen, mut needed, mut optional) = (Vec::new(), Vec::new(), Vec::new());
    for premise in 0..=premises {
        let mentioned: Vec<usize> = of(premise).flat_map(Goal::variables).collect();
        let is_new = |variable: &usize| given.contains(variable) && !seen.contains(variable);
        let has_new_subject = of(premise).any(|goal| {
            goal.callee().is_some_and(|callee| {
                drivers(&code.predicates[callee])
                    .any(|at| goal.arguments[at].variables().iter().any(is_new))
            })
        });
        // A function may rule out what the hypotheses before it have left open.
        let constrains = of(premise).all(|goal| matches!(goal.op, Op::Apply(_) | Op::Equal))
            && mentioned.iter().any(|variable| given.contains(variable));
        match (has_new_subject || !runs(premise), constrains || mentioned.iter().any(is_new)) {
            (true, _) => needed.push(premise),
            (false, true) => optional.push(premise),
            (false, false) => continue,
        }
        seen.extend(mentioned.into_iter().filter(|_| runs(premise)));
    }
    needed.sort_by_key(|premise| runs(*premise));
    let goals = |premises: &[u8]| {
        premises.iter().flat_map(|premise| of(*premise)).cloned().collect::<Vec<_>>()
    };
    let mut bodies = vec![goals(&needed)];
    if !optional.is_empty() {
        let mut all = [needed, optional].concat();
        all.sort_by_key(|premise| (runs(*premise), *premise));
        bodies.push(goals(&all));
    }
    let typed_by = |query: PredicateId| {
        code.clauses_of(query)
            .flat_map(|clause| &clause.goals)
            .filter_map(Goal::callee)
            .collect::<Vec<_>>()
    };
    let types = |goal: &&Goal| {
        let Some(callee) =
            goal.callee().filter(|callee| code.predicates[*callee].kind != PredicateKind::Subset)
        else {
            return false;
        };
        let outputs = code.predicates[callee].outputs;
        let takes_any_type = goal
            .arguments
            .iter()
            .enumerate()
            .all(|(at, argument)| !has(outputs, at) || argument.key() == 0);
        takes_any_type
            && code.queries[0].map_or(goal.premise == 1 && goal.builds > 0, |query| {
                typed_by(query).contains(&callee)
            })
    };
    let typing = clause.goals.iter().find(types).map_or(0, |goal| goal.premise);
    let may_loop = |goal: &Goal| {
        let mut reached = goal.callee().into_iter().flat_map(|callee| reach[callee].ones());
        reached.any(|predicate| code.clauses_of(predicate).any(|clause| clause.growth.is_detour))
    };
    let is_ready = |premise: &u8| {
        let mut calls =
            of(*premise).filter_map(|goal| Some((goal, &code.predicates[goal.callee()?])));
        calls.all(|(goal, callee)| {
            let mut inputs = (0..goal.arguments.len())
                .filter(|at| !has(callee.outputs, *at))
                .flat_map(|at| goal.arguments[at].variables());
            callee.kind == PredicateKind::Judgment
                && inputs.all(|variable| given.contains(&variable))
        })
    };
    let follows_loop =
        |premise: &u8| clause.goals.iter().any(|goal| goal.premise < *premise && may_loop(goal));
    let prechecks: Vec<_> = (2..=premises)
        .filter(|premise| runs(*premise))
        .filter(is_ready)
        .filter(follows_loop)
        .map(|premise| (premise, goals(&[premise])))
        .collect();
    let is_computed =
        of(1).any(|goal| matches!(goal.op, Op::Apply(_))) && of(1).all(|goal| goal.builds == 0);
    let is_closure = |callee: PredicateId| code.predicates[callee].kind == PredicateKind::Closure;
    let has_run = clause.goals.iter().filter_map(Goal::callee).any(is_closure);
    let (head, variables, sorts) = (
        clause.head.clone(),
        clause.variables.clone(),
        code.predicates[lemma.hypotheses].sorts.clone(),
    );
    for (premise, body) in prechecks {
        let alone = code.add_predicate(PredicateKind::Entry, sorts.clone(), Waits::Never);
        code.add_clause(alone, head.clone(), body, &variables);
        code.lemmas[number].prechecks.push((premise, alone));
    }
    let derivation = code.add_predicate(PredicateKind::Entry, sorts, Waits::Never);
    for body in bodies {
        code.add_clause(derivation, head.clone(), body, &variables);
    }
    let has_table = given
        .iter()
        .any(|at| super::sorts::has_table(code, &theory.signature, variables[*at].sort));
    let lemma = &mut code.lemmas[number];
    (lemma.has_table, lemma.is_computed, lemma.has_run) = (has_table, is_computed, has_run);
    (lemma.given, lemma.derivation, lemma.typing) = (given, derivation, typing);
}
