//! The claims, the repairs and mutants, and the rules that coverage counts.

use crate::Grade::{self, Unsound};
use crate::{Claim, Context, Entry, Rule, Switch, catalog};

const DEMOTION: &str = "♮ on types, values and heaps, which the report does not define";

catalog! {
    pub(super) enum Claims: Claim {
        Safety => Claim::new("safety", "Lemmas 10 and 13", "a typed program never gets stuck")
            .refuted(Unsound).rests_on(&[DEMOTION]),
        FinalState => Claim::new("final-state", "Lemma 13, iterated",
            "the final value has the program's type, and the final heaps fit Ω and Σ′")
            .refuted(Unsound).rests_on(&[DEMOTION]),
        Preservation => Claim::new("preservation", "Lemma 13, up to ≤",
            "after each step H fits Ω, and the rest of the program has a typing no larger")
            .refuted(Unsound).rests_on(&[DEMOTION]),
        PreservationEnv => Claim::new("preservation-env", "Lemma 13, the same Σ′",
            "once no `if` or call is left, what the rest allocates and keeps is outside every ∥ of Σ′")
            .refuted(Grade::Lemma).vacuous_when_repaired(),
        AccessEffect => Claim::new("access-effect", "Lemma 13, Aₙ ⊆ A",
            "each access through a singleton pointer is in the program's access effect")
            .refuted(Grade::Lemma),
        Invariants => Claim::new("invariants", "Lemma 1", "P1 to P5 hold after each step"),
        InvCls => Claim::new("inv-cls", "Lemma 9", "items 2 to 4 of INV-CLS hold after each step")
            .refuted(Grade::Lemma).rests_on(&[DEMOTION, "Fig. 14 lets a let step without a demotion"]),
        Erasure => Claim::new("erasure", "Section 2.1",
            "the plain and the instrumented semantics give the same outcome"),
        HeapTyping => Claim::new("heap-typing", "Lemmas 10 and 13, on configurations",
            "a heap typing that survives deleting a property or an entry of Σ also survives the next step")
            .refuted(Grade::Lemma).auxiliary(),
        GammaDemoted => Claim::new("gamma-demoted", "Lemma 5",
            "a statement with effect L turns Γ into Γ♮L")
            .refuted(Grade::Lemma).auxiliary().rests_on(&[DEMOTION]),
        SubtypingPreorder => Claim::new("subtyping-preorder", "Lemma 3",
            "subtyping is reflexive and transitive").auxiliary(),
        DemoteValue => Claim::new("demote-value", "Lemma 6", "t <: u implies t♮L <: u♮L").auxiliary(),
        WriteCount => Claim::new("write-count", "Lemma 11",
            "a strong write with count n changes at most n records on each path of Σ").auxiliary(),
        Substitution => Claim::new("substitution", "Lemma 8",
            "substituting a closed value of the variable's type gives a typing no larger").auxiliary(),
    }
}

