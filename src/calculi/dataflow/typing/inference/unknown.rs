//! A function that is never called may still read its parameter, and T-REF-READ needs κ ≠ ∅. So each
//! assumed reference that no `ref` reaches gets an unknown cell.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::constraints::Constraints;
use super::flow::EMPTY;
use super::shapes::{Shape, ShapeId};
use super::skeletons::{AssumedReference, CONSTANT, Skeleton, base};
use crate::calculi::dataflow::syntax::Id;
use crate::engine::toolkit::Set;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Content {
    Constant,
    Cell(Id),
    Function(ShapeId),
}

/// One for each kind of content.
#[derive(Default)]
pub(super) struct UnknownCells {
    kinds: IndexSet<Content, FxBuildHasher>,
    /// What each holds before any write.
    pub(super) contents: Vec<Skeleton>,
}

impl UnknownCells {
    /// Returns whether a solution may have changed.
    pub(super) fn assume(&mut self, constraints: &mut Constraints<'_>) -> bool {
        let mut has_grown = false;
        for AssumedReference { ty, content } in
            std::mem::take(&mut constraints.table.assumed_references)
        {
            let Constraints { table, quantifiers, .. } = constraints;
            // Such a function gets the κ of its result from an argument.
            let passes_kappa = table.spine(ty.arrows).any(|at| quantifiers.passes(at).kappa);
            if !passes_kappa && table.flow.solve(ty.result.kappa).is_empty() {
                let cell = self.holding(content, constraints);
                has_grown |= constraints.table.flow.add(ty.result.kappa, &Set::of(cell));
            }
        }
        has_grown
    }

    fn holding(&mut self, shape: ShapeId, constraints: &mut Constraints<'_>) -> Id {
        let shape = constraints.shapes.class(shape);
        let kind = match constraints.shapes.get(shape) {
            Shape::Reference(inner) => Content::Cell(self.holding(inner, constraints)),
            _ if constraints.stored_functions.contains_key(&shape) => Content::Function(shape),
            _ => Content::Constant,
        };
        let (number, is_new) = self.kinds.insert_full(kind);
        if is_new {
            self.contents.push(match kind {
                Content::Constant => CONSTANT,
                Content::Cell(inner) => base(EMPTY, constraints.table.flow.fixed(Set::of(inner))),
                Content::Function(shape) => constraints.stored_functions[&shape],
            });
        }
        constraints.program.unknown_cell(number)
    }
}
