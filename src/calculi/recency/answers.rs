//! What `eval` and `type` say of a program.

use super::limits::{EVAL_FUEL, OVER_INFERENCE_WORK};
use super::semantics::{Figure, Machine};
use super::syntax::{Program, Term};
use super::typing::{self, Untyped};
use crate::{Answer, Context, Rejection};

pub(super) fn evaluate(term: &Term, cx: &Context) -> Answer {
    let program = Program::new(term);
    cx.section("Reduction");
    let machine =
        Machine::new(Figure::Plain, program.expr.clone(), EVAL_FUEL, &program.locations, cx);
    machine.run().answer(&program.locations)
}

pub(super) fn type_of(term: &Term, cx: &Context) -> Result<Answer, Rejection> {
    let mut program = Program::new(term);
    let derive = |program: &Program| typing::type_program(program, None, cx);
    let typing = match typing::with_summaries(&mut program, cx, derive) {
        Ok(typed) => typed.typing,
        Err(Untyped::Rejected(rejection)) => return Err(rejection),
        Err(Untyped::OverLimit) => return Ok(Answer::new("over-limit", OVER_INFERENCE_WORK)),
    };
    let (locations, inferred) = (&program.locations, Vec::from_iter(program.inferred_summaries()));
    let answer = Answer::typed(locations.write_type(&typing.ty).to_string())
        .list("effect", locations.write_set(&typing.effect))
        .list("access", locations.write_set(&typing.access));
    Ok(if inferred.is_empty() { answer } else { answer.list("inferred", inferred) })
}
