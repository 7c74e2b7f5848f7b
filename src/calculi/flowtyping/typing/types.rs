//! Types, subtyping, `runtime` and `static`. The source defines none of them: all is reconstructed.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Context;
use crate::calculi::flowtyping::catalog::{Mutant, Rules};
use crate::calculi::flowtyping::syntax::{Arena, Tag, Tags};

/// An interned type: two are the same tree exactly when they have the same address.
#[derive(Clone, Copy, Eq)]
pub struct Ty<'a>(&'a Shape<'a>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape<'a> {
    Base(Tag),
    Top,
    Bot,
    Ref(Ty<'a>),
    Arrow(&'a [Ty<'a>], Ty<'a>),
    Union(Ty<'a>, Ty<'a>),
}

static ATOMS: [Shape<'static>; 6] = [
    Shape::Base(Tag::Number),
    Shape::Base(Tag::String),
    Shape::Base(Tag::Boolean),
    Shape::Base(Tag::Undefined),
    Shape::Top,
    Shape::Bot,
];

impl<'a> Ty<'a> {
    pub const NUM: Ty<'a> = Ty(&ATOMS[0]);
    pub const STR: Ty<'a> = Ty(&ATOMS[1]);
    pub const BOOL: Ty<'a> = Ty(&ATOMS[2]);
    pub const TOP: Ty<'a> = Ty(&ATOMS[4]);
    pub const BOT: Ty<'a> = Ty(&ATOMS[5]);

    /// The type of one of [`Tag::BASE`].
    pub fn base(tag: Tag) -> Ty<'a> {
        Ty(&ATOMS[..Tag::BASE.len()][tag as usize])
    }

    #[inline]
    pub fn shape(self) -> Shape<'a> {
        *self.0
    }

    /// The members of a union from left to right, without `Bot`. Any other type is its only member.
    pub fn members(self) -> impl Iterator<Item = Ty<'a>> {
        let mut pending = SmallVec::<[Ty<'a>; 4]>::from_slice(&[self]);
        std::iter::from_fn(move || {
            loop {
                let ty = pending.pop()?;
                match ty.shape() {
                    Shape::Union(left, right) => pending.extend([right, left]),
                    Shape::Bot => {}
                    _ => return Some(ty),
                }
            }
        })
    }
}

impl PartialEq for Ty<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Hash for Ty<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

#[derive(Default)]
pub struct TypeTable<'a> {
    interned: FxHashMap<Shape<'a>, Ty<'a>>,
    /// Without it, invariance would double the work at each `Ref`.
    subtypings: FxHashMap<(Ty<'a>, Ty<'a>), bool>,
}

impl<'a> Arena<'a> {
    /// The `Ref`, arrow or union type of this shape.
    pub fn ty(&'a self, shape: Shape<'a>) -> Ty<'a> {
        *self.types.borrow_mut().interned.entry(shape).or_insert_with(|| Ty(self.alloc(shape)))
    }

    pub fn arrow(
        &'a self,
        params: impl ExactSizeIterator<Item = Ty<'a>>,
        result: Ty<'a>,
    ) -> Ty<'a> {
        self.ty(Shape::Arrow(self.slice(params), result))
    }
}

/// The relations and functions on types, under one set of rules.
#[derive(Clone, Copy)]
pub struct Types<'a> {
    pub arena: &'a Arena<'a>,
    pub cx: &'a Context,
}

impl<'a> Types<'a> {
    /// S <: T \[R\]. Once the budget is spent the answer means nothing, and callers discard it.
    #[inline]
    pub fn subtype(self, s: Ty<'a>, t: Ty<'a>) -> bool {
        s == t || self.arena.spend(1).is_err() || self.proper_subtype(s, t)
    }

