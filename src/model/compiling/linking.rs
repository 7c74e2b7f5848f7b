//! Puts the goals of each clause in order, names its binders, and lays all out for the solver.

use super::*;
use crate::model::notation::Signature;

/// With fewer clauses than this, trying each is as quick as an index.
const INDEXED: usize = 20;

pub fn link(code: &mut Code, signature: &Signature) {
    code.has_detours = code.clauses.iter().any(|clause| clause.growth.is_detour);
    code.goals = Code::FIXED.iter().map(|op| Goal::new(*op, Vec::new())).collect();
    for number in 0..code.clauses.len() {
        let clause = &code.clauses[number];
        let mut checking = clause.goals.clone();
        place_generalisation(&mut checking);
        let mut building = checking.clone();
        building.sort_by_key(|goal| !goal.is_early);
        let is_reordered =
            place_side_conditions(code, &mut building) || checking.iter().any(|goal| goal.is_early);
        let reversed = with_parts_reversed(code, clause, &building);
        let bodies = [Some(checking), is_reordered.then_some(building), reversed]
            .map(|goals| Some(with_binders_named(code, signature, clause, goals?)));
        let clause = &mut code.clauses[number];
        clause.keys = clause.head.iter().map(Pattern::key).collect();
        let late = match_binders_last(signature, clause);
        for (at, body) in bodies.into_iter().enumerate() {
            let Some(body) = body else { continue };
            clause.entry[at..].fill(code.goals.len() as u32);
            code.goals.extend(late.iter().cloned().chain(body));
            code.goals.push(Goal::new(Op::Return, Vec::new()));
        }
        clause.goals.splice(0..0, late);
        let mut seen = vec![false; clause.variables.len()];
        clause.head.iter_mut().for_each(|pattern| mark_first(pattern, &mut seen));
        clause.frame = clause
            .variables
            .iter()
            .enumerate()
            .map(|(at, variable)| Word::unknown(variable.sort, at))
            .collect();
    }
    for predicate in &mut code.predicates {
        let key_of = |clause: u32, at: usize| {
            code.clauses[clause as usize].keys.get(at).copied().unwrap_or(0)
        };
        let head = |&clause: &u32| {
            let mut keys = Keys::default();
            (0..KEYED).for_each(|at| keys.add(at, key_of(clause, at)));
            HeadKeys { keys, clause }
        };
        predicate.heads = predicate.clauses.iter().map(head).collect();
        if predicate.heads.len() >= INDEXED {
            let subject_of = |head: &HeadKeys| key_of(head.clause, predicate.subject);
            for key in predicate.heads.iter().map(subject_of).chain([0]) {
                let matching =
                    predicate.heads.iter().filter(|head| [0, key].contains(&subject_of(head)));
                predicate.by_key.entry(key).or_insert_with(|| matching.copied().collect());
            }
        }
    }
}

/// Takes out of a head each form that binds a name which a later argument gives, since the form must
/// be renamed to that name. Gives the goals that match them afterwards.
fn match_binders_last(signature: &Signature, clause: &mut Clause) -> Vec<Goal> {
    let mut late = Vec::new();
    for at in 0..clause.head.len() {
        let mut binders = Vec::new();
        binders_in(signature, &clause.head[at], &mut binders);
        let is_given = |name: &usize| {
            clause.head[at + 1..].iter().any(|later| is_free_in(signature, later, *name))
        };
        if let (Pattern::Node(form, _), true) = (&clause.head[at], binders.iter().any(is_given)) {
            let whole = Pattern::Variable(clause.variables.len());
            clause.variables.push(Variable { sort: signature.forms[*form].sort, name: None });
            let pattern = std::mem::replace(&mut clause.head[at], whole.clone());
            late.push(Goal::new(Op::Equal, vec![pattern, whole]));
        }
    }
    late
}

