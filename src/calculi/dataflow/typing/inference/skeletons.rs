//! Types whose sets are unknowns, and the relations between them.

use super::flow::{EMPTY, Flow, Unknown};
use super::polymorphism::Quantifiers;
use super::shapes::{Shape, ShapeId, Shapes};
use crate::Budget;
use crate::calculi::dataflow::syntax::{Annotation, Id, Program};
use crate::calculi::dataflow::typing::types::{Base, Parameter, Parameters, Parts, Range, Type};
use crate::engine::toolkit::{Buffer, Set, reused};

reused!(Arrow, Skeleton);

/// Simple types can be exponentially larger than the program.
const MAX_CONSTRAINTS: usize = 1_000_000;
pub(super) const TOO_MANY_CONSTRAINTS: &str = "the types need over 1000000 constraints";

/// A base type with unknown sets.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) delta: Unknown,
    pub(super) kappa: Unknown,
}

/// The place of the outermost [`Arrow`] of a type.
pub(super) type Arrows = Option<u32>;

/// A [`Type`] with unknown sets.
#[derive(Clone, Copy)]
pub(super) struct Skeleton {
    pub(super) arrows: Arrows,
    pub(super) result: Slot,
}

#[derive(Clone, Copy)]
pub(super) struct Arrow {
    pub(super) parameter: Skeleton,
    pub(super) rest: Arrows,
    /// The parameters of the abstractions that may have this type.
    pub(super) callees: Unknown,
    pub(super) origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// T-ABS, for this parameter.
    Abstraction(Id),
    Annotation,
    Assumption,
}

pub(super) const CONSTANT: Skeleton = base(EMPTY, EMPTY);

pub(super) const fn base(delta: Unknown, kappa: Unknown) -> Skeleton {
    Skeleton { arrows: None, result: Slot { delta, kappa } }
}

/// How one type is related to another. Abstractions flow one way regardless.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    Below,
    BelowWithEqualParameters,
    Equal,
}

/// The final result of an assumed type, if it is a reference.
#[derive(Clone, Copy)]
pub(super) struct AssumedReference {
    pub(super) ty: Skeleton,
    pub(super) content: ShapeId,
}

pub(super) struct Table {
    pub(super) flow: Flow,
    pub(super) arrows: Buffer<Arrow>,
    /// Each arrow with one that it is used as.
    pub(super) related: Buffer<(u32, u32)>,
    pub(super) assumed_references: Vec<AssumedReference>,
    budget: Budget,
}

impl Table {
    pub(super) fn new(nodes: usize) -> Table {
        Table {
            flow: Flow::new(2 * nodes),
            arrows: Buffer::default(),
            related: Buffer::default(),
            assumed_references: Vec::new(),
            budget: Budget::new(MAX_CONSTRAINTS),
        }
    }

    /// Counts a step through a type, and says whether there have been too many.
    pub(super) fn is_spent(&self) -> bool {
        !self.budget.spend(1) || self.flow.size() > MAX_CONSTRAINTS
    }

    /// Asks that `lower` be so related to `upper`, as far as their shapes agree.
    pub(super) fn relate(&mut self, lower: Skeleton, upper: Skeleton, relation: Relation) {
        self.include(lower.result, upper.result);
        if relation == Relation::Equal {
            self.include(upper.result, lower.result);
        }
        self.relate_arrows(lower.arrows, upper.arrows, relation);
    }

    /// As [`relate`](Table::relate), without the final results.
    pub(super) fn relate_arrows(&mut self, mut lowers: Arrows, mut uppers: Arrows, how: Relation) {
        let of_parameters = if how == Relation::Below { how } else { Relation::Equal };
        while let (Some(lower), Some(upper)) = (lowers, uppers)
            && lower != upper
            && !self.is_spent()
        {
            self.related.push((lower, upper));
            self.related.extend((how == Relation::Equal).then_some((upper, lower)));
            let (one, other) = (self.arrows[lower as usize], self.arrows[upper as usize]);
            self.flow.include(one.callees, other.callees);
            self.relate(other.parameter, one.parameter, of_parameters);
            (lowers, uppers) = (one.rest, other.rest);
        }
    }

    fn include(&mut self, lower: Slot, upper: Slot) {
        self.flow.include(lower.delta, upper.delta);
        self.flow.include(lower.kappa, upper.kappa);
    }

    pub(super) fn slot(&mut self) -> Slot {
        Slot { delta: self.flow.at_least(Set::EMPTY), kappa: self.flow.at_least(Set::EMPTY) }
    }

