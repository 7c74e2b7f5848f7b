//! Values, environments, the store and the dependency function w (sections 2.2 and 2.3).
//!
//! Environments and w only grow, so every state of a run can still be read when it has ended.

use crate::calculi::dataflow::syntax::{Constant, Id, Point};
use crate::engine::toolkit::{Buffer, Set, reused};

reused!(Binding, Cell, Entry, Activations);

/// A location ℓ: its place in the store.
pub type Location = usize;

/// The place of an entry in w. L is a set of these.
pub type EntryId = usize;

/// An environment: the place of its innermost binding, or `None` if it is empty.
pub type Env = Option<u32>;

#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    Const(Constant),
    Unit,
    Location(Location),
    /// ⟨x, e, env⟩, where `abs` is the point of `λx.e`.
    Closure {
        abs: Point,
        env: Env,
    },
    /// ⟨x, f, e, env⟩. Its `with_f` is env\[f ↦ ⟨x, f, e, env⟩\], ready for APP-REC.
    Recursive {
        abs: Point,
        with_f: u32,
    },
}

/// A dependency pair (L, V).
#[derive(Clone, Default)]
pub struct Pair {
    pub locations: Set,
    pub variables: Set,
}

impl Pair {
    #[inline]
    pub fn union(self, other: &Pair) -> Pair {
        Pair {
            locations: self.locations | &other.locations,
            variables: self.variables | &other.variables,
        }
    }
}

/// What an entry of w is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Variable(Id),
    Location(Location),
}

/// One update w\[u^p ↦ (L, V)\].
pub struct Entry {
    pub subject: Subject,
    pub point: Point,
    pub pair: Pair,
    /// What env or sto holds for the subject from then on.
    pub value: Value,
    /// The pair that this update adds to the order of w.
    pub ordered: Option<(Point, Point)>,
}

/// One update env\[x ↦ v\].
#[derive(Clone, Copy)]
pub struct Binding {
    pub variable: Id,
    /// The entry made with it, which holds the value.
    pub entry: EntryId,
    pub outer: Env,
    /// The environment that the value was computed in. For a parameter it is the caller's.
    pub from: Env,
}

#[derive(Clone, Copy)]
pub struct Cell {
    pub value: Value,
    /// The internal variable of the `ref` that made it.
    pub site: Id,
    pub first_entry: EntryId,
    pub latest_entry: EntryId,
}

/// How often a variable has been bound so far, and the latest entry for it.
#[derive(Clone, Copy, Default)]
struct Activations {
    count: usize,
    latest_entry: EntryId,
}

pub struct State {
    pub bindings: Buffer<Binding>,
    pub store: Buffer<Cell>,
    /// The updates of w, in the order in which they were made.
    pub w: Buffer<Entry>,
    activations: Buffer<Activations>,
    /// How often a cell has changed its value.
    pub overwrites: usize,
}

impl State {
    pub fn new(variables: usize) -> State {
        State {
            bindings: Buffer::with_capacity(variables),
            store: Buffer::with_capacity(variables / 2),
            w: Buffer::with_capacity(2 * variables),
            activations: Buffer::filled(variables, Activations::default),
            overwrites: 0,
        }
    }

    /// env\[x ↦ v\] together with w\[x^p ↦ (L, V)\], for a value that was computed in `from`.
    #[inline]
    pub fn bind(
        &mut self,
        [env, from]: [Env; 2],
        x: Id,
        point: Point,
        value: Value,
        pair: Pair,
    ) -> Env {
        let entry = self.w.len();
        self.w.push(Entry { subject: Subject::Variable(x), point, pair, value, ordered: None });
        let count = self.activations[x].count + 1;
        self.activations[x] = Activations { count, latest_entry: entry };
        Some(self.extend([env, from], x, entry))
    }

    /// env\[x ↦ v\], where `entry` holds v.
    #[inline]
    pub fn extend(&mut self, [outer, from]: [Env; 2], variable: Id, entry: EntryId) -> u32 {
        self.bindings.push(Binding { variable, entry, outer, from });
        self.bindings.len() as u32 - 1
    }

    /// The entry that `env` has for `x`.
    #[inline]
    pub fn lookup(&self, mut env: Env, x: Id) -> Option<EntryId> {
        while let Some(innermost) = env {
            let binding = &self.bindings[innermost as usize];
            if binding.variable == x {
                return Some(binding.entry);
            }
            env = binding.outer;
        }
        None
    }

    /// As [`lookup`](State::lookup), for an occurrence of `x`. A long environment is spared the
    /// search for a variable that has been bound just once, unless it `may_be_missing`. A short one
    /// is not, so that a rule which passes on the wrong environment gets stuck.
    #[inline]
    pub fn lookup_in_scope(
        &self,
        mut env: Env,
        x: Id,
        may_be_missing: impl FnOnce() -> bool,
    ) -> Option<EntryId> {
        const SHORT: usize = 64;
        for _ in 0..SHORT {
            let binding = &self.bindings[env? as usize];
            if binding.variable == x {
                return Some(binding.entry);
            }
            env = binding.outer;
        }
        match self.activations[x] {
            Activations { count: 1, latest_entry } if !may_be_missing() => Some(latest_entry),
            _ => self.lookup(env, x),
        }
    }

    #[inline]
    pub fn times_bound(&self, x: Id) -> usize {
        self.activations[x].count
    }

    /// uf(x, w), for a variable that has been bound.
    #[inline]
    pub fn latest_entry(&self, x: Id) -> EntryId {
        self.activations[x].latest_entry
    }

    /// sto\[ℓ ↦ v\] together with w\[ℓ^p ↦ (L, V)\].
    #[inline]
    pub fn write(&mut self, location: Location, point: Point, value: Value, pair: Pair) {
        let cell = &mut self.store[location];
        self.overwrites += usize::from(cell.value != value);
        (cell.value, cell.latest_entry) = (value, self.w.len());
        let subject = Subject::Location(location);
        self.w.push(Entry { subject, point, pair, value, ordered: None });
    }

    /// Adds a pair to the order of w, as part of the latest update.
    #[inline]
    pub fn order(&mut self, earlier: Point, later: Point) {
        if let Some(entry) = self.w.last_mut() {
            entry.ordered = Some((earlier, later));
        }
    }

    /// Each location in L, as often as L has it.
    #[inline]
    pub fn locations_in(&self, pair: &Pair) -> impl Iterator<Item = (EntryId, Location)> {
        pair.locations.iter().filter_map(|entry| match self.w[entry].subject {
            Subject::Location(location) => Some((entry, location)),
            Subject::Variable(_) => None,
        })
    }
}
