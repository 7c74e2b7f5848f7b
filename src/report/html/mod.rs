//! An audit as one HTML page, with no script and nothing to fetch. Everything interpolated is escaped.

mod diagram;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::audit::AuditReport;
use super::proof::{Explanation, Premise, TRUNCATED, Tree};
use super::text::{self, verdicts};
use crate::Span;
use crate::engine::runs::audit::{Finding, Witness};

pub fn render(reports: &[AuditReport<'_>]) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "lemmafuzz audit" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                header {
                    h1 { "lemmafuzz audit" }
                    p {
                        "Each claim was tested on generated programs, under the rules as published and as repaired. "
                        "A search that finds nothing is not a proof. A finding is graded " b { "unsound" }
                        " if the main theorem or promise is false, " b { "lemma" } " if an auxiliary statement is, "
                        b { "slip" } " for an evident misprint, and " b { "reconstruction" }
                        " if it needs a rule that the source omits."
                    }
                    nav aria-label="Calculi" {
                        @for name in reports.iter().map(|report| report.audit.calculus.name()) { a href={ "#" (name) } { (name) } }
                    }
                }
                main { @for report in reports { (calculus(report)) } }
            }
        }
    };
    page.into_string() + "\n"
}

fn anchor(report: &AuditReport<'_>, finding: &Finding) -> String {
    format!("{}-{}", report.audit.calculus.name(), report.number(finding))
}

fn linked(report: &AuditReport<'_>, finding: Option<&Finding>, text: &str) -> Markup {
    html! { @if let Some(finding) = finding { a href={ "#" (anchor(report, finding)) } { (text) } } @else { (text) } }
}

fn calculus(report: &AuditReport<'_>) -> Markup {
    let (audit, by_claim) = (report.audit, report.rows_by_claim());
    html! {
        section id=(audit.calculus.name()) {
            h2 { (audit.calculus.name()) (report.extent()) }
            p { (audit.calculus.0.source) }
            @for surprise in audit.surprises() { p.surprise { "Surprise: " (surprise) } }
            table {
                thead { tr {
                    th scope="col" { "claim" }
                    @for row in by_claim.first().into_iter().flatten() { th scope="col" { (row.rules) } }
                } }
                tbody { @for rows in &by_claim { tr {
                    th scope="row" { (rows[0].claim.id) small { (rows[0].claim.source) } }
                    @for row in rows { td { (linked(report, row.finding.as_ref(), &report.cell(row))) } }
                } } }
            }
            @if !audit.witnesses.is_empty() { table {
                thead { tr { th scope="col" { "repair" } th scope="col" { "why it is needed" } } }
                tbody { @for (repair, witness) in &audit.witnesses { tr {
                    @let finding = if let Witness::Refutes(finding) = witness { Some(&**finding) } else { None };
                    th scope="row" { (repair.id) small { (repair.change) } }
                    td { (linked(report, finding, &report.witness_text(witness))) }
                } } }
            } }
            @for each in audit.findings() { (finding(report, each)) }
            @if report.review.is_some() {
                p { (report.standing_of_model()) }
                dl { @for (label, line) in report.review_lines() { dt { (label) } dd { (line) } } }
            }
        }
    }
}

fn finding(report: &AuditReport<'_>, finding: &Finding) -> Markup {
    let (found, id) = (&finding.counterexample, anchor(report, finding));
    let explanation = Explanation::new(found.property(), &found.program, &text::proof::fits);
    html! {
        article id=(id) {
            h3 {
                "Finding " (report.number(finding)) " "
                @if report.review.is_none() { span class={ "grade " (finding.grade_text()) } { (finding.grade_text()) } " " }
                (verdicts::headline(found))
            }
            pre.program { (highlighted(&found.program.to_string(), &found.evidence.spans)) }
            dl {
                @for (label, text) in verdicts::evidence_lines(found.clause, &found.evidence) { dt { (label) } dd { (text) } }
                dt { "size" } dd { (found.size_remark()) }
                @for (label, line) in finding.repair_lines() { dt { (label) } dd { (line) } }
                dt { "replay" } dd { code { (report.replay(finding)) } }
            }
            @if let Some(picture) = &found.evidence.diagram { (diagram::render(picture, &format!("{id}-arrow"))) }
            @for section in &explanation.sections {
                details.proof {
                    summary { (section.title) }
                    @for part in &section.parts {
                        @if let Some(name) = part.name { p { "D" (name) " =" } }
                        (step(&part.tree))
                    }
                }
            }
            @if explanation.report.derivations.truncated { p { (TRUNCATED) } }
        }
    }
}

/// Marks the places at fault, and more strongly those that lie within another.
fn highlighted(program: &str, spans: &[Span]) -> Markup {
    let mut places: Vec<_> = spans.iter().map(|span| span.bytes()).collect();
    places.retain(|bytes| program.get(bytes.clone()).is_some());
    let mut cuts: Vec<usize> = places
        .iter()
        .flat_map(|bytes| [bytes.start, bytes.end])
        .chain([0, program.len()])
        .collect();
    cuts.sort_unstable();
    cuts.dedup();
    html! {
        @for piece in cuts.windows(2) {
            @let text = &program[piece[0]..piece[1]];
            @match places.iter().filter(|bytes| bytes.contains(&piece[0])).count() {
                0 => (text),
                1 => mark { (text) },
                _ => mark.inner { (text) },
            }
        }
    }
}

/// The steps on the way to a failure start unfolded.
fn step(tree: &Tree) -> Markup {
    let line = html! {
        span.rule { (tree.rule) } " "
        @if tree.failures.is_empty() { code { (tree.conclusion) } } @else { mark { code { (tree.conclusion) } } }
        @for failure in &tree.failures { span.failure { "✗ " (failure) } }
    };
    html! {
        @if tree.premises.is_empty() { div.step { (line) } } @else {
            details.step open[tree.has_failure()] {
                summary { (line) }
                @for premise in &tree.premises {
                    @match premise {
                        Premise::Inline(inner) => (step(inner)),
                        Premise::Named(name) => div.step { "D" (name) },
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_stays_text_when_it_is_highlighted() {
        let marked = highlighted(
            r#"f("<b>&_%\") x"#,
            &[Span::new(0..12), Span::new(2..11), Span::new(50..60)],
        );
        assert_eq!(
            marked.into_string(),
            r#"<mark>f(</mark><mark class="inner">&quot;&lt;b&gt;&amp;_%\&quot;</mark><mark>)</mark> x"#
        );
    }
}
