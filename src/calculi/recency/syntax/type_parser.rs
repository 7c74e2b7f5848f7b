//! Reads types, environments and sets of locations.

use rustc_hash::FxHashMap;

use super::parser::{Parsed, used_name};
use super::{Env, Fields, Signature, WrittenType};
use crate::calculi::recency::typing::Qualifier;
use crate::{Name, Span, SyntaxError, Tokens};

/// Names that may be given only once.
#[derive(Default)]
pub(super) struct Distinct(FxHashMap<Name, Span>);

impl Distinct {
    pub(super) fn name(&mut self, tokens: &mut Tokens<'_>, what: &str) -> Parsed<Name> {
        let span = tokens.span();
        let name = used_name(tokens)?;
        match self.0.insert(name, span) {
            None => Ok(name),
            Some(first) => Err(SyntaxError::new(span, format!("{what} `{name}` is given twice"))
                .also(first, "first given here")),
        }
    }
}

pub(super) fn written_type(tokens: &mut Tokens<'_>) -> Parsed<WrittenType> {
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

pub(super) fn signature(tokens: &mut Tokens<'_>) -> Parsed<Box<Signature>> {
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
    } else if tokens.eat("^") {
        tokens.expect("{")?;
        effect = effect_set(tokens)?;
        if tokens.eat(",") {
            access = effect_set(tokens)?;
        }
        tokens.expect("}")?;
    }
    let (exit, result) = env_and_type(tokens)?;
    // Checking takes time in proportion to the annotations, so they count against the limit.
    tokens.node(Span::NONE)?;
    Ok(Box::new(Signature { entry, parameter, effect, access, exit, result }))
}

/// L or A of the report's `→^{L,A}`.
fn effect_set(tokens: &mut Tokens<'_>) -> Parsed<Vec<Name>> {
    if tokens.eat("∅") { Ok(Vec::new()) } else { locations(tokens) }
}

fn env_and_type(tokens: &mut Tokens<'_>) -> Parsed<(Env, WrittenType)> {
    tokens.expect("(")?;
    let listed = &mut Distinct::default();
    let mut first = env(tokens, listed)?;
    if tokens.eat("||") {
        first = Env { entries: Vec::new(), alternatives: vec![[first, env(tokens, listed)?]] };
    }
    tokens.expect(",")?;
    let ty = written_type(tokens)?;
    tokens.expect(")")?;
    Ok((first, ty))
}

fn env(tokens: &mut Tokens<'_>, listed: &mut Distinct) -> Parsed<Env> {
    if tokens.eat("∅") {
        return Ok(Env::default());
    }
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

pub(super) fn record(tokens: &mut Tokens<'_>) -> Parsed<Fields> {
    tokens.expect("{")?;
    let (mut listed, mut fields) = (Distinct::default(), Vec::new());
    while !tokens.eat("}") {
        if !fields.is_empty() && !tokens.eat(";") {
            tokens.expect(",")?;
        }
        let a = listed.name(tokens, "the property")?;
        tokens.expect(":")?;
        tokens.node(Span::NONE)?;
        fields.push((a, written_type(tokens)?));
    }
    Ok(Fields(fields))
}

pub(super) fn locations(tokens: &mut Tokens<'_>) -> Parsed<Vec<Name>> {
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