fn mark_first(pattern: &mut Pattern, seen: &mut [bool]) {
    match pattern {
        Pattern::Variable(variable) if !std::mem::replace(&mut seen[*variable], true) => {
            *pattern = Pattern::First(*variable)
        }
        Pattern::Node(_, parts) => parts.iter_mut().for_each(|part| mark_first(part, seen)),
        _ => {}
    }
}

/// Puts each side condition before the part whose type it speaks of, so that it refuses a rule for
/// that part at once, rather than the part once it is built. Says whether any moved.
fn place_side_conditions(code: &Code, goals: &mut [Goal]) -> bool {
    let mut has_moved = false;
    for at in 0..goals.len() {
        let is_condition = match goals[at].op {
            Op::Call(callee) => {
                matches!(
                    code.predicates[callee].kind,
                    PredicateKind::Judgment | PredicateKind::List
                ) && goals[at].premise > 0
            }
            Op::Apply(_) => {
                goals[at].premise > 0
                    && goals[at].arguments.last().is_some_and(|result| result.key() != 0)
            }
            op => op == Op::Differ,
        };
        let mentioned = goals[at].variables();
        let gives = |goal: &Goal| {
            let mentions = |argument: &Pattern| {
                argument.variables().iter().any(|variable| mentioned.contains(variable))
            };
            let Some(callee) = goal.callee().filter(|_| goal.builds > 0) else { return false };
            let (callee, mut arguments) =
                (&code.predicates[callee], goal.arguments.iter().enumerate());
            match goals[at].op {
                // A function is guessed to fit a part's type, and never to fit the part.
                Op::Apply(_) => {
                    callee.kind == PredicateKind::Judgment
                        && !mentions(&goal.arguments[callee.subject])
                        && arguments
                            .any(|(at, argument)| has(callee.outputs, at) && mentions(argument))
                }
                _ => goal.arguments.iter().any(mentions),
            }
        };
        let is_plain = |goal: &Goal| {
            !matches!(goal.op, Op::Generalise(_) | Op::Commit | Op::Apply(_) | Op::Equal)
        };
        let plain =
            goals[..at].iter().rposition(|goal| !is_plain(goal)).map_or(0, |barrier| barrier + 1);
        if let Some(part) = goals[plain..at]
            .iter()
            .rposition(gives)
            .filter(|_| is_condition && goals[at].builds == 0)
        {
            goals[plain + part..=at].rotate_right(1);
            has_moved = true;
        }
    }
    has_moved
}

/// The goals with the parts last to first, if no part needs a context that another gives.
fn with_parts_reversed(code: &Code, clause: &Clause, goals: &[Goal]) -> Option<Vec<Goal>> {
    let (mut parts, mut all): (Vec<&Goal>, Vec<&Goal>) =
        goals.iter().partition(|goal| goal.builds > 0);
    let is_free = |part: &&Goal| {
        let subject = part.callee().map_or(0, |callee| code.predicates[callee].subject);
        part.arguments.iter().take(subject).flat_map(Pattern::variables).all(|variable| {
            code.is_annotation[clause.variables[variable].sort]
                || clause.head.iter().any(|pattern| pattern.variables().contains(&variable))
        })
    };
    let is_rule = code.predicates[clause.predicate].kind == PredicateKind::Judgment;
    if !is_rule || clause.growth.loops || parts.len() < 2 || !parts.iter().all(is_free) {
        return None;
    }
    let counts: Vec<u8> = parts.iter().map(|part| part.builds).collect();
    let first = all.len();
    all.extend(parts.drain(..).rev());
    let mut all: Vec<Goal> = all.into_iter().cloned().collect();
    all[first..].iter_mut().zip(counts).for_each(|(part, count)| part.builds = count);
    Some(all)
}

