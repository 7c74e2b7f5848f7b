//! Reads the declaration of one form: its terminals, metavariables, lists and attributes.

use super::words::{list_name, starts_word, word_length};
use super::*;
use crate::model::reading::{Problem, Side, Text};
use crate::{Name, Span};

const MAX_PIECES: usize = 200;
const MAX_SLOTS: usize = 32;
const ATTRIBUTES: &[&str] = &["left", "right", "bind", "like", "above", "below", "fixed", "name"];

#[derive(Clone, PartialEq)]
enum Word {
    Terminal(String),
    Meta(usize, Name),
    Dots,
    /// A list, once its dots are read: its separator, its index and its repeated part.
    List(Separator, char, Vec<Token>),
}

#[derive(Clone)]
struct Token {
    word: Word,
    spaced: bool,
    span: Span,
}

impl PartialEq for Token {
    fn eq(&self, other: &Token) -> bool {
        self.word == other.word
    }
}

/// A form as it is declared, with the attributes that are for its caller: `like`, `above`, `below`
/// and `fixed`.
pub struct Shape {
    pub form: Form,
    pub attributes: Vec<(Text, Text)>,
}

fn stands_alone(c: char) -> bool {
    "()[]{},;".contains(c)
}

fn tokens(signature: &Signature, text: &Text) -> Result<Vec<Token>, Problem> {
    let (mut tokens, mut at, mut spaced) = (Vec::new(), 0, false);
    while let Some(first) = text.text[at..].chars().next() {
        let rest = &text.text[at..];
        let one = first.len_utf8();
        let terminal = |length: usize| (length, Word::Terminal(rest[..length].to_owned()));
        let (length, word) = if first.is_whitespace() {
            (at, spaced) = (at + one, true);
            continue;
        } else if first == '\'' {
            // A terminal may end in a prime, or be one.
            let mut quotes = rest[1..].match_indices('\'').map(|(end, _)| end);
            let end = quotes.find(|end| !rest[end + 2..].starts_with('\'')).filter(|end| *end > 0);
            let end = end.filter(|end| !rest[1..=*end].contains(char::is_whitespace));
            let end = end.ok_or_else(|| {
                Problem::new(text.at(at..at + 1), "expected a terminal and `'` after this quote")
            })?;
            (end + 2, Word::Terminal(rest[1..=end].to_owned()))
        } else if starts_word(first) {
            let length = word_length(rest);
            match signature.metavariable(&rest[..length]) {
                Some((root, name)) => (length, Word::Meta(root, name)),
                None if !first.is_ascii()
                    && signature.metavariable(&rest[one..length]).is_some() =>
                {
                    terminal(one)
                }
                None => terminal(length),
            }
        } else if stands_alone(first) {
            terminal(one)
        } else {
            let ends =
                |c: char| c.is_whitespace() || starts_word(c) || stands_alone(c) || c == '\'';
            match rest.find(ends).unwrap_or(rest.len()) {
                length if matches!(&rest[..length], "..." | "…") => (length, Word::Dots),
                length => terminal(length),
            }
        };
        tokens.push(Token { word, spaced, span: text.at(at..at + length) });
        (at, spaced) = (at + length, false);
        if tokens.len() > MAX_PIECES {
            let message = format!("this form is over the limit of {MAX_PIECES} words and symbols");
            return Err(Problem::new(text.span, message));
        }
    }
    Ok(tokens)
}

/// The root and spelling of a text that is one metavariable.
pub fn metavariable(signature: &Signature, text: &Text) -> Result<(usize, Name), Problem> {
    signature.metavariable(&text.text).ok_or_else(|| match text.text.is_empty() {
        true => Problem::new(text.span, "expected a metavariable here"),
        false => Problem::unknown("sort", text, signature.roots.iter().map(|root| &*root.text)),
    })
}

/// The repeated part of `first` and `last`, with its index.
fn shared(first: &[Token], last: &[Token]) -> Option<(char, Vec<Token>)> {
    let mut index = None;
    let pair = |(first, last): (&Token, &Token)| match (&first.word, &last.word) {
        (Word::Terminal(_), _) => (first == last).then(|| first.clone()),
        (Word::Meta(root, one), Word::Meta(_, other)) => {
            let (found, list) = list_name(*one, *other)?;
            let word = Word::Meta(*root, list);
            (*index.get_or_insert(found) == found).then(|| Token { word, ..first.clone() })
        }
        _ => None,
    };
    let unit = first.iter().zip(last).map(pair).collect::<Option<_>>()?;
    Some((index?, unit))
}

