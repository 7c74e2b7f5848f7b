//! Simple types by unification: where the arrows are, and which parameters are references.

use crate::calculi::dataflow::catalog::{Extension, Rules};
use crate::calculi::dataflow::syntax::{Annotation, Expr, Id, Point, Program, Tag};
use crate::calculi::dataflow::typing::simple::Mark;
use crate::engine::toolkit::{Buffer, Partition, reused};
use crate::{Context, Rejection};

reused!(Shape);

pub(super) type ShapeId = usize;

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Unknown,
    /// A constant.
    Plain,
    Reference(ShapeId),
    /// Now a constant and now a reference, which simple types do not allow.
    Either(ShapeId),
    Arrow(ShapeId, ShapeId),
}

/// The shape of each variable, whose [`ShapeId`] is its id.
pub(super) struct Shapes {
    shapes: Buffer<Shape>,
    classes: Partition,
    /// Each `ref`, read and write whose cell holds a function, in order, with the class of that.
    stored_functions: Vec<(Point, ShapeId)>,
}

impl Shapes {
    pub(super) fn get(&self, id: ShapeId) -> Shape {
        self.shapes[id]
    }

    /// The same for all the shapes that have been unified.
    pub(super) fn class(&self, id: ShapeId) -> ShapeId {
        self.classes.find(id)
    }

    /// The class of the function in the cell of the `ref`, read or write at `p`, if it holds one.
    #[inline]
    pub(super) fn stored_function(&self, p: Point) -> Option<ShapeId> {
        let at = self.stored_functions.binary_search_by_key(&p, |(point, _)| *point).ok()?;
        Some(self.stored_functions[at].1)
    }

    /// How many reads lead from this shape to one that is no reference. 0 if none do.
    pub(super) fn reference_depth(&self, mut id: ShapeId) -> usize {
        for depth in 0..self.shapes.len() {
            match self.shapes[id] {
                Shape::Reference(content) => id = content,
                _ => return depth,
            }
        }
        0
    }
}

/// Fails only if a type would have to contain itself. Other clashes are left for the checker.
pub(super) fn unify(program: &Program<'_>, cx: &Context) -> Result<Shapes, Rejection> {
    if !program.has_any([Tag::Abs, Tag::LetRec]) {
        let classes = Partition::new(0, 0);
        return Ok(Shapes { shapes: Buffer::default(), classes, stored_functions: Vec::new() });
    }
    let capacity = program.variables.len() + 2 * program.nodes.len();
    let mut shapes = Buffer::with_capacity(capacity);
    shapes.resize(program.variables.len(), Shape::Unknown);
    let classes = Partition::new(shapes.len(), capacity);
    let mut unifier = Unifier { program, shapes, classes, references: Buffer::default() };
    unifier.occurrence(program.root());

    let Unifier { mut shapes, classes, references, .. } = unifier;
    for id in 0..shapes.len() {
        shapes[id] = shapes[classes.find(id)];
    }
    let stored_function = |(p, reference): (Point, ShapeId)| match shapes[reference] {
        Shape::Reference(content) | Shape::Either(content)
            if cx.has(Extension::StoredFunctions) =>
        {
            matches!(shapes[content], Shape::Arrow(..)).then(|| (p, classes.find(content)))
        }
        _ => None,
    };
    let mut stored_functions: Vec<_> =
        references.iter().copied().filter_map(stored_function).collect();
    stored_functions.sort_unstable();
    let shapes = Shapes { shapes, classes, stored_functions };
    require_finite(program, &shapes, cx)?;
    Ok(shapes)
}

fn require_finite(program: &Program<'_>, shapes: &Shapes, cx: &Context) -> Result<(), Rejection> {
    let mut marks = Buffer::filled(shapes.shapes.len(), || Mark::New);
    for (p, expr) in program.exprs_of([Tag::Abs, Tag::LetRec, Tag::Ref, Tag::Read, Tag::Write]) {
        let (rule, x) = match expr {
            Expr::Abs(x, _) => (Rules::TAbs, Some(x)),
            Expr::LetRec(f, ..) => (Rules::TLetRec, Some(f)),
            _ if shapes.stored_functions.is_empty() => continue,
            Expr::Ref(..) => (Rules::TRef, None),
            Expr::Read(_) => (Rules::TRefRead, None),
            Expr::Write(..) => (Rules::TRefWrite, None),
            _ => continue,
        };
        let shape = x.or_else(|| shapes.stored_function(p));
        if shape.is_some_and(|shape| !is_finite(&shapes.shapes, &mut marks, shape)) {
            cx.section("Typing");
            return Err(cx.begin(rule, program.span(p)).fail(1, || {
                let what =
                    x.map_or("the cell's content".into(), |x| format!("`{}`", program.name(x)));
                format!("no type for {what} will do: it would have to contain itself")
            }));
        }
    }
    Ok(())
}

/// The occurs check, once for the whole program. A cell's content is no part of its type.
fn is_finite(shapes: &[Shape], marks: &mut [Mark], id: ShapeId) -> bool {
    if let (Shape::Arrow(parameter, result), Mark::New) = (shapes[id], marks[id]) {
        marks[id] = Mark::Open;
        if is_finite(shapes, marks, parameter) && is_finite(shapes, marks, result) {
            marks[id] = Mark::Finite;
        }
    }
    marks[id] != Mark::Open
}

