//! The summary environment, and the judgments of Fig. 12 that consult it.

use super::{Loc, Locs, Qualifier, Record, Sigma, Type};
use crate::Name;
use crate::calculi::recency::catalog::{InForce, Mutant, Repair};

/// Ω. Its domain is every location of the program.
pub struct Omega {
    records: Vec<Record>,
    dom: Locs,
    singleton_locs: Locs,
}

/// What flow makes of a singleton type with a location that Σ lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Missing {
    Fails,
    /// Σ describes a running program's heap exactly, so no such object exists.
    IsSkipped,
}

/// A property of a recent object whose type does not flow to its summary.
#[derive(Clone, Copy)]
pub struct Blocked {
    pub location: Loc,
    pub property: Name,
}

impl Omega {
    /// Gives each of `count` locations the empty record.
    pub fn empty(count: usize) -> Omega {
        let records = vec![Record::default(); count];
        Omega { records, dom: (0..count).collect(), singleton_locs: Locs::EMPTY }
    }

    pub fn declare(&mut self, l: Loc, record: Record) {
        self.singleton_locs.add(&record.singleton_locs());
        self.records[l] = record;
    }

    pub fn dom(&self) -> &Locs {
        &self.dom
    }

    pub fn get(&self, l: Loc) -> &Record {
        &self.records[l]
    }

    /// `Ω = Ω♮L`
    pub fn is_unchanged_by(&self, demoted: &Locs) -> bool {
        !self.singleton_locs.intersects(demoted)
    }

    /// `Ω, Σ ⊢r qL.a : t` for the least t. Locations that Σ lacks are skipped, so there may be none.
    pub fn read(
        &self,
        sigma: &Sigma,
        (qualifier, set): (Qualifier, &Locs),
        a: Name,
        rules: InForce<'_>,
    ) -> Option<Type> {
        let records = set.iter().filter_map(|l| match qualifier {
            Qualifier::Singleton => sigma.get(l),
            Qualifier::Summary => Some(self.get(l)),
        });
        let mut types = records.map(|record| record.get(a));
        let first = types.next()?.clone();
        if rules.has(Mutant::ReadFirstLocation) {
            return Some(first);
        }
        Some(types.fold(first, |all, ty| all.join(ty)))
    }

    /// `Ω, Σ ⊢w ~L.a := t ⇒ Σ`, or a location whose summary does not allow it.
    pub fn write(&self, set: &Locs, a: Name, ty: &Type, rules: InForce<'_>) -> Result<(), Loc> {
        let allows = |l: Loc| ty.is_subtype(self.get(l).get(a), rules);
        if rules.has(Mutant::SummaryWriteAny) && set.iter().any(allows) {
            return Ok(());
        }
        set.iter().find(|l| !allows(*l)).map_or(Ok(()), Err)
    }

    /// `Ω, Σ ⊢t obj(@(L ∩ dom Σ)) ◁ obj(~L)`, coinductively, since objects may form cycles.
    ///
    /// ```text
    /// ∀a. r(a) ◁ r′(a)      ∀l ∈ K. Σ(l) ◁ Ω(l)    K ⊆ K′      t <: t′
    /// ────────────────      ─────────────────────────────      ───────
    ///      r ◁ r′                obj(@K) ◁ obj(~K′)            t ◁ t′
    /// ```
    ///
    /// `K ⊆ K′` is not printed, but without it the two sets would be unrelated.
    pub fn flow(
        &self,
        sigma: &Sigma,
        demoted: &Locs,
        missing: Missing,
        rules: InForce<'_>,
    ) -> Result<(), Blocked> {
        let may_flow = |set: &Locs, target: &Locs| {
            (set.is_subset(target) || rules.has(Mutant::FlowAnyTarget))
                && (set.is_subset(demoted) || !rules.has(Repair::FlowDemotedOnly))
                && (set.is_subset(sigma.dom()) || missing == Missing::IsSkipped)
        };
        let (mut assumed, mut pending) = (Locs::EMPTY, demoted.intersection(sigma.dom()));
        while !pending.is_empty() {
            let mut reached = Locs::EMPTY;
            for (location, record) in pending.iter().filter_map(|l| Some((l, sigma.get(l)?))) {
                for (property, ty, summary) in record.zip(self.get(location)) {
                    match (ty, summary) {
                        _ if ty.is_subtype(summary, rules) => {}
                        (Type::Udf, _) if rules.has(Mutant::FlowPresentOnly) => {}
                        (
                            Type::Object(Qualifier::Singleton, set),
                            Type::Object(Qualifier::Summary, target),
                        ) if may_flow(set, target) => reached.add(set),
                        _ => return Err(Blocked { location, property }),
                    }
                }
            }
            assumed.add(&pending);
            pending = reached.minus(&assumed);
        }
        Ok(())
    }
}
