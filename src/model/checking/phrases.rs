//! Parses the terms, premises and rules of a theory.

use super::{RelationKind, Rule, Theory, foreign};
use crate::model::notation::*;
use crate::model::reading::{Problem, RuleText, Text};

/// Rules are compiled and matched by plain recursion.
const MAX_RULE_NODES: usize = 1_000;

/// Checks each pair of dots, innermost first, and makes it a repetition.
fn read_dots(term: &mut Term) -> Result<(), Problem> {
    term.parts.iter_mut().try_for_each(read_dots)?;
    if term.head == Head::Dots {
        let (index, shared) = anti_unify(&term.parts[0], &term.parts[1]).map_err(|why| {
            Problem::new(term.span, why)
                .note("help: write the same part at 1 and at n, m or k: `l1 = t1, ..., ln = tn`")
        })?;
        (term.head, term.parts) = (Head::Repeat(index), vec![shared]);
    }
    Ok(())
}

pub fn term(
    grammar: &Grammar,
    signature: &Signature,
    text: &Text,
    sort: SortId,
) -> Result<Term, Problem> {
    let mut term = grammar.parse(signature, text, sort, Mode::Rule)?;
    if term.nodes().count() > MAX_RULE_NODES {
        return Err(Problem::new(
            term.span,
            format!("this is over the limit of {MAX_RULE_NODES} nodes for a term of a rule"),
        ));
    }
    read_dots(&mut term).map(|()| term)
}

/// The parts of a line between gaps of a tab or three spaces.
fn columns(line: &Text) -> Vec<Text> {
    let mut cuts = Vec::new();
    let (mut width, mut is_line_end) = (0, false);
    for (at, c) in line.text.char_indices() {
        if c.is_whitespace() {
            width += if c == '\t' { 3 } else { 1 };
            is_line_end |= c == '\n';
        } else {
            cuts.extend((width >= 3 && !is_line_end).then_some(at));
            (width, is_line_end) = (0, false);
        }
    }
    line.cut(cuts.into_iter(), 0)
}

impl Theory {
    pub fn term(&self, text: &Text, sort: SortId) -> Result<Term, Problem> {
        let term = term(&self.grammar, &self.signature, text, sort)?;
        let term = foreign::expanded(&self.signature, &self.notations, &term);
        foreign::first_order(&self.signature, &term).map(|()| term)
    }

    /// `None` stands for dots.
    fn line(&self, line: &Text) -> Result<Vec<Option<Term>>, Problem> {
        let column = |text: &Text| match text.text.as_str() {
            "..." | "…" => Ok(None),
            _ => self.term(text, PREMISE).map(Some),
        };
        // Wide gaps may also just line things up.
        let apart = columns(line).iter().map(column).collect::<Result<_, _>>();
        apart.or_else(|problem| {
            // In an Ott file they mostly do.
            let chosen = |whole| if self.signature.dialect.is_ott { whole } else { problem };
            self.term(line, PREMISE).map(|whole| vec![Some(whole)]).map_err(chosen)
        })
    }

    pub fn premises(&self, lines: &[Text], problems: &mut Vec<Problem>) -> Vec<Term> {
        let mut premises: Vec<Term> = Vec::new();
        let mut dots = None;
        for line in lines {
            for premise in self.line(line).unwrap_or_else(|problem| {
                problems.push(problem);
                Vec::new()
            }) {
                let Some(last) = premise else {
                    dots = Some(line.span);
                    continue;
                };
                let Some(first) = premises.pop_if(|_| dots.is_some()) else {
                    premises.push(last);
                    continue;
                };
                dots = None;
                let span = crate::Span::new(first.span.bytes().start..last.span.bytes().end);
                let mut every = Term::new(Head::Dots, vec![first, last]).at(span);
                problems.extend(read_dots(&mut every).err());
                premises.push(every);
            }
        }
        problems.extend(
            dots.map(|span| Problem::new(span, "expected a premise on each side of these dots")),
        );
        premises
    }

    /// With an outermost notation replaced by its meaning.
    fn spelled_out(&self, term: Term) -> Term {
        let Some(Role::Notation(notation)) = self.signature.role_of(&term) else { return term };
        let notation = &self.notations[notation];
        let parameters = &self.signature.forms[notation.form].parameters;
        let meaning = notation.meaning.replacing(&mut |node| {
            parameters
                .iter()
                .position(|parameter| parameter == node)
                .map(|slot| term.parts[slot].clone())
        });
        self.spelled_out(meaning.at(term.span))
    }

