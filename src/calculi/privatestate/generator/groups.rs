//! `letfun` groups whose functions use their cells and whose bodies call their functions.

use smallvec::SmallVec;

use super::shapes::Shape;
use super::{Binding, Generator, Recursion};
use crate::Name;
use crate::calculi::privatestate::syntax::{Group, Role, Term};
use crate::calculi::privatestate::typing::Form;

type Declared = SmallVec<[(Name, Shape); 3]>;

impl Generator<'_, '_> {
    pub fn letfun(&mut self, shape: Shape, budget: usize) -> Term {
        let roomy = usize::from(budget >= 10);
        let function_count = self.choices.weighted(&[(12, 1), (1 + 6 * roomy, 2), (roomy, 3)]);
        let cell_count = self.choices.weighted(&[(2, 0), (12, 1), (1 + 3 * roomy, 2), (roomy, 3)]);
        let body_budget = self.choices.between(budget / 6, budget / 2);
        let mut function_budget = (budget - body_budget) / function_count;
        // A long group gets the room to use its members.
        let (more_functions, more_cells) = (self.choices.tail(), self.choices.tail());
        if more_functions > 0 {
            function_budget = (function_budget / 2).clamp(1, 6);
        }
        let (function_count, cell_count) =
            (function_count + more_functions, cell_count + more_cells);
        let body_budget = body_budget + 2 * more_functions;

        let mut cells = Declared::new();
        let initialisers = (0..cell_count).map(|_| {
            let (name, content) = (self.names.fresh(Role::Cell), self.shape());
            cells.push((name, self.shapes.reference(content)));
            let budget = self.choices.weighted(&[(6, 0), (1, budget / (4 + more_cells))]);
            (name, self.expression(content, budget))
        });
        let initialisers = initialisers.collect();
        let functions: Declared = (0..function_count)
            .map(|_| (self.names.fresh(Role::Function), self.signature(shape, &cells)))
            .collect();

        self.declare(&cells, Role::Cell);
        let lambdas = (0..function_count).map(|index| {
            let (visible, running) = functions.split_at(index);
            self.declare(visible, Role::Function);
            self.running.extend_from_slice(running);
            let lambda = self.function(functions[index].1, running, &cells, function_budget);
            self.running.truncate(self.running.len() - running.len());
            self.forget(visible);
            (functions[index].0, lambda)
        });
        let lambdas = lambdas.collect();
        self.forget(&cells);

        self.declare(&functions, Role::Function);
        let body = self.calls(&functions, shape, body_budget, true);
        self.forget(&functions);
        Term::letfun(Group { functions: lambdas, cells: initialisers, body })
    }

    fn declare(&mut self, names: &[(Name, Shape)], role: Role) {
        names.iter().for_each(|&(name, shape)| self.scope.push(name, Binding { shape, role }));
    }

    fn forget(&mut self, names: &[(Name, Shape)]) {
        for _ in names {
            self.scope.pop();
        }
    }

    /// A function's shape. Its parameter and result are often what the cells hold or the body yields.
    fn signature(&mut self, body: Shape, cells: &[(Name, Shape)]) -> Shape {
        let cell = if cells.is_empty() { body } else { self.choices.pick(cells).1 };
        let content = self.shapes.eliminated(cell).unwrap_or(body);
        if matches!(self.shapes.form(content), Form::Arrow(..)) && self.choices.chance(1, 8) {
            return content;
        }
        let (any, other) = (self.shape(), self.shape());
        let parameter =
            self.choices.weighted(&[(8, Shape::INT), (1, Shape::BOOL), (4, any), (2, content)]);
        let result =
            self.choices.weighted(&[(10, body), (8, content), (5, other), (2, Shape::UNIT)]);
        self.shapes.arrow(parameter, result)
    }

    /// A group's lambda. It may call itself and its `later` siblings only by counting down.
    fn function(
        &mut self,
        shape: Shape,
        later: &[(Name, Shape)],
        cells: &[(Name, Shape)],
        budget: usize,
    ) -> Term {
        let Form::Arrow(parameter, (), result) = self.shapes.form(shape) else {
            return self.expression(shape, budget);
        };
        let (x, (callee, callee_shape)) = (self.binder(), *self.choices.pick(later));
        let recursion = match self.shapes.form(callee_shape) {
            Form::Arrow(counter_shape, (), result)
                if counter_shape == parameter && [Shape::INT, Shape::BOOL].contains(&parameter) =>
            {
                Some(Recursion { callee, result, counter: x, counter_shape })
            }
            _ => self.recursion,
        };
        let outer = std::mem::replace(&mut self.recursion, recursion);
        let body =
            self.under(x, parameter, |this| match this.choices.chance(1, 3) && !cells.is_empty() {
                true => {
                    let ([first, rest], cell) =
                        (this.choices.split(budget), *this.choices.pick(cells));
                    this.then(cell, first + 2, |this| this.expression(result, rest))
                }
                false => this.body((x, parameter), result, budget),
            });
        self.recursion = outer;
        Term::lambda(x, body)
    }

    /// The body of a group: some calls of its functions, then an expression of the shape.
    fn calls(
        &mut self,
        functions: &[(Name, Shape)],
        shape: Shape,
        budget: usize,
        is_first: bool,
    ) -> Term {
        let (name, found) = *self.choices.pick(functions);
        let ends_here = self.shapes.leads_to(found, shape);
        if ends_here && self.choices.chance(1, 1 + budget / 3) {
            return self.eliminate_to(name, found, shape, budget);
        }
        if (is_first || budget >= 3) && self.choices.chance(3, 4) {
            let first = self.choices.below(budget / 2 + 1);
            return self.then((name, found), first + 2, |this| {
                this.calls(functions, shape, budget.saturating_sub(first + 2), false)
            });
        }
        self.expression(shape, budget + 2 * usize::from(is_first))
    }
}
