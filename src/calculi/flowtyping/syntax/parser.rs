//! Reads concrete syntax. The grammar is in `docs/flowtyping.md`.

use super::tags::{Constant, Primitive, Tag, Tags};
use super::{Kind, Term, Type, repeated_parameter};
use crate::{Lexicon, Name, Span, SyntaxError, Tokens};

const LEXICON: Lexicon = Lexicon::new(
    &[
        "let",
        "in",
        "ref",
        "deref",
        "typeof",
        "setref",
        "break",
        "tagcheck",
        "true",
        "false",
        "undefined",
        "tagerr",
        "as",
        "func",
        "if",
        "else",
    ],
    &["=", "===", ";", "-", "{", "}", "(", ")", ",", ":", "|", "->", "*"],
)
.spellings(&[("⊤", "Top"), ("⊥", "Bot"), ("∪", "|")]);

const HINTS: &[(&[&str], &str)] =
    &[(&["="], "a test is written `a === b`, and a write `setref r e`")];

/// Parts of one annotation. A union nests to the left, which the limit on nesting does not see.
const MAX_TYPE_PARTS: usize = 10_000;

type Parsed<T = Term> = Result<T, SyntaxError>;

pub fn parse(source: &str) -> Parsed {
    Tokens::new(source, &LEXICON)?.program(HINTS, expression)
}

fn node(tokens: &mut Tokens, start: Span, kind: Kind, operands: impl Into<Vec<Term>>) -> Parsed {
    Ok(Term { kind, operands: operands.into(), span: tokens.node(start)? })
}

fn expression(tokens: &mut Tokens) -> Parsed {
    tokens.nested(|tokens| {
        let start = tokens.span();
        if tokens.eat("let") {
            let x = tokens.name()?;
            tokens.expect("=")?;
            let bound = expression(tokens)?;
            tokens.expect("in")?;
            let body = expression(tokens)?;
            return node(tokens, start, Kind::Let(x), [bound, body]);
        }
        let mut term = difference(tokens)?;
        if tokens.eat("===") {
            let right = difference(tokens)?;
            term = node(tokens, start, Kind::Primitive(Primitive::Equal), [term, right])?;
        }
        if tokens.eat(";") {
            let rest = expression(tokens)?;
            term = node(tokens, start, Kind::Let(Name::WILDCARD), [term, rest])?;
        }
        Ok(term)
    })
}

fn difference(tokens: &mut Tokens) -> Parsed {
    let start = tokens.span();
    let mut term = unary(tokens)?;
    while tokens.eat("-") {
        let right = unary(tokens)?;
        term = node(tokens, start, Kind::Primitive(Primitive::Minus), [term, right])?;
    }
    Ok(term)
}

fn unary(tokens: &mut Tokens) -> Parsed {
    let start = tokens.span();
    let mut operands = Vec::new();
    let kind = if tokens.eat("ref") {
        Kind::Primitive(Primitive::Ref)
    } else if tokens.eat("deref") {
        Kind::Primitive(Primitive::Deref)
    } else if tokens.eat("typeof") {
        Kind::Primitive(Primitive::Typeof)
    } else if tokens.eat("setref") {
        operands.push(atom(tokens, "a name or a parenthesised expression")?);
        Kind::Primitive(Primitive::SetRef)
    } else if tokens.eat("break") {
        Kind::Break(tokens.name()?)
    } else if tokens.eat("tagcheck") {
        tokens.expect("{")?;
        Kind::Primitive(Primitive::TagCheck(Tags::from_iter(tokens.list("}", tag)?)))
    } else {
        return calls(tokens);
    };
    operands.push(tokens.nested(unary)?);
    node(tokens, start, kind, operands)
}

fn tag(tokens: &mut Tokens) -> Parsed<Tag> {
    let error = tokens.expected_instead(&format!("one of the tags {}", Tags::ALL));
    tokens.eat_string().and_then(Tag::named).ok_or(error)
}

fn calls(tokens: &mut Tokens) -> Parsed {
    let start = tokens.span();
    let wanted =
        if tokens.sees(0, "let") { "parentheses around this `let`" } else { "an expression" };
    let mut term = atom(tokens, wanted)?;
    while tokens.eat("(") {
        let mut operands = tokens.list(")", expression)?;
        operands.insert(0, term);
        term = node(tokens, start, Kind::App, operands)?;
    }
    Ok(term)
}

fn atom(tokens: &mut Tokens, wanted: &str) -> Parsed {
    let start = tokens.span();
    if let Some(constant) = constant(tokens)? {
        node(tokens, start, Kind::Constant(constant), [])
    } else if tokens.eat("tagerr") {
        node(tokens, start, Kind::TagErr, [])
    } else if tokens.eat("(") {
        let term = expression(tokens)?;
        let widened = if tokens.eat("as") { Some(annotation(tokens)?) } else { None };
        tokens.expect(")")?;
        Ok(match widened {
            Some(ty) => Term { span: tokens.since(start), ..term.widened(ty) },
            None => term,
        })
    } else if tokens.eat("func") {
        let ((params, result), body) = (signature(tokens)?, block(tokens)?);
        node(tokens, start, Kind::Func(params, result), [body])
    } else if tokens.eat("if") {
        tokens.expect("(")?;
        let test = expression(tokens)?;
        tokens.expect(")")?;
        let then = block(tokens)?;
        tokens.expect("else")?;
        let otherwise = block(tokens)?;
        node(tokens, start, Kind::If, [test, then, otherwise])
    } else if let Some(name) = tokens.eat_name() {
        if !tokens.eat(":") {
            return node(tokens, start, Kind::Variable(name), []);
        }
        let (result, body) = (annotation(tokens)?, block(tokens)?);
        node(tokens, start, Kind::Label(name, result), [body])
    } else {
        Err(tokens.expected_instead(wanted))
    }
}

