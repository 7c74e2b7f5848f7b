//! Reads programs and judgments. docs/privatestate.md has the grammar.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Assumption, Constant, Group, Judgment, Kind, Operator, Role, Term, WrittenType};
use crate::calculi::privatestate::typing::{Base, Type};
use crate::{Lexicon, Name, Span, SyntaxError, Tokens};

/// The words of judgments (`fun`, `cell`, `int`, `ref`, …) are not reserved.
const LEXICON: Lexicon = Lexicon::new(
    &[
        "let", "be", "in", "if", "then", "else", "letfun", "and", "with", "sref", "true", "false",
        "_",
    ],
    &[
        "\\", ".", "=", ";", ":=", "<", ">", ">=", "==", "+", "-", "*", "@", "!", "(", ")", "|-",
        ":", ",", "{", "}", "->", "∅",
    ],
)
.spellings(&[("▷", "|-"), ("⊢", "|-")]);

const HINTS: &[(&[&str], &str)] =
    &[(&["-"], "a name has `_`, but no `-`"), (&[":"], "a sequence is written `a; b`")];

type Parsed<T> = Result<T, SyntaxError>;

pub fn parse(source: &str) -> Parsed<Term> {
    Tokens::new(source, &LEXICON)?.program(HINTS, |tokens| {
        if sees_judgment(tokens) { judgment(tokens) } else { expression(tokens) }
    })
}

fn node(tokens: &mut Tokens<'_>, start: Span, term: Term) -> Parsed<Term> {
    Ok(Term { span: tokens.node(start)?, ..term })
}

fn expression(tokens: &mut Tokens<'_>) -> Parsed<Term> {
    tokens.nested(|tokens| {
        let start = tokens.span();
        let term = if tokens.eat("\\") {
            let parameter = binder(tokens)?;
            tokens.expect(".")?;
            Term::lambda(parameter, expression(tokens)?)
        } else if tokens.eat("let") {
            let name = binder(tokens)?;
            if !tokens.eat("be") {
                tokens.expect("=")?;
            }
            Term::let_in(name, expression(tokens)?, after("in", tokens)?)
        } else if tokens.eat("if") {
            Term::if_else(expression(tokens)?, after("then", tokens)?, after("else", tokens)?)
        } else if tokens.eat("letfun") {
            Term::letfun(group(tokens)?)
        } else {
            let first = assignment(tokens)?;
            if !tokens.eat(";") {
                return Ok(first);
            }
            Term::let_in(Name::WILDCARD, first, expression(tokens)?)
        };
        node(tokens, start, term)
    })
}

fn after(keyword: &'static str, tokens: &mut Tokens<'_>) -> Parsed<Term> {
    tokens.expect(keyword)?;
    expression(tokens)
}

fn binder(tokens: &mut Tokens<'_>) -> Parsed<Name> {
    if tokens.eat("_") { Ok(Name::WILDCARD) } else { tokens.name() }
}

/// Takes a name that `declared` does not have yet.
fn new_name(
    tokens: &mut Tokens<'_>,
    declared: &mut FxHashMap<Name, Span>,
    place: &str,
) -> Parsed<Name> {
    let span = tokens.span();
    let name = tokens.name()?;
    match declared.insert(name, span) {
        None => Ok(name),
        Some(first) => {
            Err(SyntaxError::new(span, format!("`{name}` is declared twice in this {place}"))
                .also(first, "first declared here"))
        }
    }
}

/// The thesis lists the members of a group one under the other, without `and`.
fn sees_declaration(tokens: &Tokens<'_>) -> bool {
    tokens.sees_name_or_literal() && tokens.sees(1, "=")
}

