//! A value that is passed at a type near its own, and used down to the last part of that type.
//!
//! The two types differ only at the end of a long spine. Other programs seldom get that far into a
//! value, so they would not notice subtyping that is wrong there.

use super::{Generator, annotation};
use crate::Name;
use crate::calculi::flowtyping::syntax::{Kind, Primitive, Tag, Term};
use crate::calculi::flowtyping::typing::{Shape, Ty};

impl<'a> Generator<'a, '_, '_> {
    pub(super) fn relay(&mut self) -> Term {
        let mut pair = self.neighbours();
        for _ in 0..self.choices.between(1, 6) * self.choices.scale().min(4) + self.choices.tail() {
            pair = self.wrapped(pair);
        }
        let [given, wanted] = pair;
        let taker = self.types.arena.arrow(std::iter::once(wanted), Ty::NUM);
        Term::new(Kind::App, [self.made(taker), self.made(given)])
    }

    /// A base type, and in either order the same, another, `Top`, or a union with one odd member.
    fn neighbours(&mut self) -> [Ty<'a>; 2] {
        let [usual, odd] = [(); 2].map(|()| Ty::base(*self.choices.pick(&Tag::BASE)));
        let other = match self.choices.below(6) {
            0 => usual,
            1 => odd,
            2 | 3 => Ty::TOP,
            _ => {
                let count = self.choices.between(2, 6) + self.choices.tail();
                let odd_one = self.choices.below(count);
                let member = |at| if at == odd_one { odd } else { usual };
                let arena = self.types.arena;
                (1..count).fold(member(0), |union, at| arena.ty(Shape::Union(union, member(at))))
            }
        };
        if self.choices.chance(1, 2) { [other, usual] } else { [usual, other] }
    }

    /// Both types as contents, as a result, or as one parameter among several.
    fn wrapped(&mut self, pair: [Ty<'a>; 2]) -> [Ty<'a>; 2] {
        let arena = self.types.arena;
        match self.choices.below(5) {
            0 => pair.map(|ty| self.reference(ty)),
            1 | 2 => pair.map(|ty| arena.arrow(std::iter::empty(), ty)),
            _ => {
                let arity = self.choices.weighted(&[(5, 1), (1, 3), (1, 6)]) + self.choices.tail();
                let place = self.choices.below(arity);
                let params = |ty| (0..arity).map(move |at| if at == place { ty } else { Ty::TOP });
                pair.map(|ty| arena.arrow(params(ty), Ty::NUM))
            }
        }
    }

    /// A closed value of the type. A function [uses](Generator::used) all its parameters.
    fn made(&mut self, ty: Ty<'a>) -> Term {
        match ty.shape() {
            Shape::Base(tag) => self.constant(tag),
            Shape::Top | Shape::Bot => {
                let tag = *self.choices.pick(&Tag::BASE);
                self.constant(tag)
            }
            Shape::Union(..) => {
                let member = ty.members().nth(self.choices.below(ty.members().count()));
                self.made(member.unwrap_or(Ty::TOP))
            }
            Shape::Ref(contents) => {
                Term::primitive(Primitive::Ref, [self.made(contents).widened(annotation(contents))])
            }
            Shape::Arrow(params, result) => self.function(params, result, |this| {
                let bindings = this.variables.bindings();
                let mut own = bindings[bindings.len() - params.len()..].to_vec();
                own.retain(|(_, ty)| *ty != Ty::TOP);
                own.into_iter().fold(this.made(result), |body, (x, ty)| {
                    let used = this.used(Term::new(Kind::Variable(x), []), ty);
                    Term::new(Kind::Let(Name::WILDCARD), [used, body])
                })
            }),
        }
    }

    /// Calls, reads or writes a value, and in the end relies on the type of what comes out.
    fn used(&mut self, value: Term, ty: Ty<'a>) -> Term {
        match ty.shape() {
            Shape::Top | Shape::Bot => value,
            Shape::Ref(contents) if self.choices.chance(1, 4) => {
                Term::primitive(Primitive::SetRef, [value, self.made(contents)])
            }
            Shape::Ref(contents) => self.used(Term::primitive(Primitive::Deref, [value]), contents),
            Shape::Arrow(params, result) => {
                let mut operands = vec![value];
                operands.extend(params.iter().map(|ty| self.made(*ty)));
                self.used(Term::new(Kind::App, operands), result)
            }
            Shape::Base(Tag::Number) => {
                Term::primitive(Primitive::Minus, [value, self.constant(Tag::Number)])
            }
            Shape::Base(_) | Shape::Union(..) => {
                let taker = self.function(&[ty], Ty::NUM, |this| this.constant(Tag::Number));
                Term::new(Kind::App, [taker, value])
            }
        }
    }
}
