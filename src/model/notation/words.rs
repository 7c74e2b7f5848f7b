//! The spelling of words: metavariables, their indices, and the lists that dots stand for.

use super::{Head, Term};
use crate::Name;

pub const INDICES: [char; 5] = ['n', 'm', 'k', 'i', 'j'];
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉ₙₘₖᵢⱼ′’";
const UNSCRIPTED: &str = "0123456789nmkij''";

pub fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '′' | '’')
}

pub fn starts_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length of the word that starts `text`.
pub fn word_length(text: &str) -> usize {
    text.find(|c| !starts_word(c) && !is_prime(c)).unwrap_or(text.len())
}

/// With `t₁′` as `t1'`.
pub fn plain(word: &str) -> String {
    let unscript = |c| SUBSCRIPTS.chars().zip(UNSCRIPTED.chars()).find(|pair| pair.0 == c);
    word.chars().map(|c| unscript(c).map_or(c, |(_, plain)| plain)).collect()
}

/// Whether this may follow a root: digits, primes and at most one index.
pub fn is_suffix(suffix: &str) -> bool {
    let mut letters = suffix.chars().filter(|c| !c.is_ascii_digit() && *c != '\'');
    letters.next().is_none_or(|index| INDICES.contains(&index)) && letters.next().is_none()
}

/// `l'1` and `l1'` are one metavariable, spelled with its primes last.
pub fn primes_last(root: &str, suffix: &str) -> Name {
    let (primes, others): (String, String) = suffix.chars().partition(|c| *c == '\'');
    Name::new(&format!("{root}{others}{primes}"))
}

/// If the two are one name at 1 and at an index, that index and the name of their list: `t#n` for
/// `t1` and `tn`.
pub fn list_name(first: Name, last: Name) -> Option<(char, Name)> {
    let (first, last) = (first.to_string(), last.to_string());
    let (at, index) = last
        .char_indices()
        .find(|(at, c)| !first.get(*at..).is_some_and(|rest| rest.starts_with(*c)))?;
    let (before, after) = (&last[..at], &last[at + index.len_utf8()..]);
    (INDICES.contains(&index) && first == format!("{before}1{after}"))
        .then(|| (index, Name::new(&format!("{before}#{index}{after}"))))
}

/// The element of a list at an index: `tj` for `t#n` and `j`.
pub fn at_index(list: Name, index: impl std::fmt::Display) -> Name {
    let spelling = list.to_string();
    match spelling.split_once('#') {
        Some((before, rest)) => {
            Name::new(&format!("{before}{index}{}", rest.chars().skip(1).collect::<String>()))
        }
        None => list,
    }
}

/// What the two sides of dots share, with its index.
pub fn anti_unify(first: &Term, last: &Term) -> Result<(char, Term), &'static str> {
    let mut index = None;
    let mut lasts = last.nodes();
    let mut shared = first.clone();
    let mut failure = None;
    shared.each_mut(&mut |node| {
        let other = lasts.next().filter(|other| other.parts.len() == node.parts.len());
        match (node.head, other.map(|other| other.head)) {
            (head, Some(other)) if head == other => {}
            (Head::Meta(_, name), Some(Head::Meta(..))) if name.to_string().contains('#') => {
                failure = Some("lists do not nest");
            }
            (Head::Meta(root, name), Some(Head::Meta(_, other))) => match list_name(name, other) {
                Some((found, list)) if *index.get_or_insert(found) == found => {
                    node.head = Head::Meta(root, list);
                }
                _ => {
                    failure = failure
                        .or(Some("the two sides of these dots differ in more than the index"))
                }
            },
            _ => failure = failure.or(Some("the two sides of these dots have different shapes")),
        }
    });
    match (failure, index) {
        (Some(why), _) => Err(why),
        (None, None) => Err("the two sides of these dots are the same"),
        (None, Some(index)) => Ok((index, shared)),
    }
}
