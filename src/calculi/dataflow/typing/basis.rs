//! What a derivation assumes (section 3.2): Γ, Π and κ⁰, and the lookup of an internal variable.

use std::borrow::Cow;
use std::ops::Index;

use super::order::Order;
use super::set_variables::SetVariables;
use super::types::Type;
use crate::Context;
use crate::calculi::dataflow::catalog::{Mutant, Repair};
use crate::calculi::dataflow::syntax::{Expr, Id, Point, Program};
use crate::engine::toolkit::{Buffer, Set, reused};

reused!(Stored);

/// Inference proposes a basis, and the checker trusts none of it.
pub struct Basis {
    /// The type of each parameter and each recursive name. The rules compute those of the others.
    pub assumed: Buffer<Type>,
    pub set_variables: SetVariables,
    /// The part of Γ that binds internal variables, by point.
    pub stored: Stores,
    /// What each [unknown cell](Program::unknown_cell) holds before any write.
    pub unknown: Vec<Type>,
    /// The parameters that Γ binds at each point, which are those that the argument there reaches.
    pub parameters_at: Buffer<Set>,
    /// The parameters of the abstractions whose body may run more than once.
    pub repeated: Set,
    /// Π.
    pub order: Order,
    /// κ⁰: for each id, one member of its class.
    pub classes: Buffer<Id>,
}

/// The bindings νx^p : T of one point p.
#[derive(Default)]
pub struct Stored {
    pub internal: Set,
    pub content: Type,
}

/// A [`Stored`] for each point. Most have none of their own, and share the first, which is empty.
pub struct Stores {
    places: Buffer<u32>,
    pub(super) all: Buffer<Stored>,
}

impl Stores {
    pub fn new(points: usize) -> Stores {
        let mut all = Buffer::with_capacity(2 + points / 4);
        all.push(Stored::default());
        Stores { places: Buffer::filled(points, || 0), all }
    }

    pub fn insert(&mut self, p: Point, stored: Stored) {
        self.places[p] = self.all.len() as u32;
        self.all.push(stored);
    }

    /// The number of bindings.
    #[cfg(feature = "cli")]
    pub fn count(&self) -> usize {
        self.all.iter().map(|stored| stored.internal.len()).sum()
    }
}

impl Index<Point> for Stores {
    type Output = Stored;

    #[inline]
    fn index(&self, p: Point) -> &Stored {
        &self.all[self.places[p] as usize]
    }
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
pub fn effect(program: &Program<'_>, repeated: &Set, nu: Id, bound: &Set, cx: &Context) -> Effect {
    if !bound.contains(nu) {
        return Effect::Nothing;
    }
    let is_weak = cx.has(Repair::WeakUpdate) && bound.len() > 1;
    if is_weak && cx.has(Mutant::WeakWriteUnseen) {
        return Effect::Nothing;
    }
    let is_summary = cx.has(Repair::SummarySites) && stands_for_many(program, repeated, nu, cx);
    if is_weak || is_summary || cx.has(Mutant::WritesNeverReplace) {
        Effect::Adds
    } else {
        Effect::Replaces
    }
}

fn stands_for_many(program: &Program<'_>, repeated: &Set, nu: Id, cx: &Context) -> bool {
    let Some(site) = program.origin(nu) else { return true };
    if cx.has(Mutant::SummaryOnlyAtBody) {
        return site < program.root() && matches!(program[site + 1], Expr::Abs(..));
    }
    program.within(site).is_some_and(|x| repeated.contains(x))
}

/// The internal variables that a write through a reference with these aliases binds.
#[inline]
pub fn written_through(program: &Program<'_>, kappa: &Set, cx: &Context) -> Set {
    let internal = program.internal(kappa);
    if cx.has(Mutant::WriteFirstAlias) { internal.only_first() } else { internal }
}

/// The point of the `ref` of `nu`, if no p-chain passes it. Such a lookup can be undefined in the
/// paper. It happens only in code that never reads that cell, and takes the `ref`'s binding.
#[inline]
pub fn site_off_chain(program: &Program<'_>, order: &Order, nu: Id, p: Point) -> Option<Point> {
    program.origin(nu).filter(|site| !order.precedes(*site, p))
}

impl Basis {
    /// `ty` with each set variable at its bound.
    #[inline]
    pub fn at_bounds<'t>(&self, program: &Program<'_>, ty: &'t Type) -> Cow<'t, Type> {
        if !self.set_variables.occur_in(&ty.result) {
            return Cow::Borrowed(ty);
        }
        Cow::Owned(self.set_variables.substitute(program, ty, |x| &self.assumed[x].result))
    }

    /// What `nu` holds before any write, if it is an unknown cell.
    #[inline]
    pub fn unknown_content(&self, program: &Program<'_>, nu: Id) -> Option<&Type> {
        self.unknown.get(program.unknown_number(nu)?)
    }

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
            let effect = effect(program, &self.repeated, nu, &self.stored[q].internal, cx);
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
        effect(program, &self.repeated, nu, &self.stored[p].internal, cx) != Effect::Nothing
    }

    /// Whether x^p ∈ dom(Γ). A variable is bound at the point of the occurrence that gives its
    /// value, as in the proofs: the printed rules disagree on this.
    pub fn binds_at(&self, program: &Program<'_>, x: Id, p: Point) -> bool {
        match program.origin(x).map(|binder| program[binder]) {
            Some(Expr::Let(_, e, _) | Expr::LetRec(_, e, _) | Expr::Case(e, _)) => e == p,
            _ => self.parameters_at[p].contains(x),
        }
    }

    /// Every u^p that Γ has anywhere in the derivation, by point. A parameter that no argument
    /// reaches is bound at its abstraction. Of one write it takes at `most` so many.
    pub fn bindings(&self, program: &Program<'_>, most: usize) -> Vec<(Point, Id)> {
        let mut bindings = Vec::new();
        let called: Set = self.parameters_at.iter().collect();
        for (p, expr) in program.exprs() {
            bindings.extend(self.parameters_at[p].iter().map(|x| (p, x)));
            bindings.extend(self.stored[p].internal.iter().take(most).map(|nu| (p, nu)));
            match expr {
                Expr::Abs(x, _) if !called.contains(x) => bindings.push((p, x)),
                Expr::Let(x, e, _) | Expr::LetRec(x, e, _) => bindings.push((e, x)),
                Expr::Case(e, arms) => {
                    bindings
                        .extend(program[arms].iter().filter_map(|arm| Some((e, arm.variable?))));
                }
                _ => {}
            }
        }
        bindings.sort_unstable();
        bindings
    }

    /// Whether κ⁰ has the two in one class.
    #[inline]
    pub fn same_class(&self, one: Id, other: Id) -> bool {
        self.classes[one] == self.classes[other]
    }
}
