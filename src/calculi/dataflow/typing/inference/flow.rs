//! Least solutions of inclusions between sets.

use crate::calculi::dataflow::typing::graph::Graph;
use crate::engine::toolkit::{Buffer, Set, reused};

reused!(Node);

/// An unknown set.
pub(super) type Unknown = usize;

/// The unknown that is always ∅.
pub(super) const EMPTY: Unknown = 0;

const UNVISITED: u32 = 0;
const SOLVED: u32 = u32::MAX;

struct Node {
    set: Set,
    /// [`UNVISITED`], [`SOLVED`], or the least depth on the stack that it is known to include.
    depth: u32,
    is_fixed: bool,
    /// A member that the set gets as soon as it has any other.
    unless_empty: Option<u32>,
}

/// Unknowns with lower bounds. Each is solved when it is first asked for, so sets that nothing
/// needs cost nothing.
pub(super) struct Flow {
    /// An edge leads from a set to one that includes it.
    graph: Graph,
    nodes: Buffer<Node>,
    stack: Buffer<Unknown>,
    /// How many unions have been taken, weighted by size.
    pub(super) work: usize,
}

impl Flow {
    pub(super) fn new(capacity: usize) -> Flow {
        let (graph, nodes) = (Graph::new(0, capacity), Buffer::with_capacity(capacity));
        let mut flow = Flow { graph, nodes, stack: Buffer::with_capacity(32), work: 0 };
        flow.fixed(Set::EMPTY);
        flow
    }

    pub(super) fn size(&self) -> usize {
        self.graph.size()
    }

    /// A new unknown that has at least these members.
    #[inline]
    pub(super) fn at_least(&mut self, set: Set) -> Unknown {
        self.nodes.push(Node { set, depth: UNVISITED, is_fixed: false, unless_empty: None });
        self.graph.add_node()
    }

    /// A new unknown that is this set, whatever else is asked of it.
    #[inline]
    pub(super) fn fixed(&mut self, set: Set) -> Unknown {
        self.nodes.push(Node { set, depth: SOLVED, is_fixed: true, unless_empty: None });
        self.graph.add_node()
    }

    /// Asks that `lower ⊆ upper`, where `upper` has not been solved yet.
    #[inline]
    pub(super) fn include(&mut self, lower: Unknown, upper: Unknown) {
        if lower != EMPTY && lower != upper && !self.nodes[upper].is_fixed {
            self.graph.add_edge(lower, upper);
        }
    }

    /// An unknown for `one ∪ other`.
    #[inline]
    pub(super) fn union(&mut self, one: Unknown, other: Unknown) -> Unknown {
        if one == EMPTY || one == other {
            return other;
        }
        if other == EMPTY {
            return one;
        }
        let union = self.at_least(Set::EMPTY);
        self.include(one, union);
        self.include(other, union);
        union
    }

    /// An unknown for `unknown ∪ {member}`.
    #[inline]
    pub(super) fn with(&mut self, unknown: Unknown, member: usize) -> Unknown {
        let extended = self.at_least(Set::of(member));
        self.include(unknown, extended);
        extended
    }

    /// As [`with`](Flow::with), but ∅ for as long as `unknown` is. T-LET-1 needs it.
    #[inline]
    pub(super) fn with_unless_empty(&mut self, unknown: Unknown, member: usize) -> Unknown {
        let extended = self.at_least(Set::EMPTY);
        self.nodes[extended].unless_empty = Some(member as u32);
        self.include(unknown, extended);
        extended
    }

    /// Adds members to an unknown, solved or not. Returns whether that may have changed a solution.
    pub(super) fn add(&mut self, unknown: Unknown, members: &Set) -> bool {
        let node = &mut self.nodes[unknown];
        self.work += 1 + members.weight();
        if node.is_fixed || members.is_subset(&node.set) {
            return false;
        }
        node.set |= members;
        if node.depth != SOLVED {
            return false;
        }
        node.unless_empty.into_iter().for_each(|member| node.set.insert(member as usize));
        let (set, mut uppers) = (node.set.clone(), self.graph.after(unknown));
        while let Some(upper) = self.graph.advance(&mut uppers) {
            self.add(upper, &set);
        }
        true
    }

    #[inline]
    pub(super) fn solve(&mut self, unknown: Unknown) -> Set {
        if self.nodes[unknown].depth != SOLVED {
            self.visit(unknown);
        }
        self.nodes[unknown].set.clone()
    }

    /// DeRemer and Pennello's digraph algorithm: one union for each edge, even with cycles.
    fn visit(&mut self, unknown: Unknown) {
        self.stack.push(unknown);
        let depth = self.stack.len() as u32;
        self.nodes[unknown].depth = depth;
        let mut lowers = self.graph.before(unknown);
        while let Some(lower) = self.graph.advance(&mut lowers) {
            if self.nodes[lower].depth == UNVISITED {
                self.visit(lower);
            }
            let (set, lower_depth) = (self.nodes[lower].set.clone(), self.nodes[lower].depth);
            let node = &mut self.nodes[unknown];
            node.set |= &set;
            node.depth = node.depth.min(lower_depth);
        }
        let node = &mut self.nodes[unknown];
        if node.depth != depth {
            return;
        }
        if self.stack.len() > depth as usize || node.unless_empty.is_some() {
            return self.settle(depth as usize - 1);
        }
        node.depth = SOLVED;
        self.stack.pop();
    }

    /// The unknowns on the stack from `start` up include one another, and the first has all members.
    fn settle(&mut self, start: usize) {
        let mut set = std::mem::take(&mut self.nodes[self.stack[start]].set);
        if !set.is_empty() {
            let waiting = self.stack[start..].iter().filter_map(|at| self.nodes[*at].unless_empty);
            waiting.for_each(|member| set.insert(member as usize));
        }
        for at in self.stack.drain(start..) {
            (self.nodes[at].set, self.nodes[at].depth) = (set.clone(), SOLVED);
        }
    }
}
