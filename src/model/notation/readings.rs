//! Takes the one reading out of a chart, or else two to show.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::earley::{Chart, Child, Link, NONE};
use super::grammar::{Action, Symbol};
use super::*;
use crate::Span;
use crate::model::reading::Problem;

/// One way to read a node, or an item up to its dot.
#[derive(Clone, Copy, Default)]
struct Reading {
    penalty: u32,
    embeddings: u32,
    /// Equal for readings that differ only in how sorts are embedded.
    outline: u64,
    /// The outline of the last part.
    last: u64,
    link: u32,
    /// The readings of the link's item and child.
    before: u32,
    child: u32,
}

type Few = SmallVec<[u32; 2]>;

struct Reader<'a> {
    chart: &'a Chart<'a>,
    readings: Vec<Reading>,
    /// By the first link of a node or an item.
    known: FxHashMap<u32, Few>,
}

impl Chart<'_> {
    pub fn only_reading(&self) -> Result<Term, Problem> {
        let mut reader =
            Reader { chart: self, readings: vec![Reading::default()], known: FxHashMap::default() };
        let mut best = Few::new();
        for root in &self.roots {
            for reading in reader.read(self.nodes[*root as usize].links, true) {
                reader.offer(&mut best, reader.readings[reading as usize]);
            }
        }
        let whole = 0..self.tokens.len() as u32;
        match best[..] {
            [only] => Ok(reader.term(only, whole)),
            [one, other] => {
                Err(self.ambiguity(&reader.term(one, whole.clone()), &reader.term(other, whole)))
            }
            _ => Err(Problem::new(self.text.span, "this text has no finite reading")),
        }
    }

    /// Shows the smallest part in which two readings differ.
    fn ambiguity(&self, mut one: &Term, mut other: &Term) -> Problem {
        while one.head == other.head && one.parts.len() == other.parts.len() {
            let pairs = || one.parts.iter().zip(&other.parts);
            let is_cut_alike = pairs().all(|(one, other)| one.span.bytes() == other.span.bytes());
            match pairs().find(|(one, other)| one != other) {
                Some(pair) if is_cut_alike => (one, other) = pair,
                _ => break,
            }
        }
        let mut shown =
            [one, other].map(|term| self.signature.print(&self.signature.grouped(term)));
        let mut help = "help: add parentheses, or give the form `@left` or `@right`";
        if shown[0] == shown[1] {
            help = "help: make the two forms differ, or pick one with a mark such as `:t#2:`";
            shown = [one, other].map(|term| {
                format!("{}, as {}", self.signature.print(term), self.signature.print_head(term))
            });
        }
        let [one_way, other_way] = shown;
        Problem::new(one.span, "this has two readings")
            .note(format!("one is: {one_way:.300}"))
            .note(format!("the other is: {other_way:.300}"))
            .note(help)
    }
}

