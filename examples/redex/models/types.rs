//! The types written in programs, and the constants with their type schemes.

use std::sync::{Arc, LazyLock};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Int,
    List(Arc<Type>),
    Ref(Arc<Type>),
    Arrow(Arc<(Type, Type)>),
    /// Parameter `index` of the scheme numbered `scheme`. No program mentions one.
    Parameter {
        scheme: u8,
        index: u8,
    },
}

/// The number of every constant's scheme.
pub const CONSTANT_SCHEME: u8 = 0;

impl Type {
    pub fn list(element: Type) -> Type {
        Type::List(Arc::new(element))
    }

    pub fn reference(content: Type) -> Type {
        Type::Ref(Arc::new(content))
    }

    pub fn arrow(from: Type, to: Type) -> Type {
        Type::Arrow(Arc::new((from, to)))
    }

    pub fn as_arrow(&self) -> Option<&(Type, Type)> {
        if let Type::Arrow(sides) = self { Some(sides) } else { None }
    }

    /// The types left after no argument, after one, and so on.
    pub fn results(&self) -> impl Iterator<Item = &Type> {
        std::iter::successors(Some(self), |ty| ty.as_arrow().map(|(_, to)| to))
    }

    /// Atoms plus pairs of parentheses.
    pub fn size(&self) -> usize {
        match self {
            Type::Int | Type::Parameter { .. } => 1,
            Type::List(inner) | Type::Ref(inner) => 2 + inner.size(),
            Type::Arrow(sides) => 2 + sides.0.size() + sides.1.size(),
        }
    }

    /// A copy in which each outermost part that `replacement` answers for is replaced.
    pub fn rewrite(&self, replacement: &mut impl FnMut(&Type) -> Option<Type>) -> Type {
        replacement(self).unwrap_or_else(|| match self {
            Type::Int | Type::Parameter { .. } => self.clone(),
            Type::List(element) => Type::list(element.rewrite(replacement)),
            Type::Ref(content) => Type::reference(content.rewrite(replacement)),
            Type::Arrow(sides) => {
                Type::arrow(sides.0.rewrite(replacement), sides.1.rewrite(replacement))
            }
        })
    }

    /// Replaces each parameter of `scheme` by the argument at its index.
    pub fn instantiate(&self, scheme: u8, mut argument: impl FnMut(usize) -> Type) -> Type {
        self.rewrite(&mut |part| match *part {
            Type::Parameter { scheme: of, index } if of == scheme => Some(argument(index.into())),
            _ => None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constant {
    Nil,
    Plus,
    Cons,
    Hd,
    Tl,
    Map,
    New,
    Get,
    Set,
}

static SCHEMES: LazyLock<[Type; 9]> = LazyLock::new(|| {
    use Type::Int;
    let [a, b] = [0, 1].map(|index| move || Type::Parameter { scheme: CONSTANT_SCHEME, index });
    let (arrow, list, reference) = (Type::arrow, Type::list, Type::reference);
    [
        list(a()),
        arrow(Int, arrow(Int, Int)),
        arrow(a(), arrow(list(a()), list(a()))),
        arrow(list(a()), a()),
        arrow(list(a()), list(a())),
        arrow(arrow(a(), b()), arrow(list(a()), list(b()))),
        arrow(a(), reference(a())),
        arrow(reference(a()), a()),
        arrow(reference(a()), arrow(a(), a())),
    ]
});

impl Constant {
    pub fn spelling(self) -> &'static str {
        ["nil", "+", "cons", "hd", "tl", "map", "new", "get", "set"][self as usize]
    }

    /// The constant's type. In stlc its parameter stands for `int`.
    pub fn scheme(self) -> &'static Type {
        &SCHEMES[self as usize]
    }

    /// How many arguments it takes.
    pub fn arity(self) -> usize {
        self.scheme().results().count() - 1
    }

    /// How many parameters the scheme has.
    pub fn parameters(self) -> usize {
        match self {
            Constant::Plus => 0,
            Constant::Map => 2,
            _ => 1,
        }
    }
}