/// Generalisation is not logical: it must come just after the premise that gives the type.
fn place_generalisation(goals: &mut Vec<Goal>) {
    for at in 0..goals.len() {
        if !matches!(goals[at].op, Op::Generalise(_)) {
            continue;
        }
        let [ty, scheme] = [0, 2].map(|argument| goals[at].arguments[argument].variables());
        let gives_type = |goal: &Goal| {
            let mentions = |variables: &[usize]| {
                goal.variables().iter().any(|variable| variables.contains(variable))
            };
            matches!(goal.op, Op::Call(_) | Op::Apply(_)) && mentions(&ty) && !mentions(&scheme)
        };
        if let Some(last) = goals.iter().rposition(gives_type) {
            let goal = goals.remove(at);
            goals.insert(last + usize::from(last < at), goal);
        }
    }
}

fn binders_in(signature: &Signature, pattern: &Pattern, found: &mut Vec<usize>) {
    let Pattern::Node(form, parts) = pattern else { return };
    let form = &signature.forms[*form];
    for binder in form.binders.iter().filter(|binder| form.slots[binder.at.slot] == binder.sort) {
        found.extend(
            parts[binder.at.slot].as_variable().filter(|variable| !found.contains(variable)),
        );
    }
    parts.iter().for_each(|part| binders_in(signature, part, found));
}

/// Whether a variable occurs other than in a form that binds it.
fn is_free_in(signature: &Signature, pattern: &Pattern, name: usize) -> bool {
    let Pattern::Node(form, parts) = pattern else { return pattern.as_variable() == Some(name) };
    let binds = signature.forms[*form]
        .binders
        .iter()
        .any(|binder| parts[binder.at.slot].as_variable() == Some(name));
    !binds && parts.iter().any(|part| is_free_in(signature, part, name))
}

/// A binder that nothing else names gets a new name, before the first goal that needs one.
fn with_binders_named(
    code: &Code,
    signature: &Signature,
    clause: &Clause,
    mut goals: Vec<Goal>,
) -> Vec<Goal> {
    if matches!(
        code.predicates[clause.predicate].kind,
        PredicateKind::Subset | PredicateKind::Context
    ) {
        return goals;
    }
    let mut binders = Vec::new();
    let patterns = clause.head.iter().chain(goals.iter().flat_map(|goal| &goal.arguments));
    patterns.for_each(|pattern| binders_in(signature, pattern, &mut binders));
    let is_judgment = |goal: &Goal| {
        goal.callee().is_some_and(|callee| code.predicates[callee].kind == PredicateKind::Judgment)
    };
    let outputs = |goal: &Goal| match goal.op {
        Op::Call(callee) | Op::Apply(callee) => code.predicates[callee].outputs,
        Op::Equal | Op::Fresh => 1 | u64::from(goal.op == Op::Equal) << 1,
        _ => 0,
    };
    for name in binders {
        let stands = |goal: &Goal, as_output: bool| {
            let mut arguments = goal.arguments.iter().enumerate();
            arguments.any(|(at, argument)| {
                has(outputs(goal), at) == as_output && is_free_in(signature, argument, name)
            })
        };
        if goals.iter().any(|goal| stands(goal, true)) {
            continue;
        }
        let needs_it = |goal: &Goal| {
            (is_judgment(goal) || matches!(goal.op, Op::Apply(_) | Op::Subst | Op::Fill))
                && stands(goal, false)
        };
        let builds_it = |goal: &Goal| goal.op == Op::Fill && goal.variables().contains(&name);
        let at =
            goals.iter().position(|goal| needs_it(goal) || builds_it(goal)).unwrap_or(goals.len());
        let is_opened = goals.get(at).is_some_and(is_judgment)
            && code.predicates[clause.predicate].kind == PredicateKind::Judgment;
        let premise = goals.get(at).map_or(0, |goal| goal.premise);
        goals.insert(
            at,
            Goal {
                premise,
                ..Goal::new(
                    if is_opened { Op::Open } else { Op::Name },
                    vec![Pattern::Variable(name)],
                )
            },
        );
    }
    goals
}