    fn proper_subtype(self, s: Ty<'a>, t: Ty<'a>) -> bool {
        let (rule, holds) = match (s.shape(), t.shape()) {
            (Shape::Bot, _) => (Rules::SBot, true),
            (_, Shape::Top) => (Rules::STop, true),
            (Shape::Union(s1, s2), _) if self.cx.has(Mutant::UnionLeftAny) => {
                (Rules::SUnionLeft, self.subtype(s1, t) || self.subtype(s2, t))
            }
            (Shape::Union(s1, s2), _) => {
                (Rules::SUnionLeft, self.subtype(s1, t) && self.subtype(s2, t))
            }
            (_, Shape::Union(t1, t2)) => {
                (Rules::SUnionRight, self.subtype(s, t1) || self.subtype(s, t2))
            }
            (Shape::Ref(s1), Shape::Ref(t1)) => {
                (Rules::SRef, self.remembered(s, t, || self.s_ref(s1, t1)))
            }
            (Shape::Arrow(ss, s1), Shape::Arrow(ts, t1)) => {
                (Rules::SArr, self.remembered(s, t, || self.s_arr((ss, s1), (ts, t1))))
            }
            _ => return false,
        };
        if holds {
            self.cx.reach(rule);
        }
        holds
    }

    /// S-Ref \[R\]: `Ref` is invariant.
    fn s_ref(self, s: Ty<'a>, t: Ty<'a>) -> bool {
        self.subtype(s, t) && (self.cx.has(Mutant::RefCovariant) || self.subtype(t, s))
    }

    /// S-Arr \[R\]: contravariant in the parameters, covariant in the result.
    fn s_arr(self, (ss, s): (&[Ty<'a>], Ty<'a>), (ts, t): (&[Ty<'a>], Ty<'a>)) -> bool {
        let (lower, upper) = if self.cx.has(Mutant::ArrowCovariant) { (ss, ts) } else { (ts, ss) };
        ss.len() == ts.len()
            && lower.iter().zip(upper).all(|(lower, upper)| self.subtype(*lower, *upper))
            && self.subtype(s, t)
    }

    fn remembered(self, s: Ty<'a>, t: Ty<'a>, decide: impl FnOnce() -> bool) -> bool {
        /// An entry costs memory, so it counts for more than a visit.
        const ENTRY_WORK: usize = 8;
        let known = self.arena.types.borrow().subtypings.get(&(s, t)).copied();
        known.unwrap_or_else(|| {
            let holds = decide();
            if self.arena.spend(ENTRY_WORK).is_ok() {
                self.arena.types.borrow_mut().subtypings.insert((s, t), holds);
            }
            holds
        })
    }

    /// The least upper bound: a union that does not repeat what `s` already covers.
    pub fn join(self, s: Ty<'a>, t: Ty<'a>) -> Ty<'a> {
        if self.subtype(s, t) {
            return t;
        }
        (t.members().filter(|member| !self.subtype(*member, s)))
            .fold(s, |union, member| self.union(union, member))
    }

    fn union(self, s: Ty<'a>, t: Ty<'a>) -> Ty<'a> {
        if s == Ty::BOT { t } else { self.arena.ty(Shape::Union(s, t)) }
    }

    /// runtime(T) \[R\]: the tags of the values of T.
    pub fn runtime(self, ty: Ty<'a>) -> Tags {
        self.arena.charge(1);
        match ty.shape() {
            Shape::Base(tag) => tag.into(),
            Shape::Top => Tags::ALL,
            Shape::Bot => Tags::NONE,
            Shape::Ref(_) => Tag::Location.into(),
            Shape::Arrow(..) => Tag::Function.into(),
            Shape::Union(left, _) if self.cx.has(Mutant::RuntimeUnionLeft) => self.runtime(left),
            Shape::Union(left, right) => self.runtime(left) | self.runtime(right),
        }
    }

    /// static(R, T) \[R\]: the part of T whose tags are in R. No type holds just the functions or
    /// just the locations, so `Top` stays `Top` when R has one of those tags.
    pub fn narrow(self, tags: Tags, ty: Ty<'a>) -> Ty<'a> {
        let base_tags = tags & Tags::from_iter(Tag::BASE);
        ty.members().fold(Ty::BOT, |kept, member| match member.shape() {
            Shape::Top if tags == base_tags || self.cx.has(Mutant::StaticTopBase) => {
                base_tags.iter().fold(kept, |kept, tag| self.join(kept, Ty::base(tag)))
            }
            Shape::Top => Ty::TOP,
            _ if self.runtime(member).is_subset(tags) => self.union(kept, member),
            _ => kept,
        })
    }
}
