//! The simple types that guide the generator.

use smallvec::{SmallVec, smallvec};

/// A type in a [`Shapes`]. Equal types have equal numbers.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shape(u16);

pub(super) const NUMBER: Shape = Shape(0);
pub(super) const BOOLEAN: Shape = Shape(1);
pub(super) const UNIT: Shape = Shape(2);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Number,
    Boolean,
    Unit,
    Reference(Shape),
    Function(Shape, Shape),
}

/// The few types of one program.
pub(super) struct Shapes {
    forms: SmallVec<[Form; 24]>,
    /// The type that was asked for last, which is mostly that of the program's cells.
    latest: Shape,
}

impl Shapes {
    pub(super) fn new() -> Shapes {
        Shapes { forms: smallvec![Form::Number, Form::Boolean, Form::Unit], latest: NUMBER }
    }

    pub(super) fn intern(&mut self, form: Form) -> Shape {
        if self.form(self.latest) == form {
            return self.latest;
        }
        let known = self.forms.iter().position(|known| *known == form);
        self.latest = Shape(known.unwrap_or_else(|| {
            self.forms.push(form);
            self.forms.len() - 1
        }) as u16);
        self.latest
    }

    #[inline]
    pub(super) fn form(&self, ty: Shape) -> Form {
        self.forms[usize::from(ty.0)]
    }

    #[inline]
    pub(super) fn is_function(&self, ty: Shape) -> bool {
        matches!(self.form(ty), Form::Function(..))
    }

    /// The type that one read or one call gives.
    #[inline]
    pub(super) fn eliminated(&self, ty: Shape) -> Option<Shape> {
        match self.form(ty) {
            Form::Reference(result) | Form::Function(_, result) => Some(result),
            Form::Number | Form::Boolean | Form::Unit => None,
        }
    }

    /// Whether one or more reads and calls lead from `ty` to `goal`.
    #[inline]
    pub(super) fn leads_to(&self, ty: Shape, goal: Shape) -> bool {
        std::iter::successors(self.eliminated(ty), |ty| self.eliminated(*ty)).any(|ty| ty == goal)
    }
}
