//! What `check` says of one file, and how a counterexample reads.

use super::layout::{labelled, labelled_in_pairs, row, table};
use super::{snippet, style};
use crate::engine::checking::Fault;
use crate::report::listing::Listing;
use crate::{
    Answer, ClaimReport, Counterexample, Evidence, Handle, Property, Rejection, Report, RuleSet,
    Span, Verdict,
};

/// Where the paper states a claim, in brackets.
pub fn source_of(calculus: Handle, claim: &str) -> String {
    let source = calculus.claims().iter().find(|known| known.id == claim).map(|claim| claim.source);
    source
        .filter(|source| !source.is_empty())
        .map_or(String::new(), |source| format!(" ({source})"))
}

pub fn evidence_lines(clause: &str, evidence: &Evidence) -> Vec<(&'static str, String)> {
    let mut lines = vec![("fails", clause.to_owned()), ("because", evidence.summary.clone())];
    lines.extend(evidence.facts.iter().cloned());
    lines.retain(|(_, text)| !text.is_empty());
    lines
}

pub fn headline(found: &Counterexample) -> String {
    let Counterexample { claim, clause, rules, .. } = *found;
    if claim == Fault::PANIC.claim || Fault::OVERRUNS.contains(&Fault { claim, clause }) {
        return format!("{clause} under {rules}");
    }
    format!("{claim}{} is refuted under {rules}", source_of(rules.calculus(), claim))
}

/// The program, its evidence and size, and then the lines of `more`.
pub fn counterexample(found: &Counterexample, more: Vec<(&str, String)>) -> String {
    let (program, lines) = parts(found, more);
    format!("{program}\n{}", labelled(&lines))
}

/// The same in fewer lines, for one of many.
pub fn close_set(found: &Counterexample, more: Vec<(&str, String)>) -> String {
    let (program, mut lines) = parts(found, more);
    if found.evidence.summary.starts_with(found.clause) {
        lines.retain(|(label, _)| *label != "fails");
    }
    program + &labelled_in_pairs(&lines)
}

fn parts<'a>(
    found: &Counterexample,
    more: Vec<(&'a str, String)>,
) -> (String, Vec<(&'a str, String)>) {
    let Listing { text, evidence } = Listing::of(found, style::width() - 4);
    let mut lines = evidence_lines(found.clause, &evidence);
    lines.push(("size", found.size_remark()));
    lines.extend(more);
    (snippet::underlined(&text, &evidence.spans), lines)
}

/// The result of `eval` or `type`.
pub fn answer(answer: &Answer, rules: RuleSet, path: &str) -> String {
    let list =
        |items: &[String]| if items.is_empty() { "none".to_owned() } else { items.join(", ") };
    let lists: Vec<_> = answer.lists.iter().map(|(name, items)| (*name, list(items))).collect();
    format!("{path} ({rules}): {answer}\n{}", labelled(&lists))
}

pub fn rejection(rejection: &Rejection, path: &str, source: &str) -> String {
    match rejection.span.known() {
        Some(span) => {
            snippet::render("rejected", &rejection.to_string(), path, source, &[(span, "")])
        }
        None => format!(
            "rejected: {rejection}\n  at no known place in {path}: the rule gave `Span::NONE`\n"
        ),
    }
}

/// `holds in part under published: the reason`, or with another verdict and no reason.
fn first_line(report: &Report, rules: RuleSet) -> String {
    match (report.in_part, report.gave_up.filter(|_| report.verdict == Verdict::Inconclusive)) {
        (Some(why), _) => format!("holds in part under {rules}: {why}"),
        (None, Some(why)) => format!("{} under {rules}: {why}", report.verdict),
        (None, None) => format!("{} under {rules}", report.verdict),
    }
}

pub fn holds_in_part(claim: &ClaimReport) -> bool {
    claim.verdict == Verdict::Holds && !claim.reason.is_empty()
}

pub fn text(report: &Report, property: Property, path: &str, source: &str) -> String {
    let first = style::judged(&report.verdict.to_string(), first_line(report, property.rules()));
    let mut text = format!("{path}: {first}\n");
    let is_aside = |claim: &ClaimReport| {
        let mut deciding = property.claims_in(property.deciding());
        claim.verdict == Verdict::Refuted
            && claim.claim != crate::engine::support::panics::PANIC
            && !deciding.any(|(_, deciding)| deciding.id == claim.claim)
    };
    let line = |claim: &ClaimReport| {
        let aside = if is_aside(claim) { " (sets the verdict only with --claim)" } else { "" };
        let verdict =
            if holds_in_part(claim) { "holds in part".into() } else { claim.verdict.to_string() };
        let verdict = style::judged(&claim.verdict.to_string(), verdict);
        row([claim.claim, &verdict, &format!("{}{aside}", claim.reason)])
    };
    text += &table(&report.claims.iter().map(line).collect::<Vec<_>>(), &[]);
    for claim in &report.claims {
        let Some(evidence) = &claim.evidence else { continue };
        let title = format!("{}{}", claim.claim, source_of(property.calculus(), claim.claim));
        let places: Vec<(Span, &str)> = evidence.spans.iter().map(|span| (*span, "")).collect();
        text += &format!("\n{}", snippet::render("refuted", &title, path, source, &places));
        text += &labelled(&evidence_lines(&claim.reason, evidence));
    }
    if let Some(rejected) = &report.rejection {
        text += &format!("\n{}", rejection(rejected, path, source));
    }
    text
}
