//! A program as a reader gets it: on several lines, and with only the labels that matter.
//!
//! Both work on the printed text, so a calculus needs to do nothing for them. What comes of it is
//! read back, and is used only if it says the same.

mod labels;
mod lines;

use crate::engine::checking::Fault;
use crate::engine::support::panics::catch;
use crate::{Counterexample, Evidence, Program, Span};

/// The label of a fact that only quotes the place at fault, which a listing marks instead.
const QUOTATION: &str = "occurrence";

pub struct Listing {
    pub text: String,
    /// Its places are in `text`.
    pub evidence: Evidence,
}

fn read(like: &Program, text: &str) -> Option<Program> {
    let read = catch(|| like.calculus().parse(text)).ok()?.ok()?;
    (read.size() == like.size()).then_some(read)
}

/// The program in lines of about `width` columns.
pub fn laid_out(program: &Program, width: usize) -> String {
    fitted(program, program.to_string(), width)
}

/// The same, and where those places of the printed program then stand.
pub fn with_places(program: &Program, places: &[Span], width: usize) -> (String, Vec<Span>) {
    let (old, new) = (program.to_string(), laid_out(program, width));
    let ink = |text: &str| -> Vec<usize> {
        (0..text.len()).filter(|at| !text.as_bytes()[*at].is_ascii_whitespace()).collect()
    };
    let (before, after) = (ink(&old), ink(&new));
    let moved = |place: &Span| {
        let [first, end] = [place.bytes().start, place.bytes().end]
            .map(|end| before.partition_point(|at| *at < end));
        Some(Span::new(*after.get(first)?..after.get(end.checked_sub(1)?)? + 1))
    };
    (new, places.iter().filter_map(moved).collect())
}

/// The lines of a program of which nothing is said, so that no label matters.
pub fn unlabelled(program: &Program, width: usize) -> String {
    let text = labels::only_needed(program.to_string(), "", |text| read(program, text).is_some());
    fitted(program, text, width)
}

fn fitted(like: &Program, text: String, width: usize) -> String {
    let broken = lines::broken(&text, width);
    let is_the_same = || read(like, &broken).is_some_and(|new| Some(new) == read(like, &text));
    if broken != text && is_the_same() { broken } else { text }
}

/// Whether a place is within the text, and leaves out more of it than brackets and a label.
pub fn is_a_part(text: &str, place: Span) -> bool {
    let (before, after) = (text.get(..place.bytes().start), text.get(place.bytes().end..));
    let Some((before, after)) = before.zip(after).filter(|_| !place.bytes().is_empty()) else {
        return false;
    };
    let after = after.trim_start_matches(')');
    let is_label = after.strip_prefix('^').is_some_and(|label| label.parse::<u64>().is_ok());
    !(before.chars().all(|c| c == '(') && (after.is_empty() || is_label))
}

fn unquoted(mut evidence: Evidence) -> Evidence {
    let is_marked = evidence.spans.iter().copied().any(|span| span.known().is_some());
    evidence.facts.retain(|(label, _)| !(is_marked && *label == QUOTATION));
    evidence
}

impl Listing {
    pub fn of(found: &Counterexample, width: usize) -> Listing {
        let (printed, evidence) = (found.program.to_string(), unquoted(found.evidence.clone()));
        // Checking such a program again might never end.
        if Fault::OVERRUNS.contains(&Fault { claim: found.claim, clause: found.clause }) {
            return Listing { text: printed, evidence };
        }
        let same_evidence = |text: &str| {
            let report = found.property().check(&read(&found.program, text)?);
            let claim = report.claim(found.claim).filter(|claim| claim.reason == found.clause)?;
            let again = unquoted(claim.evidence.clone()?);
            (again.summary == evidence.summary && again.facts == evidence.facts).then_some(again)
        };
        let said =
            evidence.facts.iter().fold(evidence.summary.clone(), |all, (_, more)| all + " " + more);
        let bare =
            labels::only_needed(printed.clone(), &said, |text| same_evidence(text).is_some());
        let text = fitted(&found.program, bare, width);
        match (text != printed).then(|| same_evidence(&text)).flatten() {
            Some(again) => Listing { text, evidence: Evidence { spans: again.spans, ..evidence } },
            None => Listing { text: printed, evidence },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Choices, Handle};

    #[test]
    fn the_lines_of_a_generated_program_read_back_as_that_program() {
        let models = ["stlc", "gallery/featherweight-java", "redex/let-poly"].map(|name| {
            Handle::load(format!("{}/models/{name}.rules", env!("CARGO_MANIFEST_DIR"))).unwrap()
        });
        for &calculus in crate::calculi::ALL.iter().chain(&models) {
            let mut broken = 0;
            for index in 0..30 {
                let program = calculus.generate(&mut Choices::seeded(0, index));
                let text = lines::broken(&program.to_string(), 30);
                let [new, old] =
                    [&text, &program.to_string()].map(|text| calculus.parse(text).ok());
                assert!(new == old, "{text}");
                broken += usize::from(text != program.to_string());
            }
            assert!(broken > 3, "{calculus:?}");
        }
    }
}
