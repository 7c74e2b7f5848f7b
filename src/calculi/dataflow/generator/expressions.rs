//! Expressions of a given simple type, which reuse the variables in scope wherever they can.

use super::annotations;
use super::shapes::{BOOLEAN, Form, NUMBER, Shape, Shapes, UNIT};
use super::style::Style;
use crate::calculi::dataflow::syntax::{Constant, Kind, Operator, Pattern, Term};
use crate::{Choices, Name, Scope};

/// A program with empty annotations, and the variables that `let` binds to references.
pub(super) fn program(choices: &mut Choices<'_>, style: &Style) -> (Term, Vec<Name>) {
    let mut types = Shapes::new();
    let mut content = choices.weighted(&[(8, NUMBER), (1, BOOLEAN)]);
    if style.references > 0 {
        for _ in 0..choices.weighted(&[(12, 0), (3, 1), (1, 2)]) + choices.tail() {
            content = types.intern(Form::Reference(content));
        }
    }
    let (scope, references) = (Scope::new(), Vec::new());
    let (routine, budget) =
        (None, 8 + 2 * style.size + 4 * style.order * usize::from(style.is_thorough));
    let mut generator = Generator {
        choices,
        style,
        types,
        content,
        routine,
        scope,
        references,
        budget,
        annotates_next: false,
    };
    generator.routine = style.stores_functions.then(|| generator.routine_type());
    let ty = if generator.choices.chance(1, 3) { generator.any_type() } else { content };
    let kind = match style.is_sequence {
        _ if style.is_thorough => generator.relay(ty, style.size),
        true => generator.sequence(ty, style.size),
        false => generator.term(ty, style.size),
    };
    (kind.into(), generator.references)
}

#[derive(Clone, Copy)]
pub(super) struct Local {
    pub(super) ty: Shape,
    /// For a recursive function inside its own body: it is only called on this variable less one.
    pub(super) counter: Option<Name>,
}

pub(super) struct Generator<'a, 'c> {
    pub(super) choices: &'a mut Choices<'c>,
    pub(super) style: &'a Style,
    pub(super) types: Shapes,
    /// What most cells of this program hold, so that they can stand for one another.
    pub(super) content: Shape,
    /// The type of the functions that cells hold, if they hold any.
    pub(super) routine: Option<Shape>,
    pub(super) scope: Scope<Local>,
    pub(super) references: Vec<Name>,
    pub(super) budget: usize,
    /// Whether the next abstraction is sure to be annotated.
    pub(super) annotates_next: bool,
}

#[derive(Clone, Copy)]
enum Production {
    Introduce,
    Use,
    Let,
    AfterWrite,
    Sequence,
    Case,
    Call,
    Instance,
    Read,
    LetRec,
}

impl Generator<'_, '_> {
    /// An expression of about `size` nodes.
    pub(super) fn term(&mut self, mut ty: Shape, size: usize) -> Kind {
        let style = self.style;
        let size = self.allowance(size);
        if style.strays && self.budget > 0 && self.choices.chance(1, 12) {
            ty = self.any_type();
        }
        if size <= 1 {
            return self.leaf(ty);
        }
        let introduce = match self.types.form(ty) {
            Form::Number | Form::Boolean => 2 * style.operators,
            Form::Unit | Form::Function(..) => 8,
            Form::Reference(_) => 3,
        };
        let is_base = !self.types.is_function(ty);
        let is_storable = usize::from(is_base || self.routine == Some(ty));
        let production = self.choices.weighted(&[
            (introduce, Production::Introduce),
            (6 * usize::from(size < 12), Production::Use),
            (2, Production::Let),
            (
                style.references / 2 * usize::from(size < 12 && self.has_cell()),
                Production::AfterWrite,
            ),
            (3 * usize::from(size > 6), Production::Sequence),
            (style.cases * if size > 3 { 2 } else { 1 }, Production::Case),
            (style.functions / 2, Production::Call),
            (6 * usize::from(style.is_generic && is_base), Production::Instance),
            (style.references / 4 * is_storable, Production::Read),
            (style.recursion * usize::from(size > 8), Production::LetRec),
        ]);
        match production {
            Production::Introduce => self.introduce(ty, size),
            Production::Use => match self.use_variable(ty, size) {
                Some(used) => used,
                None if size > 4 => self.sequence(ty, size),
                None => self.leaf(ty),
            },
            Production::AfterWrite => {
                let [write, rest] = self.choices.split(size - 2);
                let write = self.introduce(UNIT, write);
                self.let_in(write, UNIT, |this| this.term(ty, rest))
            }
            Production::Let => {
                let ([first, rest], bound_ty) = (self.choices.split(size - 1), self.any_type());
                let bound = self.term(bound_ty, first);
                self.let_in(bound, bound_ty, |this| this.term(ty, rest))
            }
            Production::Sequence => self.sequence(ty, size),
            Production::Case => self.case(ty, size),
            Production::Call => {
                let ([left, right], parameter) = (self.choices.split(size - 1), self.any_type());
                let function = self.types.intern(Form::Function(parameter, ty));
                let function = self.term(function, left.max(right));
                Kind::App(function.into(), self.term(parameter, left.min(right)).into())
            }
            Production::Instance => self.instance(ty, size),
            Production::Read => {
                let reference = self.types.intern(Form::Reference(ty));
                Kind::Read(self.term(reference, size - 1).into())
            }
            Production::LetRec => {
                let [function, rest] = self.choices.split(size - 1);
                self.let_rec(function, |this| this.term(ty, rest))
            }
        }
    }

