//! Definitions 4.2 to 4.5, clause by clause.

use super::soundness::Theorem;
use crate::calculi::dataflow::catalog::{Claims, Rules};
use crate::calculi::dataflow::semantics::{Entry, EntryId, Location, Pair, Subject, Value};
use crate::calculi::dataflow::syntax::{Id, Occurrence, Point};
use crate::calculi::dataflow::typing::Type;

/// What a run has and a type lacks.
#[derive(Clone, Copy)]
pub(super) enum Gap {
    /// A member of V.
    Variable(Occurrence),
    /// A member of L.
    Location(EntryId, Location),
    /// The value is a location, and the type is an arrow.
    NotBase(Location),
    /// The value is a location, and κ lacks its internal variable.
    Alias(Location),
    /// A variable holds the location, and κ⁰ has it in another class.
    Class(Id, Location),
}

impl Gap {
    pub(super) fn clause(self) -> &'static str {
        match self {
            Gap::Variable(_) => "Def. 4.4: V ⊆ δ",
            Gap::Location(..) => "Def. 4.4: δ covers L",
            Gap::NotBase(_) => "Def. 4.3: a location has a base type",
            Gap::Alias(_) => "Def. 4.5: νx ∈ κ",
            Gap::Class(..) => "Def. 4.5: aliases share a class of κ⁰",
        }
    }
}

/// The clause of Definition 4.2 that an update of w breaks.
#[derive(Clone, Copy)]
pub(super) enum Violation {
    VariablePoint,
    Variable(Id, Gap),
    LocationPoint(Id),
    Location(Gap),
    Order(Point, Point),
    GreatestBinding(Id),
}

impl Violation {
    /// The reading of Definition 4.4 or 4.5 without which it would be none.
    pub(super) fn reading(self) -> Option<Rules> {
        match self {
            Violation::Variable(_, gap) | Violation::Location(gap) => match gap {
                Gap::Variable(_) | Gap::NotBase(_) => None,
                Gap::Location(..) => Some(Rules::DeltaHasInternal),
                Gap::Alias(_) | Gap::Class(..) => Some(Rules::ExistsMeansAnd),
            },
            _ => None,
        }
    }

    pub(super) fn clause(self) -> &'static str {
        match self {
            Violation::VariablePoint => "Def. 4.2 (1)",
            Violation::Variable(..) => "Def. 4.2 (2)",
            Violation::LocationPoint(_) => "Def. 4.2 (3)",
            Violation::Location(_) => "Def. 4.2 (4)",
            Violation::Order(..) => "Def. 4.2 (5)",
            Violation::GreatestBinding(_) => "Def. 4.2 (6)",
        }
    }
}

fn require<E>(holds: bool, otherwise: E) -> Result<(), E> {
    if holds { Ok(()) } else { Err(otherwise) }
}

