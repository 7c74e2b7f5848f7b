//! Expressions of a given shape. Budgets count nodes roughly, and 0 asks for the smallest.

use super::shapes::Shape;
use super::{Generator, Recursion};
use crate::Name;
use crate::calculi::privatestate::syntax::{Constant, Group, Operator, Role, Term};
use crate::calculi::privatestate::typing::{Base, Form};

#[derive(Clone, Copy)]
enum Production {
    Introduce,
    Use,
    Sequence,
    Let,
    Alias,
    If,
    Letfun,
    Apply,
    Operate,
    Recurse,
}

impl Generator<'_, '_> {
    pub fn expression(&mut self, shape: Shape, budget: usize) -> Term {
        if budget <= 1 {
            return self.leaf(shape);
        }
        let (style, roomy) = (&self.style, usize::from(budget >= 4));
        let is_arrow = matches!(self.shapes.form(shape), Form::Arrow(..));
        let production = self.choices.weighted(&[
            (if is_arrow { 6 } else { 1 - roomy }, Production::Introduce),
            (if budget >= 8 { 2 } else { 8 }, Production::Use),
            (style.sequences * roomy, Production::Sequence),
            (style.lets * roomy, Production::Let),
            (style.aliases * roomy, Production::Alias),
            (style.conditionals * roomy, Production::If),
            (style.groups * roomy, Production::Letfun),
            (style.applications, Production::Apply),
            (
                style.operators * usize::from(shape == Shape::INT || shape == Shape::BOOL),
                Production::Operate,
            ),
            (style.recursion * roomy * usize::from(self.recursion.is_some()), Production::Recurse),
        ]);
        let budget = budget - 1;
        let term = match production {
            Production::Introduce => None,
            Production::Use => self.use_of_name(shape, budget),
            Production::Sequence => self.sequence(shape, budget),
            Production::Let => Some(self.let_in(shape, budget)),
            Production::Alias => self.alias(shape, budget),
            Production::If => Some(self.conditional(shape, budget)),
            Production::Letfun => Some(self.letfun(shape, budget)),
            Production::Apply => Some(self.application(shape, budget)),
            Production::Operate => Some(self.operation(shape, budget)),
            Production::Recurse => {
                self.recursion.take().map(|call| self.recurse(call, shape, budget))
            }
        };
        term.unwrap_or_else(|| match production {
            Production::Introduce => self.introduce(shape, budget),
            // Nothing in scope suits, so make something that does.
            _ if budget >= 8 => self.letfun(shape, budget),
            _ => self.introduce(shape, budget),
        })
    }

    /// A name, a read of a cell, or the smallest introduction.
    fn leaf(&mut self, shape: Shape) -> Term {
        let is_reference = matches!(self.shapes.form(shape), Form::Ref(..));
        if (is_reference || self.choices.chance(2, 3))
            && let Some((name, found)) =
                self.pick(|shapes, it| it == shape || shapes.form(it) == Form::Ref(shape, ()))
        {
            return if found == shape { Term::var(name) } else { Term::deref(Term::var(name)) };
        }
        self.introduce(shape, 0)
    }

    fn introduce(&mut self, shape: Shape, budget: usize) -> Term {
        match self.shapes.form(shape) {
            Form::Arrow(parameter, (), result) => {
                let x = self.binder();
                // Even a small lambda often gets room to call or read a name around it.
                let room = result.is_base() && self.spare > 0 && self.choices.chance(1, 2);
                self.spare -= usize::from(room);
                let budget = budget.max(2 * usize::from(room));
                Term::lambda(
                    x,
                    self.under(x, parameter, |this| this.body((x, parameter), result, budget)),
                )
            }
            Form::Ref(content, ()) => match self.pick(|_, it| it == shape) {
                Some((cell, _)) => Term::var(cell),
                None => self.cell_out_of_nowhere(content),
            },
            Form::Base(Base::Bool) => Term::constant(Constant::Bool(self.choices.chance(1, 2))),
            Form::Base(Base::Unit) => match (budget > 0).then(|| self.assignment(budget)).flatten()
            {
                Some(assignment) => assignment,
                None => Term::constant(Constant::Unit),
            },
            Form::Base(Base::Int) | Form::Open => Term::int(self.integer()),
        }
    }

    /// The body of a lambda.
    pub fn body(&mut self, parameter: (Name, Shape), result: Shape, budget: usize) -> Term {
        if self.thorough == 0 || parameter.1.is_base() {
            return self.expression(result, budget);
        }
        self.thorough -= 1;
        self.then(parameter, budget / 2, |this| this.expression(result, budget / 2))
    }

