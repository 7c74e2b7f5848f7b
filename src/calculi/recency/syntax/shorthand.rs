//! Brings a parsed program into A-normal form (Fig. 2), in which every operand is a value.

use rustc_hash::FxHashSet;

use super::{Kind, Term};
use crate::engine::syntax::binding::each_name;
use crate::{Name, rename_apart};

/// The first argument of a method call, until its object has a name. No program can use `_`.
pub(super) const RECEIVER: Kind = Kind::Var(Name::WILDCARD);

/// Names each nested operand with a `let`, from left to right. A program that has none is unchanged.
pub(super) fn expand(mut program: Term) -> Term {
    if has_inner_let(&mut program) {
        // Its variable will be in scope for more than it was.
        rename_apart(&mut program);
    }
    let mut expander = Expander::default();
    each_name(&mut program, &mut |_, name| _ = expander.taken.insert(*name));
    expander.expression(&mut program);
    program
}

/// Whether a child is an expression of its own, rather than an operand or the header of a let.
fn is_body(parent: &Kind) -> fn(usize) -> bool {
    match parent {
        Kind::Let(..) | Kind::If(..) => |child| child > 0,
        Kind::Summary(..) | Kind::Demote(..) | Kind::Function(..) | Kind::Lambda(..) => |_| true,
        _ => |_| false,
    }
}

fn has_inner_let(term: &mut Term) -> bool {
    let is_body = is_body(&term.kind);
    term.children().enumerate().any(|(at, child)| {
        !is_body(at) && matches!(child.kind, Kind::Let(..) | Kind::Demote(..))
            || has_inner_let(child)
    })
}

#[derive(Default)]
struct Expander {
    taken: FxHashSet<Name>,
    numbered: usize,
    /// The lets and demotions of the open expressions, in order, each with a hole for its body.
    lines: Vec<Term>,
}

impl Expander {
    fn expression(&mut self, term: &mut Term) {
        let first = self.lines.len();
        self.statement(term);
        for mut line in self.lines.drain(first..).rev() {
            *line.body() = term.take();
            *term = line;
        }
    }

    /// Moves all but the last statement of `term` to the lines.
    fn statement(&mut self, term: &mut Term) {
        while let Kind::Let(..) | Kind::Demote(..) = term.kind {
            let rest = term.body().take();
            if let Kind::Let(_, header, _) = &mut term.kind {
                self.statement(header);
            }
            self.lines.push(std::mem::replace(term, rest));
        }
        if let Kind::Call(method, this) = &mut term.kind
            && let (Kind::Read(object, _), true) = (&mut method.kind, this.kind == RECEIVER)
        {
            self.operand(object, |value| matches!(value.kind, Kind::Var(_)));
            this.clone_from(object);
        }
        let is_body = is_body(&term.kind);
        for (at, child) in term.children().enumerate() {
            if is_body(at) { self.expression(child) } else { self.operand(child, Term::is_value) }
        }
    }

    /// Leaves a new variable in place of `term`, unless it may stay.
    fn operand(&mut self, term: &mut Term, may_stay: fn(&Term) -> bool) {
        self.statement(term);
        if may_stay(term) {
            return;
        }
        let (x, span) = (self.fresh(), term.span);
        let header = std::mem::replace(term, Term { kind: Kind::Var(x), span });
        self.lines.push(Term { kind: Kind::Let(x, Box::new(header), Kind::Udf.boxed()), span });
    }

    fn fresh(&mut self) -> Name {
        loop {
            self.numbered += 1;
            let name = Name::new("v").numbered(self.numbered);
            if !self.taken.contains(&name) {
                return name;
            }
        }
    }
}
