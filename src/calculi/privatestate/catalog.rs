//! The claims, repairs, mutants and rule names.

use crate::{Claim, Grade, Rule, Switch, catalog};

const TWO_BASE_TYPES: &str = "there are two base types";

catalog! {
    pub(super) enum Claims: Claim {
        TypeSoundness => Claim::new("type-soundness", "Theorem 3.1, a conjecture in the thesis",
            "the value of a well-typed program has its type, and names nothing that has left ρ or σ")
            .refuted(Grade::Unsound),
        NoEscape => Claim::new("no-escape", "Section 2.3, a promise rather than a theorem",
            "a well-typed program is never stuck")
            .refuted(Grade::Unsound),
        SingleCopy => Claim::new("single-copy", "Sections 2.2, 4.1 and 7.3, an aim rather than a theorem",
            "a finished run reads and returns what it would in plain ML"),
        DomainsPreserved => Claim::new("domains-preserved", "Propositions 3.1 and 3.2",
            "lookup keeps dom(ρ), and update keeps dom(σ)")
            .auxiliary(),
        Weakening => Claim::new("weakening", "Proposition 3.3",
            "a judgment still holds with one more assumption")
            .auxiliary(),
        ContextRestriction => Claim::new("context-restriction", "Lemma 3.2",
            "every static name free in e is in LS(φ) ∪ Δ")
            .auxiliary(),
        ValueRestriction => Claim::new("value-restriction", "Lemma 3.4",
            "every static name that a value of type φ can reach is in LS(φ)")
            .auxiliary().refuted(Grade::Lemma),
        Substitution => Claim::new("substitution", "Lemma 3.7, for values",
            "replacing a variable by a value of a lower type raises neither type nor effect")
            .auxiliary().refuted(Grade::Lemma),
        Narrowing => Claim::new("narrowing", "Lemma 3.9",
            "lowering Γ raises neither type nor effect")
            .auxiliary().refuted(Grade::Lemma),
        CommonContext => Claim::new("common-context", "Lemma 3.8, a conjecture in the thesis",
            "a stored lambda with two types has a type below both")
            .auxiliary().refuted(Grade::Lemma).without_repair().rests_on(&[TWO_BASE_TYPES]),
        StoreExchange => Claim::new("store-exchange", "Lemma 3.5",
            "a value keeps its types in any other ρ and σ that the same Γ types")
            .auxiliary().refuted(Grade::Lemma).without_repair().rests_on(&[TWO_BASE_TYPES]),
        StoreExtension => Claim::new("store-extension", "Lemmas 3.3 and 3.6",
            "a value keeps its types in any larger ρ, and some Γ types that ρ")
            .auxiliary().refuted(Grade::Lemma).without_repair()
            .rests_on(&["ρ ranges over all environments, typed or not"]),
    }
}

