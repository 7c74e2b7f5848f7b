//! Types with unknown parts. Shapes are unified at once; sets are related once all shapes are known.

use super::sets::{Inclusions, Set, Solution};
use super::types::{Base, Form, Relation, Type, relate};
use crate::calculi::privatestate::syntax::Names;
use crate::engine::toolkit::{Buffer, Partition, reused};
use crate::{Budget, Context};

reused!(Ty, Entry, (Ty, Relation, Ty));

/// What one new type costs in memory, in steps of the budget.
const STEPS_PER_TYPE: usize = 72;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ty(u32);

impl From<Base> for Ty {
    fn from(base: Base) -> Ty {
        Ty(base as u32)
    }
}

#[derive(Clone, Copy)]
struct Entry {
    form: Form<Ty, Set>,
    /// `LS(φ)`.
    live: Set,
    /// The last occurs check that passed here.
    visit: u32,
}

pub(super) struct Unknowns<'b> {
    types: Buffer<Entry>,
    /// The classes of types that have one shape.
    shapes: Partition,
    pub sets: Inclusions,
    /// The union of `LS` over the contents of all reference types.
    pub stored: Set,
    pending: Buffer<(Ty, Relation, Ty)>,
    visits: u32,
    budget: &'b Budget,
}

impl<'b> Unknowns<'b> {
    pub fn new(nodes: usize, budget: &'b Budget) -> Self {
        let mut types: Buffer<Entry> = Buffer::with_capacity(2 * nodes + 16);
        types.extend(Base::ALL.map(|base| Entry {
            form: Form::Base(base),
            live: Set::EMPTY,
            visit: 0,
        }));
        let mut sets = Inclusions::with_capacity(4 * nodes + 16);
        let stored = sets.fresh();
        let shapes = Partition::new(types.len(), 2 * nodes + 16);
        Unknowns {
            types,
            shapes,
            sets,
            stored,
            pending: Buffer::with_capacity(nodes),
            visits: 0,
            budget,
        }
    }

    fn entry(&mut self, ty: Ty) -> &mut Entry {
        &mut self.types[ty.0 as usize]
    }

    #[inline]
    pub fn form(&self, ty: Ty) -> Form<Ty, Set> {
        self.types[ty.0 as usize].form
    }

    /// `LS(φ)`.
    #[inline]
    pub fn live(&self, ty: Ty) -> Set {
        self.types[ty.0 as usize].live
    }

    /// What is known of the shape of `ty`. Its set means nothing.
    pub fn shape(&self, ty: Ty) -> Form<Ty, Set> {
        self.form(self.find(ty))
    }

    #[inline]
    pub fn fresh(&mut self) -> Ty {
        self.budget.spend(STEPS_PER_TYPE);

        self.types.push(Entry { form: Form::Open, live: self.sets.fresh(), visit: 0 });
        Ty(self.shapes.push() as u32)
    }

    /// A type with the shape of `other` and sets of its own.
    #[inline]
    fn fresh_like(&mut self, other: Ty) -> Ty {
        let shape = self.find(other);
        if matches!(self.form(shape), Form::Base(_)) {
            return shape;
        }
        let ty = self.fresh();
        self.shapes.merge(ty.0 as usize, shape.0 as usize);
        ty
    }

    /// A type that is only required to be above `lower`.
    #[inline]
    pub fn above(&mut self, lower: Ty) -> Ty {
        let upper = self.fresh_like(lower);
        self.defer(lower, Relation::Below, upper);
        upper
    }

    pub fn with_form(&mut self, form: Form<Ty, Set>) -> Ty {
        let ty = self.fresh();
        self.set_form(ty, form);
        ty
    }

    /// Figure 6: `LS(φ ref(Δ)) = Δ ∪ LS(φ)` and `LS(φ₁ -Δ-> φ₂) = Δ ∪ LS(φ₁) ∪ LS(φ₂)`.
    fn set_form(&mut self, ty: Ty, form: Form<Ty, Set>) {
        self.entry(ty).form = form;
        let parts = match form {
            Form::Open | Form::Base(_) => return,
            Form::Ref(content, cells) => {
                self.sets.include(self.live(content), self.stored);
                [cells, self.live(content), Set::EMPTY]
            }
            Form::Arrow(parameter, latent, result) => {
                [latent, self.live(parameter), self.live(result)]
            }
        };
        let live = self.live(ty);
        parts.into_iter().for_each(|part| self.sets.include(part, live));
    }

