//! The simply typed lambda calculus with Booleans.

use std::fmt;

use lemmafuzz::{
    Answer, Budget, Calculus, Choices, Claim, Context, Evidence, Lexicon, Name, Node, Rejection,
    Scope, Switch, Syntax, SyntaxError, Tokens, catalog, substitute,
};

#[derive(Clone, PartialEq)]
pub enum Type {
    Bool,
    Arrow(Box<Type>, Box<Type>),
}

#[derive(Clone, PartialEq)]
pub enum Term {
    Bool(bool),
    Var(Name),
    Abs(Name, Type, Box<Term>),
    App(Box<Term>, Box<Term>),
    If(Box<Term>, Box<Term>, Box<Term>),
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Bool => write!(f, "Bool"),
            Type::Arrow(from, to) => write!(f, "({from} -> {to})"),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Bool(b) => write!(f, "{b}"),
            Term::Var(x) => write!(f, "{x}"),
            Term::Abs(x, ty, body) => write!(f, "(λ{x}: {ty}. {body})"),
            Term::App(function, argument) => write!(f, "({function} {argument})"),
            Term::If(test, yes, no) => write!(f, "(if {test} then {yes} else {no})"),
        }
    }
}

impl Syntax for Term {
    fn describe(&mut self) -> Node<'_, Term> {
        let node = Node::new();
        match self {
            Term::Bool(_) => node,
            Term::Var(x) => Node::variable(x),
            Term::Abs(x, _, body) => node.bind(x).child(body),
            Term::App(function, argument) => node.child(function).child(argument),
            Term::If(test, yes, no) => node.child(test).child(yes).child(no),
        }
    }

    fn variable(name: Name) -> Term {
        Term::Var(name)
    }

    fn leaves() -> Vec<Term> {
        vec![Term::Bool(true), Term::Bool(false)]
    }
}

catalog! {
    enum Lemma: Claim {
        Progress => Claim::new("progress", "Theorem 1", "a typed term is a value or steps"),
        Preservation => Claim::new("preservation", "Theorem 2", "a step keeps the type"),
    }
}

catalog! {
    enum Bug: Switch {
        IgnoreArgument => Switch::mutant("ignore-argument", "a function takes any argument"),
        IgnoreElse => Switch::mutant("ignore-else", "the branches of `if` need not agree"),
    }
}

fn type_of(term: &Term, gamma: &mut Scope<Type>, cx: &Context) -> Option<Type> {
    match term {
        Term::Bool(_) => Some(Type::Bool),
        Term::Var(x) => gamma.get(*x).cloned(),
        Term::Abs(x, from, body) => {
            let to = gamma.with(*x, from.clone(), |gamma| type_of(body, gamma, cx))?;
            Some(Type::Arrow(from.clone().into(), to.into()))
        }
        Term::App(function, argument) => {
            let Type::Arrow(from, to) = type_of(function, gamma, cx)? else { return None };
            (type_of(argument, gamma, cx)? == *from || cx.has(Bug::IgnoreArgument)).then_some(*to)
        }
        Term::If(test, yes, no) => {
            let [test, yes, no] = [test, yes, no].map(|part| type_of(part, gamma, cx));
            let agree = yes == Some(no?) || cx.has(Bug::IgnoreElse);
            yes.filter(|_| test == Some(Type::Bool) && agree)
        }
    }
}

fn is_value(term: &Term) -> bool {
    matches!(term, Term::Bool(_) | Term::Abs(..))
}

fn step(term: &Term) -> Option<Term> {
    Some(match term {
        Term::App(function, argument) => match &**function {
            Term::Abs(x, _, body) if is_value(argument) => substitute(&**body, *x, argument),
            Term::Abs(..) => Term::App(function.clone(), step(argument)?.into()),
            _ => Term::App(step(function)?.into(), argument.clone()),
        },
        Term::If(test, yes, no) => match **test {
            Term::Bool(b) => Term::clone(if b { yes } else { no }),
            _ => Term::If(step(test)?.into(), yes.clone(), no.clone()),
        },
        _ => return None,
    })
}

fn any_type(choices: &mut Choices<'_>, depth: usize) -> Type {
    if depth == 0 || !choices.chance(1, 3) {
        return Type::Bool;
    }
    Type::Arrow(any_type(choices, depth - 1).into(), any_type(choices, depth - 1).into())
}

