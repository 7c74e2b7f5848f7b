//! Checks what Ott files declare. A form with no meaning, or a rule that cannot be read, leaves a
//! gap, which is an error only if a lemma, an example or a query depends on it.

use fixedbitset::FixedBitSet;

use super::sorts::{relation, same_shape, sort_named};
use super::{Change, Notation, Relation, RelationKind, Rule, Theory};
use crate::Span;
use crate::model::notation::*;
use crate::model::reading::{Declarations, NotationText, Problem, RelationText, RuleText, Text};

const OVER_PREMISES: &str = "help: a `notation` can spell it with `not`, `and` and `or`; otherwise state the rule again in the model, under its name";

/// What is missing from the meaning of a form.
pub struct Gap {
    pub form: FormId,
    pub problem: Problem,
    /// Whether Ott has a meaning for it that we cannot read.
    pub is_unread: bool,
}

#[derive(Default)]
pub struct Findings {
    pub gaps: Vec<Gap>,
    /// The lines that have two readings, of which `parsing` chooses neither.
    pub ambiguous: Vec<Problem>,
    /// How many rules of judgments were read, and how many were not.
    pub counts: [usize; 2],
}

/// Gives each opaque form the model's meaning, or else a gap. The result is every notation.
pub fn opaque(
    signature: &mut Signature,
    relations: &mut Vec<Relation>,
    declared: &Declarations,
    gaps: &mut Vec<Gap>,
) -> Result<Vec<NotationText>, Problem> {
    let mut notations = declared.notations.clone();
    if declared.ott.opaque.is_empty() {
        return Ok(notations);
    }
    let probe = |signature: &mut Signature, text: &Text| {
        declare(signature, PREMISE, Role::Notation(0), text).map(|shape| shape.form)
    };
    let given: Vec<Form> =
        notations.iter().map(|text| probe(signature, &text.form)).collect::<Result<_, _>>()?;
    for opaque in &declared.ott.opaque {
        let form = probe(signature, &opaque.form)?;
        let sort = opaque.returns.as_ref().map_or(Ok(PREMISE), |it| sort_named(signature, it))?;
        let is_it = |other: &Form| other.sort == sort && same_shape(signature, other, &form);
        if let Some(at) = given.iter().position(|other| same_shape(signature, other, &form)) {
            if given[at].name.is_empty() && !form.name.is_empty() {
                notations[at].form.text += &format!(" @name {}", form.name);
            }
        } else if let Some(own) = signature.forms.iter().position(is_it) {
            let own = &mut signature.forms[own];
            if own.name.is_empty() {
                (own.name, own.level, own.associativity) =
                    (form.name, form.level, form.associativity);
            }
        } else if let Some(meaning) = opaque.meaning.clone() {
            notations.push(NotationText { form: opaque.form.clone(), meaning });
        } else {
            let (form_text, returns) = (opaque.form.clone(), opaque.returns.clone());
            let text = RelationText { form: form_text, returns, rules: Vec::new() };
            let number = relation(signature, relations, &text)?;
            let kind = if sort == PREMISE { "judgment" } else { "function" };
            let problem = Problem::new(
                opaque.form.span,
                format!("`{}` has no meaning", signature.print_form(&form)),
            )
            .note(format!("help: give the model a `notation` or a `{kind}` of this form"));
            gaps.push(Gap { form: relations[number].form, problem, is_unread: false });
        }
    }
    Ok(notations)
}

/// Replaces the notations over premises and contexts by their meanings, since neither is a value.
pub fn expanded(signature: &Signature, notations: &[Notation], term: &Term) -> Term {
    term.replacing(&mut |node| {
        let Some(Role::Notation(number)) = signature.role_of(node) else { return None };
        let Notation { form, meaning } = notations.get(number)?;
        let form = &signature.forms[*form];
        let slot = |part: &Term| form.parameters.iter().position(|parameter| parameter == part);
        let is_closed = |part: &Term| !matches!(part.head, Head::Meta(..)) || slot(part).is_some();
        if form.shielded == 0 && !form.slots.contains(&PREMISE) || !meaning.nodes().all(is_closed) {
            return None;
        }
        let parts: Vec<Term> =
            node.parts.iter().map(|part| expanded(signature, notations, part)).collect();
        Some(meaning.replacing(&mut |part| Some(parts[slot(part)?].clone())).at(node.span))
    })
}

