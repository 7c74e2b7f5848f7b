//! Gives each occurrence a type whose sets are unknowns, and relates them as the rules do.

use super::Failure;
use super::flow::{EMPTY, Flow, Unknown};
use super::shapes::{Shape, ShapeId, Shapes};
use crate::calculi::dataflow::catalog::{Extension, Mutant, Repair};
use crate::calculi::dataflow::syntax::{Annotation, Arms, Expr, Id, Point, Program};
use crate::calculi::dataflow::typing::types::{Base, Type};
use crate::engine::toolkit::Set;
use crate::{Budget, Context};

/// Simple types can be exponentially larger than the program.
const MAX_CONSTRAINTS: usize = 1_000_000;
const TOO_MANY_CONSTRAINTS: &str = "the types need over 1000000 constraints";

/// A base type with unknown sets.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) delta: Unknown,
    pub(super) kappa: Unknown,
}

/// A [`Type`] with unknown sets.
#[derive(Clone, Copy)]
pub(super) struct Skeleton {
    /// The place of its outermost [`Arrow`].
    pub(super) arrows: Option<u32>,
    pub(super) result: Slot,
}

#[derive(Clone, Copy)]
struct Arrow {
    parameter: Skeleton,
    rest: Option<u32>,
    /// The parameters of the abstractions that may have this type.
    callees: Unknown,
}

const CONSTANT: Skeleton = Skeleton { arrows: None, result: Slot { delta: EMPTY, kappa: EMPTY } };

/// How the parameters of two related arrows are related. Abstractions flow one way regardless.
#[derive(Clone, Copy, PartialEq)]
enum Parameters {
    Contravariant,
    Equal,
}

pub(super) struct Constraints<'a> {
    pub(super) program: &'a Program<'a>,
    pub(super) cx: &'a Context,
    shapes: &'a Shapes,
    pub(super) flow: Flow,
    arrows: Vec<Arrow>,
    /// The type of each occurrence.
    pub(super) types: Vec<Skeleton>,
    /// The type of each variable.
    pub(super) variables: Vec<Skeleton>,
    /// Each assumed κ that belongs to a reference, with its depth.
    pub(super) assumed_references: Vec<(Unknown, usize)>,
    budget: Budget,
}

