//! Directed graphs in two flat arrays, for Π and for the constraints of inference.

use crate::engine::toolkit::{Buffer, reused};

reused!([u32; 2], [(u32, u32); 2]);

const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
enum Direction {
    Forward,
    Backward,
}

/// A place in the successors or the predecessors of a node. It borrows nothing, so that a
/// traversal can update what it keeps beside the graph.
#[derive(Clone, Copy)]
pub struct Cursor {
    edge: u32,
    direction: Direction,
}

pub struct Graph {
    /// The latest edge of each node, in each direction.
    heads: Buffer<[u32; 2]>,
    /// In each direction, where the edge leads and the next edge of the same node.
    edges: Buffer<[(u32, u32); 2]>,
}

impl Graph {
    /// A graph of `nodes` nodes, with room for `capacity` nodes and as many edges.
    pub fn new(nodes: usize, capacity: usize) -> Graph {
        let mut heads = Buffer::with_capacity(capacity);
        heads.resize(nodes, [END; 2]);
        Graph { heads, edges: Buffer::with_capacity(capacity) }
    }

    #[inline]
    pub fn add_node(&mut self) -> usize {
        self.heads.push([END; 2]);
        self.heads.len() - 1
    }

    #[inline]
    pub fn add_edge(&mut self, from: usize, to: usize) {
        let edge = self.edges.len() as u32;
        let next_out = std::mem::replace(&mut self.heads[from][Direction::Forward as usize], edge);
        let next_in = std::mem::replace(&mut self.heads[to][Direction::Backward as usize], edge);
        self.edges.push([(to as u32, next_out), (from as u32, next_in)]);
    }

    /// The number of nodes and edges.
    pub fn size(&self) -> usize {
        self.heads.len() + self.edges.len()
    }

    #[inline]
    pub fn after(&self, node: usize) -> Cursor {
        Cursor {
            edge: self.heads[node][Direction::Forward as usize],
            direction: Direction::Forward,
        }
    }

    #[inline]
    pub fn before(&self, node: usize) -> Cursor {
        let direction = Direction::Backward;
        Cursor { edge: self.heads[node][direction as usize], direction }
    }

    #[inline]
    pub fn advance(&self, cursor: &mut Cursor) -> Option<usize> {
        let (node, next) = self.edges.get(cursor.edge as usize)?[cursor.direction as usize];
        cursor.edge = next;
        Some(node as usize)
    }

    /// Whether several edges lead to `node`.
    #[inline]
    pub fn is_join(&self, node: usize) -> bool {
        let backward = Direction::Backward as usize;
        let latest = self.edges.get(self.heads[node][backward] as usize);
        latest.is_some_and(|edge| edge[backward].1 != END)
    }

    /// The nodes that a cursor has yet to visit.
    #[inline]
    pub fn nodes(&self, mut cursor: Cursor) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || self.advance(&mut cursor))
    }
}
