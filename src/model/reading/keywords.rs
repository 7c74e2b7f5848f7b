//! Reads each declaration by its keyword, and follows `include`.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::declarations::*;
use super::lines::{declarations, heading, lines, without_comments};
use super::rules::{self, Barred, barred, definition, roots};
use super::{Problem, Sources, Text};
use crate::Span;
use crate::engine::support::limits::{MAX_SOURCE_BYTES, source_too_long};
use crate::engine::syntax::decode::decode;

const MAX_FILES: usize = 200;

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "calculus", "include", "names", "numbers", "syntax", "subset", "context", "notation", "function",
    "judgment", "closure", "program", "lemma", "example", "repair", "mutant",
];

pub fn is_ott(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ott"))
}

/// Reads these files as one model, or else `text` as if it stood in the only one.
pub fn read(
    paths: &[PathBuf],
    text: Option<&str>,
    sources: &mut Sources,
    problems: &mut Vec<Problem>,
) -> Declarations {
    let mut reader = Reader {
        sources,
        problems,
        declared: Declarations { is_whole: true, ..Declarations::default() },
        open: Vec::new(),
        done: Vec::new(),
    };
    for path in paths {
        let bytes = text.map_or_else(|| bytes_of(path), |text| Ok(text.as_bytes().to_vec()));
        if let Err(why) = bytes.and_then(|bytes| reader.file(path, &bytes)) {
            reader.declared.is_whole = false;
            // The message names the first file.
            *reader.sources = Sources::default();
            reader.sources.add(path.display().to_string(), String::new());
            reader.problems.push(Problem::new(Span::NONE, format!("cannot read it: {why}")));
            break;
        }
    }
    reader.declared
}

fn bytes_of(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    // UTF-16 takes twice the room.
    let most = 2 * MAX_SOURCE_BYTES as u64 + 4;
    let read = std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|error| error.to_string())
}

struct Reader<'a> {
    sources: &'a mut Sources,
    problems: &'a mut Vec<Problem>,
    declared: Declarations,
    /// The files that are being read, outermost first.
    open: Vec<PathBuf>,
    done: Vec<PathBuf>,
}

impl Reader<'_> {
    fn file(&mut self, path: &Path, bytes: &[u8]) -> Result<(), String> {
        let source = decode(bytes);
        if self.sources.bytes() + source.len() > MAX_SOURCE_BYTES {
            return Err(source_too_long());
        }
        if self.sources.count() == MAX_FILES {
            return Err(format!("the model is over the limit of {MAX_FILES} files"));
        }
        let start = self.sources.add(path.display().to_string(), source.clone());
        self.open.push(path.canonicalize().unwrap_or_else(|_| path.to_owned()));
        if is_ott(path) {
            let span = Span::new(start..start + source.len());
            self.declared.ott.files.push(Text { text: source, span });
            self.done.extend(self.open.pop());
            return Ok(());
        }
        for declaration in declarations(&without_comments(&source, start)) {
            if let Err(problem) = self.declaration(path, &declaration) {
                let keyword = declaration.first_word().0.text;
                self.declared.is_whole &=
                    ["calculus", "program", "lemma", "repair", "mutant"].contains(&&*keyword);
                self.problems.push(problem);
            }
        }
        self.done.extend(self.open.pop());
        Ok(())
    }

    fn include(&mut self, from: &Path, text: &Text) -> Result<(), Problem> {
        let (name, rest) = quoted(text)?;
        let name = name.ok_or_else(|| Problem::new(text.span, "expected a file name in quotes"))?;
        nothing_more(&rest)?;
        let path = from.parent().unwrap_or(Path::new("")).join(name.replace('\\', "/"));
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        if self.open.contains(&identity) {
            return Err(Problem::new(
                text.span,
                format!("an include cycle: `{name}` includes itself"),
            ));
        }
        if self.done.contains(&identity) {
            return Ok(());
        }
        // A pipe or a device could make us wait for ever.
        let is_special = path.exists() && !path.is_file();
        let bytes = if is_special { Err("it is not a file".to_owned()) } else { bytes_of(&path) };
        bytes.and_then(|bytes| self.file(&path, &bytes)).map_err(|why| {
            Problem::new(text.span, format!("cannot read {}: {why}", path.display()))
        })
    }

    fn declaration(&mut self, path: &Path, text: &Text) -> Result<(), Problem> {
        let (keyword, rest) = text.first_word();
        let (head, body) = heading(text);
        let head = head.first_word().1;
        let declared = &mut self.declared;
        match keyword.text.as_str() {
            "calculus" => {
                let (name, source, more) = titled(&rest)?;
                nothing_more(&more)?;
                if name.text.contains('.') {
                    return Err(Problem::new(
                        name.span,
                        "this name is also an extension, so it cannot have a `.`",
                    ));
                }
                match &declared.calculus {
                    // An included model lends its rules, not its name.
                    _ if self.open.len() > 1 => {}
                    Some((first, _)) => return Err(twice("`calculus`", name.span, first.span)),
                    None => declared.calculus = Some((name, source)),
                }
            }
            "include" => self.include(path, &rest)?,
            word @ ("names" | "numbers") => declared.sorts.push(SortText {
                keyword: if word == "names" { SortKeyword::Names } else { SortKeyword::Numbers },
                roots: roots(&rest),
                forms: Vec::new(),
            }),
            "syntax" => {
                let (names, forms) = definition(&rest)?;
                let keyword = SortKeyword::Syntax;
                declared.sorts.push(SortText { keyword, roots: roots(&names), forms });
            }
            word @ ("subset" | "context") => {
                declared.subsets.push(rules::subset(&rest, word == "context")?);
            }
            "notation" => {
                let (form, meaning) = (rest.around("means"))
                    .ok_or_else(|| Problem::new(rest.span, "expected `FORM means TERM`"))?;
                let (form, meaning) = with_attributes_of(&rest, form, meaning);
                declared.notations.push(NotationText { form, meaning });
            }
            "function" => {
                let at = (head.lone("returns").last())
                    .ok_or_else(|| Problem::new(head.span, "expected `FORM returns SORT`"))?;
                let (form, returns) =
                    with_attributes_of(&head, head.part(0..at), head.from(at + "returns".len()));
                let returns = Some(returns);
                let rules = rules::rules(&body, true, self.problems);
                declared.relations.push(RelationText { form, returns, rules });
            }
            "judgment" | "judgement" => {
                let rules = rules::rules(&body, false, self.problems);
                declared.relations.push(RelationText { form: head, returns: None, rules });
            }
            "closure" => declared.closures.push(rest),
            "program" => {
                let program = program(head, &body)?;
                if let Some(first) = &declared.program {
                    return Err(twice("`program`", keyword.span, first.metavariable.span));
                }
                declared.program = Some(program);
            }
            "lemma" => declared.lemmas.push(lemma(&head, &body)?),
            "example" => declared.examples.extend(lines(&rest)),
            word @ ("repair" | "mutant") => {
                let (name, change, more) = titled(&head)?;
                nothing_more(&more)?;
                if body.text.is_empty() {
                    return Err(Problem::new(name.span, format!("this {word} changes nothing"))
                        .note("help: indent under it the rules that differ"));
                }
                let (is_repair, changes) = (word == "repair", rules::changes(&body, self.problems));
                declared.variants.push(VariantText {
                    is_repair,
                    name,
                    change,
                    changes,
                    span: head.span,
                });
            }
            _ => {
                return Err(Problem::unknown("declaration", &keyword, KEYWORDS.iter().copied())
                    .note("note: only a keyword starts in column 0; rules are indented under it"));
            }
        }
        Ok(())
    }
}

