//! An Earley parser that finds every reading that precedence leaves.
//!
//! A right operand is predicted with a limit on the forms along its left edge, and a left operand
//! is checked for a looser form along its right edge. That keeps a chain of operators linear.

use rustc_hash::FxHashMap;

use super::grammar::{Action, Grammar, Symbol};
use super::lexer::Token;
use super::*;
use crate::Span;
use crate::model::reading::{Problem, Text};

const MAX_LINKS: usize = 6_000_000;
pub const NONE: u32 = u32::MAX;

/// A nonterminal that is looked for from some token on.
struct Goal {
    origin: u32,
    /// The loosest level that a form with a left operand may have along its left edge.
    limit: u32,
    waiting: Vec<u32>,
    /// The nodes that are found for it in no tokens.
    empty: Vec<u32>,
}

/// A production, up to its dot.
#[derive(Clone, Copy)]
pub struct Item {
    production: u32,
    dot: u32,
    goal: u32,
    pub links: u32,
}

/// What a node has along its right edge.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Edge {
    /// The loosest form of the node's own sort that could take in what follows.
    open: u32,
    /// A bit for each sort.
    sorts: u64,
}

/// A nonterminal that is found.
pub struct Node {
    pub tokens: std::ops::Range<u32>,
    edge: Edge,
    pub links: u32,
}

#[derive(Clone, Copy)]
pub enum Child {
    None,
    Token(u32, u32),
    Node(u32),
}

/// One way to reach an item or a node: the item before, and what was read since.
#[derive(Clone, Copy)]
pub struct Link {
    pub production: u32,
    pub before: u32,
    pub child: Child,
    pub next: u32,
}

pub struct Chart<'a> {
    pub grammar: &'a Grammar,
    pub signature: &'a Signature,
    pub text: &'a Text,
    pub tokens: &'a [Token],
    pub mode: Mode,
    pub items: Vec<Item>,
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    /// The nodes for the whole text.
    pub roots: Vec<u32>,
    goals: Vec<Goal>,
    uses_precedence: bool,
    position: u32,
    /// What is known at this position.
    items_here: FxHashMap<(u32, u32, u32), u32>,
    nodes_here: FxHashMap<(u32, Edge), u32>,
    goals_here: FxHashMap<(usize, u32), u32>,
    new_nodes: Vec<(u32, u32)>,
}

