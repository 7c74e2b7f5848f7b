//! Breaks printed text into lines, by its brackets and the punctuation that most calculi share.
//! It only ever turns a space into a line break and an indent.

use std::iter::Peekable;
use std::str::Chars;

use pretty::RcDoc;

/// Indents would swamp a text that nests deeper, and nobody reads one that is longer.
const DEEPEST: usize = 60;
const LONGEST: usize = 20_000;
const BRACKETS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('⟨', '⟩')];
/// The words that start a further part of a binding, and of any other form.
const MORE_BINDINGS: [&str; 2] = ["and", "with"];
const MORE_PARTS: [&str; 6] = ["then", "else", "with", "|-", "⊢", "|"];

type Doc = RcDoc<'static>;

/// What stands between two spaces, with all that its brackets hold.
struct Word {
    /// Without the insides of its brackets.
    outline: String,
    /// Not yet a group, so that a chain of bindings can break as one.
    loose: Doc,
    /// Whether it starts with `{ `.
    is_block: bool,
}

impl Word {
    fn doc(&self) -> Doc {
        self.loose.clone().group()
    }

    fn is(&self, words: &[&str]) -> bool {
        words.contains(&self.outline.as_str())
    }

    fn binds(&self) -> bool {
        self.is(&["let", "letrec", "letfun"])
    }
}

pub fn broken(text: &str, width: usize) -> String {
    let lay_out = |line: &str| {
        let is_worth_it = console::measure_text_width(line) > width && line.len() <= LONGEST;
        let words = is_worth_it.then(|| words(&mut line.chars().peekable(), None, 0)).flatten();
        // Where each line gives a value of its own, only those may start at the margin.
        let indent = if text.contains('\n') { 2 } else { 0 };
        words.map_or(line.to_owned(), |words| phrase(&words).nest(indent).pretty(width).to_string())
    };
    text.split('\n').map(lay_out).collect::<Vec<_>>().join("\n")
}

/// Reads up to the bracket `close`, or the end. A space at either end of that gives an empty word.
fn words(rest: &mut Peekable<Chars<'_>>, close: Option<char>, depth: usize) -> Option<Vec<Word>> {
    let empty = || Word { outline: String::new(), loose: Doc::nil(), is_block: false };
    let (mut all, mut word, mut plain) = (Vec::new(), empty(), String::new());
    loop {
        let next = rest.next();
        let bracket = BRACKETS.into_iter().find(|(open, _)| Some(*open) == next);
        if next == close || next == Some(' ') || bracket.is_some() {
            word.outline += &plain;
            word.loose = word.loose.append(std::mem::take(&mut plain));
        }
        match (next, bracket) {
            _ if next == close => return Some(all.into_iter().chain([word]).collect()),
            (None, _) => return None,
            (_, Some(_)) if depth == DEEPEST => return None,
            (_, Some((open, close))) => {
                let inside = words(rest, Some(close), depth + 1)?;
                word.is_block |= word.outline.is_empty() && is_padded(&inside);
                word.outline.extend([open, close]);
                word.loose = word.loose.append(bracketed(open, &inside, close));
            }
            (Some(' '), _) => all.push(std::mem::replace(&mut word, empty())),
            (Some('"'), _) => {
                plain.push('"');
                while let Some(c) = rest.next_if(|c| *c != '"') {
                    plain.push(c);
                    plain.extend(rest.next_if(|_| c == '\\'));
                }
                plain.extend(rest.next());
            }
            (Some(c), _) => plain.push(c),
        }
    }
}

fn is_padded(words: &[Word]) -> bool {
    matches!(words, [first, _, .., last] if first.outline.is_empty() && last.outline.is_empty())
}

fn bracketed(open: char, inside: &[Word], close: char) -> Doc {
    let [open, close] = [open, close].map(Doc::as_string);
    match inside {
        [_, body @ .., _] if is_padded(inside) => {
            let body = Doc::line().append(phrase(body)).nest(2);
            open.append(body).append(Doc::line()).append(close).group()
        }
        // In a chain of `(let x bound body)`, each link starts in the same column.
        [head @ .., body]
            if head.first().is_some_and(Word::binds)
                && !head.iter().any(|word| word.is(&["in"])) =>
        {
            let link = open.append(filled(head)).append(Doc::line()).append(body.loose.clone());
            aligned(link.append(close))
        }
        _ => open.append(aligned(phrase(inside))).append(close),
    }
}

