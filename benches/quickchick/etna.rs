//! Etna's STLC on the Rust API, with the rules of `coq/Etna.v` and the generator of `coq/Written.v`.

use std::fmt;
use std::sync::Arc;

use lemmafuzz::{Calculus, Choices, Claim, Context, Evidence, Name, Node, Switch, Syntax, catalog};

/// Types are shared, as they are in OCaml.
#[derive(Clone, PartialEq, Eq)]
pub enum Type {
    Bool,
    Arrow(Arc<(Type, Type)>),
}

/// Indices are signed, since a bug can make one negative.
#[derive(Clone, PartialEq)]
pub enum Term {
    Var(i32),
    Const(bool),
    Abs(Type, Box<Term>),
    App(Box<[Term; 2]>),
}

fn arrow(from: Type, to: Type) -> Type {
    Type::Arrow(Arc::new((from, to)))
}

fn app(function: Term, argument: Term) -> Term {
    Term::App(Box::new([function, argument]))
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Bool => write!(f, "Bool"),
            Type::Arrow(sides) => write!(f, "({} -> {})", sides.0, sides.1),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Var(n) => write!(f, "{n}"),
            Term::Const(b) => write!(f, "{b}"),
            Term::Abs(from, body) => write!(f, "(\\{from}. {body})"),
            Term::App(parts) => write!(f, "({} {})", parts[0], parts[1]),
        }
    }
}

/// To the engine an index is a constant, since it has no name.
impl Syntax for Term {
    fn describe(&mut self) -> Node<'_, Term> {
        match self {
            Term::Var(_) | Term::Const(_) => Node::new(),
            Term::Abs(_, body) => Node::new().child(body),
            Term::App(parts) => Node::new().children(&mut **parts),
        }
    }

    fn variable(_: Name) -> Term {
        Term::Var(0)
    }

    fn leaves() -> Vec<Term> {
        vec![Term::Const(true), Term::Var(0), Term::Var(1)]
    }
}

catalog! {
    enum Lemma: Claim {
        Single => Claim::new("single-preserve", "SinglePreserve", "a step keeps the type"),
        Multi => Claim::new("multi-preserve", "MultiPreserve", "the normal form has the type"),
    }
}

catalog! {
    enum Bug: Switch {
        ShiftVarNone => Switch::mutant("shift-var-none", "shifting changes no index"),
        ShiftVarAll => Switch::mutant("shift-var-all", "shifting changes bound indices too"),
        ShiftVarLeq => Switch::mutant("shift-var-leq", "shifting spares the cutoff"),
        ShiftAbsNoIncr => Switch::mutant("shift-abs-no-incr", "the cutoff does not grow"),
        SubstVarAll => Switch::mutant("subst-var-all", "every index is replaced"),
        SubstVarNone => Switch::mutant("subst-var-none", "no index is replaced"),
        SubstAbsNoShift => Switch::mutant("subst-abs-no-shift", "no shift under λ"),
        SubstAbsNoIncr => Switch::mutant("subst-abs-no-incr", "the target does not grow"),
        SubstTopNoShift => Switch::mutant("subst-top-no-shift", "β omits both shifts"),
        SubstTopNoShiftBack => Switch::mutant("subst-top-no-shift-back", "β does not shift down"),
    }
}

/// A context, as a list on the stack.
#[derive(Clone, Copy)]
struct Gamma<'a>(Option<&'a (&'a Type, Gamma<'a>)>);

impl<'a> Gamma<'a> {
    fn types(self) -> impl Iterator<Item = &'a Type> {
        std::iter::successors(self.0, |(_, outer)| outer.0).map(|(ty, _)| *ty)
    }
}

fn type_of(term: &Term, gamma: Gamma<'_>) -> Option<Type> {
    match term {
        Term::Var(n) => gamma.types().nth(usize::try_from(*n).ok()?).cloned(),
        Term::Const(_) => Some(Type::Bool),
        Term::Abs(from, body) => {
            Some(arrow(from.clone(), type_of(body, Gamma(Some(&(from, gamma))))?))
        }
        Term::App(parts) => {
            let Type::Arrow(sides) = type_of(&parts[0], gamma)? else { return None };
            (type_of(&parts[1], gamma)? == sides.0).then(|| sides.1.clone())
        }
    }
}

fn shift(term: &mut Term, by: i32, cutoff: i32, cx: &Context) {
    match term {
        Term::Var(_) if cx.has(Bug::ShiftVarNone) => {}
        Term::Var(n) => {
            if *n >= cutoff + i32::from(cx.has(Bug::ShiftVarLeq)) || cx.has(Bug::ShiftVarAll) {
                *n += by;
            }
        }
        Term::Const(_) => {}
        Term::Abs(_, body) => shift(body, by, cutoff + i32::from(!cx.has(Bug::ShiftAbsNoIncr)), cx),
        Term::App(parts) => parts.iter_mut().for_each(|part| shift(part, by, cutoff, cx)),
    }
}

