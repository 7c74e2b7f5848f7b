//! The types that let-poly infers.
//!
//! Its property compares the names of type variables, and one of its bugs makes names collide, so
//! variables are named here exactly as the Racket model names them.

use std::ops::BitOr;

use lemmafuzz::Name;

use super::variant::Variant;

/// Nodes in a type, counted as a tree.
const MAX_TYPE_SIZE: u32 = 2_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// `α1-`, `α1-1`, …, for the results of applications.
    Result,
    /// `α2-`, `α2-1`, …, for the parameters of lambdas.
    Parameter,
    /// `γ`, `γ1`, …, for constants.
    Constant,
    /// The variables of the program, which one bug takes for types.
    Program,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variable(Family, u8);

/// A set of variables: 32 of each family.
#[derive(Clone, Copy, Default)]
pub struct Variables([u32; 4]);

impl Variables {
    pub fn contains(self, Variable(family, index): Variable) -> bool {
        self.0[family as usize] >> index & 1 == 1
    }
}

impl BitOr for Variables {
    type Output = Variables;

    fn bitor(self, other: Variables) -> Variables {
        Variables(std::array::from_fn(|family| self.0[family] | other.0[family]))
    }
}

/// A type, as a place in [`Types`].
#[derive(Clone, Copy)]
pub struct Ty(u32);

pub const INT: Ty = Ty(0);

#[derive(Clone, Copy)]
pub enum Shape {
    Int,
    Variable(Variable),
    List(Ty),
    Ref(Ty),
    Arrow(Ty, Ty),
}

/// Every type made during one check. What would be over a limit becomes `int` and exhausts the
/// check's work, so that no verdict rests on it.
pub struct Types<'a> {
    pub variant: &'a Variant<'a>,
    nodes: Vec<(Shape, Variables, u32)>,
    program_names: Vec<Name>,
}

impl<'a> Types<'a> {
    pub fn new(variant: &'a Variant<'a>) -> Self {
        let mut nodes = Vec::with_capacity(128);
        nodes.push((Shape::Int, Variables::default(), 1));
        Types { variant, nodes, program_names: Vec::new() }
    }

    pub fn shape(&self, ty: Ty) -> Shape {
        self.nodes[ty.0 as usize].0
    }

    pub fn variables(&self, ty: Ty) -> Variables {
        self.nodes[ty.0 as usize].1
    }

    #[inline]
    pub fn make(&mut self, shape: Shape) -> Ty {
        let size = |ty: Ty| self.nodes[ty.0 as usize].2;
        let (variables, size) = match shape {
            Shape::Int => return INT,
            Shape::Variable(Variable(family, index)) => {
                let mut only = Variables::default();
                only.0[family as usize] = 1 << index;
                (only, 1)
            }
            Shape::List(inner) | Shape::Ref(inner) => (self.variables(inner), 1 + size(inner)),
            Shape::Arrow(from, to) => {
                (self.variables(from) | self.variables(to), 1 + size(from) + size(to))
            }
        };
        if size > MAX_TYPE_SIZE || self.variant.spend(1).is_err() {
            self.variant.exhaust();
            return INT;
        }
        self.nodes.push((shape, variables, size));
        Ty(self.nodes.len() as u32 - 1)
    }

    fn variable(&mut self, family: Family, index: usize) -> Ty {
        if index >= 32 {
            self.variant.exhaust();
            return INT;
        }
        self.make(Shape::Variable(Variable(family, index as u8)))
    }

    /// The first variable of `family` that is not `taken`.
    pub fn fresh(&mut self, family: Family, taken: Variables) -> Ty {
        self.variable(family, taken.0[family as usize].trailing_ones() as usize)
    }

    /// The type variable that is spelled like the program's variable `x`.
    pub fn named(&mut self, x: Name) -> Ty {
        let index = self.program_names.iter().position(|name| *name == x).unwrap_or_else(|| {
            self.program_names.push(x);
            self.program_names.len() - 1
        });
        self.variable(Family::Program, index)
    }

