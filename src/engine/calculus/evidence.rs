//! What a calculus tells the reader: results, rejections and the evidence for a refutation.

use std::fmt::{self, Display};

use super::StepId;
use crate::engine::syntax::Span;

/// The result of running or typing a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// `value`, `stuck`, `out-of-fuel`, `typed`, or a word of the calculus's own.
    pub outcome: &'static str,
    /// The value, the type, or why the run ended.
    pub text: String,
    /// Named lists, each of which is also a JSON field.
    pub lists: Vec<(&'static str, Vec<String>)>,
}

impl Answer {
    /// An answer with any outcome. A run's outcome other than `value` gives exit code 3.
    pub fn new(outcome: &'static str, text: impl Into<String>) -> Answer {
        Answer { outcome, text: text.into(), lists: Vec::new() }
    }

    /// The run ended in a value.
    pub fn value(value: impl Into<String>) -> Answer {
        Answer::new("value", value)
    }

    /// No rule applies.
    pub fn stuck(why: impl Into<String>) -> Answer {
        Answer::new("stuck", why)
    }

    /// The run did not end within the limit, which `limit` names: `10000 applications`.
    pub fn out_of_fuel(limit: impl Into<String>) -> Answer {
        Answer::new("out-of-fuel", limit)
    }

    /// The program has a type.
    pub fn typed(ty: impl Into<String>) -> Answer {
        Answer::new("typed", ty)
    }

    /// Adds a named list.
    pub fn list(mut self, name: &'static str, items: impl IntoIterator<Item: Display>) -> Answer {
        self.lists.push((name, items.into_iter().map(|item| item.to_string()).collect()));
        self
    }
}

impl Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.outcome {
            "value" | "typed" => f.write_str(&self.text),
            "out-of-fuel" if !self.text.is_empty() => write!(f, "out of fuel ({})", self.text),
            outcome if self.text.is_empty() => f.write_str(&outcome.replace('-', " ")),
            outcome => write!(f, "{}: {}", outcome.replace('-', " "), self.text),
        }
    }
}

/// A premise that fails. [`Step::fail`](crate::Step::fail) makes one.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{rule}{}: {message}", if *premise == 0 { String::new() } else { format!(", premise {premise}") })]
#[non_exhaustive]
pub struct Rejection {
    /// The rule's name.
    pub rule: &'static str,
    /// The premise, counted from 1 in the paper's order, side conditions last. It is 0 if no premise is
    /// at fault, as when no rule of a model has a matching conclusion.
    pub premise: u8,
    /// The node at fault.
    pub span: Span,
    /// What is wrong. Empty during a search.
    pub message: String,
}

/// Why a claim fails, in enough detail for a reader to check it against the paper.
#[derive(Clone, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct Evidence {
    /// What is wrong, in a sentence.
    pub summary: String,
    /// Labelled lines, such as what the run says and what the type says.
    pub facts: Vec<(&'static str, String)>,
    pub(crate) spans: Vec<Span>,
    pub(crate) step: Option<StepId>,
    pub(crate) diagram: Option<Diagram>,
}

impl Evidence {
    /// Evidence with this summary.
    pub fn new(summary: impl Into<String>) -> Evidence {
        Evidence { summary: summary.into(), ..Evidence::default() }
    }

    /// Adds a labelled line: `.fact("the run", …).fact("the type", …)`.
    pub fn fact(mut self, label: &'static str, text: impl Display) -> Evidence {
        self.facts.push((label, text.to_string()));
        self
    }

    /// Adds an occurrence at fault, the main one first.
    pub fn at(mut self, span: Span) -> Evidence {
        self.spans.extend(span.known());
        self
    }

    /// Names the step that fails. By default it is the one concluded last before the refutation.
    pub fn step(self, step: StepId) -> Evidence {
        Evidence { step: Some(step), ..self }
    }

    /// Adds a picture for the HTML report.
    pub fn diagram(self, diagram: Diagram) -> Evidence {
        Evidence { diagram: Some(diagram), ..self }
    }
}

/// A directed graph, drawn from top to bottom. It may have cycles.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    pub(crate) caption: String,
    pub(crate) nodes: Vec<(String, Option<&'static str>)>,
    pub(crate) edges: Vec<(usize, usize)>,
}

impl Diagram {
    /// An empty graph.
    pub fn new(caption: impl Into<String>) -> Diagram {
        Diagram { caption: caption.into(), ..Diagram::default() }
    }

    /// Adds a node and returns its number. One with a remark is highlighted.
    pub fn node(&mut self, label: impl Into<String>, remark: Option<&'static str>) -> usize {
        self.nodes.push((label.into(), remark));
        self.nodes.len() - 1
    }

    /// Adds an edge between two numbered nodes.
    pub fn edge(&mut self, from: usize, to: usize) {
        self.edges.push((from, to));
    }
}
