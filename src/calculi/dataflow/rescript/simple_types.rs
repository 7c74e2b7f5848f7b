//! ReScript's view of a program: monomorphic types that tell numbers, booleans and `()` apart.

use rustc_hash::FxHashMap;

use crate::Name;
use crate::calculi::dataflow::syntax::{Constant, Expr, Operator, Pattern, Term};

/// Types can be exponential in the program, so walking them has a budget.
const BUDGET: usize = 20_000_000;
const LONGEST_TYPE: usize = 20_000;
const NOT_SIMPLY_TYPED: &str = "not simply typed";
const TOO_LARGE: &str = "a type that is too large to write";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Unknown,
    SameAs(usize),
    Int,
    Bool,
    Unit,
    Ref(usize),
    Arrow(usize, usize),
}

pub(super) struct SimpleTypes {
    shapes: Vec<Shape>,
    /// Binders are distinct, so one table serves every scope.
    variables: FxHashMap<Name, usize>,
    budget: usize,
}

type Typed<T> = Result<T, &'static str>;

impl SimpleTypes {
    /// The types of the variables of a closed program, and the shape of its result.
    pub(super) fn infer(term: &Term) -> Typed<(SimpleTypes, Shape)> {
        let mut types =
            SimpleTypes { shapes: Vec::new(), variables: FxHashMap::default(), budget: BUDGET };
        let result = types.type_of(term)?;
        let shape = types.shapes[types.find(result)];
        Ok((types, shape))
    }

    /// The type of a variable in ReScript's syntax. What nothing constrains is `int`.
    pub(super) fn text(&self, variable: Name) -> Typed<String> {
        let mut text = String::new();
        self.write(self.variables[&variable], &mut text)?;
        Ok(text)
    }

    fn write(&self, ty: usize, out: &mut String) -> Typed<()> {
        match self.shapes[self.find(ty)] {
            _ if out.len() > LONGEST_TYPE => return Err(TOO_LARGE),
            Shape::Unknown | Shape::SameAs(_) | Shape::Int => *out += "int",
            Shape::Bool => *out += "bool",
            Shape::Unit => *out += "unit",
            Shape::Ref(content) => {
                *out += "ref<";
                self.write(content, out)?;
                *out += ">";
            }
            Shape::Arrow(parameter, result) => {
                let is_nested = matches!(self.shapes[self.find(parameter)], Shape::Arrow(..));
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
        self.shapes.len() - 1
    }

    fn find(&self, mut ty: usize) -> usize {
        while let Shape::SameAs(other) = self.shapes[ty] {
            ty = other;
        }
        ty
    }

    fn require_absent(&mut self, unknown: usize, ty: usize) -> Typed<()> {
        self.budget = self.budget.checked_sub(1).ok_or(TOO_LARGE)?;
        match self.shapes[self.find(ty)] {
            Shape::Unknown if self.find(ty) == unknown => Err(NOT_SIMPLY_TYPED),
            Shape::Ref(content) => self.require_absent(unknown, content),
            Shape::Arrow(parameter, result) => self
                .require_absent(unknown, parameter)
                .and_then(|()| self.require_absent(unknown, result)),
            _ => Ok(()),
        }
    }

    fn unify(&mut self, a: usize, b: usize) -> Typed<()> {
        self.budget = self.budget.checked_sub(1).ok_or(TOO_LARGE)?;
        let (a, b) = (self.find(a), self.find(b));
        match (self.shapes[a], self.shapes[b]) {
            _ if a == b => Ok(()),
            (_, Shape::Unknown) => {
                self.require_absent(b, a).map(|()| self.shapes[b] = Shape::SameAs(a))
            }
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
        let (actual, required) = (self.type_of(term)?, self.add(shape));
        self.unify(actual, required)
    }

    fn constant(&mut self, constant: Constant) -> usize {
        self.add(if let Constant::Number(_) = constant { Shape::Int } else { Shape::Bool })
    }

    fn type_of(&mut self, term: &Term) -> Typed<usize> {
        let result = self.add(Shape::Unknown);
        let shape = match &term.expr {
            Expr::Const(constant) => return Ok(self.constant(*constant)),
            Expr::Var(x) => return self.variables.get(x).copied().ok_or("a free variable"),
            Expr::Abs(x, _, body) => {
                self.variables.insert(*x, result);
                Shape::Arrow(result, self.type_of(body)?)
            }
            Expr::App(function, argument) => {
                let parameter = self.add(Shape::Unknown);
                self.require(function, Shape::Arrow(parameter, result))?;
                return self.require(argument, Shape::SameAs(parameter)).map(|()| result);
            }
            Expr::Op(operator, left, right) => {
                self.require(left, Shape::Int)?;
                self.require(right, Shape::Int)?;
                if matches!(operator, Operator::Plus | Operator::Minus | Operator::Times) {
                    Shape::Int
                } else {
                    Shape::Bool
                }
            }
            Expr::Let(x, bound, body) => {
                let ty = self.type_of(bound)?;
                self.variables.insert(*x, ty);
                return self.type_of(body);
            }
            Expr::LetRec(f, bound, body) => {
                let parameter = self.add(Shape::Unknown);
                let ty = self.add(Shape::Arrow(parameter, result));
                self.variables.insert(*f, ty);
                self.require(bound, Shape::SameAs(ty))?;
                return self.type_of(body);
            }
            Expr::Case(scrutinee, arms) => {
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
                    self.require(arm, Shape::SameAs(result))?;
                }
                return Ok(result);
            }
            Expr::Ref(content) => Shape::Ref(self.type_of(content)?),
            Expr::Read(cell) => return self.require(cell, Shape::Ref(result)).map(|()| result),
            Expr::Write(cell, content) => {
                self.require(cell, Shape::Ref(result))?;
                self.require(content, Shape::SameAs(result))?;
                Shape::Unit
            }
        };
        Ok(self.add(shape))
    }
}
