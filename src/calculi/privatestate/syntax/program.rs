//! A term with its names resolved, as the rules and the claims read it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::printer::{ShowType, abridged, braces};
use super::{Constant, Group, Judgment, Kind, Operator, Role, Term, WrittenType};
use crate::calculi::privatestate::typing::Type;
use crate::engine::toolkit::Set;
use crate::{Name, Span};

/// Nodes are numbered in preorder, so a subterm is a range of numbers.
pub type NodeId = u32;
pub type BinderId = u32;

/// The function or cell that one binder declares, numbered through the whole program.
pub type StaticName = usize;
/// A set of static names: the Δ of the thesis.
pub type Names = Set;

pub const ROOT: NodeId = 0;

#[derive(Clone, Copy)]
pub enum Expr {
    Const(Constant),
    Var(BinderId),
    Unbound(Name),
    Lambda(BinderId, NodeId),
    Apply(NodeId, NodeId),
    Let(BinderId, NodeId, NodeId),
    If(NodeId, NodeId, NodeId),
    Deref(NodeId),
    Assign(NodeId, NodeId),
    Binary(Operator, NodeId, NodeId),
    Letfun(Members),
}

/// The binders of a group are consecutive: its functions, then its cells.
#[derive(Clone, Copy)]
pub struct Members {
    first_function: BinderId,
    first_cell: BinderId,
    end: BinderId,
    pub body: NodeId,
}

impl Members {
    pub fn functions(self) -> Range<BinderId> {
        self.first_function..self.first_cell
    }

    pub fn cells(self) -> Range<BinderId> {
        self.first_cell..self.end
    }

    pub fn binders(self) -> Range<BinderId> {
        self.first_function..self.end
    }
}

pub struct Binder {
    pub name: Name,
    pub role: Role,
    /// Meaningless for a variable.
    pub static_name: StaticName,
    /// The lambda of a group's function, or the initialiser of its cell.
    pub definition: NodeId,
    /// How many binders enclose this one.
    pub level: u32,
    pub scope: Range<NodeId>,
    pub is_used: bool,
}

struct Node<'t> {
    expr: Expr,
    term: &'t Term,
    end: NodeId,
}

/// The context and types that a judgment states.
pub struct Stated {
    /// The types of each assumption. Assumption `i` is binder `i`.
    pub context: Vec<Vec<Type<Names>>>,
    pub types: Vec<Type<Names>>,
}

pub struct Program<'t> {
    nodes: Vec<Node<'t>>,
    binders: Vec<Binder>,
    /// The binder of each static name.
    statics: Vec<BinderId>,
    /// `None` for a plain program.
    pub stated: Option<Stated>,
}

impl<'t> Program<'t> {
    pub fn new(term: &'t Term) -> Program<'t> {
        let program = Program {
            nodes: Vec::with_capacity(64),
            binders: Vec::with_capacity(24),
            statics: Vec::with_capacity(16),
            stated: None,
        };
        let mut resolver = Resolver { program, visible: Vec::with_capacity(24), level: 0 };
        resolver.resolve(term);
        resolver.declare(Name::WILDCARD, Role::Cell);
        resolver.program
    }

    pub fn expr(&self, node: NodeId) -> Expr {
        self.nodes[node as usize].expr
    }

    pub fn term(&self, node: NodeId) -> &'t Term {
        self.nodes[node as usize].term
    }

    pub fn span(&self, node: NodeId) -> Span {
        self.term(node).span
    }

    /// A node and all its descendants.
    pub fn subterms(&self, node: NodeId) -> Range<NodeId> {
        node..self.nodes[node as usize].end
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let end = self.subterms(node).end;
        let inside = move |child: NodeId| (child < end).then_some(child);
        std::iter::successors(inside(node + 1), move |child| inside(self.subterms(*child).end))
    }

    /// The binder of each occurrence that is free in `node`.
    pub fn free_in(&self, node: NodeId) -> impl Iterator<Item = BinderId> {
        let nodes = &self.nodes[node as usize..self.subterms(node).end as usize];
        nodes.iter().filter_map(move |inner| match inner.expr {
            Expr::Var(x) if self.binder(x).scope.contains(&node) => Some(x),
            _ => None,
        })
    }

    pub fn binder(&self, binder: BinderId) -> &Binder {
        &self.binders[binder as usize]
    }

    pub fn binder_count(&self) -> usize {
        self.binders.len()
    }

    /// A cell that the program never mentions, for weakening.
    pub fn unused_cell(&self) -> BinderId {
        self.binders.len() as BinderId - 1
    }

    pub fn statics(&self) -> &[BinderId] {
        &self.statics
    }

    pub fn names_of(&self, group: Members) -> Range<StaticName> {
        let first = self.binder(group.first_function).static_name;
        first..first + group.binders().len()
    }

    pub fn spelling(&self, name: StaticName) -> String {
        let binder = self.statics[name];
        if binder == self.unused_cell() {
            "unused".into()
        } else {
            self.binder(binder).name.to_string()
        }
    }

    pub fn show(&self, node: NodeId) -> String {
        abridged(self.term(node))
    }

    pub fn show_names(&self, names: &Names) -> String {
        const MAX_SHOWN: usize = 40;
        let mut spellings: Vec<_> =
            names.iter().take(MAX_SHOWN).map(|name| self.spelling(name)).collect();
        spellings.sort();
        spellings.extend(names.iter().nth(MAX_SHOWN).map(|_| "…".into()));
        braces(spellings.into_iter())
    }

