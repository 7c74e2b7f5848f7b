//! Terms as the rules see them: immutable, shared, and with their free names at hand.
//!
//! As in the paper, CPS terms are expressions too, and reduce by the same rules.

use std::cell::Cell;

use super::arena::Arena;
use super::tags::{Constant, Primitive, Tag, Tags};
use crate::calculi::flowtyping::typing::Ty;
use crate::{Name, Span};

/// Slots from this one up share a bit of [`Node::free`], which no binder clears.
const SHARED_SLOT: u32 = 63;

/// A variable or a label. Equal names have equal slots, so shadowing is kept.
#[derive(Clone, Copy)]
pub struct Var {
    pub slot: u32,
    pub spelling: Spelling,
}

#[derive(Clone, Copy)]
pub enum Spelling {
    Source(Name),
    /// A variable that CPS made: `x` or `k` and its slot.
    Generated(char),
}

impl Var {
    fn bit(self) -> u64 {
        1 << self.slot.min(SHARED_SLOT)
    }

    fn own_bit(self) -> u64 {
        self.bit() & !(1 << SHARED_SLOT)
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Var) -> bool {
        self.slot == other.slot
    }
}

pub type Expr<'a> = &'a Node<'a>;

pub struct Node<'a> {
    pub op: Op<'a>,
    pub operands: &'a [Expr<'a>],
    pub span: Span,
    /// A bit for each free variable and label.
    free: Cell<u64>,
    /// What has been worked out about a closed term, so that the next state need not repeat it.
    pub memo: Memo<'a>,
}

#[derive(Default)]
pub struct Memo<'a> {
    pub least_type: Cell<Option<Ty<'a>>>,
    /// Φ of a function, and C with the final continuation of anything else.
    pub cps: Cell<Option<Expr<'a>>>,
    /// The key of the last Ŝ under which the flow analysis accepted it, or 0.
    pub accepted_under: Cell<u64>,
}

/// What a node is. Operands are as in [`Kind`](super::Kind).
#[derive(Clone, Copy)]
pub enum Op<'a> {
    Constant(Constant),
    Variable(Var),
    Location(usize),
    TagErr,
    Let(Var),
    Func(&'a Signature<'a>),
    App,
    If,
    Label(&'a (Var, Ty<'a>)),
    Break(Var),
    As(Ty<'a>),
    Primitive(Primitive, &'a Site<'a>),
    /// `func(x) { M }`, an unannotated function that CPS made.
    Continuation(Var),
    /// The final continuation, `k`.
    Halt,
}

pub struct Signature<'a> {
    pub params: &'a [(Var, Ty<'a>)],
    pub result: Ty<'a>,
}

/// Notes on one primitive of the source, shared by all its copies. The evaluator never reads them.
#[derive(Default)]
pub struct Site<'a> {
    /// The T that the first use of T-Ref or T-SetRef chose. These rules have no least type.
    pub recorded: Cell<Option<Ty<'a>>>,
    /// The tags that insertion has found this `deref` to give.
    pub tags_read: Cell<Tags>,
    /// Whether insertion must leave this `deref` without a check.
    pub stays_bare: Cell<bool>,
}

impl<'a> Arena<'a> {
    #[inline(always)]
    pub fn node<const N: usize>(
        &'a self,
        op: Op<'a>,
        operands: [Expr<'a>; N],
        span: Span,
    ) -> Expr<'a> {
        self.node_over(op, self.alloc(operands), span)
    }

    /// Most callers know `op`, and so which of these cases applies.
    #[inline(always)]
    pub fn node_over(&'a self, op: Op<'a>, operands: &'a [Expr<'a>], span: Span) -> Expr<'a> {
        let below = operands.iter().fold(0, |free, operand| free | operand.free.get());
        let free = match op {
            Op::Variable(x) | Op::Break(x) => below | x.bit(),
            Op::Let(x) => operands[0].free.get() | operands[1].free.get() & !x.own_bit(),
            Op::Continuation(x) | Op::Label(&(x, _)) => below & !x.own_bit(),
            Op::Func(signature) => {
                signature.params.iter().fold(below, |free, (x, _)| free & !x.own_bit())
            }
            _ => below,
        };
        self.alloc(Node { op, operands, span, free: Cell::new(free), memo: Memo::default() })
    }

    /// A variable that differs from those of the source and from those of every other `level`.
    #[inline]
    pub fn fresh(&'a self, letter: char, level: u32) -> (Var, Expr<'a>) {
        let x =
            Var { slot: self.source_slots.get() + level, spelling: Spelling::Generated(letter) };
        let place = 2 * level as usize + usize::from(letter == 'k');
        let known = self.generated.borrow().get(place).copied().flatten();
        (x, known.unwrap_or_else(|| self.first_occurrence(x, place)))
    }

    #[inline(never)]
    fn first_occurrence(&'a self, x: Var, place: usize) -> Expr<'a> {
        let mut generated = self.generated.borrow_mut();
        if generated.len() <= place {
            generated.resize(place + 64, None);
        }
        generated[place].insert(self.node(Op::Variable(x), [], Span::NONE))
    }

    /// `e` with each operand mapped.
    #[inline]
    pub fn rebuilt(
        &'a self,
        e: Expr<'a>,
        mut map: impl FnMut(usize, Expr<'a>) -> Expr<'a>,
    ) -> Expr<'a> {
        self.charge(e.operands.len());
        let operands = self.slice(e.operands.iter().enumerate().map(|(at, old)| map(at, old)));
        self.node_over(e.op, operands, e.span)
    }
}

