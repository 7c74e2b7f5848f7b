//! The one description of a syntax tree from which shrinking, splicing and renaming follow.

use std::borrow::BorrowMut;
use std::fmt::Display;

use smallvec::SmallVec;

use super::Name;
use crate::engine::support::Choices;

/// A syntax tree. One type holds every sort of node, and whatever else a test case has: a typing
/// context or a declaration is one more kind of node above the expression.
///
/// `Display` prints concrete syntax on one line.
pub trait Syntax: Clone + PartialEq + Display + Send + Sync + 'static {
    /// Lists the names and children of this node. It must change nothing.
    fn describe(&mut self) -> Node<'_, Self>;

    /// An occurrence of a variable.
    fn variable(name: Name) -> Self;

    /// A few of the smallest closed terms, simplest first. The shrinker tries them in every place.
    fn leaves() -> Vec<Self>;

    /// This node's sort, if the syntax has several: a number of your own for each of expressions,
    /// types, declarations and so on. Edits and shrinking put a node only in the place of another
    /// of its sort, so [`leaves`](Syntax::leaves) should have some of each.
    fn sort(&self) -> u32 {
        0
    }

    /// Simpler versions of this node that no generic edit reaches: a smaller constant or
    /// annotation, one arm or parameter fewer. Children need no simplifying here.
    fn simpler(&self) -> Vec<Self> {
        Vec::new()
    }

    /// A small random change to this node, such as another operator or annotation, for near misses
    /// and for getting the shrinker out of a local minimum. Returns false if the node has none.
    fn perturb(&mut self, _choices: &mut Choices<'_>) -> bool {
        false
    }

    /// Puts this node under a binding of each of these names, which the program does not use, and
    /// returns true. The engine pads a few programs so, to take their own names and cells past the 64th,
    /// where a set or a table may change its method. The result goes through [`tidy`](Syntax::tidy).
    fn pad(&mut self, _unused: &[Name], _choices: &mut Choices<'_>) -> bool {
        false
    }

    /// Called on the root after the engine has edited or enumerated a tree. Restores what
    /// [`describe`](Syntax::describe) cannot express (labels, sorted sets, distinct binders), and
    /// returns false if the tree is not well formed: if it would not print and parse back as itself.
    fn tidy(&mut self) -> bool {
        true
    }
}

/// The name space of variables.
pub(crate) const VARIABLES: u8 = 0;

pub(crate) enum Part<'a, T> {
    Child(&'a mut T),
    Bind(u8, &'a mut Name),
    Mention(u8, &'a mut Name),
    Unbind(usize),
}

/// What [`Syntax::describe`] says of one node. A binder scopes over the children listed after it.
///
/// ```
/// # use lemmafuzz::{Name, Node};
/// enum Term { Var(Name), Zero, Let(Name, Box<Term>, Box<Term>) }
///
/// fn describe(term: &mut Term) -> Node<'_, Term> {
///     match term {
///         Term::Var(x) => Node::variable(x),
///         Term::Zero => Node::new(),
///         Term::Let(x, bound, body) => Node::new().child(bound).bind(x).child(body),
///     }
/// }
/// ```
#[must_use]
pub struct Node<'a, T> {
    pub(crate) parts: SmallVec<[Part<'a, T>; 4]>,
    pub(crate) weight: usize,
    pub(crate) is_variable: bool,
}

impl<T> Default for Node<'_, T> {
    fn default() -> Self {
        Node { parts: SmallVec::new(), weight: 1, is_variable: false }
    }
}

// A node is moved through every call of a chain, which costs a tenth of a search unless inlined.
impl<'a, T> Node<'a, T> {
    /// A node with no parts yet.
    #[inline(always)]
    pub fn new() -> Self {
        Node::default()
    }

    /// A node that is just an occurrence of a variable.
    #[inline(always)]
    pub fn variable(name: &'a mut Name) -> Self {
        Node { is_variable: true, ..Node::new() }.mention(VARIABLES, name)
    }

    /// Adds a child, boxed or not.
    #[inline(always)]
    pub fn child(self, child: &'a mut impl BorrowMut<T>) -> Self {
        self.with(Part::Child(child.borrow_mut()))
    }

    /// Adds several children.
    #[inline(always)]
    pub fn children(mut self, children: impl IntoIterator<Item = &'a mut T>) -> Self {
        for child in children {
            self.parts.push(Part::Child(child));
        }
        self
    }

    /// Binds a variable in the children that follow.
    #[inline(always)]
    pub fn bind(self, name: &'a mut Name) -> Self {
        self.bind_in(VARIABLES, name)
    }

    /// Binds a name of another name space, such as a label. Variables are space 0.
    #[inline(always)]
    pub fn bind_in(self, space: u8, name: &'a mut Name) -> Self {
        self.with(Part::Bind(space, name))
    }

    /// Adds a use of a name. Outside space 0 it may be global, with no binder.
    #[inline(always)]
    pub fn mention(self, space: u8, name: &'a mut Name) -> Self {
        self.with(Part::Mention(space, name))
    }

    /// Ends the scope of this node's last `count` binders.
    #[inline(always)]
    pub fn unbind(self, count: usize) -> Self {
        self.with(Part::Unbind(count))
    }

    /// Counts this node as `weight` towards a program's size, rather than as 1.
    #[inline(always)]
    pub fn weight(self, weight: usize) -> Self {
        Node { weight, ..self }
    }

    #[inline(always)]
    fn with(mut self, part: Part<'a, T>) -> Self {
        self.parts.push(part);
        self
    }

    #[inline]
    pub(crate) fn children_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.parts.iter_mut().filter_map(|part| match part {
            Part::Child(child) => Some(&mut **child),
            _ => None,
        })
    }
}
