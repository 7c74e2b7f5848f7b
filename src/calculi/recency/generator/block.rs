//! An expression under construction, with what typing it would find so far.

use crate::Name;
use crate::calculi::recency::catalog::InForce;
use crate::calculi::recency::syntax::{Kind, Term};
use crate::calculi::recency::typing::{Locs, Sigma, Type};

/// A value or a statement, with its type.
#[derive(Clone)]
pub(super) struct Operand {
    pub term: Term,
    pub ty: Type,
}

impl Operand {
    pub(super) fn new(kind: Kind, ty: Type) -> Operand {
        Operand { term: kind.term(), ty }
    }

    pub(super) fn boxed(self) -> Box<Term> {
        Box::new(self.term)
    }
}

enum Line {
    Let(Name, Term),
    Demote(Vec<Name>),
}

#[derive(Default)]
pub(super) struct Block {
    pub gamma: Vec<(Name, Type)>,
    pub sigma: Sigma,
    pub effect: Locs,
    pub access: Locs,
    /// The locations that an enclosing conditional or function forbids this block to demote.
    pub frozen: Locs,
    pub depth: usize,
    /// Set in most branches, so that conditionals which make an object seldom nest.
    pub makes_directly: bool,
    lines: Vec<Line>,
}

impl Block {
    /// An empty block inside this one.
    pub(super) fn inner(&self, gamma: Vec<(Name, Type)>, sigma: Sigma, frozen: &Locs) -> Block {
        let (frozen, depth) = (self.frozen.union(frozen), self.depth + 1);
        Block { gamma, sigma, frozen, depth, ..Block::default() }
    }

    pub(super) fn type_of(&self, x: Name) -> &Type {
        self.gamma.iter().rfind(|(y, _)| *y == x).map_or(&Type::Top, |(_, ty)| ty)
    }

    /// The locations l for which `Σ, Γ ⊢c {l}` fails.
    pub(super) fn in_use(&self) -> Locs {
        let sets = self.gamma.iter().filter_map(|(_, ty)| ty.singleton_locs());
        sets.fold(self.sigma.dom().union(&self.sigma.singleton_locs()), |all, set| all.union(set))
    }

    pub(super) fn bind(&mut self, x: Name, statement: Operand) {
        self.lines.push(Line::Let(x, statement.term));
        if x != Name::WILDCARD {
            self.gamma.push((x, statement.ty));
        }
    }

    /// Accounts for a demotion, whether it is written or inserted.
    pub(super) fn demote(&mut self, set: &Locs, rules: InForce<'_>) {
        self.sigma.remove(set);
        self.sigma.demote(set, rules);
        self.gamma.iter_mut().for_each(|(_, ty)| *ty = ty.demoted(set, rules));
        self.effect.add(set);
    }

    pub(super) fn write_demotion(&mut self, names: Vec<Name>) {
        if !names.is_empty() {
            self.lines.push(Line::Demote(names));
        }
    }

    /// The expression that ends in `result`. The block keeps only its environments and effects.
    pub(super) fn close(&mut self, result: Term) -> Term {
        self.lines.drain(..).rev().fold(result, |rest, line| match line {
            Line::Let(x, statement) if rest.kind == Kind::Var(x) => statement,
            Line::Let(x, statement) => Kind::Let(x, Box::new(statement), Box::new(rest)).term(),
            Line::Demote(names) => Kind::Demote(names, Box::new(rest)).term(),
        })
    }
}
