//! Long chains of objects and wide records, which independent writes would seldom build.

use super::{Block, Generator, Premise};
use crate::Name;
use crate::calculi::recency::syntax::property;

#[derive(Clone, Copy)]
pub(super) enum Structure {
    /// So many objects, each of which points to the one before.
    Chain(usize),
    /// An object with so many properties, some of which point to others.
    Record(usize),
}

impl Generator<'_, '_> {
    /// Builds it, may take it through a conditional or a call, mostly retires one end of it, and often
    /// reads through it.
    pub(super) fn build(&mut self, block: &mut Block, structure: Structure) -> Option<()> {
        let end = self.allocate(block)?;
        self.write_to(block, end);
        let (head, depth, breadth) = match structure {
            Structure::Chain(length) => (self.chain(block, end, length)?, length, 1),
            Structure::Record(width) => (self.wide_record(block, end, width)?, 2, width),
        };
        match self.choices.below(4) {
            0 | 1 => None,
            2 => self.branch(block, false),
            _ => self.call_after_change(block, head),
        };
        let retired = self.choices.weighted(&[(1, None), (2, Some(head)), (2, Some(end))]);
        if let Some(set) = retired.and_then(|x| block.type_of(x).singleton_locs().cloned()) {
            self.demote_set(block, &set);
        }
        if self.tends(3) {
            self.probe(block, head, depth, breadth);
        }
        Some(())
    }

    /// Makes a function, which often takes `x` as it is now, and overwrites a property before the call.
    fn call_after_change(&mut self, block: &mut Block, x: Name) -> Option<Name> {
        let function = self.function(block, false);
        let f = self.bind(block, function);
        let record = self.record_of(block, block.type_of(x))?;
        let last = record.fields().last().map(|(a, _)| *a).filter(|_| self.tends(4));
        let (a, value) = (last.unwrap_or_else(|| self.pick_property(&record, 8)), self.constant());
        let (object, callee) = (self.variable(block, x), self.variable(block, f));
        self.store(block, object, a, value);
        self.style.careless_of = Some(Premise::Signature);
        self.call(block, callee)
    }

    fn chain(&mut self, block: &mut Block, end: Name, length: usize) -> Option<Name> {
        (1..length).try_fold(end, |next, _| {
            let (x, a) = (self.allocate(block)?, self.pick_property(&Default::default(), 0));
            let (object, value) = (self.variable(block, x), self.variable(block, next));
            self.store(block, object, a, value);
            Some(x)
        })
    }

    fn wide_record(&mut self, block: &mut Block, target: Name, width: usize) -> Option<Name> {
        let x = self.allocate(block)?;
        for at in 0..width {
            let value = if self.tends(3) { self.variable(block, target) } else { self.constant() };
            let object = self.variable(block, x);
            self.store(block, object, property(at), value);
        }
        Some(x)
    }
}
