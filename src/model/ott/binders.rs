//! Ott's binding specifications as `@bind`.

use super::lists::gather;
use super::syntax::{Shape, Syntax};
use super::words::Piece;
use crate::model::reading::{Problem, Text};

/// The two sides of `bind x in t`.
fn sides(binding: &Text) -> Option<(Text, Text)> {
    let (keyword, rest) = binding.first_word();
    rest.around("in").filter(|_| keyword.text == "bind")
}

/// The operands of `union`.
fn operands(names: &Text) -> impl Iterator<Item = Text> {
    names.cut(names.lone("union"), "union".len()).into_iter().filter(|part| part.text != "{}")
}

/// `b` and `p` in `b(p)`.
fn call(operand: &Text) -> Option<(&str, &str)> {
    let (function, argument) = operand.text.strip_suffix(')')?.split_once('(')?;
    Some((function.trim(), argument))
}

impl Syntax<'_> {
    fn mentioned(&self, shape: &Shape<'_>, text: &str) -> Result<Vec<Piece>, String> {
        let mut pieces = self.lexicon.scan(text);
        pieces.retain(|piece| piece.terminal().is_none_or(|text| !text.trim().is_empty()));
        let pieces = shape.letters.spell(&gather(pieces)?, false);
        let is_known = |piece: &Piece| match piece {
            Piece::Meta(_) => shape.pieces.contains(piece),
            _ => *piece == Piece::Dots || piece.terminal() == Some(","),
        };
        match pieces.iter().find(|piece| !is_known(piece)) {
            Some(stranger) => Err(format!("`{}` is no part of its production", stranger.spelled())),
            None => Ok(pieces),
        }
    }

    /// Whether a production binds a nonterminal itself, as it would a variable.
    pub fn binds_directly(&self, shape: &Shape<'_>, owner: &str) -> bool {
        let bound = shape.production.bindings.iter().filter_map(sides);
        let direct = bound.flat_map(|(names, _)| operands(&names).collect::<Vec<_>>());
        direct
            .filter(|operand| call(operand).is_none())
            .flat_map(|operand| self.lexicon.scan(&operand.text))
            .any(|piece| piece.meta().is_some_and(|meta| self.sort(&meta.root) == owner))
    }

    /// The attributes for a production's binders.
    pub fn binders(&self, shape: &Shape<'_>) -> Result<String, Problem> {
        let mut attributes = String::new();
        for binding in &shape.production.bindings {
            let Some((names, scope)) = sides(binding) else { continue };
            let fault = |why: String| {
                Problem::new(binding.span, format!("cannot read this `bind`: {why}"))
                    .note("help: declare the form again in the model, with its `@bind`")
            };
            let scope = self.lexicon.form(&self.mentioned(shape, &scope.text).map_err(fault)?);
            for operand in operands(&names) {
                for bound in self.bound(shape, &operand).map_err(fault)? {
                    attributes += &format!(" @bind {bound} in {scope}");
                }
            }
        }
        Ok(attributes)
    }

    fn bound(&self, shape: &Shape<'_>, operand: &Text) -> Result<Vec<String>, String> {
        let Some((function, argument)) = call(operand) else {
            let names = self.mentioned(shape, &operand.text)?;
            return match names.iter().filter_map(Piece::meta).find(|it| !self.is_name(&it.root)) {
                Some(other) => Err(format!("`{}` is no name", other.spelled())),
                None => Ok(vec![self.lexicon.form(&names)]),
            };
        };
        let pattern = self.lexicon.form(&self.mentioned(shape, argument)?);
        Ok(self.collected(function)?.iter().map(|sort| format!("{sort} of {pattern}")).collect())
    }

    /// The sorts of names that a binder function collects. It must collect all that a pattern has.
    fn collected(&self, function: &str) -> Result<Vec<String>, String> {
        let (mut sorts, mut left_out) = (Vec::new(), Vec::new());
        for shape in &self.shapes {
            let clause = shape.production.bindings.iter().find_map(|binding| {
                let (name, _) = binding.text.split_once('=')?;
                (name.trim() == function).then(|| binding.from(name.len() + 1))
            });
            let Some(clause) = clause else { continue };
            let mut taken = Vec::new();
            for operand in operands(&clause) {
                match call(&operand) {
                    Some((inner, _)) if inner != function => {
                        return Err(format!("the binder function `{function}` calls `{inner}`"));
                    }
                    Some((_, argument)) => taken.extend(self.mentioned(shape, argument)?),
                    None => {
                        let names = self.mentioned(shape, &operand.text)?;
                        let metas = names.iter().filter_map(Piece::meta);
                        sorts.extend(metas.map(|meta| self.sort(&meta.root).to_owned()));
                        taken.extend(names);
                    }
                }
            }
            let others = shape.pieces.iter().filter(|piece| !taken.contains(piece));
            left_out.extend(others.filter_map(Piece::meta).map(|meta| self.sort(&meta.root)));
        }
        sorts.sort_unstable();
        sorts.dedup();
        let mut within: indexmap::IndexSet<&str> = left_out.into_iter().collect();
        for at in 0.. {
            let Some(&sort) = within.get_index(at) else { break };
            let forms = self.shapes.iter().filter(|it| it.owner == sort && self.is_constructor(it));
            within.extend(forms.flat_map(Shape::roots).map(|root| self.sort(root)));
        }
        match sorts.iter().find(|sort| within.contains(sort.as_str()) || !self.is_name(sort)) {
            Some(sort) => Err(format!("`{function}` does not collect every `{sort}` of a pattern")),
            None if sorts.is_empty() => Err(format!("`{function}` collects no names")),
            None => Ok(sorts),
        }
    }
}