impl Theorem<'_> {
    /// Definition 4.2, for what one update adds to w. Clauses (1) and (2) count only for the
    /// environments that have the variable.
    pub(super) fn environment_agreement(&self, update: EntryId) -> Result<(), Violation> {
        match self.run.state.w[update].subject {
            Subject::Variable(x) => self.variable_clauses(update, x),
            Subject::Location(location) => self.location_clauses(update, location),
        }
    }

    fn variable_clauses(&self, update: EntryId, x: Id) -> Result<(), Violation> {
        let entry = &self.run.state.w[update];
        // (1) If x^p ∈ dom(w), then x^p ∈ dom(Γ).
        self.cx.reach(Rules::VariablePoint);
        require(self.basis.binds_at(self.program, x, entry.point), Violation::VariablePoint)?;
        // (2) env(x) and w(x^p) agree with Γ(x^p).
        self.cx.reach(Rules::VariableAgrees);
        let agrees = self.type_agreement(update, &self.declared(x, update));
        agrees
            .and_then(|()| self.alias_class(x, entry.value))
            .map_err(|gap| Violation::Variable(x, gap))
    }

    fn location_clauses(&self, update: EntryId, location: Location) -> Result<(), Violation> {
        let (basis, cx) = (self.basis, self.cx);
        let Entry { point, ordered, value, .. } = self.run.state.w[update];
        let (nu, stored) = (self.run.state.store[location].site, &basis.stored[point]);
        // (3) One νx has νx^p ∈ dom(Γ) for every ℓ^p ∈ dom(w). The `ref` leaves no other choice.
        cx.reach(Rules::LocationPoint);
        require(stored.internal.contains(nu), Violation::LocationPoint(nu))?;
        // (4) w(ℓ^p) agrees with Γ(νx^p). As printed, the value is ℓ itself, which would have to be
        // an alias of its own content. It is read as the value stored.
        cx.reach(Rules::LocationAgrees);
        if matches!(value, Value::Location(_)) && cx.wants(Claims::EnvironmentAgreement) {
            cx.reach(Rules::StoredValueAgrees);
        }
        self.type_agreement(update, &stored.content).map_err(Violation::Location)?;
        // (5) The order of w is included in Π.
        if let Some((earlier, later)) = ordered {
            cx.reach(Rules::OrderIncluded);
            require(basis.order.precedes(earlier, later), Violation::Order(earlier, later))?;
        }
        // (6) For some p′, uf(ℓ, w) is among uf_Υp′(νx, Γ). If any p′ will do, the point itself does.
        cx.reach(Rules::GreatestBinding);
        require(
            basis.is_greatest_binding(self.program, nu, point, cx),
            Violation::GreatestBinding(nu),
        )
    }

    /// Definition 4.3, for the value and the pair of an update.
    fn type_agreement(&self, update: EntryId, ty: &Type) -> Result<(), Gap> {
        let entry = &self.run.state.w[update];
        self.dependency_agreement(&entry.pair, ty)?;
        match entry.value {
            Value::Location(location) => self.alias_agreement(location, ty, update + 1),
            _ => Ok(()),
        }
    }

    /// Definition 4.4, at the final result of an arrow as Definition 4.3 says.
    ///
    /// As printed, it asks for a class of κ⁰ as a member of δ, which holds occurrences. It is read
    /// as: δ has an occurrence of the internal variable of each ℓ in L.
    #[inline]
    pub(super) fn dependency_agreement(&self, pair: &Pair, ty: &Type) -> Result<(), Gap> {
        let (state, delta) = (&self.run.state, &ty.result.delta);
        if !pair.variables.is_empty() {
            self.cx.reach(Rules::VariablesCovered);
            if ty.as_base().is_none() {
                self.cx.reach(Rules::ArrowAgrees);
            }
            if !pair.variables.is_subset(delta) {
                return pair
                    .variables
                    .minus(delta)
                    .first()
                    .map_or(Ok(()), |x| Err(Gap::Variable(x)));
            }
        }
        let mut covered = None;
        for (entry, location) in state.locations_in(pair) {
            self.budget.spend(1);
            let nu = state.store[location].site;
            if covered.replace(nu) != Some(nu) {
                self.cx.reach(Rules::LocationsCovered);
                require(self.program.mentions(delta, nu), Gap::Location(entry, location))?;
            }
        }
        Ok(())
    }

    /// Definition 4.5, first clause: for some ℓ^p ∈ dom(w), κ has a νx with νx^p ∈ dom(Γ). Here w
    /// is the first `updates` updates.
    ///
    /// As printed it is "∃ … ⇒", which any νx^p outside dom(Γ) makes true. It is read as "∃ … and".
    #[inline]
    pub(super) fn alias_agreement(
        &self,
        location: Location,
        ty: &Type,
        updates: usize,
    ) -> Result<(), Gap> {
        let (state, kappa) = (&self.run.state, &ty.as_base().ok_or(Gap::NotBase(location))?.kappa);
        self.cx.reach(Rules::AliasKnown);
        if kappa.contains(state.store[location].site) {
            return Ok(());
        }
        self.budget.spend(updates);
        let mut writes =
            state.w[..updates].iter().filter(|entry| entry.subject == Subject::Location(location));
        let is_bound_there =
            |entry: &Entry| self.basis.stored[entry.point].internal.intersects(kappa);
        require(writes.any(is_bound_there), Gap::Alias(location))
    }

    /// Definition 4.5, second clause: env⁻¹(ℓ) and νx are in one class of κ⁰. Asked of each variable
    /// as it is bound, it holds for every location under an environment that agrees. The third
    /// clause asks only that νx be in some class, as it is in any partition.
    fn alias_class(&self, x: Id, value: Value) -> Result<(), Gap> {
        let Value::Location(location) = value else { return Ok(()) };
        self.cx.reach(Rules::AliasClass);
        require(
            self.basis.same_class(x, self.run.state.store[location].site),
            Gap::Class(x, location),
        )
    }
}
