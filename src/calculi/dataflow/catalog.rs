//! The claims, the switches and the rules.

use crate::Grade::{Lemma, Reconstruction, Unsound};
use crate::{Claim, Rule, Switch, catalog};

catalog! {
    pub(super) enum Claims: Claim {
        History => Claim::new("history", "Lemma 4.1",
            "an evaluation binds no variable that is free in the occurrence").refuted(Lemma),
        Strengthening => Claim::new("strengthening", "Lemma 4.2",
            "a binding of a variable that is not free can be taken out of Γ"),
        ValueTyping => Claim::new("value-typing", "Theorem 4.3, first conclusion",
            "the value has the type of the occurrence").refuted(Unsound),
        EnvironmentAgreement => Claim::new("environment-agreement", "Theorem 4.3, second conclusion",
            "env, sto and w still agree with Γ and Π after an evaluation").refuted(Unsound),
        DependencyAgreement => Claim::new("dependency-agreement", "Theorem 4.3, third conclusion",
            "δ covers the dependencies (L, V) that the run collects").refuted(Unsound),
        AliasAgreement => Claim::new("alias-agreement", "Theorem 4.3, third conclusion",
            "κ has the internal variable of the location that the run returns").refuted(Unsound),
        ExactWhenLinear => Claim::new("exact-when-linear", "not in the paper",
            "without abstractions and `case`, the variable part of δ equals V"),
        NeverStuck => Claim::new("never-stuck", "not in the paper",
            "a simply typed program whose every `case` is exhaustive never gets stuck"),
    }
}