/// Makes one token of each list.
fn gather_lists(mut tokens: Vec<Token>) -> Result<Vec<Token>, Problem> {
    while let Some(dots) = tokens.iter().position(|token| token.word == Word::Dots) {
        let (before, after) = (&tokens[..dots], &tokens[dots + 1..]);
        let between = before.last().filter(|token| Some(*token) == after.first());
        let found = [between, None].into_iter().find_map(|between| {
            let gap = usize::from(between.is_some());
            let (before, after) = (&before[..dots - gap], &after[gap..]);
            let unit = (1..=before.len().min(after.len()))
                .find_map(|length| shared(&before[before.len() - length..], &after[..length]))?;
            Some((between.cloned(), gap, unit))
        });
        let (between, gap, (index, unit)) = found.ok_or_else(|| {
            Problem::new(tokens[dots].span, "the two sides of these dots share no part")
                .note("help: write the same part at 1 and at n, m or k: `l1 : T1, ..., ln : Tn`")
        })?;
        let (mut start, mut end) = (dots - gap - unit.len(), dots + gap + unit.len());
        let mut separator = Separator { shown: " ".to_owned(), ..Separator::default() };
        if let Some(token @ Token { word: Word::Terminal(text), spaced, .. }) = &between {
            separator.shown = format!("{}{text} ", if *spaced { " " } else { "" });
            separator.text.clone_from(text);
            separator.leads = start > 1 && tokens[start - 1] == *token;
            separator.trails = !separator.leads && tokens.get(end + 1) == Some(token);
        }
        start -= usize::from(separator.leads);
        end += usize::from(separator.trails);
        let list = Token { word: Word::List(separator, index, unit), ..tokens[start].clone() };
        tokens.splice(start..=end, [list]);
    }
    Ok(tokens)
}

fn build(signature: &mut Signature, sort: SortId, role: Role, tokens: &[Token]) -> Form {
    let mut form = Form::new(sort, role, Vec::new(), Vec::new());
    for token in tokens {
        let kind = match &token.word {
            Word::Terminal(text) => PieceKind::Terminal(text.clone()),
            Word::Dots => PieceKind::Terminal("...".to_owned()),
            Word::Meta(root, name) => {
                let Root { sort, is_context, .. } = signature.roots[*root];
                form.shielded |= u64::from(is_context) << form.slots.len().min(MAX_SLOTS);
                form.slots.push(sort);
                form.parameters.push(Term::leaf(Head::Meta(*root, *name)).at(token.span));
                PieceKind::Slot
            }
            Word::List(separator, index, unit) => {
                let item = item(signature, unit);
                let list = list_of(signature.sort_of(&item));
                let repeat = Term::new(Head::Repeat(*index), vec![item]);
                form.slots.push(list);
                form.parameters.push(Term::new(Head::List(list), vec![repeat]).at(token.span));
                PieceKind::List(separator.clone())
            }
        };
        form.layout.push(Piece { kind, spaced: token.spaced && !form.layout.is_empty() });
    }
    form
}

/// The repeated part of a list as a term.
fn item(signature: &mut Signature, unit: &[Token]) -> Term {
    let mut form = build(signature, PREMISE, Role::Glue, unit);
    let parts = form.parameters.clone();
    if let [_] = unit {
        return parts[0].clone();
    }
    let name = signature.print_form(&form);
    form.sort = signature.add_sort(&name, Kind::Item, unit[0].span);
    Term::new(Head::Form(signature.add_form(form)), parts)
}

/// The text before the attributes, and each attribute with what follows it.
fn attributes(signature: &Signature, text: &Text) -> Result<(Text, Vec<(Text, Text)>), Problem> {
    let is_attribute = |at: &usize| {
        let word = &text.text[at + 1..][..word_length(&text.text[at + 1..])];
        text.text[..*at].ends_with(char::is_whitespace)
            && word.starts_with(char::is_alphabetic)
            && (signature.metavariable(word).is_none()
                || signature.dialect.is_ott && ATTRIBUTES.contains(&word))
    };
    let mut parts =
        text.cut(text.text.match_indices('@').map(|(at, _)| at).filter(is_attribute), 1);
    let found: Vec<_> = parts.drain(1..).map(|attribute| attribute.first_word()).collect();
    match found.iter().find(|(name, _)| !ATTRIBUTES.contains(&&*name.text)) {
        Some((name, _)) => Err(Problem::unknown("attribute", name, ATTRIBUTES.iter().copied())),
        None => Ok((parts.remove(0), found)),
    }
}

/// Reads a form. The caller adds it to the signature, which gets only the sorts of its lists here.
pub fn declare(
    signature: &mut Signature,
    sort: SortId,
    role: Role,
    text: &Text,
) -> Result<Shape, Problem> {
    let (text, given) = attributes(signature, text)?;
    let tokens = gather_lists(tokens(signature, &text)?)?;
    let mut form = Form { span: text.span, ..build(signature, sort, role, &tokens) };
    if form.layout.is_empty() && !(signature.dialect.is_ott && sort != PREMISE) {
        return Err(Problem::new(text.span, "expected a form here"));
    }
    if form.parameters.iter().flat_map(Term::nodes).filter(|node| node.parts.is_empty()).count()
        > MAX_SLOTS
    {
        let message = format!("this form is over the limit of {MAX_SLOTS} metavariables");
        return Err(Problem::new(text.span, message));
    }
    let mut attributes = Vec::new();
    for (name, rest) in given {
        match name.text.as_str() {
            "left" | "right" if !rest.text.is_empty() => {
                return Err(Problem::new(rest.span, "expected `|` or an attribute"));
            }
            "left" => form.associativity = Associativity::Left,
            "right" => form.associativity = Associativity::Right,
            "name" if rest.text.is_empty() || word_length(&rest.text) < rest.text.len() => {
                return Err(Problem::new(rest.span, "expected one word"));
            }
            "name" => form.name = rest.text,
            "bind" if role != Role::Constructor => {
                return Err(Problem::new(name.span, "only a form of the syntax can bind"));
            }
            "bind" => bind(signature, &mut form, &rest)?,
            _ => attributes.push((name, rest)),
        }
    }
    if let Some(level) = signature.dialect.levels.get(&form.name) {
        form.level = level.rank;
        form.associativity = match level.side {
            Some(Side::Left) => Associativity::Left,
            Some(Side::Right) => Associativity::Right,
            None => form.associativity,
        };
    }
    Ok(Shape { form, attributes })
}

