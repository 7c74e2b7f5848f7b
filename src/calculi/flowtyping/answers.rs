//! What `eval` and `type` say of a program.

use super::cps::transform;
use super::flow::{Flow, Purpose, insert_checks};
use super::limits::{
    CPS_WORK, EVAL_FUEL, OVER_CPS_WORK, OVER_RUN_RESOURCES, OVER_TYPING_WORK, SHOWN_STATE,
    SHOWN_TYPE, TYPING_WORK,
};
use super::semantics::{End, Exhausted, Machine, Store};
use super::syntax::{Arena, Failure, Op, OverLimit, Term, brief, decided};
use super::typing::{Typer, Types};
use crate::engine::toolkit::clipped;
use crate::{Answer, Context, Rejection};

pub(super) fn evaluate(term: &Term, cx: &Context) -> Answer {
    let arena = &Arena::new();
    let machine = Machine { arena, cx };
    let mut state = machine.load(Store::new(), arena.erase(arena.lower(term)));
    cx.section("Reduction");
    match machine.run(&mut state, EVAL_FUEL, |_, _| {}) {
        Ok(End::Value) => Answer::value(match state.focus.op {
            Op::Constant(constant) => constant.to_string(),
            Op::Location(_) => "<location>".to_owned(),
            _ => "<function>".to_owned(),
        }),
        Ok(End::TagErr) => Answer::new("tagerr", ""),
        Ok(End::Stuck(why)) => Answer::stuck(format!("{why} in `{}`", brief(state.focus))),
        Err(Exhausted::Fuel) => Answer::out_of_fuel(format!("{EVAL_FUEL} steps")),
        Err(Exhausted::Resources) => Answer::out_of_fuel(OVER_RUN_RESOURCES),
    }
}

/// The type, with what the flow analysis says and the program with tag checks inserted. A program
/// that lacks only those checks is rejected with that advice.
pub(super) fn type_of(term: &Term, cx: &Context) -> Result<Answer, Rejection> {
    cx.section("Typing");
    let Ok(typing) = decided(least_type(term, cx)) else {
        return Ok(Answer::new("over-limit", OVER_TYPING_WORK));
    };
    let checked = with_checks(term, cx);
    match typing {
        Ok(ty) => {
            let flow = match decided(analyse(term, cx)) {
                Ok(Ok(())) => "accepted".to_owned(),
                Ok(Err(rejection)) => format!("refused by {rejection}"),
                Err(OverLimit) => format!("unknown: {OVER_CPS_WORK}"),
            };
            Ok(Answer::typed(ty).list("flow", [flow]).list("checked", checked))
        }
        Err(mut rejection) => {
            if let Some(checked) = checked {
                let program = clipped(checked, SHOWN_STATE);
                rejection.message +=
                    &format!("; with tag checks inserted it is accepted: {program}");
            }
            Err(rejection)
        }
    }
}

fn least_type(term: &Term, cx: &Context) -> Result<String, Failure> {
    let arena = &Arena::new();
    let program = arena.lower(term);
    arena.grant(TYPING_WORK);
    Ok(clipped(Typer::new(Types { arena, cx }).type_of(program)?, SHOWN_TYPE))
}

fn analyse(term: &Term, cx: &Context) -> Result<(), Failure> {
    let arena = &Arena::new();
    let program = arena.erase(arena.lower(term));
    arena.grant(CPS_WORK);
    let cps = transform(arena, cx, &[], program)?;
    cx.section("Flow analysis");
    Flow::new(Types { arena, cx }, Purpose::Accept).accept_state(&[], cps.term)
}

/// The program with checks inserted, if there are any and the result is typed and acceptable.
fn with_checks(term: &Term, cx: &Context) -> Option<Term> {
    let mut checked = term.clone();
    let is_useful = cx.unrecorded(|| {
        insert_checks(&mut checked, cx).is_ok_and(|inserted| inserted > 0)
            && least_type(&checked, cx).is_ok()
            && analyse(&checked, cx).is_ok()
    });
    is_useful.then_some(checked)
}
