//! Chains of `let` that make cells and functions, and then write, read and call them.

use super::expressions::{Generator, Local};
use super::shapes::{Form, NUMBER, Shape, UNIT};
use crate::Name;
use crate::calculi::dataflow::syntax::{Constant, Kind, Pattern};

#[derive(Clone, Copy)]
enum Statement {
    Value,
    Cell,
    Function,
    Write,
    Use,
    Recursive,
}

impl Generator<'_, '_> {
    /// Statements, and then an expression of type `ty` that uses what they bound.
    pub(super) fn sequence(&mut self, ty: Shape, size: usize) -> Kind {
        let size = self.allowance(size);
        if size <= 4 {
            return self.use_variable(ty, size).unwrap_or_else(|| self.term(ty, size));
        }
        let style = self.style;
        let (mut values, mut cells, mut functions) = (0, 0, 0);
        for (_, local) in self.scope.bindings() {
            match self.types.form(local.ty) {
                Form::Reference(_) => cells += 1,
                Form::Function(..) => functions += 1,
                Form::Number | Form::Boolean => values += 1,
                Form::Unit => {}
            }
        }
        // Definitions come early, and uses once there is something to use.
        let statement = self.choices.weighted(&[
            (if values == 0 { 12 } else { 4 }, Statement::Value),
            (style.references * 4 / (1 + 2 * cells), Statement::Cell),
            (style.functions * 2 / (1 + functions), Statement::Function),
            (style.references * 2 * cells.min(1), Statement::Write),
            (3 * cells.min(1) + 10 * functions.min(1), Statement::Use),
            (style.recursion * 2, Statement::Recursive),
        ]);
        let nested = self.choices.below((2 * style.nesting).min(size / 2) + 1);
        let (bound_ty, used) = match statement {
            Statement::Value if values == 0 => (NUMBER, 1 + nested / 2),
            Statement::Value => (self.any_type(), 1 + 2 * nested),
            Statement::Cell => (self.cell_type(), 2 + nested / 2),
            Statement::Function if cells > 0 && self.choices.chance(1, 4) => {
                (self.types.intern(Form::Function(NUMBER, UNIT)), 4 + nested)
            }
            Statement::Function => (self.function_type(), 3 + nested + self.choices.below(4)),
            Statement::Write => (UNIT, 3 + nested),
            Statement::Use => (UNIT, 2 + nested),
            Statement::Recursive => {
                let rest = size.saturating_sub(8 + nested);
                return self.let_rec(4 + 2 * nested, |this| this.sequence(ty, rest));
            }
        };
        let (bound, bound_ty) = match statement {
            Statement::Use if self.choices.chance(style.cases, 20) => {
                let (statement, ty) = self.any_use(used);
                (self.conditional(statement, ty), ty)
            }
            Statement::Use => self.any_use(used),
            Statement::Value => (self.term(bound_ty, used), bound_ty),
            _ if self.choices.chance(style.cases, 12) => (self.case(bound_ty, used), bound_ty),
            _ if self.choices.chance(1, 6) => (self.term(bound_ty, used), bound_ty),
            _ => (self.introduce(bound_ty, used), bound_ty),
        };
        self.let_in(bound, bound_ty, |this| this.sequence(ty, size.saturating_sub(used + 1)))
    }

    /// A call or a read of some variable, with its type.
    fn any_use(&mut self, size: usize) -> (Kind, Shape) {
        let (types, prefers_call) = (&self.types, self.choices.chance(2, 3));
        let function = |local: &Local| prefers_call && types.is_function(local.ty);
        let picked = (self.scope.pick(self.choices, function)).or_else(|| {
            self.scope.pick(self.choices, |local| types.eliminated(local.ty).is_some())
        });
        let Some((x, &local)) = picked else { return (self.term(NUMBER, size), NUMBER) };
        let mut goal = types.eliminated(local.ty).unwrap_or(local.ty);
        while let Some(further) = types.eliminated(goal)
            && self.choices.chance(if types.is_function(goal) { 3 } else { 1 }, 4)
        {
            goal = further;
        }
        (self.eliminate(x, local, goal, size), goal)
    }

    pub(super) fn let_in(
        &mut self,
        bound: Kind,
        ty: Shape,
        body: impl FnOnce(&mut Self) -> Kind,
    ) -> Kind {
        if ty == UNIT && !self.choices.chance(1, 6) {
            return Kind::Let(Name::WILDCARD, bound.into(), body(self).into());
        }
        let x = self.scope.fresh();
        if self.style.annotates && matches!(self.types.form(ty), Form::Reference(_)) {
            self.references.push(x);
        }
        Kind::Let(x, bound.into(), self.under(x, ty, body).into())
    }

    /// `let rec` of a function that counts down to 0, or of one that does not call itself.
    pub(super) fn let_rec(&mut self, size: usize, body: impl FnOnce(&mut Self) -> Kind) -> Kind {
        let f = self.scope.fresh();
        let (function, ty) = if self.choices.chance(3, 4) {
            let result = self.any_type();
            let ty = self.types.intern(Form::Function(NUMBER, result));
            (self.abstraction(NUMBER, |this, n| this.countdown((f, ty), n, result, size)), ty)
        } else {
            let ty = self.function_type();
            (self.introduce(ty, size), ty)
        };
        Kind::LetRec(f, function.into(), self.under(f, ty, body).into())
    }

    fn countdown(&mut self, (f, ty): (Name, Shape), n: Name, result: Shape, size: usize) -> Kind {
        let base = self.term(result, size / 3);
        let local = Local { ty, counter: Some(n) };
        // Two calls in each step would take exponential time, and from a large number never end.
        let step = if self.style.greatest > 3 {
            let call = self.eliminate(f, local, result, 1);
            self.let_in(call, result, |this| this.term(result, size))
        } else {
            self.scope.push(f, local);
            let step = match self.choices.below(3) {
                0 => self.eliminate(f, local, result, 1),
                1 => self.sequence(result, size + 1),
                _ => self.term(result, size),
            };
            self.scope.pop();
            step
        };
        let zero = Pattern::Const(Constant::Number(0));
        Kind::Case(Kind::Var(n).into(), vec![(zero, base.into()), (Pattern::Wildcard, step.into())])
    }
}