    fn integer(&mut self) -> i64 {
        let small = self.choices.weighted(&[(4, 0), (4, 1), (3, 2), (2, 3), (1, -1), (1, 7)]);
        // The tail counts bits, so that arithmetic gets to wrap.
        small << self.choices.tail().min(60)
    }

    /// Only a group makes a cell, so where none is in scope a function has to hand its own out.
    fn cell_out_of_nowhere(&mut self, content: Shape) -> Term {
        let (f, a) = (self.names.fresh(Role::Function), self.names.fresh(Role::Cell));
        Term::letfun(Group {
            functions: vec![(f, Term::lambda(Name::WILDCARD, Term::var(a)))],
            cells: vec![(a, self.leaf(content))],
            body: Term::apply(Term::var(f), Term::int(0)),
        })
    }

    /// A name, called and read until it has the shape.
    pub fn use_of_name(&mut self, shape: Shape, budget: usize) -> Option<Term> {
        let (name, found) = (self.pick(|shapes, it| it != shape && shapes.leads_to(it, shape)))
            .or_else(|| self.pick(|_, it| it == shape))?;
        Some(self.eliminate_to(name, found, shape, budget))
    }

    pub fn eliminate_to(
        &mut self,
        name: Name,
        mut found: Shape,
        shape: Shape,
        mut budget: usize,
    ) -> Term {
        let mut term = self.occurrence(name, found, budget);
        while found != shape {
            (term, found) = self.eliminate(term, found, budget.saturating_sub(1));
            budget /= 2;
        }
        term
    }

    /// A name, or now and then a choice between it and something else of its shape.
    fn occurrence(&mut self, name: Name, shape: Shape, budget: usize) -> Term {
        if budget < 2 || !self.choices.chance(self.style.conditionals, 24) {
            return Term::var(name);
        }
        self.one_of(Term::var(name), shape)
    }

    /// A conditional with `term` as one branch.
    fn one_of(&mut self, term: Term, shape: Shape) -> Term {
        let (condition, other) = (self.leaf(Shape::BOOL), self.leaf(shape));
        if self.choices.chance(1, 2) {
            Term::if_else(condition, other, term)
        } else {
            Term::if_else(condition, term, other)
        }
    }

    /// Calls a function or reads a cell.
    fn eliminate(&mut self, term: Term, shape: Shape, budget: usize) -> (Term, Shape) {
        match self.shapes.form(shape) {
            Form::Arrow(_, (), result) if self.stored == Some(shape) => {
                (Term::let_in(Name::WILDCARD, term, self.leaf(result)), result)
            }
            Form::Arrow(parameter, (), result) => {
                (Term::apply(term, self.expression(parameter, budget)), result)
            }
            Form::Ref(content, ()) => (Term::deref(term), content),
            Form::Base(_) | Form::Open => (term, shape),
        }
    }

    /// Calls, reads or writes a value, and often goes on to do so with the result.
    pub fn consume(&mut self, term: Term, shape: Shape, budget: usize) -> (Term, Shape) {
        if let Form::Ref(content, ()) = self.shapes.form(shape)
            && self.choices.chance(3, 4)
        {
            return (Term::assign(term, self.new_content(content, budget)), Shape::UNIT);
        }
        let (term, shape) = self.eliminate(term, shape, budget);
        if shape.is_base() || self.choices.chance(1, 4) {
            (term, shape)
        } else {
            self.consume(term, shape, budget / 2)
        }
    }

    fn assignment(&mut self, budget: usize) -> Option<Term> {
        let (cell, shape) = self.pick(|shapes, it| matches!(shapes.form(it), Form::Ref(..)))?;
        let content = self.shapes.eliminated(shape)?;
        Some(Term::assign(Term::var(cell), self.new_content(content, budget)))
    }

    /// Something to store. The smallest expression is too often the old content.
    fn new_content(&mut self, shape: Shape, budget: usize) -> Term {
        if let Some(&(function, _)) = self.running.iter().rfind(|(_, it)| *it == shape)
            && self.choices.chance(1, if self.style.knots { 2 } else { 12 })
        {
            return Term::var(function);
        }
        let outer = self.stored;
        self.stored = Some(shape).filter(|_| !self.style.knots);
        let content = match self.choices.below(3) {
            0 => self.expression(shape, budget),
            1 if shape == Shape::INT => self.operation(shape, budget),
            _ => self.introduce(shape, budget),
        };
        self.stored = outer;
        content
    }

