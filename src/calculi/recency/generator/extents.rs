//! How long and deep the constructs of a program are, by which `--coverage` shows what is never generated.

use crate::Ruler;
use crate::calculi::recency::syntax::{Env, Fields, Kind, Signature, Term, WrittenType};

pub fn measure(term: &Term, ruler: &mut Ruler) {
    let mut note = |name, length, parts: &[&Term]| {
        ruler.note(name, length, |ruler| parts.iter().for_each(|part| measure(part, ruler)));
    };
    match &term.kind {
        Kind::Summary(_, fields, rest) => {
            note("summary", 0, &[rest]);
            measure_fields(fields, ruler);
        }
        Kind::Let(_, header, body) => note("let", 0, &[header, body]),
        Kind::Demote(set, body) => note("demote (locations)", set.len(), &[body]),
        Kind::If(test, yes, no) => note("if", 0, &[test, yes, no]),
        // These take only values, so they never nest directly.
        Kind::Call(a, b) | Kind::Write(a, _, b) | Kind::Add(a, b) => {
            measure(a, ruler);
            measure(b, ruler);
        }
        Kind::Read(object, _) => measure(object, ruler),
        Kind::New(_) | Kind::Var(_) | Kind::Udf => {}
        Kind::Int(n) => {
            note(
                "integer (its bits)",
                (i64::BITS - n.unsigned_abs().leading_zeros()) as usize,
                &[],
            );
        }
        Kind::String(text) => note("string (bytes)", text.len(), &[]),
        Kind::Ascribed(value, ty) => {
            note("ascription", 0, &[value]);
            measure_type(ty, ruler);
        }
        Kind::Function(_, _, signature, body) => {
            note("function", 0, &[body]);
            measure_signature(signature, ruler);
        }
        Kind::Lambda(_, _, body) => note("function", 0, &[body]),
    }
}

fn measure_type(ty: &WrittenType, ruler: &mut Ruler) {
    match ty {
        WrittenType::Object(_, set) => ruler.note("type: obj (locations)", set.len(), |_| {}),
        WrittenType::Function(signature) => measure_signature(signature, ruler),
        WrittenType::Top | WrittenType::Udf | WrittenType::Int | WrittenType::String => {}
    }
}

fn measure_signature(signature: &Signature, ruler: &mut Ruler) {
    ruler.note("type: arrow (locations of L)", signature.effect.len(), |ruler| {
        ruler.note("type: order", 0, |ruler| measure_type(&signature.parameter, ruler));
        measure_type(&signature.result, ruler);
        measure_env(&signature.entry, ruler);
        measure_env(&signature.exit, ruler);
    });
}

fn measure_env(env: &Env, ruler: &mut Ruler) {
    ruler.note("type: Σ (entries)", env.entries.len(), |ruler| {
        env.entries.iter().for_each(|(_, fields)| measure_fields(fields, ruler));
        env.alternatives.iter().flatten().for_each(|side| measure_env(side, ruler));
    });
}

fn measure_fields(fields: &Fields, ruler: &mut Ruler) {
    ruler.note("type: record (fields)", fields.0.len(), |ruler| {
        fields.0.iter().for_each(|(_, ty)| measure_type(ty, ruler));
    });
}
