//! The bindings and the writes on which the result of a program may depend.
//!
//! By the paper, those are the ones that the program's δ names. But T-REF-WRITE stores only the δ of
//! the value. With `control-dependence`, a write that is needed also needs what decides which cell
//! it goes to, and whether it runs at all. So is a read that gives any write its cell.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::cells_of;
use crate::Context;
use crate::calculi::dataflow::catalog::{Mutant, Repair};
use crate::calculi::dataflow::syntax::{Expr, Occurrence, Point, Program, Tag};
use crate::calculi::dataflow::typing::{Basis, Derivation, Type};
use crate::engine::toolkit::Set;

const MAX_WORK: usize = 100_000_000;

/// Whatever it does not list is dead.
pub struct Liveness {
    pub variables: Set,
    /// The points of `ref`s and writes.
    pub stores: Set,
}

struct Search<'a> {
    program: &'a Program<'a>,
    basis: &'a Basis,
    derivation: &'a Derivation,
    cx: &'a Context,
    /// The occurrences on which the result may depend.
    needed: Set,
    stores: Set,
    /// The points for which all that decides whether they run is needed.
    guarded: Set,
    /// The lists of parameters whose every δ is needed, by address.
    visited: FxHashSet<usize>,
    work: usize,
}

impl Liveness {
    /// The error is the limit that the program is over.
    pub fn of(
        program: &Program<'_>,
        basis: &Basis,
        derivation: &Derivation,
        cx: &Context,
    ) -> Result<Liveness, &'static str> {
        let ([needed, stores, guarded], visited) = Default::default();
        let mut search =
            Search { program, basis, derivation, cx, needed, stores, guarded, visited, work: 0 };
        search.start();
        search.follow_reads()?;
        let occurrences = search.needed.intersection(&program.variable_occurrences);
        let variables =
            occurrences.iter().map(|occurrence| program.parts_of(occurrence).0).collect();
        Ok(Liveness { variables, stores: search.stores })
    }
}

impl Search<'_> {
    /// Whoever gets a cell or a function as the result may go on to read any cell, and may supply the
    /// functions that the program calls but does not have.
    fn start(&mut self) {
        let (program, basis) = (self.program, self.basis);
        let result = &self.derivation.types[program.root()];
        self.need_all_of(result);
        if result.as_base().is_some_and(|base| base.kappa.is_empty()) {
            return;
        }
        for (p, expr) in program.exprs_of([Tag::Ref, Tag::Write, Tag::App]) {
            match expr {
                Expr::Ref(..) | Expr::Write(..) => {
                    self.need_all_of(&basis.stored[p].content);
                    self.need_store(p);
                }
                Expr::App(e1, e2) if basis.parameters_at[e2].is_empty() => {
                    self.need(e1);
                    self.need_guards(p);
                }
                _ => {}
            }
        }
    }

    /// A read that is needed needs each binding that it sees, and those may need other reads.
    fn follow_reads(&mut self) -> Result<(), &'static str> {
        let (program, basis, derivation, cx) = (self.program, self.basis, self.derivation, self.cx);
        // T-REF-READ adds the occurrences of all its cells together, so one tells of the rest.
        let read = |(p, expr)| {
            let Expr::Read(e) = expr else { return None };
            let cells = cells_of(program, basis, derivation, e);
            Some((p, program.occurrence(cells.first()?, program.label(p)), cells))
        };
        let mut waiting: SmallVec<[(Point, Occurrence, Set); 8]> =
            program.exprs_of([Tag::Read]).filter_map(read).collect();
        if cx.has(Repair::ControlDependence) {
            self.need_steering_reads(&waiting);
        }
        let start = basis.order.work.get();
        while let Some(at) = waiting.iter().rposition(|read| self.needed.contains(read.1)) {
            let (p, _, cells) = waiting.remove(at);
            for nu in cells.iter() {
                let mut seen = SmallVec::<[Point; 8]>::new();
                basis.greatest_bindings(program, (nu, p), cx, |q| seen.push(q));
                let wanted = if cx.has(Mutant::OneLiveWrite) { 1 } else { usize::MAX };
                seen.into_iter().take(wanted).for_each(|q| self.need_store(q));
            }
            if self.work + basis.order.work.get() - start > MAX_WORK {
                return Err("the analysis needs over 100000000 steps");
            }
        }
        Ok(())
    }

    /// A cell that misses an update may still hold an older cell. Through that, a write that the types
    /// call harmless could reach one that is needed. A call allows for every function ever stored.
    fn need_steering_reads(&mut self, reads: &[(Point, Occurrence, Set)]) {
        let (program, basis, types) = (self.program, self.basis, &self.derivation.types);
        let mut in_targets = Set::EMPTY;
        for (_, expr) in program.exprs_of([Tag::Write]) {
            if let Expr::Write(target, _) = expr {
                in_targets |= &basis.at_bounds(program, &types[target]).result.delta;
            }
        }
        for (p, _, _) in reads.iter().filter(|read| in_targets.contains(read.1)) {
            if !basis.at_bounds(program, &types[*p]).result.kappa.is_empty() {
                self.need(*p);
            }
        }
    }

    /// What it stores is in the type of the read already.
    fn need_store(&mut self, q: Point) {
        if self.stores.contains(q) {
            return;
        }
        self.stores.insert(q);
        if let Expr::Write(target, _) = self.program[q] {
            if self.cx.has(Repair::ControlDependence) && !self.cx.has(Mutant::TargetNotNeeded) {
                self.need(target);
            }
            self.need_guards(q);
        }
    }

    /// Needs the scrutinee of each `case` around `p`. In a function it goes on from each call, and
    /// needs what decides which function that calls.
    fn need_guards(&mut self, p: Point) {
        let (program, cx) = (self.program, self.cx);
        if !cx.has(Repair::ControlDependence) {
            return;
        }
        let mut pending = SmallVec::<[Point; 8]>::from_slice(&[p]);
        while let Some(p) = pending.pop() {
            if self.guarded.contains(p) {
                continue;
            }
            self.guarded.insert(p);
            let Some(parent) = program.parent(p) else { continue };
            match program[parent] {
                Expr::Abs(x, _) => {
                    self.work += program.nodes.len() / 4;
                    for (call, expr) in program.exprs_of([Tag::App]) {
                        if let Expr::App(e1, e2) = expr
                            && self.basis.parameters_at[e2].contains(x)
                        {
                            if !cx.has(Mutant::CalleeNotNeeded) {
                                self.need(e1);
                            }
                            pending.extend((!cx.has(Mutant::CallsNotGuarded)).then_some(call));
                        }
                    }
                }
                Expr::Case(e, _) if e != p => {
                    self.need(e);
                    pending.push(parent);
                }
                _ => pending.push(parent),
            }
        }
    }

    fn need(&mut self, e: Point) {
        self.needed |= &self.basis.at_bounds(self.program, &self.derivation.types[e]).result.delta;
    }

    fn need_all_of(&mut self, ty: &Type) {
        self.needed |= &ty.result.delta;
        // The functions in cells share their parameters.
        if ty.parameters.as_ref().is_some_and(|first| self.visited.insert(Rc::as_ptr(first).addr()))
        {
            ty.each_parameter().for_each(|parameter| self.need_all_of(&parameter.ty));
        }
    }
}
