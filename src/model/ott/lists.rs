//! Turns comprehensions into dots, and Ott's index variables into ours.

use super::words::{Lexicon, Meta, Piece};
use crate::model::notation::INDICES;

/// `</ body // separator // index IN 1 .. n />`.
pub struct Comprehension {
    body: Vec<Piece>,
    separator: Vec<Piece>,
    index: String,
    /// `n` if it runs from 1 to `n`. Other bounds have `..` in them.
    bounds: String,
}

pub enum Item {
    Plain(Piece),
    Each(Comprehension),
}

pub fn gather(pieces: Vec<Piece>) -> Result<Vec<Item>, String> {
    let (mut items, mut rest) = (Vec::new(), &pieces[..]);
    while let [first, after @ ..] = rest {
        rest = after;
        if *first != Piece::Open {
            let is_stray = matches!(first, Piece::Bar | Piece::Close);
            let piece = if is_stray { Piece::Terminal(first.spelled()) } else { first.clone() };
            items.push(Item::Plain(piece));
            continue;
        }
        let end = rest.iter().position(|piece| *piece == Piece::Close);
        let inside = &rest[..end.ok_or("expected `/>` to close the comprehension")?];
        rest = &rest[inside.len() + 1..];
        if inside.contains(&Piece::Open) {
            return Err("comprehensions do not nest".to_owned());
        }
        let parts: Vec<&[Piece]> = inside.split(|piece| *piece == Piece::Bar).collect();
        let (body, separator, range) = match parts[..] {
            [body, range] => (body, &[][..], range),
            [body, separator, range] => (body, separator, range),
            _ => return Err("expected `// i IN 1 .. n` in the comprehension".to_owned()),
        };
        let range = range.iter().map(Piece::spelled).collect::<String>().replace([' ', '\t'], "");
        let (index, bounds) = match range.split_once("IN") {
            None => (&*range, format!("..{range}")),
            Some((index, bounds)) => match bounds.split_once("...") {
                Some(("1", upper)) => (index, upper.to_owned()),
                Some((lower, upper)) => (index, format!("{lower}..{upper}")),
                None => (index, format!("..{bounds}")),
            },
        };
        let (body, separator, index) = (body.to_vec(), separator.to_vec(), index.to_owned());
        items.push(Item::Each(Comprehension { body, separator, index, bounds }));
    }
    Ok(items)
}

/// The variable in an index or in bounds.
fn variable(bounds: &str) -> &str {
    bounds.rsplit("..").next().unwrap_or(bounds).trim_end_matches("-1")
}

/// How the indices of one production or rule are spelled.
#[derive(Default)]
pub struct Letters {
    letters: Vec<(String, char)>,
    /// The `t0` of each `t0 .. tn-1`, with `t1`.
    shifted: Vec<(Meta, Meta)>,
}

impl Letters {
    pub fn new(lines: &[Vec<Item>], lexicon: &Lexicon) -> Result<Letters, String> {
        let (mut plain, mut lists) = (Vec::new(), Vec::new());
        for item in lines.iter().flatten() {
            match item {
                Item::Plain(piece) => plain.extend(piece.meta()),
                Item::Each(list) => lists.push(list),
            }
        }
        let mut keys: Vec<&String> = plain.iter().flat_map(|meta| meta.indices()).collect();
        for list in &lists {
            let metas = || list.body.iter().filter_map(Piece::meta);
            keys.extend(metas().flat_map(Meta::indices).filter(|index| **index != list.index));
            keys.push(&list.bounds);
            let starts_elsewhere = list.bounds.find("..").is_some_and(|at| at > 0);
            let firsts = metas().filter(|meta| meta.suffix.contains(&list.index));
            let mut firsts = firsts.map(|meta| meta.with(&list.index, "1"));
            if let Some(one) = firsts.find(|first| starts_elsewhere && plain.contains(&first)) {
                return Err(format!(
                    "`{}` stands beside a list over {}",
                    one.spelled(),
                    list.bounds
                ));
            }
        }
        keys.sort_unstable();
        keys.dedup();
        let is_number = |index: &str| {
            lexicon.indices.iter().any(|known| known == index)
                && plain.iter().any(|meta| meta.root == index)
        };
        let own = |key: &str| INDICES.into_iter().find(|letter| letter.to_string() == key);
        let mut free = INDICES.into_iter().filter(|letter| {
            keys.iter().all(|key| own(key) != Some(*letter)) && !is_number(&letter.to_string())
        });
        let mut found = Letters::default();
        for key in &keys {
            let is_alike = |other: &&&String| *other != key && variable(other) == variable(key);
            if let Some(other) = keys.iter().find(is_alike) {
                return Err(format!("the indices `{key}` and `{other}` cannot be related"));
            }
            if own(key).is_none() && is_number(variable(key)) {
                return Err(format!("the index `{key}` cannot also be a number"));
            }
            let letter = own(key).or_else(|| free.next()).ok_or("there are over five indices")?;
            found.letters.push(((*key).clone(), letter));
        }
        for last in &plain {
            let Some(index) = last.indices().find(|index| index.ends_with("-1")) else { continue };
            let (zero, one) = (last.with(index, "0"), last.with(index, "1"));
            if plain.contains(&&zero) && plain.contains(&&one) {
                return Err(format!("`{}` stands beside a list from 0", one.spelled()));
            }
            found.shifted.push((zero, one));
        }
        Ok(found)
    }

    fn piece(&self, piece: &Piece) -> Piece {
        let Piece::Meta(meta) = piece else { return piece.clone() };
        let meta = self.shifted.iter().find(|(zero, _)| zero == meta).map_or(meta, |(_, one)| one);
        let part = |part: &String| {
            let known = self.letters.iter().find(|(key, _)| key == part);
            known.map_or_else(|| part.clone(), |(_, letter)| letter.to_string())
        };
        Piece::Meta(Meta {
            root: meta.root.clone(),
            suffix: meta.suffix.iter().map(part).collect(),
        })
    }

    /// A rule may leave out the separator of a comprehension, so there its brackets stay.
    pub fn spell(&self, items: &[Item], is_rule: bool) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for item in items {
            let list = match item {
                Item::Plain(piece) => {
                    pieces.push(self.piece(piece));
                    continue;
                }
                Item::Each(list) => list,
            };
            let at = |index: &str| -> Vec<Piece> {
                let piece = |piece: &Piece| match piece.meta() {
                    Some(meta) => self.piece(&Piece::Meta(meta.with(&list.index, index))),
                    None => piece.clone(),
                };
                list.body.iter().map(piece).collect()
            };
            let blank = [Piece::Terminal(" ".to_owned())];
            let between = if is_rule { &blank[..] } else { &list.separator[..] };
            pieces.extend(is_rule.then_some(Piece::Open));
            pieces.extend([&at("1")[..], between, &[Piece::Dots], between].concat());
            pieces.extend(at(&list.bounds));
            pieces.extend(is_rule.then_some(Piece::Close));
        }
        pieces
    }
}
