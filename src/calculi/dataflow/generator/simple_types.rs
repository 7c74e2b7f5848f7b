//! The simple types that guide the generator.

use smallvec::{SmallVec, smallvec};

/// A type in a [`Table`]. Equal types have equal numbers.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ty(u16);

pub(super) const NUMBER: Ty = Ty(0);
pub(super) const BOOLEAN: Ty = Ty(1);
pub(super) const UNIT: Ty = Ty(2);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Former {
    Number,
    Boolean,
    Unit,
    Reference(Ty),
    Function(Ty, Ty),
}

/// The few types of one program.
pub(super) struct Table {
    formers: SmallVec<[Former; 24]>,
}

impl Table {
    pub(super) fn new() -> Table {
        Table { formers: smallvec![Former::Number, Former::Boolean, Former::Unit] }
    }

    pub(super) fn intern(&mut self, former: Former) -> Ty {
        let known = self.formers.iter().position(|known| *known == former);
        Ty(known.unwrap_or_else(|| {
            self.formers.push(former);
            self.formers.len() - 1
        }) as u16)
    }

    #[inline]
    pub(super) fn former(&self, ty: Ty) -> Former {
        self.formers[usize::from(ty.0)]
    }

    #[inline]
    pub(super) fn is_function(&self, ty: Ty) -> bool {
        matches!(self.former(ty), Former::Function(..))
    }

    /// The type that one read or one call gives.
    #[inline]
    pub(super) fn eliminated(&self, ty: Ty) -> Option<Ty> {
        match self.former(ty) {
            Former::Reference(result) | Former::Function(_, result) => Some(result),
            Former::Number | Former::Boolean | Former::Unit => None,
        }
    }

    /// Whether one or more reads and calls lead from `ty` to `goal`.
    #[inline]
    pub(super) fn leads_to(&self, ty: Ty, goal: Ty) -> bool {
        std::iter::successors(self.eliminated(ty), |ty| self.eliminated(*ty)).any(|ty| ty == goal)
    }
}
