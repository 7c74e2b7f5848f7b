//! Reads s-expressions. As in Racket, square brackets may stand for any pair of parentheses.

use lemmafuzz::{Lexicon, Span, SyntaxError, Tokens};

use super::syntax::{Language, ML, POLY, SIMPLE, Term, constants};
use super::types::Type;

type Parsed<T> = Result<T, SyntaxError>;

pub fn parse<const L: Language>(source: &str) -> Parsed<Term<L>> {
    let keywords: &[&str] = match L {
        SIMPLE => &["int", "list", "nil", "cons", "hd", "tl"],
        POLY => &["int", "list", "nil", "cons", "hd", "tl", "map"],
        _ => &["int", "list", "nil", "cons", "hd", "tl", "ref", "let", "new", "get", "set"],
    };
    let lexicon = Lexicon::new(keywords, &["(", ")", "[", "]", "λ", "→", "@", "+", "-"])
        .spellings(&[("\\", "λ"), ("->", "→")]);
    let mut tokens = Tokens::new(source, &lexicon)?;
    let program = term(&mut tokens)?;
    tokens.finish()?;
    Ok(program)
}

fn bracketed<T>(
    tokens: &mut Tokens<'_>,
    inside: impl FnOnce(&mut Tokens<'_>) -> Parsed<T>,
) -> Parsed<T> {
    let (_, close) = ([("(", ")"), ("[", "]")].into_iter())
        .find(|(open, _)| tokens.eat(open))
        .ok_or_else(|| tokens.unexpected())?;
    let parsed = tokens.nested(inside)?;
    tokens.expect(close)?;
    Ok(parsed)
}

fn term<const L: Language>(tokens: &mut Tokens<'_>) -> Parsed<Term<L>> {
    let start = tokens.span();
    tokens.node(start)?;
    if let Some(x) = tokens.eat_name() {
        return Ok(Term::Variable(x, start));
    }
    if let Some(constant) = constants(L).iter().find(|constant| tokens.eat(constant.spelling())) {
        return Ok(Term::Constant(*constant, Vec::new(), start));
    }
    let sign = if tokens.eat("-") { -1 } else { 1 };
    if let Some(magnitude) = tokens.eat_number() {
        return (i64::try_from(sign * i128::from(magnitude)).map(Term::Integer))
            .map_err(|_| SyntaxError::new(start, "this integer is over the limit of 64 bits"));
    }
    if sign < 0 {
        return Err(tokens.unexpected());
    }
    if !tokens.sees(0, "(") && !tokens.sees(0, "[") {
        return Err(tokens.expected_instead("a term"));
    }
    let mut parsed = bracketed(tokens, compound)?;
    if let Term::Constant(.., span) | Term::Apply(.., span) | Term::Let(.., span) = &mut parsed {
        *span = tokens.since(start);
    }
    Ok(parsed)
}

/// What stands between the parentheses of a term.
fn compound<const L: Language>(tokens: &mut Tokens<'_>) -> Parsed<Term<L>> {
    if tokens.eat("λ") {
        let (x, annotation) = match L {
            ML => (tokens.name()?, None),
            _ => bracketed(tokens, |tokens| Ok((tokens.name()?, Some(ty(L, tokens)?))))?,
        };
        return Ok(Term::Lambda(x, annotation, Box::new(term(tokens)?)));
    }
    if L == ML && tokens.eat("let") {
        let binding = |tokens: &mut Tokens<'_>| Ok((tokens.name()?, term(tokens)?));
        let (x, bound) = bracketed(tokens, |tokens| bracketed(tokens, binding))?;
        return Ok(Term::let_in(x, bound, term(tokens)?));
    }
    match term(tokens)? {
        Term::Constant(constant, mut arguments, _) if L == POLY && tokens.eat("@") => {
            arguments.push(ty(L, tokens)?);
            Ok(Term::Constant(constant, arguments, Span::NONE))
        }
        function => Ok(function.apply(term(tokens)?)),
    }
}

fn ty(language: Language, tokens: &mut Tokens<'_>) -> Parsed<Type> {
    if tokens.eat("int") {
        return Ok(Type::Int);
    }
    bracketed(tokens, |tokens| {
        if !tokens.eat("list") {
            let from = ty(language, tokens)?;
            tokens.expect("→")?;
            Ok(Type::arrow(from, ty(language, tokens)?))
        } else if language == SIMPLE {
            tokens.expect("int").map(|()| Type::list(Type::Int))
        } else {
            ty(language, tokens).map(Type::list)
        }
    })
}
