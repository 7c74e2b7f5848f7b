//! Compares CPS terms up to renaming and up to administrative reduction.
//!
//! β̂ applies an unannotated function, anywhere in a term. Normal forms are unfolded as they are
//! compared, and are built only to be shown.

use smallvec::SmallVec;

use crate::calculi::flowtyping::syntax::{Arena, Closure, Expr, Op, OverLimit, Signature, Var};

#[derive(Clone, Copy, PartialEq)]
pub enum UpTo {
    Renaming,
    /// Renaming and β̂.
    Administration,
}

/// Whether `e` is a β̂-redex.
pub fn is_administrative(e: Expr<'_>) -> bool {
    matches!((e.op, e.operands), (Op::App, [f, _]) if matches!(f.op, Op::Continuation(_)))
}

/// Reduces by β̂ at the root for as long as that is possible.
#[inline]
fn head<'a>(arena: &'a Arena<'a>, m: Closure<'a>) -> Closure<'a> {
    let mut m = m.resolved(arena);
    while let (Op::App, [_, _]) = (m.expr.op, m.expr.operands) {
        let f = m.operand(0).resolved(arena);
        let Op::Continuation(x) = f.expr.op else { break };
        arena.charge(1);
        m = f.operand(0).binding(x, m.operand(1).resolved(arena), arena);
    }
    m
}

/// The variables that a node binds in its last operand.
#[inline]
fn binders<'a>(e: Expr<'a>) -> impl Iterator<Item = Var> + 'a {
    let (single, params) = match e.op {
        Op::Let(x) | Op::Continuation(x) => (Some(x), &[][..]),
        Op::Func(signature) => (None, signature.params),
        _ => (None, &[][..]),
    };
    single.into_iter().chain(params.iter().map(|(x, _)| *x))
}

/// Whether two nodes are alike but for their operands and the names that they bind.
fn same_node<'a>(m: Expr<'a>, n: Expr<'a>) -> bool {
    let types = |signature: &'a Signature<'a>| signature.params.iter().map(|(_, ty)| *ty);
    m.operands.len() == n.operands.len()
        && match (m.op, n.op) {
            (Op::Constant(c), Op::Constant(d)) => c == d,
            (Op::Variable(x), Op::Variable(y)) => x == y,
            (Op::Location(l), Op::Location(other)) => l == other,
            (Op::Primitive(p, _), Op::Primitive(q, _)) => p == q,
            (Op::Func(f), Op::Func(g)) => types(f).eq(types(g)),
            (m, n) => std::mem::discriminant(&m) == std::mem::discriminant(&n),
        }
}

/// Whether two closed CPS terms are equal.
pub fn equal<'a>(
    arena: &'a Arena<'a>,
    up_to: UpTo,
    m: Expr<'a>,
    n: Expr<'a>,
) -> Result<bool, OverLimit> {
    equal_at(arena, up_to, Closure::new(m), Closure::new(n), 0)
}

fn equal_at<'a>(
    arena: &'a Arena<'a>,
    up_to: UpTo,
    mut m: Closure<'a>,
    mut n: Closure<'a>,
    mut depth: u32,
) -> Result<bool, OverLimit> {
    loop {
        arena.spend(1)?;
        (m, n) = match up_to {
            UpTo::Renaming => (m.resolved(arena), n.resolved(arena)),
            UpTo::Administration => (head(arena, m), head(arena, n)),
        };
        if std::ptr::eq(m.expr, n.expr) && (m.expr.is_closed() || m.expr.operands.is_empty()) {
            return Ok(true);
        }
        if !same_node(m.expr, n.expr) {
            return Ok(false);
        }
        let Some(last) = m.expr.operands.len().checked_sub(1) else { return Ok(true) };
        for at in 0..last {
            if !equal_at(arena, up_to, m.operand(at), n.operand(at), depth)? {
                return Ok(false);
            }
        }
        let pairs = binders(m.expr).zip(binders(n.expr));
        (m, n) = (m.operand(last), n.operand(last));
        for (x, y) in pairs {
            let common = Closure::new(arena.fresh('x', depth).1);
            depth += 1;
            (m, n) = (m.binding(x, common, arena), n.binding(y, common, arena));
        }
    }
}

/// The β̂-normal form of `m`, or `m` itself if that is too large to show. It costs no budget, since
/// a verdict must not depend on whether it is explained.
pub fn normal_form<'a>(arena: &'a Arena<'a>, m: Expr<'a>) -> Expr<'a> {
    const WORK: i64 = 20_000;
    let budget = arena.grant(WORK);
    let normal = normalize(arena, Closure::new(m), 0);
    arena.grant(budget);
    normal.unwrap_or(m)
}

fn normalize<'a>(arena: &'a Arena<'a>, m: Closure<'a>, depth: u32) -> Result<Expr<'a>, OverLimit> {
    arena.spend(1)?;
    let m = head(arena, m);
    let Some(last) = m.expr.operands.len().checked_sub(1) else { return Ok(m.expr) };
    let mut operands = (0..last)
        .map(|at| normalize(arena, m.operand(at), depth))
        .collect::<Result<SmallVec<[_; 4]>, _>>()?;
    let (mut scope, mut renamed) = (m.operand(last), Vec::new());
    for x in binders(m.expr) {
        let is_continuation = matches!(m.expr.op, Op::Func(_)) && renamed.is_empty();
        let letter = if is_continuation { 'k' } else { 'x' };
        let (new, occurrence) = arena.fresh(letter, depth + renamed.len() as u32);
        scope = scope.binding(x, Closure::new(occurrence), arena);
        renamed.push(new);
    }
    operands.push(normalize(arena, scope, depth + renamed.len() as u32)?);
    let op = match m.expr.op {
        Op::Let(_) => Op::Let(renamed[0]),
        Op::Continuation(_) => Op::Continuation(renamed[0]),
        Op::Func(&Signature { params, result }) => {
            let params = arena.slice(renamed.iter().zip(params).map(|(x, (_, ty))| (*x, *ty)));
            Op::Func(arena.alloc(Signature { params, result }))
        }
        op => op,
    };
    Ok(arena.node_over(op, arena.slice(operands), m.expr.span))
}
