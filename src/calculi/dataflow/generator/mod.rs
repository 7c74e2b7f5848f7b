//! Random well-labelled programs. Most follow simple types, some stray from them, and a few
//! ignore them: the printed rules accept more than simple types do, and Lemma 4.1 needs no typing.

mod annotations;
mod profile;
mod simple_types;
mod statements;
mod typed;
mod untyped;

use self::profile::Profile;
use super::labelling;
use super::syntax::Term;
use crate::Choices;

pub(super) fn generate(choices: &mut Choices<'_>) -> Term {
    let mut term = if choices.chance(1, 20) {
        untyped::program(choices)
    } else {
        let profile = Profile::draw(choices);
        let (mut term, references) = typed::program(choices, &profile);
        if profile.annotates {
            labelling::number_from(&mut term, 0);
            annotations::fill(&mut term, &references, choices);
        }
        term
    };
    labelling::number_from(&mut term, 0);
    term
}
