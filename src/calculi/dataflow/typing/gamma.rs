//! The part of Γ that binds variables: the greatest binding of each.

use std::cell::Cell;

use super::types::Type;
use crate::calculi::dataflow::syntax::Id;
use crate::engine::toolkit::Buffer;

/// Rules learn of it only through [`get`](Gamma::get). So if no lookup has missed, they would have
/// done just the same from a Γ that binds more.
pub struct Gamma {
    types: Buffer<Option<Type>>,
    has_missed: Cell<bool>,
}

/// What a binding has taken the place of.
pub struct Hidden(Option<Type>);

impl Gamma {
    #[inline]
    pub fn get(&self, x: Id) -> Option<&Type> {
        if self.types[x].is_none() {
            self.has_missed.set(true);
        }
        self.types[x].as_ref()
    }

    pub fn has_missed(&self) -> bool {
        self.has_missed.get()
    }

    #[inline]
    pub fn bind(&mut self, x: Id, ty: Type) -> Hidden {
        Hidden(self.types[x].replace(ty))
    }

    /// Ends a binding, and gives its type.
    #[inline]
    pub fn unbind(&mut self, x: Id, hidden: Hidden) -> Option<Type> {
        std::mem::replace(&mut self.types[x], hidden.0)
    }
}

/// From the type of each variable, if it has one.
impl FromIterator<Option<Type>> for Gamma {
    fn from_iter<I: IntoIterator<Item = Option<Type>>>(types: I) -> Gamma {
        Gamma { types: types.into_iter().collect(), has_missed: Cell::new(false) }
    }
}
