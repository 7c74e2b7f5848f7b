//! Reads the concrete syntax.

use rustc_hash::FxHashMap;

use super::{Env, Fields, Kind, Signature, Term, WrittenType};
use crate::calculi::recency::typing::Qualifier;
use crate::{Lexicon, Name, Span, SyntaxError, Tokens};

const LEXICON: Lexicon = Lexicon::new(
    &[
        "summary", "let", "in", "demote", "new", "if", "then", "else", "udf", "fun", "rec", "top",
        "int", "string", "obj",
    ],
    &[
        "=", ";", ",", ".", ":", ":=", "+", "-", "->", "<", ">", "(", ")", "{", "}", "[", "]",
        "||", "@", "~",
    ],
)
.spellings(&[
    ("λ", "fun"),
    ("𝜆", "fun"),
    ("♮", "demote"),
    ("∥", "||"),
    ("‖", "||"),
    ("⊤", "top"),
    ("∼", "~"),
]);

type Parsed<T> = Result<T, SyntaxError>;

pub fn parse(source: &str) -> Parsed<Term> {
    let tokens = &mut Tokens::new(source, &LEXICON)?;
    let program = program(tokens, &mut Distinct::default())?;
    tokens.finish()?;
    Ok(program)
}

/// Names that may be given only once.
#[derive(Default)]
struct Distinct(FxHashMap<Name, Span>);

impl Distinct {
    fn name(&mut self, tokens: &mut Tokens<'_>, what: &str) -> Parsed<Name> {
        let span = tokens.span();
        let name = used_name(tokens)?;
        match self.0.insert(name, span) {
            None => Ok(name),
            Some(first) => Err(SyntaxError::new(span, format!("{what} `{name}` is given twice"))
                .also(first, "first given here")),
        }
    }
}

fn used_name(tokens: &mut Tokens<'_>) -> Parsed<Name> {
    let span = tokens.span();
    match tokens.name()? {
        Name::WILDCARD => Err(SyntaxError::new(span, "`_` can be bound, but not used")),
        name => Ok(name),
    }
}

fn node(tokens: &mut Tokens<'_>, start: Span, kind: Kind) -> Parsed<Term> {
    Ok(Term { kind, span: tokens.node(start)? })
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
        let header = statement(tokens)?;
        tokens.expect("in")?;
        Kind::Let(x, Box::new(header), rest(tokens)?)
    } else if tokens.eat("demote") {
        let set = locations(tokens)?;
        tokens.expect("in")?;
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
    let kind = if tokens.eat("new") {
        Kind::New(used_name(tokens)?)
    } else if tokens.eat("if") {
        let test = value(tokens)?;
        tokens.expect("then")?;
        let yes = block(tokens)?;
        tokens.expect("else")?;
        Kind::If(test, yes, block(tokens)?)
    } else {
        let first = value(tokens)?;
        if tokens.eat("(") {
            let argument = value(tokens)?;
            tokens.expect(")")?;
            Kind::Call(first, argument)
        } else if tokens.eat(".") {
            let a = used_name(tokens)?;
            if tokens.eat(":=") {
                Kind::Write(first, a, value(tokens)?)
            } else {
                Kind::Read(first, a)
            }
        } else if tokens.eat("+") {
            Kind::Add(first, value(tokens)?)
        } else {
            return Ok(*first);
        }
    };
    node(tokens, start, kind)
}

