//! A program laid out flat, with its points, variables and occurrences numbered densely.

use std::cell::{OnceCell, RefCell};
use std::ops::Index;

use rustc_hash::FxHashMap;

use super::numbering::{Ids, Occurrences};
use super::printer::Excerpt;
use super::tags::Tagged;
use super::{Alias, Annotation, Constant, Kind, Label, Operator, Pattern, Stated, Term};
use crate::engine::toolkit::{Buffer, Set, reused};
use crate::{Name, Span};

reused!(Node, Arm, Variable);

/// A program point: the place of an occurrence in post-order. It is reached when the evaluation
/// of that occurrence ends.
pub type Point = usize;

/// The number of a variable or an internal variable. κ is a set of these.
pub type Id = usize;

/// The number of an `x^p` or a `νx^p`. δ and V are sets of these.
pub type Occurrence = usize;

/// A [`Kind`] with points for its operands.
#[derive(Clone, Copy)]
pub enum Expr {
    Const(Constant),
    Var(Id, Occurrence),
    Abs(Id, Point),
    App(Point, Point),
    Op(Operator, Point, Point),
    Let(Id, Point, Point),
    LetRec(Id, Point, Point),
    Case(Point, Arms),
    Ref(Id, Point),
    Read(Point),
    Write(Point, Point),
}

/// The arms of a `case`: `program[arms]`.
#[derive(Clone, Copy)]
pub struct Arms {
    start: usize,
    end: usize,
}

#[derive(Clone, Copy)]
pub struct Arm {
    /// The constant that the pattern asks for, if any.
    pub constant: Option<Constant>,
    /// The variable that it binds, if any.
    pub variable: Option<Id>,
    pub body: Point,
}

pub struct Node {
    pub expr: Expr,
    label: Label,
    span: Span,
    /// The number of occurrences in this one, itself included.
    pub size: usize,
    /// The parameter of the innermost abstraction around it.
    within: Option<u32>,
}

/// A variable or an internal variable.
#[derive(Clone, Copy)]
pub struct Variable {
    pub name: Alias,
    /// The occurrence that binds it, or the `ref` that it stands for. A free variable has none.
    pub origin: Option<Point>,
}

pub struct Program<'t> {
    pub nodes: Buffer<Node>,
    terms: Vec<&'t Term>,
    pub(super) tagged: Tagged,
    arms: Buffer<Arm>,
    /// Π, if the program states it.
    pub stated: Option<&'t Stated>,
    /// Those that the text names. The ids from here up are by turns an
    /// [unknown cell](Program::unknown_cell) and a [set variable](Program::set_variable).
    pub variables: Buffer<Variable>,
    pub(super) ids: Ids,
    /// The ids of Var, as opposed to IVar.
    pub(super) external: Set,
    pub(super) occurrences: RefCell<Occurrences>,
    points_by_label: OnceCell<FxHashMap<Label, Point>>,
    /// The occurrences of variables that the program has.
    pub variable_occurrences: Set,
}

