//! Which writes each read sees. That depends on the κ of the writes, which may come from reads, so
//! the two are solved together. δ depends on both and follows.

use smallvec::SmallVec;

use super::constraints::{Constraints, Slot};
use super::{Failure, within_work_limit};
use crate::calculi::dataflow::syntax::{Expr, Id, Point};
use crate::calculi::dataflow::typing::basis::{
    Effect, effect, site_off_chain, unknown_content, written_through,
};
use crate::calculi::dataflow::typing::order::Order;
use crate::engine::toolkit::Set;

/// The internal variables that Γ binds at `p`, as far as they are known.
#[inline]
pub(super) fn bound_at(constraints: &mut Constraints<'_>, p: Point) -> Set {
    match constraints.program[p] {
        Expr::Ref(nu, _) => Set::of(nu),
        Expr::Write(target, _) => {
            let kappa = constraints.flow.solve(constraints.types[target].result.kappa);
            written_through(constraints.program, &kappa, constraints.cx)
        }
        _ => Set::EMPTY,
    }
}

pub(super) fn connect_reads(
    order: &Order,
    constraints: &mut Constraints<'_>,
) -> Result<(), Failure> {
    let read = |(p, expr)| if let Expr::Read(e) = expr { Some((p, e)) } else { None };
    let all: SmallVec<[_; 16]> = constraints.program.exprs().filter_map(read).collect();
    let seen = Vec::with_capacity(2 * all.len());
    let mut reads = Reads { order, constraints, all: &all, seen, waits: true, has_waited: false };
    reads.settle()?;
    if reads.assume_unknown_cells() {
        reads.settle()?;
    }
    if reads.has_waited {
        reads.waits = false;
        reads.settle()?;
    }
    reads.add_dependencies()
}

struct Reads<'a, 'c> {
    order: &'a Order,
    constraints: &'a mut Constraints<'c>,
    /// Each read with its operand.
    all: &'a [(Point, Point)],
    /// Each read with each `ref` or write that it sees.
    seen: Vec<(Point, Point)>,
    /// Whether a lookup stops at a write whose target is not known yet. To pass it and learn later
    /// that it replaces would leave a κ that is not the least.
    waits: bool,
    has_waited: bool,
}

impl Reads<'_, '_> {
    /// Looks up every read until no κ grows.
    fn settle(&mut self) -> Result<(), Failure> {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            self.seen.clear();
            self.has_waited = false;
            for &(p, e) in self.all {
                for nu in self.internal_variables(e).iter() {
                    has_grown |= self.look_up(nu, p);
                    within_work_limit(self.order.work.get() + self.constraints.flow.work)?;
                }
                if self.seen.len() > 2_000_000 {
                    return Err(Failure::OverLimit(
                        "over 2000000 pairs of a read and a write it sees",
                    ));
                }
            }
        }
        Ok(())
    }

    /// Adds what the read at `p` sees of `nu` to its κ, and says whether a solution has grown.
    fn look_up(&mut self, nu: Id, p: Point) -> bool {
        let Reads { order, constraints, seen, waits, has_waited, .. } = self;
        let (program, cx, start) = (constraints.program, constraints.cx, seen.len());
        seen.extend(site_off_chain(program, order, nu, p).map(|site| (p, site)));
        order.walk_back(p, program.origin(nu), |q| {
            let bound = bound_at(constraints, q);
            if *waits && bound.is_empty() && matches!(program[q], Expr::Write(..)) {
                *has_waited = true;
                return false;
            }
            let effect = effect(program, nu, &bound, cx);
            if effect != Effect::Nothing {
                seen.push((p, q));
            }
            effect != Effect::Replaces
        });
        let mut kappa = unknown_content(program, nu).unwrap_or_default().kappa;
        for (_, q) in &seen[start..] {
            kappa |= &constraints.flow.solve(content(constraints, *q).kappa);
        }
        constraints.flow.add(constraints.types[p].result.kappa, &kappa)
    }

    /// A function that is never called may still read its parameter, and T-REF-READ needs κ ≠ ∅.
    /// Gives an unknown cell to each assumed reference that no `ref` reaches.
    fn assume_unknown_cells(&mut self) -> bool {
        let Constraints { program, flow, assumed_references, .. } = self.constraints;
        let mut has_grown = false;
        for (kappa, depth) in assumed_references {
            if flow.solve(*kappa).is_empty() {
                has_grown |= flow.add(*kappa, &Set::of(program.unknown_cell(*depth)));
            }
        }
        has_grown
    }

    fn add_dependencies(&mut self) -> Result<(), Failure> {
        let program = self.constraints.program;
        for &(p, e) in self.all {
            let internal = self.internal_variables(e);
            let read = internal.iter().map(|nu| program.occurrence(nu, program.label(p))).collect();
            self.constraints.flow.add(self.constraints.types[p].result.delta, &read);
            if program.occurrence_count() > 100_000 {
                return Err(Failure::OverLimit("the types have over 100000 distinct occurrences"));
            }
        }
        let constraints = &mut *self.constraints;
        for (p, q) in &self.seen {
            let (content, read) = (content(constraints, *q), constraints.types[*p].result);
            constraints.flow.include(content.delta, read.delta);
        }
        Ok(())
    }

    fn internal_variables(&mut self, e: Point) -> Set {
        let kappa = self.constraints.flow.solve(self.constraints.types[e].result.kappa);
        self.constraints.program.internal(&kappa)
    }
}

/// The type of what the `ref` or write at `p` stores, which is its last operand.
fn content(constraints: &Constraints<'_>, p: Point) -> Slot {
    constraints.types[p - 1].result
}
