//! An audit as one HTML page, with no script and nothing to fetch. Everything interpolated is escaped.

mod diagram;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::audit::{AuditReport, grades_in};
use super::listing::{self, Listing};
use super::proof::{Explanation, Premise, TRUNCATED, Tree};
use super::text::{self, verdicts};
use crate::Span;
use crate::engine::runs::audit::{Defect, Witness};

/// The columns of a program.
const WIDTH: usize = 72;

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
                        "A search that finds nothing is not a proof."
                        @if let Some(first) = reports.first() { " The seed is " (first.audit.seed) "." }
                    }
                    @for report in reports { (summary(report)) }
                    dl { @for (grade, meaning) in grades_in(reports) { dt { (badge(grade)) } dd { (meaning) } } }
                }
                main { @for report in reports { (calculus(report)) } }
            }
        }
    };
    page.into_string() + "\n"
}

fn anchor(report: &AuditReport<'_>, number: usize) -> String {
    format!("{}-{number}", report.audit.calculus.name())
}

fn badge(grade: &str) -> Markup {
    html! { span class={ "grade " (grade) } { (grade) } }
}

fn summary(report: &AuditReport<'_>) -> Markup {
    let name = report.audit.calculus.name();
    html! {
        p.standing { a href={ "#" (name) } { b { (name) } } (report.extent()) ": " (report.standing()) }
        @for surprise in report.audit.surprises() { p.surprise { "Surprise: " (surprise) } }
        @if !report.defects.is_empty() { table.summary aria-label={ "The findings in " (name) } {
            @for (number, defect) in (1..).zip(&report.defects) { tr {
                th scope="row" { a href={ "#" (anchor(report, number)) } { (number) ". " (defect.best.repair_ids()) } }
                td { @if let Some(grade) = report.grade(defect.best) { (badge(&grade)) } }
                td { "breaks " (defect.claims.join(", ")) }
            } }
        } }
    }
}

fn calculus(report: &AuditReport<'_>) -> Markup {
    let (audit, by_claim) = (report.audit, report.rows_by_claim());
    let others: Vec<_> =
        audit.witnesses.iter().filter(|(_, witness)| witness.finding().is_none()).collect();
    html! {
        section id=(audit.calculus.name()) {
            h2 { (audit.calculus.name()) (report.extent()) }
            p { (audit.calculus.0.source) }
            table {
                thead { tr {
                    th scope="col" { "claim" }
                    @for row in by_claim.first().into_iter().flatten() { th scope="col" { (row.rules) } }
                } }
                tbody { @for rows in &by_claim { tr {
                    th scope="row" { (rows[0].claim.id) small { (rows[0].claim.source) } }
                    @for row in rows { td {
                        @match report.numbers(row).first() {
                            Some(number) => a href={ "#" (anchor(report, *number)) } { (report.cell(row)) },
                            None => (report.cell(row)),
                        }
                    } }
                } } }
            }
            @if !others.is_empty() { table {
                thead { tr { th scope="col" { "change" } th scope="col" { "why it is needed" } } }
                tbody { @for (repair, witness) in others { tr {
                    th scope="row" { (repair.id) small { (repair.change) } }
                    td {
                        @if let Witness::Accepts(program) = witness { "accepts " code.lines { (listing::unlabelled(program, WIDTH)) } }
                        (report.lack(witness).unwrap_or_default())
                    }
                } } }
            } }
            @for (number, defect) in (1..).zip(&report.defects) { (finding(report, number, defect)) }
            @if report.review.is_some() {
                p { (report.standing()) }
                dl { @for (label, line) in report.review_lines() { dt { (label) } dd { (line) } } }
            }
        }
    }
}

fn finding(report: &AuditReport<'_>, number: usize, defect: &Defect<'_>) -> Markup {
    let (found, id) = (&defect.best.shown(), anchor(report, number));
    let (listing, whole) = (Listing::of(found, WIDTH), listing::laid_out(&found.program, WIDTH));
    let explanation = Explanation::new(found.property(), &found.program, &text::proof::fits);
    html! {
        article id=(id) {
            h3 {
                "Finding " (number) " "
                @if let Some(grade) = report.grade(defect.best) { (badge(&grade)) " " }
                (verdicts::headline(found))
            }
            pre.program { (highlighted(&listing.text, &listing.evidence.spans)) }
            dl {
                @for (label, text) in verdicts::evidence_lines(found.clause, &listing.evidence) { dt { (label) } dd { (text) } }
                dt { "size" } dd { (found.size_remark()) }
                @for (label, line) in defect.lines() { dt { (label) } dd { (line) } }
                dt { "replay" } dd { (command(&report.replay(defect.best))) }
            }
            @if let Some(picture) = &found.evidence.diagram { (diagram::render(picture, &format!("{id}-arrow"))) }
            @if whole != listing.text { details.proof { summary { "With every label" } pre { (whole) } } }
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

/// It wraps between flags, and not at their hyphens.
fn command(text: &str) -> Markup {
    html! { code.command { @for (at, part) in text.split(" --").enumerate() {
        @if at == 0 { span { (part) } } @else { " " span { "--" (part) } }
    } } }
}

/// Marks the places at fault, and more strongly those that lie within another. To mark all the program
/// would say nothing.
fn highlighted(program: &str, spans: &[Span]) -> Markup {
    let parts = spans.iter().filter(|span| listing::is_a_part(program, **span));
    let places: Vec<_> = parts.map(|span| span.bytes()).collect();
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
