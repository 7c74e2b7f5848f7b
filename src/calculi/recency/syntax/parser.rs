//! Reads programs, with the shorthand that the report uses in its examples.

use super::shorthand::{RECEIVER, expand};
use super::type_parser::{Distinct, locations, record, signature, written_type};
use super::{Kind, Term};
use crate::{Lexicon, Name, Span, SyntaxError, Tokens};

const LEXICON: Lexicon = Lexicon::new(
    &[
        "summary", "let", "in", "demote", "new", "if", "then", "else", "udf", "fun", "rec", "top",
        "int", "string", "obj",
    ],
    &[
        "=", ";", ",", ".", ":", ":=", "+", "-", "->", "<", ">", "(", ")", "{", "}", "[", "]",
        "||", "@", "~", "^", "∅",
    ],
)
.spellings(&[
    ("λ", "fun"),
    ("\\", "fun"),
    ("↦", ":"),
    ("♮", "demote"),
    ("∥", "||"),
    ("‖", "||"),
    ("⊤", "top"),
    ("∼", "~"),
]);

const HINTS: &[(&[&str], &str)] =
    &[(&[":=", "="], "a write is `x.a := v`, and a binding `let x = s in e`")];

pub(super) type Parsed<T> = Result<T, SyntaxError>;

pub fn parse(source: &str) -> Parsed<Term> {
    let tokens = Tokens::new(source, &LEXICON)?;
    tokens.program(HINTS, |tokens| program(tokens, &mut Distinct::default())).map(expand)
}

pub(super) fn used_name(tokens: &mut Tokens<'_>) -> Parsed<Name> {
    let span = tokens.span();
    match tokens.name()? {
        Name::WILDCARD => Err(SyntaxError::new(span, "`_` can be bound, but not used")),
        name => Ok(name),
    }
}

fn node(tokens: &mut Tokens<'_>, start: Span, kind: Kind) -> Parsed<Term> {
    Ok(Term { kind, span: tokens.node(start)? })
}

fn boxed(tokens: &mut Tokens<'_>, start: Span, kind: Kind) -> Parsed<Box<Term>> {
    node(tokens, start, kind).map(Box::new)
}

fn program(tokens: &mut Tokens<'_>, summarised: &mut Distinct) -> Parsed<Term> {
    let start = tokens.span();
    if !tokens.eat("summary") {
        return expression(tokens);
    }
    let l = summarised.name(tokens, "the summary of")?;
    let fields = record(tokens)?;
    let rest = tokens.nested(|tokens| program(tokens, summarised))?;
    node(tokens, start, Kind::Summary(l, fields, Box::new(rest)))
}

fn expression(tokens: &mut Tokens<'_>) -> Parsed<Term> {
    let start = tokens.span();
    let rest = |tokens: &mut Tokens<'_>| tokens.nested(expression).map(Box::new);
    let kind = if tokens.eat("let") {
        let x = tokens.name()?;
        tokens.expect("=")?;
        let is_nested = tokens.sees(0, "let") || tokens.sees(0, "demote");
        let header = if is_nested { tokens.nested(expression)? } else { statement(tokens)? };
        tokens.expect("in")?;
        Kind::Let(x, Box::new(header), rest(tokens)?)
    } else if tokens.eat("demote") {
        tokens.eat("^");
        let set = locations(tokens)?;
        tokens.eat("in");
        Kind::Demote(set, rest(tokens)?)
    } else {
        let header = statement(tokens)?;
        if !tokens.eat(";") {
            return Ok(header);
        }
        Kind::Let(Name::WILDCARD, Box::new(header), rest(tokens)?)
    };
    node(tokens, start, kind)
}

fn block(tokens: &mut Tokens<'_>) -> Parsed<Box<Term>> {
    tokens.expect("{")?;
    let body = tokens.nested(expression)?;
    tokens.expect("}")?;
    Ok(Box::new(body))
}

fn statement(tokens: &mut Tokens<'_>) -> Parsed<Term> {
    let start = tokens.span();
    if tokens.eat("if") {
        let conditional = conditional(tokens)?;
        return node(tokens, start, conditional);
    }
    match *sum(tokens, Calls::Loose)? {
        Term { kind: Kind::Read(object, a), .. } if tokens.eat(":=") => {
            let write = Kind::Write(object, a, sum(tokens, Calls::Loose)?);
            node(tokens, start, write)
        }
        term => Ok(term),
    }
}

/// Whether a space may stand before the arguments of a call. It may not in `if v (e₁) (e₂)`.
#[derive(Clone, Copy, PartialEq)]
enum Calls {
    Loose,
    Tight,
}

