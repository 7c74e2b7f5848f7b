//! Splits source text into tokens, in any of the spellings that papers and editors produce.

use unicode_normalization::char::decompose_compatible;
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
    ("‐", "-"),
    ("×", "*"),
    ("∗", "*"),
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
    /// `\ -> := >= <= - *`, and `x¹²` for `x^12`, where those are symbols. Typeset words are read as
    /// plain ones: `𝑥₁′` is `x1'`, `ℓ` is `l`, `𝐥𝐞𝐭` is `let` and `ﬁrst` is `first`.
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

    /// The word that starts `text`, if one does: its length there, and its token.
    fn word<'s>(&self, text: &'s str) -> Option<(usize, Token<'s>)> {
        let (mut word, mut length, mut last_font) = (String::new(), 0, None);
        for (at, c) in text.char_indices() {
            let Some(plain) = word_part(c) else { break };
            let is_letter = plain.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
            let is_symbol = !c.is_ascii() && self.symbol(&text[at..]).is_some();
            // A PDF has no space where the font changes, as in `newℓ` or `let𝑥`.
            let follows_keyword = is_letter
                && last_font.replace(font(c)) != Some(font(c))
                && self.keywords.contains(&word.as_str());
            if is_symbol || follows_keyword || at == 0 && !is_letter {
                break;
            }
            word += &plain;
            length = at + c.len_utf8();
        }
        if word.len() > 1
            && word.ends_with('_')
            && let Some(digits) = braced_digits(&text[length..])
        {
            word += digits;
            length += digits.len() + 2;
        }
        let token = match self.keywords.iter().find(|keyword| **keyword == word) {
            Some(keyword) => Token::Reserved(keyword),
            None => Token::Word(word),
        };
        (length > 0).then_some((length, token))
    }

    /// The symbol that starts `text`, in any font.
    fn typeset_symbol(&self, text: &str) -> Option<(usize, &'static str)> {
        self.symbol(text).or_else(|| {
            let first = text.chars().next()?;
            let plain = plain(first);
            let (_, symbol) = self.symbol(&plain).filter(|(length, _)| *length == plain.len())?;
            Some((first.len_utf8(), symbol))
        })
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

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token<'s> {
    /// A keyword or a symbol, in its usual spelling.
    Reserved(&'s str),
    /// In plain letters.
    Word(String),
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

/// A character without its font or position, or the letters of a ligature.
fn plain(c: char) -> String {
    let mut plain = String::new();
    decompose_compatible(c, |c| {
        plain.push(if matches!(c, '′' | '’' | 'ʹ') { '\'' } else { c })
    });
    plain
}

/// What a character adds to a word, if it can be part of one. A superscript digit is a label.
fn word_part(c: char) -> Option<String> {
    let fits = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '\'');
    Some(plain(c)).filter(|plain| superscript(c).is_none() && plain.chars().all(fits))
}

/// Tells apart the letters of text, those of each mathematical alphabet, and all others.
fn font(letter: char) -> u32 {
    const BOLD_A: char = '𝐀';
    match letter {
        '\0'..='z' | 'ﬀ'..='ﬆ' => 0,
        // The italic alphabet has a hole in its place.
        'ℎ' => font('𝑔'),
        BOLD_A..='𝚣' => 2 + (u32::from(letter) - u32::from(BOLD_A)) / 52,
        _ => 1,
    }
}

/// The `12` of a subscript written `{12}`.
fn braced_digits(text: &str) -> Option<&str> {
    let mut scanner = Scanner::new(text.strip_prefix('{')?);
    let digits = scanner.eat_while(|c: char| c.is_ascii_digit());
    (!digits.is_empty() && scanner.at('}')).then_some(digits)
}

/// The value of a digit, or of a subscript, as in `ν₂`.
fn digit(c: char) -> Option<u32> {
    c.to_digit(10).or_else(|| ('₀'..='₉').position(|digit| digit == c).map(|digit| digit as u32))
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
        let token = if let Some((length, word)) = lexicon.word(scanner.after()) {
            scanner.jump(start + length);
            word
        } else if digit(first).is_some()
            && (first.is_ascii() || lexicon.symbol(scanner.after()).is_none())
        {
            let digits =
                scanner.eat_while(|c: char| c.is_ascii() == first.is_ascii() && digit(c).is_some());
            number(digits.chars().filter_map(digit), so_far(&scanner))?
        } else if superscript(first).is_some() && lexicon.symbols.contains(&"^") {
            let digits = scanner.eat_while(|c: char| superscript(c).is_some());
            tokens.push((Token::Reserved("^"), so_far(&scanner)));
            number(digits.chars().filter_map(superscript), so_far(&scanner))?
        } else if scanner.eat_if(['"', '“', '”']) {
            let closes = |c: char| c == '"' || (first != '"' && c == '”');
            let text = scanner.eat_until(|c: char| closes(c) || is_line_end(c));
            if !scanner.eat_if(closes) {
                return Err(SyntaxError::new(
                    so_far(&scanner),
                    "expected `\"` to close this string on its line",
                ));
            }
            Token::Text(text)
        } else if let Some((length, symbol)) = lexicon.typeset_symbol(scanner.after()) {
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