impl<'a> Constraints<'a> {
    pub(super) fn collect(
        program: &'a Program<'a>,
        shapes: &'a Shapes,
        cx: &'a Context,
    ) -> Result<Constraints<'a>, Failure> {
        let mut constraints = Constraints {
            program,
            cx,
            shapes,
            flow: Flow::new(2 * program.nodes.len()),
            arrows: Vec::with_capacity(16),
            types: Vec::with_capacity(program.nodes.len()),
            variables: vec![CONSTANT; program.variables.len()],
            assumed_references: Vec::new(),
            budget: Budget::new(MAX_CONSTRAINTS),
        };
        constraints.occurrence(program.root());
        if constraints.is_spent() {
            return Err(Failure::OverLimit(TOO_MANY_CONSTRAINTS));
        }
        Ok(constraints)
    }

    /// Counts a step through a type, and says whether there have been too many.
    fn is_spent(&self) -> bool {
        !self.budget.spend(1) || self.flow.size() > MAX_CONSTRAINTS
    }

    fn occurrence(&mut self, p: Point) -> Skeleton {
        let ty = match self.program[p] {
            Expr::Const(_) => CONSTANT,
            Expr::Var(x, occurrence) => {
                let mut ty = self.variables[x];
                ty.result.delta = self.flow.with(ty.result.delta, occurrence);
                ty
            }
            Expr::Abs(x, body) => self.abs(p, x, body),
            Expr::App(e1, e2) => self.app(e1, e2),
            Expr::Op(_, e1, e2) => {
                let (left, right) = (self.occurrence(e1).result, self.occurrence(e2).result);
                base(self.flow.union(left.delta, right.delta), EMPTY)
            }
            Expr::Let(x, e1, e2) => {
                let mut bound = self.occurrence(e1);
                if bound.arrows.is_none() && bound.result.kappa != EMPTY {
                    bound.result.kappa = self.flow.with_unless_empty(bound.result.kappa, x);
                }
                self.variables[x] = bound;
                self.occurrence(e2)
            }
            Expr::LetRec(f, e1, e2) => self.let_rec(f, e1, e2),
            Expr::Case(e, arms) => self.case(e, arms),
            Expr::Ref(nu, e) => {
                self.occurrence(e);
                base(EMPTY, self.flow.fixed(Set::of(nu)))
            }
            // What a read sees depends on Π, and is added later.
            Expr::Read(e) => {
                let (reference, read) = (self.occurrence(e).result, self.slot());
                self.flow.include(reference.delta, read.delta);
                Skeleton { arrows: None, result: read }
            }
            Expr::Write(e1, e2) => {
                let target = self.occurrence(e1).result;
                self.occurrence(e2);
                base(target.delta, EMPTY)
            }
        };
        self.types.push(ty);
        ty
    }

    fn abs(&mut self, p: Point, x: Id, body: Point) -> Skeleton {
        let parameter = match self.program.annotation(p) {
            Some(annotation) => self.written(annotation),
            None => self.assume(x),
        };
        self.variables[x] = parameter;
        let mut result = self.occurrence(body);
        if self.cx.has(Mutant::ResultsHideCallees) {
            result = self.without_callees(result);
        }
        let callees = self.flow.fixed(Set::of(x));
        self.arrow(parameter, result, callees)
    }

    fn app(&mut self, e1: Point, e2: Point) -> Skeleton {
        let (function, mut argument) = (self.occurrence(e1), self.occurrence(e2));
        let Some(arrow) = self.outermost(function) else { return CONSTANT };
        if self.cx.has(Mutant::ArgumentsHideCallees) {
            argument = self.without_callees(argument);
        }
        let parameters = match self.cx.has(Extension::Subsumption) {
            true => Parameters::Contravariant,
            false => Parameters::Equal,
        };
        self.relate(argument, arrow.parameter, parameters);
        Skeleton { arrows: arrow.rest, result: function.result }
    }

    fn let_rec(&mut self, f: Id, e1: Point, e2: Point) -> Skeleton {
        if !self.cx.has(Extension::Recursion) {
            self.variables[f] = self.occurrence(e1);
            return self.occurrence(e2);
        }
        let assumed = self.assume(f);
        self.variables[f] = assumed;
        let found = self.occurrence(e1);
        if !self.cx.has(Mutant::RecursionNotIterated) {
            self.relate(found, assumed, Parameters::Equal);
            return self.occurrence(e2);
        }
        self.relate(Skeleton { result: assumed.result, ..found }, assumed, Parameters::Equal);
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
            let union = *union.get_or_insert_with(|| self.like(ty));
            self.relate(ty, union, Parameters::Equal);
        }
        let union = union.unwrap_or(CONSTANT);
        self.flow.include(scrutinee.delta, union.result.delta);
        if !self.cx.has(Repair::CaseDropsAlias) {
            self.flow.include(scrutinee.kappa, union.result.kappa);
        }
        union
    }

    /// Asks that `lower` be below `upper`, as far as their shapes agree.
    fn relate(&mut self, lower: Skeleton, upper: Skeleton, parameters: Parameters) {
        self.include(lower.result, upper.result);
        let (mut lowers, mut uppers) = (lower.arrows, upper.arrows);
        while let (Some(one), Some(other), false) = (lowers, uppers, self.is_spent()) {
            let (one, other) = (self.arrows[one as usize], self.arrows[other as usize]);
            self.flow.include(one.callees, other.callees);
            self.relate(other.parameter, one.parameter, parameters);
            if parameters == Parameters::Equal {
                self.include(one.parameter.result, other.parameter.result);
            }
            (lowers, uppers) = (one.rest, other.rest);
        }
    }

    fn include(&mut self, lower: Slot, upper: Slot) {
        self.flow.include(lower.delta, upper.delta);
        self.flow.include(lower.kappa, upper.kappa);
    }

    fn slot(&mut self) -> Slot {
        Slot { delta: self.flow.at_least(Set::EMPTY), kappa: self.flow.at_least(Set::EMPTY) }
    }

    fn arrow(&mut self, parameter: Skeleton, result: Skeleton, callees: Unknown) -> Skeleton {
        self.arrows.push(Arrow { parameter, rest: result.arrows, callees });
        Skeleton { arrows: Some(self.arrows.len() as u32 - 1), result: result.result }
    }

    fn unknown_arrow(&mut self, parameter: Skeleton, result: Skeleton) -> Skeleton {
        let callees = self.flow.at_least(Set::EMPTY);
        self.arrow(parameter, result, callees)
    }

    fn outermost(&self, ty: Skeleton) -> Option<Arrow> {
        ty.arrows.map(|at| self.arrows[at as usize])
    }

    fn without_callees(&mut self, ty: Skeleton) -> Skeleton {
        let Some(arrow) = self.outermost(ty) else { return ty };
        self.arrow(arrow.parameter, Skeleton { arrows: arrow.rest, ..ty }, EMPTY)
    }

    /// A type of this shape with new unknowns.
    fn assume(&mut self, shape: ShapeId) -> Skeleton {
        if self.is_spent() {
            return CONSTANT;
        }
        if let Shape::Arrow(parameter, result) = self.shapes.get(shape) {
            let (parameter, result) = (self.assume(parameter), self.assume(result));
            return self.unknown_arrow(parameter, result);
        }
        let (result, depth) = (self.slot(), self.shapes.reference_depth(shape));
        if depth > 0 {
            self.budget.spend(depth / 16);
            self.assumed_references.push((result.kappa, depth));
        }
        Skeleton { arrows: None, result }
    }

    /// A type of the same shape as `ty` with new unknowns.
    fn like(&mut self, ty: Skeleton) -> Skeleton {
        match self.outermost(ty) {
            Some(arrow) if !self.is_spent() => {
                let parameter = self.like(arrow.parameter);
                let result = self.like(Skeleton { arrows: arrow.rest, ..ty });
                self.unknown_arrow(parameter, result)
            }
            _ => Skeleton { arrows: None, result: self.slot() },
        }
    }

    fn written(&mut self, annotation: &Annotation) -> Skeleton {
        let program = self.program;
        match annotation {
            Annotation::Base { delta, kappa } => {
                let delta = delta.iter().map(|(of, at)| program.occurrence(program.id(*of), *at));
                let kappa = kappa.iter().map(|alias| program.id(*alias));
                base(self.flow.fixed(delta.collect()), self.flow.fixed(kappa.collect()))
            }
            Annotation::Arrow(parameter, result) => {
                let (parameter, result) = (self.written(parameter), self.written(result));
                self.unknown_arrow(parameter, result)
            }
        }
    }

    /// The parameters of the abstractions that the occurrence at `p` may evaluate to.
    pub(super) fn callees(&mut self, p: Point) -> Set {
        self.outermost(self.types[p]).map_or(Set::EMPTY, |arrow| self.flow.solve(arrow.callees))
    }

    /// The depth of the deepest unknown cell that the solution may have.
    pub(super) fn greatest_depth(&self) -> usize {
        self.assumed_references.iter().map(|(_, depth)| *depth).max().unwrap_or(0)
    }

    pub(super) fn solve_base(&mut self, slot: Slot) -> Base {
        Base { delta: self.flow.solve(slot.delta), kappa: self.flow.solve(slot.kappa) }
    }

    pub(super) fn solution(&mut self, ty: Skeleton) -> Type {
        let Some(arrow) = self.outermost(ty) else { return self.solve_base(ty.result).into() };
        let parameter = self.solution(arrow.parameter);
        Type::arrow(parameter, self.solution(Skeleton { arrows: arrow.rest, ..ty }))
    }
}

fn base(delta: Unknown, kappa: Unknown) -> Skeleton {
    Skeleton { arrows: None, result: Slot { delta, kappa } }
}
