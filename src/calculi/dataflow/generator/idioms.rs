//! Small arrangements that real programs have, and that independent choices would seldom make.

use super::expressions::{Generator, Local};
use super::shapes::{Form, NUMBER, Shape};
use crate::Name;
use crate::calculi::dataflow::syntax::{Constant, Kind, Pattern};

impl Generator<'_, '_> {
    /// A call at type `ty` of a function from some base type to the same. It is well typed if the body
    /// only passes its argument on, and otherwise a near miss.
    pub(super) fn instance(&mut self, ty: Shape, size: usize) -> Kind {
        let types = &self.types;
        let is_generic = |local: &Local| match types.form(local.ty) {
            Form::Function(from, to) => {
                from == to && !types.is_function(to) && local.counter.is_none()
            }
            _ => false,
        };
        if let Some((f, _)) = self.scope.pick(self.choices, is_generic) {
            return Kind::App(Kind::Var(f).into(), self.term(ty, size - 1).into());
        }
        let (own, body) = (self.storable_type(), self.choices.below(5));
        let function = self.types.intern(Form::Function(own, own));
        let bound = self.introduce(function, 1 + body);
        self.let_in(bound, function, |this| this.term(ty, size - 1))
    }

    /// A function of type `ty` that passes its argument to a helper of its own.
    pub(super) fn forwarding(&mut self, ty: Shape, parameter: Shape, size: usize) -> Kind {
        let (helper, f) = (self.introduce(ty, size), self.scope.fresh());
        let call = |_: &mut Self, x| Kind::App(Kind::Var(f).into(), Kind::Var(x).into());
        let function = self.under(f, ty, |this| this.abstraction(parameter, call));
        Kind::Let(f, helper.into(), function.into())
    }

    /// Statements that start by passing a tower to a function.
    pub(super) fn relay(&mut self, ty: Shape, size: usize) -> Kind {
        let (number, content) = (Kind::Const(self.constant(NUMBER)), self.content);
        self.let_in(number, NUMBER, |this| {
            let (tower, argument_size) = (this.tower(this.style.order), this.choices.below(6));
            let taker = this.types.intern(Form::Function(tower, content));
            // Annotations on one side alone leave the other as precise as it can be.
            let annotated = this.style.annotates.then(|| this.choices.below(2));
            let [taker, argument] =
                [(0, taker, 2), (1, tower, argument_size)].map(|(side, ty, size)| {
                    this.annotates_next = annotated == Some(side);
                    if size > 3 { this.term(ty, size) } else { this.introduce(ty, size) }
                });
            let call = Kind::App(taker.into(), argument.into());
            this.let_in(call, content, |this| this.sequence(ty, size / 2))
        })
    }

    /// A body of type `result` that first calls and reads its parameter as far as that goes.
    pub(super) fn using(&mut self, (x, ty): (Name, Shape), result: Shape, size: usize) -> Kind {
        let ends =
            std::iter::successors(self.types.eliminated(ty), |ty| self.types.eliminated(*ty));
        let Some(end) = ends.last() else { return self.term(result, size) };
        let used = self.eliminate(x, Local { ty, counter: None }, end, size / 2);
        if end == result && self.choices.chance(2, 3) {
            return used;
        }
        self.let_in(used, end, |this| this.term(result, size / 2))
    }

    /// A variable that nothing else uses, so that it gets into a δ from here or not at all.
    pub(super) fn private_number(&mut self) -> Kind {
        let (x, number) = (self.scope.fresh(), Kind::Const(self.constant(NUMBER)));
        Kind::Let(x, number.into(), Kind::Var(x).into())
    }

    /// `statement`, which runs only if a flag is 0.
    pub(super) fn conditional(&mut self, statement: Kind, ty: Shape) -> Kind {
        let (flag, otherwise) = (self.private_number(), self.term(ty, 1));
        let zero = Pattern::Const(Constant::Number(0));
        Kind::Case(
            flag.into(),
            vec![(zero, statement.into()), (Pattern::Wildcard, otherwise.into())],
        )
    }
}
