//! The types that expressions are generated at.

use super::expressions::{Generator, Local};
use super::shapes::{BOOLEAN, Form, NUMBER, Shape, UNIT};

impl Generator<'_, '_> {
    /// Mostly a type that the program has already.
    pub(super) fn any_type(&mut self) -> Shape {
        if self.choices.chance(self.style.functions, 20) {
            return self.function_type();
        }
        self.storable_type()
    }

    pub(super) fn storable_type(&mut self) -> Shape {
        let (cell, references) = (self.cell_type(), self.style.references);
        let options = [
            (4, NUMBER),
            (1, BOOLEAN),
            (3, self.content),
            (references, cell),
            (references / 2, UNIT),
        ];
        self.choices.weighted(&options)
    }

    pub(super) fn cell_type(&mut self) -> Shape {
        let routine = self.routine.filter(|_| self.choices.chance(1, 2));
        self.types.intern(Form::Reference(routine.unwrap_or(self.content)))
    }

    pub(super) fn routine_type(&mut self) -> Shape {
        let ty = self.function_type();
        if self.choices.chance(1, 2) {
            ty
        } else {
            self.types.intern(Form::Function(NUMBER, self.content))
        }
    }

    pub(super) fn function_type(&mut self) -> Shape {
        if self.style.has_towers && self.choices.chance(2, 3) {
            return self.tower(self.style.order);
        }
        self.function_type_of_order(self.style.order.min(3))
    }

    /// Arrows nested `order` deep, mostly on the left. Results are mostly what cells hold, so
    /// that a body has a use for its parameter.
    pub(super) fn tower(&mut self, order: usize) -> Shape {
        let is_odd = self.choices.chance(1, if self.style.is_thorough { 16 } else { 4 });
        let plain = if is_odd { self.storable_type() } else { self.content };
        if order == 0 {
            return plain;
        }
        let (inner, is_curried) =
            (self.tower(order - 1), self.choices.chance(self.style.currying, 8));
        let (parameter, result) = if is_curried { (plain, inner) } else { (inner, plain) };
        self.types.intern(Form::Function(parameter, result))
    }

    fn function_type_of_order(&mut self, order: usize) -> Shape {
        if let Some(routine) = self.routine.filter(|_| self.choices.chance(1, 3)) {
            return routine;
        }
        let types = &self.types;
        if self.choices.chance(1, 3)
            && let Some((_, local)) =
                self.scope.pick(self.choices, |local| types.is_function(local.ty))
        {
            return local.ty;
        }
        let [parameter, result] = [(); 2].map(|()| {
            let is_function = order > 1 && self.choices.chance(1, 4);
            if is_function { self.function_type_of_order(order - 1) } else { self.storable_type() }
        });
        // A function can return its argument only if the two have one type.
        let result = if self.choices.chance(1, 3) { parameter } else { result };
        self.types.intern(Form::Function(parameter, result))
    }

    pub(super) fn has_cell(&self) -> bool {
        let is_cell = |local: &Local| matches!(self.types.form(local.ty), Form::Reference(_));
        self.scope.bindings().iter().any(|(_, local)| is_cell(local))
    }

    /// What some reference in scope holds, other than unit, whose every value is another write.
    pub(super) fn content_in_scope(&mut self) -> Shape {
        // A function's body may be a write too.
        let (types, routine) = (&self.types, self.routine.filter(|_| self.budget > 0));
        let is_plain = |mut ty| loop {
            match types.form(ty) {
                Form::Reference(content) if routine == Some(content) => break true,
                Form::Reference(content) => ty = content,
                form => break matches!(form, Form::Number | Form::Boolean),
            }
        };
        let is_cell = |local: &Local| types.eliminated(local.ty).is_some() && is_plain(local.ty);
        let cell = self.scope.pick(self.choices, is_cell).map(|(_, local)| local.ty);
        match cell.and_then(|cell| types.eliminated(cell)) {
            Some(content) if self.choices.chance(1, 5) => {
                if let Form::Reference(inner) = types.form(content) { inner } else { content }
            }
            Some(content) => content,
            None => self.content,
        }
    }
}
