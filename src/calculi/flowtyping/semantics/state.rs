//! The store, and a term split into an evaluation context and its redex.

use std::fmt::{self, Display};

use smallvec::SmallVec;

use crate::calculi::flowtyping::syntax::{Arena, Expr};

pub type Store<'a> = SmallVec<[Expr<'a>; 8]>;

/// σ E⟨focus⟩. The focus is the next redex, `tagerr`, or the final value. It stays split between
/// steps, so that a step costs nothing for the depth of E.
#[derive(Clone)]
pub struct State<'a> {
    pub store: Store<'a>,
    pub(super) context: Option<&'a Frame<'a>>,
    pub focus: Expr<'a>,
    /// How many steps led here.
    pub steps: usize,
}

/// A node of E: `parent` with a hole in place of one operand.
pub struct Frame<'a> {
    pub parent: Expr<'a>,
    pub(super) hole: usize,
    pub(super) outer: Option<&'a Frame<'a>>,
}

impl<'a> State<'a> {
    /// σ e with an empty E, which can be shown but not yet stepped.
    pub fn unsplit(store: Store<'a>, e: Expr<'a>) -> State<'a> {
        State { store, context: None, focus: e, steps: 0 }
    }

    /// The frames of E, innermost first.
    pub fn frames(&self) -> impl Iterator<Item = &'a Frame<'a>> + use<'a> {
        std::iter::successors(self.context, |frame| frame.outer)
    }

    /// The whole term, E⟨focus⟩.
    pub fn term(&self, arena: &'a Arena<'a>) -> Expr<'a> {
        self.frames().fold(self.focus, |inner, frame| frame.plug(inner, arena))
    }

    /// The store and the whole term, to be printed.
    pub fn shown(&self, arena: &'a Arena<'a>) -> impl Display {
        /// A long run can build a context too deep to print.
        const MAX_FRAMES: usize = 1_000;
        let mut frames = self.frames();
        let term =
            frames.by_ref().take(MAX_FRAMES).fold(self.focus, |e, frame| frame.plug(e, arena));
        Shown { store: &self.store, term, is_whole: frames.next().is_none() }
    }
}

struct Shown<'s, 'a> {
    store: &'s [Expr<'a>],
    term: Expr<'a>,
    is_whole: bool,
}

impl Display for Shown<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_whole { self.term.fmt(f) } else { write!(f, "E⟨{}⟩", self.term) }?;
        self.store.iter().enumerate().try_for_each(|(l, value)| {
            write!(f, "{} ℓ{l} ↦ {value}", if l == 0 { "  with" } else { "," })
        })
    }
}

impl<'a> Frame<'a> {
    pub(super) fn plug(&self, e: Expr<'a>, arena: &'a Arena<'a>) -> Expr<'a> {
        arena.rebuilt(self.parent, |at, operand| if at == self.hole { e } else { operand })
    }
}
