//! Actions that rely on what the types promise, so that a false promise gets the run stuck.

use super::objects::is_object;
use super::{Block, Generator, Operand};
use crate::Name;
use crate::calculi::recency::syntax::Kind;
use crate::calculi::recency::typing::{Locs, Qualifier, Type};

/// How many objects the last action of a program usually probes, and how many reads deep.
const PROBED_OBJECTS: usize = 4;
const PROBE_DEPTH: usize = 3;

/// Whether a run can get stuck on a value that falsely has this type.
fn has_use(ty: &Type) -> bool {
    matches!(ty, Type::Int | Type::Object(..) | Type::Function(_))
}

impl Generator<'_, '_> {
    pub(super) fn probe_one(&mut self, block: &mut Block) -> Option<()> {
        let x = self.pick_variable(block, has_use)?;
        let depth = PROBE_DEPTH + self.choices.tail();
        self.probe(block, x, depth, 1);
        Some(())
    }

    pub(super) fn probe_all(&mut self, block: &mut Block) {
        if self.probe_alternatives(block).is_none() && self.tends(5) {
            self.probe_summaries(block);
        }
        let objects = block.gamma.iter().filter(|(_, ty)| is_object(ty));
        let count = PROBED_OBJECTS * self.choices.scale() + self.choices.tail();
        let objects: Vec<Name> = objects.map(|(x, _)| *x).take(count).collect();
        let breadth = 2 + self.choices.tail();
        objects.into_iter().for_each(|x| self.probe(block, x, PROBE_DEPTH, breadth));
    }

    /// An alternative promises that its sides never coexist. This writes an integer through a
    /// pointer that is widened to every location which Σ says its object excludes.
    fn probe_alternatives(&mut self, block: &mut Block) -> Option<()> {
        let rules = self.rules;
        let excluded = |ty: &Type| {
            let own = ty.singleton_locs().filter(|_| block.sigma.has_alternatives())?;
            let widest = block.sigma.dom().iter().fold(own.clone(), |set, l| {
                let wider = set.union(&Locs::of(l));
                if block.sigma.shape().hits(&wider, rules) == 1 { wider } else { set }
            });
            (widest != *own).then_some(widest)
        };
        let x = self.pick_variable(block, |ty| excluded(ty).is_some())?;
        let ty = Type::Object(Qualifier::Singleton, excluded(block.type_of(x))?);
        let record = self.record_of(block, &ty)?;
        let (a, object) = (self.pick_property(&record, 2), self.variable(block, x));
        self.store(block, self.ascribe(object, ty), a, Operand::new(Kind::Int(1), Type::Int));
        Some(())
    }

    /// A summary promises to stay true whatever is done to the recent objects. This retires an object
    /// that has something in it, and overwrites a property of one that is still recent.
    fn probe_summaries(&mut self, block: &mut Block) -> Option<()> {
        let pick_filled = |generator: &mut Self, block: &Block| {
            let records = block.sigma.records().iter();
            let filled = records.filter(|(_, record)| !record.fields().is_empty());
            generator.pick_location(&filled.map(|(l, _)| *l).collect()).map(Locs::of)
        };
        if let Some(retired) = pick_filled(self, block).filter(|_| self.tends(6)) {
            self.demote_set(block, &retired);
        }
        let ty = Type::Object(Qualifier::Singleton, pick_filled(self, block)?);
        let x = self.pick_variable(block, |own| *own == ty)?;
        let record = self.record_of(block, &ty)?;
        let (a, object) = (self.pick_property(&record, 8), self.variable(block, x));
        self.store(block, object, a, Operand::new(Kind::Udf, Type::Udf));
        Some(())
    }

    /// Adds to an integer, calls a function, and does the same to `breadth` properties of an object.
    /// A value that promises nothing is stored.
    pub(super) fn probe(&mut self, block: &mut Block, x: Name, depth: usize, breadth: usize) {
        match block.type_of(x).clone() {
            Type::Int => {
                let sum = Kind::Add(self.variable(block, x).boxed(), Kind::Int(1).boxed());
                self.bind(block, Operand::new(sum, Type::Int));
            }
            Type::Function(_) => {
                let callee = self.variable(block, x);
                self.call(block, callee);
            }
            Type::Top => {
                let holder = self.pick_variable(block, |ty| {
                    ty.singleton_locs().is_some_and(|set| set.len() == 1)
                });
                if let Some(holder) = holder {
                    let a = self.pick_property(&Default::default(), 0);
                    let (object, value) = (self.variable(block, holder), self.variable(block, x));
                    self.store(block, object, a, value);
                }
            }
            ty if depth > 0 => {
                let record = self.record_of(block, &ty).unwrap_or_default();
                let fields = record.fields();
                let first = self.choices.below(fields.len());
                for (a, _) in fields.iter().cycle().skip(first).take(breadth.min(fields.len())) {
                    if let Some(y) = self.load(block, x, *a, has_use) {
                        self.probe(block, y, depth - 1, 1);
                    }
                }
            }
            _ => {}
        }
    }
}
