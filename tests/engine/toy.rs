//! A calculus small enough to know everything about: sums of digits, with `let`.

use std::fmt;

use lemmafuzz::{
    Answer, Calculus, Choices, Claim, Context, Evidence, Form, Grade, Hole, Lexicon, Name, Node,
    Scope, Switch, Syntax, SyntaxError, Tokens, catalog,
};

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Number(u64),
    Var(Name),
    Add(Box<Term>, Box<Term>),
    Let(Name, Box<Term>, Box<Term>),
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Number(n) => write!(f, "{n}"),
            Term::Var(x) => write!(f, "{x}"),
            Term::Add(a, b) => write!(f, "(+ {a} {b})"),
            Term::Let(x, a, b) => write!(f, "(let {x} {a} {b})"),
        }
    }
}

impl Syntax for Term {
    fn describe(&mut self) -> Node<'_, Term> {
        match self {
            Term::Number(_) => Node::new(),
            Term::Var(x) => Node::variable(x),
            Term::Add(a, b) => Node::new().child(a).child(b),
            Term::Let(x, a, b) => Node::new().child(a).bind(x).child(b),
        }
    }

    fn variable(name: Name) -> Term {
        Term::Var(name)
    }

    fn leaves() -> Vec<Term> {
        vec![Term::Number(0), Term::Number(1)]
    }
}

catalog! {
    pub enum Claims: Claim {
        Small => Claim::new("small", "Lemma 1", "the value is below 3").refuted(Grade::Lemma),
        Hygienic => Claim::new("hygienic", "Lemma 2", "a variable means its innermost binding"),
        Huge => Claim::new("huge", "Lemma 3", "a value above 2^60 is even"),
    }
}

catalog! {
    pub enum Switches: Switch {
        Saturate => Switch::repair("saturate", Grade::Lemma, "sums stop at 2"),
        Outermost => Switch::mutant("outermost", "lookup takes the outermost binding"),
        Crash => Switch::mutant("crash", "adding 1 to 1 panics"),
        Harmless => Switch::mutant("harmless", "changes nothing"),
    }
}

fn value(term: &Term, scope: &mut Scope<u64>, outermost: bool, cx: &Context) -> Option<u64> {
    match term {
        Term::Number(n) => Some(*n),
        Term::Var(x) if outermost => {
            scope.bindings().iter().find(|(name, _)| name == x).map(|(_, n)| *n)
        }
        Term::Var(x) => scope.get(*x).copied(),
        Term::Add(a, b) => {
            let (a, b) = (value(a, scope, outermost, cx)?, value(b, scope, outermost, cx)?);
            assert!(!(cx.has(Switches::Crash) && (a, b) == (1, 1)), "one and one");
            Some(if cx.has(Switches::Saturate) { (a + b).min(2) } else { a + b })
        }
        Term::Let(x, a, b) => {
            let a = value(a, scope, outermost, cx)?;
            scope.with(*x, a, |scope| value(b, scope, outermost, cx))
        }
    }
}

/// Its names are all distinct, so only the engine's near misses can shadow.
fn generate(choices: &mut Choices<'_>, scope: &mut Scope<()>, budget: usize) -> Term {
    let [left, right] = choices.split(budget.saturating_sub(1));
    match choices.below(if budget == 0 { 2 } else { 5 }) {
        0 => Term::Number(choices.below(2) as u64),
        1 => scope.pick(choices, |()| true).map_or(Term::Number(1), |(x, ())| Term::Var(x)),
        2 => {
            Term::Add(generate(choices, scope, left).into(), generate(choices, scope, right).into())
        }
        _ => {
            let (x, bound) = (scope.fresh(), generate(choices, scope, left));
            Term::Let(
                x,
                bound.into(),
                scope.with(x, (), |scope| generate(choices, scope, right)).into(),
            )
        }
    }
}

fn parse(tokens: &mut Tokens<'_>) -> Result<Term, SyntaxError> {
    if let Some(n) = tokens.eat_number() {
        return Ok(Term::Number(n));
    }
    if !tokens.eat("(") {
        return tokens.name().map(Term::Var);
    }
    let binder =
        if tokens.eat("let") { Some(tokens.name()?) } else { tokens.expect("+").map(|()| None)? };
    let (a, b) = (tokens.nested(parse)?.into(), tokens.nested(parse)?.into());
    tokens.expect(")")?;
    Ok(match binder {
        Some(x) => Term::Let(x, a, b),
        None => Term::Add(a, b),
    })
}

pub struct Toy;

impl Calculus for Toy {
    type Term = Term;
    const NAME: &'static str = "toy";
    const CLAIMS: &'static [Claim] = Claims::TABLE;
    const SWITCHES: &'static [Switch] = Switches::TABLE;

    fn generate(choices: &mut Choices<'_>) -> Term {
        generate(choices, &mut Scope::new(), 12)
    }

    fn check(term: &Term, cx: &Context) {
        let run = |outermost| value(term, &mut Scope::new(), outermost, cx);
        let Some(n) = run(false) else { return cx.give_up("stuck") };
        cx.ensure(
            Claims::Small,
            if n == 77 { "seventy-seven" } else { "too large" },
            n < 3,
            || Evidence::new(format!("it is {n}")),
        );
        cx.ensure(Claims::Hygienic, "lookup", run(cx.has(Switches::Outermost)) == Some(n), || {
            Evidence::new("it differs")
        });
        match n >> 60 {
            0 => cx.skip(Claims::Huge, "not huge"),
            _ => cx.ensure(Claims::Huge, "odd", n % 2 == 0, Evidence::default),
        }
    }

    fn parse(source: &str) -> Result<Term, SyntaxError> {
        let mut tokens = Tokens::new(source, &Lexicon::new(&["let"], &["(", ")", "+"]))?;
        let term = parse(&mut tokens)?;
        tokens.finish().map(|()| term)
    }

    fn evaluate(term: &Term, cx: &Context) -> Option<Answer> {
        Some(
            value(term, &mut Scope::new(), false, cx)
                .map_or(Answer::stuck("unbound"), |n| Answer::value(n.to_string())),
        )
    }

    fn forms(hole: Hole) -> Vec<Form<Term>> {
        let ((x, body), gap) = (hole.bind(), || Box::new(Term::Number(0)));
        let atoms = Term::leaves()
            .into_iter()
            .chain(hole.variables().map(Term::Var))
            .map(|atom| Form::new(atom, []));
        atoms
            .chain([
                Form::new(Term::Add(gap(), gap()), [hole, hole]),
                Form::new(Term::Let(x, gap(), gap()), [hole, body]),
            ])
            .collect()
    }
}
