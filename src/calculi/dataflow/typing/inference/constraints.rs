//! Gives each occurrence a type whose sets are unknowns, and relates them as the rules do.

use rustc_hash::FxHashMap;

use super::Failure;
use super::flow::EMPTY;
use super::polymorphism::Quantifiers;
use super::shapes::{ShapeId, Shapes};
use super::skeletons::{
    Arrows, CONSTANT, Origin, Relation, Skeleton, Slot, TOO_MANY_CONSTRAINTS, Table, base,
};
use crate::Context;
use crate::calculi::dataflow::catalog::{Extension, Mutant, Repair};
use crate::calculi::dataflow::syntax::{Arms, Expr, Id, Point, Program};
use crate::calculi::dataflow::typing::types::Parts;
use crate::engine::toolkit::{Buffer, Set, reused};

reused!(Read);

/// A read, with the unknowns that get what it sees.
#[derive(Clone, Copy)]
pub(super) struct Read {
    pub(super) point: Point,
    pub(super) operand: Point,
    pub(super) result: Slot,
}

pub(super) struct Constraints<'a> {
    pub(super) program: &'a Program<'a>,
    pub(super) cx: &'a Context,
    pub(super) shapes: &'a Shapes,
    pub(super) quantifiers: Quantifiers,
    pub(super) table: Table,
    /// The type of each occurrence, with the set variables at their bounds.
    pub(super) types: Buffer<Skeleton>,
    /// The assumed type of each parameter, and the type of each other variable without set variables.
    pub(super) variables: Buffer<Skeleton>,
    pub(super) reads: Buffer<Read>,
    /// The functions that cells hold, by shape. Π depends on which of them a read gives, and what a
    /// read sees depends on Π. So those of one shape share their arrows, and differ in the final result.
    pub(super) stored_functions: FxHashMap<ShapeId, Skeleton>,
}

