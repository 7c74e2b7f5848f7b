//! Tells metavariables from terminals as Ott does, and spells both in our notation.

use rustc_hash::FxHashMap;

use super::scanner::unquoted;
use super::spec::Spec;

#[derive(Clone, PartialEq)]
pub struct Meta {
    pub root: String,
    /// Each part is a number, `'`, `_`, an index variable, or one with `-1`.
    pub suffix: Vec<String>,
}

#[derive(Clone, PartialEq)]
pub enum Piece {
    /// In a rule, any text that stays as it is.
    Terminal(String),
    Meta(Meta),
    Dots,
    /// `</`, `//` and `/>`.
    Open,
    Bar,
    Close,
}

impl Piece {
    pub fn meta(&self) -> Option<&Meta> {
        if let Piece::Meta(meta) = self { Some(meta) } else { None }
    }

    pub fn terminal(&self) -> Option<&str> {
        if let Piece::Terminal(text) = self { Some(text) } else { None }
    }

    pub fn spelled(&self) -> String {
        match self {
            Piece::Terminal(text) => text.clone(),
            Piece::Meta(meta) => meta.spelled(),
            Piece::Dots => "...".to_owned(),
            Piece::Open => "</".to_owned(),
            Piece::Bar => "//".to_owned(),
            Piece::Close => "/>".to_owned(),
        }
    }
}

impl Meta {
    pub fn spelled(&self) -> String {
        format!("{}{}", self.root, self.suffix.concat())
    }

    pub fn indices(&self) -> impl Iterator<Item = &String> {
        self.suffix.iter().filter(|part| part.starts_with(char::is_alphabetic))
    }

    /// With `new` for the part `old` of its suffix.
    pub fn with(&self, old: &str, new: &str) -> Meta {
        let part = |part: &String| if part == old { new } else { part }.to_owned();
        Meta { root: self.root.clone(), suffix: self.suffix.iter().map(part).collect() }
    }
}

fn in_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'')
}

pub fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphanumeric()) && text.chars().all(in_word)
}

#[derive(Default)]
pub struct Lexicon {
    /// For each root, the first of its declaration.
    pub roots: FxHashMap<String, String>,
    /// Longest first.
    pub indices: Vec<String>,
    pub terminals: Vec<String>,
}

impl Lexicon {
    pub fn new(spec: &Spec) -> Lexicon {
        let mut lexicon = Lexicon::default();
        let metavars = spec.metavars.iter().map(|metavar| &metavar.roots);
        for roots in metavars.chain(spec.nonterminals.iter().map(|of| &of.roots)) {
            let known = roots.iter().find_map(|root| lexicon.roots.get(&root.text));
            let first = known.unwrap_or(&roots[0].text).clone();
            lexicon.roots.extend(roots.iter().map(|root| (root.text.clone(), first.clone())));
        }
        for root in ["formula", "judgement"] {
            let formula = lexicon.roots.get("formula").map_or("formula", |first| first).to_owned();
            lexicon.roots.insert(root.to_owned(), formula);
        }
        let indices = spec.metavars.iter().filter(|metavar| metavar.is_index);
        lexicon.indices.extend(indices.flat_map(|of| &of.roots).map(|root| root.text.clone()));
        lexicon.indices.retain(|index| !index.is_empty());
        lexicon.indices.sort_by_key(|index| std::cmp::Reverse(index.len()));
        lexicon
    }

    fn suffix(&self, mut rest: &str) -> Option<Vec<String>> {
        let mut parts = Vec::new();
        while !rest.is_empty() {
            let length = match rest.bytes().take_while(u8::is_ascii_digit).count() {
                0 if rest.starts_with(['\'', '_']) => 1,
                0 => {
                    let index = self.indices.iter().find(|index| rest.starts_with(*index))?;
                    index.len() + if rest[index.len()..].starts_with("-1") { 2 } else { 0 }
                }
                digits => digits,
            };
            parts.push(rest[..length].to_owned());
            rest = &rest[length..];
        }
        Some(parts)
    }