    /// Prints Γ, given the text of each type.
    pub fn show_context(&self, context: impl Iterator<Item = (BinderId, String)>) -> String {
        const MAX_SHOWN: usize = 12;
        let assumptions = context.take(MAX_SHOWN + 1).enumerate().map(|(index, (binder, ty))| {
            let Binder { name, role, static_name, .. } = *self.binder(binder);
            match role {
                _ if index == MAX_SHOWN => "…".into(),
                Role::Variable => format!("{name} : {ty}"),
                _ => format!("{}{} : {ty}", role.prefix(), self.spelling(static_name)),
            }
        });
        let shown = assumptions.collect::<Vec<_>>().join(", ");
        if shown.is_empty() { "∅".into() } else { shown }
    }

    pub fn show_type(&self, ty: &Type<Names>) -> String {
        abridged(ShowType { ty, form: &Type::form, set: &|names| Some(self.show_names(names)) })
    }
}

struct Resolver<'t> {
    program: Program<'t>,
    visible: Vec<(Name, BinderId)>,
    level: u32,
}

impl<'t> Resolver<'t> {
    fn next_node(&self) -> NodeId {
        self.program.nodes.len() as NodeId
    }

    fn declare(&mut self, name: Name, role: Role) -> BinderId {
        let id = self.program.binders.len() as BinderId;
        let static_name = self.program.statics.len();
        if role != Role::Variable {
            self.program.statics.push(id);
        }
        let (level, scope) = (self.level, self.next_node()..self.next_node());
        let binder =
            Binder { name, role, static_name, definition: ROOT, level, scope, is_used: false };
        self.program.binders.push(binder);
        self.visible.push((name, id));
        self.level += 1;
        id
    }

    /// Ends the scope of the last `count` visible binders. Their levels stay taken.
    fn hide(&mut self, count: usize) {
        let end = self.next_node();
        for (_, binder) in self.visible.drain(self.visible.len() - count..) {
            self.program.binders[binder as usize].scope.end = end;
        }
    }

    fn under(&mut self, name: Name, body: &'t Term) -> (BinderId, NodeId) {
        let (binder, body) = (self.declare(name, Role::Variable), self.resolve(body));
        self.hide(1);
        self.level -= 1;
        (binder, body)
    }

    fn resolve(&mut self, term: &'t Term) -> NodeId {
        if let Kind::Judgment(judgment) = &term.kind {
            return self.judgment(judgment);
        }
        let id = self.next_node();
        self.program.nodes.push(Node { expr: Expr::Const(Constant::Unit), term, end: id });
        let expr = match &term.kind {
            Kind::Const(constant) => Expr::Const(*constant),
            Kind::Var(name) => match self.visible.iter().rfind(|(bound, _)| bound == name) {
                Some(&(_, binder)) => {
                    self.program.binders[binder as usize].is_used = true;
                    Expr::Var(binder)
                }
                None => Expr::Unbound(*name),
            },
            Kind::Lambda(parameter, body) => {
                let (x, body) = self.under(*parameter, body);
                Expr::Lambda(x, body)
            }
            Kind::Let(name, pair) => {
                let (bound, (x, body)) = (self.resolve(&pair[0]), self.under(*name, &pair[1]));
                Expr::Let(x, bound, body)
            }
            Kind::Apply(pair) => Expr::Apply(self.resolve(&pair[0]), self.resolve(&pair[1])),
            Kind::Assign(pair) => Expr::Assign(self.resolve(&pair[0]), self.resolve(&pair[1])),
            Kind::Binary(operator, pair) => {
                Expr::Binary(*operator, self.resolve(&pair[0]), self.resolve(&pair[1]))
            }
            Kind::If(parts) => {
                Expr::If(self.resolve(&parts[0]), self.resolve(&parts[1]), self.resolve(&parts[2]))
            }
            Kind::Deref(cell) => Expr::Deref(self.resolve(cell)),
            Kind::Letfun(group) => Expr::Letfun(self.group(group)),
            Kind::Judgment(_) => unreachable!("handled above"),
        };
        self.program.nodes[id as usize] = Node { expr, term, end: self.next_node() };
        id
    }

    fn group(&mut self, group: &'t Group) -> Members {
        let mut initialiser = self.next_node();
        for (_, term) in &group.cells {
            self.resolve(term);
        }
        let outer_level = self.level;
        let first_function = self.program.binders.len() as BinderId;
        for (name, _) in &group.functions {
            self.declare(*name, Role::Function);
        }
        let first_cell = self.program.binders.len() as BinderId;
        for (name, _) in &group.cells {
            let cell = self.declare(*name, Role::Cell);
            self.program.binders[cell as usize].definition = initialiser;
            initialiser = self.program.subterms(initialiser).end;
        }
        let end = self.program.binders.len() as BinderId;
        for (function, (_, lambda)) in (first_function..).zip(&group.functions) {
            self.program.binders[function as usize].definition = self.resolve(lambda);
        }
        self.hide(group.cells.len());
        let body = self.resolve(&group.body);
        self.hide(group.functions.len());
        self.level = outer_level;
        Members { first_function, first_cell, end, body }
    }

    fn judgment(&mut self, judgment: &'t Judgment) -> NodeId {
        let mut statics = FxHashMap::default();
        for assumption in &judgment.context {
            let binder = self.declare(assumption.name, assumption.role);
            statics.insert(assumption.name, self.program.binder(binder).static_name);
        }
        let resolve_all = |types: &[WrittenType]| {
            let names = |set: &Vec<Name>| {
                set.iter().filter_map(|name| statics.get(name).copied()).collect()
            };
            types.iter().map(|ty| ty.map(names)).collect()
        };
        self.program.stated = Some(Stated {
            context: judgment
                .context
                .iter()
                .map(|assumption| resolve_all(&assumption.types))
                .collect(),
            types: resolve_all(&judgment.types),
        });
        let subject = self.resolve(&judgment.subject);
        self.hide(judgment.context.len());
        subject
    }
}
