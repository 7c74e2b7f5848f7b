//! The points after which no run reads or writes a cell again.

use super::cells_of;
use crate::calculi::dataflow::syntax::{Expr, Point, Program};
use crate::calculi::dataflow::typing::{Basis, Derivation};
use crate::engine::toolkit::Set;

/// Each point with the cells whose last use it is. A body that may run again has no last use, and the
/// last call that uses the cell stands for it.
pub(super) fn last_uses(
    program: &Program<'_>,
    basis: &Basis,
    derivation: &Derivation,
) -> Vec<(Point, Set)> {
    let of_bodies = vec![Set::EMPTY; program.variables.len()];
    let mut uses = Uses { program, basis, derivation, of_bodies, last: Vec::new() };
    uses.summarize_bodies();
    uses.walk_back(program.root(), &mut Set::default());
    uses.last.sort_by_key(|(p, _)| *p);
    uses.last
}

struct Uses<'a> {
    program: &'a Program<'a>,
    basis: &'a Basis,
    derivation: &'a Derivation,
    /// The cells that a call of each abstraction may use, by its parameter.
    of_bodies: Vec<Set>,
    last: Vec<(Point, Set)>,
}

impl Uses<'_> {
    /// The cells that the read, write or call at `p` may use, apart from its operands.
    fn at(&self, p: Point) -> Set {
        match self.program[p] {
            Expr::Read(e) | Expr::Write(e, _) => {
                cells_of(self.program, self.basis, self.derivation, e)
            }
            Expr::App(_, e2) => {
                self.basis.parameters_at[e2].iter().map(|x| &self.of_bodies[x]).collect()
            }
            _ => Set::EMPTY,
        }
    }

    fn summarize_bodies(&mut self) {
        let mut callers = vec![Vec::new(); self.of_bodies.len()];
        let mut grown = Vec::new();
        for (p, expr) in self.program.exprs() {
            let Some(x) = self.program.within(p) else { continue };
            if let Expr::App(_, e2) = expr {
                self.basis.parameters_at[e2].iter().for_each(|callee| callers[callee].push(x));
            } else {
                let used = self.at(p);
                self.of_bodies[x] |= &used;
                grown.extend((!used.is_empty()).then_some(x));
            }
        }
        while let Some(callee) = grown.pop() {
            let used = self.of_bodies[callee].clone();
            for &x in &callers[callee] {
                if !used.is_subset(&self.of_bodies[x]) {
                    self.of_bodies[x] |= &used;
                    grown.push(x);
                }
            }
        }
    }

    /// Goes through the occurrence at `p` from its end. `later` has the cells that may be used after it.
    fn walk_back(&mut self, p: Point, later: &mut Set) {
        let (program, basis) = (self.program, self.basis);
        match program[p] {
            Expr::Abs(..) => return,
            Expr::App(_, e2) if !basis.parameters_at[e2].intersects(&basis.repeated) => {
                self.either(
                    basis.parameters_at[e2].iter().filter_map(|x| program.body_of(x)),
                    later,
                );
            }
            Expr::Case(e, arms) => {
                self.either(program[arms].iter().map(|arm| arm.body), later);
                return self.walk_back(e, later);
            }
            _ => {
                let last = self.at(p).minus(later);
                *later |= &last;
                self.last.extend((!last.is_empty()).then_some((p, last)));
            }
        }
        program.operands_from_last(p).for_each(|e| self.walk_back(e, later));
    }

    fn either(&mut self, branches: impl Iterator<Item = Point>, later: &mut Set) {
        let after = later.clone();
        for branch in branches {
            let mut of_branch = after.clone();
            self.walk_back(branch, &mut of_branch);
            *later |= &of_branch;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calculi::dataflow::semantics::{self, Value};
    use crate::calculi::dataflow::{Dataflow, typing};
    use crate::{Calculus, Choices};

    #[test]
    fn no_run_uses_a_cell_after_its_last_use() {
        let (cx, mut freed_in_all) = (typing::tests::repaired(), 0);
        for index in 0..4000 {
            let term = Dataflow::generate(&mut Choices::seeded(5, index));
            let program = Program::new(term.body());
            let Ok((basis, derivation)) = typing::derive(&program, &cx) else { continue };
            let (last, run) =
                (last_uses(&program, &basis, &derivation), semantics::run(&program, 1000, &cx));
            let (mut values, mut freed) = (vec![Value::Unit; program.nodes.len()], Set::EMPTY);
            for judgment in &run.judgments {
                values[judgment.point] = judgment.value;
                if let Expr::Read(e) | Expr::Write(e, _) = program[judgment.point]
                    && let Value::Location(location) = values[e]
                {
                    assert!(!freed.contains(run.state.store[location].site), "{term}");
                }
                last.iter().filter(|(p, _)| *p == judgment.point).for_each(|(_, it)| freed |= it);
            }
            freed_in_all += freed.len();
        }
        assert!(freed_in_all > 2000, "only {freed_in_all} cells had a last use");
    }
}