impl Reader<'_> {
    /// Keeps the two best readings that really differ.
    fn offer(&mut self, best: &mut Few, new: Reading) {
        best.retain(|old| self.readings[*old as usize].penalty <= new.penalty);
        let old = |at: usize| self.readings[best[at] as usize];
        if !best.is_empty() && old(0).penalty < new.penalty {
            return;
        }
        let number = self.readings.len() as u32;
        match (0..best.len()).find(|at| old(*at).outline == new.outline) {
            Some(same) if old(same).embeddings > new.embeddings => best[same] = number,
            None if best.len() < 2 => best.push(number),
            _ => return,
        }
        self.readings.push(new);
    }

    fn read(&mut self, first: u32, is_node: bool) -> Few {
        if first == NONE {
            return Few::from_slice(&[0]);
        }
        if let Some(known) = self.known.get(&first) {
            return known.clone();
        }
        // A node that is met again while it is read has no reading through itself.
        self.known.insert(first, Few::new());
        let (chart, mut best, mut at) = (self.chart, Few::new(), first);
        while at != NONE {
            let link = chart.links[at as usize];
            let earlier = chart.items.get(link.before as usize).map_or(NONE, |item| item.links);
            let befores = deep(|| self.read(earlier, false));
            let children = match link.child {
                Child::Node(node) => deep(|| self.read(chart.nodes[node as usize].links, true)),
                Child::None | Child::Token(..) => Few::from_slice(&[0]),
            };
            for (before, child) in befores
                .iter()
                .flat_map(|before| children.iter().map(move |child| (*before, *child)))
            {
                let reading = self.joined(
                    link,
                    Reading { link: at, before, child, ..Reading::default() },
                    is_node,
                );
                self.offer(&mut best, reading);
            }
            at = link.next;
        }
        self.known.insert(first, best.clone());
        best
    }

    fn joined(&self, link: Link, mut new: Reading, is_node: bool) -> Reading {
        let (before, child) =
            (self.readings[new.before as usize], self.readings[new.child as usize]);
        let (signature, production) =
            (self.chart.signature, &self.chart.grammar.productions[link.production as usize]);
        new.penalty = before.penalty + child.penalty;
        new.embeddings = before.embeddings + child.embeddings;
        let part = match link.child {
            Child::None => None,
            Child::Node(_) => Some(child.outline),
            Child::Token(token, dot) => match production.right[dot as usize] {
                Symbol::Terminal(_) => None,
                symbol => {
                    // Where two sorts of names fit, the root decides, and else the first sort.
                    if let Symbol::Name(sort) = symbol {
                        let root = self.chart.tokens[token as usize].root;
                        let rank =
                            signature.name_sorts.iter().take_while(|other| **other != sort).count();
                        let has_root = root.is_some_and(|root| signature.roots[root].sort == sort);
                        new.penalty += if has_root { 0 } else { 1 + rank as u32 };
                    }
                    // To Ott the `1` of a form `t.1` is no number.
                    let is_terminal = self.chart.tokens[token as usize].terminal.is_some();
                    new.penalty += u32::from(
                        signature.dialect.is_ott && is_terminal && symbol == Symbol::Number,
                    );
                    Some(FxBuildHasher.hash_one((token, 1)))
                }
            },
        };
        (new.outline, new.last) = part.map_or((before.outline, before.last), |part| {
            (FxBuildHasher.hash_one((before.outline, part, 2)), part)
        });
        if is_node {
            new.penalty += production.penalty;
            new.outline = match production.action {
                Action::Pass => new.last,
                Action::Build(form) if signature.forms[form].is_injection() => {
                    new.embeddings += 1;
                    new.last
                }
                Action::Build(form) => match signature.forms[form].role {
                    role @ Role::Builtin(_) => FxBuildHasher.hash_one((new.outline, role, 3)),
                    _ => FxBuildHasher.hash_one((new.outline, form, 4)),
                },
                action => FxBuildHasher.hash_one((new.outline, action, 5)),
            };
        }
        new
    }

    fn term(&self, reading: u32, tokens: std::ops::Range<u32>) -> Term {
        let chart = self.chart;
        let production = &chart.grammar.productions
            [chart.links[self.readings[reading as usize].link as usize].production as usize];
        let (mut parts, mut at) = (Vec::new(), reading);
        while at != 0 {
            let Reading { link, before, child, .. } = self.readings[at as usize];
            match chart.links[link as usize].child {
                Child::None => {}
                Child::Node(node) => {
                    parts.push(deep(|| self.term(child, chart.nodes[node as usize].tokens.clone())))
                }
                Child::Token(token, dot) => {
                    let token = chart.tokens[token as usize];
                    let head = match production.right[dot as usize] {
                        Symbol::Meta(_) | Symbol::Context(_) => {
                            token.root.zip(token.name).map(|(root, name)| Head::Meta(root, name))
                        }
                        Symbol::Name(sort) => token.name.map(|name| Head::Name(sort, name)),
                        Symbol::Number => token.number.map(Head::Number),
                        Symbol::Terminal(_) | Symbol::Nonterminal(_) => None,
                    };
                    parts.extend(head.map(|head| Term::leaf(head).at(token.span)));
                }
            }
            at = before;
        }
        parts.reverse();
        let covered = &chart.tokens[tokens.start as usize..tokens.end as usize];
        let span = match (covered.first(), covered.last()) {
            (Some(first), Some(last)) => Span::new(first.span.bytes().start..last.span.bytes().end),
            _ => chart.text.span,
        };
        match production.action {
            Action::Pass => parts.remove(0),
            Action::Build(form) => Term::new(Head::Form(form), parts).at(span),
            Action::List(sort) => Term::new(Head::List(sort), parts).at(span),
            Action::Dots => Term::new(Head::Dots, parts).at(span),
            Action::Extend => {
                let mut list = parts.remove(0);
                list.parts.append(&mut parts);
                list.at(span)
            }
        }
    }
}
