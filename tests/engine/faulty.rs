//! Subtraction, as a calculus with one mistake of its author's at a time.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use lemmafuzz::{
    Answer, Calculus, Choices, Claim, Context, Evidence, Form, Grade, Handle, Hole, Lexicon, Name,
    Node, Rejection, Rule, Span, Switch, Syntax, SyntaxError, Tokens, catalog,
};

macro_rules! mistakes {
    ($($mistake:ident $name:literal,)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Mistake { $($mistake),* }

        const NAMES: &[&str] = &[$($name),*];
        pub const ALL: &[Handle] = &[$(Handle::of::<Minus<{ Mistake::$mistake as usize }>>()),*];
    };
}

mistakes! {
    Sound "sound",
    TwoSwitchTables "two-switch-tables",
    TwoClaimTables "two-claim-tables",
    TwoRuleTables "two-rule-tables",
    NoSwitches "no-switches",
    NoRules "no-rules",
    TooFewHoles "too-few-holes",
    TooManyHoles "too-many-holes",
    DropsParentheses "drops-parentheses",
    RefusesParentheses "refuses-parentheses",
    NoParser "no-parser",
    FailsOnce "fails-once",
    GeneratorPanics "generator-panics",
    CheckPanics "check-panics",
    PanicsOnLeaves "panics-on-leaves",
    Bottomless "bottomless",
    Samples "samples",
    RejectsMost "rejects-most",
    NeedsEveryNode "needs-every-node",
}

impl Mistake {
    pub fn calculus(self) -> Handle {
        ALL[self as usize]
    }
}

#[derive(Clone, PartialEq)]
pub enum Term {
    Number(u64),
    /// With whether it prints its parentheses.
    Minus(bool, Box<Term>, Box<Term>),
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Number(n) => write!(f, "{n}"),
            Term::Minus(true, a, b) => write!(f, "({a} - {b})"),
            Term::Minus(false, a, b) => write!(f, "{a} - {b}"),
        }
    }
}

impl Syntax for Term {
    fn describe(&mut self) -> Node<'_, Term> {
        match self {
            // A program of nines spends a shrinker's budget in few tests.
            Term::Number(9) => Node::new().weight(1000),
            Term::Number(_) => Node::new(),
            Term::Minus(_, a, b) => Node::new().child(a).child(b),
        }
    }

    fn variable(_: Name) -> Term {
        Term::Number(0)
    }

    fn leaves() -> Vec<Term> {
        vec![Term::Number(0), Term::Number(1)]
    }
}

catalog! {
    enum Lemma: Claim {
        Bounded => Claim::new("bounded", "", "the value is at most the first number").refuted(Grade::Lemma),
        Ends => Claim::new("ends", "", "there is a value"),
    }
}
catalog! { enum Repair: Switch { Clamp => Switch::repair("clamp", Grade::Lemma, "stops at 0") } }
catalog! { enum Rules: Rule { Number => Rule::new("NUMBER"), Minus => Rule::new("MINUS") } }
catalog! { enum OtherLemma: Claim { Extra => Claim::new("extra", "", "") } }
catalog! { enum OtherSwitch: Switch { Swap => Switch::mutant("swap", "") } }
catalog! { enum OtherRule: Rule { Extra => Rule::new("EXTRA") } }

fn value(term: &Term, cx: &Context) -> i64 {
    match term {
        Term::Number(n) => {
            cx.reach(Rules::Number);
            *n as i64
        }
        Term::Minus(_, a, b) => {
            let rule = cx.begin(Rules::Minus, Span::NONE);
            let difference = value(a, cx) - value(b, cx);
            rule.conclude(String::new);
            if cx.has(Repair::Clamp) { difference.max(0) } else { difference }
        }
    }
}

fn numbers(term: &Term) -> Vec<u64> {
    let (mut numbers, mut rest) = (Vec::new(), vec![term]);
    while let Some(term) = rest.pop() {
        match term {
            Term::Number(n) => numbers.push(*n),
            Term::Minus(_, a, b) => rest.extend([&**b, a]),
        }
    }
    numbers
}

fn descend(depth: u64, cx: &Context) -> u64 {
    let frame = std::hint::black_box([depth; 512]);
    if cx.has(Repair::Clamp) { 0 } else { descend(depth + 1, cx) + std::hint::black_box(frame)[7] }
}

struct Minus<const MISTAKE: usize>;

impl<const MISTAKE: usize> Minus<MISTAKE> {
    const fn has(mistake: Mistake) -> bool {
        MISTAKE == mistake as usize
    }

    fn minus(a: Term, b: Term) -> Term {
        Term::Minus(!Self::has(Mistake::DropsParentheses), a.into(), b.into())
    }

