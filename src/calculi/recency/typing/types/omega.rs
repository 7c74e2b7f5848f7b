//! The summary environment, and the judgments of Fig. 12 that consult it.

use super::{Loc, Locs, Qualifier, Record, Sigma, Type};
use crate::Name;
use crate::calculi::recency::catalog::{InForce, Mutant, Repair};

/// Ω. Its domain is every location of the program.
#[derive(Clone)]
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

/// The uses of `obj(@K) ◁ obj(~K′)` in one flow: the location that has the property, and K.
#[derive(Default)]
pub struct Flow(Vec<(Loc, Locs)>);

impl Flow {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The union of the sets K.
    pub fn reached(&self) -> Locs {
        self.0.iter().map(|(_, set)| set).collect()
    }

    /// Whether it has no finite derivation.
    pub fn is_cyclic(&mut self) -> bool {
        self.0.sort_unstable_by_key(|(from, _)| *from);
        let (mut entered, mut left) = (Locs::EMPTY, Locs::EMPTY);
        self.0.iter().any(|(from, _)| self.leads_to_cycle(*from, &mut entered, &mut left))
    }

    fn leads_to_cycle(&self, l: Loc, entered: &mut Locs, left: &mut Locs) -> bool {
        if entered.contains(l) {
            return !left.contains(l);
        }
        entered.insert(l);
        let own = &self.0[self.0.partition_point(|(from, _)| *from < l)..];
        let mut next =
            own.iter().take_while(|(from, _)| *from == l).flat_map(|(_, set)| set.iter());
        let found = next.any(|next| self.leads_to_cycle(next, entered, left));
        left.insert(l);
        found
    }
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

    /// Changes one property, to a type that is no singleton type.
    pub fn set(&mut self, l: Loc, a: Name, ty: Type) {
        self.records[l].set(a, ty);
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

    /// Whether `obj(@set)` can flow to a summary type at all. `flow-demotes-reached` widens the
    /// demotions of a source program, and those of a running one must then be wide enough.
    pub fn may_flow(
        set: &Locs,
        sigma: &Sigma,
        demoted: &Locs,
        missing: Missing,
        rules: InForce<'_>,
    ) -> bool {
        let is_running = missing == Missing::IsSkipped;
        let is_confined = rules.has(Repair::FlowDemotedOnly)
            || (is_running && rules.has(Repair::FlowDemotesReached));
        (!is_confined || set.is_subset(demoted)) && (is_running || set.is_subset(sigma.dom()))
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
    ) -> Result<Flow, Blocked> {
        let may_flow = |set: &Locs, target: &Locs| {
            (set.is_subset(target) || rules.has(Mutant::FlowAnyTarget))
                && Omega::may_flow(set, sigma, demoted, missing, rules)
        };
        let mut flow = Flow::default();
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
                        ) if may_flow(set, target) => {
                            reached.add(set);
                            flow.0.push((location, set.clone()));
                        }
                        _ => return Err(Blocked { location, property }),
                    }
                }
            }
            assumed.add(&pending);
            pending = reached.minus(&assumed);
        }
        Ok(flow)
    }
}
