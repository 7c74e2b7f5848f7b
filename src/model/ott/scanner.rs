//! The words, homs and comments of an Ott file.

use super::spec::Hom;
use crate::model::reading::{Problem, Text};

pub struct Scanner<'a> {
    file: &'a Text,
    at: usize,
}

/// Without the quotes that protect Ott's own symbols.
pub fn unquoted(word: &str) -> &str {
    word.strip_prefix('\'').and_then(|inside| inside.strip_suffix('\'')).unwrap_or(word)
}

impl<'a> Scanner<'a> {
    pub fn new(file: &'a Text) -> Scanner<'a> {
        Scanner { file, at: 0 }
    }

    fn rest(&self) -> &'a str {
        &self.file.text[self.at..]
    }

    fn take(&mut self, length: usize) -> Text {
        self.at += length;
        self.file.part(self.at - length..self.at)
    }

    /// Passes over a line that starts with `%`, or the lines from `>>` to `<<`.
    fn skips_comment(&mut self) -> bool {
        let rest = self.rest();
        let starts_line = self.at == 0 || self.file.text[..self.at].ends_with('\n');
        let last_line = match rest.trim_start_matches([' ', '\t']) {
            _ if starts_line && rest.starts_with(">>") => {
                rest.find("\n<<").map_or(rest.len(), |end| end + 1)
            }
            line if line.starts_with('%') => 0,
            _ => return false,
        };
        self.at += rest[last_line..].find('\n').map_or(rest.len(), |end| last_line + end + 1);
        true
    }

    /// What comes next, past blanks and comments.
    pub fn ahead(&mut self) -> &'a str {
        loop {
            let rest = self.rest();
            self.at += rest.len() - rest.trim_start().len();
            if !self.skips_comment() {
                return self.rest();
            }
        }
    }

    /// The next run of characters that are no blanks.
    pub fn peek(&mut self) -> &'a str {
        self.ahead().split(char::is_whitespace).next().unwrap_or_default()
    }

    pub fn word(&mut self) -> Text {
        let length = self.peek().len();
        self.take(length)
    }

    pub fn eats(&mut self, symbol: &str) -> bool {
        let is_there = self.ahead().starts_with(symbol);
        self.at += if is_there { symbol.len() } else { 0 };
        is_there
    }

    pub fn expected(&mut self, what: &str) -> Problem {
        let word = self.peek();
        let found = if word.is_empty() { "the end".to_owned() } else { format!("`{word:.40}`") };
        let span = self.file.at(self.at..self.at + word.len());
        Problem::new(span, format!("expected {what}, found {found}"))
    }

    pub fn expect(&mut self, symbol: &str, place: &str) -> Result<(), Problem> {
        if self.eats(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}` {place}"))) }
    }

    /// A name, which needs no blank after it.
    pub fn name(&mut self, what: &str) -> Result<Text, Problem> {
        let word = self.peek();
        let ends = ["::", "{{", "(+", ",", "<::", "_::", "%"].map(|end| word.find(end));
        let length = ends.into_iter().flatten().min().unwrap_or(word.len());
        // The `_` of a prefix is its own.
        let length = length + usize::from(word[length..].starts_with("_::"));
        if length == 0 {
            return Err(self.expected(what));
        }
        let name = self.take(length);
        Ok(Text { text: unquoted(&name.text).to_owned(), span: name.span })
    }

    /// What stands between these brackets, if they come next.
    pub fn between(&mut self, open: &str, close: &str) -> Result<Option<Text>, Problem> {
        if !self.eats(open) {
            return Ok(None);
        }
        let length = self.rest().find(close).ok_or_else(|| {
            let span = self.file.at(self.at - open.len()..self.at);
            Problem::new(span, format!("expected `{close}` to close this `{open}`"))
        })?;
        let inside = self.take(length);
        self.at += close.len();
        Ok(Some(inside))
    }

    pub fn homs(&mut self) -> Result<Vec<Hom>, Problem> {
        let mut homs = Vec::new();
        while let Some(inside) = self.between("{{", "}}")? {
            let (name, body) = inside.first_word();
            homs.push(Hom { name: name.text, body: body.on_one_line() });
        }
        Ok(homs)
    }

    /// The next line that is no comment, unless `ends` holds of its first word. A hom may go on
    /// over several.
    pub fn line(&mut self, ends: impl Fn(&str) -> bool) -> Option<Text> {
        while self.skips_comment() {}
        let rest = self.rest();
        let line_end =
            |from: usize| rest[from..].find('\n').map_or(rest.len(), |end| from + end + 1);
        let mut length = line_end(0);
        if rest.is_empty() || rest[..length].split_whitespace().next().is_some_and(ends) {
            return None;
        }
        let is_hom = |open: &usize| {
            let before = rest[..*open].trim_start();
            before.is_empty() || before.starts_with("----")
        };
        if let Some(open) = rest[..length].rfind("{{").filter(is_hom) {
            length = rest[open..].find("}}").map_or(length, |close| line_end(open + close));
        }
        Some(self.take(length))
    }
}
