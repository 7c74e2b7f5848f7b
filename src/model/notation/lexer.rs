//! Splits the terms of rules and programs into tokens, by the terminals that the model declares.

use rustc_hash::FxHashMap;

use super::words::{plain, starts_word, word_length};
use super::{Mode, Signature};
use crate::model::reading::{Problem, Text, nearest};
use crate::{Name, Span};

/// Each stands for the other where only one is declared.
#[rustfmt::skip]
const SPELLINGS: &[(&str, &str)] = &[
    ("\\", "λ"), ("\\", "𝜆"), ("/\\", "Λ"), ("|-", "⊢"), ("|=", "⊨"), ("->", "→"), ("-->", "⟶"), ("-->*", "⟶*"),
    ("<-", "←"), ("|->", "↦"), ("=>", "⇒"), ("==>", "⟹"), ("~>", "⇝"), (":=", "≔"), ("<=", "≤"), (">=", "≥"),
    ("!=", "≠"), ("*", "×"), ("-", "−"), ("forall", "∀"), ("exists", "∃"), ("...", "…"),
];

/// A token can be several things at once, such as the terminal `0` and a number.
#[derive(Clone, Copy, Default)]
pub struct Token {
    pub span: Span,
    pub terminal: Option<usize>,
    /// In a program, the root that a name looks like.
    pub root: Option<usize>,
    /// The spelling of a metavariable or a name.
    pub name: Option<Name>,
    pub number: Option<i64>,
}

#[derive(Default)]
pub struct Terminals {
    pub texts: Vec<String>,
    numbers: FxHashMap<String, usize>,
    /// For rules and for programs, the spellings that start with each character.
    by_first: [FxHashMap<char, Vec<(String, usize)>>; 2],
}

impl Terminals {
    pub fn add(&mut self, text: &str, in_programs: bool) -> usize {
        let number = *self.numbers.entry(text.to_owned()).or_insert(self.texts.len());
        self.texts.extend((number == self.texts.len()).then(|| text.to_owned()));
        self.spell(text, number, Mode::Rule);
        if in_programs {
            self.spell(text, number, Mode::Program);
        }
        number
    }

    fn spell(&mut self, text: &str, number: usize, mode: Mode) {
        let known =
            self.by_first[mode as usize].entry(text.chars().next().unwrap_or(' ')).or_default();
        if known.iter().all(|(known, _)| known != text) {
            known.push((text.to_owned(), number));
        }
    }

    /// Adds the other spellings, once every terminal is known.
    pub fn add_spellings(&mut self, signature: &Signature) {
        for (usual, other) in
            SPELLINGS.iter().flat_map(|&(one, other)| [(one, other), (other, one)])
        {
            let is_free = signature.metavariable(other).is_none()
                && !other.starts_with(|c: char| c.is_ascii_alphabetic());
            for mode in [Mode::Rule, Mode::Program] {
                if let Some((_, number)) =
                    self.longest(usual, mode).filter(|found| is_free && found.0 == usual.len())
                {
                    self.spell(other, number, mode);
                }
            }
        }
    }

    /// `own` gives the spelling that the model asks for, if any.
    pub fn typeset(&self, text: &str, own: &dyn Fn(&str) -> Option<String>) -> String {
        let (mut typeset, mut rest) = (String::new(), text);
        while let Some(first) = rest.chars().next() {
            let length = self
                .longest(rest, Mode::Rule)
                .map_or(word_length(rest).max(first.len_utf8()), |(length, _)| length);
            let symbol = SPELLINGS.iter().find(|(ascii, _)| *ascii == &rest[..length]);
            let usual = symbol.map_or(&rest[..length], |(_, symbol)| symbol);
            typeset.push_str(own(&rest[..length]).as_deref().unwrap_or(usual));
            rest = &rest[length..];
        }
        typeset
    }

    pub fn is_reserved(&self, word: &str) -> bool {
        self.longest(word, Mode::Program).is_some_and(|(length, _)| length == word.len())
    }

    /// The length and number of the longest terminal that starts `text` and ends no word early.
    fn longest(&self, text: &str, mode: Mode) -> Option<(usize, usize)> {
        let fits = |spelling: &str| {
            let is_one_letter = spelling.chars().count() == 1 && !spelling.is_ascii();
            let ends_in_word = spelling.ends_with(starts_word) && !is_one_letter;
            text.strip_prefix(spelling).is_some_and(|rest| !ends_in_word || word_length(rest) == 0)
        };
        let known = self.by_first[mode as usize].get(&text.chars().next()?)?;
        known
            .iter()
            .filter(|(spelling, _)| fits(spelling))
            .map(|(spelling, number)| (spelling.len(), *number))
            .max()
    }

