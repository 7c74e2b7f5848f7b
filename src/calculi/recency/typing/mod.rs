//! The type system (Figs. 9, 11 and 12) as an algorithm that finds least types.
//!
//! The same rules type a source program and re-type a running one. They are sound for the
//! declarative rules but not complete, so a rejection refutes nothing.

mod elaboration;
mod expressions;
mod gamma;
pub(super) mod heaps;
mod statements;
mod suffixes;
mod summaries;
mod types;
mod values;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

pub(super) use self::elaboration::{Annotation, elaborate};
pub(super) use self::gamma::{Gamma, Snapshot};
pub(super) use self::suffixes::Suffixes;
use self::summaries::Draft;
pub(super) use self::summaries::{Untyped, with_summaries};
pub(super) use self::types::{
    Blocked, FunctionType, Loc, Locs, Missing, Omega, Qualifier, Record, Shape, Sigma, Type,
};
use super::catalog::{InForce, Repair, Rules};
use super::syntax::{Expr, Locations, Program, Show};
use crate::{Context, Name, Rejection, Span, Step};

type Judgment<T> = Result<T, Rejection>;

/// The `t ⇒ L, A` of `Ω, Σ, Γ ⊢e e : t ⇒ L, A, Σ′, Γ′`.
#[derive(Clone)]
pub(super) struct Typing {
    pub ty: Type,
    pub effect: Locs,
    pub access: Locs,
}

impl Typing {
    fn pure(ty: Type) -> Typing {
        Typing { ty, effect: Locs::EMPTY, access: Locs::EMPTY }
    }
}

impl Show for Typing {
    fn show(&self, names: &Locations) -> String {
        let Typing { ty, effect, access } = self;
        format!("{} ⇒ {}, {}", ty.show(names), effect.show(names), access.show(names))
    }
}

/// Σ and Γ. A rule changes them in place to Σ′ and Γ′.
struct Environments {
    sigma: Sigma,
    gamma: Gamma,
}

/// The typing of a closed expression.
pub(super) struct Typed {
    pub typing: Typing,
    /// Σ′
    pub exit: Sigma,
    /// For each let of a source program.
    pub annotations: Vec<Annotation>,
    /// The demotions that take other objects along, by the address of their expression.
    widened: FxHashMap<usize, Locs>,
    /// A measure of the effort that it took.
    pub work: usize,
}

/// Why a source program is not typed with the Ω that it has so far.
pub(super) struct Refusal {
    rejection: Rejection,
    /// Whether a summary that is not written may be at fault.
    lacks_summary: bool,
}

/// What re-typing says of a running program.
pub(super) struct Retyped {
    pub typed: Judgment<Typed>,
    /// False if a call is left that would pair its alternatives with the caller's. A less exact Σ,
    /// which has alternatives to pair, may then give a better typing than the one found.
    pub is_best: bool,
}

/// Sees the sub-derivations that Lemmas 5 and 11 speak of.
pub(super) trait Observer {
    /// A statement with this effect took Γ from `before` to `after`.
    fn statement(&self, before: &Snapshot, after: &Gamma, effect: &Locs, span: Span);
    /// `Σ ⊢w@ L.a := t` is about to be derived.
    fn strong_write(&self, sigma: &Sigma, set: &Locs, a: Name, ty: &Type, span: Span);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Finds the annotations and the demotions of a source program.
    Source,
    /// Checks an elaborated expression against an exact description of H₀. Types only get more
    /// precise as a program runs, so premises that demand an exact match are relaxed: each such
    /// place says how.
    Running,
}

struct Typer<'a> {
    mode: Mode,
    omega: Cow<'a, Omega>,
    /// The locations that have no `summary`, and whether the rules have relied on that of one.
    unwritten: &'a Locs,
    lacks_summary: bool,
    /// Present while Ω is being inferred.
    draft: Option<Box<Draft>>,
    names: &'a Locations,
    annotations: Vec<Annotation>,
    widened: FxHashMap<usize, Locs>,
    /// Inside a function, the locations that may be recent in a caller without being passed.
    frame: Locs,
    observer: Option<&'a dyn Observer>,
    work: usize,
    /// Whether a call outside any function has paired alternatives, or would have.
    has_paired: bool,
    suffixes: Suffixes,
    rules: InForce<'a>,
    cx: &'a Context,
}

/// `Ω, ∅, ∅ ⊢e e : t ⇒ L, A, Σ′, ∅`
pub(super) fn type_program(
    program: &Program,
    observer: Option<&dyn Observer>,
    cx: &Context,
) -> Result<Typed, Refusal> {
    cx.section("Typing");
    if let Some((x, span)) = program.unannotated {
        let rejection = cx.begin(Rules::Function, span).fail(6, || {
format!("the function of `{x}` needs its type, as in `fun({x}): ([], top) -> ([], top) {{ … }}`")
});
        return Err(Refusal { rejection, lacks_summary: false });
    }
    let annotations = vec![Annotation::NONE; program.sites];
    let mut typer = Typer { annotations, observer, ..Typer::new(Mode::Source, program, cx) };
    let typed = typer.closed(&program.expr, Sigma::default());
    typed.map_err(|rejection| Refusal { rejection, lacks_summary: typer.lacks_summary })
}