fn constant(tokens: &mut Tokens) -> Parsed<Option<Constant>> {
    let span = tokens.span();
    Ok(Some(if let Some(n) = tokens.eat_number() {
        let too_large = |_| SyntaxError::new(span, "this number is over the limit of 2^63 - 1");
        Constant::Number(n.try_into().map_err(too_large)?)
    } else if let Some(text) = tokens.eat_string() {
        if text.contains('\\') {
            return Err(SyntaxError::new(span, "a string cannot contain a backslash"));
        }
        Constant::string(text)
    } else if tokens.eat("true") {
        Constant::Boolean(true)
    } else if tokens.eat("false") {
        Constant::Boolean(false)
    } else if tokens.eat("undefined") {
        Constant::Undefined
    } else {
        return Ok(None);
    }))
}

/// `(x: S, …): T`, or as the paper has it, `(x, …): S × … → T`.
fn signature(tokens: &mut Tokens) -> Parsed<(Vec<(Name, Type)>, Type)> {
    const FORMS: &str =
        "as in `func(x, y): Num × Str → Num { … }` or `func(x: Num, y: Str): Num { … }`";
    tokens.expect("(")?;
    let is_typed = tokens.sees(0, ")") || tokens.sees(1, ":");
    let (mut names, mut spans, mut types) = (Vec::new(), Vec::new(), Vec::new());
    tokens.list(")", |tokens| {
        spans.push(tokens.span());
        names.push(tokens.name()?);
        if is_typed {
            tokens.expect(":")?;
            types.push(annotation(tokens)?);
        }
        Ok(())
    })?;
    if !tokens.eat(":") {
        return Err(tokens.expected_instead(&format!("`:` and a type, {FORMS}")));
    }
    let start = tokens.span();
    _ = names.is_empty() && tokens.eat("->");
    let result = match ty(tokens, &mut 0, !is_typed)? {
        result if is_typed => result,
        Type::Arrow(params, result) if params.len() == names.len() => {
            types = params;
            *result
        }
        _ => {
            let message = format!("expected a type for each parameter and the result, {FORMS}");
            return Err(SyntaxError::new(tokens.since(start), message));
        }
    };
    let params: Vec<_> = names.into_iter().zip(types).collect();
    if let Some(at) = repeated_parameter(&params) {
        let message = format!("the parameter `{}` is repeated", params[at].0);
        return Err(SyntaxError::new(spans[at], message));
    }
    Ok((params, result))
}

fn block(tokens: &mut Tokens) -> Parsed {
    tokens.expect("{")?;
    let term = expression(tokens)?;
    tokens.expect("}")?;
    Ok(term)
}

fn annotation(tokens: &mut Tokens) -> Parsed<Type> {
    ty(tokens, &mut 0, false)
}

/// A type, which may be the paper's `S × … → T`. In what is known to be a parameter of that,
/// brackets only group: an arrow after them belongs to the whole.
fn ty(tokens: &mut Tokens, parts: &mut usize, is_parameter: bool) -> Parsed<Type> {
    let mut factors = Vec::new();
    while factors.is_empty() || tokens.eat("*") {
        let is_parameter = is_parameter || !factors.is_empty();
        let mut union = type_atom(tokens, parts, is_parameter)?;
        while tokens.eat("|") {
            union = union.union(type_atom(tokens, parts, is_parameter)?);
        }
        factors.push(union);
    }
    if tokens.eat("->") {
        Ok(Type::Arrow(factors, Box::new(ty(tokens, parts, false)?)))
    } else if factors.len() == 1 {
        Ok(factors.remove(0))
    } else {
        Err(tokens.unexpected())
    }
}

fn type_atom(tokens: &mut Tokens, parts: &mut usize, is_parameter: bool) -> Parsed<Type> {
    *parts += 1;
    if *parts > MAX_TYPE_PARTS {
        let message = format!("this type is over the limit of {MAX_TYPE_PARTS} parts");
        return Err(SyntaxError::new(tokens.span(), message));
    }
    let atoms = [
        ("Num", Type::Base(Tag::Number)),
        ("Str", Type::Base(Tag::String)),
        ("Bool", Type::Base(Tag::Boolean)),
        ("Undef", Type::Base(Tag::Undefined)),
        ("Top", Type::Top),
        ("Bot", Type::Bot),
    ];
    if let Some((_, atom)) = atoms.into_iter().find(|(word, _)| tokens.eat(word)) {
        return Ok(atom);
    }
    if tokens.eat("Ref") {
        return Ok(Type::Ref(Box::new(type_atom(tokens, parts, is_parameter)?)));
    }
    tokens.expect("(")?;
    let mut types = tokens.list(")", |tokens| ty(tokens, parts, false))?;
    if !(is_parameter && types.len() == 1) && tokens.eat("->") {
        Ok(Type::Arrow(types, Box::new(ty(tokens, parts, false)?)))
    } else if types.len() == 1 {
        Ok(types.remove(0))
    } else {
        Err(tokens.unexpected())
    }
}
