//! Expressions of every form, built from the type that they should have.

use super::types::Fit;
use super::{Feature, Generator, annotation};
use crate::Name;
use crate::calculi::flowtyping::flow::insert_checks;
use crate::calculi::flowtyping::syntax::{Kind, Primitive, Tag, Tags, Term};
use crate::calculi::flowtyping::typing::{Shape, Ty};

/// Builds an expression from its type and the size of its operands.
type Production<G, T> = fn(&mut G, T, usize) -> Term;

impl<'a> Generator<'a, '_, '_> {
    pub(super) fn typed_program(&mut self) -> Term {
        let largest = *self.choices.pick(&[8, 16, 28, 44]);
        let (size, goal) = (self.choices.between(largest / 2, largest), self.deep_type());
        let mut term = self.expression(goal, size * self.choices.scale());
        if self.fit.uses_rules() && self.choices.chance(1, 8) {
            // A slip can leave a program without a CPS form, and so without checks.
            insert_checks(&mut term, self.types.cx).ok();
        }
        term
    }

    /// An expression of about `size` nodes whose least type is a subtype of `goal`.
    pub(super) fn expression(&mut self, mut goal: Ty<'a>, size: usize) -> Term {
        let has_parts = matches!(goal.shape(), Shape::Ref(_) | Shape::Arrow(..));
        if self.slips(if has_parts { 3 } else { 16 }) {
            let mut neighbour = annotation(goal);
            neighbour.perturb(self.choices);
            goal = self.types.arena.lower_type(&neighbour);
        }
        let fit = self.fit;
        if size <= 1 {
            let variable =
                self.choices.chance(3, 4).then(|| self.variable(|ty| fit.allows(ty, goal)));
            return variable.flatten().map_or_else(|| self.introduction(goal, 0), |(x, _)| x);
        }
        let (large, has_label) = (usize::from(size > 2), usize::from(self.has_label()));
        let branches = self.has(Feature::Branches) * usize::from(size > 3 && self.ifs_left > 0);
        let productions: [(usize, Production<Self, Ty<'a>>); 11] = [
            // Most introductions end the expression, which would waste a large size.
            (if size > 6 { 2 * usize::from(size < 48) } else { 6 }, Self::introduction),
            (6 * large, Self::let_in),
            (3 * large, Self::sequence),
            (4 * branches, Self::conditional),
            (3 * large * self.has(Feature::Functions), Self::call),
            (2 * self.has(Feature::References), Self::read),
            (5 * usize::from(!self.variables.bindings().is_empty()), Self::elimination),
            (3 * self.has(Feature::Labels), Self::label),
            (4 * has_label, Self::break_out),
            (2 * self.has(Feature::TagChecks), Self::tag_check),
            (1, Self::exactly),
        ];
        self.choices.weighted(&productions)(self, goal, size - 1)
    }

    /// An expression whose least type is `goal` itself.
    pub(super) fn exactly(&mut self, goal: Ty<'a>, size: usize) -> Term {
        let term = self.expression(goal, size);
        match (goal.shape(), &term.kind) {
            (Shape::Base(_), Kind::Constant(_)) => term,
            _ => term.widened(annotation(goal)),
        }
    }

    fn exactly_or_below(&mut self, goal: Ty<'a>, size: usize) -> Term {
        if self.choices.chance(1, 2) {
            self.exactly(goal, size)
        } else {
            self.expression(goal, size)
        }
    }

    /// A form that makes a value of type `goal`.
    fn introduction(&mut self, goal: Ty<'a>, size: usize) -> Term {
        let binary = |this: &mut Self, primitive, ty| {
            let operands = this.choices.split::<2>(size).map(|size| this.expression(ty, size));
            Term::primitive(primitive, operands)
        };
        match goal.shape() {
            Shape::Base(Tag::Number) if size > 1 && self.has(Feature::Arithmetic) == 1 => {
                binary(self, Primitive::Minus, Ty::NUM)
            }
            Shape::Base(Tag::String) if size > 0 => {
                Term::primitive(Primitive::Typeof, [self.expression(Ty::TOP, size)])
            }
            Shape::Base(Tag::Boolean) if size > 1 => {
                let compared = self.any_type(1);
                binary(self, Primitive::Equal, compared)
            }
            Shape::Base(tag) => self.constant(tag),
            Shape::Top => {
                let any = self.any_type(size.min(2));
                self.introduction(if any == Ty::TOP { Ty::NUM } else { any }, size)
            }
            Shape::Union(left, right) => {
                let member = *self.choices.pick(&[left, right]);
                self.introduction(member, size)
            }
            Shape::Ref(contents) if size > 1 && self.choices.chance(1, 2) => {
                let [target, value] = self.choices.split(size);
                let target = self.exactly_or_below(goal, target);
                Term::primitive(Primitive::SetRef, [target, self.exactly_or_below(contents, value)])
            }
            Shape::Ref(contents) => Term::primitive(Primitive::Ref, [self.exactly(contents, size)]),
            Shape::Arrow(params, result) => {
                let widens = self.choices.chance(1, 6);
                let params: Vec<_> =
                    params.iter().map(|ty| if widens { Ty::TOP } else { *ty }).collect();
                self.function(&params, result, |this| this.expression(result, size))
            }
            Shape::Bot if self.has_label() && size > 0 => self.break_out(goal, size),
            Shape::Bot if self.choices.chance(1, 2) => {
                self.constant(Tag::Number).checked(Tags::NONE)
            }
            Shape::Bot => Term::new(Kind::TagErr, []),
        }
    }

    fn let_in(&mut self, goal: Ty<'a>, size: usize) -> Term {
        let (ty, bound_size) = (self.deep_type(), self.choices.between(1, size / 2));
        let bound = self.exactly_or_below(ty, bound_size);
        let name = self.variable_name();
        self.bind(name, ty, bound, |this| this.expression(goal, size - bound_size))
    }

    /// An effect on a variable if there is one to be had, and then the rest.
    fn sequence(&mut self, goal: Ty<'a>, size: usize) -> Term {
        let first_size = self.choices.between(1, size / 2);
        let first = match self
            .variable(|ty| matches!(ty.shape(), Shape::Ref(_)))
            .map(|(x, ty)| (x, ty.shape()))
        {
            Some((cell, Shape::Ref(contents))) if self.choices.chance(2, 3) => {
                Term::primitive(Primitive::SetRef, [cell, self.expression(contents, first_size)])
            }
            _ => self.elimination(Ty::TOP, first_size),
        };
        Term::new(Kind::Let(Name::WILDCARD), [first, self.expression(goal, size - first_size)])
    }

    fn conditional(&mut self, goal: Ty<'a>, size: usize) -> Term {
        self.ifs_left -= 1;
        let [test, then, otherwise] = self.choices.split(size);
        let operands = [(Ty::BOOL, test), (goal, then), (goal, otherwise)];
        Term::new(Kind::If, operands.map(|(ty, size)| self.expression(ty, size)))
    }

    fn call(&mut self, goal: Ty<'a>, size: usize) -> Term {
        let (arrow, callee_size) = (self.arrow_to(goal, 1), self.choices.between(size / 2, size));
        let callee = match arrow.shape() {
            Shape::Arrow(params, _)
                if self.ifs_left > 0 && self.choices.chance(self.has(Feature::Unions), 4) =>
            {
                self.one_of_several(params, goal, callee_size)
            }
            _ => self.exactly_or_below(arrow, callee_size),
        };
        self.applied(callee, arrow, size - callee_size)
    }

    /// A choice among functions that each give some part of `goal`, so that its type is a union.
    fn one_of_several(&mut self, params: &[Ty<'a>], goal: Ty<'a>, size: usize) -> Term {
        let ifs = (self.choices.between(1, 3) + self.choices.tail()).min(self.ifs_left);
        self.ifs_left -= ifs;
        let member = |this: &mut Self| {
            let result = match goal.shape() {
                Shape::Top => this.any_type(1),
                Shape::Union(left, right) => *this.choices.pick(&[left, right]),
                _ => goal,
            };
            this.expression(
                this.types.arena.arrow(params.iter().copied(), result),
                size / (ifs + 1),
            )
        };
        (0..ifs).fold(member(self), |others, _| {
            Term::new(Kind::If, [self.expression(Ty::BOOL, 1), member(self), others])
        })
    }

    fn applied(&mut self, callee: Term, arrow: Ty<'a>, size: usize) -> Term {
        let Shape::Arrow(params, _) = arrow.shape() else { return callee };
        let mut operands = Vec::with_capacity(1 + params.len());
        operands.push(callee);
        operands.extend(params.iter().map(|ty| self.expression(*ty, size / params.len())));
        if self.slips(16) {
            let count = self.choices.below(params.len().max(1) + 2);
            operands.resize(1 + count, self.constant(Tag::Number));
        }
        Term::new(Kind::App, operands)
    }

    fn read(&mut self, goal: Ty<'a>, size: usize) -> Term {
        Term::primitive(Primitive::Deref, [self.exactly_or_below(self.reference(goal), size)])
    }

    /// Calls or dereferences a variable that then gives a `goal`.
    fn elimination(&mut self, goal: Ty<'a>, size: usize) -> Term {
        let fit = self.fit;
        let gives_goal = |ty: Ty<'a>| match ty.shape() {
            Shape::Ref(result) | Shape::Arrow(_, result) => fit.allows(result, goal),
            _ => false,
        };
        match self.variable(gives_goal) {
            Some((x, ty)) if matches!(ty.shape(), Shape::Ref(_)) => {
                Term::primitive(Primitive::Deref, [x])
            }
            Some((f, arrow)) => self.applied(f, arrow, size),
            None => self.expression(goal, size),
        }
    }

    fn label(&mut self, goal: Ty<'a>, size: usize) -> Term {
        self.labelled(goal, |this| this.expression(goal, size))
    }

    pub(super) fn break_out(&mut self, goal: Ty<'a>, size: usize) -> Term {
        match self.labels.pick(self.choices, |_| true) {
            Some((label, &ty)) => Term::new(Kind::Break(label), [self.expression(ty, size)]),
            None => self.expression(goal, size),
        }
    }

    /// Checks a value of a wider type. It usually has the tags checked for.
    fn tag_check(&mut self, goal: Ty<'a>, size: usize) -> Term {
        let (types, other) = (self.types, self.any_type(1));
        let tags = match goal.shape() {
            Shape::Base(tag) => tag.into(),
            _ if goal != Ty::TOP && self.fit.uses_rules() => types.runtime(goal),
            _ => Tag::ALL.into_iter().filter(|_| self.choices.chance(2, 3)).collect(),
        };
        let wider = types.arena.ty(Shape::Union(goal, other));
        let narrows = match self.fit {
            Fit::Subtype(_) => types.subtype(types.narrow(tags, wider), goal),
            Fit::Evident | Fit::Hopeful => self.choices.chance(2, 3),
        };
        let wider = if narrows { wider } else { goal };
        let actual = if self.choices.chance(1, 4) { wider } else { goal };
        self.expression(actual, size).widened(annotation(wider)).checked(tags)
    }
}
