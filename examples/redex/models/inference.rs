//! Type inference for let-poly.
//!
//! The Racket model carries a continuation and applies each unifier to all of it. Here the call
//! stack is the continuation, and `gamma` and `held` are the types in its frames.

use std::sync::LazyLock;

use lemmafuzz::{Name, Rejection, Step};

use super::catalog::MlRules;
use super::inferred::{Family, INT, Shape, Ty, Types, Variables};
use super::syntax::{ML, Term};
use super::types::{Constant, Type};
use super::unification::{Failure, Unifier};
use super::variant::{Change, OverLimit, Variant};

/// The unused parameter with which "let poly" types the bound value.
static UNUSED: LazyLock<Name> = LazyLock::new(|| Name::new("l"));

/// Why a term was given no type.
pub enum Untyped {
    Rejected(Box<Rejection>),
    Raised,
    OverLimit,
}

impl From<OverLimit> for Untyped {
    fn from(_: OverLimit) -> Untyped {
        Untyped::OverLimit
    }
}

type Inferred = Result<Ty, Untyped>;

pub struct Inference<'a> {
    pub types: Types<'a>,
    pub unifier: Unifier,
    variant: &'a Variant<'a>,
    gamma: Vec<(Name, Ty)>,
    /// The types of the enclosing lambdas' parameters, and of functions that wait for an argument.
    held: Vec<Ty>,
    /// How much of `gamma` the arguments still to be typed can see.
    awaited: usize,
}

impl<'a> Inference<'a> {
    pub fn new(variant: &'a Variant<'a>) -> Self {
        let (types, unifier) = (Types::new(variant), Unifier::default());
        Inference { types, unifier, variant, gamma: Vec::new(), held: Vec::new(), awaited: 0 }
    }

    /// The type of a closed term.
    pub fn type_of(&mut self, term: &Term<ML>) -> Inferred {
        self.gamma.clear();
        self.held.clear();
        self.awaited = 0;
        let inferred = self.infer(term);
        self.variant.spend(0)?;
        inferred
    }

    fn infer(&mut self, term: &Term<ML>) -> Inferred {
        let variant = self.variant;
        variant.spend(1 + self.held.len())?;
        let name = match term {
            Term::Integer(_) => MlRules::TInteger,
            Term::Constant(..) => MlRules::TConstant,
            Term::Variable(..) => MlRules::TVariable,
            Term::Lambda(..) => MlRules::TLambda,
            Term::Apply(..) => MlRules::TApply,
            Term::Let(_, bound, ..)
                if variant.has(Change::NoValueRestriction) || variant.is_value(bound) =>
            {
                MlRules::TLetPoly
            }
            Term::Let(..) => MlRules::TLetMono,
        };
        let rule = variant.cx.begin(name, term.span());
        let ty = match term {
            Term::Integer(_) => INT,
            Term::Constant(constant, ..) => self.constant(*constant),
            Term::Variable(x, _) => match self.gamma.iter().rfind(|(bound, _)| bound == x) {
                Some((_, ty)) => *ty,
                None => return Err(rejected(rule.fail(1, || format!("`{x}` is not bound")))),
            },
            Term::Lambda(x, _, body) => self.lambda(*x, body)?,
            Term::Apply(m, n, _) => self.application(&rule, |this| this.infer(m), n)?,
            // Polymorphism by substitution: `((λ l N[x := v]) v)`.
            Term::Let(x, bound, body, _) if name == MlRules::TLetPoly => {
                let body = variant.substituted(body, *x, bound)?;
                let unused = variant.name_not_in(*UNUSED, |name| variant.mentions(&body, name))?;
                self.application(&rule, |this| this.lambda(unused, &body), bound)?
            }
            // `((λ x N) M)`.
            Term::Let(x, bound, body, _) => {
                self.application(&rule, |this| this.lambda(*x, body), bound)?
            }
        };
        rule.conclude(|| format!("{term} : {}", self.types.show(ty)));
        Ok(ty)
    }

    /// The variables of the continuation, with those of the first `bindings` of `gamma`.
    fn taken(&self, bindings: usize) -> Variables {
        (self.gamma[..bindings].iter().map(|(_, ty)| ty).chain(&self.held))
            .fold(Variables::default(), |taken, ty| taken | self.types.variables(*ty))
    }

    fn constant(&mut self, constant: Constant) -> Ty {
        let parameter = match constant.parameters() {
            0 => INT,
            _ => self.types.fresh(Family::Constant, self.taken(self.gamma.len())),
        };
        self.instance(constant.scheme(), parameter)
    }

    fn instance(&mut self, scheme: &Type, parameter: Ty) -> Ty {
        let mut part = |part| self.instance(part, parameter);
        let shape = match scheme {
            Type::Int => Shape::Int,
            Type::Parameter { .. } => return parameter,
            Type::List(element) => Shape::List(part(element)),
            Type::Ref(content) => Shape::Ref(part(content)),
            Type::Arrow(sides) => Shape::Arrow(part(&sides.0), part(&sides.1)),
        };
        self.types.make(shape)
    }

    fn lambda(&mut self, x: Name, body: &Term<ML>) -> Inferred {
        let y = self.types.fresh(Family::Parameter, self.taken(self.gamma.len()));
        let parameter =
            if self.variant.has(Change::ParameterNamesItsType) { self.types.named(x) } else { y };
        self.gamma.push((x, y));
        let (parameter, result) = self.holding(parameter, body)?;
        self.gamma.pop();
        Ok(self.types.make(Shape::Arrow(parameter, result)))
    }

    /// What `ty` has become once `term` is typed, and the type of `term`.
    fn holding(&mut self, ty: Ty, term: &Term<ML>) -> Result<(Ty, Ty), Untyped> {
        self.held.push(ty);
        let inferred = self.infer(term)?;
        Ok((self.held.pop().expect("pushed above"), inferred))
    }

    fn application(
        &mut self,
        rule: &Step<'_>,
        function: impl FnOnce(&mut Self) -> Inferred,
        argument: &Term<ML>,
    ) -> Inferred {
        let outer = std::mem::replace(&mut self.awaited, self.gamma.len());
        let function = function(self)?;
        self.awaited = outer;
        let (function, argument) = self.holding(function, argument)?;

        let operands = self.types.variables(function) | self.types.variables(argument);
        let result = self.types.fresh(Family::Result, operands | self.taken(self.awaited));
        let (found, from) = if self.variant.has(Change::UnifiesBackwards) {
            (argument, function)
        } else {
            (function, argument)
        };
        let wanted = self.types.make(Shape::Arrow(from, result));
        self.unifier.unify(&mut self.types, found, wanted).map_err(|failure| match failure {
            Failure::NoUnifier => rejected(rule.fail(3, || {
                format!(
                    "{} does not unify with {}",
                    self.types.show(found),
                    self.types.show(wanted)
                )
            })),
            Failure::Raised => Untyped::Raised,
            Failure::OverLimit => Untyped::OverLimit,
        })?;
        for ty in self.gamma.iter_mut().map(|(_, ty)| ty).chain(&mut self.held) {
            *ty = self.unifier.apply(&mut self.types, *ty);
        }
        Ok(self.unifier.apply(&mut self.types, result))
    }
}

fn rejected(rejection: Rejection) -> Untyped {
    Untyped::Rejected(Box::new(rejection))
}