impl<'t> Program<'t> {
    /// Lays out a well-labelled program.
    pub fn new(term: &'t Term) -> Program<'t> {
        let stated = if let Kind::Ordered(order, _) = &term.kind { Some(&**order) } else { None };
        let term = term.body();
        // A guess that is exact for labels in post-order.
        let size = (term.label as usize).min(256);
        let mut program = Program {
            nodes: Buffer::with_capacity(size),
            terms: Vec::with_capacity(size),
            tagged: Tagged::default(),
            arms: Buffer::with_capacity(size / 4),
            stated,
            variables: Buffer::with_capacity(size / 2 + 2),
            ids: Ids::new(size),
            external: Set::EMPTY,
            occurrences: Occurrences::with_capacity(size).into(),
            points_by_label: OnceCell::new(),
            variable_occurrences: Set::EMPTY,
        };
        program.add(term, None);
        program
    }

    fn add(&mut self, term: &'t Term, within: Option<u32>) -> Point {
        let start = self.nodes.len();
        let expr = match &term.kind {
            Kind::Const(c) => Expr::Const(*c),
            Kind::Var(x) => {
                let x = self.declare(Alias::Variable(*x));
                let all = &mut self.occurrences.get_mut().all;
                self.variable_occurrences.insert(all.len());
                all.push((x, term.label));
                Expr::Var(x, all.len() - 1)
            }
            Kind::Abs(x, annotation, body) => {
                annotation.iter().for_each(|annotation| self.declare_all(annotation));
                let x = self.declare(Alias::Variable(*x));
                Expr::Abs(x, self.add(body, Some(x as u32)))
            }
            Kind::App(e1, e2) => Expr::App(self.add(e1, within), self.add(e2, within)),
            Kind::Op(op, e1, e2) => Expr::Op(*op, self.add(e1, within), self.add(e2, within)),
            Kind::Let(x, e1, e2) | Kind::LetRec(x, e1, e2) => {
                let form =
                    if matches!(term.kind, Kind::Let(..)) { Expr::Let } else { Expr::LetRec };
                let x = self.declare(Alias::Variable(*x));
                form(x, self.add(e1, within), self.add(e2, within))
            }
            Kind::Case(e, arms) => Expr::Case(self.add(e, within), self.add_arms(arms, within)),
            Kind::Ref(e) => {
                Expr::Ref(self.declare(Alias::Internal(term.label)), self.add(e, within))
            }
            Kind::Read(e) => Expr::Read(self.add(e, within)),
            Kind::Write(e1, e2) => Expr::Write(self.add(e1, within), self.add(e2, within)),
            Kind::Ordered(_, body) => return self.add(body, within),
        };
        let point = self.nodes.len();
        match expr {
            Expr::Abs(x, _) | Expr::Let(x, ..) | Expr::LetRec(x, ..) | Expr::Ref(x, _) => {
                self.variables[x].origin = Some(point);
            }
            Expr::Case(_, arms) => {
                for x in self.arms[arms.start..arms.end].iter().filter_map(|arm| arm.variable) {
                    self.variables[x].origin = Some(point);
                }
            }
            _ => {}
        }
        let Term { label, span, .. } = *term;
        self.nodes.push(Node { expr, label, span, size: point + 1 - start, within });
        self.terms.push(term);
        self.tagged.push(point, expr);
        point
    }

    fn add_arms(&mut self, arms: &'t [(Pattern, Term)], within: Option<u32>) -> Arms {
        let start = self.arms.len();
        self.arms.resize(start + arms.len(), Arm { constant: None, variable: None, body: 0 });
        for (at, (pattern, body)) in (start..).zip(arms) {
            match pattern {
                Pattern::Const(c) => self.arms[at].constant = Some(*c),
                Pattern::Var(x) => self.arms[at].variable = Some(self.declare(Alias::Variable(*x))),
                Pattern::Wildcard => {}
            }
            self.arms[at].body = self.add(body, within);
        }
        Arms { start, end: start + arms.len() }
    }

    /// Binders are distinct, so a name identifies a variable. Each `_` is a new one.
    fn declare(&mut self, name: Alias) -> Id {
        let new = self.variables.len();
        let is_wildcard = name == Alias::Variable(Name::WILDCARD);
        let id = if is_wildcard { new } else { self.ids.get_or(name, new) };
        if id == new {
            self.variables.push(Variable { name, origin: None });
            if let Alias::Variable(_) = name {
                self.external.insert(id);
            }
        }
        id
    }

    fn declare_all(&mut self, annotation: &Annotation) {
        match annotation {
            Annotation::Base { delta, kappa } => {
                for name in delta.iter().map(|(name, _)| name).chain(kappa) {
                    self.declare(*name);
                }
            }
            Annotation::Arrow(parameter, result) => {
                self.declare_all(parameter);
                self.declare_all(result);
            }
        }
    }

    pub fn root(&self) -> Point {
        self.nodes.len() - 1
    }

    /// Every point with what stands there, in post-order.
    pub fn exprs(&self) -> impl DoubleEndedIterator<Item = (Point, Expr)> {
        self.nodes.iter().map(|node| node.expr).enumerate()
    }

    pub fn label(&self, point: Point) -> Label {
        self.nodes[point].label
    }

    pub fn point(&self, label: Label) -> Option<Point> {
        let in_post_order = (label as Point).wrapping_sub(1);
        if self.nodes.get(in_post_order).is_some_and(|node| node.label == label) {
            return Some(in_post_order);
        }
        let by_label = || (0..self.nodes.len()).map(|p| (self.label(p), p)).collect();
        self.points_by_label.get_or_init(by_label).get(&label).copied()
    }

    /// The parameter of the innermost abstraction around `point`.
    #[inline]
    pub fn within(&self, point: Point) -> Option<Id> {
        self.nodes[point].within.map(|x| x as Id)
    }

    /// The points of the operands of `point`, a body or an arm included.
    #[cfg(feature = "cli")]
    pub fn operands_from_last(&self, point: Point) -> impl Iterator<Item = Point> {
        let start = point + 1 - self.nodes[point].size;
        let before = move |end: Point| (end > start).then(|| end - 1);
        std::iter::successors(before(point), move |e| before(e + 1 - self.nodes[*e].size))
    }

    /// The occurrence that `point` is an operand of. It takes a step for each point between the two.
    pub fn parent(&self, point: Point) -> Option<Point> {
        (point + 1..self.nodes.len()).find(|p| p - point < self.nodes[*p].size)
    }

    /// The body of the abstraction whose parameter is `x`.
    pub fn body_of(&self, x: Id) -> Option<Point> {
        if let Expr::Abs(_, body) = self[self.origin(x)?] { Some(body) } else { None }
    }

    #[inline]
    pub fn span(&self, point: Point) -> Span {
        self.nodes[point].span
    }

    /// The occurrence at `point`, for a message.
    pub fn excerpt(&self, point: Point) -> Excerpt<'t> {
        self.whole_up_to(point, 16)
    }