    fn any_term(choices: &mut Choices<'_>, depth: usize) -> Term {
        if depth == 0 || choices.below(4) == 0 {
            return Term::Number(choices.below(3) as u64);
        }
        Self::minus(Self::any_term(choices, depth - 1), Self::any_term(choices, depth - 1))
    }

    fn chain(tokens: &mut Tokens<'_>) -> Result<Term, SyntaxError> {
        let atom = |tokens: &mut Tokens<'_>| {
            if !Self::has(Mistake::RefusesParentheses) && tokens.eat("(") {
                let inner = tokens.nested(Self::chain)?;
                return tokens.expect(")").map(|()| inner);
            }
            tokens.eat_number().map(Term::Number).ok_or_else(|| tokens.unexpected())
        };
        let mut term = atom(tokens)?;
        while tokens.eat("-") {
            term = Self::minus(term, atom(tokens)?);
        }
        Ok(term)
    }
}

/// It has only the default parser.
struct Unparsed;

impl Calculus for Unparsed {
    type Term = Term;
    const NAME: &str = "no-parser";
    const CLAIMS: &[Claim] = Lemma::TABLE;

    fn generate(_: &mut Choices<'_>) -> Term {
        Term::Number(0)
    }

    fn check(_: &Term, _: &Context) {}
}

impl<const MISTAKE: usize> Calculus for Minus<MISTAKE> {
    type Term = Term;
    const NAME: &str = NAMES[MISTAKE];
    const CLAIMS: &[Claim] = Lemma::TABLE;
    const SWITCHES: &[Switch] = if Self::has(Mistake::NoSwitches) { &[] } else { Repair::TABLE };
    const RULES: &[Rule] = if Self::has(Mistake::NoRules) { &[] } else { Rules::TABLE };
    const TESTED_PERCENT: [u8; 2] = [100, 100];

    fn generate(choices: &mut Choices<'_>) -> Term {
        assert!(!(Self::has(Mistake::GeneratorPanics) && choices.chance(1, 300)), "no luck");
        Self::any_term(choices, 3)
    }

    fn check(term: &Term, cx: &Context) {
        static HAS_FAILED: AtomicBool = AtomicBool::new(false);
        let (numbers, is_leaf) = (numbers(term), matches!(term, Term::Number(_)));
        if Self::has(Mistake::TwoSwitchTables) && cx.has(OtherSwitch::Swap) {
            return;
        } else if Self::has(Mistake::TwoClaimTables) {
            cx.holds(OtherLemma::Extra);
        } else if Self::has(Mistake::TwoRuleTables) {
            cx.begin(OtherRule::Extra, Span::NONE).conclude(String::new);
        } else if Self::has(Mistake::FailsOnce) && !HAS_FAILED.swap(true, Ordering::Relaxed) {
            cx.refute(Lemma::Ends, "once", Evidence::default);
        } else if Self::has(Mistake::Bottomless) {
            descend(0, cx);
        } else if Self::has(Mistake::Samples) && !is_leaf {
            cx.leave_out(Lemma::Ends, "only the root is tested");
        } else if Self::has(Mistake::RejectsMost) && !is_leaf {
            return cx.reject(cx.begin(Rules::Minus, Span::NONE).fail(1, || "no".into()));
        } else if Self::has(Mistake::NeedsEveryNode) {
            let nines = numbers.iter().filter(|n| **n == 9).count();
            return cx.ensure(Lemma::Ends, "long", nines < 100, Evidence::default);
        }
        assert!(!(Self::has(Mistake::CheckPanics) && numbers.contains(&7)), "seven");
        assert!(!(Self::has(Mistake::PanicsOnLeaves) && is_leaf), "a leaf");
        let n = value(term, cx);
        cx.holds(Lemma::Ends);
        cx.ensure(Lemma::Bounded, "bound", n <= numbers[0] as i64, || Evidence::new("it grows"));
    }

    fn parse(source: &str) -> Result<Term, SyntaxError> {
        if Self::has(Mistake::NoParser) {
            return Unparsed::parse(source);
        }
        let mut tokens = Tokens::new(source, &Lexicon::new(&[], &["(", ")", "-"]))?;
        let term = Self::chain(&mut tokens)?;
        tokens.finish().map(|()| term)
    }

    fn type_of(_: &Term, cx: &Context) -> Option<Result<Answer, Rejection>> {
        Some(Err(cx.begin(Rules::Minus, Span::NONE).fail(1, || "no".into())))
    }

    fn forms(hole: Hole) -> Vec<Form<Term>> {
        let holes = 2 + usize::from(Self::has(Mistake::TooManyHoles))
            - usize::from(Self::has(Mistake::TooFewHoles));
        let minus = Form::new(Self::minus(Term::Number(0), Term::Number(0)), vec![hole; holes]);
        Term::leaves().into_iter().map(|leaf| Form::new(leaf, [])).chain([minus]).collect()
    }
}
