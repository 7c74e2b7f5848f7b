//! Reads the bodies of judgments, functions, lemmas and variants.

use super::lines::{dashes, lines, paragraphs};
use super::{ChangeText, Problem, RuleText, SubsetText, Text};
use crate::Span;

/// The lines above a bar, the name beside it, and the lines below.
pub struct Barred {
    pub above: Vec<Text>,
    pub name: Option<Text>,
    pub below: Vec<Text>,
}

/// Cuts lines at their bar. Without one, they are given back.
pub fn barred(mut lines: Vec<Text>) -> Result<Result<Barred, Vec<Text>>, Problem> {
    let mut bars = (0..lines.len()).filter_map(|at| Some((at, dashes(&lines[at].text)?)));
    let Some((at, end)) = bars.next() else { return Ok(Err(lines)) };
    if let Some((second, _)) = bars.next() {
        let problem = Problem::new(lines[second].span, "a second line of dashes in one rule");
        return Err(problem.note("help: put a blank line between rules"));
    }
    let below = lines.split_off(at + 1);
    let bar = lines.remove(at);
    if below.is_empty() {
        return Err(Problem::new(bar.span, "expected a conclusion under this line"));
    }
    let mut name = bar.from(end);
    let is_bracketed = |(open, close)| name.text.starts_with(open) && name.text.ends_with(close);
    if [('(', ')'), ('[', ']')].into_iter().any(is_bracketed) {
        name = name.part(1..name.text.len() - 1);
    }
    Ok(Ok(Barred { above: lines, name: Some(name).filter(|name| !name.text.is_empty()), below }))
}

/// One rule, or else a clause for each line.
fn rule_or_clauses(paragraph: &Text, lines: Vec<Text>) -> Result<Vec<RuleText>, Problem> {
    Ok(match barred(lines)? {
        Ok(Barred { above, name, below }) => {
            let start = paragraph.span.bytes().start;
            let (first, last) = (below[0].span.bytes(), below[below.len() - 1].span.bytes());
            let conclusion = paragraph.part(first.start - start..last.end - start);
            vec![RuleText { name, premises: above, conclusion }]
        }
        Err(clauses) => (clauses.into_iter())
            .map(|conclusion| RuleText { name: None, premises: Vec::new(), conclusion })
            .collect(),
    })
}

pub fn rules(body: &Text, is_function: bool, problems: &mut Vec<Problem>) -> Vec<RuleText> {
    let mut rules = Vec::new();
    for paragraph in paragraphs(body) {
        let lines = lines(&paragraph);
        if !is_function && lines.iter().all(|line| dashes(&line.text).is_none()) {
            let problem = Problem::new(paragraph.span, "this rule has no line of dashes");
            problems.push(problem.note(
                "help: a rule is its premises, `--- NAME` and its conclusion, with no blank line",
            ));
            continue;
        }
        match rule_or_clauses(&paragraph, lines) {
            Ok(found) => rules.extend(found),
            Err(problem) => problems.push(problem),
        }
    }
    rules
}

/// The alternatives after `::=`. The first may have a `|` before it too.
pub fn alternatives(text: &Text) -> Result<Vec<Text>, Problem> {
    let mut found = text.cut(text.lone("|"), 1);
    if found.len() > 1 && found[0].text.is_empty() {
        found.remove(0);
    }
    match found.iter().find(|alternative| alternative.text.is_empty()) {
        Some(empty) => Err(Problem::new(empty.span, "expected a form here")
            .note("help: a lone `|` separates forms; write `'|'` for the terminal")),
        None => Ok(found),
    }
}

/// The two sides of `::=`.
pub fn definition(text: &Text) -> Result<(Text, Vec<Text>), Problem> {
    let (at, width) =
        (["::=", "⩴"].iter().find_map(|sign| Some((text.text.find(sign)?, sign.len()))))
            .ok_or_else(|| Problem::new(text.span, "expected `::=` and then forms"))?;
    Ok((text.part(0..at), alternatives(&text.from(at + width))?))
}

/// Words between commas.
pub fn roots(text: &Text) -> Vec<Text> {
    text.cut(text.text.match_indices(',').map(|(at, _)| at), 1)
}

/// What follows `subset` or `context`.
pub fn subset(text: &Text, is_context: bool) -> Result<SubsetText, Problem> {
    let (head, patterns) = definition(text)?;
    let (names, of) = (head.around("of"))
        .ok_or_else(|| Problem::new(head.span, "expected `ROOT of SORT`, as in `v of t`"))?;
    let (of, hole) = match of.around("for") {
        Some((of, hole)) if is_context => (of, Some(hole)),
        _ => (of.clone(), is_context.then_some(of)),
    };
    Ok(SubsetText { roots: roots(&names), of, hole, patterns })
}

/// The body of a repair or a mutant.
pub fn changes(body: &Text, problems: &mut Vec<Problem>) -> Vec<ChangeText> {
    let mut changes = Vec::new();
    for paragraph in paragraphs(body) {
        if let Err(problem) = changes_in(&paragraph, &mut changes) {
            problems.push(problem);
        }
    }
    changes
}

fn changes_in(paragraph: &Text, changes: &mut Vec<ChangeText>) -> Result<(), Problem> {
    let (mut rest, mut only) = (Vec::new(), None);
    for line in lines(paragraph) {
        let (keyword, after) = line.first_word();
        let is_one_word = !after.text.is_empty() && !after.text.contains(char::is_whitespace);
        match keyword.text.as_str() {
            "without" if !after.text.is_empty() => {
                changes.extend(roots(&after).into_iter().map(ChangeText::Without));
            }
            word @ ("subset" | "context") if after.text.contains("::=") => {
                changes.push(ChangeText::Subset(subset(&after, word == "context")?));
            }
            "clause" if is_one_word && rest.is_empty() => only = Some(after),
            _ => rest.push(line),
        }
    }
    let mut rules = rule_or_clauses(paragraph, rest)?;
    let one_clause = |span: Span| Problem::new(span, "expected exactly one clause after this line");
    match only {
        Some(which) if rules.len() == 1 => changes.push(ChangeText::Clause(which, rules.remove(0))),
        Some(which) => return Err(one_clause(which.span)),
        None => changes.extend(rules.into_iter().map(ChangeText::Rule)),
    }
    Ok(())
}