/// What follows `if`.
fn conditional(tokens: &mut Tokens<'_>) -> Parsed<Kind> {
    let test = sum(tokens, Calls::Tight)?;
    if tokens.eat("then") {
        let yes = block(tokens)?;
        tokens.expect("else")?;
        return Ok(Kind::If(test, yes, block(tokens)?));
    }
    let branch = |tokens: &mut Tokens<'_>| {
        let start = tokens.span();
        postfix(tokens, Calls::Tight).map_err(|error| match error.span.bytes() == start.bytes() {
            true => tokens.expected_instead(
                "a branch, as in `if v (e₁) (e₂)` or `if v then { e₁ } else { e₂ }`",
            ),
            false => error,
        })
    };
    Ok(Kind::If(test, branch(tokens)?, branch(tokens)?))
}

fn sum(tokens: &mut Tokens<'_>, calls: Calls) -> Parsed<Box<Term>> {
    let start = tokens.span();
    let mut term = postfix(tokens, calls)?;
    while tokens.eat("+") {
        let sum = Kind::Add(term, postfix(tokens, calls)?);
        term = boxed(tokens, start, sum)?;
    }
    Ok(term)
}

/// An atom, with the reads, calls and method calls that follow it.
fn postfix(tokens: &mut Tokens<'_>, calls: Calls) -> Parsed<Box<Term>> {
    let start = tokens.span();
    let (mut term, mut is_method) = (atom(tokens)?, false);
    loop {
        if tokens.eat(".") {
            let read = Kind::Read(term, used_name(tokens)?);
            (term, is_method) = (boxed(tokens, start, read)?, true);
        } else if (calls == Calls::Loose || tokens.touches()) && tokens.eat("(") {
            let mut arguments = tokens.nested(|tokens| tokens.list(")", statement))?;
            if std::mem::take(&mut is_method) {
                arguments.insert(0, RECEIVER.term());
            } else if arguments.is_empty() {
                return Err(SyntaxError::new(
                    tokens.since(start),
                    "expected an argument, as in `f(udf)`",
                ));
            }
            for argument in arguments {
                term = boxed(tokens, start, Kind::Call(term, Box::new(argument)))?;
            }
        } else {
            return Ok(term);
        }
    }
}

fn atom(tokens: &mut Tokens<'_>) -> Parsed<Box<Term>> {
    let start = tokens.span();
    let kind = if tokens.eat("udf") {
        Kind::Udf
    } else if tokens.eat("new") {
        let is_braced = tokens.eat("^") && tokens.eat("{");
        let l = used_name(tokens)?;
        if is_braced {
            tokens.expect("}")?;
        }
        Kind::New(l)
    } else if tokens.eat("fun") {
        function(tokens, start, Name::WILDCARD)?
    } else if tokens.eat("rec") {
        let f = tokens.name()?;
        function(tokens, start, f)?
    } else if tokens.eat("(") {
        let inner = Box::new(tokens.nested(expression)?);
        let ty = if tokens.eat(":") { Some(written_type(tokens)?) } else { None };
        tokens.expect(")")?;
        match ty {
            Some(ty) => Kind::Ascribed(inner, ty),
            None => return Ok(inner),
        }
    } else if let Some(text) = tokens.eat_string() {
        Kind::String(text.into())
    } else if let Some(n) = integer(tokens)? {
        Kind::Int(n)
    } else if tokens.sees_name_or_literal() {
        Kind::Var(used_name(tokens)?)
    } else {
        return Err(tokens.expected_instead("a value"));
    };
    boxed(tokens, start, kind)
}

fn integer(tokens: &mut Tokens<'_>) -> Parsed<Option<i64>> {
    let start = tokens.span();
    let sign = if tokens.eat("-") { -1 } else { 1 };
    match tokens.eat_number() {
        Some(digits) => i64::try_from(sign * i128::from(digits)).map(Some).map_err(|_| {
            SyntaxError::new(
                tokens.since(start),
                "this integer is over the limit of 64 signed bits",
            )
        }),
        None if sign < 0 => Err(tokens.unexpected()),
        None => Ok(None),
    }
}

/// What follows `fun` or `rec f`. Several parameters are taken one after the other.
fn function(tokens: &mut Tokens<'_>, start: Span, f: Name) -> Parsed<Kind> {
    let is_bracketed = tokens.eat("(");
    let (x, mut others) = (tokens.name()?, Vec::new());
    while is_bracketed && !tokens.eat(")") {
        tokens.expect(",")?;
        others.push(tokens.name()?);
    }
    if tokens.eat(":") {
        if !others.is_empty() {
            let message =
                "a function with a type has one parameter: write `fun(x): … { fun(y): … { … } }`";
            return Err(SyntaxError::new(tokens.since(start), message));
        }
        return Ok(Kind::Function(f, x, signature(tokens)?, block(tokens)?));
    }
    let mut body =
        if tokens.eat(".") { Box::new(tokens.nested(expression)?) } else { block(tokens)? };
    for y in others.into_iter().rev() {
        body = boxed(tokens, start, Kind::Lambda(Name::WILDCARD, y, body))?;
    }
    Ok(Kind::Lambda(f, x, body))
}