/// Refuses a premise that stands as a part of anything but a connective.
pub fn first_order(signature: &Signature, term: &Term) -> Result<(), Problem> {
    let takes_premise = |node: &&Term| match node.head {
        Head::Meta(root, _) => signature.roots[root].sort == PREMISE,
        Head::Form(form) => {
            let form = &signature.forms[form];
            !matches!(form.role, Role::Builtin(_))
                && form.slots.iter().any(|slot| [PREMISE, list_of(PREMISE)].contains(slot))
        }
        _ => false,
    };
    term.nodes().find(takes_premise).map_or(Ok(()), |node| {
        let shown = node.form().map_or_else(
            || signature.print(node),
            |form| signature.print_form(&signature.forms[form]),
        );
        Err(Problem::new(node.span, format!("`{shown}` has no meaning")).note(OVER_PREMISES))
    })
}

impl Theory {
    /// `numbers` has the relation of each definition.
    pub fn add_foreign_rules(&mut self, declared: &Declarations, numbers: &[usize]) {
        let own = declared.relations.iter().flat_map(|relation| &relation.rules);
        let restated: Vec<&String> =
            own.filter_map(|rule| Some(&rule.name.as_ref()?.text)).collect();
        for (defined, &relation) in declared.ott.defined.iter().zip(numbers) {
            let mut failed = defined.unread.clone();
            for text in &defined.text.rules {
                match self.foreign_rule(text, relation) {
                    Ok(rule) => {
                        self.note_ambiguities(text, &rule);
                        self.relations[relation].rules.push(rule);
                    }
                    Err(problem) => failed.push((text.name.clone(), problem)),
                }
            }
            let is_unread = |problem: &Problem| !problem.notes.iter().any(|it| it == OVER_PREMISES);
            if defined.text.returns.is_none() {
                let unread = failed.iter().filter(|(_, problem)| is_unread(problem)).count();
                self.ott.counts[0] += defined.text.rules.len() + defined.unread.len() - unread;
                self.ott.counts[1] += unread;
            }
            for (name, mut problem) in failed {
                let name = name.map_or_else(|| "this clause".to_owned(), |name| name.text);
                if !restated.contains(&&name) {
                    let is_unread = is_unread(&problem);
                    let verb = if is_unread { "read" } else { "run" };
                    problem.message = format!("cannot {verb} {name}: {}", problem.message);
                    let form = self.relations[relation].form;
                    self.ott.gaps.push(Gap { form, problem, is_unread });
                }
            }
        }
        for (name, problem) in &declared.ott.unread_forms {
            let is_its = |form: &Form| form.name == *name && form.binders.is_empty();
            let gap = |form| Gap { form, problem: problem.clone(), is_unread: true };
            self.ott.gaps.extend(self.signature.forms.iter().position(is_its).map(gap));
        }
    }

    fn foreign_rule(&self, text: &RuleText, relation: usize) -> Result<Rule, Problem> {
        let attempt = |conclusion: Text| {
            let (name, premises, mut problems) = (text.name.clone(), text.premises.clone(), vec![]);
            let rule = self.rule(&RuleText { name, premises, conclusion }, &mut problems);
            let elsewhere =
                || Problem::new(text.conclusion.span, "it has the form of another definition");
            match problems.into_iter().next() {
                Some(problem) => Err(problem),
                None => rule.filter(|rule| rule.relation == relation).ok_or_else(elsewhere),
            }
        };
        // Ott reads a conclusion only as the form under which it stands.
        let mark = &self.signature.forms[self.relations[relation].form].name;
        let marked =
            Text { text: format!(":{mark}: {}", text.conclusion.text), ..text.conclusion.clone() };
        let mut rule = attempt(text.conclusion.clone())
            .or_else(|problem| attempt(marked).map_err(|_| problem))?;
        if rule.name.is_empty() {
            rule.name = self.numbered_name(relation, self.relations[relation].rules.len() + 1);
        }
        Ok(rule)
    }

