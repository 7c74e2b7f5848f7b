//! Finds the arrows that pass their argument's δ or κ on to their result. That follows from the
//! program's structure alone, so it is known before any set is.

use super::constraints::Constraints;
use super::shapes::Shape;
use super::skeletons::Origin;
use crate::Budget;
use crate::calculi::dataflow::catalog::{Extension, Mutant, Repair};
use crate::calculi::dataflow::syntax::{Expr, Id, Point, Program};
use crate::calculi::dataflow::typing::graph::Graph;
use crate::calculi::dataflow::typing::set_variables::SetVariables;
use crate::calculi::dataflow::typing::types::{Base, Parts, Type};
use crate::engine::toolkit::Set;

/// A program that needs more steps than this is typed without set variables.
const MAX_WORK: usize = 10_000_000;

/// The default quantifies over nothing.
#[derive(Default)]
pub(super) struct Quantifiers {
    /// The parameters that have set variables.
    pub(super) parameters: Set,
    /// What each arrow passes on. Every collection of constraints numbers the arrows alike.
    passes: Vec<Parts>,
    /// For each occurrence, the parameters whose α its δ has, and those whose β its κ has.
    free: Vec<Base>,
}

impl Quantifiers {
    /// A body that runs at most once gains nothing from variables, and an annotation is taken as written.
    pub(super) fn find(constraints: &Constraints<'_>, repeated: &Set) -> Option<Quantifiers> {
        let (program, table) = (constraints.program, &constraints.table);
        let cx = constraints.cx;
        if repeated.is_empty() || !cx.has(Extension::Polymorphism) {
            return None;
        }
        let is_inferred =
            |x: &Id| program.origin(*x).is_some_and(|p| program.annotation(p).is_none());
        let parameters: Set = repeated.iter().filter(is_inferred).collect();
        let arrows = table.arrows.len();
        let mut below = Graph::new(arrows, table.related.len());
        for &(lower, upper) in &table.related {
            let is_written = table.arrows[upper as usize].origin == Origin::Annotation;
            if !is_written && !cx.has(Mutant::SubsumptionDropsVariables) {
                below.add_edge(lower as usize, upper as usize);
            }
        }
        let (passes, free) =
            (vec![Parts::NONE; arrows], vec![Base::default(); program.nodes.len()]);
        let found = Quantifiers { parameters, passes, free };
        let mut search = Search { constraints, below, found, called: Set::EMPTY, is_stale: true };
        let budget = Budget::new(MAX_WORK);
        while std::mem::take(&mut search.is_stale) {
            search.called = Set::EMPTY;
            for (p, expr) in program.exprs() {
                search.found.free[p] = search.free_in(p, expr);
            }
            budget.spend(program.nodes.len()).then_some(())?;
        }
        let mut found = search.found;
        // Subsumption does all that the other variables would.
        if cx.has(Extension::Subsumption) {
            let is_of_use = |x: &Id| {
                let arrow = program.origin(*x).and_then(|abs| constraints.types[abs].arrows);
                arrow.is_some_and(|arrow| found.passes(arrow) != Parts::NONE)
                    || matches!(constraints.shapes.get(*x), Shape::Either(_))
            };
            found.parameters = found.parameters.iter().filter(is_of_use).collect();
        }
        (!found.parameters.is_empty()).then_some(found)
    }

    #[inline]
    pub(super) fn passes(&self, arrow: u32) -> Parts {
        self.passes.get(arrow as usize).copied().unwrap_or_default()
    }

    #[inline]
    pub(super) fn free(&self, p: Point) -> Option<&Base> {
        self.free.get(p)
    }
}

struct Search<'a, 'c> {
    constraints: &'a Constraints<'c>,
    /// An edge leads from an arrow to one that it is used as.
    below: Graph,
    found: Quantifiers,
    /// The arrows that this round has met in a call.
    called: Set,
    /// Whether one of those has since been found to pass more.
    is_stale: bool,
}