catalog! {
    pub(super) const SWITCHES: [Switch] = {
        enum Repair {
            FlowDemotesReached => Switch::repair("flow-demotes-reached", Unsound,
                "when obj(@K) flows to a summary type, the demotion takes K along")
                .restores(&["final-state", "safety"]),
            FlowDemotedOnly => Switch::repair("flow-demoted-only", Unsound,
                "obj(@K) flows to a summary type only if all of K is being demoted")
                .replaced_by("flow-demotes-reached"),
            CallFrameProduct => Switch::repair("call-frame-product", Unsound,
                "after a call, the callee's alternatives stand beside the caller's and are not paired with them")
                .restores(&["final-state", "safety"]).rests_on(&["∅ ∥ ∅ is ∅"]),
            EnvSubsumption => Switch::repair("env-subsumption", Grade::Lemma,
                "Σ may be weakened to any larger environment").restores(&["preservation-env"])
                .rests_on(&["the third join rule ends in Σ₁″ ∥ Σ₂″"]),
            HeapMayExist => Switch::repair("heap-may-exist", Grade::Lemma,
                "an entry of Σ also holds when its object does not exist").restores(&["final-state"]),
            HeapNoExtra => Switch::repair("heap-no-extra", Grade::Lemma,
                "Σ must list every object of H₀").restores(&["heap-typing"]),
            HeapAbsentProps => Switch::repair("heap-absent-props", Grade::Lemma,
                "an absent property must fit its type, as udf").restores(&["heap-typing"]),
            TopCapturesRecent => Switch::repair("top-captures-recent", Grade::Lemma,
                "a captured variable of type ⊤ has the locations that could be recent where it was bound")
                .restores(&["inv-cls"]),
            TopCapturesAll => Switch::repair("top-captures-all", Grade::Lemma,
                "Locs(⊤) is every location").replaced_by("top-captures-recent"),
            IfCleanEnv => Switch::repair("if-clean-env", Grade::Lemma,
                "IF requires Σ, Γ ⊢c L₁ ∪ L₂ and returns Γ").restores(&["gamma-demoted"]),
            AccessBound => Switch::repair("access-bound", Grade::Lemma,
                "Lemma 13 promises only Aₙ ⊆ A ∪ L").restores(&["access-effect"]),
        }
        enum Mutant {
            WriteAnyCount => Switch::mutant("write-any-count", "a strong write accepts n > 1"),
            WriteDropsOthers => Switch::mutant("write-drops-others",
                "a strong write drops the entries that it does not update"),
            SummaryWriteAny => Switch::mutant("summary-write-any",
                "a summary write need fit only one of its locations"),
            WriteNoAccess => Switch::mutant("write-no-access", "WRITE has no access effect"),
            ReadFirstLocation => Switch::mutant("read-first-location",
                "a read looks at only one of its locations"),
            JoinKeepsLeft => Switch::mutant("join-keeps-left",
                "joining environments keeps the first branch's records"),
            IfThenEffectOnly => Switch::mutant("if-then-effect-only", "IF has only the effect L₁"),
            FlowPresentOnly => Switch::mutant("flow-present-only",
                "flow checks only the properties that Σ lists"),
            FlowAnyTarget => Switch::mutant("flow-any-target", "obj(@L) flows to obj(~L′) for any L′"),
            DemoteSkipsSigma => Switch::mutant("demote-skips-sigma",
                "DEMOTE leaves the types inside Σ as they are"),
            DemoteNoEffect => Switch::mutant("demote-no-effect", "DEMOTE does not add L to the effect"),
            MixedToSummary => Switch::mutant("mixed-to-summary",
                "demoting part of K turns obj(@K) into obj(~K)"),
            SingletonBelowSummary => Switch::mutant("singleton-below-summary", "obj(@L) <: obj(~L)"),
            CovariantArgument => Switch::mutant("covariant-argument",
                "function subtyping is covariant in the argument"),
            CallLosesFrame => Switch::mutant("call-loses-frame", "a call returns only the callee's Σ"),
            CaptureNoEffect => Switch::mutant("capture-no-effect",
                "FUNCTION ignores the locations of captured variables"),
            SubstLambdaNoDemote => Switch::mutant("subst-lambda-no-demote",
                "substitution enters a function without demoting"),
            SdemSkipsOld => Switch::mutant("sdem-skips-old",
                "SDEM does not demote the pointers stored in H"),
            SdemEmptiesObject => Switch::mutant("sdem-empties-object",
                "SDEM moves an object to H without its properties"),
            SubstSkipsDemotion => Switch::mutant("subst-skips-demotion",
                "substitution passes ♮L without demoting"),
            ObjectsOverlap => Switch::mutant("objects-overlap",
                "obj(qL) <: obj(qL′) as soon as L and L′ overlap"),
            WriteCountsLeft => Switch::mutant("write-counts-left",
                "a strong write counts only the left side of each alternative"),
            SubtypeAnyEffect => Switch::mutant("subtype-any-effect",
                "function subtyping ignores the effect L"),
        }
    };
}

