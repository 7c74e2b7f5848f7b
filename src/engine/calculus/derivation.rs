//! Derivations as data, recorded by the same lines that run the rules.

use std::cell::Cell;

use super::{Context, Entry, Rejection, Rule};
use crate::engine::syntax::Span;

/// Recording stops at this much text, since each step may print the whole program.
const MAX_RECORDED_BYTES: usize = 4 << 20;
const BYTES_PER_STEP: usize = 200;

/// Identifies a recorded step, for [`Evidence::step`](crate::Evidence::step).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StepId(pub(crate) Option<u32>);

/// One use of a rule.
#[derive(Clone, Debug)]
pub(crate) struct Inference {
    pub rule: &'static str,
    pub span: Span,
    /// `None` if the rule was begun and never concluded.
    pub conclusion: Option<String>,
    /// Its own premise that failed, with the reason.
    pub failure: Option<String>,
    /// Places in [`Derivations::steps`].
    pub premises: Vec<usize>,
}

/// A titled derivation, or a sequence of them such as the steps of a reduction.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub title: String,
    pub roots: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Derivations {
    pub steps: Vec<Inference>,
    pub sections: Vec<Section>,
    pub truncated: bool,
    pub last_concluded: StepId,
    open: Vec<usize>,
    bytes: usize,
}

impl Derivations {
    pub fn start_section(&mut self, title: String) {
        self.sections.push(Section { title, roots: Vec::new() });
    }

    fn open(&mut self, rule: &'static str, span: Span) -> StepId {
        self.bytes += BYTES_PER_STEP;
        if self.bytes > MAX_RECORDED_BYTES {
            self.truncated = true;
            return StepId(None);
        }
        let id = self.steps.len();
        self.steps.push(Inference {
            rule,
            span,
            conclusion: None,
            failure: None,
            premises: Vec::new(),
        });
        match (self.open.last(), self.sections.last_mut()) {
            (Some(&parent), _) => self.steps[parent].premises.push(id),
            (None, Some(section)) => section.roots.push(id),
            (None, None) => {
                self.sections.push(Section { title: "Derivation".into(), roots: vec![id] })
            }
        }
        self.open.push(id);
        StepId(Some(id as u32))
    }
}

/// One use of a rule, from [`Context::begin`] to [`conclude`](Step::conclude). Rules begun in
/// between are its premises. Coverage, derivations and errors all come from these calls, and no
/// closure given to them runs during a search.
///
/// ```
/// # use lemmafuzz::{catalog, Context, Rejection, Rule, Span};
/// catalog! { enum Rules: Rule { Even => Rule::new("EVEN") } }
///
/// fn even(n: u32, cx: &Context) -> Result<(), Rejection> {
///     let rule = cx.begin(Rules::Even, Span::NONE);
///     rule.require(1, n % 2 == 0, || format!("{n} is odd"))?;
///     rule.conclude(|| format!("⊢ {n} even"));
///     Ok(())
/// }
/// ```
#[must_use]
pub struct Step<'a> {
    cx: &'a Context,
    rule: u32,
    id: StepId,
    span: Cell<Span>,
}

impl Context {
    /// Begins a use of `rule` on the node at `span`.
    #[inline]
    pub fn begin(&self, rule: impl Entry<Rule>, span: Span) -> Step<'_> {
        let id = if self.is_wary() { self.open(rule, span) } else { StepId(None) };
        Step { cx: self, rule: rule.index() as u32, id, span: Cell::new(span) }
    }

    #[cold]
    #[inline(never)]
    fn open(&self, rule: impl Entry<Rule>, span: Span) -> StepId {
        self.inspect(rule);
        if !self.recording.get() {
            return StepId(None);
        }
        self.derivations.borrow_mut().open(rule.entry().name, span)
    }

    #[cold]
    fn close(&self, id: usize) {
        let open = &mut self.derivations.borrow_mut().open;
        if let Some(at) = open.iter().rposition(|open| *open == id) {
            open.remove(at);
        }
    }

    /// Starts a titled part of the explanation, such as `Typing` or `Reduction`.
    #[inline]
    pub fn section(&self, title: impl std::fmt::Display) {
        if self.recording.get() {
            self.derivations.borrow_mut().start_section(title.to_string());
        }
    }

    /// Runs rules whose derivations would only be noise, such as the re-typing of every state.
    #[inline]
    pub fn unrecorded<R>(&self, body: impl FnOnce() -> R) -> R {
        let was_recording = self.recording.replace(false);
        let result = body();
        self.recording.set(was_recording);
        result
    }
}

impl Step<'_> {
    /// Fails premise number `premise` unless `holds`.
    #[inline]
    pub fn require(
        &self,
        premise: u8,
        holds: bool,
        why: impl FnOnce() -> String,
    ) -> Result<(), Rejection> {
        if holds { Ok(()) } else { Err(self.fail(premise, why)) }
    }

    /// Makes later failures of this step point at `span`, usually that of an operand.
    #[inline]
    pub fn at(&self, span: Span) -> &Self {
        self.span.set(span);
        self
    }

    /// Continues as a use of `rule`, for rules that only the result of a shared premise tells apart.
    #[inline]
    pub fn becomes(&mut self, rule: impl Entry<Rule>) {
        self.rule = self.cx.place(rule) as u32;
        if let Some(id) = self.id.0 {
            self.cx.derivations.borrow_mut().steps[id as usize].rule = rule.entry().name;
        }
    }

    /// Fails premise number `premise`, counted from 1.
    #[cold]
    pub fn fail(&self, premise: u8, why: impl FnOnce() -> String) -> Rejection {
        let rule = self.rule as usize;
        self.cx.counters.fail(rule, premise);
        let message = self.cx.text(why);
        if let Some(id) = self.id.0 {
            self.cx.derivations.borrow_mut().steps[id as usize].failure =
                Some(format!("premise {premise}: {message}"));
        }
        Rejection { rule: self.cx.rule_table[rule].name, premise, span: self.span.get(), message }
    }

    /// Ends the step with its conclusion, in the paper's notation.
    #[inline]
    pub fn conclude(self, judgment: impl FnOnce() -> String) -> StepId {
        self.cx.counters.fire(self.rule as usize);
        if let Some(id) = self.id.0 {
            self.record(id as usize, judgment);
        }
        self.id
    }

    #[cold]
    #[inline(never)]
    fn record(&self, id: usize, judgment: impl FnOnce() -> String) {
        let fits = self.cx.derivations.borrow().bytes < 2 * MAX_RECORDED_BYTES;
        let conclusion = if fits { judgment() } else { "…".into() };
        let mut derivations = self.cx.derivations.borrow_mut();
        derivations.bytes += conclusion.len();
        derivations.steps[id].conclusion = Some(conclusion);
        derivations.last_concluded = self.id;
    }
}

impl Drop for Step<'_> {
    #[inline]
    fn drop(&mut self) {
        if let Some(id) = self.id.0 {
            self.cx.close(id as usize);
        }
    }
}
