//! P1 to P5 (Lemma 1) and INV-CLS (Lemma 9), on one state.

use super::Run;
use crate::calculi::recency::catalog::{Claims, Rules};
use crate::calculi::recency::syntax::{Expr, Form, Pointer, Statement, UNBOUND, Value};
use crate::calculi::recency::typing::{Locs, Qualifier};

/// Where a pointer occurs.
#[derive(Clone, Copy)]
struct Place {
    in_heap: bool,
    in_function: bool,
}

impl Run<'_> {
    pub(super) fn check_invariants(&self) {
        let (cx, heap, expr) = (self.cx, &self.machine.heap, &self.machine.expr);
        if !cx.wants(Claims::Invariants) && !cx.wants(Claims::InvCls) {
            return;
        }
        cx.ensure(Claims::Invariants, "P1", expr.contents().outermost_free == UNBOUND, || {
            self.evidence("the expression is not closed".into())
        });
        let existing: Locs = heap.recent.iter().map(|object| object.location).collect();
        cx.ensure(Claims::Invariants, "P2", existing.len() == heap.recent.len(), || {
            self.evidence("H₀ has two objects of one location".into())
        });
        for object in &heap.recent {
            let (location, index) = (object.location, object.index);
            let pointer = Pointer { qualifier: Qualifier::Summary, location, index };
            let fault = "names an object that is in both heaps";
            self.require(Claims::Invariants, "P5", !self.finds(pointer), pointer, fault);
        }

        self.check_pointers_of(expr, Place { in_heap: false, in_function: false });
        for (_, value) in heap.objects().flat_map(|object| &object.properties) {
            self.check_pointers(value, Place { in_heap: true, in_function: false });
        }
        if !heap.recent.is_empty() {
            self.check_unblocked();
        }
        cx.holds(Claims::InvCls);
    }

    fn finds(&self, pointer: Pointer) -> bool {
        self.machine.heap.get(pointer).is_some()
    }

    #[inline]
    fn require(
        &self,
        claim: Claims,
        clause: &'static str,
        ok: bool,
        pointer: Pointer,
        fault: &str,
    ) {
        if !ok {
            self.cx.refute(claim, clause, || {
                self.evidence(format!("{} {fault}", self.program.locations.show(&pointer)))
            });
        }
    }

    fn check_pointers_of(&self, expr: &Expr, place: Place) {
        expr.each_value(|contents| contents.has_pointers, &mut |v| self.check_pointers(v, place));
    }

    #[inline]
    fn check_pointers(&self, value: &Value, place: Place) {
        match value {
            Value::Pointer(pointer) => self.check_pointer(*pointer, place),
            Value::Function(function) => {
                self.check_pointers_of(&function.body, Place { in_function: true, ..place })
            }
            _ => {}
        }
    }

    fn check_pointer(&self, pointer: Pointer, place: Place) {
        let is_found = self.finds(pointer);
        let closure = if place.in_heap { "item 4(a)" } else { "item 2" };
        if pointer.qualifier == Qualifier::Singleton {
            let fault = "occurs in the body of a function";
            self.require(Claims::Invariants, "P3", !place.in_function, pointer, fault);
            let fault = "occurs, but its object is not in H₀";
            self.require(Claims::Invariants, "P4", is_found, pointer, fault);
            return self.require(Claims::InvCls, closure, is_found, pointer, fault);
        }
        let exists = is_found || self.finds(Pointer { qualifier: Qualifier::Singleton, ..pointer });
        self.require(Claims::InvCls, closure, exists, pointer, "names no object");
        if place.in_heap && !place.in_function {
            self.cx.reach(Rules::StoredSummaryPointer);
            let fault = "is stored in a property, but its object is not in H";
            self.require(Claims::InvCls, "item 4(b)", is_found, pointer, fault);
        }
    }

    /// Item 3: a summary pointer that is read or written before any demotion of its location must
    /// already be in H. With H₀ empty, item 2 says as much.
    fn check_unblocked(&self) {
        let mut blocked = Locs::EMPTY;
        for expr in self.machine.expr.spine().take_while(|expr| expr.contents().has_pointers) {
            match expr.form() {
                Form::Let(_, Statement::Read(target, _) | Statement::Write(target, ..), _) => {
                    if let Value::Pointer(pointer) = *target.bare()
                        && pointer.qualifier == Qualifier::Summary
                        && !blocked.contains(pointer.location)
                    {
                        self.cx.reach(Rules::UnblockedPointer);
                        let fault = "is accessed before any demotion, but its object is not in H";
                        self.require(Claims::InvCls, "item 3", self.finds(pointer), pointer, fault);
                    }
                }
                Form::Let(binder, ..) => blocked.add(&binder.effect),
                Form::Demote(set, ..) => blocked.add(set),
                Form::Value(_) => {}
            }
        }
    }
}