    pub fn tokenize(
        &self,
        signature: &Signature,
        text: &Text,
        mode: Mode,
    ) -> Result<Vec<Token>, Problem> {
        let (mut tokens, mut at) = (Vec::new(), 0);
        while let Some(first) = text.text[at..].chars().next() {
            let rest = &text.text[at..];
            if first.is_whitespace()
                || matches!(first, '\u{200b}'..='\u{200f}' | '\u{feff}' | '\u{1a}')
            {
                at += first.len_utf8();
            } else if rest.starts_with("//")
                && self.longest(rest, mode).is_none_or(|found| found.0 < 2)
            {
                at += rest.find('\n').unwrap_or(rest.len());
            } else {
                let (length, token) = self.token(signature, text, at, mode)?;
                tokens.push(Token { span: text.at(at..at + length), ..token });
                at += length;
            }
        }
        Ok(tokens)
    }

    fn token(
        &self,
        signature: &Signature,
        text: &Text,
        at: usize,
        mode: Mode,
    ) -> Result<(usize, Token), Problem> {
        let rest = &text.text[at..];
        let quoted = rest.strip_prefix('\'').and_then(|inside| inside.split_once('\''));
        if let Some((inside, number)) =
            quoted.and_then(|(inside, _)| Some((inside, self.numbers.get(inside)?)))
        {
            return Ok((inside.len() + 2, Token { terminal: Some(*number), ..Token::default() }));
        }
        let terminal = self.longest(rest, mode);
        let is_operand_before = text.text[..at].ends_with(|c| starts_word(c) || ")]}'".contains(c));
        let sign = usize::from(rest.starts_with('-') && !(is_operand_before && terminal.is_some()));
        let digits = rest[sign..].bytes().take_while(u8::is_ascii_digit).count();
        let mut token = Token::default();
        let mut length = 0;
        if digits > 0 && word_length(&rest[sign..]) == digits {
            length = sign + digits;
            token.number = rest[..length].parse().ok().filter(|n: &i64| n.unsigned_abs() < 1 << 59);
            if token.number.is_none() {
                return Err(Problem::new(
                    text.at(at..at + length),
                    "this number is over the limit of 59 bits",
                ));
            }
        } else if rest.starts_with(starts_word) {
            let word = &rest[..word_length(rest)];
            let metavariable = signature.metavariable(word);
            token.root = metavariable.map(|(root, _)| root);
            token.name = match mode {
                Mode::Rule => metavariable.map(|(_, name)| name),
                // `λx` is two tokens, and a terminal is no name.
                Mode::Program
                    if terminal.is_some() && (metavariable.is_none() || self.is_reserved(word)) =>
                {
                    None
                }
                Mode::Program => Some(Name::new(&plain(word))),
            };
            length = if token.name.is_some() { word.len() } else { 0 };
        }
        match terminal {
            Some((longer, number)) if longer > length => {
                Ok((longer, Token { terminal: Some(number), ..Token::default() }))
            }
            Some((same, number)) if same == length => {
                Ok((same, Token { terminal: Some(number), ..token }))
            }
            _ if length > 0 => Ok((length, token)),
            _ => Err(self.unknown(signature, text, at, mode)),
        }
    }

    fn unknown(&self, signature: &Signature, text: &Text, at: usize, mode: Mode) -> Problem {
        let rest = &text.text[at..];
        let is_word = rest.starts_with(starts_word);
        let ends = |(at, c): &(usize, char)| {
            *at > 0 && (c.is_whitespace() || starts_word(*c) || "()[]{},;".contains(*c))
        };
        let length = if is_word {
            word_length(rest)
        } else {
            rest.char_indices().find(ends).map_or(rest.len(), |end| end.0)
        };
        let shown: String = rest[..length]
            .chars()
            .take(40)
            .flat_map(|c| if c.is_control() { c.escape_default().collect() } else { vec![c] })
            .collect();
        let message = match is_word {
            true => format!("`{shown}` is neither a terminal nor a metavariable"),
            false => format!("no form has the symbol `{shown}`"),
        };
        let terminals =
            self.by_first[mode as usize].values().flatten().map(|(text, _)| text.as_str());
        let mut known: Vec<&str> =
            terminals.chain(signature.roots.iter().map(|root| &*root.text)).collect();
        known.sort_unstable();
        let problem = Problem::new(text.at(at..at + length), message);
        match nearest(&shown, known) {
            Some(nearest) => problem.note(format!("help: did you mean `{nearest}`?")),
            None if is_word => problem
                .note("note: a metavariable is a declared root, then digits, primes or an index"),
            None => problem,
        }
    }
}
