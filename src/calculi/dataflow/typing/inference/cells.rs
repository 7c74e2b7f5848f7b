//! Which writes each read sees. That depends on the κ of the writes, which may come from reads, so
//! the two are solved together. δ depends on both and follows.

use super::constraints::{Constraints, Read};
use super::flow::Unknown;
use super::skeletons::{Skeleton, Slot};
use super::unknown::UnknownCells;
use super::{Failure, within_work_limit};
use crate::calculi::dataflow::syntax::{Expr, Id, Point};
use crate::calculi::dataflow::typing::basis::{Effect, effect, site_off_chain, written_through};
use crate::calculi::dataflow::typing::order::Order;
use crate::engine::toolkit::{Buffer, Set};

/// The internal variables that Γ binds at `p`, as far as they are known.
#[inline]
pub(super) fn bound_at(constraints: &mut Constraints<'_>, p: Point) -> Set {
    match constraints.program[p] {
        Expr::Ref(nu, _) => Set::of(nu),
        Expr::Write(target, _) => {
            written_through(constraints.program, &constraints.kappa(target), constraints.cx)
        }
        _ => Set::EMPTY,
    }
}

/// Returns what the unknown cells hold.
pub(super) fn connect_reads(
    order: &Order,
    repeated: &Set,
    constraints: &mut Constraints<'_>,
) -> Result<Vec<Skeleton>, Failure> {
    let all = &std::mem::take(&mut constraints.reads);
    let (seen, unknown) = (Buffer::with_capacity(2 * all.len()), UnknownCells::default());
    let mut reads =
        Reads { order, repeated, constraints, all, seen, unknown, waits: true, has_waited: false };
    reads.settle()?;
    if reads.unknown.assume(reads.constraints) {
        reads.settle()?;
    }
    if reads.has_waited {
        reads.waits = false;
        reads.settle()?;
    }
    reads.add_dependencies()?;
    Ok(reads.unknown.contents)
}

struct Reads<'a, 'c> {
    order: &'a Order,
    repeated: &'a Set,
    constraints: &'a mut Constraints<'c>,
    all: &'a [Read],
    /// The δ of each read with each `ref` or write that it sees.
    seen: Buffer<(Unknown, Point)>,
    unknown: UnknownCells,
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
            for read in self.all {
                for nu in self.internal_variables(read.operand).iter() {
                    has_grown |= self.look_up(nu, read);
                    within_work_limit(self.order.work.get() + self.constraints.table.flow.work)?;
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

    /// Adds what a read sees of `nu` to its κ, and says whether a solution has grown.
    fn look_up(&mut self, nu: Id, &Read { point: p, result, .. }: &Read) -> bool {
        let Reads { order, repeated, constraints, seen, unknown, waits, has_waited, .. } = self;
        let (program, cx, start) = (constraints.program, constraints.cx, seen.len());
        seen.extend(site_off_chain(program, order, nu, p).map(|site| (result.delta, site)));
        order.walk_back(p, program.origin(nu), |q| {
            let aliases = match program[q] {
                Expr::Write(target, _) => constraints.kappa(target),
                Expr::Ref(made, _) if made == nu => Set::of(nu),
                _ => return true,
            };
            if !aliases.contains(nu) {
                let stops = *waits && !program.has_internal(&aliases);
                *has_waited |= stops;
                return !stops;
            }
            let effect = effect(program, repeated, nu, &written_through(program, &aliases, cx), cx);
            if effect != Effect::Nothing {
                seen.push((result.delta, q));
            }
            effect != Effect::Replaces
        });
        let mut kappa = match program.unknown_number(nu) {
            Some(number) => constraints.table.flow.solve(unknown.contents[number].result.kappa),
            None => Set::EMPTY,
        };
        for (_, q) in &seen[start..] {
            let content = content(constraints, *q);
            kappa |= &constraints.table.flow.solve(content.kappa);
        }
        constraints.table.flow.add(result.kappa, &kappa)
    }

    fn add_dependencies(&mut self) -> Result<(), Failure> {
        let program = self.constraints.program;
        for &Read { point, operand, result } in self.all {
            let (internal, label) = (self.internal_variables(operand), program.label(point));
            let read = internal.iter().map(|nu| program.occurrence(nu, label)).collect();
            self.constraints.table.flow.add(result.delta, &read);
            if program.occurrence_count() > 100_000 {
                return Err(Failure::OverLimit("the types have over 100000 distinct occurrences"));
            }
        }
        for (delta, q) in &self.seen {
            let content = content(self.constraints, *q);
            self.constraints.table.flow.include(content.delta, *delta);
        }
        Ok(())
    }

    fn internal_variables(&mut self, e: Point) -> Set {
        self.constraints.program.internal(&self.constraints.kappa(e))
    }
}

/// The type of what the `ref` or write at `p` stores, which is its last operand.
fn content(constraints: &Constraints<'_>, p: Point) -> Slot {
    constraints.types[p - 1].result
}
