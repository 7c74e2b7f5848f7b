//! The actions on objects: allocating, demoting, reading and writing.

use super::{Block, Generator, Operand, Premise};
use crate::Name;
use crate::calculi::recency::catalog::Repair;
use crate::calculi::recency::syntax::{Kind, property};
use crate::calculi::recency::typing::{Blocked, Loc, Locs, Missing, Qualifier, Record, Type};

pub(super) fn is_object(ty: &Type) -> bool {
    matches!(ty, Type::Object(..))
}

impl Generator<'_, '_> {
    /// `let x = new l`
    pub(super) fn allocate(&mut self, block: &mut Block) -> Option<Name> {
        let mut sites = self.style.locations.clone();
        if block.frozen.is_empty() || !self.lapse(Premise::Clean, 3) {
            sites = sites.minus(&block.frozen);
        }
        let unused = sites.minus(&block.effect).minus(&self.allocated);
        if !unused.is_empty() && self.tends(self.style.fresh_sites) {
            sites = unused;
        }
        let l = self.pick_location(&sites)?;
        let site = Locs::of(l);
        if block.sigma.get(l).is_some_and(|r| !r.singleton_locs().is_subset(&site)) && self.tends(4)
        {
            self.demote_from(block, l);
        }
        self.make_flow(block, &site)?;
        block.demote(&site, self.rules);
        block.sigma.insert(l, Record::default());
        self.allocated.add(&site);
        let ty = Type::Object(Qualifier::Singleton, site);
        Some(self.bind(block, Operand::new(Kind::New(self.names.name(l)), ty)))
    }

    /// `demote L in`
    pub(super) fn demote(&mut self, block: &mut Block) -> Option<()> {
        let l = self.pick_location(block.sigma.dom())?;
        match self.choices.below(4) {
            0 => self.demote_set(block, &Locs::of(l)),
            1 | 2 => self.demote_from(block, l),
            _ => {
                let set = self.enlarged(&Locs::of(l));
                self.demote_set(block, &set)
            }
        }
    }

    /// Demotes l together with the recent objects that it points to.
    fn demote_from(&mut self, block: &mut Block, l: Loc) -> Option<()> {
        let set = block.sigma.get(l)?.singleton_locs().union(&Locs::of(l));
        self.demote_set(block, &set)
    }

    pub(super) fn demote_set(&mut self, block: &mut Block, set: &Locs) -> Option<()> {
        self.prepare_demotion(block, set)?;
        block.write_demotion(self.names.write_set(set));
        Some(())
    }

    /// Meets the premises of a demotion and accounts for it, but does not write it.
    pub(super) fn prepare_demotion(&mut self, block: &mut Block, set: &Locs) -> Option<()> {
        self.allows(Premise::Clean, !set.intersects(&block.frozen))?;
        self.make_flow(block, set)?;
        block.demote(set, self.rules);
        Some(())
    }

    /// Chooses summaries that the recent objects of `set` fit, or makes them fit those chosen.
    fn make_flow(&mut self, block: &mut Block, set: &Locs) -> Option<()> {
        if !set.intersects(block.sigma.dom()) {
            return Some(());
        }
        for (l, record) in block.sigma.records() {
            self.drafts[*l] = record.clone();
        }
        let careless_of = self.style.careless_of;
        set.intersection(block.sigma.dom()).iter().for_each(|l| self.settle(l, set));
        if self.style.careless_of != careless_of || !self.style.asks_rules {
            return Some(());
        }
        for _ in 0..4 + self.style.properties {
            let Err(Blocked { location, property }) =
                self.omega.flow(&block.sigma, set, Missing::Fails, self.rules)
            else {
                return Some(());
            };
            if self.lapse(Premise::Flow, 6) {
                return Some(());
            }
            self.settled.insert(location);
            let own_type = Type::Object(Qualifier::Singleton, Locs::of(location));
            let x = self.pick_variable(block, |ty| *ty == own_type)?;
            let wanted = self.omega.get(location).get(property).clone();
            let value = self.value_of(block, &wanted)?;
            let object = self.variable(block, x);
            self.store(block, object, property, value);
        }
        None
    }

    /// Chooses the summary of l, if it has none, so that its draft flows to it along with `demoted`.
    fn settle(&mut self, l: Loc, demoted: &Locs) {
        if self.settled.contains(l) {
            return;
        }
        self.settled.insert(l);
        let mut summary = Record::default();
        for (a, ty) in self.drafts[l].clone().fields() {
            let ty = match ty.singleton_locs() {
                Some(set) => self.summary_type(set, demoted),
                None => ty.clone(),
            };
            let ty = self.declared(Premise::Summary, &ty);
            summary.set(*a, ty);
        }
        self.omega.declare(l, summary);
    }

