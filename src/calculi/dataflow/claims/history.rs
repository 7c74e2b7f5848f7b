//! Lemma 4.1: if x^p ∈ dom(w′) \ dom(w), then x is not free in the occurrence evaluated.

use rustc_hash::FxHashSet;

use crate::calculi::dataflow::catalog::{Claims, Repair, Rules};
use crate::calculi::dataflow::semantics::{EntryId, Judgment, Run, Subject};
use crate::calculi::dataflow::syntax::{Expr, Id, Program, Tag, set_text};
use crate::engine::toolkit::{Buffer, Set};
use crate::{Context, Evidence};

pub(super) fn check(program: &Program<'_>, run: &Run, cx: &Context) {
    if !cx.wants(Claims::History) {
        return;
    }
    // A variable that is free in an occurrence is bound before it runs, unless `let rec` has yet to
    // bind it. So only those that are bound again can refute the lemma, and most runs have none.
    let has_recursion = program.has_any([Tag::LetRec]);
    let may_refute = |x: Id| {
        let is_recursive = |binder| matches!(program[binder], Expr::LetRec(..));
        run.state.times_bound(x)
            > usize::from(!(has_recursion && program.origin(x).is_some_and(is_recursive)))
    };
    let suspects: Set = (0..program.variables.len()).filter(|x| may_refute(*x)).collect();
    let counterexample =
        if suspects.is_empty() { None } else { bound_and_free(program, run, &suspects, cx) };
    if let Some((judgment, x)) = counterexample {
        let clause = "a variable that it binds is free in it";
        cx.refute(Claims::History, clause, || evidence(program, run, judgment, x));
    } else if run.halt.is_none() {
        cx.holds(Claims::History);
    }
}

/// The first sub-derivation that binds one of the `suspects` and has it free.
fn bound_and_free<'r>(
    program: &Program<'_>,
    run: &'r Run,
    suspects: &Set,
    cx: &Context,
) -> Option<(&'r Judgment, Id)> {
    let (free, w) = (free_variables(program), &run.state.w);
    // With `fresh-activations` the lemma speaks of entries: every update makes a new one, and a
    // free variable means the entry that env has for it.
    let by_entry = cx.has(Repair::FreshActivations);
    let mut domain = FxHashSet::default();
    // The variables newly bound from an update on, for the sub-derivations that are still open.
    let mut pending: Vec<(EntryId, Set)> = Vec::with_capacity(w.len());
    let mut next = 0;
    for judgment in &run.judgments {
        for (at, entry) in (next..).zip(&w[next..judgment.after]) {
            match entry.subject {
                Subject::Variable(x)
                    if suspects.contains(x) && (by_entry || domain.insert((x, entry.point))) =>
                {
                    pending.push((at, Set::of(x)));
                }
                _ => {}
            }
        }
        next = judgment.after;
        let mut bound = Set::EMPTY;
        while let Some((_, variables)) = pending.pop_if(|(at, _)| *at >= judgment.before) {
            bound |= &variables;
        }
        if bound.is_empty() {
            continue;
        }
        cx.reach(Rules::HistoryBinds);
        let is_new = |x: &Id| run.state.lookup(judgment.env, *x) >= Some(judgment.before);
        let bound_and_free = free[judgment.point].intersection(&bound);
        if let Some(x) = bound_and_free.iter().find(|x| !by_entry || is_new(x)) {
            return Some((judgment, x));
        }
        pending.push((judgment.before, bound));
    }
    None
}

/// fv of every occurrence, Definition 2.1.
fn free_variables(program: &Program<'_>) -> Buffer<Set> {
    let mut fv: Buffer<Set> = Buffer::with_capacity(program.nodes.len());
    for (_, expr) in program.exprs() {
        let free = match expr {
            Expr::Const(_) => Set::EMPTY,
            Expr::Var(x, _) => Set::of(x),
            Expr::Abs(x, e) => fv[e].minus(&Set::of(x)),
            Expr::App(e1, e2) | Expr::Op(_, e1, e2) | Expr::Write(e1, e2) => {
                fv[e1].clone() | &fv[e2]
            }
            Expr::Let(x, e1, e2) | Expr::LetRec(x, e1, e2) => {
                (fv[e1].clone() | &fv[e2]).minus(&Set::of(x))
            }
            Expr::Case(e, arms) => program[arms].iter().fold(fv[e].clone(), |free, arm| {
                free | &fv[arm.body].minus(&arm.variable.map_or(Set::EMPTY, Set::of))
            }),
            Expr::Ref(_, e) | Expr::Read(e) => fv[e].clone(),
        };
        fv.push(free);
    }
    fv
}

fn evidence(program: &Program<'_>, run: &Run, judgment: &Judgment, x: Id) -> Evidence {
    let w = &run.state.w;
    let of_x = |updates: std::ops::Range<EntryId>| {
        let entries = w[updates].iter().filter(|entry| entry.subject == Subject::Variable(x));
        let mut points: Vec<_> = entries.map(|entry| entry.point).collect();
        points.sort_unstable();
        points.dedup();
        points
    };
    let (old, mut new) = (of_x(0..judgment.before), of_x(judgment.before..judgment.after));
    new.retain(|point| old.binary_search(point).is_err());
    let name = program.name(x);
    let names = |points: &[usize]| {
        let names = points.iter().map(|point| format!("{name}^{}", program.label(*point)));
        set_text(names.collect())
    };
    let label = program.label(judgment.point);
    let summary =
        format!("evaluating the occurrence at point {label} binds {name}, which is free in it");
    let evidence = Evidence::new(summary)
        .fact("occurrence", program.excerpt(judgment.point))
        .fact("before", format_args!("dom(w) has {}", names(&old)))
        .fact("after", format_args!("dom(w′) \\ dom(w) has {}", names(&new)))
        .step(judgment.step)
        .at(program.span(judgment.point));
    new.iter().take(1).fold(evidence, |evidence, point| evidence.at(program.span(*point)))
}