catalog! {
    pub(super) const SWITCHES: [Switch] = {
        enum Repair {
            CaseDropsAlias => Switch::repair("case-drops-alias", Unsound,
                "T-CASE adds the scrutinee's δ to the result, but not its κ")
                .restores(&["value-typing"]),
            UniformShapes => Switch::repair("uniform-shapes", Unsound,
                "arms, arguments and a cell's contents agree on being a constant or a reference")
                .restores(&["value-typing"]),
            WeakUpdate => Switch::repair("weak-update", Unsound,
                "a write whose κ has several internal variables keeps the earlier writes")
                .restores(&["environment-agreement", "dependency-agreement", "alias-agreement"]),
            FreshActivations => Switch::repair("fresh-activations", Lemma,
                "each binding made at run time is its own entry of w, and env points at it")
                .restores(&["history"]),
            EqualParameters => Switch::repair("equal-parameters", Unsound,
                "the union of two arrows needs equal parameters, and does not widen them")
                .restores(&["dependency-agreement"]),
            SummarySites => Switch::repair("summary-sites", Reconstruction,
                "a `ref` under an abstraction stands for many cells, so no write to it replaces another")
                .restores(&["dependency-agreement"]),
        }
        enum Extension {
            Subsumption => Switch::extension("subsumption",
                "an argument's type may be below the parameter's"),
            CyclicOrder => Switch::extension("cyclic-order",
                "Π may be a preorder, so a function may be called twice"),
            Recursion => Switch::extension("recursion",
                "T-LET-REC types the function with its own name in scope"),
        }
        enum Mutant {
            // The semantics.
            StaleStore => Switch::mutant("stale-store",
                "REF-WRITE updates w but leaves the old value in the store"),
            StaleDependencies => Switch::mutant("stale-dependencies",
                "REF-READ takes the first binding of the location in w, not the greatest"),
            NextNotAdvanced => Switch::mutant("next-not-advanced",
                "REF does not advance `next`, so every `ref` gives the same location"),
            WriteYieldsValue => Switch::mutant("write-yields-value",
                "REF-WRITE gives the value that it stores, not ()"),
            WriteAtOperand => Switch::mutant("write-at-operand",
                "REF-WRITE binds the location at the point of the stored operand"),
            WriteOrderReversed => Switch::mutant("write-order-reversed",
                "REF-WRITE puts the new write before the last one in the order of w"),
            OperandsRightToLeft => Switch::mutant("operands-right-to-left",
                "APP-CONST evaluates its second operand first"),
            ArgumentFirst => Switch::mutant("argument-first",
                "APP evaluates the argument before the function"),
            LetForgetsDependencies => Switch::mutant("let-forgets-dependencies",
                "LET binds the variable to (∅, ∅) in w"),
            RecursiveCallKeepsArgument => Switch::mutant("recursive-call-keeps-argument",
                "APP-REC adds the argument's dependencies to the result, used or not"),
            LetRecOuterEnv => Switch::mutant("let-rec-outer-env",
                "LET-REC closes the function over its own env, not that of the closure"),
            LetRecEmptyEnv => Switch::mutant("let-rec-empty-env",
                "LET-REC closes the function over an env that has only its name"),
            ReadAlwaysStuck => Switch::mutant("read-always-stuck",
                "REF-READ finds no location in the store"),

            // The typing rules.
            VarDropsOccurrence => Switch::mutant("var-drops-occurrence",
                "T-VAR does not add the occurrence to δ"),
            OperatorDropsOperand => Switch::mutant("operator-drops-operand",
                "T-APP-CONST leaves out the δ of its second operand"),
            CaseDropsScrutinee => Switch::mutant("case-drops-scrutinee",
                "T-CASE leaves out the scrutinee's δ"),
            CaseUnitesTwoArms => Switch::mutant("case-unites-two-arms",
                "T-CASE takes the union of the first two arms only"),
            PatternDropsDependencies => Switch::mutant("pattern-drops-dependencies",
                "T-CASE binds a pattern variable without the scrutinee's δ"),
            CaseOnFunction => Switch::mutant("case-on-function",
                "T-CASE accepts an arrow as its scrutinee, and uses its final result"),
            WriteStoresFunction => Switch::mutant("write-stores-function",
                "T-REF-WRITE accepts an arrow as the value, and stores its final result"),
            WriteDropsTarget => Switch::mutant("write-drops-target",
                "T-REF-WRITE leaves the target's δ out of its result"),
            WriteFirstAlias => Switch::mutant("write-first-alias",
                "T-REF-WRITE binds only the first internal variable of κ"),
            ReadDropsInternal => Switch::mutant("read-drops-internal",
                "T-REF-READ leaves out δ′, the occurrences of the internal variables"),
            ReadFirstAlias => Switch::mutant("read-first-alias",
                "T-REF-READ looks up only the first internal variable of κ"),
            ReadKeepsFirstKappa => Switch::mutant("read-keeps-first-kappa",
                "T-REF-READ unites the δ of all the writes, but keeps the κ of the first"),
            AdditionSkipsCurried => Switch::mutant("addition-skips-curried",
                "T ⊔ (δ, κ) goes through one arrow, but not through two"),
            CovariantParameters => Switch::mutant("covariant-parameters",
                "subsumption compares the parameters of two arrows the wrong way round"),
            SubsumptionIgnoresKappa => Switch::mutant("subsumption-ignores-kappa",
                "subsumption compares δ but not κ"),
            RecursionNotIterated => Switch::mutant("recursion-not-iterated",
                "T-LET-REC does not compare the function's result with what it assumed of it"),
            UpdateKeepsBinding => Switch::mutant("update-keeps-binding",
                "Γ[x : T] leaves an earlier binding of x in force"),
            ClosureWithoutSlack => Switch::mutant("closure-without-slack",
                "CLOSURE needs the body to have exactly the result type, as Fig. 6 prints it"),

            // Π and the lookups along it.
            NoReturnEdge => Switch::mutant("no-return-edge",
                "Π has no edge from a body back to the call"),
            ArmsInSequence => Switch::mutant("arms-in-sequence",
                "Π puts the arms of a `case` one after the other"),
            FirstCallOnly => Switch::mutant("first-call-only",
                "Π enters each body from the first call only"),
            OneChain => Switch::mutant("one-chain",
                "a lookup follows one p-chain, not all of them"),
            WritesNeverReplace => Switch::mutant("writes-never-replace",
                "a lookup sees every earlier write, replaced or not"),
            WeakWriteUnseen => Switch::mutant("weak-write-unseen",
                "a lookup passes over a write with several internal variables without seeing it"),
            SummaryOnlyAtBody => Switch::mutant("summary-only-at-body",
                "a `ref` stands for many cells only if it is the whole body of an abstraction"),

            // Inference.
            OneCallee => Switch::mutant("one-callee",
                "inference finds only one of the abstractions that reach a call"),
            ArgumentsHideCallees => Switch::mutant("arguments-hide-callees",
                "inference loses track of an abstraction that is passed as an argument"),
            ResultsHideCallees => Switch::mutant("results-hide-callees",
                "inference loses track of an abstraction that another one returns"),
        }
    };
}

