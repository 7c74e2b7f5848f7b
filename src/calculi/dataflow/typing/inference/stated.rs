//! Π as a program states it.

use super::{Failure, within_work_limit};
use crate::calculi::dataflow::syntax::{Point, Program};
use crate::calculi::dataflow::typing::graph::Graph;
use crate::calculi::dataflow::typing::order::Order;

/// The order that these chains generate. A p-chain is maximal (Definition 3.9), so an edge that a
/// longer path implies is taken out. With a cycle there is no one way to do so, and all edges stay.
pub(super) fn order(program: &Program<'_>, chains: &[Vec<Point>]) -> Result<Order, Failure> {
    let pairs = chains.iter().flat_map(|chain| chain.windows(2));
    let mut edges: Vec<_> = pairs.map(|pair| (pair[0], pair[1])).filter(|(p, q)| p != q).collect();
    edges.sort_unstable();
    edges.dedup();
    let start = chains.iter().flatten().next().copied().unwrap_or(0);
    let order_of = |edges: &[(Point, Point)]| {
        let mut graph = Graph::new(program.nodes.len(), edges.len());
        edges.iter().for_each(|(earlier, later)| graph.add_edge(*earlier, *later));
        Order::new(graph, program, start)
    };
    let order = order_of(&edges);
    if order.on_cycle.is_some() {
        return Ok(order);
    }
    let mut covering = Vec::with_capacity(edges.len());
    for of_one_point in edges.chunk_by(|one, other| one.0 == other.0) {
        let implied = order.beyond_successors(of_one_point[0].0);
        covering.extend(of_one_point.iter().filter(|(_, later)| !implied.contains(*later)));
        within_work_limit(order.work.get())?;
    }
    Ok(if covering.len() == edges.len() { order } else { order_of(&covering) })
}