    fn first_call<'a>(&self, term: &'a Term) -> Option<&'a Term> {
        term.nodes().find(|node| match self.signature.role_of(node) {
            Some(Role::Relation(_) | Role::Builtin(_)) => true,
            Some(Role::Notation(notation)) => {
                self.first_call(&self.notations[notation].meaning).is_some()
            }
            _ => false,
        })
    }

    /// The relation that a conclusion is of, and its parts.
    fn conclusion(&self, text: &Text) -> Result<(usize, Vec<Term>), Problem> {
        let mut whole = self.spelled_out(self.term(text, PREMISE)?);
        let mut parts = std::mem::take(&mut whole.parts);
        let wrong = |why: &str| Err(Problem::new(whole.span, why));
        match self.signature.role_of(&whole) {
            Some(Role::Relation(relation))
                if self.relations[relation].kind == RelationKind::Judgment =>
            {
                Ok((relation, parts))
            }
            Some(Role::Relation(_)) => wrong("a closure has no rules of its own"),
            Some(Role::Builtin(Builtin::Equal)) => {
                let mut call = self.spelled_out(parts.remove(0));
                let Some(Role::Relation(function)) = self.signature.role_of(&call) else {
                    let inner = call.nodes().find(|node| {
                        node.form().is_none_or(|form| !self.signature.forms[form].is_injection())
                    });
                    return match inner.filter(|inner| {
                        matches!(self.signature.role_of(inner), Some(Role::Relation(_)))
                    }) {
                        Some(inner) => {
                            let sort = &self.signature.sorts[self.signature.sort_of(inner)].name;
                            Err(Problem::new(
                                parts[0].span,
                                format!("expected a term of `{sort}`, which this function returns"),
                            ))
                        }
                        None => wrong("expected a judgment, or a clause `CALL = RESULT`"),
                    };
                };
                if let Some(inner) = call.parts.iter().find_map(|part| self.first_call(part)) {
                    return Err(Problem::new(
                        inner.span,
                        "a call cannot stand among the arguments on the left of a clause",
                    )
                    .note("help: put a metavariable here, and an equation among the premises"));
                }
                call.parts.append(&mut parts);
                Ok((function, std::mem::take(&mut call.parts)))
            }
            _ => wrong("expected a judgment, or a clause `CALL = RESULT`"),
        }
    }

    /// Its name is empty if the text gives none.
    pub fn rule(&self, text: &RuleText, problems: &mut Vec<Problem>) -> Option<Rule> {
        let premises = self.premises(&text.premises, problems);
        let (relation, head) =
            self.conclusion(&text.conclusion).map_err(|problem| problems.push(problem)).ok()?;
        let name = text.name.as_ref().map(Text::on_one_line).unwrap_or_default();
        Some(Rule { name, relation, premises, head, span: text.conclusion.span })
    }

    /// What a rule or clause is called if it has no name.
    pub fn numbered_name(&self, relation: usize, number: usize) -> String {
        let kind =
            if self.relations[relation].kind == RelationKind::Function { "clause" } else { "rule" };
        format!(
            "{kind} {number} of {}",
            self.signature.print_form(&self.signature.forms[self.relations[relation].form])
        )
    }

    /// The patterns of a subset or a context. `grammar` prefers holes.
    pub fn patterns(
        &self,
        grammar: &Grammar,
        subset: usize,
        texts: &[Text],
        problems: &mut Vec<Problem>,
    ) -> Vec<Term> {
        let subset = &self.subsets[subset];
        let pattern = |text: &Text| {
            let grammar = if subset.hole.is_some() { grammar } else { &self.grammar };
            let mut pattern = term(grammar, &self.signature, text, subset.sort)?;
            let mut holes = Vec::new();
            self.each_hole(&mut pattern, false, &mut |hole, is_repeated| {
                holes.push((self.hole_sort(hole), is_repeated))
            });
            match (subset.hole, &holes[..]) {
                (None, _) => Ok(pattern),
                (Some(wanted), [(sort, false)]) if wanted == *sort => Ok(pattern),
                (Some(_), [(_, false)]) => Err(Problem::new(
                    text.span,
                    "this hole is of another sort than its context's",
                )
                .note("help: `context K of s for t` is a term of s with a hole for a term of t")),
                (Some(_), _) => Err(Problem::new(
                    text.span,
                    "expected exactly one `[]` or context in this form",
                )),
            }
        };
        texts
            .iter()
            .filter_map(|text| pattern(text).map_err(|problem| problems.push(problem)).ok())
            .collect()
    }

    fn hole_sort(&self, hole: &Term) -> SortId {
        let context = if let Head::Meta(root, _) = hole.head {
            self.signature.roots[root].subset
        } else {
            None
        };
        context
            .and_then(|context| self.subsets[context].hole)
            .unwrap_or(self.signature.sort_of(hole))
    }

    /// Visits each `[]` or context in a pattern, and says whether it is under dots.
    pub fn each_hole(
        &self,
        term: &mut Term,
        is_repeated: bool,
        visit: &mut dyn FnMut(&mut Term, bool),
    ) {
        let (role, form) =
            (self.signature.role_of(term), term.form().map(|form| &self.signature.forms[form]));
        if role == Some(Role::Hole)
            || matches!(term.head, Head::Meta(root, _) if self.signature.roots[root].is_context)
        {
            return visit(term, is_repeated);
        }
        let shielded =
            form.map_or(0, |form| form.shielded) | u64::from(matches!(role, Some(Role::Plug(_))));
        let is_repeated = is_repeated || matches!(term.head, Head::Repeat(_));
        for (slot, part) in term.parts.iter_mut().enumerate() {
            if slot >= 64 || shielded >> slot & 1 == 0 {
                self.each_hole(part, is_repeated, visit);
            }
        }
    }
}
