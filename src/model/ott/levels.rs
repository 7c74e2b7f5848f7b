//! Levels of precedence. The order of Ott's productions means nothing, so they follow from the shape
//! of each form and then from `parsing`.

use rustc_hash::FxHashMap;

use super::syntax::{Shape, Syntax};
use super::words::{Piece, is_word};
use crate::model::reading::{Level, Problem, Side};

impl Syntax<'_> {
    /// As on paper: selection, then application, arithmetic, arrows, sequences, and binders last.
    fn usual_level(&self, shape: &Shape<'_>) -> Level {
        let is_operand = |piece: Option<&Piece>| {
            let root = piece.and_then(Piece::meta).map(|meta| self.sort(&meta.root));
            root == Some(self.sort(&shape.owner))
        };
        let pieces = &shape.pieces;
        let operator = pieces.get(1).and_then(Piece::terminal).unwrap_or_default();
        let (rank, side) = match (is_operand(pieces.first()), is_operand(pieces.last())) {
            (true, true) => match operator {
                _ if pieces.len() == 2 => (4, Some(Side::Left)),
                "*" | "/" => (5, None),
                "+" | "-" => (6, None),
                "->" | "=>" | "→" => (8, Some(Side::Right)),
                ";" => (9, Some(Side::Right)),
                _ => (7, None),
            },
            _ if shape.production.is_meta => (2, None),
            (true, false) if is_word(operator) => (10, None),
            (true, false) => (2, None),
            (false, _) if pieces.len() == 2 => (3, None),
            (false, _) => (11, None),
        };
        Level { rank, side, rivals: Vec::new() }
    }

    /// By the name of each production.
    pub fn levels(&self) -> Result<FxHashMap<String, Level>, Problem> {
        let functions = self.heads.iter().filter(|head| !self.is_formula(&head.owner));
        let mut levels = FxHashMap::default();
        for shape in self.shapes.iter().chain(functions) {
            levels.entry(shape.production.name.clone()).or_insert_with(|| self.usual_level(shape));
        }
        let is_judgment = |name: &str| self.heads.iter().any(|head| head.production.name == name);
        let pairs = &self.spec.parsing;
        // Each is a form, one that is at least as loose, and how much looser.
        let mut orders = Vec::new();
        for [one, kind, other] in pairs {
            let is_mutual = pairs.iter().any(|[first, same, second]| {
                (&first.text, &same.text, &second.text) == (&other.text, &kind.text, &one.text)
            });
            let side = match &*kind.text {
                "left" => Some(Side::Left),
                "right" => Some(Side::Right),
                _ => None,
            };
            for (name, rival) in [(one, other), (other, one)] {
                let Some(level) = levels.get_mut(&name.text) else {
                    if is_judgment(&name.text) {
                        continue;
                    }
                    return Err(Problem::unknown("production", name, levels.keys().map(|k| &**k)));
                };
                level.rivals.push(rival.text.clone());
                level.side = if is_mutual { side } else { level.side };
            }
            let (tight, loose) = if side == Some(Side::Left) { (one, other) } else { (other, one) };
            orders.push((&tight.text, &loose.text, u32::from(!is_mutual)));
        }
        // Pairs that go round in a circle never settle.
        for _ in 0..orders.len().min(100) {
            for &(tight, loose, step) in &orders {
                let least = levels.get(tight).map_or(0, |level| level.rank + step);
                if let Some(level) = levels.get_mut(loose) {
                    level.rank = level.rank.max(least);
                }
            }
        }
        Ok(levels)
    }
}