struct Unifier<'a> {
    program: &'a Program<'a>,
    shapes: Buffer<Shape>,
    classes: Partition,
    /// Each `ref`, read and write, with the shape of its reference.
    references: Buffer<(Point, ShapeId)>,
}

impl Unifier<'_> {
    fn new_shape(&mut self, shape: Shape) -> ShapeId {
        self.shapes.push(shape);
        self.classes.push()
    }

    fn occurrence(&mut self, p: Point) -> ShapeId {
        let program = self.program;
        match program[p] {
            Expr::Const(_) => self.new_shape(Shape::Plain),
            Expr::Var(x, _) => x,
            Expr::Abs(x, body) => {
                if let Some(annotation) = program.annotation(p) {
                    let written = self.annotation(annotation);
                    self.unify(x, written);
                }
                let result = self.occurrence(body);
                self.new_shape(Shape::Arrow(x, result))
            }
            Expr::App(e1, e2) => {
                let (function, argument) = (self.occurrence(e1), self.occurrence(e2));
                if let Shape::Arrow(parameter, result) = self.shapes[self.classes.find(function)] {
                    self.unify(parameter, argument);
                    return result;
                }
                let result = self.new_shape(Shape::Unknown);
                self.expect(function, Shape::Arrow(argument, result));
                result
            }
            Expr::Op(_, e1, e2) => {
                for operand in [e1, e2] {
                    let operand = self.occurrence(operand);
                    let operand = self.classes.find(operand);
                    if let Shape::Unknown = self.shapes[operand] {
                        self.shapes[operand] = Shape::Plain;
                    }
                }
                self.new_shape(Shape::Plain)
            }
            Expr::Let(x, e1, e2) => {
                self.bind(x, e1);
                self.occurrence(e2)
            }
            Expr::LetRec(f, e1, e2) => {
                self.bind(f, e1);
                let [parameter, result] = [(); 2].map(|()| self.new_shape(Shape::Unknown));
                self.expect(f, Shape::Arrow(parameter, result));
                self.occurrence(e2)
            }
            Expr::Case(e, arms) => {
                let scrutinee = self.occurrence(e);
                let result = self.new_shape(Shape::Unknown);
                for arm in &program[arms] {
                    arm.variable.into_iter().for_each(|x| self.unify(x, scrutinee));
                    let body = self.occurrence(arm.body);
                    self.unify(result, body);
                }
                result
            }
            Expr::Ref(_, e) => {
                let content = self.occurrence(e);
                let reference = self.new_shape(Shape::Reference(content));
                self.references.push((p, reference));
                reference
            }
            Expr::Read(e) => self.content(p, e),
            Expr::Write(e1, e2) => {
                let (held, written) = (self.content(p, e1), self.occurrence(e2));
                self.unify(held, written);
                self.new_shape(Shape::Plain)
            }
        }
    }

    /// The shape of what the cell of `e` holds, for the read or the write at `p`.
    fn content(&mut self, p: Point, e: Point) -> ShapeId {
        let reference = self.occurrence(e);
        self.references.push((p, reference));
        if let Shape::Reference(content) = self.shapes[self.classes.find(reference)] {
            return content;
        }
        let content = self.new_shape(Shape::Unknown);
        self.expect(reference, Shape::Reference(content));
        content
    }

    fn bind(&mut self, x: Id, e: Point) {
        let bound = self.occurrence(e);
        self.unify(bound, x);
    }

    fn annotation(&mut self, annotation: &Annotation) -> ShapeId {
        let shape = match annotation {
            Annotation::Base { kappa, .. } if kappa.is_empty() => Shape::Plain,
            Annotation::Base { .. } => Shape::Reference(self.new_shape(Shape::Unknown)),
            Annotation::Arrow(parameter, result) => {
                Shape::Arrow(self.annotation(parameter), self.annotation(result))
            }
        };
        self.new_shape(shape)
    }

    fn expect(&mut self, found: ShapeId, expected: Shape) {
        let expected = self.new_shape(expected);
        self.unify(found, expected);
    }

    fn unify(&mut self, one: ShapeId, other: ShapeId) {
        let (one, other) = (self.classes.find(one), self.classes.find(other));
        if one == other {
            return;
        }
        match (self.shapes[one], self.shapes[other]) {
            (Shape::Unknown, _) | (Shape::Plain, Shape::Either(_)) => {
                self.classes.merge(one, other)
            }
            (_, Shape::Unknown) | (Shape::Plain | Shape::Either(_), Shape::Plain) => {
                self.classes.merge(other, one);
            }
            (Shape::Reference(content), Shape::Plain)
            | (Shape::Plain, Shape::Reference(content)) => {
                self.classes.merge(other, one);
                self.shapes[one] = Shape::Either(content);
            }
            (
                Shape::Reference(content1) | Shape::Either(content1),
                second @ (Shape::Reference(content2) | Shape::Either(content2)),
            ) => {
                self.classes.merge(other, one);
                if let Shape::Either(_) = second {
                    self.shapes[one] = second;
                }
                self.unify(content1, content2);
            }
            (Shape::Arrow(parameter1, result1), Shape::Arrow(parameter2, result2)) => {
                self.classes.merge(other, one);
                self.unify(parameter1, parameter2);
                self.unify(result1, result2);
            }
            (Shape::Arrow(..), _) | (_, Shape::Arrow(..)) => {}
        }
    }
}
