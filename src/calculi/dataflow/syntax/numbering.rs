//! The numbers of variables and occurrences, including those that only types have.

use rustc_hash::FxHashMap;

use super::{Alias, Expr, Id, Label, Occurrence, Point, Program};
use crate::engine::toolkit::{Buffer, Set, reused};

reused!((Id, Label));

/// The id of each name. Those of a generated program have small numbers, and need no hashing.
pub(super) struct Ids {
    by_number: Buffer<Id>,
    others: FxHashMap<Alias, Id>,
}

impl Ids {
    const NONE: Id = Id::MAX;

    pub(super) fn new(points: usize) -> Ids {
        Ids {
            by_number: Buffer::filled(2 * (points + 1), || Ids::NONE),
            others: FxHashMap::default(),
        }
    }

    #[inline]
    fn number(name: Alias) -> usize {
        match name {
            Alias::Variable(x) => x.number().saturating_mul(2),
            Alias::Internal(site) => (site as usize).saturating_mul(2) | 1,
        }
    }

    /// The id of `name`, which becomes `new` if it has none.
    #[inline]
    pub(super) fn get_or(&mut self, name: Alias, new: Id) -> Id {
        let id = match self.by_number.get_mut(Ids::number(name)) {
            Some(id) => id,
            None => self.others.entry(name).or_insert(new),
        };
        // Ids are given out in order.
        *id = new.min(*id);
        *id
    }
}

/// Which `νx^p` exist is known only after inference, so they are numbered on demand.
pub(super) struct Occurrences {
    pub(super) all: Buffer<(Id, Label)>,
    on_demand: FxHashMap<(Id, Label), Occurrence>,
    /// Those numbered on demand, for each id.
    of: Buffer<Set>,
}

impl Occurrences {
    pub(super) fn with_capacity(capacity: usize) -> Occurrences {
        let (on_demand, of) = Default::default();
        Occurrences { all: Buffer::with_capacity(capacity), on_demand, of }
    }
}

impl Program<'_> {
    /// The id of a name in the program or its annotations.
    pub fn id(&self, name: Alias) -> Id {
        self.ids.by_number.get(Ids::number(name)).copied().unwrap_or_else(|| self.ids.others[&name])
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

    #[inline]
    pub fn has_internal(&self, kappa: &Set) -> bool {
        !kappa.is_subset(&self.external)
    }

    /// An internal variable that no `ref` has. It stands for the cells that a function would get
    /// if it were called.
    pub fn unknown_cell(&self, number: usize) -> Id {
        self.variables.len() + 2 * number
    }

    /// The number of `id`, if it is an [unknown cell](Program::unknown_cell).
    #[inline]
    pub fn unknown_number(&self, id: Id) -> Option<usize> {
        id.checked_sub(self.variables.len())
            .filter(|beyond| beyond % 2 == 0)
            .map(|beyond| beyond / 2)
    }

    /// βx, which stands for the κ of the parameter x. Its one occurrence is αx, for the δ.
    #[inline]
    pub fn set_variable(&self, x: Id) -> Id {
        self.unknown_cell(x) + 1
    }

    /// The x of `id`, if it is a [set variable](Program::set_variable).
    #[inline]
    pub fn quantified_by(&self, id: Id) -> Option<Id> {
        self.unknown_number(id.checked_sub(1)?)
    }

    /// The number of `id^label`.
    pub fn occurrence(&self, id: Id, label: Label) -> Occurrence {
        if self.external.contains(id) {
            match self.point(label).map(|point| self[point]) {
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
                of.resize_with(id + 1, Set::default);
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

    /// The occurrences of an internal variable or a set variable that have been numbered.
    pub fn occurrences_of(&self, id: Id) -> Set {
        self.occurrences.borrow().of.get(id).cloned().unwrap_or_default()
    }

    /// Whether `delta` has an occurrence of the internal variable `nu`.
    pub fn mentions(&self, delta: &Set, nu: Id) -> bool {
        self.occurrences.borrow().of.get(nu).is_some_and(|of_nu| of_nu.intersects(delta))
    }
}
