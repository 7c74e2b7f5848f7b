//! Inserts tag checks \[R\]: each `deref` gets the tightest check that the flow analysis accepts.
//!
//! A `deref` stays bare if it already has a check, if the analysis knows nothing of it, or if
//! `typeof` is applied to its result. One in dead code gets the empty check.

use super::{Flow, Purpose};
use crate::Context;
use crate::calculi::flowtyping::cps::transform;
use crate::calculi::flowtyping::limits::CPS_WORK;
use crate::calculi::flowtyping::syntax::{Arena, Expr, Failure, Op, Primitive, Site, Tags, Term};
use crate::calculi::flowtyping::typing::Types;

impl Site<'_> {
    /// The check that the surveys so far would put around this `deref`.
    pub fn inserted_check(&self) -> Option<Tags> {
        Some(self.tags_read.get()).filter(|tags| *tags != Tags::ALL && !self.stays_bare.get())
    }
}

/// Wraps the `deref`s of `term`, which need not be typed, and returns how many. It fails, and
/// changes nothing, if the term has no CPS form within the limit.
pub fn insert_checks(term: &mut Term, cx: &Context) -> Result<usize, Failure> {
    let arena = &Arena::new();
    let lowered = arena.lower(term);
    let program = arena.erase(lowered);
    keep_existing_checks(program);
    arena.grant(CPS_WORK);
    let cps = transform(arena, cx, &[], program)?.term;
    let mut purpose = Purpose::Survey;
    // A check gives the same tags on every path, which can loosen later checks. The sets only grow.
    loop {
        let mut flow = Flow::new(Types { arena, cx }, purpose);
        cx.unrecorded(|| flow.accept_state(&[], cps))?;
        if !flow.noted_more {
            return Ok(wrap(term, lowered));
        }
        purpose = Purpose::SurveyWrapped;
    }
}

fn keep_existing_checks(e: Expr<'_>) {
    if let Op::Primitive(Primitive::TagCheck(_), _) = e.op
        && let Op::Primitive(Primitive::Deref, site) = e.operands[0].op
    {
        site.stays_bare.set(true);
    }
    e.operands.iter().copied().for_each(keep_existing_checks);
}

fn wrap(term: &mut Term, lowered: Expr<'_>) -> usize {
    let below = term.operands.iter_mut().zip(lowered.operands).map(|(term, e)| wrap(term, e)).sum();
    let Op::Primitive(Primitive::Deref, site) = lowered.op else { return below };
    let Some(tags) = site.inserted_check() else { return below };
    let check = Term::primitive(Primitive::TagCheck(tags), []);
    let read = std::mem::replace(term, check);
    term.operands.push(read);
    below + 1
}
