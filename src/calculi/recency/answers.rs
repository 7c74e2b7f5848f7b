//! What `eval` and `type` say of a program.

use super::limits::EVAL_FUEL;
use super::semantics::{Figure, Machine};
use super::syntax::{Program, Term};
use super::typing::{self, Typed};
use crate::{Answer, Context, Rejection};

pub(super) fn evaluate(term: &Term, cx: &Context) -> Answer {
    let program = Program::new(term);
    cx.section("Reduction");
    let machine =
        Machine::new(Figure::Plain, program.expr.clone(), EVAL_FUEL, &program.locations, cx);
    machine.run().answer(&program.locations)
}

pub(super) fn type_of(term: &Term, cx: &Context) -> Result<Answer, Rejection> {
    let program = Program::new(term);
    let locations = &program.locations;
    typing::type_program(&program, None, cx).map(|Typed { typing, .. }| {
        Answer::typed(locations.write_type(&typing.ty).to_string())
            .list("effect", locations.write_set(&typing.effect))
            .list("access", locations.write_set(&typing.access))
    })
}
