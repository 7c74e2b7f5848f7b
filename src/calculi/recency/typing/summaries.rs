//! Infers Ω(l) for the locations that have no `summary`.
//!
//! The rules run on a draft of Ω, which each demotion and each summary write widens to suit itself,
//! until a pass changes nothing. The draft only proposes: the unchanged rules then check the program.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::types::{Loc, Locs, Missing, Omega, Qualifier, Sigma, Type};
use super::{Annotation, Mode, Refusal, Typed, Typer, type_program};
use crate::calculi::recency::catalog::Rules;
use crate::calculi::recency::limits::INFERENCE_WORK;
use crate::calculi::recency::syntax::Program;
use crate::{Context, Name, Rejection};

/// How many inferred summaries an error quotes.
const QUOTED: usize = 4;

pub enum Untyped {
    Rejected(Rejection),
    OverLimit,
}

/// What a draft knows beyond its records. `udf` is not a least type, so a property that nothing has
/// given a type yet is kept apart from one that is absent.
#[derive(Default)]
pub(super) struct Draft {
    /// The locations of which an object has been demoted, so that every property has a type.
    demoted: Locs,
    /// The properties of other locations that have one.
    written: FxHashSet<(Loc, Name)>,
    /// Whether a stored `obj(@K)` becomes ⊤, which asks nothing of K, rather than `obj(~K)`.
    forgets_pointers: bool,
    has_pointers: bool,
    /// The first property that this pass read before it had a type.
    awaited: Option<(Loc, Name)>,
    has_changed: bool,
    pub has_failed: bool,
}

/// Calls `derive` with `{}` for each summary that is not written, and if that may be why it fails, again
/// with inferred ones. These stay in `program`.
pub fn with_summaries(
    program: &mut Program,
    cx: &Context,
    derive: impl Fn(&Program) -> Result<Typed, Refusal>,
) -> Result<Typed, Untyped> {
    // A reader is shown only the attempt that counts.
    let is_in_vain = || type_program(program, None, cx).is_err_and(|it| it.lacks_summary);
    let first = match cx.explains() && cx.unrecorded(is_in_vain) {
        true => cx.unrecorded(|| derive(program)),
        false => derive(program),
    };
    if !first.as_ref().is_err_and(|refusal| refusal.lacks_summary) {
        return first.map_err(|refusal| Untyped::Rejected(refusal.rejection));
    }
    program.omega = cx.unrecorded(|| infer(program, cx)).ok_or(Untyped::OverLimit)?;
    let typed = derive(program).inspect(|_| cx.reach(Rules::InferredSummary));
    typed.map_err(|Refusal { mut rejection, .. }| {
        let inferred =
            cx.text(|| Vec::from_iter(program.inferred_summaries().take(QUOTED)).join(", "));
        if !inferred.is_empty() {
            rejection.message += &format!(" (inferred: {inferred})");
        }
        Untyped::Rejected(rejection)
    })
}

/// `None` if it is over the limit.
fn infer(program: &Program, cx: &Context) -> Option<Omega> {
    let (precise, draft) = least_summaries(program, Draft::default(), cx)?;
    if !draft.has_failed || !draft.has_pointers {
        return Some(precise);
    }
    let forgetful = Draft { forgets_pointers: true, ..Draft::default() };
    let (coarse, draft) = least_summaries(program, forgetful, cx)?;
    Some(if draft.has_failed { precise } else { coarse })
}

fn least_summaries(program: &Program, draft: Draft, cx: &Context) -> Option<(Omega, Draft)> {
    let omega = Cow::Owned(program.omega.clone());
    let mut typer =
        Typer { omega, draft: Some(draft.into()), ..Typer::new(Mode::Source, program, cx) };
    while typer.work <= INFERENCE_WORK {
        typer.work += program.sites / 4;
        typer.annotations = vec![Annotation::NONE; program.sites];
        typer.widened.clear();
        let has_failed = typer.closed(&program.expr, Sigma::default()).is_err();
        let mut draft = typer.draft.take()?;
        draft.has_failed |= has_failed;
        match draft.awaited.take() {
            _ if draft.has_changed => {}
            // Nothing gives it a type, so it is absent.
            Some(property) => drop(draft.written.insert(property)),
            None => return Some((typer.omega.into_owned(), *draft)),
        }
        (draft.has_changed, draft.has_failed) = (false, false);
        typer.draft = Some(draft);
    }
    None
}

