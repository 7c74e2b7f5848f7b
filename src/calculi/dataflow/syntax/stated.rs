//! The Π that a program may state for itself: `order {1 < 4 < 2, 3 < 5} e`.

use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashMap;

use super::printer::Commas;
use super::{Expr, Kind, Label, Point, Program, Term};

/// A relation whose reflexive and transitive closure is Π.
#[derive(Clone, Debug, PartialEq)]
pub enum Stated {
    /// The total order of [the text](Program::text_order).
    Text,
    /// Each label comes before the next of its chain.
    Chains(Vec<Vec<Label>>),
}

impl Stated {
    /// `body` under this order.
    pub fn around(self, body: Term) -> Term {
        Kind::Ordered(self.into(), body.into()).into()
    }

    /// Takes the labels that `body` will have in post-order, and forgets the points that it has lost.
    pub(super) fn follow(&mut self, body: &mut Term) {
        let Stated::Chains(chains) = self else { return };
        let (mut moved, mut count) = (FxHashMap::default(), 0);
        body.post_order(&mut |occurrence| {
            count += 1;
            moved.entry(occurrence.label).or_insert(count);
        });
        for chain in chains.iter_mut() {
            *chain = chain.iter().filter_map(|label| moved.get(label).copied()).collect();
        }
        chains.retain(|chain| chain.len() > 1);
    }
}

impl Display for Stated {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Stated::Chains(chains) = self else { return f.write_str("order {text}") };
        let text =
            |chain: &Vec<Label>| Vec::from_iter(chain.iter().map(Label::to_string)).join(" < ");
        write!(f, "order {{{}}}", Commas(chains.iter().map(text)))
    }
}

impl Term {
    /// The program without the order that it states.
    pub(in crate::calculi::dataflow) fn body(&self) -> &Term {
        if let Kind::Ordered(_, body) = &self.kind { body } else { self }
    }
}

impl Program<'_> {
    /// Every point in post-order, except that an abstraction comes before its body, as T-ABS asks.
    pub fn text_order(&self) -> Vec<Point> {
        let mut points: Vec<Point> = (0..self.nodes.len()).collect();
        points.sort_by_key(|&p| match self[p] {
            Expr::Abs(..) => (p + 1 - self.nodes[p].size, Reverse(p)),
            _ => (p, Reverse(0)),
        });
        points
    }

    /// The chains that the program states, if it states its Π.
    pub fn stated_chains(&self) -> Option<Vec<Vec<Point>>> {
        let points = |chain: &Vec<Label>| chain.iter().filter_map(|at| self.point(*at)).collect();
        Some(match self.stated? {
            Stated::Text => vec![self.text_order()],
            Stated::Chains(chains) => chains.iter().map(points).collect(),
        })
    }
}
