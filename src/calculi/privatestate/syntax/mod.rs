//! Programs and judgments as they are written.

mod edits;
pub(super) mod parser;
mod printer;
mod program;
mod spelling;

pub(super) use self::printer::{ShowType, abridged, braces};
pub(super) use self::program::{
    Binder, BinderId, Expr, Members, Names, NodeId, Program, ROOT, StaticName,
};
pub(super) use self::spelling::Speller;
use super::typing::{Base, Type};
use crate::{Name, Span};

/// A program of the private-state calculus, or a typing judgment about an open expression.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Const(Constant),
    /// A variable, a group's function or a cell: its binder says which.
    Var(Name),
    Lambda(Name, Box<Term>),
    Apply(Box<[Term; 2]>),
    /// `a; b` is `let _ = a in b`.
    Let(Name, Box<[Term; 2]>),
    If(Box<[Term; 3]>),
    Deref(Box<Term>),
    Assign(Box<[Term; 2]>),
    Binary(Operator, Box<[Term; 2]>),
    Letfun(Box<Group>),
    /// Only at the root.
    Judgment(Box<Judgment>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Constant {
    Int(i64),
    Bool(bool),
    Unit,
}

impl Constant {
    pub fn base(self) -> Base {
        match self {
            Constant::Int(_) => Base::Int,
            Constant::Bool(_) => Base::Bool,
            Constant::Unit => Base::Unit,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Less,
    Greater,
    AtLeast,
    Equal,
}

impl Operator {
    pub const ARITHMETIC: [Operator; 3] = [Operator::Add, Operator::Subtract, Operator::Multiply];
    pub const COMPARISONS: [Operator; 4] =
        [Operator::Less, Operator::Greater, Operator::AtLeast, Operator::Equal];

    pub fn spelling(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Less => "<",
            Operator::Greater => ">",
            Operator::AtLeast => ">=",
            Operator::Equal => "==",
        }
    }

    pub fn result(self) -> Base {
        if Operator::ARITHMETIC.contains(&self) { Base::Int } else { Base::Bool }
    }

    /// Arithmetic wraps at 64 bits.
    pub fn apply(self, left: i64, right: i64) -> Constant {
        match self {
            Operator::Add => Constant::Int(left.wrapping_add(right)),
            Operator::Subtract => Constant::Int(left.wrapping_sub(right)),
            Operator::Multiply => Constant::Int(left.wrapping_mul(right)),
            Operator::Less => Constant::Bool(left < right),
            Operator::Greater => Constant::Bool(left > right),
            Operator::AtLeast => Constant::Bool(left >= right),
            Operator::Equal => Constant::Bool(left == right),
        }
    }
}

/// `letfun f = λx. e and … with a = sref e and … in body`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Group {
    pub functions: Vec<(Name, Term)>,
    pub cells: Vec<(Name, Term)>,
    pub body: Term,
}

/// What a binder declares. Functions and cells are the static names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Variable,
    Function,
    Cell,
}

pub(super) type WrittenType = Type<Vec<Name>>;

/// `Γ |- e : φ and φ′`. Types that are left out are inferred.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Judgment {
    pub context: Vec<Assumption>,
    pub subject: Term,
    /// At most two.
    pub types: Vec<WrittenType>,
}

/// `x : φ >= φ′`, where `φ′` is the type of `x` in the lower context of Lemma 3.9.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Assumption {
    pub role: Role,
    pub name: Name,
    /// None, `φ`, or `φ` and `φ′`.
    pub types: Vec<WrittenType>,
}

impl Judgment {
    pub fn written_types(&mut self) -> impl Iterator<Item = &mut WrittenType> {
        self.context.iter_mut().flat_map(|assumption| &mut assumption.types).chain(&mut self.types)
    }

    pub fn static_names(&self) -> Vec<Name> {
        let statics = self.context.iter().filter(|assumption| assumption.role != Role::Variable);
        statics.map(|assumption| assumption.name).collect()
    }
}

impl From<Kind> for Term {
    fn from(kind: Kind) -> Term {
        Term { kind, span: Span::NONE }
    }
}

impl Term {
    pub(super) fn constant(constant: Constant) -> Term {
        Kind::Const(constant).into()
    }

    pub(super) fn int(n: i64) -> Term {
        Term::constant(Constant::Int(n))
    }

    pub(super) fn var(name: Name) -> Term {
        Kind::Var(name).into()
    }

    pub(super) fn lambda(parameter: Name, body: Term) -> Term {
        Kind::Lambda(parameter, body.into()).into()
    }

    pub(super) fn apply(function: Term, argument: Term) -> Term {
        Kind::Apply([function, argument].into()).into()
    }

    pub(super) fn let_in(name: Name, bound: Term, body: Term) -> Term {
        Kind::Let(name, [bound, body].into()).into()
    }

    pub(super) fn if_else(condition: Term, yes: Term, no: Term) -> Term {
        Kind::If([condition, yes, no].into()).into()
    }

    pub(super) fn deref(cell: Term) -> Term {
        Kind::Deref(cell.into()).into()
    }

    pub(super) fn assign(cell: Term, value: Term) -> Term {
        Kind::Assign([cell, value].into()).into()
    }

    pub(super) fn binary(operator: Operator, left: Term, right: Term) -> Term {
        Kind::Binary(operator, [left, right].into()).into()
    }

    pub(super) fn letfun(group: Group) -> Term {
        Kind::Letfun(group.into()).into()
    }

    pub(super) fn judgment(judgment: Judgment) -> Term {
        Kind::Judgment(judgment.into()).into()
    }

    pub(super) fn size(&mut self) -> usize {
        let mut size = usize::from(!matches!(self.kind, Kind::Judgment(_)));
        self.each_child(|child| size += child.size());
        size
    }

    /// Visits the children in the order in which they are typed: in a group, initialisers first.
    pub(super) fn each_child(&mut self, mut visit: impl FnMut(&mut Term)) {
        match &mut self.kind {
            Kind::Const(_) | Kind::Var(_) => {}
            Kind::Lambda(_, child) | Kind::Deref(child) => visit(child),
            Kind::Apply(pair) | Kind::Let(_, pair) | Kind::Assign(pair) | Kind::Binary(_, pair) => {
                pair.iter_mut().for_each(visit)
            }
            Kind::If(parts) => parts.iter_mut().for_each(visit),
            Kind::Letfun(group) => {
                group
                    .cells
                    .iter_mut()
                    .chain(&mut group.functions)
                    .for_each(|(_, term)| visit(term));
                visit(&mut group.body);
            }
            Kind::Judgment(judgment) => visit(&mut judgment.subject),
        }
    }
}
