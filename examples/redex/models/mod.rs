//! The four type-soundness models of the PLT Redex benchmark. They share one set of rules, which
//! branches where a language, a bug or a repair differs.

mod catalog;
mod claims;
mod enumeration;
mod generator;
mod inference;
mod inferred;
mod parser;
mod printer;
mod reduction;
mod substitution;
mod syntax;
mod types;
mod typing;
mod unification;
mod variant;

use lemmafuzz::{
    Answer, Calculus, Choices, Claim, Context, Form, Handle, Hole, Rejection, Rule, Switch,
    SyntaxError,
};

use catalog::{
    LetPolyClaim, LetPolySwitch, MlRules, PolyRules, PolyStlcSwitch, Rules, StlcClaim, StlcSwitch,
    SubstitutionClaim, SubstitutionSwitch,
};
use inference::{Inference, Untyped};
use reduction::Progress;
use syntax::{Language, ML, POLY, SIMPLE, Term};
use variant::{Change, OverLimit, Variant};

pub const MODELS: [Handle; 4] = [
    Handle::of::<Stlc>(),
    Handle::of::<PolyStlc>(),
    Handle::of::<StlcSub>(),
    Handle::of::<LetPoly>(),
];

/// The items of [`Calculus`] that follow from a model's language, switches and rules.
macro_rules! model_items {
    ($language:ident, $switches:ident, $rules:ident) => {
        type Term = Term<$language>;

        const SOURCE: &'static str = "the PLT Redex benchmark, as shipped with Racket 8.7";
        const SWITCHES: &'static [Switch] = $switches::TABLE;
        const RULES: &'static [Rule] = $rules::TABLE;
        const ENUMERATED: &'static str = enumeration::ENUMERATED;

        fn generate(choices: &mut Choices<'_>) -> Self::Term {
            generator::generate(choices)
        }

        fn parse(source: &str) -> Result<Self::Term, SyntaxError> {
            parser::parse(source)
        }

        fn evaluate(term: &Self::Term, cx: &Context) -> Option<Answer> {
            Some(evaluate(&Self::variant(cx), term))
        }

        fn forms(hole: Hole) -> Vec<Form<Self::Term>> {
            enumeration::forms(hole)
        }
    };
}

/// The simply typed lambda calculus with lists of integers.
struct Stlc;

impl Stlc {
    fn variant(cx: &Context) -> Variant<'_> {
        Variant::new(cx, StlcSwitch::changes(cx))
    }
}

impl Calculus for Stlc {
    const NAME: &'static str = "stlc";
    const CLAIMS: &'static [Claim] = StlcClaim::TABLE;
    model_items!(SIMPLE, StlcSwitch, Rules);

    fn check(term: &Self::Term, cx: &Context) {
        check_one_step(&Self::variant(cx), term);
    }

    fn type_of(term: &Self::Term, cx: &Context) -> Option<Result<Answer, Rejection>> {
        Some(type_of(&Self::variant(cx), term))
    }
}

/// stlc with `map` and lists of any type.
struct PolyStlc;

impl PolyStlc {
    fn variant(cx: &Context) -> Variant<'_> {
        Variant::new(cx, PolyStlcSwitch::changes(cx))
    }
}

impl Calculus for PolyStlc {
    const NAME: &'static str = "poly-stlc";
    const CLAIMS: &'static [Claim] = StlcClaim::TABLE;
    model_items!(POLY, PolyStlcSwitch, PolyRules);

    fn check(term: &Self::Term, cx: &Context) {
        check_one_step(&Self::variant(cx), term);
    }

    fn type_of(term: &Self::Term, cx: &Context) -> Option<Result<Answer, Rejection>> {
        Some(type_of(&Self::variant(cx), term))
    }
}

/// stlc with a substitution function of its own.
struct StlcSub;

impl StlcSub {
    fn variant(cx: &Context) -> Variant<'_> {
        Variant::new(cx, SubstitutionSwitch::changes(cx) | Change::RenamesBinders.bit())
    }
}

impl Calculus for StlcSub {
    const NAME: &'static str = "stlc-sub";
    const CLAIMS: &'static [Claim] = SubstitutionClaim::TABLE;
    model_items!(SIMPLE, SubstitutionSwitch, Rules);

    fn check(term: &Self::Term, cx: &Context) {
        let variant = Self::variant(cx);
        let Some(ty) = variant.well_typed(term) else { return };
        let applies = |claim, other_only| {
            if variant.has(other_only) {
                cx.skip(claim, "the benchmark checks this bug with the other property");
            }
            cx.wants(claim) && !variant.has(other_only)
        };
        if applies(SubstitutionClaim::Soundness, Change::RewritingOnly) {
            report_limit(cx, variant.one_step_soundness(SubstitutionClaim::Soundness, term, &ty));
        }
        if applies(SubstitutionClaim::Rewriting, Change::SoundnessOnly) {
            report_limit(cx, variant.rewriting(term, &ty));
        }
    }

    fn type_of(term: &Self::Term, cx: &Context) -> Option<Result<Answer, Rejection>> {
        Some(type_of(&Self::variant(cx), term))
    }
}

/// A core of ML, with references and polymorphic `let`.
struct LetPoly;

impl LetPoly {
    fn variant(cx: &Context) -> Variant<'_> {
        Variant::new(cx, LetPolySwitch::changes(cx) | Change::RenamesBinders.bit())
    }
}

impl Calculus for LetPoly {
    const NAME: &'static str = "let-poly";
    const CLAIMS: &'static [Claim] = LetPolyClaim::TABLE;
    model_items!(ML, LetPolySwitch, MlRules);

    fn check(term: &Self::Term, cx: &Context) {
        report_limit(cx, Self::variant(cx).let_poly_soundness(term));
    }

    fn type_of(term: &Self::Term, cx: &Context) -> Option<Result<Answer, Rejection>> {
        let variant = Self::variant(cx);
        let mut inference = Inference::new(&variant);
        Some(match inference.type_of(term) {
            Ok(ty) => Ok(Answer::typed(inference.types.show(ty))),
            Err(Untyped::Rejected(rejection)) => Err(*rejection),
            Err(Untyped::Raised) => Ok(Answer::new("exception", claims::RAISED)),
            Err(Untyped::OverLimit) => Ok(Answer::out_of_fuel(OverLimit::REASON)),
        })
    }
}

fn report_limit(cx: &Context, checked: Result<(), OverLimit>) {
    if checked.is_err() {
        cx.give_up(OverLimit::REASON);
    }
}

fn check_one_step<const L: Language>(variant: &Variant<'_>, term: &Term<L>) {
    if let Some(ty) = variant.well_typed(term) {
        report_limit(variant.cx, variant.one_step_soundness(StlcClaim::Soundness, term, &ty));
    }
}

fn type_of<const L: Language>(variant: &Variant<'_>, term: &Term<L>) -> Result<Answer, Rejection> {
    variant.type_of(term).map(|ty| Answer::typed(ty.to_string()))
}

fn evaluate<const L: Language>(variant: &Variant<'_>, term: &Term<L>) -> Answer {
    let mut result = term.clone();
    match variant.normalise(&mut result) {
        Ok(Progress::Value) => Answer::value(result.to_string()),
        Ok(Progress::Error) => Answer::new("error", "`hd` or `tl` of `nil`"),
        Ok(Progress::Stuck | Progress::Stepped) => Answer::stuck(result.to_string()),
        Err(OverLimit) => Answer::out_of_fuel(OverLimit::REASON),
    }
}
