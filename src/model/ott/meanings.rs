//! The opaque forms, and the few of them whose prover code says plainly what they are.

use super::syntax::{Shape, Syntax};
use super::words::{Meta, Piece};
use crate::model::reading::{Foreign, Opaque};

/// A prover's code over the parts `1` and `2`, and the same in our notation.
#[rustfmt::skip]
const CONNECTIVES: &[(&[&str], &str)] = &[
    (&["not1", "Not1", "~1"], "not 1"),
    (&["1/\\2", "1&2", "1&&2"], "1 and 2"),
    (&["1\\/2", "1|2", "1||2"], "1 or 2"),
];
const COMPARISONS: &[(&[&str], &str)] = &[(&["1=2"], "1 = 2"), (&["1<>2", "1~=2"], "1 != 2")];

pub enum Meaning {
    /// We read it so already.
    BuiltIn,
    Known(String),
    Unknown,
}

impl<'a> Syntax<'a> {
    /// The productions of `formula` and those with no constructor, once each.
    pub fn opaque(&self) -> Vec<(&Shape<'a>, Meaning)> {
        let mut seen = Vec::from_iter(self.heads.iter().map(|head| self.outline(head)));
        let is_opaque = |shape: &&Shape<'a>| {
            let outline = self.outline(shape);
            let is_new = !seen.contains(&outline)
                && (shape.production.is_meta
                    || self.is_formula(&shape.owner)
                    || self.is_name(&shape.owner));
            seen.extend(is_new.then_some(outline));
            is_new
        };
        self.shapes.iter().filter(is_opaque).map(|shape| (shape, self.meaning(shape))).collect()
    }

    /// Whether it is `formula1 .. formulan`.
    fn is_sequence(&self, shape: &Shape<'_>) -> bool {
        self.is_formula(&shape.owner)
            && matches!(&shape.pieces[..], [Piece::Meta(first), Piece::Dots, _] if self.is_formula(&first.root))
    }

    fn meaning(&self, shape: &Shape<'_>) -> Meaning {
        let parts: Vec<&Meta> = shape.pieces.iter().filter_map(Piece::meta).collect();
        let words = shape.pieces.iter().map(Piece::spelled).collect::<Vec<_>>().join(" ");
        let is_itself = matches!(&shape.pieces[..], [Piece::Meta(only)]
            if self.sort(&only.root) == self.sort(&shape.owner));
        if is_itself || self.is_grouping(shape) || self.is_sequence(shape) {
            return Meaning::BuiltIn;
        }
        let known = match parts[..] {
            [name] if !shape.production.is_meta && self.is_name(&shape.owner) => {
                Some(name.spelled())
            }
            [context, filling] if self.is_context(&context.root) => {
                let plug = format!("{} [ {} ]", context.spelled(), filling.spelled());
                let applies =
                    shape.production.prover_code().any(|hom| hom.body.contains("appctx_"));
                (applies || plug == words).then_some(plug)
            }
            [_] | [_, _] if self.is_formula(&shape.owner) => self.logical(shape, &parts),
            _ => None,
        };
        match known {
            Some(known) if known == words.replace("( ", "").replace(" )", "") => Meaning::BuiltIn,
            Some(known) => Meaning::Known(known),
            None => Meaning::Unknown,
        }
    }

    /// The connective or comparison that is all of a prover's code for a formula.
    fn logical(&self, shape: &Shape<'_>, parts: &[&Meta]) -> Option<String> {
        let sort = self.sort(&parts[0].root);
        let table = if self.is_formula(sort) { CONNECTIVES } else { COMPARISONS };
        let outline = |code: &str| {
            let numbered = parts.iter().zip(["1", "2"]);
            let code = code.replace([' ', '(', ')'], "");
            numbered
                .fold(code, |code, (part, to)| code.replace(&format!("[[{}]]", part.spelled()), to))
        };
        let (_, ours) = shape.production.prover_code().find_map(|hom| {
            table.iter().find(|(theirs, _)| theirs.contains(&&*outline(&hom.body)))
        })?;
        let word = |word: &str| match word.parse::<usize>() {
            Ok(number) => parts.get(number - 1).map(|part| part.spelled()),
            Err(_) => Some(word.to_owned()),
        };
        let words: Vec<String> = ours.split(' ').map(word).collect::<Option<_>>()?;
        parts.iter().all(|part| self.sort(&part.root) == sort).then(|| words.join(" "))
    }

    pub fn declare_opaque(&self, foreign: &mut Foreign) {
        for (shape, meaning) in self.opaque() {
            foreign.dialect.joins_premises |= self.is_sequence(shape);
            let meaning = match meaning {
                Meaning::BuiltIn => continue,
                Meaning::Known(meaning) => Some(shape.text(meaning)),
                Meaning::Unknown => None,
            };
            let returns = (!self.is_formula(&shape.owner)).then(|| shape.text(shape.owner.clone()));
            foreign.opaque.push(Opaque {
                form: shape.text(self.named_form(shape)),
                returns,
                meaning,
            });
        }
    }
}
