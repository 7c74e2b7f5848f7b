//! Random types, and whether one will do for another.

use super::{Feature, Generator};
use crate::calculi::flowtyping::syntax::Tag;
use crate::calculi::flowtyping::typing::{Shape, Ty, Types};

/// Builds a type from the depth that its parts may have.
type TypeForm<G, T> = fn(&mut G, usize) -> T;

/// How a program decides that a value of one type will do for another.
#[derive(Clone, Copy)]
pub(super) enum Fit<'a> {
    /// By the rules' own subtyping.
    Subtype(Types<'a>),
    /// Without the rules, whose bugs would otherwise shape the very programs that should show them.
    Evident,
    /// Also whenever the two have one outermost form, which leaves the rest to the checker.
    Hopeful,
}

impl<'a> Fit<'a> {
    pub fn uses_rules(self) -> bool {
        matches!(self, Fit::Subtype(_))
    }

    pub fn allows(self, ty: Ty<'a>, goal: Ty<'a>) -> bool {
        if let Fit::Subtype(types) = self {
            return types.subtype(ty, goal);
        }
        match (ty.shape(), goal.shape()) {
            _ if ty == goal => true,
            (Shape::Bot, _) | (_, Shape::Top) => true,
            (_, Shape::Union(left, right)) => self.allows(ty, left) || self.allows(ty, right),
            (Shape::Ref(_), Shape::Ref(_)) => matches!(self, Fit::Hopeful),
            (Shape::Arrow(params, _), Shape::Arrow(wanted, _)) => {
                matches!(self, Fit::Hopeful) && params.len() == wanted.len()
            }
            _ => false,
        }
    }
}

impl<'a> Generator<'a, '_, '_> {
    /// The type of a program or of a variable: any, now and then under a long spine of constructors.
    pub(super) fn deep_type(&mut self) -> Ty<'a> {
        if self.has_towers && self.choices.chance(1, 2) {
            let base = self.any_type(0);
            return (0..self.choices.between(2, 4)).fold(base, |inner, _| self.taking(inner));
        }
        let mut ty = self.any_type(2);
        for _ in 0..self.choices.tail() {
            ty = match self.choices.below(4) {
                0 => self.reference(ty),
                1 => self.types.arena.ty(Shape::Union(self.any_type(0), ty)),
                2 => self.arrow_to(ty, 0),
                _ => self.taking(ty),
            };
        }
        ty
    }

    fn taking(&mut self, param: Ty<'a>) -> Ty<'a> {
        self.types.arena.arrow(std::iter::once(param), self.any_type(0))
    }

    pub(super) fn any_type(&mut self, depth: usize) -> Ty<'a> {
        let compound = usize::from(depth > 0);
        let options: [(usize, TypeForm<Self, Ty<'a>>); 7] = [
            (12, |_, _| Ty::NUM),
            (24, |this, _| Ty::base(*this.choices.pick(&Tag::BASE))),
            (12, |_, _| Ty::TOP),
            (compound, |_, _| Ty::BOT),
            (14 * compound * self.has(Feature::Unions), |this, depth| {
                this.types.arena.ty(Shape::Union(this.any_type(depth), this.any_type(depth)))
            }),
            (14 * compound * self.has(Feature::References), |this, depth| {
                let contents = this.any_type(depth);
                this.reference(contents)
            }),
            (14 * compound * self.has(Feature::Functions), |this, depth| {
                let result = this.any_type(depth);
                this.arrow_to(result, depth)
            }),
        ];
        self.choices.weighted(&options)(self, depth.saturating_sub(1))
    }

    pub(super) fn arrow_to(&mut self, result: Ty<'a>, depth: usize) -> Ty<'a> {
        let arity = self.choices.weighted(&[(2, 0), (5, 1), (2, 2)]) + self.choices.tail();
        let arena = self.types.arena;
        arena.arrow((0..arity).map(|_| self.any_type(depth)), result)
    }
}