    pub fn meta(&self, word: &str) -> Option<Meta> {
        let ends = word.char_indices().map(|(at, c)| at + c.len_utf8()).take(200);
        let found = ends.filter(|end| self.roots.contains_key(&word[..*end])).filter_map(|end| {
            let meta = Meta { root: word[..end].to_owned(), suffix: self.suffix(&word[end..])? };
            // `in` is not the index `i` at `n`.
            (!self.indices.contains(&meta.root) || meta.indices().count() == 0).then_some(meta)
        });
        found.last()
    }

    /// An element of a production.
    pub fn element(&self, word: &str) -> Piece {
        match word {
            ".." | "..." | "...." => Piece::Dots,
            "</" => Piece::Open,
            "//" => Piece::Bar,
            "/>" => Piece::Close,
            _ if word.len() > 2 && unquoted(word) != word => {
                Piece::Terminal(unquoted(word).to_owned())
            }
            _ => self.meta(word).map_or_else(|| Piece::Terminal(word.to_owned()), Piece::Meta),
        }
    }

    /// A term, which needs no blanks.
    pub fn scan(&self, mut rest: &str) -> Vec<Piece> {
        let (mut pieces, mut is_open) = (Vec::new(), false);
        while let Some(first) = rest.chars().next() {
            let fitting = self.terminals.iter().filter(|text| rest.starts_with(*text));
            let terminal = fitting.map(String::len).max().unwrap_or(0);
            let is_list_symbol = rest.starts_with("</")
                || is_open && (rest.starts_with("//") || rest.starts_with("/>"));
            let length = match rest.bytes().take_while(|byte| *byte == b'.').count() {
                _ if is_list_symbol => 2,
                dots @ 2..=4 if dots > terminal => dots,
                _ if first.is_alphanumeric() => {
                    let word = rest.find(|c| !in_word(c)).unwrap_or(rest.len());
                    let longer = rest[word..]
                        .strip_prefix("-1")
                        .map(|after| word + 2 + after.find(|c| !in_word(c)).unwrap_or(after.len()));
                    longer.filter(|longer| self.meta(&rest[..*longer]).is_some()).unwrap_or(word)
                }
                _ => {
                    let length = terminal.max(first.len_utf8());
                    pieces.push(Piece::Terminal(rest[..length].to_owned()));
                    rest = &rest[length..];
                    continue;
                }
            };
            let piece = self.element(&rest[..length]);
            is_open = piece == Piece::Open || is_open && piece != Piece::Close;
            pieces.push(piece);
            rest = &rest[length..];
        }
        pieces
    }

    /// A terminal as a form must have it.
    fn quoted(&self, terminal: &str) -> String {
        let is_symbol = |c: char| c.is_ascii_punctuation() && !"()[]{},;'\"@_".contains(c);
        let is_plain = match terminal {
            "(" | ")" | "[" | "]" | "{" | "}" | "," | ";" => true,
            "|" | "..." | "means" | "returns" => false,
            _ if is_word(terminal) => self.meta(terminal).is_none(),
            _ => terminal.chars().all(is_symbol) && !terminal.contains("//"),
        };
        if is_plain { terminal.to_owned() } else { format!("'{terminal}'") }
    }

    /// The text of a form. Ott has blanks everywhere, so the spacing of programs is chosen here.
    pub fn form(&self, pieces: &[Piece]) -> String {
        let mut text = String::new();
        for (at, piece) in pieces.iter().enumerate() {
            let before = at.checked_sub(1).map(|before| &pieces[before]);
            let is_tight = match (before.map(Piece::terminal), piece.terminal()) {
                (None, _) => true,
                (Some(Some("(")), Some(")")) => false,
                (Some(Some("(" | "[" | "{")), _) | (_, Some(")" | "]" | "}" | ",")) => true,
                (Some(Some("\\" | "!")), None) => at == 1 && piece.meta().is_some(),
                (Some(Some(".")), _) => {
                    at == 2
                        && pieces[0].meta().is_some()
                        && (piece.meta().is_some() || piece.terminal().is_some_and(is_word))
                }
                (_, Some("." | ";")) => before.and_then(Piece::meta).is_some(),
                _ => false,
            };
            text.push_str(if is_tight { "" } else { " " });
            text.push_str(&piece.terminal().map_or_else(|| piece.spelled(), |t| self.quoted(t)));
        }
        text
    }
}