/// A metavariable of a form.
#[derive(Clone, Copy)]
struct Mention {
    part: Part,
    sort: SortId,
    /// Whether it stands in a list and is named without dots.
    is_element: bool,
}

fn mentions(signature: &Signature, form: &Form, text: &Text) -> Result<Vec<Mention>, Problem> {
    let mut known = Vec::new();
    for (slot, parameter) in form.parameters.iter().enumerate() {
        let is_wide = matches!(parameter.head, Head::List(list) if signature.sorts[list - 1].kind == Kind::Item);
        let leaves = parameter.nodes().filter_map(|node| match node.head {
            Head::Meta(root, name) => Some((name, signature.roots[root].sort)),
            _ => None,
        });
        known.extend(leaves.enumerate().map(|(column, (name, sort))| {
            (name, sort, Part { slot, column: is_wide.then_some(column) })
        }));
    }
    let mut found = Vec::new();
    for token in gather_lists(tokens(signature, text)?)? {
        let (name, is_list) = match &token.word {
            Word::Terminal(comma) if comma == "," => continue,
            Word::Meta(_, name) => (*name, false),
            Word::List(_, _, unit) => match unit[..] {
                [Token { word: Word::Meta(_, name), .. }] => (name, true),
                _ => return Err(Problem::new(token.span, "expected a list of one metavariable")),
            },
            _ => return Err(Problem::new(token.span, "expected a metavariable of this form")),
        };
        let is_element = |list: Name| {
            "1nmkij".chars().any(|index| list != name && at_index(list, index) == name)
        };
        let mut same =
            known.iter().filter(|known| known.0 == name || !is_list && is_element(known.0));
        match (same.next(), same.next()) {
            (Some(&(list, sort, part)), None) => {
                found.push(Mention { part, sort, is_element: list != name })
            }
            (None, _) => {
                return Err(Problem::new(token.span, "this form has no such metavariable"));
            }
            _ => {
                return Err(Problem::new(token.span, format!("this form has `{name}` twice"))
                    .note(format!("help: tell them apart, as `{name}1` and `{name}2`")));
            }
        }
    }
    if found.is_empty() {
        Err(Problem::new(text.span, "expected a metavariable here"))
    } else {
        Ok(found)
    }
}

/// Reads `x in t`, `x1, ..., xn in t` or `x of p in t`.
fn bind(signature: &mut Signature, form: &mut Form, text: &Text) -> Result<(), Problem> {
    let (names, scope) = (text.around("in"))
        .ok_or_else(|| Problem::new(text.span, "expected `NAME in TERM`, as in `@bind x in t2`"))?;
    let (sort, names) = match names.around("of") {
        Some((sort, names)) => {
            (Some(signature.roots[metavariable(signature, &sort)?.0].sort), names)
        }
        None => (None, names),
    };
    let scope = mentions(signature, form, &scope)?;
    for name in mentions(signature, form, &names)? {
        let sort = sort.unwrap_or(name.sort);
        if !matches!(signature.sorts[sort].kind, Kind::Names(_)) {
            return Err(Problem::new(names.span, "only names can be bound").note(
                "help: `@bind x of p in t` binds the names of x's sort that the pattern p has",
            ));
        }
        let is_one_name = sort == name.sort;
        let in_item = |mention: &Mention| mention.is_element && mention.part.slot == name.part.slot;
        // `@bind xi in ti` belongs to each item by itself.
        if let (Some(slot), true) = (name.part.column, in_item(&name) && scope.iter().all(in_item))
        {
            let whole = |slot| Part { slot, column: None };
            let scope = scope.iter().filter_map(|mention| mention.part.column).map(whole).collect();
            let item = signature.sorts[form.slots[name.part.slot] - 1].forms[0];
            signature.forms[item].binders.push(Binder { at: whole(slot), sort, scope });
            signature.forms[item].binds_simply &= is_one_name;
        } else {
            let scope: Vec<Part> = scope.iter().map(|mention| mention.part).collect();
            form.binds_simply &= form.slots[name.part.slot] == sort
                && scope.iter().all(|part| part.column.is_none());
            form.binders.push(Binder { at: name.part, sort, scope });
        }
    }
    Ok(())
}
