//! Finds the static names in a value.

use smallvec::SmallVec;

use crate::Budget;
use crate::calculi::privatestate::semantics::{Instance, Value, World};
use crate::calculi::privatestate::syntax::BinderId;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    /// The names that occur in the value, as a term.
    Occurring,
    /// Also those in the bodies of its functions and the contents of its cells, and so on.
    Reachable,
}

/// Values share their parts and may be cyclic, so a search marks each substituted value that it meets.
#[derive(Default)]
pub(super) struct NameSearch {
    /// For each frame, the last search that met it.
    met_by: Vec<u32>,
    searches: u32,
}

impl NameSearch {
    /// A static name of `value` that is `wanted`. It finds none once `budget` is spent.
    pub fn find(
        &mut self,
        world: &World<'_>,
        value: Value,
        depth: Depth,
        budget: &Budget,
        mut wanted: impl FnMut(Instance, BinderId) -> bool,
    ) -> Option<BinderId> {
        let program = world.program;
        self.searches += 1;
        let mut pending = SmallVec::<[Value; 8]>::new();
        pending.push(value);
        while let Some(value) = pending.pop().filter(|_| budget.spend(4)) {
            let (lambda, substitution) = match value {
                Value::Lambda(lambda, substitution) => (lambda, substitution),
                Value::Function(instance, name) | Value::Cell(instance, name)
                    if wanted(instance, name) =>
                {
                    return Some(name);
                }
                Value::Function(instance, f) if depth == Depth::Reachable => {
                    budget.spend(world.store.depth());
                    let Some(closure) = world.store.closure(instance) else { continue };
                    (program.binder(f).definition, closure.substitution)
                }
                Value::Cell(instance, cell) if depth == Depth::Reachable => {
                    budget.spend(world.store.depth());
                    pending.extend(world.store.content(instance, cell));
                    continue;
                }
                _ => continue,
            };
            budget.spend(program.subterms(lambda).len());
            for x in program.free_in(lambda) {
                let frame = world.frames.find(substitution, program.binder(x), budget);
                if frame >= self.met_by.len() {
                    self.met_by.resize(world.frames.count() + 32, 0);
                }
                if std::mem::replace(&mut self.met_by[frame], self.searches) != self.searches {
                    pending.push(world.frames.value(frame));
                }
            }
        }
        None
    }
}
