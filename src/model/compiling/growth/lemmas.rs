//! Which metavariables of a lemma make a case, and from which hypotheses it is derived.

use fixedbitset::FixedBitSet;

use crate::model::checking::Theory;
use crate::model::compiling::modes::drivers;
use crate::model::compiling::sorts::has_table;
use crate::model::compiling::*;
use crate::model::notation::Head;

pub fn plan_lemma(code: &mut Code, theory: &Theory, reach: &[FixedBitSet], number: usize) {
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
    let run = clause.goals.iter().filter_map(Goal::callee).find(|callee| is_closure(*callee));
    let is_given = |sort: usize| given.iter().any(|at| clause.variables[*at].sort == sort);
    let is_bare =
        |run: PredicateId| matches!(code.predicates[run].sorts[..], [sort, _] if is_given(sort));
    let has_let = code.clauses.iter().any(|clause| clause.growth.is_let);
    let (has_run, has_sharing) = (run.is_some(), run.is_some_and(|run| has_let || !is_bare(run)));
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
    let has_table = given.iter().any(|at| has_table(code, &theory.signature, variables[*at].sort));
    let lemma = &mut code.lemmas[number];
    (lemma.has_table, lemma.is_computed, lemma.has_run) = (has_table, is_computed, has_run);
    lemma.has_sharing = has_sharing;
    (lemma.given, lemma.derivation, lemma.typing) = (given, derivation, typing);
}
