//! What `eval` and `type` say of a program.

use rustc_hash::FxHashMap;

use super::limits::{self, MAX_DEPTH, MAX_FUEL};
use super::semantics::{self, Halt, State, Value};
use super::syntax::{Id, Program, Term, set_text};
use super::typing::{self, Basis, Derivation, Failure};
use crate::engine::toolkit::Set;
use crate::{Answer, Context, Rejection};

/// w, its order, Γ and κ⁰ are cut short after this many members.
const MAX_LISTED: usize = 100;

fn listed(items: impl ExactSizeIterator<Item = String>) -> impl Iterator<Item = String> {
    let count = items.len();
    items.take(MAX_LISTED).chain((count > MAX_LISTED).then(|| format!("… ({count} in all)")))
}

pub(super) fn evaluate(term: &Term, cx: &Context) -> Answer {
    let program = Program::new(term);
    let fuel = if cx.explains() { MAX_FUEL } else { limits::fuel(&program, None) };
    let run = semantics::run(&program, fuel, cx);
    let whole = match (run.halt, run.judgments.last()) {
        (None, Some(whole)) => whole,
        (Some(Halt::Stuck(why)), _) => {
            return Answer::stuck(format!("{}: {}", why.rule, why.message));
        }
        (Some(Halt::Overflow), _) => return Answer::new("overflow", "a number is over 64 bits"),
        (Some(Halt::TooDeep), _) => {
            return Answer::out_of_fuel(format!("{MAX_DEPTH} nested rules"));
        }
        _ => return Answer::out_of_fuel(format!("{fuel} steps")),
    };
    if !cx.explains() {
        return Answer::value("");
    }
    let value = match whole.value {
        Value::Const(_) | Value::Unit => program.value(whole.value),
        Value::Location(_) => "<location>".into(),
        Value::Closure { .. } | Value::Recursive { .. } => "<function>".into(),
    };
    let state = &run.state;
    let updates = state.w.iter().map(|entry| {
        format!("{} ↦ {}", program.entry_name(entry), program.pair(state, &entry.pair))
    });
    Answer::value(value)
        .list("variables", program.occurrence_names(&whole.pair.variables))
        .list("locations", program.location_names(state, &whole.pair))
        .list("w", listed(updates))
        .list("order", listed(order_of_w(&program, state)))
}

fn order_of_w(program: &Program<'_>, state: &State) -> impl ExactSizeIterator<Item = String> {
    let labels = |(earlier, later)| (program.label(earlier), program.label(later));
    let mut pairs: Vec<_> = state.w.iter().filter_map(|entry| entry.ordered.map(labels)).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs.into_iter().map(|(earlier, later)| format!("{earlier} ⊑ {later}"))
}

pub(super) fn type_of(term: &Term, cx: &Context) -> Result<Answer, Rejection> {
    let program = Program::new(term);
    let (basis, derivation) = match typing::derive(&program, cx) {
        Ok(typed) => typed,
        Err(Failure::Rejected(rejection)) => return Err(rejection),
        Err(Failure::OverLimit(limit)) => return Ok(Answer::new("over-limit", limit)),
    };
    if !cx.explains() {
        return Ok(Answer::typed(""));
    }
    let ty = &derivation.types[program.root()];
    Ok(Answer::typed(program.full_type_text(ty))
        .list("delta", program.occurrence_names(&ty.result.delta))
        .list("kappa", program.alias_names(&ty.result.kappa))
        .list("gamma", listed(gamma(&program, &basis, &derivation)))
        .list("classes", listed(shared_classes(&program, &basis))))
}

/// Every binding that Γ has anywhere in the derivation, by point, with set variables at their bounds.
fn gamma(
    program: &Program<'_>,
    basis: &Basis,
    derivation: &Derivation,
) -> impl ExactSizeIterator<Item = String> {
    basis.bindings(program, MAX_LISTED).into_iter().map(|(p, id)| {
        let stored = &basis.stored[p];
        let ty = match stored.internal.contains(id) {
            true => program.type_text(&stored.content),
            false => program.type_text(&basis.at_bounds(program, &derivation.declared[id])),
        };
        format!("{}^{} : {ty}", program.name(id), program.label(p))
    })
}

/// The classes of κ⁰ that have more than one member.
fn shared_classes(program: &Program<'_>, basis: &Basis) -> impl ExactSizeIterator<Item = String> {
    let mut members: FxHashMap<Id, Set> = FxHashMap::default();
    for (id, class) in basis.classes.iter().enumerate() {
        members.entry(*class).or_default().insert(id);
    }
    let mut classes: Vec<Set> = members.into_values().filter(|class| class.len() > 1).collect();
    classes.sort_by_key(Set::first);
    classes.into_iter().map(|class| set_text(program.alias_names(&class)))
}