    /// `eliminate-τ`: `ty` with `replacement` for `x`.
    #[inline]
    pub fn eliminate(&mut self, x: Variable, replacement: Ty, ty: Ty) -> Ty {
        if self.variables(ty).contains(x) { self.rebuild(x, replacement, ty) } else { ty }
    }

    fn rebuild(&mut self, x: Variable, replacement: Ty, ty: Ty) -> Ty {
        let shape = self.shape(ty);
        let mut inside = |part| self.eliminate(x, replacement, part);
        let shape = match shape {
            Shape::Int | Shape::Variable(_) => return replacement,
            Shape::List(element) => Shape::List(inside(element)),
            Shape::Ref(content) => Shape::Ref(inside(content)),
            Shape::Arrow(from, to) => Shape::Arrow(inside(from), inside(to)),
        };
        self.make(shape)
    }

    /// Whether two types have the same constructors, down to where `at_leaf` is asked: wherever
    /// `left` has `int` or a variable.
    fn agree(&self, left: Ty, right: Ty, at_leaf: &mut dyn FnMut(Ty, Ty) -> bool) -> bool {
        match (self.shape(left), self.shape(right)) {
            (Shape::Int | Shape::Variable(_), _) => at_leaf(left, right),
            (Shape::List(a), Shape::List(b)) | (Shape::Ref(a), Shape::Ref(b)) => {
                self.agree(a, b, at_leaf)
            }
            (Shape::Arrow(a, c), Shape::Arrow(b, d)) => {
                self.agree(a, b, at_leaf) && self.agree(c, d, at_leaf)
            }
            _ => false,
        }
    }

    fn equal(&self, left: Ty, right: Ty) -> bool {
        self.agree(left, right, &mut |a, b| match (self.shape(a), self.shape(b)) {
            (Shape::Variable(x), Shape::Variable(y)) => x == y,
            (a, b) => matches!((a, b), (Shape::Int, Shape::Int)),
        })
    }

    /// Records that `leaf` stands for `image`, unless it already stands for another type.
    fn maps_to(&self, images: &mut Vec<(Ty, Ty)>, leaf: Ty, image: Ty) -> bool {
        match images.iter().find(|(known, _)| self.equal(*known, leaf)) {
            Some((_, earlier)) => self.equal(*earlier, image),
            None => {
                images.push((leaf, image));
                true
            }
        }
    }

    /// The benchmark's `consistent-with?`: where the two differ, `old` has a symbol that always
    /// becomes the same symbol of `new`, with the same first letter.
    pub fn consistent(&self, old: Ty, new: Ty) -> bool {
        let mut images = Vec::new();
        self.agree(old, new, &mut |a, b| {
            self.equal(a, b)
                || self.initial(a) == self.initial(b) && self.maps_to(&mut images, a, b)
        })
    }

    fn initial(&self, ty: Ty) -> Option<char> {
        match self.shape(ty) {
            Shape::Variable(Variable(Family::Result | Family::Parameter, _)) => Some('α'),
            Shape::Variable(Variable(Family::Constant, _)) => Some('γ'),
            Shape::Variable(_) => self.show(ty).chars().next(),
            Shape::Int => Some('i'),
            _ => None,
        }
    }

    /// Whether some substitution turns `general` into `specific`.
    pub fn generalises(&self, general: Ty, specific: Ty) -> bool {
        let mut images = Vec::new();
        self.agree(general, specific, &mut |a, b| match self.shape(a) {
            Shape::Variable(_) => self.maps_to(&mut images, a, b),
            _ => self.equal(a, b),
        })
    }

    pub fn show(&self, ty: Ty) -> String {
        match self.shape(ty) {
            Shape::Int => "int".into(),
            Shape::List(element) => format!("(list {})", self.show(element)),
            Shape::Ref(content) => format!("(ref {})", self.show(content)),
            Shape::Arrow(from, to) => format!("({} → {})", self.show(from), self.show(to)),
            Shape::Variable(Variable(family, index)) => {
                let stem = match family {
                    Family::Result => "α1-",
                    Family::Parameter => "α2-",
                    Family::Constant => "γ",
                    Family::Program => return self.program_names[usize::from(index)].to_string(),
                };
                if index == 0 { stem.into() } else { format!("{stem}{index}") }
            }
        }
    }
}
