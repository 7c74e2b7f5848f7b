//! How a calculus describes its programs to the exhaustive search.

use crate::engine::syntax::Name;

/// A place for a term: its sort, and how many variables are in scope. The root has sort 0 and none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Hole {
    sort: u32,
    variables: usize,
}

impl Hole {
    /// A number whose meaning is the calculus's own: a syntactic category, the labels in scope, ….
    pub fn sort(self) -> u32 {
        self.sort
    }

    /// The same scope, with another sort.
    pub fn of_sort(self, sort: u32) -> Hole {
        Hole { sort, ..self }
    }

    /// The variables in scope, outermost first.
    pub fn variables(self) -> impl Iterator<Item = Name> {
        (0..self.variables).map(Name::nth)
    }

    /// The name for a binder here, and the hole beneath that binder.
    pub fn bind(self) -> (Name, Hole) {
        (Name::nth(self.variables), Hole { variables: self.variables + 1, ..self })
    }
}

/// One node with holes for its children.
///
/// ```
/// # use lemmafuzz::{Form, Hole, Name};
/// # enum Term { Zero, Var(Name), Abs(Name, Box<Term>) }
/// fn forms(hole: Hole) -> Vec<Form<Term>> {
///     let (x, body) = hole.bind();
///     let mut forms = vec![Form::new(Term::Zero, []), Form::new(Term::Abs(x, Box::new(Term::Zero)), [body])];
///     forms.extend(hole.variables().map(|x| Form::new(Term::Var(x), [])));
///     forms
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Form<T> {
    pub(crate) node: T,
    pub(crate) holes: Vec<Hole>,
}

impl<T> Form<T> {
    /// The node's children are placeholders, one for each hole in the order of
    /// [`describe`](crate::Syntax::describe). Only one of the [`leaves`](crate::Syntax::leaves) may
    /// keep its children, with no holes. A node of weight 0 must have a hole, and not lead back to its own.
    pub fn new(node: T, holes: impl IntoIterator<Item = Hole>) -> Form<T> {
        Form { node, holes: holes.into_iter().collect() }
    }
}
