//! The claims, switches and rules. `[R]` marks what the source does not print and we reconstruct.

use crate::{Claim, Grade, Rule, Switch, catalog};

const REDUCTION: &str = "the reconstructed reduction rules";
const ANALYSIS: &str = "the reconstructed flow analysis";

catalog! {
    pub(super) enum Claims: Claim {
        Progress => Claim::new("progress", "Lemma 1",
            "a typed state is a value, is E⟨tagerr⟩, or steps"),
        Preservation => Claim::new("preservation", "Lemma 2",
            "a step keeps the type of the term and of the store").refuted(Grade::Lemma).rests_on(&[REDUCTION]),
        TypeSafety => Claim::new("type-safety", "Lemmas 1 and 2",
            "a typed program never gets stuck").refuted(Grade::Unsound).rests_on(&[REDUCTION]),
        Decomposition => Claim::new("decomposition", "Lemmas 3 and 4",
            "a typed state is a value, E⟨tagerr⟩, or E⟨ae⟩ where ae types with only E's labels"),
        ValueNoLabels => Claim::new("value-no-labels", "Lemma 6",
            "a typed value types without labels"),
        Substitution => Claim::new("substitution", "Lemma 7",
            "substituting values for variables keeps the type"),
        Inversion => Claim::new("inversion", "Lemma 8",
            "if setref l v : T, then Ref Σ(l) <: T").refuted(Grade::Lemma),
        CanonicalForms => Claim::new("canonical-forms", "Lemma 9",
            "a value of type Ref S is a location with Σ(l) <: S; one of arrow type is a function"),
        StaticMonotone => Claim::new("static-monotone", "Lemma 10",
            "if S <: T, then static(R, S) <: static(R, T)"),
        ValueTag => Claim::new("value-tag", "Lemma 11",
            "the tag of a value of type T is in runtime(T)"),
        CpsSimulation => Claim::new("cps-simulation", "Lemma 12",
            "the CPS form of a state reduces to that of the next").refuted(Grade::Lemma).rests_on(&[REDUCTION]),
        CpsPlug => Claim::new("cps-plug", "Lemma 13",
            "K[E](Φv) reduces administratively to C[E⟨v⟩]").refuted(Grade::Lemma),
        CpsSubstitution => Claim::new("cps-substitution", "Lemma 14",
            "substitution commutes with the CPS transformation"),
        FlowSoundness => Claim::new("flow-soundness", "Lemma 15",
            "a step of a CPS term keeps it acceptable, unless an argument has the wrong tag")
            .refuted(Grade::Reconstruction)
            .rests_on(&[REDUCTION, ANALYSIS]),
        StrengthenedProgress => Claim::new("strengthened-progress", "Theorem 1",
            "a typed, acceptable state is a value or steps"),
        CombinedPreservation => Claim::new("combined-preservation", "Theorem 2",
            "a step keeps a state typed and acceptable").refuted(Grade::Reconstruction)
            .rests_on(&[REDUCTION, ANALYSIS]),
        NoTagErr => Claim::new("no-tagerr", "Theorems 1 and 2",
            "a typed, acceptable program never reaches tagerr").refuted(Grade::Reconstruction)
            .rests_on(&[REDUCTION, ANALYSIS]),
    }
}

