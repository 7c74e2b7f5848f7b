//! Reads the paper's labelled notation. The grammar is in `docs/dataflow.md`.

use rustc_hash::FxHashSet;

use super::{
    Alias, Annotation, Constant, Kind, Label, MAX_LABEL, Operator, Pattern, Stated, Term,
    UNLABELLED, labelling,
};
use crate::{Lexicon, Name, Span, SyntaxError, Tokens};

const LEXICON: Lexicon = Lexicon::new(
    &[
        "let", "rec", "case", "ref", "true", "false", "_", "PLUS", "MINUS", "TIMES", "EQUAL",
        "LESS", "GREATER",
    ],
    // Those from `=` on, but for `<`, are here only for their hints.
    &[
        "\\", ".", ":=", ":", "!", "^", "(", ")", "[", "]", "{", "}", ",", "->", "ν", "∅", "=",
        "+", "-", "*", "<", ">", ";", "|",
    ],
)
.spellings(&[("#", "ν"), ("Ø", "∅"), ("⊑", "<")]);

const HINTS: &[(&[&str], &str)] = &[
    (&["="], "a binding is written `let x (e₁) (e₂)`, without `=` or `in`, and a test `EQUAL a b`"),
    (&["+", "-", "*", "<", ">"], "an operator comes first, as in `PLUS a b` or `LESS a b`"),
    (&[";"], "a sequence is written `let _ (e₁) (e₂)`"),
    (&["of", "with", "|"], "a `case` is written `case x (0, _) (e₁, e₂)`"),
    (&["->"], "a function is written `λx. e`"),
];

type Parsed<T> = Result<T, SyntaxError>;

pub fn parse(source: &str) -> Parsed<Term> {
    let mut tokens = Tokens::new(source, &LEXICON)?;
    let mut parser = Parser { greatest_label: 0 };
    tokens.allow_nesting_for_labels();
    let mut named = Vec::new();
    let (order, mut term) = tokens.program(HINTS, |tokens| {
        Ok((stated_order(tokens, &mut named)?, parser.expression(tokens)?))
    })?;
    labelling::complete(&mut term, parser.greatest_label)?;
    let Some(order) = order else { return Ok(term) };
    let mut labels = FxHashSet::default();
    term.post_order(&mut |occurrence| _ = labels.insert(occurrence.label));
    match named.into_iter().find(|(label, _)| !labels.contains(label)) {
        Some((label, span)) => {
            Err(SyntaxError::new(span, format!("no occurrence has the label {label}")))
        }
        None => Ok(order.around(term)),
    }
}

/// Adds each label that it reads to those `named`. `order` is no keyword: no name is followed by `{`.
fn stated_order(tokens: &mut Tokens<'_>, named: &mut Vec<(Label, Span)>) -> Parsed<Option<Stated>> {
    let start = tokens.span();
    if !(tokens.sees(1, "{") && tokens.eat("order") && tokens.eat("{")) {
        return Ok(None);
    }
    tokens.node(start)?;
    if tokens.eat("text") {
        return tokens.expect("}").map(|()| Some(Stated::Text));
    }
    let chains = tokens.list("}", |tokens| {
        let mut chain = Vec::new();
        while chain.is_empty() || tokens.eat("<") {
            let (span, label) = (tokens.span(), label(tokens)?);
            named.push((label, span));
            chain.push(label);
        }
        Ok(chain)
    })?;
    Ok(Some(Stated::Chains(chains)))
}

struct Parser {
    greatest_label: Label,
}

fn node(tokens: &mut Tokens<'_>, start: Span, kind: Kind) -> Parsed<Term> {
    Ok(Term { kind, label: UNLABELLED, span: tokens.node(start)? })
}

impl Parser {
    fn expression(&mut self, tokens: &mut Tokens<'_>) -> Parsed<Term> {
        let start = tokens.span();
        let kind = if tokens.eat("\\") {
            let x = binder(tokens)?;
            let annotation = tokens.eat(":").then(|| annotation(tokens)).transpose()?;
            tokens.expect(".")?;
            let body = tokens.nested(|tokens| self.expression(tokens))?;
            Kind::Abs(x, annotation.map(Box::new), body.into())
        } else if tokens.eat("let") {
            let form = if tokens.eat("rec") { Kind::LetRec } else { Kind::Let };
            form(binder(tokens)?, self.operand(tokens)?, self.operand(tokens)?)
        } else if tokens.eat("case") {
            Kind::Case(self.operand(tokens)?, self.arms(tokens)?)
        } else if tokens.eat("ref") {
            Kind::Ref(self.operand(tokens)?)
        } else if let Some(op) = Operator::ALL.into_iter().find(|op| tokens.eat(op.keyword())) {
            Kind::Op(op, self.operand(tokens)?, self.operand(tokens)?)
        } else if starts_occurrence(tokens) {
            let first = self.occurrence(tokens)?;
            if !tokens.eat(":=") {
                return self.applications(tokens, start, first);
            }
            Kind::Write(first.into(), self.operand(tokens)?)
        } else {
            return Err(tokens.expected_instead("an expression"));
        };
        node(tokens, start, kind)
    }

    fn applications(&mut self, tokens: &mut Tokens<'_>, start: Span, mut f: Term) -> Parsed<Term> {
        while starts_occurrence(tokens) {
            let argument = self.operand(tokens)?;
            f = node(tokens, start, Kind::App(f.into(), argument))?;
        }
        Ok(f)
    }