    /// Sizes are shared out loosely, so a count of the expressions begun is what ends generation.
    pub(super) fn allowance(&mut self, size: usize) -> usize {
        self.budget = self.budget.saturating_sub(1);
        size.min(self.budget)
    }

    /// A variable if there is one, since only variables leave a trace in δ.
    fn leaf(&mut self, ty: Shape) -> Kind {
        if self.style.is_open && self.choices.chance(1, 6) {
            return Kind::Var(self.scope.fresh());
        }
        let types = &self.types;
        if self.choices.chance(self.style.references, 32)
            && let Some((r, _)) =
                self.scope.pick(self.choices, |local| types.form(local.ty) == Form::Reference(ty))
        {
            return Kind::Read(Kind::Var(r).into());
        }
        let fits = |local: &Local| local.ty == ty && local.counter.is_none();
        if (self.style.is_thorough && ty == NUMBER || self.choices.chance(4, 5))
            && let Some((x, _)) = self.scope.pick(self.choices, fits)
        {
            return Kind::Var(x);
        }
        match self.types.form(ty) {
            Form::Number | Form::Boolean => Kind::Const(self.constant(ty)),
            _ => self.introduce(ty, 1),
        }
    }

    pub(super) fn constant(&mut self, ty: Shape) -> Constant {
        match ty {
            BOOLEAN => Constant::Boolean(self.choices.chance(1, 2)),
            _ if self.style.greatest > 2 && self.choices.chance(1, 3) => {
                Constant::Number(self.choices.between(3, self.style.greatest) as u64)
            }
            _ => Constant::Number(self.choices.weighted(&[(4, 0), (3, 1), (1, 2)])),
        }
    }

    /// The construct that makes values of this type.
    pub(super) fn introduce(&mut self, ty: Shape, size: usize) -> Kind {
        let size = size.saturating_sub(1);
        match self.types.form(ty) {
            Form::Number | Form::Boolean => {
                let operators =
                    if ty == NUMBER { &Operator::ALL[..3] } else { &Operator::ALL[3..] };
                let (op, [left, right]) = (*self.choices.pick(operators), self.choices.split(size));
                // A large number earns a run all its fuel, which a countdown from a product would use.
                let Style { recursion, greatest, is_wide, .. } = *self.style;
                let is_ruinous =
                    op == Operator::Times && recursion > 0 && (greatest > 3 || is_wide);
                let op = if is_ruinous { Operator::Plus } else { op };
                Kind::Op(op, self.term(NUMBER, left).into(), self.term(NUMBER, right).into())
            }
            Form::Unit => {
                let (content, [left, right]) = (self.content_in_scope(), self.choices.split(size));
                let reference = self.types.intern(Form::Reference(content));
                Kind::Write(self.term(reference, left).into(), self.term(content, right).into())
            }
            Form::Reference(content) => Kind::Ref(self.term(content, size).into()),
            Form::Function(parameter, _) if size > 1 && self.choices.chance(1, 8) => {
                self.forwarding(ty, parameter, size)
            }
            Form::Function(parameter, result) if self.style.is_thorough && self.budget > 0 => {
                self.abstraction(parameter, |this, x| this.using((x, parameter), result, size))
            }
            Form::Function(parameter, result) => {
                self.abstraction(parameter, |this, _| this.term(result, size))
            }
        }
    }