fn value(tokens: &mut Tokens<'_>) -> Parsed<Box<Term>> {
    let start = tokens.span();
    let kind = if tokens.eat("udf") {
        Kind::Udf
    } else if tokens.eat("fun") {
        function(tokens, Name::WILDCARD)?
    } else if tokens.eat("rec") {
        let f = tokens.name()?;
        function(tokens, f)?
    } else if tokens.eat("(") {
        let inner = tokens.nested(value)?;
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
    node(tokens, start, kind).map(Box::new)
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

fn function(tokens: &mut Tokens<'_>, f: Name) -> Parsed<Kind> {
    tokens.expect("(")?;
    let x = tokens.name()?;
    tokens.expect(")")?;
    tokens.expect(":")?;
    Ok(Kind::Function(f, x, signature(tokens)?, block(tokens)?))
}

fn written_type(tokens: &mut Tokens<'_>) -> Parsed<WrittenType> {
    Ok(if tokens.eat("top") {
        WrittenType::Top
    } else if tokens.eat("udf") {
        WrittenType::Udf
    } else if tokens.eat("int") {
        WrittenType::Int
    } else if tokens.eat("string") {
        WrittenType::String
    } else if tokens.eat("obj") {
        tokens.expect("(")?;
        let qualifier = if tokens.eat("@") {
            Qualifier::Singleton
        } else {
            tokens.expect("~")?;
            Qualifier::Summary
        };
        let set = locations(tokens)?;
        tokens.expect(")")?;
        WrittenType::Object(qualifier, set)
    } else if tokens.sees(0, "(") {
        WrittenType::Function(tokens.nested(signature)?)
    } else {
        return Err(tokens.expected_instead("a type"));
    })
}

fn signature(tokens: &mut Tokens<'_>) -> Parsed<Box<Signature>> {
    let (entry, parameter) = env_and_type(tokens)?;
    tokens.expect("->")?;
    let (mut effect, mut access) = (Vec::new(), Vec::new());
    if tokens.eat("<") {
        if tokens.sees_name_or_literal() {
            effect = names(tokens)?;
        }
        if tokens.eat(";") && tokens.sees_name_or_literal() {
            access = names(tokens)?;
        }
        tokens.expect(">")?;
    }
    let (exit, result) = env_and_type(tokens)?;
    // Checking takes time in proportion to the annotations, so they count against the limit.
    tokens.node(Span::NONE)?;
    Ok(Box::new(Signature { entry, parameter, effect, access, exit, result }))
}

fn env_and_type(tokens: &mut Tokens<'_>) -> Parsed<(Env, WrittenType)> {
    tokens.expect("(")?;
    let env = env(tokens, &mut Distinct::default())?;
    tokens.expect(",")?;
    let ty = written_type(tokens)?;
    tokens.expect(")")?;
    Ok((env, ty))
}

fn env(tokens: &mut Tokens<'_>, listed: &mut Distinct) -> Parsed<Env> {
    tokens.expect("[")?;
    let mut parsed = Env::default();
    tokens.list("]", |tokens| {
        if !parsed.alternatives.is_empty() {
            return Err(SyntaxError::new(tokens.span(), "nothing may follow an alternative"));
        }
        if tokens.sees(0, "[") {
            let left = tokens.nested(|tokens| env(tokens, listed))?;
            tokens.expect("||")?;
            parsed.alternatives.push([left, tokens.nested(|tokens| env(tokens, listed))?]);
        } else {
            let l = listed.name(tokens, "the location")?;
            tokens.expect(":")?;
            parsed.entries.push((l, record(tokens)?));
        }
        tokens.node(Span::NONE)
    })?;
    Ok(parsed)
}

fn record(tokens: &mut Tokens<'_>) -> Parsed<Fields> {
    tokens.expect("{")?;
    let mut listed = Distinct::default();
    let fields = tokens.list("}", |tokens| {
        let a = listed.name(tokens, "the property")?;
        tokens.expect(":")?;
        tokens.node(Span::NONE)?;
        Ok((a, written_type(tokens)?))
    })?;
    Ok(Fields(fields))
}

fn locations(tokens: &mut Tokens<'_>) -> Parsed<Vec<Name>> {
    if !tokens.eat("{") {
        return Ok(vec![used_name(tokens)?]);
    }
    let set = names(tokens)?;
    tokens.expect("}")?;
    Ok(set)
}

fn names(tokens: &mut Tokens<'_>) -> Parsed<Vec<Name>> {
    let mut names = vec![used_name(tokens)?];
    while tokens.eat(",") {
        tokens.node(Span::NONE)?;
        names.push(used_name(tokens)?);
    }
    Ok(names)
}
