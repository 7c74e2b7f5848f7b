//! In a program without abstractions and `case`, the variable part of δ equals V.
//!
//! Soundness cannot notice a type that says too much, or a run that collects too little. This can.

use super::evidence::about;
use crate::Context;
use crate::calculi::dataflow::catalog::{Claims, Rules};
use crate::calculi::dataflow::semantics::Run;
use crate::calculi::dataflow::syntax::{Program, Tag};
use crate::calculi::dataflow::typing::Derivation;

pub(super) fn check(program: &Program<'_>, derivation: &Derivation, run: &Run, cx: &Context) {
    if !cx.wants(Claims::ExactWhenLinear) {
        return;
    }
    if program.has_any([Tag::Abs, Tag::Case]) {
        return cx.skip(Claims::ExactWhenLinear, "it has an abstraction or a `case`");
    }
    if program.stated.is_some() {
        return cx.skip(Claims::ExactWhenLinear, "it states its own Π");
    }
    for judgment in &run.judgments {
        let (ty, collected) = (&derivation.types[judgment.point], &judgment.pair.variables);
        let predicted = ty.result.delta.intersection(&program.variable_occurrences);
        if !collected.is_empty() {
            cx.reach(Rules::Exact);
        }
        if predicted == *collected {
            continue;
        }
        let (clause, extra, has, lacks) = match collected.is_subset(&predicted) {
            true => ("δ has more than V", predicted.minus(collected), "δ", "V"),
            false => ("V has more than δ", collected.minus(&predicted), "V", "δ"),
        };
        return cx.refute(Claims::ExactWhenLinear, clause, || {
            let extra = &program.occurrence_names(&extra)[0];
            about(format!("{has} has {extra}, but {lacks} does not"), program, run, judgment, ty)
        });
    }
    if run.halt.is_none() {
        cx.holds(Claims::ExactWhenLinear);
    }
}
