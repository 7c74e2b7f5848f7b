//! The text of a case: one program, or a line `S = TERM` for each metavariable.

use crate::engine::calculus::switch_set::SwitchSet;
use crate::engine::support::limits::MAX_NODES;
use crate::model::loaded::{Given, Model};
use crate::model::notation::*;
use crate::model::reading::{Problem, Text};
use crate::model::solving::{Machine, Spellings, Truth};
use crate::{Span, SyntaxError};

/// The text of a case that gives nothing, as that of a lemma with no metavariables does.
const NOTHING: &str = "(no metavariables)";

fn syntax_error(problem: Problem) -> SyntaxError {
    let notes = problem.notes.iter().map(|note| format!("\n{note}"));
    SyntaxError::new(problem.span, notes.fold(problem.message, |message, note| message + &note))
}

impl Model {
    /// A judgment with the symbols of print for the model's ASCII ones. `read` turns the `tex` hom
    /// of a terminal into plain text, if it can.
    pub(crate) fn typeset(&self, text: &str, read: fn(&str) -> Option<String>) -> String {
        let homs = &self.theory.signature.dialect.tex;
        self.theory.grammar.terminals.typeset(text, &|terminal| read(homs.get(terminal)?))
    }

    /// A list is named by its first and last elements.
    pub(in crate::model) fn variable_name(&self, variable: usize) -> String {
        let name = self.variables[variable].name;
        match name.to_string().split_once('#').and_then(|(_, rest)| rest.chars().next()) {
            Some(index) => format!("{}, ..., {}", at_index(name, 1), at_index(name, index)),
            None => name.to_string(),
        }
    }

    pub(in crate::model) fn print_case(&self, case: &Given) -> String {
        let print = |term| self.theory.grammar.print(&self.theory.signature, term);
        match &case[..] {
            [] => NOTHING.to_owned(),
            [(variable, term)] if Some(*variable) == self.program => print(term),
            _ => {
                let line = |(variable, term)| {
                    format!("{} = {}", self.variable_name(variable), print(term))
                        .trim_end()
                        .to_owned()
                };
                case.iter()
                    .map(|(variable, term)| line((*variable, term)))
                    .collect::<Vec<_>>()
                    .join("\n")
            }
        }
    }