fn group(tokens: &mut Tokens<'_>) -> Parsed<Group> {
    let mut declared = FxHashMap::default();
    let (mut functions, mut cells) = (Vec::new(), Vec::new());
    while functions.is_empty() || tokens.eat("and") || sees_declaration(tokens) {
        let name = new_name(tokens, &mut declared, "group")?;
        let function = after("=", tokens)?;
        if !matches!(function.kind, Kind::Lambda(..)) {
            let message = format!("expected a lambda, since `{name}` is a function of a `letfun`");
            return Err(SyntaxError::new(function.span, message));
        }
        functions.push((name, function));
    }
    while tokens.eat(if cells.is_empty() { "with" } else { "and" }) || sees_declaration(tokens) {
        let name = new_name(tokens, &mut declared, "group")?;
        tokens.expect("=")?;
        cells.push((name, after("sref", tokens)?));
    }
    Ok(Group { functions, cells, body: after("in", tokens)? })
}

fn assignment(tokens: &mut Tokens<'_>) -> Parsed<Term> {
    let start = tokens.span();
    let left = comparison(tokens)?;
    if !tokens.eat(":=") {
        return Ok(left);
    }
    let term = Term::assign(left, comparison(tokens)?);
    node(tokens, start, term)
}

fn operator(tokens: &mut Tokens<'_>, operators: &[Operator]) -> Option<Operator> {
    operators.iter().copied().find(|operator| tokens.eat(operator.spelling()))
}

fn comparison(tokens: &mut Tokens<'_>) -> Parsed<Term> {
    let start = tokens.span();
    let left = sum(tokens)?;
    let Some(operator) = operator(tokens, &Operator::COMPARISONS) else { return Ok(left) };
    let term = Term::binary(operator, left, sum(tokens)?);
    node(tokens, start, term)
}

fn sum(tokens: &mut Tokens<'_>) -> Parsed<Term> {
    chain(tokens, &[Operator::Add, Operator::Subtract], product)
}

fn product(tokens: &mut Tokens<'_>) -> Parsed<Term> {
    chain(tokens, &[Operator::Multiply], application)
}

