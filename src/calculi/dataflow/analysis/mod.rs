//! The use that section 5.1 gives the types: which values are dead, which variables are aliases, and
//! when a cell can be freed. It reads a derivation, and runs nothing.

#[cfg(feature = "cli")]
mod last_uses;
mod liveness;
#[cfg(feature = "cli")]
mod report;

pub(super) use self::liveness::Liveness;
#[cfg(feature = "cli")]
pub(super) use self::report::analyze;
use super::syntax::{Point, Program};
use super::typing::{Basis, Derivation};
use crate::engine::toolkit::Set;

/// The internal variables of the cells that the occurrence at `e` may evaluate to.
fn cells_of(program: &Program<'_>, basis: &Basis, derivation: &Derivation, e: Point) -> Set {
    program.internal(&basis.at_bounds(program, &derivation.types[e]).result.kappa)
}
