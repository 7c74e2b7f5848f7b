//! Values that a run is to replace, to find out whether its result depends on them.

use smallvec::SmallVec;

use super::state::{State, Value};
use crate::calculi::dataflow::syntax::{Constant, Id, Point};

/// Where w gets an entry: for this variable, or else for the cell of a `ref` or a write.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    pub point: Point,
    pub variable: Option<Id>,
}

/// Where a site has the constant given here, it gets [another](other_than). If a location is given,
/// it gets a new copy of any cell that it has.
#[derive(Clone, Default)]
pub struct Changes(SmallVec<[(Site, Value); 4]>);

/// Most patterns are 0 or 1.
pub fn other_than(constant: Constant) -> Constant {
    match constant {
        Constant::Number(n) => Constant::Number(u64::from(n == 0)),
        Constant::Boolean(b) => Constant::Boolean(!b),
    }
}

impl Changes {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &(Site, Value)> {
        self.0.iter()
    }

    #[inline(never)]
    pub(super) fn apply(&self, site: Site, value: Value, state: &mut State) -> Value {
        let Ok(at) = self.0.binary_search_by_key(&site, |(site, _)| *site) else { return value };
        match (self.0[at].1, value) {
            (Value::Const(from), Value::Const(c)) if c == from => Value::Const(other_than(c)),
            (Value::Location(_), Value::Location(location)) => {
                let copy = state.store[location];
                state.store.push(copy);
                Value::Location(state.store.len() - 1)
            }
            _ => value,
        }
    }
}

/// Of several for one site, the first counts.
impl FromIterator<(Site, Value)> for Changes {
    fn from_iter<I: IntoIterator<Item = (Site, Value)>>(changes: I) -> Changes {
        let mut changes = SmallVec::from_iter(changes);
        changes.sort_by_key(|(site, _): &(Site, Value)| *site);
        changes.dedup_by_key(|(site, _)| *site);
        Changes(changes)
    }
}