/// Indents to the column where it starts.
fn aligned(doc: Doc) -> Doc {
    Doc::column(move |column| {
        let doc = doc.clone();
        Doc::nesting(move |indent| doc.clone().nest(column as isize - indent as isize))
    })
}

/// Cuts where `is_cut` says of two neighbours, but not between a `let` and its `in`.
fn cut(words: &[Word], is_cut: impl Fn(&Word, &Word) -> bool) -> Vec<&[Word]> {
    let (mut parts, mut start, mut open) = (Vec::new(), 0, 0usize);
    for (at, pair) in words.windows(2).enumerate() {
        open = (open + usize::from(pair[0].binds())).saturating_sub(pair[0].is(&["in"]).into());
        if open == 0 && is_cut(&pair[0], &pair[1]) {
            parts.push(&words[start..=at]);
            start = at + 1;
        }
    }
    parts.push(&words[start..]);
    parts
}

/// On one line, or each on its own.
fn stacked(parts: Vec<&[Word]>) -> Doc {
    Doc::intersperse(parts.into_iter().map(phrase), Doc::line()).group()
}

/// Breaks at the loosest punctuation that there is.
fn phrase(words: &[Word]) -> Doc {
    let statements = cut(words, |word, _| word.is(&["in"]) || word.outline.ends_with(';'));
    if statements.len() > 1 {
        return stacked(statements);
    }
    if let [first, inner @ .., last] = words
        && first.binds()
        && last.is(&["in"])
        && !inner.is_empty()
    {
        let bindings = cut(inner, |_, next| next.is(&MORE_BINDINGS)).into_iter().map(headed);
        let bindings = Doc::intersperse(bindings, Doc::line()).group();
        return first.doc().append(" ").append(bindings).append(" in");
    }
    let parts = cut(words, |word, next| word.outline.ends_with(',') || next.is(&MORE_PARTS));
    if parts.len() > 1 { stacked(parts) } else { headed(words) }
}

/// What follows `x =` or `\x.` goes on the next line if it must.
fn headed(words: &[Word]) -> Doc {
    let ends_head = |word: &Word| word.is(&["="]) || word.outline.ends_with('.');
    match words.iter().position(ends_head).map(|at| words.split_at(at + 1)) {
        Some((head, body)) if !body.is_empty() => {
            filled(head).append(Doc::line().append(phrase(body)).nest(2).group())
        }
        _ => filled(words),
    }
}

/// As many words on each line as fit. A block stays with its head.
fn filled(words: &[Word]) -> Doc {
    Doc::concat(words.iter().enumerate().map(|(at, word)| match at {
        0 => word.doc(),
        _ if word.is_block => Doc::space().append(word.doc()),
        _ => Doc::line().append(word.doc()).nest(2).group(),
    }))
}

#[cfg(test)]
mod tests {
    use super::broken;

    #[test]
    fn it_breaks_at_the_loosest_places_first() {
        for expected in [
            "let x = new g in\nlet y = (x : top) in\nx.a := y;\nnew g",
            "(let x (ref (ref 0))\n(let _ (x := (ref 1))\n(!x)))",
            "func(x: Num): Num {\n  f(\"a (b, \\\" c\");\n  0 - 1000\n}",
        ] {
            let flat = expected.lines().map(str::trim_start).collect::<Vec<_>>().join(" ");
            assert_eq!(broken(&flat, 24), expected);
        }
        assert_eq!(
            broken("G = x : Bool\ne = if true then false else (succ zero)", 24),
            "G = x : Bool\ne = if true\n  then false\n  else (succ zero)"
        );
    }

    #[test]
    fn it_leaves_what_it_cannot_follow() {
        for text in ["a ( b c d e f g".to_owned(), "( a ".repeat(99) + &")".repeat(99)] {
            assert_eq!(broken(&text, 8), text);
        }
    }
}
