//! A program laid out flat, with its points, variables and occurrences numbered densely.

use std::cell::{OnceCell, RefCell};
use std::ops::Index;

use rustc_hash::FxHashMap;

use super::printer::Excerpt;
use super::{Alias, Annotation, Constant, Kind, Label, Operator, Pattern, Term};
use crate::engine::toolkit::Set;
use crate::{Name, Span};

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

pub struct Node<'t> {
    pub expr: Expr,
    pub term: &'t Term,
    /// The number of occurrences in this one, itself included.
    pub size: usize,
}

/// A variable or an internal variable.
#[derive(Clone, Copy)]
pub struct Variable {
    pub name: Alias,
    /// The occurrence that binds it, or the `ref` that it stands for. A free variable has none.
    pub origin: Option<Point>,
    /// Whether it is the internal variable of a `ref` under an abstraction.
    pub under_abstraction: bool,
}

pub struct Program<'t> {
    pub nodes: Vec<Node<'t>>,
    arms: Vec<Arm>,
    /// Those that the text names. The ids from here up are [unknown cells](Program::unknown_cell).
    pub variables: Vec<Variable>,
    ids: FxHashMap<Alias, Id>,
    /// The ids of Var, as opposed to IVar.
    external: Set,
    occurrences: RefCell<Occurrences>,
    points_by_label: OnceCell<FxHashMap<Label, Point>>,
    /// The occurrences of variables that the program has.
    pub variable_occurrences: Set,
}

/// Which `νx^p` exist is known only after inference, so they are numbered on demand.
#[derive(Default)]
struct Occurrences {
    all: Vec<(Id, Label)>,
    on_demand: FxHashMap<(Id, Label), Occurrence>,
    /// Those numbered on demand, for each id.
    of: Vec<Set>,
}

impl<'t> Program<'t> {
    /// Lays out a well-labelled program.
    pub fn new(term: &'t Term) -> Program<'t> {
        // A guess that is exact for labels in post-order.
        let size = (term.label as usize).min(256);
        let mut program = Program {
            nodes: Vec::with_capacity(size),
            arms: Vec::with_capacity(size / 4),
            variables: Vec::with_capacity(size / 2 + 2),
            ids: FxHashMap::with_capacity_and_hasher(size / 2, Default::default()),
            external: Set::EMPTY,
            occurrences: Occurrences { all: Vec::with_capacity(size), ..Default::default() }.into(),
            points_by_label: OnceCell::new(),
            variable_occurrences: Set::EMPTY,
        };
        program.add(term, false);
        program
    }

    fn add(&mut self, term: &'t Term, in_body: bool) -> Point {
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
                Expr::Abs(self.declare(Alias::Variable(*x)), self.add(body, true))
            }
            Kind::App(e1, e2) => Expr::App(self.add(e1, in_body), self.add(e2, in_body)),
            Kind::Op(op, e1, e2) => Expr::Op(*op, self.add(e1, in_body), self.add(e2, in_body)),
            Kind::Let(x, e1, e2) | Kind::LetRec(x, e1, e2) => {
                let form =
                    if matches!(term.kind, Kind::Let(..)) { Expr::Let } else { Expr::LetRec };
                let x = self.declare(Alias::Variable(*x));
                form(x, self.add(e1, in_body), self.add(e2, in_body))
            }
            Kind::Case(e, arms) => Expr::Case(self.add(e, in_body), self.add_arms(arms, in_body)),
            Kind::Ref(e) => {
                let nu = self.declare(Alias::Internal(term.label));
                self.variables[nu].under_abstraction = in_body;
                Expr::Ref(nu, self.add(e, in_body))
            }
            Kind::Read(e) => Expr::Read(self.add(e, in_body)),
            Kind::Write(e1, e2) => Expr::Write(self.add(e1, in_body), self.add(e2, in_body)),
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
        self.nodes.push(Node { expr, term, size: point + 1 - start });
        point
    }

    fn add_arms(&mut self, arms: &'t [(Pattern, Term)], in_body: bool) -> Arms {
        let start = self.arms.len();
        self.arms.resize(start + arms.len(), Arm { constant: None, variable: None, body: 0 });
        for (at, (pattern, body)) in (start..).zip(arms) {
            match pattern {
                Pattern::Const(c) => self.arms[at].constant = Some(*c),
                Pattern::Var(x) => self.arms[at].variable = Some(self.declare(Alias::Variable(*x))),
                Pattern::Wildcard => {}
            }
            self.arms[at].body = self.add(body, in_body);
        }
        Arms { start, end: start + arms.len() }
    }

