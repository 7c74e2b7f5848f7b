//! The files of a model, places in them, and what is wrong there.

use std::ops::Range;

use crate::Span;
use crate::engine::syntax::snippet;

/// A stretch of a model's text.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub text: String,
    pub span: Span,
}

impl Text {
    /// The place of these bytes. Text that was translated from its source has only one place.
    pub fn at(&self, bytes: Range<usize>) -> Span {
        let whole = self.span.bytes();
        if whole.len() != self.text.len() {
            return self.span;
        }
        Span::new(whole.start + bytes.start..whole.start + bytes.end)
    }

    /// These bytes, without the blanks around them.
    pub fn part(&self, bytes: Range<usize>) -> Text {
        let raw = &self.text[bytes.clone()];
        let start = bytes.start + raw.len() - raw.trim_start().len();
        Text { text: raw.trim().to_owned(), span: self.at(start..start + raw.trim().len()) }
    }

    pub fn from(&self, start: usize) -> Text {
        self.part(start..self.text.len())
    }

    /// The first word and the rest.
    pub fn first_word(&self) -> (Text, Text) {
        let end = self.text.find(char::is_whitespace).unwrap_or(self.text.len());
        (self.part(0..end), self.from(end))
    }

    /// Where `word` stands with a blank or an end on each side.
    pub fn lone<'a>(&'a self, word: &'a str) -> impl Iterator<Item = usize> + 'a {
        let is_gap = |neighbour: Option<char>| neighbour.is_none_or(char::is_whitespace);
        self.text.match_indices(word).map(|(at, _)| at).filter(move |at| {
            is_gap(self.text[..*at].chars().next_back())
                && is_gap(self.text[at + word.len()..].chars().next())
        })
    }

    /// What stands before and after the first lone `word`.
    pub fn around(&self, word: &str) -> Option<(Text, Text)> {
        self.lone(word).next().map(|at| (self.part(0..at), self.from(at + word.len())))
    }

    /// The parts between cuts of `width` bytes.
    pub fn cut(&self, cuts: impl Iterator<Item = usize>, width: usize) -> Vec<Text> {
        let mut start = 0;
        let part = |end: usize| self.part(std::mem::replace(&mut start, end + width)..end);
        cuts.chain([self.text.len()]).map(part).collect()
    }

    pub fn on_one_line(&self) -> String {
        self.text.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

/// An error or a warning.
#[derive(Clone, Debug)]
pub struct Problem {
    pub span: Span,
    pub message: String,
    pub notes: Vec<String>,
    pub related: Option<(Span, &'static str)>,
}

impl Problem {
    pub fn new(span: Span, message: impl Into<String>) -> Problem {
        Problem { span, message: message.into(), notes: Vec::new(), related: None }
    }

    pub fn note(mut self, note: impl Into<String>) -> Problem {
        self.notes.push(note.into());
        self
    }

    pub fn also(self, span: Span, remark: &'static str) -> Problem {
        Problem { related: Some((span, remark)), ..self }
    }

    /// Says that `given` is no `kind`, and names the nearest that is.
    pub fn unknown<'a>(
        kind: &str,
        given: &Text,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Problem {
        let problem = Problem::new(given.span, format!("unknown {kind} `{:.60}`", given.text));
        match nearest(&given.text, known) {
            Some(nearest) => problem.note(format!("help: did you mean `{nearest}`?")),
            None => problem,
        }
    }
}

/// The known word that is most like `given`, if any is much like it.
pub fn nearest<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let given = format!("{given:.60}").to_lowercase();
    let likeness =
        |word: &str| strsim::normalized_damerau_levenshtein(&word.to_lowercase(), &given);
    let best = known.into_iter().map(|word| (likeness(word), word));
    let best = best.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
    (best.0 >= 0.5).then_some(best.1)
}

struct File {
    path: String,
    text: String,
    start: usize,
}

/// The files of a model. Their bytes are numbered through, so that a span also tells its file.
#[derive(Default)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    /// Adds a file, and gives the number of its first byte. Byte 0 stands for no place.
    pub fn add(&mut self, path: String, text: String) -> usize {
        let start = self.files.last().map_or(1, |last| last.start + last.text.len() + 1);
        self.files.push(File { path, text, start });
        start
    }

    pub fn bytes(&self) -> usize {
        self.files.iter().map(|file| file.text.len()).sum()
    }

    pub fn count(&self) -> usize {
        self.files.len()
    }

    fn locate(&self, span: Span) -> Option<(&File, Span)> {
        let Range { start, end } = span.bytes();
        let file = self.files.iter().rfind(|file| file.start <= start)?;
        // A place in a translated text may fall inside a character of its source.
        let at = |byte: usize| {
            let byte = (byte - file.start).min(file.text.len());
            (0..=byte).rfind(|at| file.text.is_char_boundary(*at)).unwrap_or(0)
        };
        Some((file, Span::new(at(start)..at(end.max(start)))))
    }

    pub fn texts(&self) -> Vec<Text> {
        let span = |file: &File| Span::new(file.start..file.start + file.text.len());
        self.files.iter().map(|file| Text { text: file.text.clone(), span: span(file) }).collect()
    }

    /// The file, line and column of a place.
    pub fn place(&self, span: Span) -> (&str, usize, usize) {
        self.locate(span).map_or(
            (self.files.first().map_or("", |file| &file.path), 1, 1),
            |found| {
                let (line, column) = snippet::position(&found.0.text, found.1);
                (&found.0.path, line, column)
            },
        )
    }

    /// The message, the line with a caret, and the notes. `kind` is `error` or `warning`.
    pub fn render(&self, kind: &str, problem: &Problem) -> String {
        let mut notes = problem.notes.clone();
        let shown = match self.locate(problem.span) {
            None => format!("{kind}: {}: {}\n", self.place(problem.span).0, problem.message),
            Some((file, span)) => {
                let mut places = vec![(span, "")];
                if let Some((related, remark)) = problem.related {
                    match self.locate(related) {
                        Some((other, span)) if other.start == file.start => {
                            places.push((span, remark))
                        }
                        _ => {
                            let (path, line, _) = self.place(related);
                            notes.push(format!("{path}:{line}: {remark}"));
                        }
                    }
                }
                snippet::render(kind, &problem.message, &file.path, &file.text, &places)
            }
        };
        notes.iter().fold(shown, |shown, note| format!("{shown}   = {note}\n"))
    }

    /// Changes when any file does. Campaign folders store it, so it is a fixed function: FNV-1a.
    pub fn fingerprint(&self) -> u64 {
        let bytes = self.files.iter().flat_map(|file| file.text.bytes().chain([0]));
        bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
        })
    }
}
