//! Splits source text into tokens, in any of the spellings that papers and editors produce.

use unscanny::Scanner;

use super::{Span, SyntaxError};

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Other spellings of symbols, good in every calculus that has the symbol.
const COMMON_SPELLINGS: &[(&str, &str)] = &[
    ("λ", "\\"),
    ("𝜆", "\\"),
    ("→", "->"),
    ("⟶", "->"),
    ("≔", ":="),
    ("≥", ">="),
    ("≤", "<="),
    ("−", "-"),
    ("–", "-"),
    ("×", "*"),
];

/// The words and symbols of a language.
#[derive(Clone, Copy, Debug)]
pub struct Lexicon {
    keywords: &'static [&'static str],
    symbols: &'static [&'static str],
    spellings: &'static [(&'static str, &'static str)],
}

impl Lexicon {
    /// Keywords cannot be names. The longest symbol wins. `λ → ≔ ≥ ≤ − ×` stand for
    /// `\ -> := >= <= - *`, and `x¹²` for `x^12`, where those are symbols.
    pub const fn new(
        keywords: &'static [&'static str],
        symbols: &'static [&'static str],
    ) -> Lexicon {
        Lexicon { keywords, symbols, spellings: &[] }
    }

    /// Adds other spellings of words or symbols, such as `("⊤", "Top")`.
    pub const fn spellings(self, spellings: &'static [(&'static str, &'static str)]) -> Lexicon {
        Lexicon { spellings, ..self }
    }

    /// The longest symbol that starts `text`: its length there, and its usual spelling.
    fn symbol(&self, text: &str) -> Option<(usize, &'static str)> {
        let common = COMMON_SPELLINGS.iter().filter(|(_, usual)| self.symbols.contains(usual));
        let other_spellings = common.chain(self.spellings).copied();
        (self.symbols.iter().map(|symbol| (*symbol, *symbol)).chain(other_spellings))
            .filter(|(spelling, _)| text.starts_with(spelling))
            .map(|(spelling, usual)| (spelling.len(), usual))
            .max_by_key(|(length, _)| *length)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token<'s> {
    /// A keyword or a symbol, in its usual spelling.
    Reserved(&'s str),
    Word(&'s str),
    Number(u64),
    Text(&'s str),
    End,
}

fn is_blank(c: char) -> bool {
    // Zero-width characters come with pasted text, and Ctrl-Z ends some Windows files.
    c.is_whitespace()
        || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' | '\u{1a}')
}

fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

fn superscript(c: char) -> Option<u32> {
    SUPERSCRIPTS.iter().position(|digit| *digit == c).map(|digit| digit as u32)
}

fn number(
    mut digits: impl Iterator<Item = u32>,
    span: Span,
) -> Result<Token<'static>, SyntaxError> {
    (digits.try_fold(0u64, |n, digit| n.checked_mul(10)?.checked_add(digit.into())))
        .map(Token::Number)
        .ok_or_else(|| SyntaxError::new(span, "this number is over the limit of 64 bits"))
}

/// The tokens of `source`, ending in [`Token::End`].
pub(crate) fn tokenize<'s>(
    source: &'s str,
    lexicon: &Lexicon,
) -> Result<Vec<(Token<'s>, Span)>, SyntaxError> {
    let mut scanner = Scanner::new(source);
    let mut tokens: Vec<(Token<'s>, Span)> = Vec::new();
    loop {
        scanner.eat_while(is_blank);
        if scanner.eat_if("//") {
            scanner.eat_until(is_line_end);
            continue;
        }
        let start = scanner.cursor();
        let so_far = |scanner: &Scanner<'_>| Span::new(start..scanner.cursor());
        let Some(first) = scanner.peek() else {
            let end = tokens.last().map_or(0, |(_, span)| span.bytes().end);
            tokens.push((Token::End, Span::new(end..end)));
            return Ok(tokens);
        };
        let token = if first.is_ascii_alphabetic() || first == '_' {
            let word =
                scanner.eat_while(|c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '\''));
            if lexicon.keywords.contains(&word) { Token::Reserved(word) } else { Token::Word(word) }
        } else if first.is_ascii_digit() {
            let digits = scanner.eat_while(|c: char| c.is_ascii_digit());
            number(digits.chars().filter_map(|c| c.to_digit(10)), so_far(&scanner))?
        } else if superscript(first).is_some() && lexicon.symbols.contains(&"^") {
            let digits = scanner.eat_while(|c: char| superscript(c).is_some());
            tokens.push((Token::Reserved("^"), so_far(&scanner)));
            number(digits.chars().filter_map(superscript), so_far(&scanner))?
        } else if scanner.eat_if(['"', '“']) {
            let closes = |c: char| c == '"' || (first == '“' && c == '”');
            let text = scanner.eat_until(|c: char| closes(c) || is_line_end(c));
            if !scanner.eat_if(closes) {
                return Err(SyntaxError::new(
                    so_far(&scanner),
                    "expected `\"` to close this string on its line",
                ));
            }
            Token::Text(text)
        } else if let Some((length, symbol)) = lexicon.symbol(scanner.after()) {
            scanner.jump(start + length);
            Token::Reserved(symbol)
        } else {
            scanner.eat();
            let shown = if first.is_control() {
                first.escape_default().to_string()
            } else {
                first.to_string()
            };
            let message = format!("unexpected character `{shown}` (U+{:04X})", u32::from(first));
            return Err(SyntaxError::new(so_far(&scanner), message));
        };
        tokens.push((token, so_far(&scanner)));
    }
}
