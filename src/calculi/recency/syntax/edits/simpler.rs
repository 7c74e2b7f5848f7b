//! The shrinking steps that only this calculus can know of.

use super::assumption::assume_allocation;
use crate::Name;
use crate::calculi::recency::syntax::{Env, Fields, Kind, Signature, Term, WrittenType};

pub(super) fn simpler(term: &Term) -> Vec<Term> {
    let mut kinds = match &term.kind {
        Kind::Summary(l, fields, rest) => {
            map(fields.simpler(), |fields| Kind::Summary(*l, fields, rest.clone()))
        }
        Kind::Let(x, header, body) if *x != Name::WILDCARD => {
            vec![Kind::Let(Name::WILDCARD, header.clone(), body.clone())]
        }
        Kind::Demote(set, body) if set.len() > 1 => {
            map(each_removal(set), |set| Kind::Demote(set, body.clone()))
        }
        Kind::Call(function, argument) => match &function.kind {
            Kind::Function(_, x, _, body) => vec![Kind::Let(*x, argument.clone(), body.clone())],
            _ => Vec::new(),
        },
        Kind::Ascribed(value, ty) => map(ty.simpler(), |ty| Kind::Ascribed(value.clone(), ty)),
        Kind::Function(f, x, signature, body) => {
            let function = |f, signature| Kind::Function(f, *x, Box::new(signature), body.clone());
            let mut kinds = map(signature.simpler(), |signature| function(*f, signature));
            if *f != Name::WILDCARD {
                kinds.push(function(Name::WILDCARD, (**signature).clone()));
            }
            kinds
        }
        _ => Vec::new(),
    };
    kinds.extend(assume_allocation(term));
    map(kinds, Kind::term)
}

fn map<T, U>(items: Vec<T>, convert: impl FnMut(T) -> U) -> Vec<U> {
    items.into_iter().map(convert).collect()
}

fn each_removal<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    (0..items.len()).map(|at| [&items[..at], &items[at + 1..]].concat()).collect()
}

/// The list with one item removed, or with one item simpler.
fn each_simplification<T: Clone>(
    items: &[(Name, T)],
    simpler: fn(&T) -> Vec<T>,
) -> Vec<Vec<(Name, T)>> {
    let mut lists = each_removal(items);
    for (at, (_, item)) in items.iter().enumerate() {
        lists.extend(simpler(item).into_iter().map(|item| {
            let mut list = items.to_vec();
            list[at].1 = item;
            list
        }));
    }
    lists
}

impl WrittenType {
    fn simpler(&self) -> Vec<WrittenType> {
        let mut types = match self {
            WrittenType::Top => return Vec::new(),
            WrittenType::Udf | WrittenType::Int => return vec![WrittenType::Top],
            WrittenType::Object(qualifier, set) if set.len() > 1 => {
                map(each_removal(set), |set| WrittenType::Object(*qualifier, set))
            }
            WrittenType::Function(signature) => {
                map(signature.simpler(), |signature| WrittenType::Function(Box::new(signature)))
            }
            _ => Vec::new(),
        };
        types.splice(0..0, [WrittenType::Top, WrittenType::Udf, WrittenType::Int]);
        types
    }
}

impl Signature {
    fn simpler(&self) -> Vec<Signature> {
        let same = || self.clone();
        let (entries, exits) = (self.entry.simpler(), self.exit.simpler());
        // What a function leaves alone stands in both environments, and must go from both at once.
        let both = if self.entry == self.exit { entries.clone() } else { Vec::new() };
        [
            map(both, |entry| Signature { exit: entry.clone(), entry, ..same() }),
            map(entries, |entry| Signature { entry, ..same() }),
            map(exits, |exit| Signature { exit, ..same() }),
            map(self.parameter.simpler(), |parameter| Signature { parameter, ..same() }),
            map(self.result.simpler(), |result| Signature { result, ..same() }),
            map(each_removal(&self.effect), |effect| Signature { effect, ..same() }),
            map(each_removal(&self.access), |access| Signature { access, ..same() }),
        ]
        .concat()
    }
}

impl Env {
    fn simpler(&self) -> Vec<Env> {
        let mut envs = map(each_simplification(&self.entries, Fields::simpler), |entries| Env {
            entries,
            alternatives: self.alternatives.clone(),
        });
        if let Some([left, right]) = self.alternatives.first() {
            let with = |sides| Env { entries: self.entries.clone(), alternatives: vec![sides] };
            envs.extend([left, right].map(|side| Env {
                entries: [&self.entries[..], &side.entries].concat(),
                alternatives: side.alternatives.clone(),
            }));
            envs.extend(map(left.simpler(), |left| with([left, right.clone()])));
            envs.extend(map(right.simpler(), |right| with([left.clone(), right])));
        }
        if !self.is_empty() {
            envs.insert(0, Env::default());
        }
        envs
    }
}

impl Fields {
    fn simpler(&self) -> Vec<Fields> {
        map(each_simplification(&self.0, WrittenType::simpler), Fields)
    }
}
