//! Shrinks by trading a statement that allocates for an annotation that assumes its objects.

use crate::Name;
use crate::calculi::recency::syntax::{Env, Fields, Kind, Signature, Term, WrittenType};
use crate::calculi::recency::typing::Qualifier;

pub(super) fn assume_allocation(term: &Term) -> Vec<Kind> {
    match &term.kind {
        Kind::Let(x, header, rest) => {
            let any = Signature::pure(WrittenType::Top, WrittenType::Top);
            let as_entry = on_entry(Name::WILDCARD, Name::WILDCARD, any, (*x, header, rest));
            as_entry.into_iter().chain(on_exit(header, rest)).collect()
        }
        Kind::Function(f, x, signature, body) => match &body.kind {
            Kind::Let(y, header, rest) => {
                on_entry(*f, *x, (**signature).clone(), (*y, header, rest)).into_iter().collect()
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

/// A function of `rest` that is handed what `let y = header` would have made.
fn on_entry(
    f: Name,
    mut x: Name,
    mut signature: Signature,
    (y, header, rest): (Name, &Term, &Term),
) -> Option<Kind> {
    let mut made = Vec::new();
    add_allocations(header, &mut signature.entry, &mut made);
    signature.effect.retain(|l| !made.contains(l));
    if made.is_empty() {
        return None;
    }
    if y != Name::WILDCARD {
        (x, signature.parameter) = (y, WrittenType::Object(Qualifier::Singleton, made));
    }
    Some(Kind::Function(f, x, Box::new(signature), Box::new(rest.clone())))
}

/// The call `rest`, with a callee that says it returns what `header` would have made.
fn on_exit(header: &Term, rest: &Term) -> Option<Kind> {
    let mut call = rest.kind.clone();
    let Kind::Call(callee, _) = &mut call else { return None };
    let Kind::Function(_, _, signature, _) = &mut callee.kind else { return None };
    add_allocations(header, &mut signature.exit, &mut Vec::new());
    Some(call)
}

fn add_allocations(term: &Term, env: &mut Env, made: &mut Vec<Name>) {
    match &term.kind {
        Kind::New(l) => {
            env.entries.push((*l, Fields::default()));
            made.push(*l);
        }
        Kind::If(_, yes, no) => {
            let sides = [yes, no].map(|branch| {
                let mut side = Env::default();
                add_allocations(branch, &mut side, made);
                side
            });
            env.alternatives.push(sides);
        }
        Kind::Let(_, header, rest) => {
            add_allocations(header, env, made);
            add_allocations(rest, env, made);
        }
        _ => {}
    }
}