    /// Binders are distinct, so a name identifies a variable. Each `_` is a new one.
    fn declare(&mut self, name: Alias) -> Id {
        let new = self.variables.len();
        let is_wildcard = name == Alias::Variable(Name::WILDCARD);
        let id = if is_wildcard { new } else { *self.ids.entry(name).or_insert(new) };
        if id == new {
            self.variables.push(Variable { name, origin: None, under_abstraction: false });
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
    pub fn exprs(&self) -> impl Iterator<Item = (Point, Expr)> {
        self.nodes.iter().map(|node| node.expr).enumerate()
    }

    pub fn label(&self, point: Point) -> Label {
        self.nodes[point].term.label
    }

    #[inline]
    pub fn span(&self, point: Point) -> Span {
        self.nodes[point].term.span
    }

    /// The occurrence at `point`, for a message.
    pub fn excerpt(&self, point: Point) -> Excerpt<'t> {
        self.whole_up_to(point, 16)
    }

    /// The occurrence at `point`, or its outline if it has more than `nodes` nodes.
    pub fn whole_up_to(&self, point: Point, nodes: usize) -> Excerpt<'t> {
        let Node { term, size, .. } = self.nodes[point];
        if size <= nodes { Excerpt { term, depth: size } } else { self.outline(point) }
    }

    /// The occurrence at `point`, with only the labels of its compound operands.
    pub fn outline(&self, point: Point) -> Excerpt<'t> {
        Excerpt { term: self.nodes[point].term, depth: 1 }
    }

    /// The type written on the parameter of the abstraction at `point`.
    pub fn annotation(&self, point: Point) -> Option<&'t Annotation> {
        match &self.nodes[point].term.kind {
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

    /// The id of a name in the program or its annotations.
    pub fn id(&self, name: Alias) -> Id {
        self.ids[&name]
    }

    /// The point of the binder or the `ref` of an id.
    #[inline]
    pub fn origin(&self, id: Id) -> Option<Point> {
        self.variables.get(id)?.origin
    }

    /// The internal variables in `kappa`.
    #[inline]
    pub fn internal(&self, kappa: &Set) -> Set {
        kappa.minus(&self.external)
    }

    /// An internal variable that no `ref` has. It stands for the cells that a function would get
    /// if it were called, each `depth` reads away from a constant.
    pub fn unknown_cell(&self, depth: usize) -> Id {
        self.variables.len() + depth - 1
    }

    /// The depth of `id`, if it is an [unknown cell](Program::unknown_cell).
    pub fn unknown_depth(&self, id: Id) -> Option<usize> {
        id.checked_sub(self.variables.len()).map(|beyond| beyond + 1)
    }

    /// The number of `id^label`.
    pub fn occurrence(&self, id: Id, label: Label) -> Occurrence {
        if self.external.contains(id) {
            let by_label = || (0..self.nodes.len()).map(|p| (self.label(p), p)).collect();
            let point = self.points_by_label.get_or_init(by_label).get(&label);
            match point.map(|point| self[*point]) {
                Some(Expr::Var(x, occurrence)) if x == id => return occurrence,
                _ => {}
            }
        }
        let Occurrences { all, on_demand, of } = &mut *self.occurrences.borrow_mut();
        if on_demand.is_empty() {
            on_demand.reserve(12);
        }
        *on_demand.entry((id, label)).or_insert_with(|| {
            if of.len() <= id {
                of.resize(self.variables.len().max(id + 1), Set::EMPTY);
            }
            of[id].insert(all.len());
            all.push((id, label));
            all.len() - 1
        })
    }

    /// The id and the label of an occurrence.
    pub fn parts_of(&self, occurrence: Occurrence) -> (Id, Label) {
        self.occurrences.borrow().all[occurrence]
    }

    pub fn occurrence_count(&self) -> usize {
        self.occurrences.borrow().all.len()
    }

    /// Whether `delta` has an occurrence of the internal variable `nu`.
    pub fn mentions(&self, delta: &Set, nu: Id) -> bool {
        self.occurrences.borrow().of.get(nu).is_some_and(|of_nu| of_nu.intersects(delta))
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
