//! Programs as they are written.

use super::tags::{Constant, Primitive, Tag, Tags};
use crate::{Choices, Name, Node, Span, Syntax};

/// The name space of labels.
const LABELS: u8 = 1;

/// A program of the flow-typing calculus.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub(super) kind: Kind,
    pub(super) operands: Vec<Term>,
    pub(super) span: Span,
}

/// What a node is. The comments show its operands.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Constant(Constant),
    Variable(Name),
    TagErr,
    /// `let x = e₁ in e₂`
    Let(Name),
    /// `func(x: S, …): T { e }`
    Func(Vec<(Name, Type)>, Type),
    /// `f(e, …)`
    App,
    /// `if (e₁) { e₂ } else { e₃ }`
    If,
    /// `label: T { e }`
    Label(Name, Type),
    /// `break label e`
    Break(Name),
    /// `(e as T)`, a use of T-Sub.
    As(Type),
    Primitive(Primitive),
}

/// A type as it is written.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Type {
    /// One of [`Tag::BASE`].
    Base(Tag),
    Top,
    Bot,
    Ref(Box<Type>),
    Arrow(Vec<Type>, Box<Type>),
    Union(Box<Type>, Box<Type>),
}

impl Term {
    pub(super) fn new(kind: Kind, operands: impl Into<Vec<Term>>) -> Term {
        Term { kind, operands: operands.into(), span: Span::NONE }
    }

    pub(super) fn constant(constant: Constant) -> Term {
        Term::new(Kind::Constant(constant), [])
    }

    pub(super) fn primitive(primitive: Primitive, operands: impl Into<Vec<Term>>) -> Term {
        Term::new(Kind::Primitive(primitive), operands)
    }

    pub(super) fn widened(self, ty: Type) -> Term {
        Term::new(Kind::As(ty), [self])
    }

    pub(super) fn checked(self, tags: Tags) -> Term {
        Term::primitive(Primitive::TagCheck(tags), [self])
    }
}

impl Type {
    pub fn union(self, other: Type) -> Type {
        Type::Union(Box::new(self), Box::new(other))
    }
}

impl Syntax for Term {
    fn describe(&mut self) -> Node<'_, Term> {
        let node = Node::new();
        match (&mut self.kind, &mut self.operands[..]) {
            (Kind::Variable(x), _) => Node::variable(x),
            (Kind::Let(x), [bound, body]) => node.child(bound).bind(x).child(body),
            (Kind::Func(params, _), body) => {
                params.iter_mut().fold(node, |node, (x, _)| node.bind(x)).children(body)
            }
            (Kind::Label(label, _), body) => node.bind_in(LABELS, label).children(body),
            (Kind::Break(label), operand) => node.mention(LABELS, label).children(operand),
            (Kind::As(_), operand) => node.weight(0).children(operand),
            (_, operands) => node.children(operands),
        }
    }

    fn variable(name: Name) -> Term {
        Term::new(Kind::Variable(name), [])
    }

    fn leaves() -> Vec<Term> {
        let mut leaves = Constant::simplest().map(Term::constant).to_vec();
        leaves.insert(3, Term::constant(Constant::Boolean(false)));
        leaves
    }

    fn simpler(&self) -> Vec<Term> {
        self.simpler_nodes()
    }

    fn perturb(&mut self, choices: &mut Choices<'_>) -> bool {
        self.perturb_node(choices);
        true
    }

    fn tidy(&mut self) -> bool {
        let distinct = match &self.kind {
            Kind::Func(params, _) => repeated_parameter(params).is_none(),
            _ => true,
        };
        distinct && self.operands.iter_mut().all(Term::tidy)
    }
}

/// The place of the first parameter that repeats an earlier one.
pub(super) fn repeated_parameter(params: &[(Name, Type)]) -> Option<usize> {
    (1..params.len()).find(|&at| params[..at].iter().any(|(x, _)| *x == params[at].0))
}
