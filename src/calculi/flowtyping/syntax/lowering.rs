//! From programs as written to the terms and types that the rules work on.

use rustc_hash::FxHashMap;

use super::arena::Arena;
use super::program::{Expr, Op, Signature, Site, Spelling, Var};
use super::{Kind, Term, Type};
use crate::Name;
use crate::calculi::flowtyping::typing::{Shape, Ty};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Space {
    Variable,
    Label,
    /// Variables with no binder have slots of their own, so that substitution cannot capture them.
    Unbound,
}

struct Lowering<'a> {
    arena: &'a Arena<'a>,
    slots: FxHashMap<(Space, Name), u32>,
    /// For each slot, how many of its binders are in scope.
    binders: Vec<u32>,
}

impl<'a> Arena<'a> {
    /// The same tree, node for node. An arena holds one program.
    pub fn lower(&'a self, term: &Term) -> Expr<'a> {
        let slots = FxHashMap::with_capacity_and_hasher(14, Default::default());
        let mut lowering = Lowering { arena: self, slots, binders: Vec::with_capacity(14) };
        let expr = lowering.term(term);
        self.source_slots.set(lowering.binders.len() as u32);
        expr
    }

    pub fn lower_type(&'a self, ty: &Type) -> Ty<'a> {
        match ty {
            Type::Base(tag) => Ty::base(*tag),
            Type::Top => Ty::TOP,
            Type::Bot => Ty::BOT,
            Type::Ref(contents) => self.ty(Shape::Ref(self.lower_type(contents))),
            Type::Arrow(params, result) => {
                self.arrow(params.iter().map(|ty| self.lower_type(ty)), self.lower_type(result))
            }
            Type::Union(s, t) => self.ty(Shape::Union(self.lower_type(s), self.lower_type(t))),
        }
    }

    /// Removes every `as`, which only the first typing of a program sees.
    pub fn erase(&'a self, e: Expr<'a>) -> Expr<'a> {
        match e.op {
            Op::As(_) => self.erase(e.operands[0]),
            _ if e.operands.is_empty() => e,
            _ => self.rebuilt(e, |_, operand| self.erase(operand)),
        }
    }
}

impl<'a> Lowering<'a> {
    fn var(&mut self, space: Space, name: Name) -> Var {
        let slot = *self.slots.entry((space, name)).or_insert_with(|| {
            self.binders.push(0);
            self.binders.len() as u32 - 1
        });
        Var { slot, spelling: Spelling::Source(name) }
    }

    fn occurrence(&mut self, name: Name) -> Var {
        let x = self.var(Space::Variable, name);
        let is_bound = self.binders[x.slot as usize] > 0 && name != Name::WILDCARD;
        if is_bound { x } else { self.var(Space::Unbound, name) }
    }

    fn under(&mut self, binders: impl Iterator<Item = Var> + Clone, body: &Term) -> Expr<'a> {
        binders.clone().for_each(|x| self.binders[x.slot as usize] += 1);
        let body = self.term(body);
        binders.for_each(|x| self.binders[x.slot as usize] -= 1);
        body
    }

    fn term(&mut self, term: &Term) -> Expr<'a> {
        let arena = self.arena;
        let op = match &term.kind {
            Kind::Let(name) => {
                let (x, bound) = (self.var(Space::Variable, *name), self.term(&term.operands[0]));
                let body = self.under([x].into_iter(), &term.operands[1]);
                return arena.node(Op::Let(x), [bound, body], term.span);
            }
            Kind::Func(params, result) => {
                let params = arena.slice(
                    params
                        .iter()
                        .map(|(x, ty)| (self.var(Space::Variable, *x), arena.lower_type(ty))),
                );
                let body = self.under(params.iter().map(|(x, _)| *x), &term.operands[0]);
                let signature = arena.alloc(Signature { params, result: arena.lower_type(result) });
                return arena.node(Op::Func(signature), [body], term.span);
            }
            Kind::Constant(constant) => Op::Constant(*constant),
            Kind::Variable(name) => Op::Variable(self.occurrence(*name)),
            Kind::TagErr => Op::TagErr,
            Kind::App => Op::App,
            Kind::If => Op::If,
            Kind::Label(name, ty) => {
                Op::Label(arena.alloc((self.var(Space::Label, *name), arena.lower_type(ty))))
            }
            Kind::Break(name) => Op::Break(self.var(Space::Label, *name)),
            Kind::As(ty) => Op::As(arena.lower_type(ty)),
            Kind::Primitive(primitive) => Op::Primitive(*primitive, arena.alloc(Site::default())),
        };
        let operands = arena.slice(term.operands.iter().map(|operand| self.term(operand)));
        arena.node_over(op, operands, term.span)
    }
}