/// Puts `s`, shifted once for each of the `binders` that it has passed, for the index `target`.
fn subst(term: &mut Term, target: i32, (s, binders): (&Term, i32), cx: &Context) {
    match term {
        Term::Var(n) if *n == target && !cx.has(Bug::SubstVarNone) || cx.has(Bug::SubstVarAll) => {
            *term = s.clone();
            (0..binders).for_each(|_| shift(term, 1, 0, cx));
        }
        Term::Var(_) | Term::Const(_) => {}
        Term::Abs(_, body) => {
            let target = target + i32::from(!cx.has(Bug::SubstAbsNoIncr));
            subst(body, target, (s, binders + i32::from(!cx.has(Bug::SubstAbsNoShift))), cx);
        }
        Term::App(parts) => parts.iter_mut().for_each(|part| subst(part, target, (s, binders), cx)),
    }
}

/// Takes one parallel step in place, and says whether there was one.
fn step(term: &mut Term, cx: &Context) -> bool {
    match term {
        Term::Var(_) | Term::Const(_) => false,
        Term::Abs(_, body) => step(body, cx),
        Term::App(parts) => {
            let [function, argument] = &mut **parts;
            let Term::Abs(_, body) = function else {
                return step(function, cx) | step(argument, cx);
            };
            step(body, cx);
            step(argument, cx);
            let shifts = !cx.has(Bug::SubstTopNoShift);
            subst(body, 0, (argument, shifts.into()), cx);
            if shifts && !cx.has(Bug::SubstTopNoShiftBack) {
                shift(body, -1, 0, cx);
            }
            *term = std::mem::replace(body, Term::Const(false));
            true
        }
    }
}

fn any_type(depth: usize, choices: &mut Choices<'_>) -> Type {
    if depth == 0 || choices.below(2) == 0 {
        return Type::Bool;
    }
    arrow(any_type(depth - 1, choices), any_type(depth - 1, choices))
}

/// While there is `depth`, one chance for a call; one for a value, and one for a variable if any fits.
fn term_of(depth: usize, gamma: Gamma<'_>, goal: &Type, choices: &mut Choices<'_>) -> Term {
    let fitting = || (0..).zip(gamma.types()).filter(|(_, ty)| *ty == goal).map(|(n, _)| n);
    let (calls, count) = (usize::from(depth > 0), fitting().count());
    match (choices.below(calls + 1 + usize::from(count > 0)), goal) {
        (choice, _) if choice < calls => {
            let from = any_type(2, choices);
            let argument = term_of(depth - 1, gamma, &from, choices);
            app(term_of(depth - 1, gamma, &arrow(from, goal.clone()), choices), argument)
        }
        (choice, _) if choice > calls => {
            Term::Var(fitting().nth(choices.below(count)).expect("so many fit"))
        }
        (_, Type::Bool) => Term::Const(choices.chance(1, 2)),
        (_, Type::Arrow(sides)) => {
            let body = term_of(depth, Gamma(Some(&(&sides.0, gamma))), &sides.1, choices);
            Term::Abs(sides.0.clone(), Box::new(body))
        }
    }
}

/// The calculus, with this percentage of near misses.
pub struct Stlc<const NEAR_MISSES: u8>;

impl<const NEAR_MISSES: u8> Calculus for Stlc<NEAR_MISSES> {
    type Term = Term;
    const NAME: &str = "stlc";
    const CLAIMS: &[Claim] = Lemma::TABLE;
    const SWITCHES: &[Switch] = Bug::TABLE;
    const NEAR_MISS_PERCENT: u8 = NEAR_MISSES;

    fn generate(choices: &mut Choices<'_>) -> Term {
        term_of(3, Gamma(None), &any_type(2, choices), choices)
    }

    fn check(term: &Term, cx: &Context) {
        let Some(ty) = type_of(term, Gamma(None)) else { return cx.give_up("ill typed") };
        let is_kept = |next: &Term| type_of(next, Gamma(None)).is_some_and(|after| after == ty);
        let evidence = || Evidence::new("the type is lost").fact("its type", &ty);
        if cx.wants(Lemma::Single) {
            let mut next = term.clone();
            cx.ensure(Lemma::Single, "type", !step(&mut next, cx) || is_kept(&next), evidence);
        }
        if cx.wants(Lemma::Multi) {
            let mut last = term.clone();
            let ends = (0..40).any(|_| !step(&mut last, cx));
            cx.ensure(Lemma::Multi, "type", !ends || is_kept(&last), evidence);
        }
    }
}
