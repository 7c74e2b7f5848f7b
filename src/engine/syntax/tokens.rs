//! A cursor over tokens for recursive-descent parsers, with their errors and limits.

use super::lexer::{Lexicon, Token, tokenize};
use super::{Name, Span};
use crate::engine::support::limits::{MAX_NESTING, MAX_NODES};
use crate::engine::support::stack;

/// Source text that is not a program.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct SyntaxError {
    /// Where.
    pub span: Span,
    /// What was expected, or what is wrong.
    pub message: String,
    /// A second place that matters, with a remark on it.
    pub related: Option<(Span, &'static str)>,
}

impl SyntaxError {
    /// An error at one place.
    pub fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { span, message: message.into(), related: None }
    }

    /// Adds a second place, such as the first use of something repeated.
    pub fn also(self, span: Span, remark: &'static str) -> SyntaxError {
        SyntaxError { related: Some((span, remark)), ..self }
    }
}

/// The tokens of a source text. It skips blanks and `//` comments, and remembers what the parser
/// looked for, so that an error lists what was expected.
///
/// ```
/// use lemmafuzz::{Lexicon, Tokens};
///
/// let mut tokens = Tokens::new("λx → ?", &Lexicon::new(&["let"], &["\\", "->", "?"]))?;
/// tokens.expect("\\")?;
/// assert_eq!(tokens.name()?.to_string(), "x");
/// assert!(tokens.eat("->") && !tokens.eat("let"));
/// assert_eq!(tokens.name().unwrap_err().to_string(), "expected `let` or a name, found `?`");
/// # Ok::<(), lemmafuzz::SyntaxError>(())
/// ```
pub struct Tokens<'s> {
    source: &'s str,
    pub(super) tokens: Vec<(Token<'s>, Span)>,
    pub(super) next: usize,
    expected: Vec<Expected>,
    depth: usize,
    pub(super) max_depth: usize,
    nodes: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Expected {
    Literal(&'static str),
    Kind(&'static str),
}

impl<'s> Tokens<'s> {
    /// Splits `source` into tokens.
    pub fn new(source: &'s str, lexicon: &Lexicon) -> Result<Self, SyntaxError> {
        Ok(Tokens {
            source,
            tokens: tokenize(source, lexicon)?,
            next: 0,
            expected: Vec::new(),
            depth: 0,
            max_depth: MAX_NESTING,
            nodes: 0,
        })
    }

    /// Whether the token `ahead` places after the next one is this word or symbol.
    pub fn sees(&self, ahead: usize, text: &str) -> bool {
        match self.tokens.get(self.next + ahead) {
            Some((Token::Reserved(found), _)) => *found == text,
            Some((Token::Word(found), _)) => found == text,
            _ => false,
        }
    }

    /// Whether the next token is a name, a number or a string.
    pub fn sees_name_or_literal(&self) -> bool {
        matches!(self.tokens[self.next].0, Token::Word(_) | Token::Number(_) | Token::Text(_))
    }

    /// Takes this word or symbol if it is next.
    pub fn eat(&mut self, text: &'static str) -> bool {
        let found = self.sees(0, text).then_some(());
        self.take(found, Expected::Literal(text)).is_some()
    }

    /// Takes this word or symbol, or fails.
    pub fn expect(&mut self, text: &'static str) -> Result<(), SyntaxError> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected()) }
    }

    /// Takes a word that is not a keyword, if one is next. `_` is such a word unless it is a keyword.
    pub fn eat_name(&mut self) -> Option<Name> {
        let found = if let Token::Word(word) = &self.tokens[self.next].0 {
            Some(Name::new(word))
        } else {
            None
        };
        self.take(found, Expected::Kind("a name"))
    }

    /// Takes a name, or fails.
    pub fn name(&mut self) -> Result<Name, SyntaxError> {
        self.eat_name().ok_or_else(|| self.unexpected())
    }

    /// Takes a natural number if one is next.
    pub fn eat_number(&mut self) -> Option<u64> {
        let found = if let Token::Number(n) = self.tokens[self.next].0 { Some(n) } else { None };
        self.take(found, Expected::Kind("a number"))
    }

    /// Takes a string if one is next, and gives what stands between its quotes. There are no escapes.
    pub fn eat_string(&mut self) -> Option<&'s str> {
        let found =
            if let Token::Text(text) = self.tokens[self.next].0 { Some(text) } else { None };
        self.take(found, Expected::Kind("a string"))
    }

    /// Parses items separated by commas, up to and including `close`. There may be none.
    pub fn list<T>(
        &mut self,
        close: &'static str,
        mut item: impl FnMut(&mut Self) -> Result<T, SyntaxError>,
    ) -> Result<Vec<T>, SyntaxError> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() {
                self.expect(",")?;
            }
            if items.len() == MAX_NODES {
                return Err(SyntaxError::new(
                    self.span(),
                    format!("this list is over the limit of {MAX_NODES} items"),
                ));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Fails unless the input has ended.
    pub fn finish(&mut self) -> Result<(), SyntaxError> {
        self.expected.push(Expected::Kind("the end of the program"));
        if self.tokens[self.next].0 == Token::End { Ok(()) } else { Err(self.unexpected()) }
    }

    /// The place of the next token.
    pub fn span(&self) -> Span {
        self.tokens[self.next].1
    }

    /// The span from `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        let end = self.tokens[self.next.saturating_sub(1)].1.bytes().end;
        Span::new(start.bytes().start..end.max(start.bytes().start))
    }

    /// Counts one node against the limit on a program's size, and gives its span [since](Tokens::since) `start`.
    pub fn node(&mut self, start: Span) -> Result<Span, SyntaxError> {
        self.nodes += 1;
        if self.nodes > MAX_NODES {
            return Err(SyntaxError::new(
                self.span(),
                format!("the program is over the limit of {MAX_NODES} nodes"),
            ));
        }
        Ok(self.since(start))
    }

    /// Parses one level deeper, within the limit on nesting. Every cycle of the grammar must pass through it.
    pub fn nested<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<T, SyntaxError>,
    ) -> Result<T, SyntaxError> {
        if self.depth == self.max_depth {
            return Err(SyntaxError::new(
                self.span(),
                format!("nesting is over the limit of {MAX_NESTING} levels"),
            ));
        }
        stack::has_room().map_err(|why| SyntaxError::new(self.span(), why))?;
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// An error at the next token that lists everything looked for there.
    pub fn unexpected(&self) -> SyntaxError {
        let mut wanted: Vec<String> = (self.expected.iter())
            .map(|expected| match expected {
                Expected::Literal(text) => format!("`{text}`"),
                Expected::Kind(kind) => (*kind).to_owned(),
            })
            .collect();
        let last = wanted.pop().unwrap_or_else(|| "something else".into());
        self.expected_instead(&if wanted.is_empty() {
            last
        } else {
            format!("{} or {last}", wanted.join(", "))
        })
    }

    /// An error at the next token that names what was expected, such as `an expression`.
    pub fn expected_instead(&self, wanted: &str) -> SyntaxError {
        let found = match self.tokens[self.next] {
            (Token::End, _) => "the end of the input".to_owned(),
            (_, span) => format!("`{:.40}`", &self.source[span.bytes()]),
        };
        SyntaxError::new(self.span(), format!("expected {wanted}, found {found}"))
    }

    fn take<T>(&mut self, found: Option<T>, wanted: Expected) -> Option<T> {
        if found.is_some() {
            self.next += 1;
            self.expected.clear();
        } else if !self.expected.contains(&wanted) {
            self.expected.push(wanted);
        }
        found
    }
}