    pub(in crate::model) fn parse_case(&self, source: &str) -> Result<Given, SyntaxError> {
        let text = Text { text: source.to_owned(), span: Span::new(0..source.len()) };
        if source.trim() == NOTHING {
            return Ok(Vec::new());
        }
        let equations = self.equations(&text);
        let as_program =
            self.program.map(|program| Ok(vec![(program, self.parse_term(&text, program)?)]));
        let mut case = match (as_program, equations) {
            (Some(Ok(program)), _) => program,
            (_, Some(equations)) => {
                let parse = |(variable, text): &(usize, Text)| {
                    Ok((*variable, self.parse_term(text, *variable)?))
                };
                equations.iter().map(parse).collect::<Result<Given, _>>().map_err(syntax_error)?
            }
            (Some(Err(problem)), None) => return Err(syntax_error(problem)),
            (None, None) => {
                let names: Vec<String> = (0..self.variables.len())
                    .map(|variable| format!("`{}`", self.variable_name(variable)))
                    .collect();
                let message = format!(
                    "expected a line `NAME = TERM` for some of {}, since the model declares no `program`",
                    names.join(", ")
                );
                return Err(SyntaxError::new(text.from(0).at(0..0), message));
            }
        };
        case.sort_by_key(|(variable, _)| *variable);
        if let Some(pair) = case.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let error = SyntaxError::new(
                pair[1].1.span,
                format!("`{}` is given twice", self.variable_name(pair[0].0)),
            );
            return Err(error.also(pair[0].1.span, "first here"));
        }
        Ok(case)
    }

    /// The variables that a text gives, if it starts by giving one. Each starts a line, or follows three spaces.
    fn equations(&self, text: &Text) -> Option<Vec<(usize, Text)>> {
        let names: Vec<String> = (0..self.variables.len())
            .map(|variable| self.variable_name(variable).replace(' ', ""))
            .collect();
        let heading = |start: usize| {
            let (name, _) = text.text[start..]
                .char_indices()
                .take(64)
                .find(|(_, c)| matches!(c, '=' | '\n'))
                .filter(|(_, c)| *c == '=')?;
            let written = plain(&text.text[start..start + name])
                .replace(char::is_whitespace, "")
                .replace('…', "...");
            let usual = self
                .theory
                .signature
                .metavariable(&written)
                .map_or(written, |(_, name)| name.to_string());
            Some((start, names.iter().position(|known| *known == usual)?, start + name + 1))
        };
        let is_start = |at: &usize| {
            let before = &text.text[..*at];
            let gap = &before[before.trim_end().len()..];
            text.text[*at..].starts_with(char::is_alphabetic)
                && (gap.len() == before.len()
                    || gap.contains(['\n', '\t'])
                    || gap.chars().count() >= 3)
        };
        let starts = text.text.char_indices().filter(|(_, c)| c.is_alphabetic()).map(|(at, _)| at);
        let found: Vec<_> = starts.filter(is_start).filter_map(heading).collect();
        let is_comment = |line: &str| line.trim().is_empty() || line.trim_start().starts_with("//");
        text.text[..found.first()?.0].lines().all(is_comment).then_some(())?;
        let ends = found.iter().skip(1).map(|(start, ..)| *start).chain([text.text.len()]);
        Some(
            found
                .iter()
                .zip(ends)
                .map(|((_, variable, start), end)| (*variable, text.part(*start.min(&end)..end)))
                .collect(),
        )
    }

    fn parse_term(&self, text: &Text, variable: usize) -> Result<Term, Problem> {
        let signature = &self.theory.signature;
        let mut term = self.theory.grammar.parse(
            signature,
            text,
            self.variables[variable].sort,
            Mode::Program,
        )?;
        if term.nodes().any(|node| matches!(signature.role_of(node), Some(Role::Notation(_)))) {
            term = self.spelled_out(&term)?;
        }
        if signature.size(&term) > MAX_NODES {
            return Err(Problem::new(
                term.span,
                format!("the program is over the limit of {MAX_NODES} nodes"),
            ));
        }
        Ok(term)
    }

    /// With each notation replaced by what it means under the published rules.
    fn spelled_out(&self, term: &Term) -> Result<Term, Problem> {
        let (code, mut spellings) = (self.compiled(SwitchSet::default()), Spellings::with_spans());
        let mut machine = Machine::new(&self.theory.signature, &code);
        // Every name gets its number first, so that no new one is among them.
        for name in term.nodes().filter(|node| matches!(node.head, Head::Name(..))) {
            machine.load(name, &mut spellings);
        }
        let word = self.meaning(&mut machine, &mut spellings, term)?;
        let meaning = machine.extract(word, &self.vocabulary, &mut spellings);
        if spellings.is_large() {
            return Err(Problem::new(
                term.span,
                format!("the program is over the limit of {MAX_NODES} nodes"),
            ));
        }
        Ok(meaning)
    }

    fn meaning(
        &self,
        machine: &mut Machine<'_>,
        spellings: &mut Spellings,
        term: &Term,
    ) -> Result<crate::model::compiling::Word, Problem> {
        let mut parts = deep(|| {
            term.parts
                .iter()
                .map(|part| self.meaning(machine, spellings, part))
                .collect::<Result<Vec<_>, _>>()
        })?;
        let signature = &self.theory.signature;
        let word = match (term.head, signature.role_of(term)) {
            (_, Some(Role::Notation(notation))) => {
                let result = machine.unknown(signature.sort_of(term));
                parts.push(result);
                let (pass, fuel) = super::tester::limits(1_000);
                let mut query = machine.ask(machine.code.notations[notation], &parts, pass, fuel);
                let truth = if machine.next_solution(&mut query) {
                    Truth::Yes
                } else {
                    machine.incompleteness(&query).map_or(Truth::No, Truth::Unknown)
                };
                machine.fuel = fuel;
                let meaning = machine.resolved(result);
                match truth {
                    Truth::Yes if !meaning.is_open() => meaning,
                    Truth::Yes => {
                        return Err(Problem::new(
                            term.span,
                            "the meaning of this notation leaves a part open, so no program can use it",
                        ));
                    }
                    Truth::No => {
                        return Err(Problem::new(
                            term.span,
                            "this notation has no meaning for these parts",
                        ));
                    }
                    Truth::Unknown(why) => {
                        return Err(Problem::new(
                            term.span,
                            format!("cannot work out what this notation means: {why}"),
                        ));
                    }
                }
            }
            (Head::Form(form), _) => machine.node(form, &parts),
            (Head::List(sort), _) => machine.list(sort, &parts, None),
            _ => machine.load(term, spellings),
        };
        spellings.spans.iter_mut().for_each(|spans| spans.extend([(word, term.span)]));
        Ok(word)
    }
}
