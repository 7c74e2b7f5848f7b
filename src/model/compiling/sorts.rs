//! What the generator needs to know of the sorts: which are types, terms, and tables of declarations.

use fixedbitset::FixedBitSet;

use super::*;
use crate::model::notation::{Kind, Signature, SortId};

/// The sorts that a term of this one can have inside, without going into those that `stops`.
pub fn within(signature: &Signature, start: SortId, stops: &dyn Fn(SortId) -> bool) -> FixedBitSet {
    let (mut reached, mut ahead) = (FixedBitSet::with_capacity(signature.sorts.len()), vec![start]);
    while let Some(sort) = ahead.pop() {
        let slots =
            signature.sorts[sort].forms.iter().flat_map(|form| &signature.forms[*form].slots);
        ahead.extend(slots.filter(|slot| !reached.put(**slot) && !stops(**slot)));
    }
    reached
}

pub fn classify(code: &mut Code, signature: &Signature) {
    let all = || 0..signature.sorts.len();
    let judgments = || {
        code.predicates.iter().filter(|predicate| {
            predicate.kind == PredicateKind::Judgment && !predicate.sorts.is_empty()
        })
    };
    let subject = |judgment: &Predicate| judgment.sorts[judgment.subject];
    let inside: Vec<FixedBitSet> = all().map(|sort| within(signature, sort, &|_| false)).collect();
    let is_annotation = |sort| {
        judgments().any(|judgment| {
            subject(judgment) != sort
                && judgment.outputs != 0
                && judgment.sorts.last() == Some(&sort)
                && !inside[sort].contains(subject(judgment))
        })
    };
    let is_annotation: Vec<bool> = all().map(is_annotation).collect();
    let is_recursive: Vec<bool> = all()
        .map(|sort| signature.sorts[sort].kind == Kind::Syntax && inside[sort].contains(sort))
        .collect();
    // A chain, such as `G, x:T`, has one way to go on.
    let is_chain = |sort: SortId| {
        let slots =
            signature.sorts[sort].forms.iter().flat_map(|form| &signature.forms[*form].slots);
        is_recursive[sort]
            && slots.filter(|slot| **slot == sort || inside[**slot].contains(sort)).eq([&sort])
    };
    let is_term = |sort: SortId| is_recursive[sort] && !is_chain(sort) && !is_annotation[sort];
    let is_table = |sort: SortId| match signature.sorts[sort].kind {
        Kind::List(_) => true,
        _ => {
            is_chain(sort)
                && !is_annotation[sort]
                && inside[sort].ones().any(|part| {
                    is_term(part)
                        || matches!(signature.sorts[part].kind, Kind::List(_))
                            && !is_annotation[part]
                })
        }
    };
    let (is_term, is_table) = (all().map(is_term).collect(), all().map(is_table).collect());
    (code.is_annotation, code.is_recursive, code.is_term, code.is_table) =
        (is_annotation, is_recursive, is_term, is_table);
}

/// Whether a term of this sort has a table of declarations that hold terms, outside any term.
pub fn has_table(code: &Code, signature: &Signature, sort: SortId) -> bool {
    let stops = |sort: SortId| code.is_term[sort] || code.is_annotation[sort];
    let declares = |table: SortId| {
        code.is_table[table]
            && within(signature, table, &stops)
                .ones()
                .any(|part| code.is_term[part] || (part != table && code.is_table[part]))
    };
    !stops(sort) && within(signature, sort, &stops).ones().chain([sort]).any(declares)
}
