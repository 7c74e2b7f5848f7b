//! Π, the approximated order of program points (Definitions 3.4, 3.5 and 3.9).

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::graph::{Cursor, Graph};
use crate::calculi::dataflow::syntax::{Expr, Point, Program};
use crate::engine::toolkit::{Buffer, Set, reused};

reused!(Place, (Point, Cursor));

/// The order that a graph generates. Its chains are the graph's paths, which are never listed:
/// there can be exponentially many.
pub struct Order {
    pub graph: Graph,
    places: Buffer<Place>,
    /// A point that comes strictly before itself, if there is one.
    pub on_cycle: Option<Point>,
    search: RefCell<Search>,
    /// The answers of the long searches for a path. Inference and the rules ask the same again and again.
    paths: RefCell<FxHashMap<(Point, Point), bool>>,
    /// The points that all searches have visited so far.
    pub work: Cell<usize>,
}

/// What one depth-first traversal tells of a point.
#[derive(Clone, Copy, Default)]
struct Place {
    /// When it was entered and left, counted from 1. Nested intervals mean that a path exists.
    entered: u32,
    left: u32,
    /// The nearest point at or before it that is a write, or where paths meet or start.
    landmark: u32,
}

#[derive(Default)]
struct Search {
    round: u32,
    last_visited: Buffer<u32>,
    pending: Buffer<Point>,
}

impl Order {
    pub fn new(graph: Graph, program: &Program<'_>, start: Point) -> Order {
        let mut order = Order {
            graph,
            places: Buffer::filled(program.nodes.len(), Place::default),
            on_cycle: None,
            search: RefCell::default(),
            paths: RefCell::default(),
            work: Cell::new(0),
        };
        let mut clock = 0;
        order.traverse(program, start, &mut clock);
        // Only dead code is left, and most programs have little.
        let mut others = 0..program.nodes.len();
        while (clock as usize) < program.nodes.len()
            && let Some(point) = others.next()
        {
            if order.places[point].entered == 0 {
                order.traverse(program, point, &mut clock);
            }
        }
        order
    }

    fn traverse(&mut self, program: &Program<'_>, mut point: Point, clock: &mut u32) {
        let (graph, places) = (&self.graph, &mut self.places[..]);
        let mut waiting = Buffer::<(Point, Cursor)>::default();
        let mut via = None;
        loop {
            let is_landmark = matches!(program[point], Expr::Write(..)) || graph.is_join(point);
            let landmark = via.filter(|_| !is_landmark).unwrap_or(point as u32);
            *clock += 1;
            places[point] = Place { entered: *clock, left: 0, landmark };
            let mut successors = graph.after(point);
            let next = loop {
                match graph.advance(&mut successors) {
                    Some(next) if places[next].entered == 0 => break next,
                    Some(next) if places[next].left == 0 => {
                        self.on_cycle = self.on_cycle.or(Some(point));
                    }
                    Some(_) => {}
                    None => {
                        places[point].left = *clock;
                        let Some(earlier) = waiting.pop() else { return };
                        (point, successors) = earlier;
                    }
                }
            };
            waiting.push((point, successors));
            (via, point) = (Some(places[point].landmark), next);
        }
    }

    /// Whether `earlier ⊑ later`.
    #[inline]
    pub fn precedes(&self, earlier: Point, later: Point) -> bool {
        self.is_ancestor(earlier, later) || self.has_path(earlier, later)
    }

    #[inline]
    fn is_ancestor(&self, earlier: Point, later: Point) -> bool {
        let (outer, inner) = (self.places[earlier], self.places[later]);
        outer.entered <= inner.entered && inner.entered <= outer.left
    }

    fn has_path(&self, earlier: Point, later: Point) -> bool {
        const LONG: usize = 24;
        if let Some(known) = self.paths.borrow().get(&(earlier, later)) {
            return *known;
        }
        let (mut found, before) = (false, self.work.get());
        self.explore(earlier, |point, pending| {
            found = self.is_ancestor(point, later);
            if found {
                pending.clear();
            } else {
                self.graph.nodes(self.graph.after(point)).for_each(|next| pending.push(next));
            }
        });
        if self.work.get() - before > LONG {
            self.paths.borrow_mut().insert((earlier, later), found);
        }
        found
    }

    /// The successors of `p` that a longer path from it leads to as well, and perhaps other points.
    pub fn beyond_successors(&self, p: Point) -> Set {
        let after = |point| self.graph.nodes(self.graph.after(point));
        let mut beyond = Set::EMPTY;
        if after(p).nth(1).is_some() {
            self.explore(p, |point, pending| {
                pending.extend(after(point));
                after(point).filter(|_| point != p).for_each(|later| beyond.insert(later));
            });
        }
        beyond
    }

    /// Whether a path leads from `earlier` to `later` through points that are all `passable`.
    pub fn leads_past(
        &self,
        earlier: Point,
        later: Point,
        passable: impl Fn(Point) -> bool,
    ) -> bool {
        let mut found = false;
        self.explore(earlier, |point, pending| {
            found = point == later;
            if found {
                pending.clear();
            } else if point == earlier || passable(point) {
                pending.extend(self.graph.nodes(self.graph.after(point)));
            }
        });
        found
    }

    /// Walks down every p-chain from `p`, for as long as `goes_on` says so of the points on it. It
    /// asks once about each write that it meets and about `site`, and may pass over other points.
    #[inline]
    pub fn walk_back(&self, p: Point, site: Option<Point>, mut goes_on: impl FnMut(Point) -> bool) {
        let landmark = |point: Point| {
            let landmark = self.places[point].landmark;
            let is_nearer = |site: &Point| {
                self.places[*site].landmark == landmark && self.is_ancestor(*site, point)
            };
            site.filter(is_nearer).unwrap_or(landmark as Point)
        };
        self.explore(landmark(p), |point, pending| {
            if goes_on(point) {
                self.graph.nodes(self.graph.before(point)).for_each(|q| pending.push(landmark(q)));
            }
        });
    }

    /// Visits `start`, and once each the points that `visit` adds to those pending.
    #[inline]
    fn explore(&self, start: Point, mut visit: impl FnMut(Point, &mut Vec<Point>)) {
        let Search { round, last_visited, pending } = &mut *self.search.borrow_mut();
        last_visited.resize(self.places.len(), 0);
        *round += 1;
        pending.push(start);
        let mut work = self.work.get();
        while let Some(point) = pending.pop() {
            work += 1;
            if std::mem::replace(&mut last_visited[point], *round) != *round {
                visit(point, pending);
            }
        }
        self.work.set(work);
    }
}
