//! Random well-labelled programs. Most follow simple types, some stray from them, and a few
//! ignore them: the printed rules accept more than simple types do, and Lemma 4.1 needs no typing.

mod annotations;
pub(super) mod enumeration;
mod expressions;
pub(super) mod extents;
mod idioms;
mod orders;
mod shapes;
mod statements;
mod style;
mod types;
mod untyped;

use self::style::Style;
use super::syntax::{Term, labelling};
use crate::Choices;

pub(super) fn generate(choices: &mut Choices<'_>) -> Term {
    let mut term = if choices.chance(1, 20) {
        untyped::program(choices)
    } else {
        let style = Style::draw(choices);
        let (mut term, references) = expressions::program(choices, &style);
        if style.annotates {
            labelling::number(&mut term, 1..);
            annotations::fill(&mut term, &references, style.is_thorough, choices);
        }
        term
    };
    labelling::number(&mut term, 1..);
    if choices.chance(1, 64) { orders::draw(&term, choices).around(term) } else { term }
}
