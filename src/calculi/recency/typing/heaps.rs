//! The typing of heaps (Fig. 13).

use super::types::{Loc, Locs, Omega, Record, Shape, Sigma, Type};
use crate::calculi::recency::catalog::{InForce, Repair, Rules};
use crate::calculi::recency::semantics::{Heap, Object};
use crate::calculi::recency::syntax::Locations;
use crate::{Context, Name};

/// Why `Ω, Σ ⊩ H, H₀` fails.
pub enum Misfit<'h> {
    /// The property does not have this type, which Ω gives it.
    Old(&'h Object, Name, Type),
    /// The property does not have this type, which Σ gives it.
    Recent(&'h Object, Name, Type),
    /// Σ has an entry without an object.
    NoObject(Loc),
    /// H₀ has an object without an entry.
    NoEntry(Loc),
    /// H₀ has objects from both sides of an alternative.
    BothSides(Locs, Locs),
}

impl Misfit<'_> {
    pub fn clause(&self) -> &'static str {
        match self {
            Misfit::Old(..) => "H fits Ω",
            Misfit::Recent(..) => "each object of H₀ fits its entry",
            Misfit::NoObject(_) => "each entry has an object",
            Misfit::NoEntry(_) => "each object of H₀ has an entry",
            Misfit::BothSides(..) => "one side of each alternative",
        }
    }

    pub fn message(&self, names: &Locations) -> String {
        let property = |object: &Object, a: Name, ty: &Type, env: &str| {
            let (l, value) = (names.name(object.location), names.show(object.get(a)));
            let (index, ty) = (object.index, names.show(ty));
            format!(
                "property {a} of object ({l},{index}) is {value}, but {env}({l}) gives it type {ty}"
            )
        };
        match self {
            Misfit::Old(object, a, ty) => property(object, *a, ty, "Ω"),
            Misfit::Recent(object, a, ty) => property(object, *a, ty, "Σ"),
            Misfit::NoObject(l) => {
                format!("Σ has an entry for {}, but H₀ has no such object", names.name(*l))
            }
            Misfit::NoEntry(l) => {
                format!("H₀ has an object of {}, but Σ has no such entry", names.name(*l))
            }
            Misfit::BothSides(left, right) => {
                let (left, right) = (names.show(left), names.show(right));
                format!("Σ puts {left} and {right} on opposite sides of a ∥, but H₀ has both")
            }
        }
    }
}

/// The first property against `Ω, Σ ⊩o h : r`.
///
/// ```text
/// ∀a ∈ dom h. Ω, ∅ ⊢v h(a) : r(a)
/// ───────────────────────────────
///         Ω, Σ ⊩o h : r
/// ```
pub fn misfit_property(object: &Object, record: &Record, cx: &Context) -> Option<Name> {
    let present = object.properties.iter().map(|(a, _)| *a);
    let listed =
        record.fields().iter().map(|(a, _)| *a).filter(|_| cx.has(Repair::HeapAbsentProps));
    present
        .chain(listed)
        .find(|a| !object.get(*a).evident_type().is_subtype(record.get(*a), InForce::Of(cx)))
}

/// `∀(l, i) ∈ dom H. Ω, Σ ⊩o H(l, i) : Ω(l)`
pub fn type_old<'h>(heap: &'h Heap, omega: &Omega, cx: &Context) -> Result<(), Misfit<'h>> {
    heap.old.iter().try_for_each(|object| {
        cx.reach(Rules::OldObjectTyped);
        let record = omega.get(object.location);
        misfit_property(object, record, cx)
            .map_or(Ok(()), |a| Err(Misfit::Old(object, a, record.get(a).clone())))
    })
}

/// `Σ ⊩Σ H₀`
pub fn type_recent<'h>(heap: &'h Heap, sigma: &Sigma, cx: &Context) -> Result<(), Misfit<'h>> {
    let existing = heap.recent.iter().map(|object| object.location).collect();
    has_path(sigma.shape(), &existing, cx)?;
    heap.recent.iter().try_for_each(|object| match sigma.get(object.location) {
        Some(record) => {
            cx.reach(Rules::RecentObjectTyped);
            misfit_property(object, record, cx)
                .map_or(Ok(()), |a| Err(Misfit::Recent(object, a, record.get(a).clone())))
        }
        None if cx.has(Repair::HeapNoExtra) => Err(Misfit::NoEntry(object.location)),
        None => Ok(()),
    })
}

/// `Ω, Σ ⊩ H, H₀`
pub fn type_heaps<'h>(
    heap: &'h Heap,
    omega: &Omega,
    sigma: &Sigma,
    cx: &Context,
) -> Result<(), Misfit<'h>> {
    type_old(heap, omega, cx)?;
    type_recent(heap, sigma, cx)
}

/// What `⊩Σ` says of which objects exist.
///
/// ```text
/// ∃!i. (l, i) ∈ dom H₀    Σ ⊩Σ H₀      Σⱼ ⊩Σ H₀    H₀ has no object of dom Σₖ    j ≠ k
/// ───────────────────────────────      ───────────────────────────────────────────────
///        (l : r)Σ ⊩Σ H₀                               Σ₁ ∥ Σ₂ ⊩Σ H₀
/// ```
fn has_path(shape: &Shape, existing: &Locs, cx: &Context) -> Result<(), Misfit<'static>> {
    if !cx.has(Repair::HeapMayExist)
        && let Some(l) = shape.top_level().minus(existing).iter().next()
    {
        return Err(Misfit::NoObject(l));
    }
    shape.alternatives.iter().try_for_each(|[left, right]| {
        let [on_left, on_right] = [left, right].map(|side| side.dom.intersection(existing));
        match (on_left.is_empty(), on_right.is_empty()) {
            (false, false) => Err(Misfit::BothSides(on_left, on_right)),
            (false, true) => has_path(left, existing, cx),
            (true, false) => has_path(right, existing, cx),
            (true, true) => has_path(left, existing, cx).or_else(|_| has_path(right, existing, cx)),
        }
    })
}

/// The least Σ that H₀ fits.
pub fn describe(heap: &Heap) -> Sigma {
    let entry = |object: &Object| {
        let fields = object.properties.iter().map(|(a, value)| (*a, value.evident_type()));
        (object.location, fields.collect())
    };
    Sigma::new(heap.recent.iter().map(entry).collect(), Vec::new())
}
