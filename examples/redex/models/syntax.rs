//! One syntax tree for the three languages, sized by the benchmark's measure: atoms plus pairs of
//! parentheses.

use lemmafuzz::{Choices, Name, Node, Span, Syntax};

use super::generator::random_type;
use super::types::{Constant, Type};

/// One of the three constants below. An enum cannot be a const parameter.
pub type Language = u8;
/// Annotated parameters and lists of integers: the language of stlc and stlc-sub.
pub const SIMPLE: Language = 0;
/// Also lists of any type, `map`, and type arguments for constants: poly-stlc.
pub const POLY: Language = 1;
/// No annotations, but `let` and references: let-poly.
pub const ML: Language = 2;

/// How many different annotations of a term the shrinker tries to simplify everywhere at once.
const ANNOTATIONS_SIMPLIFIED: usize = 6;

pub const fn constants(language: Language) -> &'static [Constant] {
    use Constant::*;
    match language {
        SIMPLE => &[Nil, Plus, Cons, Hd, Tl],
        POLY => &[Nil, Plus, Cons, Hd, Tl, Map],
        _ => &[Nil, Plus, Cons, Hd, Tl, New, Get, Set],
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term<const L: Language> {
    /// While a let-poly program runs, its free variables are the locations of the store.
    Variable(Name, Span),
    Integer(i64),
    Constant(Constant, Vec<Type>, Span),
    Lambda(Name, Option<Type>, Box<Self>),
    Apply(Box<Self>, Box<Self>, Span),
    Let(Name, Box<Self>, Box<Self>, Span),
}

impl<const L: Language> Term<L> {
    /// A constant, with as many type arguments as the language asks for.
    pub fn constant(constant: Constant, argument: impl FnMut(usize) -> Type) -> Self {
        let count = if L == POLY { constant.parameters() } else { 0 };
        Term::Constant(constant, (0..count).map(argument).collect(), Span::NONE)
    }

    /// A lambda, annotated if the language asks for it.
    pub fn lambda(x: Name, ty: Type, body: Self) -> Self {
        Term::Lambda(x, (L != ML).then_some(ty), Box::new(body))
    }

    pub fn apply(self, argument: Self) -> Self {
        Term::Apply(Box::new(self), Box::new(argument), Span::NONE)
    }

    pub fn let_in(x: Name, bound: Self, body: Self) -> Self {
        Term::Let(x, Box::new(bound), Box::new(body), Span::NONE)
    }

    pub fn span(&self) -> Span {
        match self {
            Term::Variable(_, span)
            | Term::Constant(.., span)
            | Term::Apply(.., span)
            | Term::Let(.., span) => *span,
            Term::Integer(_) | Term::Lambda(..) => Span::NONE,
        }
    }

    /// The annotations of this node alone.
    fn annotations(&mut self) -> &mut [Type] {
        match self {
            Term::Constant(_, arguments, _) => arguments,
            Term::Lambda(_, ty, _) => ty.as_mut_slice(),
            _ => &mut [],
        }
    }

    fn each_annotation(&mut self, visit: &mut impl FnMut(&mut Type)) {
        self.annotations().iter_mut().for_each(&mut *visit);
        match self {
            Term::Lambda(.., body) => body.each_annotation(visit),
            Term::Apply(first, second, _) | Term::Let(_, first, second, _) => {
                first.each_annotation(visit);
                second.each_annotation(visit);
            }
            _ => {}
        }
    }

    /// Copies in which one type is made simpler wherever it is written, since annotations that must
    /// agree cannot shrink one at a time.
    fn with_simpler_annotations(&self) -> Vec<Self> {
        let mut written = Vec::new();
        self.clone().each_annotation(&mut |ty| {
            if *ty != Type::Int && written.len() < ANNOTATIONS_SIMPLIFIED && !written.contains(ty) {
                written.push(ty.clone());
            }
        });
        let mut copies = Vec::new();
        for old in &written {
            for new in simpler_types(old) {
                let mut copy = self.clone();
                copy.each_annotation(&mut |ty| {
                    *ty = ty.rewrite(&mut |part| (part == old).then(|| new.clone()));
                });
                copies.push(copy);
            }
        }
        copies
    }
}

/// Smaller types, each in the same language as `ty`.
fn simpler_types(ty: &Type) -> Vec<Type> {
    let (int, ints) = (Type::Int, Type::list(Type::Int));
    let mut simpler = vec![int.clone(), ints, Type::arrow(int.clone(), int.clone())];
    match ty {
        Type::List(element) => simpler.push(Type::clone(element)),
        Type::Arrow(sides) => {
            let (from, to) = Clone::clone(&**sides);
            simpler.extend([from.clone(), to.clone()]);
            simpler.extend([Type::arrow(int.clone(), to), Type::arrow(from, int)]);
        }
        _ => {}
    }
    simpler.retain(|candidate| candidate.size() < ty.size());
    simpler
}

impl<const L: Language> Syntax for Term<L> {
    fn describe(&mut self) -> Node<'_, Self> {
        match self {
            Term::Variable(x, _) => Node::variable(x),
            Term::Integer(_) => Node::new(),
            Term::Constant(_, arguments, _) => {
                Node::new().weight(1 + arguments.iter().map(|ty| 2 + ty.size()).sum::<usize>())
            }
            Term::Lambda(x, ty, body) => {
                let annotation = ty.as_ref().map_or(0, |ty| 1 + ty.size());
                Node::new().weight(3 + annotation).bind(x).child(body)
            }
            Term::Apply(function, argument, _) => Node::new().child(function).child(argument),
            Term::Let(x, bound, body, _) => Node::new().weight(5).child(bound).bind(x).child(body),
        }
    }

    fn variable(name: Name) -> Self {
        Term::Variable(name, Span::NONE)
    }

    fn leaves() -> Vec<Self> {
        let constants = constants(L).iter().map(|c| Term::constant(*c, |_| Type::Int));
        std::iter::once(Term::Integer(0)).chain(constants).collect()
    }

    fn simpler(&self) -> Vec<Self> {
        match self {
            Term::Integer(n) if !matches!(n, 0 | 1) => vec![Term::Integer(1)],
            _ if L == ML => Vec::new(),
            _ => self.with_simpler_annotations(),
        }
    }

    fn perturb(&mut self, choices: &mut Choices<'_>) -> bool {
        match self {
            Term::Integer(n) => *n = choices.below(3) as i64,
            Term::Constant(..) => {
                let constant = *choices.pick(constants(L));
                *self = Term::constant(constant, |_| random_type(L, choices, None));
            }
            Term::Lambda(_, Some(ty), _) => *ty = random_type(L, choices, None),
            _ => return false,
        }
        true
    }
}
