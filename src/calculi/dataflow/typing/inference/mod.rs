//! Inference of Γ, Π and κ⁰, which the paper leaves as future work. Nothing here is trusted.
//!
//! It unifies [shapes], then solves [constraints] for the least sets: first the abstractions that
//! reach each call, which give Π ([control]) and show where [polymorphism] is of use, then κ and δ
//! together with the writes that each read sees ([cells]). A program without a derivation still gets
//! a basis, so that it is the checker that names the premise that fails.

mod cells;
mod constraints;
mod control;
mod flow;
mod polymorphism;
mod shapes;
mod skeletons;
mod stated;
mod unknown;

use rustc_hash::FxHashMap;

use self::constraints::Constraints;
use self::polymorphism::Quantifiers;
use self::skeletons::Skeleton;
use super::basis::{Basis, Stored, Stores};
use super::types::Type;
use crate::calculi::dataflow::catalog::Extension;
use crate::calculi::dataflow::syntax::{Expr, Id, Program, Tag};
use crate::engine::toolkit::{Buffer, Partition, Set};
use crate::{Context, Rejection};

/// Why a program has no derivation that counts.
pub enum Failure {
    Rejected(Rejection),
    /// The limit that it is over.
    OverLimit(&'static str),
}

impl From<Rejection> for Failure {
    fn from(rejection: Rejection) -> Failure {
        Failure::Rejected(rejection)
    }
}

/// Bounds the steps along Π and the unions that are not simply one for each constraint.
fn within_work_limit(work: usize) -> Result<(), Failure> {
    let too_large = Failure::OverLimit("inference needs over 100000000 steps");
    if work <= 100_000_000 { Ok(()) } else { Err(too_large) }
}

pub fn infer(program: &Program<'_>, cx: &Context) -> Result<Basis, Failure> {
    let shapes = shapes::unify(program, cx)?;
    let mut constraints = Constraints::collect(program, &shapes, Quantifiers::default(), cx)?;
    let parameters_at = control::parameters_at(program, &mut constraints, cx)?;
    let repeated = control::repeated(program, &parameters_at, cx);
    let order = match program.stated_chains() {
        Some(chains) => stated::order(program, &chains)?,
        None => control::order(program, &parameters_at, cx)?,
    };
    if let Some(quantifiers) = Quantifiers::find(&constraints, &repeated)
        && let Ok(polymorphic) = Constraints::collect(program, &shapes, quantifiers, cx)
    {
        constraints = polymorphic;
    }
    let unknown = cells::connect_reads(&order, &repeated, &mut constraints)?;

    let stored = stored(program, &mut constraints);
    let Constraints { table, quantifiers, variables, .. } = &mut constraints;
    let mut assumed = Buffer::filled(program.variables.len(), Type::default);
    for (_, expr) in program.exprs_of([Tag::Abs, Tag::LetRec]) {
        match expr {
            Expr::LetRec(..) if !cx.has(Extension::Recursion) => {}
            Expr::Abs(x, _) | Expr::LetRec(x, ..) => {
                assumed[x] = table.solution(variables[x], quantifiers);
            }
            _ => {}
        }
    }
    let unknown: Vec<_> = unknown.into_iter().map(|ty| table.solution(ty, quantifiers)).collect();
    let set_variables = polymorphism::set_variables(program, &mut constraints, &assumed);
    let classes = alias_classes(program, &mut constraints, program.unknown_cell(unknown.len()));
    Ok(Basis { assumed, set_variables, stored, unknown, parameters_at, repeated, order, classes })
}

/// What Γ binds at each `ref` and write.
fn stored(program: &Program<'_>, constraints: &mut Constraints<'_>) -> Stores {
    let mut stored = Stores::new(program.nodes.len());
    let mut shared = FxHashMap::default();
    for (p, expr) in program.exprs_of([Tag::Ref, Tag::Write]) {
        let (Expr::Ref(_, e) | Expr::Write(_, e)) = expr else { continue };
        let (internal, arrows) = (cells::bound_at(constraints, p), constraints.stored_arrows(p));
        let Constraints { table, quantifiers, types, .. } = constraints;
        let mut content = table.solution(Skeleton { arrows: None, ..types[e] }, quantifiers);
        if let Some(at) = arrows {
            content.parameters =
                shared.entry(at).or_insert_with(|| table.parameters(at, quantifiers)).clone();
        }
        stored.insert(p, Stored { internal, content });
    }
    stored
}

/// κ⁰ for so many `ids`: the finest partition that keeps each κ together with the variables of that type.
fn alias_classes(
    program: &Program<'_>,
    constraints: &mut Constraints<'_>,
    ids: usize,
) -> Buffer<Id> {
    let mut partition = Partition::new(ids, ids);
    let mut keep_together = |kappa: Set, x: Option<Id>| {
        if let Some(first) = x.or(kappa.first()) {
            kappa.iter().for_each(|other| partition.merge(other, first));
        }
    };
    for x in 0..program.variables.len() {
        // The type of a variable that is no parameter lacks the bounds of its set variables.
        let ty = match program.origin(x).map(|binder| program[binder]) {
            Some(Expr::Let(_, e, _) | Expr::Case(e, _)) => constraints.types[e],
            _ => constraints.variables[x],
        };
        if ty.arrows.is_none() {
            keep_together(constraints.table.flow.solve(ty.result.kappa), Some(x));
        }
    }
    // Any other occurrence has the κ of a variable, of a `ref` or of an operand.
    for (p, _) in program.exprs_of([Tag::Case, Tag::Read, Tag::App]) {
        keep_together(constraints.kappa(p), None);
    }
    (0..ids).map(|id| partition.find(id)).collect()
}