    /// A type to which `obj(@set)` flows.
    fn summary_type(&mut self, set: &Locs, demoted: &Locs) -> Type {
        let flows = set.is_subset(demoted) || !self.rules.has(Repair::FlowDemotedOnly);
        if self.tends(1) || self.allows(Premise::Flow, flows).is_none() {
            return Type::Top;
        }
        set.iter().for_each(|l| self.settle(l, demoted));
        Type::Object(Qualifier::Summary, set.clone())
    }

    /// The record of the type's first location, which says what is worth accessing.
    pub(super) fn record_of(&mut self, block: &Block, ty: &Type) -> Option<Record> {
        let Type::Object(qualifier, set) = ty else { return None };
        if *qualifier == Qualifier::Singleton {
            return set.iter().find_map(|l| block.sigma.get(l)).cloned();
        }
        set.iter().for_each(|l| self.settle(l, set));
        set.iter().next().map(|l| self.omega.get(l).clone())
    }

    /// A property: one that the record lists, `eighths` times in eight.
    pub(super) fn pick_property(&mut self, record: &Record, eighths: usize) -> Name {
        if !record.fields().is_empty() && self.tends(eighths) {
            return self.choices.pick(record.fields()).0;
        }
        property(self.choices.below(self.style.properties))
    }

    /// `v.a := v′`, strong or not
    pub(super) fn write(&mut self, block: &mut Block) -> Option<()> {
        let x = self.pick_variable(block, is_object)?;
        self.write_to(block, x)
    }

    pub(super) fn write_to(&mut self, block: &mut Block, x: Name) -> Option<()> {
        let mut object = self.variable(block, x);
        let record = self.record_of(block, &object.ty)?;
        let Type::Object(qualifier, mut set) = object.ty.clone() else { return None };
        if self.tends(self.style.widening) {
            let wider = self.wider_target(block, qualifier, &set);
            if wider != set {
                set = wider;
                object = self.ascribe(object, Type::Object(qualifier, set.clone()));
            }
        }
        if qualifier == Qualifier::Singleton {
            self.allows(Premise::Access, block.sigma.shape().hits(&set, self.rules) == 1)?;
            let (a, value) = (self.pick_property(&record, 2), self.any_value(block));
            self.store(block, object, a, value);
        } else {
            set.iter().for_each(|l| self.settle(l, &set));
            let a = self.pick_property(&record, 7);
            let value = self.value_of(block, record.get(a))?;
            let fits =
                !self.style.asks_rules || self.omega.write(&set, a, &value.ty, self.rules).is_ok();
            self.allows(Premise::Access, fits)?;
            self.store(block, object, a, value);
        }
        Some(())
    }

    /// The set with another location through which a write may go, if there is one. A location of Σ
    /// is preferred, since its record changes too.
    fn wider_target(&mut self, block: &Block, qualifier: Qualifier, set: &Locs) -> Locs {
        if qualifier == Qualifier::Summary {
            return if self.tends(4) { self.enlarged(set) } else { set.clone() };
        }
        let with = |l: Loc| set.union(&Locs::of(l));
        let sites = if self.tends(6) { block.sigma.dom() } else { &self.style.locations };
        let mut others = sites.minus(set);
        if self.style.careless_of != Some(Premise::Access) {
            let keeps_count = |l: &Loc| block.sigma.shape().hits(&with(*l), self.rules) == 1;
            others = others.iter().filter(keeps_count).collect();
        }
        self.pick_location(&others).map_or(set.clone(), with)
    }

    pub(super) fn store(&mut self, block: &mut Block, object: Operand, a: Name, value: Operand) {
        if let Some(set) = object.ty.singleton_locs() {
            block.sigma.write(set, a, &value.ty, self.rules);
            block.access.add(set);
            for l in set.iter() {
                self.drafts[l] = block.sigma.get(l).cloned().unwrap_or_default();
            }
        }
        let statement = Kind::Write(object.boxed(), a, value.boxed());
        block.bind(Name::WILDCARD, Operand::new(statement, Type::Udf));
    }

    /// `let y = x.a`
    pub(super) fn read(&mut self, block: &mut Block) -> Option<()> {
        let x = self.pick_variable(block, is_object)?;
        let record = self.record_of(block, block.type_of(x))?;
        let a = self.pick_property(&record, 7);
        self.load(block, x, a, |_| true).map(drop)
    }

    /// Reads the property if its type is wanted.
    pub(super) fn load(
        &mut self,
        block: &mut Block,
        x: Name,
        a: Name,
        wanted: fn(&Type) -> bool,
    ) -> Option<Name> {
        let Type::Object(qualifier, set) = block.type_of(x).clone() else { return None };
        let ty = self.omega.read(&block.sigma, (qualifier, &set), a, self.rules).filter(wanted)?;
        if qualifier == Qualifier::Singleton {
            self.allows(Premise::Access, set.is_subset(block.sigma.dom()))?;
            block.access.add(&set);
        }
        let object = self.variable(block, x);
        Some(self.bind(block, Operand::new(Kind::Read(object.boxed(), a), ty)))
    }
}