impl<'a> Chart<'a> {
    pub fn parse(
        grammar: &'a Grammar,
        signature: &'a Signature,
        text: &'a Text,
        tokens: &'a [Token],
        (sort, mode): (SortId, Mode),
        uses_precedence: bool,
    ) -> Result<Chart<'a>, Problem> {
        let mut chart = Chart {
            grammar,
            signature,
            text,
            tokens,
            mode,
            items: Vec::new(),
            nodes: Vec::new(),
            links: Vec::new(),
            roots: Vec::new(),
            goals: Vec::new(),
            uses_precedence,
            position: 0,
            items_here: FxHashMap::default(),
            nodes_here: FxHashMap::default(),
            goals_here: FxHashMap::default(),
            new_nodes: Vec::new(),
        };
        chart.predict(sort, NONE);
        let mut first = 0;
        loop {
            let scanned = chart.close(first)?;
            let is_end = chart.position as usize == tokens.len();
            let whole = chart.nodes_here.iter().filter(|((goal, _), _)| *goal == 0);
            chart.roots = whole.map(|(_, node)| *node).collect();
            chart.roots.sort_unstable();
            if is_end && !chart.roots.is_empty() {
                return Ok(chart);
            }
            if scanned.is_empty() {
                return Err(chart.unexpected(first, sort));
            }
            chart.items_here.clear();
            chart.nodes_here.clear();
            chart.goals_here.clear();
            chart.position += 1;
            first = chart.items.len();
            for item in scanned {
                chart.advance(
                    item,
                    Child::Token(chart.position - 1, chart.items[item as usize].dot),
                );
            }
        }
    }

    fn next_symbol(&self, item: Item) -> Symbol {
        self.grammar.productions[item.production as usize].right[item.dot as usize]
    }

    fn form_of(&self, production: u32) -> Option<&'a Form> {
        let form = self.grammar.productions[production as usize].form;
        form.filter(|_| self.uses_precedence).map(|form| &self.signature.forms[form])
    }

    fn fits(&self, symbol: Symbol) -> bool {
        let Some(token) = self.tokens.get(self.position as usize) else { return false };
        let root = token.root.map(|root| &self.signature.roots[root]);
        match symbol {
            Symbol::Terminal(terminal) => token.terminal == Some(terminal),
            Symbol::Meta(sort) => root.is_some_and(|root| root.sort == sort && !root.is_context),
            Symbol::Context(context) => root.is_some_and(|root| root.subset == Some(context)),
            Symbol::Name(_) => token.name.is_some(),
            Symbol::Number => token.number.is_some(),
            Symbol::Nonterminal(_) => false,
        }
    }

    /// Works off the items from `next` on, and gives those that the next token fits.
    fn close(&mut self, mut next: usize) -> Result<Vec<u32>, Problem> {
        let mut scanned = Vec::new();
        loop {
            if self.links.len() + self.items.len() > MAX_LINKS {
                return Err(Problem::new(
                    self.span_here(),
                    "parsing is over its limit of work here",
                )
                .note("help: put parentheses around parts of a long chain"));
            }
            if let Some((goal, node)) = self.new_nodes.pop() {
                if self.nodes[node as usize].tokens.is_empty() {
                    self.goals[goal as usize].empty.push(node);
                }
                for at in 0..self.goals[goal as usize].waiting.len() {
                    self.advance(self.goals[goal as usize].waiting[at], Child::Node(node));
                }
                continue;
            }
            let Some(&item) = self.items.get(next) else { return Ok(scanned) };
            match self.next_symbol(item) {
                Symbol::Nonterminal(wanted) => {
                    let goal = self.predict(wanted, self.limit_after(item)) as usize;
                    self.goals[goal].waiting.push(next as u32);
                    for at in 0..self.goals[goal].empty.len() {
                        self.advance(next as u32, Child::Node(self.goals[goal].empty[at]));
                    }
                }
                symbol => scanned.extend(self.fits(symbol).then_some(next as u32)),
            }
            next += 1;
        }
    }

    fn limit_after(&self, item: Item) -> u32 {
        match self.form_of(item.production) {
            Some(form) if item.dot == 0 && form.is_left_open() => {
                self.goals[item.goal as usize].limit
            }
            Some(form) if item.dot as usize + 1 == form.layout.len() && form.is_right_open() => {
                form.level - u32::from(form.associativity == Associativity::Left)
            }
            _ => NONE,
        }
    }

    fn predict(&mut self, wanted: usize, limit: u32) -> u32 {
        let goal = self.goals.len() as u32;
        let known = *self.goals_here.entry((wanted, limit)).or_insert(goal);
        if known != goal {
            return known;
        }
        self.goals.push(Goal {
            origin: self.position,
            limit,
            waiting: Vec::new(),
            empty: Vec::new(),
        });
        for &number in &self.grammar.of[wanted] {
            let (production, number) = (&self.grammar.productions[number], number as u32);
            let is_too_loose = || {
                self.form_of(number).is_some_and(|form| form.level > limit && form.is_left_open())
            };
            match production.right.first() {
                _ if production.only_in.is_some_and(|mode| mode != self.mode) => {}
                None => self.complete(
                    goal,
                    Link { production: number, before: NONE, child: Child::None, next: NONE },
                ),
                Some(Symbol::Nonterminal(_)) if is_too_loose() => {}
                Some(symbol)
                    if !matches!(symbol, Symbol::Nonterminal(_)) && !self.fits(*symbol) => {}
                Some(_) => self.items.push(Item { production: number, dot: 0, goal, links: NONE }),
            }
        }
        goal
    }

    fn advance(&mut self, before: u32, child: Child) {
        let Item { production, dot, goal, .. } = self.items[before as usize];
        if let (0, Child::Node(node), Some(form)) = (dot, child, self.form_of(production)) {
            let open = self.nodes[node as usize].edge.open
                + u32::from(form.associativity == Associativity::Right);
            if form.is_left_open() && open > form.level {
                return;
            }
        }
        let link = Link { production, before, child, next: NONE };
        if dot as usize + 1 == self.grammar.productions[production as usize].right.len() {
            return self.complete(goal, link);
        }
        let item = *self.items_here.entry((production, dot + 1, goal)).or_insert_with(|| {
            self.items.push(Item { production, dot: dot + 1, goal, links: NONE });
            self.items.len() as u32 - 1
        });
        let next = std::mem::replace(&mut self.items[item as usize].links, self.links.len() as u32);
        self.links.push(Link { next, ..link });
    }

    fn complete(&mut self, goal: u32, link: Link) {
        let production = &self.grammar.productions[link.production as usize];
        let below = if let Child::Node(node) = link.child {
            self.nodes[node as usize].edge
        } else {
            Edge::default()
        };
        let own = 1 << (self.grammar.sorts[production.left] / 2 % 64);
        let open = match self.form_of(link.production) {
            Some(form) if form.is_right_open() => form.level.max(below.open),
            // It reaches its own sort again through others, as a `case` does through its arms.
            Some(form) if below.sorts & own != 0 && form.layout.len() > 1 => form.level,
            None if production.action == Action::Pass && production.right.len() == 2 => below.open,
            _ => 0,
        };
        let is_sort = production.left < self.signature.sorts.len();
        let edge = Edge { open, sorts: below.sorts | if is_sort { own } else { 0 } };
        let node = *self.nodes_here.entry((goal, edge)).or_insert_with(|| {
            self.nodes.push(Node {
                tokens: self.goals[goal as usize].origin..self.position,
                edge,
                links: NONE,
            });
            self.new_nodes.push((goal, self.nodes.len() as u32 - 1));
            self.nodes.len() as u32 - 1
        });
        let next = std::mem::replace(&mut self.nodes[node as usize].links, self.links.len() as u32);
        self.links.push(Link { next, ..link });
    }

    fn span_here(&self) -> Span {
        let end = self.tokens.last().map_or(self.text.span, |last| last.span).bytes().end;
        self.tokens.get(self.position as usize).map_or(Span::new(end..end), |token| token.span)
    }

    fn describe(&self, sort: SortId) -> String {
        let Sort { name, kind, .. } = &self.signature.sorts[sort];
        match kind {
            Kind::Internal | Kind::Numbers => format!("a {name}"),
            Kind::Names(_) => format!("a name (`{name}`)"),
            Kind::Item => format!("`{name}`"),
            Kind::Syntax | Kind::List(_) => format!("a term of `{name}`"),
        }
    }

    /// Lists what the items from `first` on were waiting for, those that had got furthest first.
    fn unexpected(&self, first: usize, sort: SortId) -> Problem {
        const MOST: usize = 6;
        let mut begun: Vec<Item> =
            self.items[first..].iter().copied().filter(|item| item.dot > 0).collect();
        let is_builtin = |item: &Item| {
            self.form_of(item.production).is_some_and(|form| matches!(form.role, Role::Builtin(_)))
        };
        begun.sort_by_key(|item| (std::cmp::Reverse(item.dot), is_builtin(item)));
        let mut wanted = Vec::from_iter((self.position == 0).then(|| self.describe(sort)));
        for item in begun {
            let shown = match self.next_symbol(item) {
                Symbol::Terminal(terminal) => {
                    format!("`{}`", self.grammar.terminals.texts[terminal])
                }
                Symbol::Nonterminal(nonterminal) => self.describe(self.grammar.sorts[nonterminal]),
                _ => continue,
            };
            wanted.extend((!wanted.contains(&shown)).then_some(shown));
        }
        if wanted.len() > MOST {
            wanted.splice(MOST - 1.., ["something else".to_owned()]);
        }
        wanted.extend((!self.roots.is_empty()).then(|| "the end".to_owned()));
        let last = wanted.pop().unwrap_or_else(|| self.describe(sort));
        let wanted =
            if wanted.is_empty() { last } else { format!("{} or {last}", wanted.join(", ")) };
        let found = match self.tokens.get(self.position as usize) {
            None => "the end".to_owned(),
            Some(Token { terminal: Some(terminal), .. }) => {
                format!("`{}`", self.grammar.terminals.texts[*terminal])
            }
            Some(Token { name: Some(name), root: Some(root), .. }) if self.mode == Mode::Rule => {
                format!("`{name}`, which is {}", self.describe(self.signature.roots[*root].sort))
            }
            Some(Token { name: Some(name), .. }) => format!("the name `{:.40}`", name.to_string()),
            Some(Token { number, .. }) => format!("the number {}", number.unwrap_or_default()),
        };
        Problem::new(self.span_here(), format!("expected {wanted}, found {found}"))
    }
}
