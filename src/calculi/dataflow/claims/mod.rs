//! The claims of section 4.3. Each is checked at every sub-derivation that meets its hypotheses.

mod agreement;
mod dead_values;
mod evidence;
mod exactness;
mod history;
mod instances;
mod safety;
mod soundness;
mod stated;
mod strengthening;
mod values;

use super::catalog::{Claims, Mutant, Rules};
use super::limits;
use super::semantics;
use super::syntax::{Program, Term};
use super::typing::simple::SimpleTypes;
use super::typing::{self, Failure};
use crate::Context;

/// The claims about a typed run.
const OF_TYPED_RUNS: [Claims; 6] = [
    Claims::ValueTyping,
    Claims::EnvironmentAgreement,
    Claims::DependencyAgreement,
    Claims::AliasAgreement,
    Claims::ExactWhenLinear,
    Claims::DeadValues,
];

pub(super) fn check(term: &Term, cx: &Context) {
    let program = Program::new(term);
    let of_typed_runs = OF_TYPED_RUNS.into_iter().any(|claim| cx.wants(claim));
    let mut typed = None;
    if of_typed_runs || cx.wants(Claims::Strengthening) {
        match typing::derive(&program, cx) {
            Ok(found) => typed = Some(found),
            Err(Failure::Rejected(rejection)) => cx.reject(rejection),
            Err(Failure::OverLimit(limit)) => cx.give_up(limit),
        }
    }
    if let Some((basis, derivation)) = &typed {
        strengthening::check(&program, basis, derivation, cx);
    }
    let simple = SimpleTypes::infer(&program);
    if simple.is_err() {
        cx.reach(Rules::BeyondRescript);
    }
    let exception = simple.as_ref().err().copied().or_else(|| safety::exception(&program));
    exception.into_iter().for_each(|reason| cx.skip(Claims::NeverStuck, reason));
    let of_safe_runs = exception.is_none() && cx.wants(Claims::NeverStuck);
    if !(cx.wants(Claims::History) || of_safe_runs || of_typed_runs && typed.is_some()) {
        return;
    }

    let run = semantics::run(&program, limits::fuel(&program, simple.as_ref().ok()), cx);
    if let Some(halt) = &run.halt {
        cx.give_up(halt.reason());
        // It needs no typing, so a rejection is not why it goes untested.
        cx.skip(Claims::History, halt.reason());
    }
    if of_safe_runs {
        safety::check(&run, cx);
    }
    history::check(&program, &run, cx);
    if let Some((basis, derivation)) = &typed {
        exactness::check(&program, derivation, &run, cx);
        dead_values::check(&program, basis, derivation, &run, cx);
        if program.stated.is_some() && soundness::is_wanted(cx) {
            cx.reach(Rules::StatedOrder);
            match stated::follows(&program, basis, &run) {
                Err(reason) if !cx.has(Mutant::AnyStatedOrder) => return cx.give_up(reason),
                _ => {}
            }
        }
        soundness::check(&program, basis, derivation, &run, cx);
    }
}