impl Typer<'_> {
    fn has_type(&self, l: Loc, a: Name) -> bool {
        let is_drafted =
            |draft: &Draft| draft.demoted.contains(l) || draft.written.contains(&(l, a));
        !self.unwritten.contains(l) || self.draft.as_deref().is_none_or(is_drafted)
    }

    /// Makes `Ω(l)(a)` a supertype of `ty`.
    fn widen(&mut self, l: Loc, a: Name, ty: &Type) {
        let old = self.has_type(l, a).then(|| self.omega.get(l).get(a));
        let new = old.map_or_else(|| ty.clone(), |old| old.join(ty));
        self.work += 1;
        if old != Some(&new)
            && let Some(draft) = &mut self.draft
        {
            draft.written.insert((l, a));
            draft.has_changed = true;
            self.omega.to_mut().set(l, a, new);
        }
    }

    /// Widens the draft so that `~set.a := ty` is allowed. No demotion could follow a singleton type in Ω.
    pub(super) fn draft_write(&mut self, set: &Locs, a: Name, ty: &Type) {
        let ty = if ty.singleton_locs().is_some() { &Type::Top } else { ty };
        set.intersection(self.unwritten).iter().for_each(|l| self.widen(l, a, ty));
    }

    /// Widens the draft so that the objects of `demoted` flow to it, with those that they point to.
    pub(super) fn draft_demotion(&mut self, sigma: &Sigma, demoted: &Locs) {
        let mut seen = demoted.intersection(sigma.dom());
        let mut pending: Vec<Loc> = seen.iter().collect();
        while let Some((l, record)) = pending.pop().and_then(|l| Some((l, sigma.get(l)?))) {
            if self.unwritten.contains(l) {
                let summary = self.omega.get(l).clone();
                for (a, ty, _) in record.zip(&summary) {
                    let ty = self.flow_target(ty, sigma, demoted);
                    self.widen(l, a, &ty);
                }
                if let Some(draft) = self.draft.as_mut().filter(|it| !it.demoted.contains(l)) {
                    draft.demoted.insert(l);
                    draft.has_changed = true;
                }
            }
            for (_, ty, summary) in record.zip(self.omega.get(l)) {
                if let (Some(set), Type::Object(Qualifier::Summary, _)) =
                    (ty.singleton_locs(), summary)
                {
                    let new = set.intersection(sigma.dom()).minus(&seen);
                    pending.extend(new.iter());
                    seen.add(&new);
                }
            }
        }
    }

    /// A type to which `ty` flows, and that is no singleton type.
    fn flow_target(&mut self, ty: &Type, sigma: &Sigma, demoted: &Locs) -> Type {
        let (Some(set), Some(draft)) = (ty.singleton_locs(), &mut self.draft) else {
            return ty.clone();
        };
        let is_forgotten = draft.forgets_pointers && !set.is_subset(demoted);
        if is_forgotten || !Omega::may_flow(set, sigma, demoted, Missing::Fails, self.rules) {
            return Type::Top;
        }
        draft.has_pointers |= !set.is_subset(demoted);
        Type::Object(Qualifier::Summary, set.clone())
    }

    /// The locations of `set` whose property `a` has a type so far. If none has, the read must wait.
    pub(super) fn draft_read(&mut self, set: &Locs, a: Name) -> Locs {
        let (typed, waiting): (Vec<_>, Vec<_>) = set.iter().partition(|l| self.has_type(*l, a));
        if let Some(draft) = &mut self.draft {
            draft.awaited = draft.awaited.or(waiting.first().map(|l| (*l, a)));
        }
        typed.into_iter().collect()
    }
}
