//! What a derivation assumes (section 3.2): Γ, Π and κ⁰, and the lookup of an internal variable.

use super::order::Order;
use super::types::{Base, Type};
use crate::Context;
use crate::calculi::dataflow::catalog::{Mutant, Repair};
use crate::calculi::dataflow::syntax::{Expr, Id, Point, Program};
use crate::engine::toolkit::Set;

/// Inference proposes a basis, and the checker trusts none of it.
pub struct Basis {
    /// The type of each parameter and each recursive name. The rules compute those of the others.
    pub assumed: Vec<Type>,
    /// The part of Γ that binds internal variables, by point.
    pub stored: Vec<Stored>,
    /// The parameters that Γ binds at each point, which are those that the argument there reaches.
    pub parameters_at: Vec<Set>,
    /// Π.
    pub order: Order,
    /// κ⁰: for each id, one member of its class.
    pub classes: Vec<Id>,
}

/// The bindings νx^p : (δ, κ) of one point p.
#[derive(Clone, Default)]
pub struct Stored {
    pub internal: Set,
    pub content: Base,
}

/// What a point does to a lookup of an internal variable that passes it.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    Nothing,
    /// It binds the variable, and earlier bindings may still hold.
    Adds,
    /// It binds the variable, and hides the earlier bindings.
    Replaces,
}

/// The effect on `nu` of a point that binds the internal variables `bound`. As printed, a lookup
/// takes the greatest binding of a chain, so every binding replaces.
#[inline]
pub fn effect(program: &Program<'_>, nu: Id, bound: &Set, cx: &Context) -> Effect {
    if !bound.contains(nu) {
        return Effect::Nothing;
    }
    let is_weak = cx.has(Repair::WeakUpdate) && bound.len() > 1;
    if is_weak && cx.has(Mutant::WeakWriteUnseen) {
        return Effect::Nothing;
    }
    let is_summary = cx.has(Repair::SummarySites) && stands_for_many(program, nu, cx);
    if is_weak || is_summary || cx.has(Mutant::WritesNeverReplace) {
        Effect::Adds
    } else {
        Effect::Replaces
    }
}

fn stands_for_many(program: &Program<'_>, nu: Id, cx: &Context) -> bool {
    let Some(site) = program.origin(nu) else { return true };
    if cx.has(Mutant::SummaryOnlyAtBody) {
        return site < program.root() && matches!(program[site + 1], Expr::Abs(..));
    }
    program.variables[nu].under_abstraction
}

/// The internal variables that a write through a reference with these aliases binds.
#[inline]
pub fn written_through(program: &Program<'_>, kappa: &Set, cx: &Context) -> Set {
    let internal = program.internal(kappa);
    if cx.has(Mutant::WriteFirstAlias) { internal.only_first() } else { internal }
}

/// What an [unknown cell](Program::unknown_cell) holds before any write. `None` for any other id.
pub fn unknown_content(program: &Program<'_>, nu: Id) -> Option<Base> {
    let depth = program.unknown_depth(nu)?;
    let kappa = if depth > 1 { Set::of(program.unknown_cell(depth - 1)) } else { Set::EMPTY };
    Some(Base { delta: Set::EMPTY, kappa })
}

/// The point of the `ref` of `nu`, if no p-chain passes it. Such a lookup can be undefined in the
/// paper. It happens only in code that never reads that cell, and takes the `ref`'s binding.
#[inline]
pub fn site_off_chain(program: &Program<'_>, order: &Order, nu: Id, p: Point) -> Option<Point> {
    program.origin(nu).filter(|site| !order.precedes(*site, p))
}

impl Basis {
    /// uf_Υp(νx, Γ), Definition 3.11: calls `found` with each q for which νx^q is a greatest
    /// binding of some p-chain.
    #[inline]
    pub fn greatest_bindings(
        &self,
        program: &Program<'_>,
        (nu, p): (Id, Point),
        cx: &Context,
        mut found: impl FnMut(Point),
    ) {
        site_off_chain(program, &self.order, nu, p).into_iter().for_each(&mut found);
        let mut ended = false;
        self.order.walk_back(p, program.origin(nu), |q| {
            if ended {
                return false;
            }
            let effect = effect(program, nu, &self.stored[q].internal, cx);
            if effect != Effect::Nothing {
                found(q);
            }
            ended = effect == Effect::Replaces && cx.has(Mutant::OneChain);
            effect != Effect::Replaces
        });
    }

    /// Whether νx^p ∈ uf_Υp(νx, Γ). Every p-chain starts at p, so there is no need to walk them.
    #[inline]
    pub fn is_greatest_binding(
        &self,
        program: &Program<'_>,
        nu: Id,
        p: Point,
        cx: &Context,
    ) -> bool {
        effect(program, nu, &self.stored[p].internal, cx) != Effect::Nothing
    }

    /// Whether x^p ∈ dom(Γ). A variable is bound at the point of the occurrence that gives its
    /// value, as in the proofs: the printed rules disagree on this.
    pub fn binds_at(&self, program: &Program<'_>, x: Id, p: Point) -> bool {
        match program.origin(x).map(|binder| program[binder]) {
            Some(Expr::Let(_, e, _) | Expr::LetRec(_, e, _) | Expr::Case(e, _)) => e == p,
            _ => self.parameters_at[p].contains(x),
        }
    }

    /// Whether κ⁰ has the two in one class.
    #[inline]
    pub fn same_class(&self, one: Id, other: Id) -> bool {
        self.classes[one] == self.classes[other]
    }
}
