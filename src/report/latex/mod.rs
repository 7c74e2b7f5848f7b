//! Derivations as a LaTeX document, set with the ebproof package.

mod tex;

use std::fmt::Write;

pub use tex::plain_text;

use super::proof::{Explanation, Premise, TRUNCATED, Tree};
use super::text::layout::wrap;
use super::text::verdicts;
use crate::{Program, Property, Report};

/// What a page holds, in characters and in lines.
const PAGE_WIDTH: usize = 104;
const PAGE_HEIGHT: usize = 26;
const GAP: usize = 4;
/// Judgments are wrapped at this width, which leaves room for a rule's name.
const JUDGMENT_WIDTH: usize = 80;
/// A step with more named premises than this lists them in lines.
const NAMES_PER_LINE: usize = 8;
/// A longer program is cut in the heading.
const LONGEST_PROGRAM: usize = 2000;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,ebproof}
\begin{document}
% What follows needs only amsmath, amssymb and ebproof.
\begingroup\raggedright
";

fn lines(tree: &Tree) -> Vec<String> {
    let unbroken = |line: String| {
        let characters: Vec<char> = line.chars().collect();
        characters.chunks(JUDGMENT_WIDTH).map(String::from_iter).collect::<Vec<_>>()
    };
    let mut in_string = false;
    // A string that is broken across lines is quoted on each, so that its text is never read as notation.
    let requote = |line: String| {
        let opening = if in_string { "\"" } else { "" };
        in_string ^= line.matches('"').count() % 2 == 1;
        format!("{opening}{line}{}", if in_string { "\"" } else { "" })
    };
    wrap(&tree.conclusion, JUDGMENT_WIDTH).into_iter().flat_map(unbroken).map(requote).collect()
}

/// Width in characters and height in lines.
fn extent(tree: &Tree) -> (usize, usize) {
    let premise = |premise: &Premise| match premise {
        Premise::Inline(tree) => extent(tree),
        Premise::Named(_) => (GAP, 1),
    };
    let (widths, heights): (Vec<usize>, Vec<usize>) = tree.premises.iter().map(premise).unzip();
    let above = widths.iter().sum::<usize>() + GAP * widths.len().saturating_sub(1);
    let lines = lines(tree);
    let own =
        lines.iter().map(|line| line.chars().filter(|c| *c != '^').count()).max().unwrap_or(0);
    (
        above.max(own) + tree.rule.chars().count() + 2,
        lines.len() + heights.into_iter().max().unwrap_or(0),
    )
}

pub fn fits(tree: &Tree) -> bool {
    if tree.premises.len() > NAMES_PER_LINE {
        return tree.inline_premises().next().is_none();
    }
    let (width, height) = extent(tree);
    width <= PAGE_WIDTH && height <= PAGE_HEIGHT
}

fn name(number: usize) -> String {
    format!(r"\mathcal{{D}}_{{{number}}}")
}

fn stacked(lines: Vec<String>) -> String {
    match lines.as_slice() {
        [line] => line.clone(),
        _ => format!(r"\begin{{array}}{{@{{}}l@{{}}}}{}\end{{array}}", lines.join("\\\\{}\n    ")),
    }
}

fn write_tree(out: &mut String, tree: &Tree) {
    let mut arity = tree.premises.len();
    if arity > NAMES_PER_LINE {
        let named = |premise: &Premise| {
            if let Premise::Named(number) = premise { name(*number) } else { String::new() }
        };
        let rows = tree
            .premises
            .chunks(2 * NAMES_PER_LINE)
            .map(|row| row.iter().map(named).collect::<Vec<_>>().join(r"\;"));
        let _ = writeln!(out, r"  \hypo{{{}}}", stacked(rows.collect()));
        arity = 1;
    } else {
        for premise in &tree.premises {
            match premise {
                Premise::Inline(inner) => write_tree(out, inner),
                Premise::Named(number) => *out += &format!("  \\hypo{{{}}}\n", name(*number)),
            }
        }
    }
    let conclusion = stacked(lines(tree).iter().map(|line| tex::math(line)).collect());
    let conclusion =
        if tree.failures.is_empty() { conclusion } else { format!(r"\boxed{{{conclusion}}}") };
    let _ = writeln!(
        out,
        r"  \infer{{{arity}}}[{{\scriptsize {}}}]{{{conclusion}}}",
        tex::prose(tree.rule)
    );
}

fn write_failures(out: &mut String, tree: &Tree) {
    tree.inline_premises().for_each(|inner| write_failures(out, inner));
    for failure in &tree.failures {
        let _ =
            writeln!(out, "The boxed {} step {}.\n", tex::prose(tree.rule), tex::prose(failure));
    }
}

fn write_verdicts(out: &mut String, explanation: &Explanation, property: Property) {
    for claim in &explanation.report.claims {
        let Some(evidence) = &claim.evidence else { continue };
        let title = format!(
            "{}{} is refuted.",
            claim.claim,
            verdicts::source_of(property.calculus(), claim.claim)
        );
        let _ = writeln!(out, "\\medskip\\textbf{{{}}}\n", tex::prose(&title));
        for (label, text) in verdicts::evidence_lines(&claim.reason, evidence) {
            let _ = writeln!(
                out,
                "\\emph{{{}:}} {}\n",
                tex::prose(label),
                tex::prose(&format!("{text:.LONGEST_PROGRAM$}"))
            );
        }
    }
    if let Some(rejection) = &explanation.report.rejection {
        let _ = writeln!(
            out,
            "\\medskip\\textbf{{Rejected.}} {}\n",
            tex::prose(&rejection.to_string())
        );
    }
}

pub fn render(explanation: &Explanation, property: Property, program: &Program) -> String {
    let mut out = String::from(PREAMBLE);
    let text = program.to_string();
    let cut = if text.chars().count() > LONGEST_PROGRAM { "…" } else { "" };
    let (calculus, rules) = (property.calculus().name(), property.rules());
    let Report { verdict, in_part, .. } = &explanation.report;
    let extent = in_part.map(|why| format!(" in part ({why})")).unwrap_or_default();
    let verdict = format!("Verdict in {calculus}, under {rules}: {verdict}{extent}.");
    let _ = writeln!(
        out,
        "{}\n\n\\medskip {}\n",
        tex::code(&format!("{text:.LONGEST_PROGRAM$}{cut}")),
        tex::prose(&verdict)
    );
    write_verdicts(&mut out, explanation, property);
    for section in &explanation.sections {
        let _ = writeln!(out, r"\subsection*{{{}}}", tex::prose(&section.title));
        for part in &section.parts {
            let label =
                part.name.map_or(String::new(), |number| format!(r"{} = \quad ", name(number)));
            let _ = writeln!(out, r"\begin{{center}}\small\({label}\begin{{prooftree}}");
            write_tree(&mut out, &part.tree);
            out += "\\end{prooftree}\\)\\end{center}\n";
            write_failures(&mut out, &part.tree);
        }
    }
    if explanation.report.derivations.truncated {
        let _ = writeln!(out, "\n{TRUNCATED}");
    }
    out + "\\par\\endgroup\n\\end{document}\n"
}