    /// Exactly this type.
    pub fn given(&mut self, ty: &Type<Names>) -> Ty {
        let form = match ty {
            Type::Base(base) => return (*base).into(),
            Type::Ref(content, cells) => Form::Ref(self.given(content), self.sets.given(cells)),
            Type::Arrow(parameter, latent, result) => {
                Form::Arrow(self.given(parameter), self.sets.given(latent), self.given(result))
            }
        };
        self.with_form(form)
    }

    /// The parts of `ty`, if it can be a function type.
    pub fn as_arrow(&mut self, ty: Ty) -> Option<(Ty, Set, Ty)> {
        match self.expand(ty, |this| Form::Arrow(this.fresh(), this.sets.fresh(), this.fresh())) {
            Form::Arrow(parameter, latent, result) => Some((parameter, latent, result)),
            _ => None,
        }
    }

    /// The parts of `ty`, if it can be a reference type.
    pub fn as_ref(&mut self, ty: Ty) -> Option<(Ty, Set)> {
        match self.expand(ty, |this| Form::Ref(this.fresh(), this.sets.fresh())) {
            Form::Ref(content, cells) => Some((content, cells)),
            _ => None,
        }
    }

    /// Gives `ty` the constructor of its shape, which `guess` supplies if it is still unknown.
    #[inline]
    fn expand(&mut self, ty: Ty, guess: impl FnOnce(&mut Self) -> Form<Ty, Set>) -> Form<Ty, Set> {
        if !matches!(self.form(ty), Form::Open) {
            return self.form(ty);
        }
        let shape = self.find(ty);
        if matches!(self.form(shape), Form::Open) {
            let form = guess(self);
            self.set_form(shape, form);
        }
        if shape != ty {
            let form = match self.form(shape) {
                Form::Ref(content, _) => Form::Ref(self.fresh_like(content), self.sets.fresh()),
                Form::Arrow(parameter, _, result) => Form::Arrow(
                    self.fresh_like(parameter),
                    self.sets.fresh(),
                    self.fresh_like(result),
                ),
                leaf => leaf,
            };
            self.set_form(ty, form);
        }
        self.form(ty)
    }

    /// Requires `lower ≤ upper` or `lower = upper`, of two types that have been unified.
    #[inline]
    pub fn defer(&mut self, lower: Ty, relation: Relation, upper: Ty) {
        if self.live(lower) != Set::EMPTY && self.live(upper) != Set::EMPTY {
            self.pending.push((lower, relation, upper));
        }
    }

    #[inline]
    fn find(&self, ty: Ty) -> Ty {
        Ty(self.shapes.find(ty.0 as usize) as u32)
    }

    pub fn unify(&mut self, left: Ty, right: Ty) -> bool {
        let (left, right) = (self.find(left), self.find(right));
        if left == right {
            return true;
        }
        let unified = match (self.form(left), self.form(right)) {
            (Form::Open, _) => {
                self.visits += 1;
                !self.occurs(left, right)
            }
            (_, Form::Open) => return self.unify(right, left),
            (Form::Ref(left, _), Form::Ref(right, _)) => self.unify(left, right),
            (Form::Arrow(parameter1, _, result1), Form::Arrow(parameter2, _, result2)) => {
                self.unify(parameter1, parameter2) && self.unify(result1, result2)
            }
            _ => false,
        };
        if unified {
            self.shapes.merge(left.0 as usize, right.0 as usize);
        }
        unified
    }

    /// Also true once the budget is spent, which ends the derivation.
    fn occurs(&mut self, unknown: Ty, ty: Ty) -> bool {
        let (ty, visit) = (self.find(ty), self.visits);
        if ty == unknown || !self.budget.spend(1) {
            return true;
        }
        std::mem::replace(&mut self.entry(ty).visit, visit) != visit
            && match self.form(ty) {
                Form::Open | Form::Base(_) => false,
                Form::Ref(content, _) => self.occurs(unknown, content),
                Form::Arrow(parameter, _, result) => {
                    self.occurs(unknown, parameter) || self.occurs(unknown, result)
                }
            }
    }

    /// Completes every shape, with `default` where nothing constrains it, and finds the least sets.
    /// `None` if that is over budget.
    pub fn solve(&mut self, default: Base, name_count: usize, cx: &Context) -> Option<Solution> {
        let mut next = 0;
        while next < self.types.len() && !self.budget.is_spent() {
            self.expand(Ty(next as u32), |_| Form::Base(default));
            next += 1;
        }
        let Unknowns { types, sets, pending, budget, .. } = self;
        let mut include = |smaller, larger| {
            sets.include(smaller, larger);
            budget.spend(STEPS_PER_TYPE / 3)
        };
        for &requirement in &*pending {
            relate(requirement, &|ty: Ty| types[ty.0 as usize].form, &mut include, cx);
        }
        sets.solve(name_count, budget)
    }
}
