//! The claims about how a run ends.

use super::Run;
use crate::Evidence;
use crate::calculi::recency::catalog::{Claims, InForce, Rules};
use crate::calculi::recency::semantics::{Figure, Object, Outcome, Stuck};
use crate::calculi::recency::syntax::Value;
use crate::calculi::recency::typing::{Loc, Locs, Record, Type, heaps};

/// `heap-typing` deletes from at most this many objects, and this many entries.
const MAX_DELETIONS: usize = 16;

impl Run<'_> {
    pub(super) fn report_stuck(&self, stuck: &Stuck) {
        self.cx.refute(Claims::Safety, "progress", || {
            let message = stuck.message(&self.program.locations);
            self.typed_evidence(format!("the program is typed, but its run is stuck: {message}"))
        });
        for claim in [Claims::FinalState, Claims::HeapTyping, Claims::AccessEffect] {
            self.cx.skip(claim, "the run is stuck");
        }
    }

    pub(super) fn check_ending(&self, value: &Value) {
        let (cx, names) = (self.cx, &self.program.locations);
        cx.holds(Claims::Safety);
        cx.holds(Claims::AccessEffect);
        let ty = value.evident_type();
        let is_typed = ty.is_subtype(&self.source.typing.ty, InForce::Of(cx));
        cx.ensure(Claims::FinalState, "the value has type t", is_typed, || {
            self.typed_evidence(format!("the final value has type {}", names.show(&ty)))
        });
        match heaps::type_heaps(&self.machine.heap, &self.program.omega, &self.source.exit, cx) {
            Ok(()) => self.check_heap_typing(),
            Err(misfit) => {
                let evidence = || self.typed_evidence(misfit.message(names));
                cx.refute(Claims::FinalState, misfit.clause(), evidence);
                cx.skip(Claims::HeapTyping, "the final heaps are not typed");
            }
        }
    }

    /// Lemmas 10 and 13 speak of every typed configuration, not only of those that a program
    /// reaches. This tries the configurations one deletion away from the final one.
    fn check_heap_typing(&self) {
        if !self.cx.wants(Claims::HeapTyping) {
            return;
        }
        let (heap, sigma) = (&self.machine.heap, &self.source.exit);
        let recent = heap.recent.iter().filter_map(|o| Some((o, sigma.get(o.location)?)));
        let old = heap.old.iter().map(|object| (object, self.program.omega.get(object.location)));
        for (object, record) in recent.chain(old).take(MAX_DELETIONS) {
            self.delete_properties(object, record);
        }
        if heap.objects().count().max(sigma.dom().len()) > MAX_DELETIONS
            || heap.objects().any(|object| object.properties.len() > MAX_DELETIONS)
        {
            self.cx.leave_out(
                Claims::HeapTyping,
                "only 16 objects, properties and entries are deleted",
            );
        }
        sigma.dom().iter().take(MAX_DELETIONS).for_each(|l| self.delete_entry(l));
        self.cx.holds(Claims::HeapTyping);
    }

    /// If the object is typed without one of its properties, reading that must preserve typing.
    fn delete_properties(&self, object: &Object, record: &Record) {
        let (cx, names) = (self.cx, &self.program.locations);
        for at in 0..object.properties.len().min(MAX_DELETIONS) {
            let mut smaller = object.clone();
            let (a, _) = smaller.properties.remove(at);
            if heaps::misfit_property(&smaller, record, cx).is_some() {
                continue;
            }
            cx.reach(Rules::PropertyDeleted);
            let is_kept = Type::Udf.is_subtype(record.get(a), InForce::Of(cx));
            cx.ensure(Claims::HeapTyping, "a read preserves typing", is_kept, || {
                let ty = names.show(record.get(a));
                Evidence::new(format!(
                    "the final heaps are still typed without property {a}; reading it then has type {ty}, but steps to udf"
                ))
                .fact("the object", names.show(&smaller))
                .fact("its record", names.show(record))
            });
        }
    }

    /// If the heaps are typed without the entry for l, `♮{l} udf` is typed, and its step must
    /// preserve typing.
    fn delete_entry(&self, l: Loc) {
        let (cx, names, omega) = (self.cx, &self.program.locations, &self.program.omega);
        let (deleted, mut sigma) = (Locs::of(l), self.source.exit.clone());
        sigma.remove(&deleted);
        let before = &self.machine.heap;
        if !omega.is_unchanged_by(&deleted) || heaps::type_recent(before, &sigma, cx).is_err() {
            return;
        }
        cx.reach(Rules::EntryDeleted);
        let mut after = before.clone();
        after.demote(&deleted, cx);
        sigma.demote(&deleted, InForce::Of(cx));
        if let Err(misfit) = heaps::type_heaps(&after, omega, &sigma, cx) {
            cx.refute(Claims::HeapTyping, "a demotion preserves typing", || {
                let l = names.name(l);
                Evidence::new(format!(
                    "the final heaps are still typed without Σ's entry for {l}; demoting {l} then checks nothing, and afterwards {}",
                    misfit.message(names)
                ))
                .fact("before", names.show(before))
                .fact("after", names.show(&after))
            });
        }
    }

    /// Section 2.1: the instrumented run of the elaborated program behaves as the plain run.
    pub(super) fn check_erasure(&self, instrumented: &Outcome) {
        let (cx, program) = (self.cx, self.program);
        let Outcome::Value(value) = instrumented else {
            return cx.skip(Claims::Erasure, "the instrumented run has no value");
        };
        if !cx.wants(Claims::Erasure) {
            return;
        }
        let plain =
            cx.unrecorded(|| super::start(Figure::Plain, program.expr.clone(), program, cx).run());
        let agrees = match (value, &plain) {
            (Value::Pointer(p), Outcome::Value(Value::Pointer(q))) => p.index == q.index,
            (Value::Function(_), Outcome::Value(Value::Function(_))) => true,
            (_, Outcome::Value(other)) => value.is_same(other),
            _ => false,
        };
        cx.ensure(Claims::Erasure, "the same outcome", agrees, || {
            Evidence::new("the two semantics disagree")
                .fact("Fig. 4", plain.answer(&program.locations))
                .fact("Fig. 5", instrumented.answer(&program.locations))
        });
    }
}