    pub(super) fn arrow(
        &mut self,
        parameter: Skeleton,
        result: Skeleton,
        origin: Origin,
    ) -> Skeleton {
        let callees = match origin {
            Origin::Abstraction(x) => self.flow.fixed(Set::of(x)),
            Origin::Annotation | Origin::Assumption => self.flow.at_least(Set::EMPTY),
        };
        self.arrows.push(Arrow { parameter, rest: result.arrows, callees, origin });
        Skeleton { arrows: Some(self.arrows.len() as u32 - 1), result: result.result }
    }

    pub(super) fn outermost(&self, ty: Skeleton) -> Option<Arrow> {
        ty.arrows.map(|at| self.arrows[at as usize])
    }

    pub(super) fn without_callees(&mut self, ty: Skeleton) -> Skeleton {
        let Some(arrow) = self.outermost(ty) else { return ty };
        self.arrow(arrow.parameter, Skeleton { arrows: arrow.rest, ..ty }, Origin::Assumption)
    }

    /// A type of this shape with new unknowns.
    pub(super) fn assume(&mut self, shapes: &Shapes, shape: ShapeId) -> Skeleton {
        let (ty, result) = self.of_shape(shapes, shape);
        let depth = shapes.reference_depth(result);
        if let (Shape::Reference(content), 1..) = (shapes.get(result), depth) {
            self.budget.spend(depth / 16);
            self.assumed_references.push(AssumedReference { ty, content });
        }
        ty
    }

    /// With the shape of the final result.
    fn of_shape(&mut self, shapes: &Shapes, shape: ShapeId) -> (Skeleton, ShapeId) {
        match shapes.get(shape) {
            _ if self.is_spent() => (CONSTANT, shape),
            Shape::Arrow(parameter, rest) => {
                let parameter = self.assume(shapes, parameter);
                let (rest, result) = self.of_shape(shapes, rest);
                (self.arrow(parameter, rest, Origin::Assumption), result)
            }
            _ => (Skeleton { arrows: None, result: self.slot() }, shape),
        }
    }

    /// A type of the same shape as `ty` with new unknowns.
    pub(super) fn like(&mut self, ty: Skeleton) -> Skeleton {
        match self.outermost(ty) {
            Some(arrow) if !self.is_spent() => {
                let parameter = self.like(arrow.parameter);
                let result = self.like(Skeleton { arrows: arrow.rest, ..ty });
                self.arrow(parameter, result, Origin::Assumption)
            }
            _ => Skeleton { arrows: None, result: self.slot() },
        }
    }

    pub(super) fn written(&mut self, program: &Program<'_>, annotation: &Annotation) -> Skeleton {
        match annotation {
            Annotation::Base { delta, kappa } => {
                let delta = delta.iter().map(|(of, at)| program.occurrence(program.id(*of), *at));
                let kappa = kappa.iter().map(|alias| program.id(*alias));
                base(self.flow.fixed(delta.collect()), self.flow.fixed(kappa.collect()))
            }
            Annotation::Arrow(parameter, result) => {
                let parameter = self.written(program, parameter);
                let result = self.written(program, result);
                self.arrow(parameter, result, Origin::Annotation)
            }
        }
    }

    /// The places of the arrows from the outermost to the final result.
    pub(super) fn spine(&self, arrows: Arrows) -> impl Iterator<Item = u32> {
        std::iter::successors(arrows, |at| self.arrows[*at as usize].rest)
    }

    #[inline]
    pub(super) fn solution(&mut self, ty: Skeleton, quantifiers: &Quantifiers) -> Type {
        let (delta, kappa) = (self.flow.solve(ty.result.delta), self.flow.solve(ty.result.kappa));
        let parameters = ty.arrows.and_then(|at| self.parameters(at, quantifiers));
        Type { parameters, result: Base { delta, kappa } }
    }

    pub(super) fn parameters(&mut self, at: u32, quantifiers: &Quantifiers) -> Parameters {
        let arrow = self.arrows[at as usize];
        let ty = self.solution(arrow.parameter, quantifiers);
        let rest = arrow.rest.and_then(|rest| self.parameters(rest, quantifiers));
        // As in T-ABS, a set whose bound is empty has no variable.
        let (passes, has) = (quantifiers.passes(at), ty.result.parts());
        let passes = Parts { delta: passes.delta && has.delta, kappa: passes.kappa && has.kappa };
        Parameter::before(ty, Range::Fixed, passes, rest)
    }
}