    pub(super) fn abstraction(
        &mut self,
        ty: Shape,
        body: impl FnOnce(&mut Self, Name) -> Kind,
    ) -> Kind {
        let is_annotated = std::mem::take(&mut self.annotates_next)
            || self.style.annotates
                && self.choices.chance(1, if self.style.is_thorough { 12 } else { 3 });
        let annotation = is_annotated.then(|| Box::new(annotations::outline(&self.types, ty)));
        let x = self.scope.fresh();
        Kind::Abs(x, annotation, self.under(x, ty, |this| body(this, x)).into())
    }

    /// Reads and calls that start from a variable in scope and end in `goal`.
    pub(super) fn use_variable(&mut self, goal: Shape, size: usize) -> Option<Kind> {
        let types = &self.types;
        let (x, local) = self.scope.pick(self.choices, |local| types.leads_to(local.ty, goal))?;
        Some(self.eliminate(x, *local, goal, size))
    }

    pub(super) fn eliminate(&mut self, x: Name, local: Local, goal: Shape, size: usize) -> Kind {
        let (Local { mut ty, mut counter }, mut kind) = (local, Kind::Var(x));
        while ty != goal {
            (kind, ty) = match self.types.form(ty) {
                Form::Function(parameter, result) => {
                    let argument = match counter.take() {
                        Some(n) => {
                            let one = Kind::Const(Constant::Number(1));
                            Kind::Op(Operator::Minus, Kind::Var(n).into(), one.into())
                        }
                        None => self.term(parameter, (size * 2 / 3).min(size.saturating_sub(1))),
                    };
                    (Kind::App(kind.into(), argument.into()), result)
                }
                Form::Reference(content) => (Kind::Read(kind.into()), content),
                Form::Number | Form::Boolean | Form::Unit => break,
            };
        }
        kind
    }

    pub(super) fn case(&mut self, ty: Shape, size: usize) -> Kind {
        let matched = match self.choices.below(8) {
            0..5 => NUMBER,
            5 => BOOLEAN,
            _ => self.storable_type(),
        };
        let count = match self.style.is_wide && self.budget > 0 && self.choices.chance(1, 2) {
            true => self.choices.between(5, 9),
            false => self.choices.weighted(&[(1, 1), (7, 2), (2, 3)]) + self.choices.tail(),
        };
        // Random patterns would seldom let a run get to the last arms of a long `case`.
        let counts_down = count > 3 && matched == NUMBER && self.choices.chance(3, 4);
        let scrutinee_size = self.choices.below(size / 3 + 1);
        let scrutinee = match matched {
            NUMBER if self.choices.chance(1, 8) => self.private_number(),
            _ => self.term(matched, scrutinee_size),
        };
        let mut left = size - 1 - scrutinee_size;
        let arm = |remaining: usize| {
            let size = if remaining == 1 { left } else { self.choices.below(left + 1) };
            left -= size;
            // Now and then no pattern matches, or an early one matches everything.
            let is_constant = self.choices.chance(if remaining == 1 { 1 } else { 56 }, 64);
            if counts_down && remaining > 1 {
                let pattern = Pattern::Const(Constant::Number(remaining as u64 - 2));
                (pattern, self.term(ty, size).into())
            } else if is_constant {
                (Pattern::Const(self.constant(matched)), self.term(ty, size).into())
            } else if self.choices.chance(1, 2) {
                let x = self.scope.fresh();
                (Pattern::Var(x), self.under(x, matched, |this| this.term(ty, size)).into())
            } else {
                (Pattern::Wildcard, self.term(ty, size).into())
            }
        };
        Kind::Case(scrutinee.into(), (1..=count).rev().map(arm).collect())
    }

    pub(super) fn under(
        &mut self,
        x: Name,
        ty: Shape,
        body: impl FnOnce(&mut Self) -> Kind,
    ) -> Kind {
        self.scope.push(x, Local { ty, counter: None });
        let body = body(self);
        self.scope.pop();
        body
    }
}