    fn note_ambiguities(&mut self, text: &RuleText, rule: &Rule) {
        let signature = &self.signature;
        for line in text.premises.iter().chain([&text.conclusion]) {
            let Ok(term) = self.term(line, PREMISE) else { continue };
            let names: Vec<&String> =
                term.nodes().filter_map(|node| Some(&signature.forms[node.form()?].name)).collect();
            let levels = names.iter().filter_map(|name| signature.dialect.levels.get(*name));
            let is_settled = levels.flat_map(|it| &it.rivals).any(|rival| names.contains(&rival));
            if !is_settled && self.grammar.needs_precedence(signature, line) {
                let shown = signature.print(&signature.grouped(&term));
                let problem =
                    Problem::new(line.span, format!("this line of {} has two readings", rule.name));
                self.ott.ambiguous.push(problem.note(format!("note: it is read as {shown:.300}")));
            }
        }
    }

    /// The gaps that these terms depend on under any variant, each with a place that leads to it.
    pub fn gaps_under<'a>(&'a self, terms: impl Iterator<Item = &'a Term>) -> Vec<(&'a Gap, Span)> {
        let (mut found, mut ahead) = (Vec::new(), Vec::from_iter(terms));
        let mut forms = FixedBitSet::with_capacity(self.signature.forms.len());
        let mut subsets = FixedBitSet::with_capacity(self.subsets.len());
        while let Some(term) = ahead.pop().filter(|_| !self.ott.gaps.is_empty()) {
            ahead.extend(&term.parts);
            if let Head::Meta(root, _) = term.head
                && let Some(subset) =
                    self.signature.roots[root].subset.filter(|it| !subsets.put(*it))
            {
                ahead.extend(&self.subsets[subset].patterns);
                for change in self.variants.iter().flat_map(|variant| &variant.changes) {
                    if let Change::Subset(_, patterns) = change {
                        ahead.extend(patterns);
                    }
                }
            }
            let mut next = term.form();
            while let Some(form) = next.take().filter(|form| !forms.put(*form)) {
                let gaps = self.ott.gaps.iter().filter(|gap| gap.form == form);
                found.extend(gaps.map(|gap| (gap, term.span)));
                match self.signature.forms[form].role {
                    Role::Notation(number) => ahead.push(&self.notations[number].meaning),
                    Role::Relation(number) => {
                        if let RelationKind::Closure { step, .. } = self.relations[number].kind {
                            next = Some(self.relations[step].form);
                        }
                        let rules = self.every_rule().filter(|rule| rule.relation == number);
                        ahead.extend(rules.flat_map(|rule| rule.premises.iter().chain(&rule.head)));
                    }
                    _ => {}
                }
            }
        }
        found
    }

    pub fn refuse_gaps(&self, problems: &mut Vec<Problem>) {
        let lemmas = self.lemmas.iter().map(|lemma| {
            let terms = lemma.hypotheses.iter().chain(&lemma.conclusions);
            (format!("the lemma `{}`", lemma.name), Vec::from_iter(terms))
        });
        let queries = self.program.iter().flat_map(|program| program.queries.iter().flatten());
        let queries = queries.flat_map(|(result, premise)| [result, premise]).collect();
        let others = [
            ("an example".to_owned(), self.examples.iter().collect()),
            ("`program`".to_owned(), queries),
        ];
        for (user, terms) in lemmas.chain(others) {
            problems.extend(self.gaps_under(terms.into_iter()).into_iter().map(|(gap, place)| {
                let mut problem = gap.problem.clone().also(place, "it is needed here");
                problem.notes.insert(0, format!("note: {user} depends on it"));
                problem
            }));
        }
    }
}