catalog! {
    pub(super) const SWITCHES: [Switch] = {
        enum Repair {
            LentFunctions => Switch::repair("lent-functions", Grade::Unsound,
                "a group function's latent set contains its own name, which may be in any type but that \
                 of the letfun, and in Γ if it is in no reference type")
                .restores(&["type-soundness", "no-escape", "value-restriction"])
                .rests_on(&["(lets) can return a new name"]),
            SelfNamedFunctions => Switch::repair("self-named-functions", Grade::Unsound,
                "a group function's latent set contains its own name")
                .replaced_by("lent-functions"),
            InvariantRefs => Switch::repair("invariant-refs", Grade::Unsound,
                "≤ on references needs equal content types")
                .restores(&["type-soundness", "no-escape"])
                .rests_on(&["the first side condition of letfun spares the latent set"]),
            PureNames => Switch::repair("pure-names", Grade::Lemma,
                "naming a function or a cell has no effect; using it still has")
                .restores(&["substitution"])
                .rests_on(&["names have the effects of Figures 8 and 9, not those of the proofs"]),
            Subsumption => Switch::repair("subsumption", Grade::Lemma,
                "an expression also has every type above its own")
                .restores(&["narrowing"]),
        }
        enum Mutant {
            ParamOnlyCheck => Switch::mutant("param-only-check",
                "letfun does not check its functions' result types"),
            NoBodyCheck => Switch::mutant("no-body-check", "letfun does not check its body's type"),
            NoFreshness => Switch::mutant("no-freshness", "letfun does not check the outer Γ"),
            LentStored => Switch::mutant("lent-stored",
                "a function that is lent to Γ may be in a reference type"),
            CovariantParam => Switch::mutant("covariant-param",
                "≤ on arrows is covariant in the parameter"),
            LatentUnchecked => Switch::mutant("latent-unchecked",
                "≤ on arrows ignores the latent sets"),
            RefSetUnchecked => Switch::mutant("ref-set-unchecked",
                "≤ on references ignores their sets"),
            LambdaDropsEffect => Switch::mutant("lambda-drops-effect",
                "a latent set need not include the body's effect"),
            DerefNoEffect => Switch::mutant("deref-no-effect", "`!e` has only the effect of e"),
            AssignNoEffect => Switch::mutant("assign-no-effect",
                "`:=` has only its operands' effects"),
            AppNoEffect => Switch::mutant("app-no-effect", "`@` has only its operands' effects"),
            LetfunNoEffect => Switch::mutant("letfun-no-effect", "letfun has no effect"),
            IfIgnoresElse => Switch::mutant("if-ignores-else",
                "the type of `if` bounds only the first branch's sets"),
            LatentIncludesContext => Switch::mutant("latent-includes-context",
                "a latent set includes every static name of Γ, used or not"),
            IfRestoresEnv => Switch::mutant("if-restores-env",
                "`if` returns its initial ρ, as Figure 3 misprints it"),
            EarlyLookup => Switch::mutant("early-lookup",
                "a call reads the private state before its argument runs, as in (ap2_b)"),
            NoWriteBack => Switch::mutant("no-write-back",
                "a returning call parks the state that it started with"),
            LookupCopies => Switch::mutant("lookup-copies",
                "lookup leaves the parked state in place"),
            ReusedNames => Switch::mutant("reused-names",
                "(lets) uses the same names on every entry"),
            LookupDropsClosure => Switch::mutant("lookup-drops-closure",
                "lookup takes the whole closure out of ρ"),
            UpdateDropsTail => Switch::mutant("update-drops-tail",
                "update loses the cells declared after the one it writes"),
            AssignReturnsValue => Switch::mutant("assign-returns-value",
                "`:=` yields the value written, not `()`"),
        }
    };
}

catalog! {
    /// The thesis names its evaluation rules. Its typing rules have no names, so these are ours.
    pub(super) enum Rules: Rule {
        Const => Rule::new("const"),
        IfTrue => Rule::new("if_true"),
        IfFalse => Rule::new("if_false"),
        Lam => Rule::new("lam"),
        F => Rule::new("f"),
        Ref => Rule::new("ref"),
        Deref => Rule::new("deref"),
        Upref => Rule::new("upref"),
        Lets => Rule::new("lets"),
        Ap1 => Rule::new("ap1"),
        Ap2 => Rule::new("ap2"),
        Subst => Rule::new("subst"),
        Let => Rule::new("let"),
        Op => Rule::new("op"),

        TConst => Rule::new("T-const"),
        TVar => Rule::new("T-var"),
        TFun => Rule::new("T-fun"),
        TLam => Rule::new("T-lam"),
        TIf => Rule::new("T-if"),
        TApp => Rule::new("T-app"),
        TCell => Rule::new("T-cell"),
        TDeref => Rule::new("T-deref"),
        TAssign => Rule::new("T-assign"),
        TLetfun => Rule::new("T-letfun"),
        TLet => Rule::new("T-let"),
        TOp => Rule::new("T-op"),
        TSub => Rule::new("T-sub"),
        TJudgment => Rule::new("T-judgment"),
        SubRef => Rule::new("≤-ref"),
        SubArrow => Rule::new("≤-arrow"),

        Add => Rule::construct("+"),
        Subtract => Rule::construct("-"),
        Multiply => Rule::construct("*"),
        Less => Rule::construct("<"),
        Greater => Rule::construct(">"),
        AtLeast => Rule::construct(">="),
        Equal => Rule::construct("=="),
        Loan => Rule::construct("function that is lent to Γ"),
        Reentry => Rule::construct("call into a running group"),

        FunctionLeavesGroup => Rule::clause("a function or cell is returned as names leave"),
        FunctionStaysInCell => Rule::clause("another group holds a function or cell as names leave"),
        FinalLambda => Rule::clause("the final value is a lambda"),
        ReadsAgree => Rule::clause("reads are compared with plain ML"),
        FreeStaticName => Rule::clause("a static name is free in a subterm"),
        ReachableName => Rule::clause("a value reaches a static name"),
        StatedNarrowing => Rule::clause("Γ is lowered as the judgment states"),
        HarvestedNarrowing => Rule::clause("the assumptions of one binder are lowered"),
    }
}