impl<'a> Constraints<'a> {
    pub(super) fn collect(
        program: &'a Program<'a>,
        shapes: &'a Shapes,
        quantifiers: Quantifiers,
        cx: &'a Context,
    ) -> Result<Constraints<'a>, Failure> {
        let mut constraints = Constraints {
            program,
            cx,
            shapes,
            quantifiers,
            table: Table::new(program.nodes.len()),
            types: Buffer::with_capacity(program.nodes.len()),
            variables: Buffer::filled(program.variables.len(), || CONSTANT),
            reads: Buffer::default(),
            stored_functions: FxHashMap::default(),
        };
        constraints.occurrence(program.root());
        if constraints.table.is_spent() {
            return Err(Failure::OverLimit(TOO_MANY_CONSTRAINTS));
        }
        Ok(constraints)
    }

    /// The type of the occurrence at `p`, less its set variables.
    fn occurrence(&mut self, p: Point) -> Skeleton {
        let ty = match self.program[p] {
            Expr::Const(_) => CONSTANT,
            Expr::Var(x, occurrence) => {
                let mut ty = self.variables[x];
                if self.quantifiers.parameters.contains(x) {
                    ty.result = CONSTANT.result;
                }
                ty.result.delta = self.table.flow.with(ty.result.delta, occurrence);
                ty
            }
            Expr::Abs(x, body) => self.abs(p, x, body),
            Expr::App(e1, e2) => self.app(e1, e2),
            Expr::Op(_, e1, e2) => {
                let (left, right) = (self.occurrence(e1).result, self.occurrence(e2).result);
                base(self.table.flow.union(left.delta, right.delta), EMPTY)
            }
            Expr::Let(x, e1, e2) => {
                let mut bound = self.occurrence(e1);
                if bound.arrows.is_none() && bound.result.kappa != EMPTY {
                    bound.result.kappa = self.table.flow.with_unless_empty(bound.result.kappa, x);
                }
                self.variables[x] = bound;
                self.occurrence(e2)
            }
            Expr::LetRec(f, e1, e2) => self.let_rec(f, e1, e2),
            Expr::Case(e, arms) => self.case(e, arms),
            Expr::Ref(nu, e) => {
                self.store(p, e);
                base(EMPTY, self.table.flow.fixed(Set::of(nu)))
            }
            // What a read sees depends on Π, and is added later.
            Expr::Read(operand) => {
                let (reference, result) = (self.occurrence(operand).result, self.table.slot());
                self.table.flow.include(reference.delta, result.delta);
                self.reads.push(Read { point: p, operand, result });
                Skeleton { arrows: self.stored_arrows(p), result }
            }
            Expr::Write(e1, e2) => {
                let target = self.occurrence(e1).result;
                self.store(p, e2);
                base(target.delta, EMPTY)
            }
        };
        let at_bounds = self.at_bounds(p, ty);
        self.types.push(at_bounds);
        ty
    }

    #[inline]
    fn at_bounds(&mut self, p: Point, mut ty: Skeleton) -> Skeleton {
        let Some(free) = self.quantifiers.free(p).filter(|free| free.parts() != Parts::NONE) else {
            return ty;
        };
        if self.table.is_spent() {
            return ty;
        }
        let (flow, result) = (&mut self.table.flow, &mut ty.result);
        for x in free.delta.iter() {
            result.delta = flow.union(result.delta, self.variables[x].result.delta);
        }
        for x in free.kappa.iter() {
            result.kappa = flow.union(result.kappa, self.variables[x].result.kappa);
        }
        ty
    }

    fn abs(&mut self, p: Point, x: Id, body: Point) -> Skeleton {
        let parameter = match self.program.annotation(p) {
            Some(annotation) => self.table.written(self.program, annotation),
            None => self.table.assume(self.shapes, x),
        };
        self.variables[x] = parameter;
        let mut result = self.occurrence(body);
        if self.cx.has(Mutant::ResultsHideCallees) {
            result = self.table.without_callees(result);
        }
        self.table.arrow(parameter, result, Origin::Abstraction(x))
    }

    fn app(&mut self, e1: Point, e2: Point) -> Skeleton {
        let (function, instance) = (self.occurrence(e1), self.occurrence(e2).result);
        let Some(at) = function.arrows else { return CONSTANT };
        let (arrow, mut argument) = (self.table.arrows[at as usize], self.types[e2]);
        if self.cx.has(Mutant::ArgumentsHideCallees) {
            argument = self.table.without_callees(argument);
        }
        self.table.relate(argument, arrow.parameter, self.conformance());
        let (mut result, passes) = (function.result, self.quantifiers.passes(at));
        if passes.delta {
            result.delta = self.table.flow.union(result.delta, instance.delta);
        }
        if passes.kappa {
            result.kappa = self.table.flow.union(result.kappa, instance.kappa);
        }
        Skeleton { arrows: arrow.rest, result }
    }

    fn conformance(&self) -> Relation {
        match self.cx.has(Extension::Subsumption) {
            true => Relation::Below,
            false => Relation::BelowWithEqualParameters,
        }
    }

    fn let_rec(&mut self, f: Id, e1: Point, e2: Point) -> Skeleton {
        if !self.cx.has(Extension::Recursion) {
            self.variables[f] = self.occurrence(e1);
            return self.occurrence(e2);
        }
        let assumed = self.table.assume(self.shapes, f);
        self.variables[f] = assumed;
        self.occurrence(e1);
        let found = self.types[e1];
        if !self.cx.has(Mutant::RecursionNotIterated) {
            self.table.relate(found, assumed, Relation::BelowWithEqualParameters);
            return self.occurrence(e2);
        }
        self.table.relate_arrows(found.arrows, assumed.arrows, Relation::BelowWithEqualParameters);
        self.variables[f] = found;
        let body = self.occurrence(e2);
        self.variables[f] = assumed;
        body
    }

    fn case(&mut self, e: Point, arms: Arms) -> Skeleton {
        let program = self.program;
        let scrutinee = self.occurrence(e).result;
        let mut union = None;
        for arm in &program[arms] {
            if let Some(x) = arm.variable {
                let is_dropped = self.cx.has(Mutant::PatternDropsDependencies);
                self.variables[x] =
                    base(if is_dropped { EMPTY } else { scrutinee.delta }, scrutinee.kappa);
            }
            let ty = self.occurrence(arm.body);
            let union = *union.get_or_insert_with(|| self.table.like(ty));
            self.table.relate(ty, union, Relation::BelowWithEqualParameters);
        }
        let union = union.unwrap_or(CONSTANT);
        self.table.flow.include(scrutinee.delta, union.result.delta);
        if !self.cx.has(Repair::CaseDropsAlias) {
            self.table.flow.include(scrutinee.kappa, union.result.kappa);
        }
        union
    }

    /// The `ref` or the write at `p` stores the value of `e`.
    fn store(&mut self, p: Point, e: Point) {
        let mut content = self.occurrence(e);
        let Some(arrows) = self.stored_arrows(p) else { return };
        if self.cx.has(Mutant::WritesHideCallees) && matches!(self.program[p], Expr::Write(..)) {
            content = self.table.without_callees(content);
        }
        self.table.relate_arrows(content.arrows, Some(arrows), self.conformance());
    }

    /// The arrows of what the cell of the `ref`, read or write at `p` holds.
    #[inline]
    pub(super) fn stored_arrows(&mut self, p: Point) -> Arrows {
        let shape = self.shapes.stored_function(p)?;
        let assume = || self.table.assume(self.shapes, shape);
        self.stored_functions.entry(shape).or_insert_with(assume).arrows
    }

    /// The parameters of the abstractions that the occurrence at `p` may evaluate to.
    pub(super) fn callees(&mut self, p: Point) -> Set {
        let arrow = self.table.outermost(self.types[p]);
        arrow.map_or(Set::EMPTY, |arrow| self.table.flow.solve(arrow.callees))
    }

    /// The κ of the occurrence at `p`, as far as it is known.
    #[inline]
    pub(super) fn kappa(&mut self, p: Point) -> Set {
        self.table.flow.solve(self.types[p].result.kappa)
    }
}