    /// Does something with a function or a cell, then goes on.
    pub fn then(
        &mut self,
        (name, found): (Name, Shape),
        budget: usize,
        rest: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let subject = self.occurrence(name, found, budget);
        let (mut first, result) = self.consume(subject, found, budget.saturating_sub(2));
        if self.choices.chance(self.style.conditionals, 16) {
            first = self.one_of(first, result);
        }
        if result == Shape::UNIT || !self.choices.chance(1, 4) {
            return Term::let_in(Name::WILDCARD, first, rest(self));
        }
        let x = self.binder();
        Term::let_in(x, first, self.under(x, result, rest))
    }

    fn sequence(&mut self, shape: Shape, budget: usize) -> Option<Term> {
        let [first, rest] = self.choices.split(budget);
        let subject = self.pick(|_, it| !it.is_base())?;
        Some(self.then(subject, first, |this| this.expression(shape, rest)))
    }

    fn let_in(&mut self, shape: Shape, budget: usize) -> Term {
        let ([first, rest], bound_shape, x) =
            (self.choices.split(budget), self.shape(), self.binder());
        let bound = self.expression(bound_shape, first);
        Term::let_in(x, bound, self.under(x, bound_shape, |this| this.expression(shape, rest)))
    }

    /// Gives a function or a cell a second name, and uses that.
    fn alias(&mut self, shape: Shape, budget: usize) -> Option<Term> {
        let (original, found) = self.pick(|_, it| !it.is_base())?;
        let ([first, rest], x) = (self.choices.split(budget - 1), self.binder());
        let bound = self.occurrence(original, found, budget);
        let body = self.under(x, found, |this| {
            if this.shapes.leads_to(found, shape) && this.choices.chance(1, 4) {
                this.eliminate_to(x, found, shape, first)
            } else {
                this.then((x, found), first + 2, |this| this.expression(shape, rest))
            }
        });
        Some(if self.choices.chance(1, 5) {
            Term::apply(Term::lambda(x, body), bound)
        } else {
            Term::let_in(x, bound, body)
        })
    }

    fn conditional(&mut self, shape: Shape, budget: usize) -> Term {
        let [condition, yes, no] = self.choices.split(budget);
        let condition = if condition >= 3 {
            let most = 6 + self.choices.tail();
            self.operation(Shape::BOOL, condition.min(most))
        } else {
            self.leaf(Shape::BOOL)
        };
        Term::if_else(condition, self.expression(shape, yes), self.expression(shape, no))
    }

    /// Any expression as the function, or as the cell.
    fn application(&mut self, shape: Shape, budget: usize) -> Term {
        if let Some((_, cell)) = self.pick(|shapes, it| shapes.form(it) == Form::Ref(shape, ()))
            && self.choices.chance(1, 3)
        {
            return Term::deref(self.expression(cell, budget));
        }
        let ([function, argument], parameter) = (self.choices.split(budget), self.shape());
        let arrow = self.shapes.arrow(parameter, shape);
        Term::apply(self.expression(arrow, function), self.expression(parameter, argument))
    }

    fn operation(&mut self, shape: Shape, budget: usize) -> Term {
        let operators: &[Operator] =
            if shape == Shape::INT { &Operator::ARITHMETIC } else { &Operator::COMPARISONS };
        let (operator, [left, right]) = (*self.choices.pick(operators), self.choices.split(budget));
        Term::binary(
            operator,
            self.expression(Shape::INT, left),
            self.expression(Shape::INT, right),
        )
    }

    /// A call back into the running group that counts its argument down, beside a base case.
    fn recurse(&mut self, call: Recursion, shape: Shape, budget: usize) -> Term {
        let counter = || Term::var(call.counter);
        let (condition, smaller) = if call.counter_shape == Shape::BOOL {
            (counter(), Term::constant(Constant::Bool(false)))
        } else {
            let smaller = match self.choices.tail() {
                0 => Term::int(0),
                _ => Term::binary(Operator::Subtract, counter(), Term::int(1)),
            };
            (Term::binary(Operator::Greater, counter(), Term::int(0)), smaller)
        };
        let recursive = Term::apply(Term::var(call.callee), smaller);
        let ([base, rest], x) = (self.choices.split(budget / 2), self.binder());
        if self.choices.chance(1, 2) {
            let either = Term::if_else(condition, recursive, self.expression(call.result, base));
            return Term::let_in(
                x,
                either,
                self.under(x, call.result, |this| this.expression(shape, rest + 3)),
            );
        }
        let step = Term::let_in(
            x,
            recursive,
            self.under(x, call.result, |this| this.expression(shape, rest + 2)),
        );
        Term::if_else(condition, step, self.expression(shape, base))
    }
}