    /// The occurrence at `point`, or its outline if it has more than `nodes` nodes.
    pub fn whole_up_to(&self, point: Point, nodes: usize) -> Excerpt<'t> {
        let (term, size) = (self.terms[point], self.nodes[point].size);
        if size <= nodes { Excerpt { term, depth: size } } else { self.outline(point) }
    }

    /// The occurrence at `point`, with only the labels of its compound operands.
    pub fn outline(&self, point: Point) -> Excerpt<'t> {
        Excerpt { term: self.terms[point], depth: 1 }
    }

    /// The type written on the parameter of the abstraction at `point`.
    pub fn annotation(&self, point: Point) -> Option<&'t Annotation> {
        match &self.terms[point].kind {
            Kind::Abs(_, annotation, _) => annotation.as_deref(),
            _ => None,
        }
    }

    /// An occurrence of `x` in `e` that is under no abstraction of `e`.
    pub fn use_outside_abstractions(&self, x: Id, e: Point) -> Option<Point> {
        let (start, mut end) = (e + 1 - self.nodes[e].size, e + 1);
        while end > start {
            end -= match self[end - 1] {
                Expr::Var(y, _) if y == x => return Some(end - 1),
                Expr::Abs(..) => self.nodes[end - 1].size,
                _ => 1,
            };
        }
        None
    }
}

impl Index<Point> for Program<'_> {
    type Output = Expr;

    #[inline]
    fn index(&self, point: Point) -> &Expr {
        &self.nodes[point].expr
    }
}

impl Index<Arms> for Program<'_> {
    type Output = [Arm];

    #[inline]
    fn index(&self, arms: Arms) -> &[Arm] {
        &self.arms[arms.start..arms.end]
    }
}
