//! Spares re-typing what a step has left as it was.
//!
//! A state shares its end with the state before. The typing of that end depends only on Σ and on the types
//! of its free variables, so it is kept for each suffix that no substitution can change before it is reached.

use super::types::{Sigma, Type};
use super::{Environments, Judgment, Typer, Typing};
use crate::calculi::recency::syntax::{Expr, UNBOUND};

/// Each holds a Σ, so one re-typing keeps only this many.
const MAX_NEW: usize = 32;
/// A step moves on by one or two.
const SEARCHED: usize = 8;

/// What the re-typing of one state leaves for the next.
#[derive(Default)]
pub struct Suffixes {
    /// Shortest first.
    known: Vec<Suffix>,
    /// The Σ′ of them all.
    exit: Sigma,
    /// The address of the next suffix of the state that is being re-typed, and how many more may be kept.
    next: usize,
    room: usize,
    is_at_start: bool,
}

struct Suffix {
    expr: Expr,
    sigma: Sigma,
    /// The type of its one free variable, if it has one.
    free: Option<Type>,
    typing: Typing,
    has_paired: bool,
}

impl Suffixes {
    pub(super) fn begin(&mut self, state: &Expr) {
        (self.next, self.room, self.is_at_start) = (state.address(), MAX_NEW, true);
    }

    #[inline]
    pub(super) fn is_next(&self, expr: &Expr) -> bool {
        self.next == expr.address()
    }
}

impl Typer<'_> {
    /// Nothing is typed after a suffix, so it does not matter that Γ′ is left out.
    pub(super) fn suffix(&mut self, expr: &Expr, env: &mut Environments) -> Judgment<Typing> {
        let Some(rest) = expr.spine().nth(1) else {
            self.suffixes.known.clear();
            (self.suffixes.next, self.suffixes.exit) = (0, env.sigma.clone());
            return self.derive(expr, env);
        };
        // The whole state never comes again: a step that does not end the run changes it.
        let is_whole = std::mem::take(&mut self.suffixes.is_at_start);
        self.suffixes.next = rest.address();
        let free = match (expr.contents().outermost_free, env.gamma.innermost()) {
            (UNBOUND, _) => None,
            // ⊤ says too little of what the variable may hold.
            (level, Some((x, ty))) if level == x.level && *ty != Type::Top => Some(ty.clone()),
            _ => return self.derive(expr, env),
        };
        let Suffixes { known, exit, room, .. } = &mut self.suffixes;
        let is_it = |it: &Suffix| {
            it.expr.address() == expr.address() && it.free == free && it.sigma == env.sigma
        };
        if let Some(longer) = known.iter().rev().take(SEARCHED).position(is_it) {
            known.truncate(known.len() - longer);
            let found = &known[known.len() - 1];
            env.sigma = exit.clone();
            self.has_paired |= found.has_paired;
            return Ok(found.typing.clone());
        }
        if *room == 0 || is_whole {
            return self.derive(expr, env);
        }
        *room -= 1;
        let (sigma, had_paired) = (env.sigma.clone(), std::mem::take(&mut self.has_paired));
        let derived = self.derive(expr, env);
        if let Ok(typing) = &derived {
            let (expr, typing, has_paired) = (expr.clone(), typing.clone(), self.has_paired);
            self.suffixes.known.push(Suffix { expr, sigma, free, typing, has_paired });
        }
        self.has_paired |= had_paired;
        derived
    }
}
