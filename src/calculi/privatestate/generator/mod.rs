//! Random programs and judgments.
//!
//! The generator follows shapes and knows nothing of sets, so whether a name escapes is left to the
//! type system. Each program draws its own mix of constructs and a small palette of shapes, so that
//! cells, parameters and results often fit one another.

pub(super) mod enumeration;
mod expressions;
pub(super) mod extents;
mod groups;
mod judgments;
mod shapes;

use smallvec::SmallVec;

use self::shapes::{Shape, Shapes};
use super::syntax::{Role, Speller, Term};
use super::typing::Form;
use crate::{Choices, Name, Scope};

pub(super) fn generate(choices: &mut Choices<'_>) -> Term {
    let mut generator = Generator::new(choices);
    let size = generator.choices.weighted(&[(3, 8), (5, 14), (3, 24), (1, 40)]);
    let budget = generator.choices.between(size / 2, size) * generator.choices.scale();
    if generator.choices.chance(1, 12) {
        return generator.judgment(budget / 3);
    }
    let shape = if generator.choices.chance(1, 8) { generator.shape() } else { Shape::INT };
    match generator.choices.weighted(&[
        (2, Start::Anything),
        (7, Start::Group),
        (1, Start::CallOfGroup),
    ]) {
        Start::Anything => generator.expression(shape, budget),
        Start::Group => generator.letfun(shape, budget),
        Start::CallOfGroup => {
            let result = generator.shape();
            let group = generator.letfun(result, budget);
            generator.consume(group, result, 2).0
        }
    }
}

#[derive(Clone, Copy)]
enum Start {
    Anything,
    Group,
    CallOfGroup,
}

/// The weights of the optional constructs in one program. A weight of 0 leaves a construct out.
struct Style {
    sequences: usize,
    lets: usize,
    aliases: usize,
    conditionals: usize,
    groups: usize,
    applications: usize,
    operators: usize,
    recursion: usize,
    /// Binders may take the name of a variable in scope.
    shadows: bool,
    /// A function that is being stored may call what it replaces, which often diverges.
    knots: bool,
}

#[derive(Clone, Copy)]
struct Binding {
    shape: Shape,
    role: Role,
}

/// A call that the function being generated can make to its own group and still end.
#[derive(Clone, Copy)]
struct Recursion {
    callee: Name,
    result: Shape,
    /// The caller's parameter, which the call counts down.
    counter: Name,
    counter_shape: Shape,
}

struct Generator<'c, 'b> {
    choices: &'c mut Choices<'b>,
    style: Style,
    shapes: Shapes,
    palette: [Shape; 3],
    scope: Scope<Binding>,
    names: Speller,
    recursion: Option<Recursion>,
    /// The function being generated and its later siblings. A call of one could diverge, so they are
    /// kept out of `scope` and are only stored.
    running: SmallVec<[(Name, Shape); 4]>,
    /// The shape of the value being stored. Other functions of that shape are mentioned but not called.
    stored: Option<Shape>,
    /// How many more lambdas may exceed their budget.
    spare: usize,
    /// How many more lambdas start by using their parameter, so that a run gets to the top of a tower.
    thorough: usize,
}

impl<'c, 'b> Generator<'c, 'b> {
    fn new(choices: &'c mut Choices<'b>) -> Self {
        let mut weight = |weights: [usize; 4]| *choices.pick(&weights);
        let style = Style {
            sequences: weight([2, 4, 6, 10]),
            lets: weight([0, 1, 2, 4]),
            aliases: weight([0, 1, 2, 6]),
            conditionals: weight([0, 1, 2, 5]),
            groups: weight([0, 1, 3, 8]),
            applications: weight([0, 0, 1, 3]),
            operators: weight([0, 1, 3, 6]),
            recursion: weight([0, 0, 3, 10]),
            shadows: choices.chance(1, 16),
            knots: choices.chance(1, 16),
        };
        let mut shapes = Shapes::new();
        let order = choices.weighted(&[
            (2, [0, 0, 0]),
            (3, [0, 0, 1]),
            (4, [0, 1, 1]),
            (2, [0, 1, 2]),
            (1, [1, 2, 3]),
        ]);
        let mut palette = order.map(|arrows| shapes.random(choices, arrows));
        if choices.chance(1, 6) {
            palette[2] = shapes.arrow(palette[1], palette[0]);
        }
        // A tower, whose arrows nest on the left, with the shape of its argument beside it.
        let storeys = 2 * usize::from(choices.chance(1, 16)) + choices.tail();
        for _ in 0..storeys {
            (palette[1], palette[2]) = (palette[2], shapes.arrow(palette[2], palette[0]));
        }
        let thorough = if storeys > 0 && choices.chance(1, 2) { 4 + 2 * storeys } else { 0 };
        let spare = 6 * choices.scale();
        Generator {
            choices,
            style,
            shapes,
            palette,
            scope: Scope::new(),
            names: Speller::default(),
            recursion: None,
            stored: None,
            running: SmallVec::new(),
            spare,
            thorough,
        }
    }

    /// A shape from the palette, or that of something in scope.
    fn shape(&mut self) -> Shape {
        let bindings = self.scope.bindings();
        if !bindings.is_empty() && self.choices.chance(1, 4) {
            return self.choices.pick(bindings).1.shape;
        }
        *self.choices.pick(&self.palette)
    }

    fn binder(&mut self) -> Name {
        let bindings = self.scope.bindings();
        if self.style.shadows && !bindings.is_empty() && self.choices.chance(1, 3) {
            return self.choices.pick(bindings).0;
        }
        self.names.fresh(Role::Variable)
    }

    /// A name in scope whose binding `fits`. Half of the time a cell is preferred.
    fn pick(&mut self, fits: impl Fn(&Shapes, Shape) -> bool) -> Option<(Name, Shape)> {
        let Generator { scope, choices, shapes, .. } = self;
        let is_cell = |binding: &Binding| matches!(shapes.form(binding.shape), Form::Ref(..));
        let cell = choices
            .chance(1, 2)
            .then(|| scope.pick(choices, |it| is_cell(it) && fits(shapes, it.shape)));
        let (name, binding) =
            cell.flatten().or_else(|| scope.pick(choices, |it| fits(shapes, it.shape)))?;
        Some((name, binding.shape))
    }

    /// Generates with one more variable in scope.
    fn under(&mut self, name: Name, shape: Shape, body: impl FnOnce(&mut Self) -> Term) -> Term {
        self.scope.push(name, Binding { shape, role: Role::Variable });
        let term = body(self);
        self.scope.pop();
        term
    }
}