/// Gives a form the attributes that stand at the end of its declaration, after `tail`.
fn with_attributes_of(whole: &Text, form: Text, tail: Text) -> (Text, Text) {
    let words = ["@left", "@right", "@like", "@above", "@below"];
    let Some(at) = words.iter().filter_map(|word| tail.lone(word).next()).min() else {
        return (form, tail);
    };
    let (mut joined, end) = (whole.clone(), whole.text.len() - tail.text.len() + at);
    joined.text.replace_range(form.text.len()..end, &" ".repeat(end - form.text.len()));
    (joined, tail.part(0..at))
}

fn twice(what: &str, second: Span, first: Span) -> Problem {
    Problem::new(second, format!("{what} is declared twice")).also(first, "first here")
}

fn nothing_more(rest: &Text) -> Result<(), Problem> {
    if rest.text.is_empty() {
        return Ok(());
    }
    Err(Problem::new(rest.span, "expected the end of the declaration")
        .note("help: a description goes in double quotes"))
}

/// A string at the start, if there is one, and the rest.
fn quoted(text: &Text) -> Result<(Option<String>, Text), Problem> {
    let Some(inside) = text.text.strip_prefix(['"', '“']) else {
        return Ok((None, text.clone()));
    };
    let (length, closing) = (inside.char_indices().find(|(_, c)| matches!(c, '"' | '”')))
        .ok_or_else(|| Problem::new(text.span, "expected `\"` to close this string"))?;
    let end = text.text.len() - inside.len() + length + closing.len_utf8();
    let words: Vec<&str> = inside[..length].split_whitespace().collect();
    Ok((Some(words.join(" ")), text.from(end)))
}

/// `NAME "description"`, and the rest. The name goes into commands and file names.
fn titled(text: &Text) -> Result<(Text, String, Text), Problem> {
    let (name, rest) = text.first_word();
    let is_plain = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_' | '.');
    if !name.text.starts_with(char::is_alphanumeric) || !name.text.chars().all(is_plain) {
        return Err(Problem::new(
            name.span,
            "expected a name of letters, digits, `-`, `_` and `.`",
        ));
    }
    let (description, rest) = quoted(&rest)?;
    Ok((name, description.unwrap_or_default(), rest))
}

fn program(metavariable: Text, body: &Text) -> Result<ProgramText, Problem> {
    let mut queries = [None, None];
    for line in lines(body) {
        let (keyword, rest) = line.first_word();
        let at = (["type", "eval"].iter().position(|known| *known == keyword.text))
            .ok_or_else(|| Problem::new(keyword.span, "expected `type` or `eval`"))?;
        let query = (rest.around("when"))
            .ok_or_else(|| Problem::new(rest.span, "expected `RESULT when PREMISE`"))?;
        if let Some((first, _)) = queries[at].replace(query) {
            return Err(twice(&format!("`{}`", keyword.text), keyword.span, first.span));
        }
    }
    Ok(ProgramText { metavariable, queries })
}

fn lemma(head: &Text, body: &Text) -> Result<LemmaText, Problem> {
    let (name, source, rest) = titled(head)?;
    let case = match rest.first_word() {
        (word, case) if word.text == "for" => Some(case),
        _ => nothing_more(&rest).map(|()| None)?,
    };
    let Barred { above, below, .. } = barred(lines(body))?.map_err(|_| {
        Problem::new(name.span, "this lemma has no line of dashes")
            .note("help: indent under it the hypotheses, `---`, and the conclusions")
    })?;
    Ok(LemmaText { name, source, case, hypotheses: above, conclusions: below })
}
