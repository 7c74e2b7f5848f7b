//! Inference of Γ, Π and κ⁰, which the paper leaves as future work. Nothing here is trusted.
//!
//! It unifies [shapes], then solves [constraints] for the least sets: first the abstractions that
//! reach each call, which give Π ([control]), then κ and δ together with the writes that each read
//! sees ([cells]). A program without a derivation still gets a basis, so that it is the checker
//! that names the premise that fails.

mod cells;
mod constraints;
mod control;
mod flow;
mod shapes;

use self::constraints::{Constraints, Skeleton};
use super::basis::{Basis, Stored};
use super::types::Type;
use crate::calculi::dataflow::catalog::Extension;
use crate::calculi::dataflow::syntax::{Expr, Id, Program};
use crate::engine::toolkit::{Partition, Set};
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
    let mut constraints = Constraints::collect(program, &shapes, cx)?;
    let parameters_at = control::parameters_at(program, &mut constraints, cx)?;
    let order = control::order(program, &parameters_at, cx)?;
    cells::connect_reads(&order, &mut constraints)?;

    let mut stored = vec![Stored::default(); program.nodes.len()];
    let mut assumed = vec![Type::default(); program.variables.len()];
    for (p, expr) in program.exprs() {
        match expr {
            Expr::LetRec(..) if !cx.has(Extension::Recursion) => {}
            Expr::Abs(x, _) | Expr::LetRec(x, ..) => {
                assumed[x] = constraints.solution(constraints.variables[x]);
            }
            Expr::Ref(_, e) | Expr::Write(_, e) => {
                let content = constraints.solve_base(constraints.types[e].result);
                stored[p] = Stored { internal: cells::bound_at(&mut constraints, p), content };
            }
            _ => {}
        }
    }
    let classes = alias_classes(program, &mut constraints);
    Ok(Basis { assumed, stored, parameters_at, order, classes })
}

/// κ⁰: the finest partition that keeps each κ together with the variables of that type.
fn alias_classes(program: &Program<'_>, constraints: &mut Constraints<'_>) -> Vec<Id> {
    let ids = program.variables.len() + constraints.greatest_depth();
    let mut partition = Partition::new(ids, ids);
    let mut keep_together = |kappa: Set, x: Option<Id>| {
        if let Some(first) = x.or(kappa.first()) {
            kappa.iter().for_each(|other| partition.merge(other, first));
        }
    };
    for x in 0..program.variables.len() {
        if let Skeleton { arrows: None, result } = constraints.variables[x] {
            keep_together(constraints.flow.solve(result.kappa), Some(x));
        }
    }
    // Any other occurrence has the κ of a variable, of a `ref` or of an operand.
    for (p, expr) in program.exprs() {
        if let Expr::Case(..) | Expr::Read(_) | Expr::App(..) = expr {
            keep_together(constraints.flow.solve(constraints.types[p].result.kappa), None);
        }
    }
    (0..ids).map(|id| partition.find(id)).collect()
}