catalog! {
    pub(super) enum Rules: Rule {
        // Appendix A.
        Const => Rule::new("CONST"),
        Var => Rule::new("VAR"),
        Abs => Rule::new("ABS"),
        App => Rule::new("APP"),
        AppRec => Rule::new("APP-REC"),
        AppConst => Rule::new("APP-CONST"),
        Let => Rule::new("LET"),
        LetRec => Rule::new("LET-REC"),
        Case => Rule::new("CASE"),
        Ref => Rule::new("REF"),
        RefRead => Rule::new("REF-READ"),
        RefWrite => Rule::new("REF-WRITE"),

        // Appendix B, and Definition 3.5.
        TConst => Rule::new("T-CONST"),
        TVar => Rule::new("T-VAR"),
        TAbs => Rule::new("T-ABS"),
        TApp => Rule::new("T-APP"),
        TAppConst => Rule::new("T-APP-CONST"),
        TLet1 => Rule::new("T-LET-1"),
        TLet2 => Rule::new("T-LET-2"),
        TLetRec => Rule::new("T-LET-REC"),
        TCase => Rule::new("T-CASE"),
        TRef => Rule::new("T-REF"),
        TRefRead => Rule::new("T-REF-READ"),
        TRefWrite => Rule::new("T-REF-WRITE"),
        PartialOrder => Rule::new("PARTIAL-ORDER"),

        // Fig. 6.
        Constant => Rule::new("CONSTANT"),
        Location => Rule::new("LOCATION"),
        Closure => Rule::new("CLOSURE"),
        RecursiveClosure => Rule::new("RECURSIVE-CLOSURE"),
        Unit => Rule::new("UNIT"),

        HistoryBinds => Rule::clause("Lemma 4.1: a new binding"),
        StrengtheningShadows => Rule::clause("Lemma 4.2: a binding that is not free"),
        EnvironmentTyped => Rule::clause("Def. 4.1: a typed variable"),
        VariablePoint => Rule::clause("Def. 4.2 (1)"),
        VariableAgrees => Rule::clause("Def. 4.2 (2)"),
        LocationPoint => Rule::clause("Def. 4.2 (3)"),
        LocationAgrees => Rule::clause("Def. 4.2 (4)"),
        OrderIncluded => Rule::clause("Def. 4.2 (5)"),
        GreatestBinding => Rule::clause("Def. 4.2 (6)"),
        ArrowAgrees => Rule::clause("Def. 4.3: an arrow"),
        VariablesCovered => Rule::clause("Def. 4.4: V ⊆ δ"),
        LocationsCovered => Rule::clause("Def. 4.4: δ covers L"),
        AliasKnown => Rule::clause("Def. 4.5: κ"),
        AliasClass => Rule::clause("Def. 4.5: κ⁰"),
        Exact => Rule::clause("exactness: V is not empty"),

        Plus => Rule::construct("PLUS"),
        Minus => Rule::construct("MINUS"),
        Times => Rule::construct("TIMES"),
        Equal => Rule::construct("EQUAL"),
        Less => Rule::construct("LESS"),
        Greater => Rule::construct("GREATER"),
        NumberPattern => Rule::construct("number pattern"),
        BooleanPattern => Rule::construct("Boolean pattern"),
        VariablePattern => Rule::construct("variable pattern"),
        WildcardPattern => Rule::construct("wildcard pattern"),
        Annotation => Rule::construct("annotated parameter"),
        ArrowUnion => Rule::construct("union of arrows"),
        SeveralAliases => Rule::construct("write with several internal variables"),
        SeveralWrites => Rule::construct("read that sees several writes"),
    }
}