catalog! {
    pub(super) const SWITCHES: [Switch] = {
        enum Repair {
            MinusNum => Switch::repair("minus-num", Grade::Slip,
                "ty₂(−) returns Num, not Bool")
                .restores(&["preservation", "type-safety"]).rests_on(&["− subtracts"]),
            SetRefType => Switch::repair("setref-type", Grade::Slip,
                "T-SetRef concludes Ref S, the type of its target, not Ref T")
                .restores(&["preservation", "inversion"]).rests_on(&["Ref is invariant"]),
            CpsIfContext => Switch::repair("cps-if-context", Grade::Lemma,
                "C transforms each branch of an `if` inside E, so that a break finds its label")
                .restores(&["cps-simulation"]).rests_on(&["Lemma 12 speaks of every step"]),
            CpsLetFrame => Switch::repair("cps-let-frame", Grade::Lemma,
                "K[E⟨let x = • in e⟩] keeps the `let`, like every other frame")
                .restores(&["cps-plug", "cps-simulation"])
                .rests_on(&["β̂ applies an unannotated function, anywhere in the term"]),
            AliasForget => Switch::repair("alias-forget", Grade::Reconstruction,
                "F-SetRef-Alias2 forgets every cell, since it does not know which one is written")
                .restores(&["flow-soundness", "combined-preservation", "no-tagerr"])
                .rests_on(&["F-SetRef-Alias2 adds nothing to Ŝ"]),
        }
        enum Mutant {
            LocNotRef => Switch::mutant("loc-not-ref", "T-Loc gives l the type Σ(l)"),
            RefCovariant => Switch::mutant("ref-covariant", "Ref S <: Ref T whenever S <: T"),
            ArrowCovariant => Switch::mutant("arrow-covariant", "parameter types are covariant"),
            UnionLeftAny => Switch::mutant("union-left-any",
                "a union is a subtype as soon as one side is"),
            IfThenType => Switch::mutant("if-then-type", "an `if` takes the type of its first branch"),
            IfTestUnchecked => Switch::mutant("if-test-unchecked", "T-If allows a test of any type"),
            LabelsCrossFunc => Switch::mutant("labels-cross-func", "T-Abs leaves the labels in Γ"),
            BreakUnchecked => Switch::mutant("break-unchecked", "T-Break allows an operand of any type"),
            BreakOutermost => Switch::mutant("break-outermost",
                "E-Break jumps to the outermost label of its name"),
            BreakUnevaluated => Switch::mutant("break-unevaluated",
                "`break label •` is not an evaluation context"),
            LetRebindingIgnored => Switch::mutant("let-rebinding-ignored",
                "substitution for x enters the body of a `let x` whose first operand uses x"),
            StaticTopBase => Switch::mutant("static-top-base", "static(R, Top) has base types only"),
            RuntimeUnionLeft => Switch::mutant("runtime-union-left",
                "runtime looks only at the left of a union"),
            CpsCapture => Switch::mutant("cps-capture", "C moves E under a `let` without renaming"),
            SetRefNoUpdate => Switch::mutant("setref-no-update", "F-SetRef does not update Ŝ"),
            SetRefNoDel => Switch::mutant("setref-no-del",
                "F-SetRef keeps what variables say of the old contents"),
            SplitSwapped => Switch::mutant("split-swapped",
                "F-If-Split gives each branch the other's tags"),
            CallKeepsStore => Switch::mutant("call-keeps-store",
                "the continuation of a call is analysed without a restart"),
            ClosureKeepsStore => Switch::mutant("closure-keeps-store",
                "the body of a function is analysed without a restart"),
            UnknownWriteIgnored => Switch::mutant("unknown-write-ignored",
                "F-SetRef-Unk keeps every cell"),
            TagCheckOverlap => Switch::mutant("tagcheck-overlap",
                "F-TagCheck asks only that one possible tag be in R"),
        }
    };
}

