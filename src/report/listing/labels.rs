//! Takes labels, written `^7`, off a printed program.

use std::ops::Range;

/// Each label costs a check of the program.
const MOST_LABELS: usize = 300;

/// Where `^` is followed by a number.
fn labels(text: &str) -> impl Iterator<Item = Range<usize>> {
    text.match_indices('^').filter_map(|(at, _)| {
        let digits = text[at + 1..].bytes().take_while(u8::is_ascii_digit).count();
        (digits > 0).then_some(at..at + 1 + digits)
    })
}

/// How often a number stands in a text as a label, or at the end of a name that is no ASCII, like `ν2`.
fn mentions(text: &str, number: &str) -> usize {
    let refers = |c: char| c == '^' || (c.is_alphabetic() && !c.is_ascii());
    let is_whole = |end: usize| !text[end..].starts_with(|c: char| c.is_ascii_digit());
    let places = text.match_indices(number);
    places.filter(|(at, _)| text[..*at].ends_with(refers) && is_whole(at + number.len())).count()
}

/// Keeps the labels that are in `said`, that the program itself refers to, or without which it is not
/// `the_same`. The last is what keeps a `^` that means something else.
pub fn only_needed(printed: String, said: &str, the_same: impl Fn(&str) -> bool) -> String {
    let all: Vec<Range<usize>> = labels(&printed).collect();
    if all.len() > MOST_LABELS {
        return printed;
    }
    let is_said = |label: &str| labels(said).any(|other| said[other] == *label);
    let mut text = printed.clone();
    for label in all {
        let written = &printed[label.clone()];
        if is_said(written) || mentions(&printed, &written[1..]) > 1 {
            continue;
        }
        let gone = printed.len() - text.len();
        let shorter = [&text[..label.start - gone], &text[label.end - gone..]].concat();
        if the_same(&shorter) {
            text = shorter;
        }
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_label_stays_if_anything_needs_it() {
        let printed = "(f^1 (\\x : {y^3, ν2}. (ref y^3)^2)^12 a^5 b^6)^7".to_owned();
        let text = super::only_needed(printed, "ℓ1^12 is 7", |text| text.contains("b^6"));
        assert_eq!(text, "(f (\\x : {y^3, ν2}. (ref y^3)^2)^12 a b^6)");
    }
}
