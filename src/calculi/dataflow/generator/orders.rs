//! Random orders for a program to state. They start from that of the text, since few others follow a run.

use crate::Choices;
use crate::calculi::dataflow::syntax::{Program, Stated, Term};

pub(super) fn draw(term: &Term, choices: &mut Choices<'_>) -> Stated {
    if choices.chance(1, 2) {
        return Stated::Text;
    }
    let program = Program::new(term);
    let text = Vec::from_iter(program.text_order().into_iter().map(|p| program.label(p)));
    let mut cuts = [(); 3].map(|()| choices.below(text.len()));
    cuts.sort_unstable();
    let [start, middle, end] = cuts;
    let (before, after) = (&text[..start], &text[end..]);
    let (one, other) = (&text[start..middle], &text[middle..end]);
    // Two stretches side by side, one that a chain passes over, or two in the other order.
    Stated::Chains(match choices.below(3) {
        0 => vec![[before, one, after].concat(), [before, other, after].concat()],
        1 => vec![text.clone(), [before, after].concat()],
        _ => vec![[before, other, one, after].concat()],
    })
}