catalog! {
    pub(super) enum Rules: Rule {
        TPrimApp => Rule::new("T-PrimApp"),
        TNum => Rule::new("T-Num"),
        TStr => Rule::new("T-Str"),
        TBool => Rule::new("T-Bool"),
        TUndef => Rule::new("T-Undef"),
        TLoc => Rule::new("T-Loc"),
        TId => Rule::new("T-Id"),
        TAbs => Rule::new("T-Abs"),
        TApp => Rule::new("T-App"),
        TLet => Rule::new("T-Let"),
        TRef => Rule::new("T-Ref"),
        TDeref => Rule::new("T-Deref"),
        TSetRef => Rule::new("T-SetRef"),
        TIf => Rule::new("T-If"),
        TLabel => Rule::new("T-Label"),
        TBreak => Rule::new("T-Break"),
        TSub => Rule::new("T-Sub"),
        TStore => Rule::new("T-σ"),
        TTagCheck => Rule::new("T-TagCheck [R]"),
        TTagErr => Rule::new("T-TagErr [R]"),

        SBot => Rule::new("S-Bot [R]"),
        STop => Rule::new("S-Top [R]"),
        SUnionLeft => Rule::new("S-UnionL [R]"),
        SUnionRight => Rule::new("S-UnionR [R]"),
        SRef => Rule::new("S-Ref [R]"),
        SArr => Rule::new("S-Arr [R]"),

        ELet => Rule::new("E-Let [R]"),
        EApp => Rule::new("E-App [R]"),
        EIfTrue => Rule::new("E-IfTrue [R]"),
        EIfFalse => Rule::new("E-IfFalse [R]"),
        ELabelPop => Rule::new("E-Label-Pop [R]"),
        EBreak => Rule::new("E-Break [R]"),
        ERef => Rule::new("E-Ref [R]"),
        EDeref => Rule::new("E-Deref [R]"),
        ESetRef => Rule::new("E-SetRef [R]"),
        ETagCheck => Rule::new("E-TagCheck [R]"),
        ETagCheckErr => Rule::new("E-TagCheck-Err [R]"),
        ETypeof => Rule::new("E-Typeof [R]"),
        EEqual => Rule::new("E-Eq [R]"),
        EMinus => Rule::new("E-Minus [R]"),

        CValue => Rule::new("C-Value"),
        CLet => Rule::new("C-Let"),
        CApp => Rule::new("C-App"),
        CPrimitive => Rule::new("C-Primitive"),
        CIf => Rule::new("C-If"),
        CBreak => Rule::new("C-Break"),
        CLabel => Rule::new("C-Label"),
        CTagErr => Rule::new("C-TagErr [R]"),

        VLoc => Rule::new("V-Loc [R]"),
        VSub => Rule::new("V-Sub [R]"),
        VRestart => Rule::new("V-Restart [R]"),
        FApp => Rule::new("F-App [R]"),
        FLetVal => Rule::new("F-LetVal [R]"),
        FAlloc => Rule::new("F-Alloc [R]"),
        FDeref => Rule::new("F-Deref [R]"),
        FDerefUnk => Rule::new("F-Deref-Unk"),
        FSetRef => Rule::new("F-SetRef [R]"),
        FSetRefUnk => Rule::new("F-SetRef-Unk [R]"),
        FSetRefAlias2 => Rule::new("F-SetRef-Alias2"),
        FTypeof => Rule::new("F-Typeof [R]"),
        FTypeofUnk => Rule::new("F-Typeof-Unk"),
        FTypeIsStr => Rule::new("F-TypeIs-Str [R]"),
        FEq => Rule::new("F-Eq"),
        FKnown => Rule::new("F-Known [R]"),
        FMinus => Rule::new("F-Minus [R]"),
        FTagCheck => Rule::new("F-TagCheck [R]"),
        FIfTrue => Rule::new("F-If-True"),
        FIfFalse => Rule::new("F-If-False"),
        FIfSplit => Rule::new("F-If-Split [R]"),
        FIf => Rule::new("F-If"),

        CanonicalRef => Rule::clause("Lemma 9 (i)"),
        CanonicalArrow => Rule::clause("Lemma 9 (ii)"),
        SimulatedByNoStep => Rule::clause("Lemma 12, by β̂ alone"),
        SimulatedByOneStep => Rule::clause("Lemma 12, by one step"),
        SimulatedByTwoSteps => Rule::clause("Lemma 12, by a step and E-Let"),
        CheckedAndPassed => Rule::clause("Theorem 2, at a tag check"),
    }
}
