//! Changing values that `analyze` calls dead does not change the result.
//!
//! Theorem 4.3 compares δ with what the paper's own semantics collects. This compares it with what
//! the program does: it runs it again with every dead constant changed, and every dead cell copied.

use crate::calculi::dataflow::analysis::Liveness;
use crate::calculi::dataflow::catalog::Claims;
use crate::calculi::dataflow::semantics::{self, Changes, Run, Site, State, Subject, Value};
use crate::calculi::dataflow::syntax::{Constant, Expr, Id, Point, Program};
use crate::calculi::dataflow::typing::{Basis, Derivation};
use crate::engine::toolkit::Set;
use crate::{Context, Evidence};

/// How many changes are tried alone, in search of one that is enough.
const MAX_TRIED_ALONE: usize = 32;

pub(super) fn check(
    program: &Program<'_>,
    basis: &Basis,
    derivation: &Derivation,
    run: &Run,
    cx: &Context,
) {
    let (true, None, Some(whole)) = (cx.wants(Claims::DeadValues), &run.halt, run.judgments.last())
    else {
        return;
    };
    if program.stated.is_some() {
        return cx.skip(Claims::DeadValues, "a stated Π need not follow a changed run");
    }
    let changes = match dead_values_in_use(program, (basis, derivation), run, cx) {
        Ok(changes) => changes,
        Err(limit) => return cx.skip(Claims::DeadValues, limit),
    };
    if changes.is_empty() {
        return cx.skip(Claims::DeadValues, "the run uses no dead constant or cell");
    }
    // A changed counter may never reach 0.
    let fuel = 4 * run.judgments.len() + 2 * program.nodes.len();
    let result_with = |changes: &Changes| {
        let (state, value) =
            cx.unrecorded(|| semantics::run_changed(program, changes, fuel, cx))?;
        Some(Observed::of(&state, value))
    };
    let Some(changed) = result_with(&changes) else {
        return cx.skip(Claims::DeadValues, "the changed run ends in no value");
    };
    let original = Observed::of(&run.state, whole.value);
    cx.ensure(Claims::DeadValues, "the result changes", changed == original, || {
        let alone =
            changes.iter().take(MAX_TRIED_ALONE).map(|change| Changes::from_iter([*change]));
        let (changes, changed) = (alone.filter_map(|alone| Some((result_with(&alone)?, alone))))
            .find(|(result, _)| *result != original)
            .map_or((changes.clone(), changed), |(result, alone)| (alone, result));
        evidence(program, &run.state, &changes, [original, changed])
            .fact("the type", program.type_text(&derivation.types[whole.point]))
            .step(whole.step)
    });
}

/// The first value of each dead binding and write. To change one that is never used would test nothing.
fn dead_values_in_use(
    program: &Program<'_>,
    (basis, derivation): (&Basis, &Derivation),
    run: &Run,
    cx: &Context,
) -> Result<Changes, &'static str> {
    let (mut used, mut read) = (Set::EMPTY, Set::EMPTY);
    for judgment in &run.judgments {
        match program[judgment.point] {
            Expr::Var(x, _) => used.insert(x),
            Expr::Read(_) => read |= &judgment.pair.locations,
            _ => {}
        }
    }
    if used.is_empty() && read.is_empty() {
        return Ok(Changes::default());
    }
    let live = Liveness::of(program, basis, derivation, cx)?;
    let used = used.minus(&live.variables);
    let change = |(at, entry): (usize, &semantics::Entry)| {
        let variable = match entry.subject {
            Subject::Variable(x) if used.contains(x) => Some(x),
            Subject::Location(_) if read.contains(at) && !live.stores.contains(entry.point) => None,
            _ => return None,
        };
        let can_change = matches!(entry.value, Value::Const(_) | Value::Location(_));
        can_change.then_some((Site { point: entry.point, variable }, entry.value))
    };
    Ok(run.state.w.iter().enumerate().filter_map(change).collect())
}

/// A result: so many cells, each of which holds the next, and what the last holds.
#[derive(Clone, Copy, PartialEq)]
struct Observed {
    cells: usize,
    /// The internal variable of the first cell.
    site: Option<Id>,
    constant: Option<Constant>,
    abstraction: Option<Point>,
}

impl Observed {
    fn of(state: &State, mut value: Value) -> Observed {
        let mut observed = Observed { cells: 0, site: None, constant: None, abstraction: None };
        // A cell may hold itself.
        const DEEPEST: usize = 16;
        while let (Value::Location(location), ..DEEPEST) = (value, observed.cells) {
            observed.site.get_or_insert(state.store[location].site);
            (value, observed.cells) = (state.store[location].value, observed.cells + 1);
        }
        match value {
            Value::Const(c) => observed.constant = Some(c),
            Value::Closure { abs, .. } | Value::Recursive { abs, .. } => {
                observed.abstraction = Some(abs);
            }
            Value::Unit | Value::Location(_) => {}
        }
        observed
    }

    fn text(self, program: &Program<'_>) -> String {
        let last = match (self.constant, self.abstraction) {
            (Some(c), _) => c.to_string(),
            (_, Some(abs)) => program.value(Value::Closure { abs, env: None }),
            _ => "()".to_owned(),
        };
        match self.site.map(|nu| program.name(nu)) {
            Some(nu) if self.cells == 1 => format!("a cell of {nu} that holds {last}"),
            Some(nu) => format!("a cell of {nu} from which {} reads lead to {last}", self.cells),
            None => last,
        }
    }
}

fn evidence(
    program: &Program<'_>,
    state: &State,
    changes: &Changes,
    results: [Observed; 2],
) -> Evidence {
    let described = |&(Site { point, variable }, from): &(Site, Value)| {
        let name = match variable {
            Some(x) => format!("{}^{}", program.name(x), program.label(point)),
            None => format!("what point {} stores", program.label(point)),
        };
        match from {
            Value::Const(c) => format!("{name} is {} instead of {c}", semantics::other_than(c)),
            Value::Location(at) => {
                format!("{name} is a copy of its cell of {}", program.name(state.store[at].site))
            }
            _ => name,
        }
    };
    let shown: Vec<_> = changes.iter().take(MAX_TRIED_ALONE).map(described).collect();
    let [original, changed] = results.map(|result| result.text(program));
    let evidence = Evidence::new("the result depends on a value that is called dead")
        .fact("the run", format_args!("gives {original}"))
        .fact("changed", format_args!("gives {changed} if {}", shown.join(", and ")));
    changes
        .iter()
        .take(1)
        .fold(evidence, |evidence, (site, _)| evidence.at(program.span(site.point)))
}
