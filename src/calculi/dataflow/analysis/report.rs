//! What `analyze` says of a program.

use super::last_uses::last_uses;
use super::{Liveness, cells_of};
use crate::Context;
use crate::calculi::dataflow::syntax::{Alias, Expr, Id, Point, Program, Term};
use crate::calculi::dataflow::typing::{self, Basis, Derivation, Failure};
use crate::engine::calculus::analysis::{Analysis, CellUse, Mark, Unanalyzed};
use crate::engine::toolkit::Set;

const MAX_BINDINGS: usize = 1_000_000;

/// It speaks of every run, so it takes the order of control flow even if the program states another.
pub fn analyze(term: &Term, cx: &Context) -> Result<Analysis, Unanalyzed> {
    let program = &Program::new(term.body());
    let (basis, derivation) = &typing::derive(program, cx).map_err(|failure| match failure {
        Failure::Rejected(rejection) => Unanalyzed::Rejected(rejection),
        Failure::OverLimit(limit) => Unanalyzed::OverLimit(limit),
    })?;
    let live = Liveness::of(program, basis, derivation, cx).map_err(Unanalyzed::OverLimit)?;
    if basis.stored.count() > MAX_BINDINGS {
        return Err(Unanalyzed::OverLimit("over 1000000 pairs of a write and a cell"));
    }
    let bindings = basis.bindings(program, MAX_BINDINGS).into_iter();
    let bindings = bindings.filter(|(_, id)| is_named(program, *id));
    let is_dead = |(p, id): &(Point, Id)| match basis.stored[*p].internal.contains(*id) {
        true => !live.stores.contains(*p),
        false => !live.variables.contains(*id),
    };
    let mark = |(p, id)| Mark {
        name: format!("{}^{}", program.name(id), program.label(p)),
        span: program.span(p),
    };
    let dead = bindings.filter(is_dead).map(mark).collect();
    Ok(Analysis { dead, cells: cells(program, basis, derivation) })
}

/// Neither `_` nor an unknown cell.
fn is_named(program: &Program<'_>, id: Id) -> bool {
    program.variables.get(id).is_some_and(|it| it.name != Alias::Variable(crate::Name::WILDCARD))
}

fn cells(program: &Program<'_>, basis: &Basis, derivation: &Derivation) -> Vec<CellUse> {
    let mut cells: Vec<(Point, Option<CellUse>)> = Vec::new();
    for id in 0..program.variables.len() {
        let site = program.origin(id).filter(|p| matches!(program[*p], Expr::Ref(..)));
        let made = site.map(|p| Mark { name: program.name(id), span: program.span(p) });
        let cell = made.map(|made| CellUse { made, aliases: Vec::new(), last_uses: Vec::new() });
        cells.push((site.unwrap_or(0), cell));
    }
    let mut each = |internal: &Set, note: &dyn Fn(&mut CellUse)| {
        for nu in internal.iter() {
            cells.get_mut(nu).into_iter().flat_map(|(_, cell)| cell).for_each(note);
        }
    };
    for x in (0..program.variables.len()).filter(|x| is_named(program, *x)) {
        let held = match program.origin(x).map(|binder| program[binder]) {
            _ if derivation.declared[x].as_base().is_none() => continue,
            Some(Expr::Let(_, e, _) | Expr::Case(e, _)) => cells_of(program, basis, derivation, e),
            _ => program.internal(&basis.assumed[x].result.kappa),
        };
        each(&held, &|cell| cell.aliases.push(program.name(x)));
    }
    for (p, used) in last_uses(program, basis, derivation) {
        each(&used, &|cell| cell.last_uses.push((program.label(p), program.span(p))));
    }
    cells.sort_by_key(|(site, _)| *site);
    cells.into_iter().filter_map(|(_, cell)| cell).collect()
}
