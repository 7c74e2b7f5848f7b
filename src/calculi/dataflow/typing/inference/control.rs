//! Π as the order of control flow: operands from left to right, the arms of a `case` side by side,
//! and a body between the argument and the call.

use super::constraints::Constraints;
use super::{Failure, within_work_limit};
use crate::Context;
use crate::calculi::dataflow::catalog::Mutant;
use crate::calculi::dataflow::syntax::{Expr, Point, Program, Tag};
use crate::calculi::dataflow::typing::graph::Graph;
use crate::calculi::dataflow::typing::order::Order;
use crate::engine::toolkit::{Buffer, Set};

/// For the point of each argument, the parameters that it reaches.
pub(super) fn parameters_at(
    program: &Program<'_>,
    constraints: &mut Constraints<'_>,
    cx: &Context,
) -> Result<Buffer<Set>, Failure> {
    let mut parameters = Buffer::filled(program.nodes.len(), Set::default);
    let mut calls = 0;
    for (_, expr) in program.exprs_of([Tag::App]) {
        if let Expr::App(e1, e2) = expr {
            let callees = constraints.callees(e1);
            calls += callees.len();
            parameters[e2] = if cx.has(Mutant::OneCallee) { callees.only_first() } else { callees };
        }
    }
    if calls > 1_000_000 {
        return Err(Failure::OverLimit(
            "over 1000000 pairs of a call and a function that it reaches",
        ));
    }
    Ok(parameters)
}

/// The parameters of the abstractions whose body may run more than once: those that several calls
/// reach, or a call in such a body.
pub(super) fn repeated(program: &Program<'_>, parameters_at: &[Set], cx: &Context) -> Set {
    let (mut called, mut repeated) = (Set::EMPTY, Set::EMPTY);
    // The argument of a call is the point before it.
    for callees in program.exprs_of([Tag::App]).map(|(p, _)| &parameters_at[p - 1]) {
        repeated |= &callees.intersection(&called);
        called |= callees;
    }
    let mut has_grown = !repeated.is_empty() && !cx.has(Mutant::OneCallRunsOnce);
    while std::mem::take(&mut has_grown) {
        for (p, callees) in parameters_at.iter().enumerate().rev() {
            if !callees.is_subset(&repeated)
                && program.within(p).is_some_and(|x| repeated.contains(x))
            {
                repeated |= callees;
                has_grown = true;
            }
        }
    }
    repeated
}

pub(super) fn order(
    program: &Program<'_>,
    parameters_at: &[Set],
    cx: &Context,
) -> Result<Order, Failure> {
    let first = first_points(program);
    let size = program.nodes.len();
    let mut graph = Graph::new(size, size + size / 2);
    let mut called = Set::EMPTY;
    // What the rules need in Π: each call after its argument, and each body after its abstraction.
    let mut needed = Buffer::<(Point, Point)>::default();
    for (p, expr) in program.exprs() {
        match expr {
            Expr::Const(_) | Expr::Var(..) => {}
            Expr::Abs(_, body) => needed.push((p, first[body])),
            Expr::Ref(_, e) | Expr::Read(e) => graph.add_edge(e, p),
            Expr::Op(_, e1, e2)
            | Expr::Let(_, e1, e2)
            | Expr::LetRec(_, e1, e2)
            | Expr::Write(e1, e2) => {
                graph.add_edge(e1, first[e2]);
                graph.add_edge(e2, p);
            }
            Expr::Case(mut previous, arms) => {
                for arm in &program[arms] {
                    graph.add_edge(previous, first[arm.body]);
                    if cx.has(Mutant::ArmsInSequence) {
                        previous = arm.body;
                    }
                    if !cx.has(Mutant::ArmsInSequence) || arm.body + 1 == p {
                        graph.add_edge(arm.body, p);
                    }
                }
            }
            Expr::App(e1, e2) => {
                graph.add_edge(e1, first[e2]);
                for x in parameters_at[e2].iter() {
                    let Some(body) = program.body_of(x) else { continue };
                    if !(cx.has(Mutant::FirstCallOnly) && called.contains(x)) {
                        graph.add_edge(e2, first[body]);
                    }
                    if !cx.has(Mutant::NoReturnEdge) {
                        graph.add_edge(body, p);
                    }
                }
                match parameters_at[e2].is_empty() {
                    true => graph.add_edge(e2, p),
                    false => needed.push((e2, p)),
                }
                called |= &parameters_at[e2];
            }
        }
    }
    // The body of a function that is never called follows the abstraction, as T-ABS asks.
    for &(p, next) in &needed {
        if matches!(program[p], Expr::Abs(x, _) if next < p && !called.contains(x)) {
            graph.add_edge(p, next);
        }
    }
    let start = first[program.root()];
    connect_dead_code(program, &needed, start, Order::new(graph, program, start))
}

/// For each occurrence, the first point that its evaluation reaches.
fn first_points(program: &Program<'_>) -> Buffer<Point> {
    let mut first = Buffer::with_capacity(program.nodes.len());
    // That is its first point in post-order, or else the outermost abstraction that starts with it.
    let mut outermost: Buffer<Point> = (0..program.nodes.len()).collect();
    for (p, node) in program.nodes.iter().enumerate() {
        let start = p + 1 - node.size;
        outermost[start] = if matches!(node.expr, Expr::Abs(..)) { p } else { outermost[start] };
        first.push(outermost[start]);
    }
    first
}

/// Control flow does not order a call that never returns, or a function that only calls itself.
/// The rules need both in Π.
fn connect_dead_code(
    program: &Program<'_>,
    needed: &[(Point, Point)],
    start: Point,
    order: Order,
) -> Result<Order, Failure> {
    let mut missing = Vec::new();
    for &(earlier, later) in needed {
        if !order.precedes(earlier, later) {
            missing.push((earlier, later));
        }
        within_work_limit(order.work.get())?;
    }
    if missing.is_empty() {
        return Ok(order);
    }
    let mut graph = order.graph;
    missing.into_iter().for_each(|(earlier, later)| graph.add_edge(earlier, later));
    Ok(Order::new(graph, program, start))
}