    fn arms(&mut self, tokens: &mut Tokens<'_>) -> Parsed<Vec<(Pattern, Term)>> {
        let patterns_start = tokens.span();
        tokens.expect("(")?;
        let patterns = tokens.list(")", pattern)?;
        let patterns_span = tokens.since(patterns_start);
        if patterns.is_empty() {
            return Err(SyntaxError::new(patterns_span, "expected at least one pattern"));
        }
        let arms_start = tokens.span();
        tokens.expect("(")?;
        let arms = tokens.nested(|tokens| tokens.list(")", |tokens| self.expression(tokens)))?;
        if arms.len() != patterns.len() {
            let (expected, found) = (patterns.len(), arms.len());
            let message = format!("expected as many arms as patterns ({expected}), found {found}");
            return Err(SyntaxError::new(tokens.since(arms_start), message)
                .also(patterns_span, "the patterns are here"));
        }
        Ok(patterns.into_iter().zip(arms).collect())
    }

    fn operand(&mut self, tokens: &mut Tokens<'_>) -> Parsed<Box<Term>> {
        self.occurrence(tokens).map(Box::new)
    }

    fn occurrence(&mut self, tokens: &mut Tokens<'_>) -> Parsed<Term> {
        let start = tokens.span();
        if tokens.eat("!") {
            let operand = tokens.nested(|tokens| self.operand(tokens))?;
            return node(tokens, start, Kind::Read(operand));
        }
        let mut term = self.atom(tokens)?;
        while tokens.eat("^") {
            term.label = label(tokens)?;
            term.span = tokens.since(start);
            self.greatest_label = self.greatest_label.max(term.label);
        }
        Ok(term)
    }

    fn atom(&mut self, tokens: &mut Tokens<'_>) -> Parsed<Term> {
        let start = tokens.span();
        for (open, close) in [("(", ")"), ("[", "]")] {
            if tokens.eat(open) {
                let term = tokens.nested(|tokens| self.expression(tokens))?;
                tokens.expect(close)?;
                return Ok(term);
            }
        }
        match constant(tokens).map(Kind::Const).or_else(|| tokens.eat_name().map(Kind::Var)) {
            Some(kind) => node(tokens, start, kind),
            None => Err(tokens
                .expected_instead("an operand (a constant, a name, or an expression in brackets)")),
        }
    }
}

fn starts_occurrence(tokens: &Tokens<'_>) -> bool {
    tokens.sees_name_or_literal()
        || ["(", "[", "!", "true", "false"].iter().any(|text| tokens.sees(0, text))
}

fn constant(tokens: &mut Tokens<'_>) -> Option<Constant> {
    (tokens.eat_number().map(Constant::Number))
        .or_else(|| tokens.eat("true").then_some(Constant::Boolean(true)))
        .or_else(|| tokens.eat("false").then_some(Constant::Boolean(false)))
}

fn binder(tokens: &mut Tokens<'_>) -> Parsed<Name> {
    if tokens.eat("_") { Ok(Name::WILDCARD) } else { tokens.name() }
}

fn pattern(tokens: &mut Tokens<'_>) -> Parsed<Pattern> {
    (constant(tokens).map(Pattern::Const))
        .or_else(|| tokens.eat("_").then_some(Pattern::Wildcard))
        .or_else(|| tokens.eat_name().map(Pattern::Var))
        .ok_or_else(|| tokens.expected_instead("a pattern (a constant, a name or `_`)"))
}

fn label(tokens: &mut Tokens<'_>) -> Parsed<Label> {
    let is_braced = tokens.eat("{");
    let span = tokens.span();
    match tokens.eat_number() {
        Some(label) if label <= MAX_LABEL.into() => {
            if is_braced {
                tokens.expect("}")?;
            }
            Ok(label as Label)
        }
        Some(_) => {
            Err(SyntaxError::new(span, format!("this label is over the limit of {MAX_LABEL}")))
        }
        None => Err(tokens.expected_instead("a label (a number)")),
    }
}

fn annotation(tokens: &mut Tokens<'_>) -> Parsed<Annotation> {
    let start = tokens.span();
    if !tokens.eat("(") {
        return Err(tokens.expected_instead("a type, such as `({x^4}, {})`"));
    }
    let first = if tokens.sees(0, "(") {
        tokens.nested(annotation)?
    } else {
        let delta = set(tokens, |tokens| {
            let of = alias(tokens)?;
            tokens.expect("^")?;
            Ok((of, label(tokens)?))
        })?;
        tokens.expect(",")?;
        tokens.node(start)?;
        Annotation::Base { delta, kappa: set(tokens, alias)? }
    };
    tokens.expect(")")?;
    if !tokens.eat("->") {
        return Ok(first);
    }
    Ok(Annotation::Arrow(first.into(), tokens.nested(annotation)?.into()))
}

fn set<T>(tokens: &mut Tokens<'_>, item: fn(&mut Tokens<'_>) -> Parsed<T>) -> Parsed<Vec<T>> {
    if tokens.eat("∅") {
        return Ok(Vec::new());
    }
    tokens.expect("{")?;
    tokens.list("}", item)
}

fn alias(tokens: &mut Tokens<'_>) -> Parsed<Alias> {
    if tokens.eat("ν") {
        return label(tokens).map(Alias::Internal);
    }
    tokens.name().map(Alias::Variable)
}
