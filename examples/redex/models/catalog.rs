//! The benchmark's claims, bugs and rules, and the repairs that its bug-free models need.

use lemmafuzz::{Claim, Context, Grade, Rule, Switch, catalog};

use super::variant::Change;

/// A [`catalog!`] of switches, each with the changes that it makes to the shared rules.
macro_rules! switches {
    (enum $name:ident { $($variant:ident [$($change:ident),+] => $switch:expr,)* }) => {
        catalog! { pub enum $name: Switch { $($variant => $switch),* } }

        impl $name {
            /// The changes made by the switches that are on.
            pub fn changes(cx: &Context) -> u32 {
                0 $(| if cx.has($name::$variant) { 0 $(| Change::$change.bit())+ } else { 0 })*
            }
        }
    };
}

const ONE_STEP: Claim = Claim::new(
    "soundness",
    "the benchmark's `check`",
    "a typed term is a value, or takes one step to the error or to a term of the same type",
);

catalog! {
    pub enum StlcClaim: Claim { Soundness => ONE_STEP }
}

catalog! {
    pub enum SubstitutionClaim: Claim {
        Soundness => ONE_STEP,
        Rewriting => Claim::new(
            "rewriting",
            "the benchmark's `subst-check`",
            "contracting the β-redexes of a typed term, under lambdas too, keeps its type and result",
        )
        .refuted(Grade::Lemma),
    }
}

catalog! {
    pub enum LetPolyClaim: Claim {
        Soundness => Claim::new(
            "soundness",
            "the benchmark's `check`",
            "for 100 steps, each state has the program's type and is a value or steps",
        )
        .refuted(Grade::Lemma),
    }
}

/// stlc and poly-stlc have the same nine bugs.
macro_rules! stlc_bugs {
    ($name:ident, $model:literal) => {
        switches! {
            enum $name {
                Bug1 [ArgumentHasResultType] => Switch::mutant(concat!($model, "-1"), "an argument is checked against the result type"),
                Bug2 [CellIsNoValue] => Switch::mutant(concat!($model, "-2"), "a cons cell is not a value"),
                Bug3 [ArrowReadBackwards] => Switch::mutant(concat!($model, "-3"), "application swaps the two sides of the arrow"),
                Bug4 [ConsReturnsElement] => Switch::mutant(concat!($model, "-4"), "the type of `cons` ends in the element type"),
                Bug5 [TailIsHead] => Switch::mutant(concat!($model, "-5"), "`tl` returns the head"),
                Bug6 [HeadOfPartialCons] => Switch::mutant(concat!($model, "-6"), "`hd` expects `cons` with one argument"),
                Bug7 [ArgumentsNotEvaluated] => Switch::mutant(concat!($model, "-7"), "no step is taken inside an argument"),
                Bug8 [VariablesAreIntegers] => Switch::mutant(concat!($model, "-8"), "lookup gives `int` for any bound variable"),
                Bug9 [LookupIgnoresName] => Switch::mutant(concat!($model, "-9"), "lookup gives the innermost binding for any name"),
            }
        }
    };
}

stlc_bugs!(StlcSwitch, "stlc");
stlc_bugs!(PolyStlcSwitch, "poly-stlc");

const FRESH_FOR_ARGUMENT: Switch = Switch::repair(
    "fresh-for-argument",
    Grade::Lemma,
    "a binder's new name also avoids the free variables of the term substituted",
);

switches! {
    enum SubstitutionSwitch {
        FreshForArgument [FreshForArgument] => FRESH_FOR_ARGUMENT,
        Bug1 [VariableNotReplaced, RewritingOnly] => Switch::mutant("stlc-sub-1", "substitution replaces no variable (checked by rewriting)"),
        Bug2 [RenamingReversed, RewritingOnly] => Switch::mutant("stlc-sub-2", "a binder is renamed but its uses are not (checked by rewriting)"),
        Bug3 [ApplicationSwapped, RewritingOnly] => Switch::mutant("stlc-sub-3", "substitution swaps function and argument (checked by rewriting)"),
        Bug4 [FreshForBodyOnly, RewritingOnly] => Switch::mutant("stlc-sub-4", "a binder's new name is fresh for its body alone (checked by rewriting)"),
        Bug5 [EveryVariableReplaced, RewritingOnly] => Switch::mutant("stlc-sub-5", "substitution replaces every variable (checked by rewriting)"),
        Bug6 [VariableNotReplaced, SoundnessOnly] => Switch::mutant("stlc-sub-6", "bug 1, checked by soundness"),
        Bug7 [RenamingReversed, SoundnessOnly] => Switch::mutant("stlc-sub-7", "bug 2, checked by soundness"),
        Bug8 [ApplicationSwapped, SoundnessOnly] => Switch::mutant("stlc-sub-8", "bug 3, checked by soundness"),
        Bug9 [EveryVariableReplaced, SoundnessOnly] => Switch::mutant("stlc-sub-9", "bug 5, checked by soundness"),
    }
}

switches! {
    enum LetPolySwitch {
        FreshForArgument [FreshForArgument] => FRESH_FOR_ARGUMENT,
        MoreGeneralTypes [TypesMayGeneralise] => Switch::repair("more-general-types", Grade::Lemma, "a later state may have a more general type than the program"),
        EqualVariables [RetypingSolvesEqualVariables] => Switch::repair("equal-variables", Grade::Lemma, "when a later state is typed, a type variable unifies with itself"),
        CyclicStores [CyclicStoreEndsCheck] => Switch::repair("cyclic-stores", Grade::Lemma, "the check ends at a store with a cycle, which nested lets cannot express"),
        Bug1 [ParameterNamesItsType] => Switch::mutant("let-poly-1", "a lambda's type starts with its parameter's name, not its type variable"),
        Bug2 [NoValueRestriction] => Switch::mutant("let-poly-2", "every `let` is polymorphic, even over an allocation"),
        Bug3 [UnifiesBackwards] => Switch::mutant("let-poly-3", "application treats the argument as the function"),
        Bug4 [NoOccursCheck] => Switch::mutant("let-poly-4", "the unifier has no occurs check"),
        Bug5 [EliminatesInSolvedFormOnly] => Switch::mutant("let-poly-5", "elimination has no clause for an equation whose left side is not a variable"),
        Bug6 [OccursCheckSkipsArrows] => Switch::mutant("let-poly-6", "the occurs check does not look inside a function type"),
        Bug7 [LetBecomesLambda] => Switch::mutant("let-poly-7", "`let` steps to a β-redex, which is monomorphic"),
    }
}

/// A model's rules. Those that all models share come first, so [`Rules`] names them in any table.
macro_rules! rules {
    ($name:ident { $($variant:ident => $rule:literal),* }) => {
        catalog! {
            #[allow(dead_code)]
            pub enum $name: Rule {
                TInteger => Rule::new("integer"),
                TConstant => Rule::new("const"),
                TVariable => Rule::new("var"),
                TLambda => Rule::new("λ"),
                TApply => Rule::new("app"),
                Beta => Rule::new("βv"),
                Hd => Rule::new("hd"),
                Tl => Rule::new("tl"),
                HdErr => Rule::new("hd-err"),
                TlErr => Rule::new("tl-err"),
                Plus => Rule::new("+"),
                $($variant => Rule::new($rule),)*
            }
        }
    };
}

rules!(Rules {});
rules!(PolyRules { MapNil => "map-nil", MapCons => "map-cons" });
rules!(MlRules {
    TLetPoly => "let poly", TLetMono => "let mono", Let => "let", New => "ref", Get => "get", Set => "set"
});