/// A term of type `goal`, with at most `size` applications and conditionals.
fn term_of(goal: &Type, size: usize, gamma: &mut Scope<Type>, choices: &mut Choices<'_>) -> Term {
    #[derive(Clone, Copy)]
    enum Form {
        Value,
        Var(Name),
        App,
        If,
    }
    let fits = gamma.pick(choices, |ty| ty == goal);
    let variable = fits.map_or((0, Form::Value), |(x, _)| (3, Form::Var(x)));
    let room = usize::from(size > 0);
    let forms = [(2, Form::Value), variable, (6 * room, Form::App), (2 * room, Form::If)];
    match (choices.weighted(&forms), goal) {
        (Form::Var(x), _) => Term::Var(x),
        (Form::Value, Type::Bool) => Term::Bool(choices.chance(1, 2)),
        (Form::Value, Type::Arrow(from, to)) => {
            let x = Name::nth(choices.below(3) + choices.tail());
            let body = gamma.with(x, *from.clone(), |gamma| term_of(to, size, gamma, choices));
            Term::Abs(x, *from.clone(), body.into())
        }
        (Form::App, _) => {
            let (from, [left, right]) = (any_type(choices, 2), choices.split(size - 1));
            let arrow = Type::Arrow(from.clone().into(), goal.clone().into());
            let mut part = |ty, size| Box::new(term_of(ty, size, gamma, choices));
            Term::App(part(&arrow, left), part(&from, right))
        }
        (Form::If, _) => {
            let [test, yes, no] = choices.split(size - 1);
            let mut part = |ty, size| Box::new(term_of(ty, size, gamma, choices));
            Term::If(part(&Type::Bool, test), part(goal, yes), part(goal, no))
        }
    }
}

pub struct Stlc;

impl Calculus for Stlc {
    type Term = Term;
    const NAME: &str = "stlc";
    const CLAIMS: &[Claim] = Lemma::TABLE;
    const SWITCHES: &[Switch] = Bug::TABLE;

    fn generate(choices: &mut Choices<'_>) -> Term {
        let size = choices.below(10) * choices.scale();
        term_of(&any_type(choices, 2), size, &mut Scope::new(), choices)
    }

    fn check(term: &Term, cx: &Context) {
        let Some(ty) = type_of(term, &mut Scope::new(), cx) else {
            return cx.give_up("ill typed");
        };
        let (mut term, fuel) = (term.clone(), Budget::new(1000));
        while let Some(next) = step(&term) {
            let kept = type_of(&next, &mut Scope::new(), cx).is_some_and(|after| after == ty);
            cx.ensure(Lemma::Preservation, "same type", kept, || {
                Evidence::new("a step loses the type").fact("its type", &ty).fact("after", &next)
            });
            if !kept || !fuel.spend(1) {
                return cx.give_up("the run is cut short");
            }
            term = next;
        }
        cx.ensure(Lemma::Progress, "steps", is_value(&term), || Evidence::new("the run is stuck"));
    }

    fn type_of(term: &Term, cx: &Context) -> Option<Result<Answer, Rejection>> {
        let ty = type_of(term, &mut Scope::new(), cx);
        Some(Ok(ty.map_or(Answer::new("ill-typed", ""), |ty| Answer::typed(ty.to_string()))))
    }

    fn evaluate(term: &Term, _: &Context) -> Option<Answer> {
        let last = std::iter::successors(Some(term.clone()), step).take(1000).last()?;
        Some(match (is_value(&last), step(&last)) {
            (true, _) => Answer::value(last.to_string()),
            (false, None) => Answer::stuck(last.to_string()),
            (false, Some(_)) => Answer::out_of_fuel("1000 steps"),
        })
    }

    fn parse(source: &str) -> Result<Term, SyntaxError> {
        let mut tokens = Tokens::new(source, &LEXICON)?;
        let term = parse_term(&mut tokens)?;
        tokens.finish().map(|()| *term)
    }
}

const LEXICON: Lexicon = Lexicon::new(
    &["true", "false", "if", "then", "else", "Bool"],
    &["(", ")", "\\", ":", ".", "->"],
);

fn parse_type(tokens: &mut Tokens<'_>) -> Result<Type, SyntaxError> {
    if tokens.eat("Bool") {
        return Ok(Type::Bool);
    }
    let from = tokens.expect("(").and_then(|()| tokens.nested(parse_type))?;
    let to = tokens.expect("->").and_then(|()| tokens.nested(parse_type))?;
    tokens.expect(")").map(|()| Type::Arrow(from.into(), to.into()))
}

fn parse_term(tokens: &mut Tokens<'_>) -> Result<Box<Term>, SyntaxError> {
    let part = |tokens: &mut Tokens<'_>, after| {
        tokens.expect(after)?;
        tokens.nested(parse_term)
    };
    if let Some(word) = ["true", "false"].into_iter().find(|word| tokens.eat(word)) {
        return Ok(Term::Bool(word == "true").into());
    }
    if !tokens.eat("(") {
        return Ok(Term::Var(tokens.name()?).into());
    }
    let term = if tokens.eat("\\") {
        let x = tokens.name()?;
        tokens.expect(":")?;
        Term::Abs(x, parse_type(tokens)?, part(tokens, ".")?)
    } else if tokens.eat("if") {
        Term::If(tokens.nested(parse_term)?, part(tokens, "then")?, part(tokens, "else")?)
    } else {
        Term::App(tokens.nested(parse_term)?, tokens.nested(parse_term)?)
    };
    tokens.expect(")").map(|()| term.into())
}
