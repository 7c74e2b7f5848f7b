//! How long and deep the constructs of a program are, by which `--coverage` shows what is never generated.

use crate::Ruler;
use crate::calculi::dataflow::syntax::{Annotation, Constant, Kind, Term};

pub fn measure(term: &Term, ruler: &mut Ruler) {
    let mut note = |name, length, parts: &[&Term]| {
        ruler.note(name, length, |ruler| parts.iter().for_each(|part| measure(part, ruler)));
    };
    match &term.kind {
        Kind::Const(Constant::Number(n)) => note("number (its value)", *n as usize, &[]),
        Kind::Const(_) | Kind::Var(_) => {}
        Kind::Abs(_, annotation, body) => {
            note("function", 0, &[body]);
            annotation.iter().for_each(|annotation| measure_annotation(annotation, ruler));
        }
        Kind::App(function, argument) => note("call", 0, &[function, argument]),
        Kind::Op(_, left, right) => note("operator", 0, &[left, right]),
        Kind::Let(_, bound, body) => note("let", 0, &[bound, body]),
        Kind::LetRec(_, bound, body) => note("let rec", 0, &[bound, body]),
        Kind::Case(scrutinee, arms) => ruler.note("case (arms)", arms.len(), |ruler| {
            measure(scrutinee, ruler);
            arms.iter().for_each(|(_, arm)| measure(arm, ruler));
        }),
        Kind::Ref(content) => note("ref", 0, &[content]),
        Kind::Read(cell) => note("read", 0, &[cell]),
        Kind::Write(cell, value) => note("write", 0, &[cell, value]),
        Kind::Ordered(_, body) => note("stated order", 0, &[body]),
    }
}

fn measure_annotation(annotation: &Annotation, ruler: &mut Ruler) {
    match annotation {
        Annotation::Base { delta, kappa } => {
            ruler.note("type: δ", delta.len(), |_| {});
            ruler.note("type: κ", kappa.len(), |_| {});
        }
        Annotation::Arrow(parameter, result) => ruler.note("type: arrow", 0, |ruler| {
            ruler.note("type: order", 0, |ruler| measure_annotation(parameter, ruler));
            measure_annotation(result, ruler);
        }),
    }
}
