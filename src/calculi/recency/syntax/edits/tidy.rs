//! Brings an edited tree back into the grammar: A-normal form, and sets without repeats.

use crate::Name;
use crate::calculi::recency::syntax::{Env, Fields, Kind, Signature, Term, WrittenType};

pub(super) fn tidy_program(mut term: &mut Term) -> bool {
    let mut summarised = Vec::new();
    loop {
        match &mut term.kind {
            Kind::Summary(l, _, rest) if summarised.contains(l) => *term = rest.take(),
            Kind::Summary(l, fields, _) => {
                summarised.push(*l);
                fields.tidy();
                term = term.children().next().expect("a summary is followed by the program");
            }
            _ => return tidy(term),
        }
    }
}

fn tidy(term: &mut Term) -> bool {
    flatten_header(term);
    let fits_grammar = match &mut term.kind {
        Kind::Summary(..) => false,
        Kind::Var(name) | Kind::New(name) => *name != Name::WILDCARD,
        Kind::Demote(set, _) => {
            sort(set);
            true
        }
        Kind::If(value, ..) | Kind::Read(value, _) => value.is_value(),
        Kind::Call(a, b) | Kind::Write(a, _, b) | Kind::Add(a, b) => a.is_value() && b.is_value(),
        Kind::Ascribed(value, ty) => {
            ty.tidy();
            value.is_value()
        }
        Kind::Function(_, _, signature, _) => {
            signature.tidy();
            true
        }
        Kind::Let(..) | Kind::Lambda(..) | Kind::Udf | Kind::Int(_) | Kind::String(_) => true,
    };
    fits_grammar && term.children().all(tidy)
}

/// Turns `let x = (let y = s in e₁) in e₂` into `let y = s in let x = e₁ in e₂`, and likewise for a
/// demotion, so that a branch or a function's body can take the place of a statement.
fn flatten_header(term: &mut Term) {
    while let Kind::Let(_, header, _) = &mut term.kind
        && let Kind::Let(.., rest) | Kind::Demote(_, rest) = &mut header.kind
    {
        let rest = rest.take();
        let mut outer = std::mem::replace(&mut **header, rest);
        *outer.body() = term.take();
        *term = outer;
    }
}

fn sort(set: &mut Vec<Name>) {
    set.sort_unstable();
    set.dedup();
}

impl WrittenType {
    pub fn tidy(&mut self) {
        match self {
            WrittenType::Object(_, set) => sort(set),
            WrittenType::Function(signature) => signature.tidy(),
            _ => {}
        }
    }
}

impl Signature {
    fn tidy(&mut self) {
        self.entry.tidy(&mut Vec::new());
        self.parameter.tidy();
        sort(&mut self.effect);
        sort(&mut self.access);
        self.exit.tidy(&mut Vec::new());
        self.result.tidy();
    }
}

impl Env {
    fn tidy(&mut self, listed: &mut Vec<Name>) {
        self.entries.sort_by_key(|(l, _)| *l);
        self.entries.retain_mut(|(l, fields)| {
            fields.tidy();
            let is_new = !listed.contains(l);
            listed.push(*l);
            is_new
        });
        self.alternatives.truncate(1);
        self.alternatives.iter_mut().flatten().for_each(|side| side.tidy(listed));
        self.alternatives.retain(|sides| !sides.iter().all(Env::is_empty));
    }
}

impl Fields {
    fn tidy(&mut self) {
        self.0.sort_by_key(|(a, _)| *a);
        self.0.dedup_by_key(|(a, _)| *a);
        self.0.iter_mut().for_each(|(_, ty)| ty.tidy());
    }
}