catalog! {
    pub(super) enum Rules: Rule {
        Undefined => Rule::new("UNDEFINED"),
        Constant => Rule::new("CONSTANT"),
        Object => Rule::new("OBJECT"),
        Variable => Rule::new("VARIABLE"),
        Subsumption => Rule::new("SUBSUMPTION"),
        Function => Rule::new("FUNCTION"),
        Value => Rule::new("VALUE"),
        Let => Rule::new("LET"),
        Demote => Rule::new("DEMOTE"),
        FunctionCall => Rule::new("FUNCTION CALL"),
        New => Rule::new("NEW"),
        Read => Rule::new("READ"),
        Write => Rule::new("WRITE"),
        If => Rule::new("IF"),
        Add => Rule::new("ADD"),

        S0App => Rule::new("S0APP"),
        S0Let => Rule::new("S0LET"),
        S0New => Rule::new("S0NEW"),
        S0Rd => Rule::new("S0RD"),
        S0Wrt => Rule::new("S0WRT"),
        S0Ift => Rule::new("S0IFT"),
        S0Iff => Rule::new("S0IFF"),
        S0Add => Rule::new("S0ADD"),
        S0LetHeader => Rule::new("S0LET'"),
        SDem => Rule::new("SDEM"),
        SApp => Rule::new("SAPP"),
        SLet => Rule::new("SLET"),
        SNew => Rule::new("SNEW"),
        SRd => Rule::new("SRD"),
        SWrt => Rule::new("SWRT"),
        SIft => Rule::new("SIFT"),
        SIff => Rule::new("SIFF"),
        SAdd => Rule::new("SADD"),
        SLetHeader => Rule::new("SLET'"),

        SummaryRead => Rule::construct("read through a summary pointer"),
        SummaryWrite => Rule::construct("write through a summary pointer"),
        UnionWrite => Rule::construct("strong write through several locations"),
        JoinWithAlternative => Rule::construct("join that leaves an alternative"),
        CallWithEntry => Rule::construct("call that passes part of Σ"),
        CallWithAlternatives => Rule::construct("call with alternatives in the frame and the result"),
        CapturedObject => Rule::construct("function that captures an object"),
        WidenedDemotion => Rule::construct("demotion that takes other objects along"),
        InferredSummary => Rule::construct("program that is typed with an inferred summary"),

        CyclicFlow => Rule::reading("flow is coinductive"),
        IdleDemotion => Rule::reading("DEMOTE adds L to the effect of its body"),
        PartialDemotion => Rule::reading("demoting part of K turns obj(@K) into ⊤"),

        SingletonAccess => Rule::clause("access through a singleton pointer"),
        OldObjectTyped => Rule::clause("object of H against Ω"),
        RecentObjectTyped => Rule::clause("object of H₀ against Σ"),
        UnblockedPointer => Rule::clause("INV-CLS 3: unblocked summary pointer"),
        StoredSummaryPointer => Rule::clause("INV-CLS 4(b): stored summary pointer"),
        PropertyDeleted => Rule::clause("heap typed with a property deleted"),
        EntryDeleted => Rule::clause("heap typed with an entry deleted"),
        SubtypingChain => Rule::clause("chain of three different types"),
    }
}

/// Says which switches are on to the operations on types, which the generator uses too.
#[derive(Clone, Copy)]
pub(super) enum InForce<'a> {
    /// The rules under test.
    Of(&'a Context),
    Published,
    /// Every repair, so the stricter where two mend one fault.
    Repaired,
}

impl InForce<'_> {
    #[inline]
    pub(super) fn has(self, switch: impl Entry<Switch>) -> bool {
        match self {
            InForce::Of(cx) => cx.has(switch),
            InForce::Published => false,
            InForce::Repaired => !switch.entry().is_mutant(),
        }
    }

    pub(super) fn reach(self, rule: Rules) {
        if let InForce::Of(cx) = self {
            cx.reach(rule);
        }
    }
}