/// `Ω, Σ, ∅ ⊢e e : t ⇒ L, A, Σ′, ∅`, for what is left of a running program.
pub(super) fn retype(
    program: &Program,
    expr: &Expr,
    sigma: Sigma,
    suffixes: &mut Suffixes,
    cx: &Context,
) -> Retyped {
    suffixes.begin(expr);
    let mut typer =
        Typer { suffixes: std::mem::take(suffixes), ..Typer::new(Mode::Running, program, cx) };
    let typed = cx.unrecorded(|| typer.closed(expr, sigma));
    *suffixes = typer.suffixes;
    Retyped { typed, is_best: !typer.has_paired }
}

impl<'a> Typer<'a> {
    fn new(mode: Mode, program: &'a Program, cx: &'a Context) -> Self {
        Typer {
            mode,
            omega: Cow::Borrowed(&program.omega),
            unwritten: &program.unwritten,
            lacks_summary: false,
            draft: None,
            names: &program.locations,
            annotations: Vec::new(),
            widened: FxHashMap::default(),
            frame: Locs::EMPTY,
            observer: None,
            work: 0,
            has_paired: false,
            suffixes: Suffixes::default(),
            rules: InForce::Of(cx),
            cx,
        }
    }

    fn closed(&mut self, expr: &Expr, sigma: Sigma) -> Judgment<Typed> {
        let mut env = Environments { sigma, gamma: Gamma::new() };
        let typing = self.expr(expr, &mut env)?;
        let annotations = std::mem::take(&mut self.annotations);
        let widened = std::mem::take(&mut self.widened);
        Ok(Typed { typing, exit: env.sigma, annotations, widened, work: self.work })
    }

    fn show(&self, shown: &impl Show) -> String {
        shown.show(self.names)
    }

    /// `e : t ⇒ L, A, Σ′`
    fn judgment(&self, subject: &impl Show, typing: &Typing, sigma: &Sigma) -> String {
        format!("{} : {}, {}", self.show(subject), self.show(typing), self.show(sigma))
    }

    /// The premise `t <: wanted`, on the type of `what`.
    #[inline]
    fn require_subtype(
        &self,
        rule: &Step<'_>,
        premise: u8,
        what: &str,
        ty: &Type,
        wanted: &Type,
    ) -> Judgment<()> {
        rule.require(premise, ty.is_subtype(wanted, self.rules), || {
            format!("{what} has type {}, but {} is required", self.show(ty), self.show(wanted))
        })
    }

    /// The premise that `sigma` is the environment which a function's type names. A running program
    /// may always weaken it.
    fn require_fit(
        &self,
        rule: &Step<'_>,
        premise: u8,
        what: &str,
        sigma: &Sigma,
        wanted: &Sigma,
    ) -> Judgment<()> {
        let fits = match self.mode {
            Mode::Source => sigma.fits(wanted, self.rules),
            Mode::Running => sigma.is_below(wanted, self.rules),
        };
        rule.require(premise, fits, || {
            let exactly = self.mode == Mode::Source && !self.rules.has(Repair::EnvSubsumption);
            let (sigma, wanted) = (self.show(sigma), self.show(wanted));
            let relation = if exactly { "exactly" } else { "at most" };
            format!("{what} {sigma}, but the function's type says {relation} {wanted}")
        })
    }

    /// The locations l for which `Σ, Γ ⊢c {l}` fails.
    ///
    /// ```text
    /// Γ = Γ♮L    Σ = Σ♮L    dom Σ ∩ L = ∅
    /// ───────────────────────────────────
    ///              Σ, Γ ⊢c L
    /// ```
    ///
    /// In a running program only the last premise is checked, and LET makes the other two true.
    fn in_use(&self, env: &Environments) -> Locs {
        match self.mode {
            Mode::Source => env
                .sigma
                .dom()
                .union(&env.sigma.singleton_locs())
                .union(&env.gamma.singleton_locs()),
            Mode::Running => env.sigma.dom().clone(),
        }
    }

    /// The premise `Σ, Γ ⊢c L`.
    #[inline]
    fn require_clean(
        &self,
        rule: &Step<'_>,
        premise: u8,
        in_use: &Locs,
        effect: &Locs,
    ) -> Judgment<()> {
        rule.require(premise, !in_use.intersects(effect), || {
            let clash = self.show(&in_use.intersection(effect));
            format!(
                "the effect includes {clash}, which Σ or Γ still has as recent: demote it first"
            )
        })
    }
}
