//! Types without their sets, interned so that the generator compares them as numbers.

use crate::Choices;
use crate::calculi::privatestate::typing::{Base, Form};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape(u16);

impl Shape {
    pub const INT: Shape = Shape(Base::Int as u16);
    pub const BOOL: Shape = Shape(Base::Bool as u16);
    pub const UNIT: Shape = Shape(Base::Unit as u16);

    pub fn is_base(self) -> bool {
        self.0 <= Shape::UNIT.0
    }
}

pub(super) struct Shapes(Vec<Form<Shape, ()>>);

impl Shapes {
    pub fn new() -> Shapes {
        let mut forms = Vec::with_capacity(24);
        forms.extend(Base::ALL.map(Form::Base));
        Shapes(forms)
    }

    #[inline]
    pub fn form(&self, shape: Shape) -> Form<Shape, ()> {
        self.0[usize::from(shape.0)]
    }

    fn intern(&mut self, form: Form<Shape, ()>) -> Shape {
        Shape(self.0.iter().position(|known| *known == form).unwrap_or_else(|| {
            self.0.push(form);
            self.0.len() - 1
        }) as u16)
    }

    pub fn arrow(&mut self, parameter: Shape, result: Shape) -> Shape {
        self.intern(Form::Arrow(parameter, (), result))
    }

    pub fn reference(&mut self, content: Shape) -> Shape {
        self.intern(Form::Ref(content, ()))
    }

    /// What calling or reading a value of this shape gives.
    #[inline]
    pub fn eliminated(&self, shape: Shape) -> Option<Shape> {
        match self.form(shape) {
            Form::Ref(next, ()) | Form::Arrow(_, (), next) => Some(next),
            Form::Open | Form::Base(_) => None,
        }
    }

    /// Whether calls and reads lead from one shape to the other.
    #[inline]
    pub fn leads_to(&self, from: Shape, to: Shape) -> bool {
        std::iter::successors(Some(from), |shape| self.eliminated(*shape)).any(|shape| shape == to)
    }

    /// A shape with at most `arrows` arrows and no references, which only a cell in scope can supply.
    pub fn random(&mut self, choices: &mut Choices<'_>, arrows: usize) -> Shape {
        if arrows == 0 {
            return choices.weighted(&[(8, Shape::INT), (1, Shape::BOOL), (1, Shape::UNIT)]);
        }
        let [left, right] = choices.split(arrows - 1);
        let (parameter, result) = (self.random(choices, left), self.random(choices, right));
        self.arrow(parameter, result)
    }
}