fn chain(
    tokens: &mut Tokens<'_>,
    operators: &[Operator],
    operand: fn(&mut Tokens<'_>) -> Parsed<Term>,
) -> Parsed<Term> {
    let start = tokens.span();
    let mut left = operand(tokens)?;
    while let Some(operator) = operator(tokens, operators) {
        let term = Term::binary(operator, left, operand(tokens)?);
        left = node(tokens, start, term)?;
    }
    Ok(left)
}

fn application(tokens: &mut Tokens<'_>) -> Parsed<Term> {
    let start = tokens.span();
    let mut function = atom(tokens)?;
    while tokens.eat("@") {
        let term = Term::apply(function, atom(tokens)?);
        function = node(tokens, start, term)?;
    }
    if tokens.sees_name_or_literal() && !sees_declaration(tokens) || tokens.sees(0, "(") {
        return Err(tokens.expected_instead("an operator (application is written `f @ x`)"));
    }
    Ok(function)
}

fn atom(tokens: &mut Tokens<'_>) -> Parsed<Term> {
    let start = tokens.span();
    let kind = if tokens.eat("!") {
        Kind::Deref(tokens.nested(atom)?.into())
    } else if tokens.eat("(") {
        if !tokens.eat(")") {
            let inner = expression(tokens)?;
            tokens.expect(")")?;
            return Ok(inner);
        }
        Kind::Const(Constant::Unit)
    } else if tokens.eat("true") {
        Kind::Const(Constant::Bool(true))
    } else if tokens.eat("false") {
        Kind::Const(Constant::Bool(false))
    } else if let Some(name) = tokens.eat_name() {
        Kind::Var(name)
    } else {
        Kind::Const(Constant::Int(integer(tokens)?))
    };
    node(tokens, start, kind.into())
}

fn integer(tokens: &mut Tokens<'_>) -> Parsed<i64> {
    let negative = tokens.eat("-");
    let span = tokens.span();
    let Some(magnitude) = tokens.eat_number() else {
        let needs_parentheses =
            ["\\", "let", "if", "letfun"].iter().any(|word| tokens.sees(0, word));
        return Err(tokens.expected_instead(match (negative, needs_parentheses) {
            (true, _) => "a number",
            (false, true) => "parentheses around this operand",
            (false, false) => "an expression",
        }));
    };
    let magnitude = i64::try_from(magnitude)
        .map_err(|_| SyntaxError::new(span, "this number is over the limit of 2^63 - 1"))?;
    Ok(if negative { -magnitude } else { magnitude })
}

/// The role that a leading `fun` or `cell` gives, unless that word is itself the name assumed.
fn sees_role(tokens: &Tokens<'_>) -> Option<(&'static str, Role)> {
    [("fun", Role::Function), ("cell", Role::Cell)]
        .into_iter()
        .find(|(word, _)| tokens.sees(0, word) && ends_name(tokens, 2) && !ends_name(tokens, 1))
}

fn ends_name(tokens: &Tokens<'_>, ahead: usize) -> bool {
    [":", ",", "|-"].iter().any(|symbol| tokens.sees(ahead, symbol))
}

fn sees_judgment(tokens: &Tokens<'_>) -> bool {
    tokens.sees(0, "|-") || ends_name(tokens, 1) || sees_role(tokens).is_some()
}

fn judgment(tokens: &mut Tokens<'_>) -> Parsed<Term> {
    let start = tokens.span();
    let (mut declared, mut mentions) = (FxHashMap::default(), Vec::new());
    let context = tokens.list("|-", |tokens| {
        let role = match sees_role(tokens) {
            Some((word, role)) => tokens.expect(word).map(|()| role)?,
            None => Role::Variable,
        };
        let name = new_name(tokens, &mut declared, "context")?;
        Ok(Assumption { role, name, types: up_to_two_types(tokens, ">=", &mut mentions)? })
    })?;
    let subject = expression(tokens)?;
    let judgment =
        Judgment { context, subject, types: up_to_two_types(tokens, "and", &mut mentions)? };
    let statics: FxHashSet<Name> = judgment.static_names().into_iter().collect();
    if let Some((name, span)) = mentions.into_iter().find(|(name, _)| !statics.contains(name)) {
        let message =
            format!("`{name}` is in a set, but the context has no `fun {name}` or `cell {name}`");
        return Err(SyntaxError::new(span, message));
    }
    Ok(Term { span: tokens.since(start), ..Term::judgment(judgment) })
}

/// The names in the sets read so far. They are checked last, since a set may name a later assumption.
type Mentions = Vec<(Name, Span)>;

fn up_to_two_types(
    tokens: &mut Tokens<'_>,
    separator: &'static str,
    mentions: &mut Mentions,
) -> Parsed<Vec<WrittenType>> {
    let mut types = Vec::new();
    while types.len() < 2 && tokens.eat(if types.is_empty() { ":" } else { separator }) {
        types.push(written_type(tokens, mentions)?);
    }
    Ok(types)
}

fn written_type(tokens: &mut Tokens<'_>, mentions: &mut Mentions) -> Parsed<WrittenType> {
    tokens.nested(|tokens| {
        let start = tokens.span();
        let mut ty =
            if let Some(base) = Base::ALL.into_iter().find(|base| tokens.eat(base.spelling())) {
                Type::Base(base)
            } else {
                tokens.expect("(")?;
                let inner = written_type(tokens, mentions)?;
                tokens.expect(")")?;
                inner
            };
        while tokens.eat("ref") {
            tokens.node(start)?;
            ty = Type::Ref(ty.into(), set(tokens, mentions)?);
        }
        if !tokens.eat("-") {
            return Ok(ty);
        }
        tokens.node(start)?;
        let latent = set(tokens, mentions)?;
        tokens.expect("->")?;
        Ok(Type::Arrow(ty.into(), latent, written_type(tokens, mentions)?.into()))
    })
}

fn set(tokens: &mut Tokens<'_>, mentions: &mut Mentions) -> Parsed<Vec<Name>> {
    if tokens.eat("(") {
        let names = tokens.nested(|tokens| set(tokens, mentions))?;
        return tokens.expect(")").map(|()| names);
    } else if tokens.eat("∅") {
        return Ok(Vec::new());
    }
    tokens.expect("{")?;
    tokens.list("}", |tokens| {
        let span = tokens.span();
        let name = tokens.name()?;
        mentions.push((name, span));
        Ok(name)
    })
}
