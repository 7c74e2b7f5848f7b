//! Judgments about open expressions, with contexts that no small program builds.

use super::shapes::Shape;
use super::{Binding, Generator};
use crate::Name;
use crate::calculi::privatestate::syntax::{Assumption, Judgment, Role, Term, WrittenType};
use crate::calculi::privatestate::typing::{Form, Place, Type};

impl Generator<'_, '_> {
    pub fn judgment(&mut self, budget: usize) -> Term {
        for _ in 0..self.choices.between(1, 4) + self.choices.tail() {
            let (part, other) = (self.shape(), self.shape());
            let role =
                self.choices.weighted(&[(3, Role::Variable), (2, Role::Cell), (1, Role::Function)]);
            let shape = match (role, self.choices.below(3)) {
                (Role::Variable, 0) => part,
                (Role::Cell, _) | (Role::Variable, 1) => self.shapes.reference(part),
                _ => self.shapes.arrow(part, other),
            };
            let name = self.names.fresh(role);
            self.scope.push(name, Binding { shape, role });
        }
        let bindings = self.scope.bindings().to_vec();
        let statics: Vec<Name> = bindings
            .iter()
            .filter(|(_, it)| it.role != Role::Variable)
            .map(|(name, _)| *name)
            .collect();
        let context = bindings
            .iter()
            .map(|&(name, binding)| self.assumption(name, binding, &statics))
            .collect();
        let shape = self.shape();
        let subject = self.expression(shape, budget + 2);
        let stated = self.choices.weighted(&[(6, 0), (1, 1), (1, 2)]);
        let types = (0..stated).map(|_| self.annotated(shape, &statics)).collect();
        Term::judgment(Judgment { context, subject, types })
    }

    fn assumption(
        &mut self,
        name: Name,
        Binding { shape, role }: Binding,
        statics: &[Name],
    ) -> Assumption {
        let count =
            self.choices.weighted(&[(2, 0), (1, 1), (3, if shape.is_base() { 1 } else { 2 })]);
        let upper = self.annotated(shape, statics);
        let mut lower = upper.clone();
        lower.each_set(Place::default(), &mut |set, place| {
            if self.choices.chance(if place.in_cell { 1 } else { 3 }, 4) {
                *set = if place.contravariant { statics.to_vec() } else { Vec::new() };
            }
        });
        let mut types: Vec<_> = [upper, lower].into_iter().take(count).collect();
        for ty in &mut types {
            if let Type::Ref(_, set) | Type::Arrow(_, set, _) = ty
                && role != Role::Variable
                && !set.contains(&name)
            {
                set.push(name);
            }
        }
        Assumption { role, name, types }
    }

    fn annotated(&mut self, shape: Shape, statics: &[Name]) -> WrittenType {
        let Generator { shapes, choices, .. } = self;
        let form = |shape| -> Form<Shape, ()> { shapes.form(shape) };
        Type::read(shape, &form, &mut |()| {
            statics.iter().copied().filter(|_| choices.chance(1, 2)).collect()
        })
    }
}
