//! ReScript's view of a program: monomorphic types that tell numbers, booleans and `()` apart.

use rustc_hash::FxHashMap;

use crate::calculi::dataflow::syntax::{Constant, Kind, Operator, Pattern, Term};
use crate::engine::toolkit::Partition;
use crate::{Budget, Name};

/// Types can be exponential in the program, so walking them has a budget.
const BUDGET: usize = 20_000_000;
const LONGEST_TYPE: usize = 20_000;
const NOT_SIMPLY_TYPED: &str = "not simply typed";
const TOO_LARGE: &str = "a type that is too large to write";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Unknown,
    Int,
    Bool,
    Unit,
    Ref(usize),
    Arrow(usize, usize),
}

pub(super) struct SimpleTypes {
    shapes: Vec<Shape>,
    classes: Partition,
    /// Binders are distinct, so one table serves every scope.
    variables: FxHashMap<Name, usize>,
    budget: Budget,
}

type Typed<T> = Result<T, &'static str>;

impl SimpleTypes {
    /// The types of the variables of a closed program, and the shape of its result.
    pub(super) fn infer(term: &Term) -> Typed<(SimpleTypes, Shape)> {
        let mut types = SimpleTypes {
            shapes: Vec::new(),
            classes: Partition::new(0, 0),
            variables: FxHashMap::default(),
            budget: Budget::new(BUDGET),
        };
        let result = types.type_of(term)?;
        let shape = types.shapes[types.classes.find(result)];
        Ok((types, shape))
    }

    /// The type of a variable in ReScript's syntax. What nothing constrains is `int`.
    pub(super) fn text(&self, variable: Name) -> Typed<String> {
        let mut text = String::new();
        self.write(self.variables[&variable], &mut text)?;
        Ok(text)
    }

    fn write(&self, ty: usize, out: &mut String) -> Typed<()> {
        match self.shapes[self.classes.find(ty)] {
            _ if out.len() > LONGEST_TYPE => return Err(TOO_LARGE),
            Shape::Unknown | Shape::Int => *out += "int",
            Shape::Bool => *out += "bool",
            Shape::Unit => *out += "unit",
            Shape::Ref(content) => {
                *out += "ref<";
                self.write(content, out)?;
                *out += ">";
            }
            Shape::Arrow(parameter, result) => {
                let is_nested =
                    matches!(self.shapes[self.classes.find(parameter)], Shape::Arrow(..));
                *out += if is_nested { "(" } else { "" };
                self.write(parameter, out)?;
                *out += if is_nested { ") => " } else { " => " };
                self.write(result, out)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, shape: Shape) -> usize {
        self.shapes.push(shape);
        self.classes.push()
    }

    fn require_absent(&mut self, unknown: usize, ty: usize) -> Typed<()> {
        self.budget.spend(1).then_some(()).ok_or(TOO_LARGE)?;
        match self.shapes[self.classes.find(ty)] {
            Shape::Unknown if self.classes.find(ty) == unknown => Err(NOT_SIMPLY_TYPED),
            Shape::Ref(content) => self.require_absent(unknown, content),
            Shape::Arrow(parameter, result) => self
                .require_absent(unknown, parameter)
                .and_then(|()| self.require_absent(unknown, result)),
            _ => Ok(()),
        }
    }

    fn unify(&mut self, a: usize, b: usize) -> Typed<()> {
        self.budget.spend(1).then_some(()).ok_or(TOO_LARGE)?;
        let (a, b) = (self.classes.find(a), self.classes.find(b));
        match (self.shapes[a], self.shapes[b]) {
            _ if a == b => Ok(()),
            (_, Shape::Unknown) => self.require_absent(b, a).map(|()| self.classes.merge(b, a)),
            (Shape::Unknown, _) => self.unify(b, a),
            (Shape::Ref(a), Shape::Ref(b)) => self.unify(a, b),
            (Shape::Arrow(a, x), Shape::Arrow(b, y)) => {
                self.unify(a, b).and_then(|()| self.unify(x, y))
            }
            (a, b) if a == b => Ok(()),
            _ => Err(NOT_SIMPLY_TYPED),
        }
    }

    fn require(&mut self, term: &Term, shape: Shape) -> Typed<()> {
        let required = self.add(shape);
        self.require_type(term, required)
    }

    fn require_type(&mut self, term: &Term, required: usize) -> Typed<()> {
        let actual = self.type_of(term)?;
        self.unify(actual, required)
    }

    fn constant(&mut self, constant: Constant) -> usize {
        self.add(if let Constant::Number(_) = constant { Shape::Int } else { Shape::Bool })
    }

    fn type_of(&mut self, term: &Term) -> Typed<usize> {
        let result = self.add(Shape::Unknown);
        let shape = match &term.kind {
            Kind::Const(constant) => return Ok(self.constant(*constant)),
            Kind::Var(x) => return self.variables.get(x).copied().ok_or("a free variable"),
            Kind::Abs(x, _, body) => {
                self.variables.insert(*x, result);
                Shape::Arrow(result, self.type_of(body)?)
            }
            Kind::App(function, argument) => {
                let parameter = self.add(Shape::Unknown);
                self.require(function, Shape::Arrow(parameter, result))?;
                return self.require_type(argument, parameter).map(|()| result);
            }
            Kind::Op(operator, left, right) => {
                self.require(left, Shape::Int)?;
                self.require(right, Shape::Int)?;
                if matches!(operator, Operator::Plus | Operator::Minus | Operator::Times) {
                    Shape::Int
                } else {
                    Shape::Bool
                }
            }
            Kind::Let(x, bound, body) => {
                let ty = self.type_of(bound)?;
                self.variables.insert(*x, ty);
                return self.type_of(body);
            }
            Kind::LetRec(f, bound, body) => {
                let parameter = self.add(Shape::Unknown);
                let ty = self.add(Shape::Arrow(parameter, result));
                self.variables.insert(*f, ty);
                self.require_type(bound, ty)?;
                return self.type_of(body);
            }
            Kind::Case(scrutinee, arms) => {
                let matched = self.type_of(scrutinee)?;
                for (pattern, arm) in arms {
                    match pattern {
                        Pattern::Const(constant) => {
                            let ty = self.constant(*constant);
                            self.unify(matched, ty)?;
                        }
                        Pattern::Var(x) => drop(self.variables.insert(*x, matched)),
                        Pattern::Wildcard => {}
                    }
                    self.require_type(arm, result)?;
                }
                return Ok(result);
            }
            Kind::Ref(content) => Shape::Ref(self.type_of(content)?),
            Kind::Read(cell) => return self.require(cell, Shape::Ref(result)).map(|()| result),
            Kind::Write(cell, content) => {
                self.require(cell, Shape::Ref(result))?;
                self.require_type(content, result)?;
                Shape::Unit
            }
        };
        Ok(self.add(shape))
    }
}