impl<'a> Node<'a> {
    /// The operands of a node that has `N`.
    #[inline]
    pub fn parts<const N: usize>(&self) -> [Expr<'a>; N] {
        self.operands.try_into().expect("each kind of node has its number of operands")
    }

    #[inline]
    pub fn is_value(&self) -> bool {
        self.tag().is_some() || matches!(self.op, Op::Variable(_))
    }

    /// δ₁(typeof, v), for a value other than a variable.
    #[inline]
    pub fn tag(&self) -> Option<Tag> {
        match self.op {
            Op::Constant(constant) => Some(constant.tag()),
            Op::Location(_) => Some(Tag::Location),
            Op::Func(_) | Op::Continuation(_) | Op::Halt => Some(Tag::Function),
            _ => None,
        }
    }

    /// The operands that an evaluation context can reach, in the order of evaluation.
    #[inline]
    pub fn strict_operands(&self) -> &'a [Expr<'a>] {
        match self.op {
            Op::Let(_) | Op::If => &self.operands[..1],
            Op::Func(_) | Op::Continuation(_) => &[],
            _ => self.operands,
        }
    }

    /// False only if `x` is not free here.
    #[inline]
    pub fn may_mention(&self, x: Var) -> bool {
        self.free.get() & x.bit() != 0
    }

    /// True only if no variable or label is free here.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.free.get() == 0
    }

    /// Clears the shared bit of a term that is known to stand under no binder.
    #[inline]
    pub fn mark_outermost(&self) {
        self.free.set(self.free.get() & !(1 << SHARED_SLOT));
    }

    /// Whether this node is `label: T { … }`.
    pub fn is_label(&self, label: Var) -> bool {
        matches!(self.op, Op::Label((own, _)) if *own == label)
    }
}

/// A term with values for its variables: a substitution that has not been carried out.
#[derive(Clone, Copy)]
pub struct Closure<'a> {
    pub expr: Expr<'a>,
    bindings: Option<&'a Binding<'a>>,
}

struct Binding<'a> {
    slot: u32,
    value: Closure<'a>,
    outer: Option<&'a Binding<'a>>,
}

impl<'a> Closure<'a> {
    #[inline]
    pub fn new(expr: Expr<'a>) -> Closure<'a> {
        Closure { expr, bindings: None }
    }

    #[inline]
    pub fn operand(self, at: usize) -> Closure<'a> {
        Closure { expr: self.expr.operands[at], ..self }
    }

    /// With `x` standing for `value`, which is already [resolved](Closure::resolved).
    #[inline]
    pub fn binding(self, x: Var, value: Closure<'a>, arena: &'a Arena<'a>) -> Closure<'a> {
        if !self.expr.may_mention(x) {
            return self;
        }
        let binding = arena.alloc(Binding { slot: x.slot, value, outer: self.bindings });
        Closure { bindings: Some(binding), ..self }
    }

    /// What a bound variable stands for. Anything else stands for itself.
    #[inline]
    pub fn resolved(self, arena: &Arena<'a>) -> Closure<'a> {
        const LINKS_PER_UNIT_OF_WORK: usize = 32;
        let Op::Variable(x) = self.expr.op else { return self };
        let found = std::iter::successors(self.bindings, |binding| binding.outer)
            .enumerate()
            .find(|(_, binding)| binding.slot == x.slot);
        found.map_or(self, |(links, binding)| {
            arena.charge(links / LINKS_PER_UNIT_OF_WORK);
            binding.value
        })
    }
}