impl Search<'_, '_> {
    /// As the rules compute the final result of the occurrence at `p`.
    fn free_in(&mut self, p: Point, expr: Expr) -> Base {
        let Constraints { program, types, cx, .. } = self.constraints;
        let (free, mut found) = (&self.found.free, Base::default());
        match expr {
            Expr::Const(_) | Expr::Ref(..) => {}
            Expr::Var(x, _) if self.found.parameters.contains(x) => {
                found = Base { delta: Set::of(x), kappa: Set::of(x) };
            }
            Expr::Var(x, _) => match program.origin(x).map(|binder| program[binder]) {
                Some(Expr::LetRec(..)) if cx.has(Extension::Recursion) => {}
                Some(Expr::Let(_, e, _) | Expr::LetRec(_, e, _) | Expr::Case(e, _)) => {
                    found.add(&free[e]);
                }
                _ => {}
            },
            Expr::Abs(x, e) => {
                found.add(&free[e]);
                let passes =
                    Parts { delta: found.delta.contains(x), kappa: found.kappa.contains(x) };
                found.delta.remove(x);
                found.kappa.remove(x);
                types[p].arrows.into_iter().for_each(|arrow| self.pass(arrow as usize, passes));
            }
            Expr::App(e1, e2) => {
                if let Some(arrow) = types[e1].arrows {
                    self.called.insert(arrow as usize);
                    found.add(&free[e1]);
                    found.add_parts(&free[e2], self.found.passes(arrow));
                }
            }
            Expr::Op(_, e1, e2) => found.delta = free[e1].delta.union(&free[e2].delta),
            Expr::Let(_, _, e) | Expr::LetRec(_, _, e) => found.add(&free[e]),
            Expr::Case(e, arms) => {
                let drops_alias = cx.has(Repair::CaseDropsAlias);
                found.add_parts(&free[e], if drops_alias { Parts::DELTA } else { Parts::BOTH });
                program[arms].iter().for_each(|arm| found.add(&free[arm.body]));
            }
            Expr::Read(e) | Expr::Write(e, _) => found.add_parts(&free[e], Parts::DELTA),
        }
        found
    }

    /// An arrow passes on what any arrow below it does.
    fn pass(&mut self, arrow: usize, parts: Parts) {
        let known = &mut self.found.passes[arrow];
        if known.or(parts) == *known {
            return;
        }
        *known = known.or(parts);
        self.is_stale |= self.called.contains(arrow);
        let mut uppers = self.below.after(arrow);
        while let Some(upper) = self.below.advance(&mut uppers) {
            self.pass(upper, parts);
        }
    }
}

/// The set variables of the solution, whose bounds are `assumed`.
pub(super) fn set_variables(
    program: &Program<'_>,
    constraints: &mut Constraints<'_>,
    assumed: &[Type],
) -> SetVariables {
    let mut variables = SetVariables::default();
    if !constraints.quantifiers.parameters.is_empty() {
        let of_either_sort = given_both_sorts(constraints, assumed);
        for x in constraints.quantifiers.parameters.iter() {
            variables.quantify(program, x, &assumed[x], of_either_sort.contains(x));
        }
    }
    variables
}

/// The parameters that get a reference, and that a direct call gives what may be a constant.
fn given_both_sorts(constraints: &mut Constraints<'_>, assumed: &[Type]) -> Set {
    let Constraints { program, shapes, table, types, quantifiers, cx, .. } = constraints;
    let (mut found, mut has_grown) = (Set::EMPTY, cx.has(Repair::UniformShapes));
    has_grown &= quantifiers.parameters.iter().any(|x| matches!(shapes.get(x), Shape::Either(_)));
    while std::mem::take(&mut has_grown) {
        for (_, expr) in program.exprs().rev() {
            let Expr::App(e1, e2) = expr else { continue };
            let origin = table.outermost(types[e1]).map(|arrow| arrow.origin);
            let Some(Origin::Abstraction(x)) = origin else { continue };
            let is_reference = assumed[x].as_base().is_some_and(|base| !base.kappa.is_empty());
            if is_reference
                && quantifiers.parameters.contains(x)
                && !found.contains(x)
                && (table.flow.solve(types[e2].result.kappa).is_empty()
                    || quantifiers.free[e2].kappa.intersects(&found))
            {
                found.insert(x);
                has_grown = true;
            }
        }
    }
    found
}
