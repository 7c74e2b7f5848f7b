//! The rules of `defns` and the clauses of `funs`.

use super::lists::{Letters, gather};
use super::syntax::{Shape, Syntax};
use super::words::{Meta, Piece};
use crate::model::reading::{Defined, Foreign, Problem, RelationText, RuleText, Text};

pub fn declare(syntax: &Syntax<'_>, foreign: &mut Foreign) -> Result<(), Problem> {
    for (at, (head, definition)) in syntax.heads.iter().zip(&syntax.spec.definitions).enumerate() {
        let is_rival = |other: &&Shape<'_>| {
            other.production.name != head.production.name
                && syntax.outline(other) == syntax.outline(head)
        };
        if let Some(other) = syntax.heads[..at].iter().find(is_rival) {
            let message = "cannot tell two definitions apart by their subrules or names alone";
            return Err(Problem::new(head.production.span, message)
                .also(other.production.span, "the other"));
        }
        let (mut rules, mut unread) = (Vec::new(), Vec::new());
        for text in &definition.rules {
            match rule(syntax, text, definition.returns.is_some().then_some(head)) {
                Ok(rule) => rules.push(rule),
                Err(problem) => unread.push((text.name.clone(), problem)),
            }
        }
        let (form, returns) = (head.text(syntax.named_form(head)), definition.returns.clone());
        foreign.defined.push(Defined { text: RelationText { form, returns, rules }, unread });
    }
    Ok(())
}

/// Without the name `[[:H]]` that a premise may end in.
fn unnamed(line: &Text) -> Text {
    let name = line.text.rfind("[[:").filter(|_| line.text.ends_with("]]"));
    line.part(0..name.unwrap_or(line.text.len()))
}

/// Two metavariables that are one to us, as `t1'` and `t'1` are.
fn confused(lines: &[Vec<Piece>]) -> Option<[String; 2]> {
    let usual = |meta: &Meta| {
        let (primes, others): (Vec<_>, Vec<_>) = meta.suffix.iter().partition(|part| *part == "'");
        (meta.root.clone(), others.into_iter().cloned().collect::<String>(), primes.len())
    };
    let mut seen = rustc_hash::FxHashMap::default();
    lines.iter().flatten().filter_map(Piece::meta).find_map(|meta| {
        let first = *seen.entry(usual(meta)).or_insert(meta);
        (first != meta).then(|| [first.spelled(), meta.spelled()])
    })
}

fn rule(
    syntax: &Syntax<'_>,
    text: &RuleText,
    function: Option<&Shape<'_>>,
) -> Result<RuleText, Problem> {
    let sources: Vec<Text> = text.premises.iter().chain([&text.conclusion]).map(unnamed).collect();
    let mut items = Vec::new();
    for line in &sources {
        if line.text.starts_with("{{") && line.text.ends_with("}}") {
            return Err(Problem::new(line.span, "this premise is a prover's code"));
        }
        let gathered = gather(syntax.lexicon.scan(&line.text));
        items.push(gathered.map_err(|why| Problem::new(line.span, why))?);
    }
    let fault = |why: String| Problem::new(text.conclusion.span, why);
    let letters = Letters::new(&items, &syntax.lexicon).map_err(fault)?;
    let lines: Vec<Vec<Piece>> = items.iter().map(|line| letters.spell(line, true)).collect();
    if let Some([one, other]) = confused(&lines) {
        return Err(fault(format!("`{one}` and `{other}` differ only in the place of a prime")));
    }
    let spelled = |(line, source): (&Vec<Piece>, &Text)| Text {
        text: line.iter().map(Piece::spelled).collect(),
        span: source.span,
    };
    let mut premises: Vec<Text> = lines.iter().zip(&sources).map(spelled).collect();
    let mut conclusion = premises.pop().unwrap_or_default();
    if let Some(head) = function {
        let sides = conclusion.text.split_once("===");
        let (call, result) = sides.ok_or_else(|| fault("expected `CALL === RESULT`".to_owned()))?;
        conclusion.text = format!("(:{}: {call}) = ({result})", head.production.name);
    }
    Ok(RuleText { name: text.name.clone(), premises, conclusion })
}
