//! Checks the declarations in the order in which they depend on each other.

use super::{Lemma, Notation, Program, Theory, builtins, foreign, phrases, sorts};
use crate::Span;
use crate::engine::programs::handle::Facts;
use crate::model::notation::*;
use crate::model::reading::{Declarations, LemmaText, NotationText, Problem, ProgramText};

const MAX_RULES: usize = 5_000;

fn keep<T>(result: Result<T, Problem>, problems: &mut Vec<Problem>) -> Option<T> {
    result.map_err(|problem| problems.push(problem)).ok()
}

/// Gives `None` if the signature is at fault, since every rule would then seem to be too.
pub fn check(declared: &Declarations, problems: &mut Vec<Problem>) -> Option<Theory> {
    let known_before = problems.len();
    let (mut signature, mut subsets, mut relations) =
        (Signature::default(), Vec::new(), Vec::new());
    signature.dialect = declared.ott.dialect.clone();
    let sorts = keep(sorts::roots(&mut signature, declared, &mut subsets), problems)?;
    let forms = declared
        .sorts
        .iter()
        .zip(sorts)
        .flat_map(|(text, sort)| text.forms.iter().map(move |form| (sort, form)));
    let placed: Vec<_> = forms
        .filter_map(|(sort, text)| keep(sorts::constructor(&mut signature, sort, text), problems))
        .collect();
    for (id, attributes) in placed.into_iter().filter(|(_, attributes)| !attributes.is_empty()) {
        let mut form = signature.forms[id].clone();
        keep(sorts::place(&signature, &mut form, &attributes), problems);
        signature.forms[id] = form;
    }
    let numbers: Vec<_> = (declared.ott.defined.iter().map(|defined| &defined.text))
        .chain(&declared.relations)
        .filter_map(|text| keep(sorts::relation(&mut signature, &mut relations, text), problems))
        .collect();
    for text in &declared.closures {
        keep(sorts::closure(&mut signature, &mut relations, text), problems);
    }
    if problems.len() > known_before {
        return None;
    }
    let mut ott = foreign::Findings::default();
    let texts = foreign::opaque(&mut signature, &mut relations, declared, &mut ott.gaps);
    let texts = keep(texts, problems)?;
    signature.mark_variables();
    builtins::add(&mut signature, &relations, &subsets);
    let (grammar, notations) = notations(&mut signature, &texts, problems);
    signature.settle();
    for sort in signature
        .sorts
        .iter()
        .filter(|sort| sort.kind == Kind::Syntax && sort.least_size == usize::MAX)
    {
        let problem = Problem::new(sort.span, format!("`{}` has no finite term", sort.name));
        problems.push(problem.note("help: give it a form that does not lead back to it"));
    }
    if problems.len() > known_before {
        return None;
    }
    let (lemmas, examples, variants) = Default::default();
    let mut theory = Theory {
        signature,
        grammar,
        relations,
        subsets,
        notations,
        program: None,
        lemmas,
        examples,
        variants,
        ott,
    };
    let (foreign_numbers, numbers) = numbers.split_at(declared.ott.defined.len());
    theory.add_foreign_rules(declared, foreign_numbers);
    theory.add_rules(declared, numbers, problems);
    theory.add_statements(declared, problems);
    theory.refuse_gaps(problems);
    Some(theory)
}

/// A notation has the sort of its meaning, which may use other notations.
fn notations(
    signature: &mut Signature,
    texts: &[NotationText],
    problems: &mut Vec<Problem>,
) -> (Grammar, Vec<Notation>) {
    let (mut waiting, mut notations): (Vec<&NotationText>, _) =
        (texts.iter().collect(), Vec::new());
    loop {
        let grammar = Grammar::new(signature, false);
        let (mut unread, count) = (Vec::new(), waiting.len());
        for text in std::mem::take(&mut waiting) {
            let parse = |sort| phrases::term(&grammar, signature, &text.meaning, sort);
            match parse(PREMISE).or_else(|one| parse(ANY).map_err(|other| further(one, other))) {
                Ok(meaning) => {
                    let meaning = foreign::expanded(signature, &notations, &meaning);
                    let added = notation(signature, text, meaning, notations.len());
                    notations.extend(keep(added, problems));
                }
                Err(problem) => {
                    unread.push(problem);
                    waiting.push(text);
                }
            }
        }
        if waiting.len() == count {
            problems.append(&mut unread);
            return (grammar, notations);
        }
    }
}

fn further(one: Problem, other: Problem) -> Problem {
    if one.span.bytes().start > other.span.bytes().start || !one.notes.is_empty() {
        one
    } else {
        other
    }
}

fn notation(
    signature: &mut Signature,
    text: &NotationText,
    meaning: Term,
    number: usize,
) -> Result<Notation, Problem> {
    let sort = signature.sort_of(&meaning);
    let Shape { mut form, attributes } =
        declare(signature, sort, Role::Notation(number), &text.form)?;
    sorts::place(signature, &mut form, &attributes)?;
    if sort != PREMISE || !form.slots.contains(&PREMISE) {
        foreign::first_order(signature, &meaning)?;
    }
    if form.terminals().next().is_none() && form.slots.len() < 2 && !signature.dialect.is_ott {
        return Err(Problem::new(
            form.span,
            "this form needs a terminal, to tell it from its part",
        ));
    }
    if let Some(at) =
        (1..form.parameters.len()).find(|at| form.parameters[..*at].contains(&form.parameters[*at]))
    {
        return Err(Problem::new(
            form.parameters[at].span,
            "this notation has this metavariable twice",
        )
        .note("help: number them"));
    }
    Ok(Notation { form: signature.add_form(form), meaning })
}

fn repeated<'a>(
    what: &str,
    names: impl Iterator<Item = (&'a str, Span)>,
    problems: &mut Vec<Problem>,
) {
    let mut seen = rustc_hash::FxHashMap::default();
    for (name, span) in names {
        if let Some(first) = seen.insert(name, span) {
            problems.push(
                Problem::new(span, format!("two {what} are called `{name}`"))
                    .also(first, "the other"),
            );
        }
    }
}

impl Theory {
    fn add_rules(
        &mut self,
        declared: &Declarations,
        numbers: &[usize],
        problems: &mut Vec<Problem>,
    ) {
        let texts = declared
            .relations
            .iter()
            .zip(numbers)
            .flat_map(|(text, number)| text.rules.iter().map(move |rule| (rule, *number)));
        for (count, (text, relation)) in texts.enumerate() {
            if count == MAX_RULES {
                return problems.push(Problem::new(
                    text.conclusion.span,
                    format!("the model is over the limit of {MAX_RULES} rules"),
                ));
            }
            let Some(mut rule) = self.rule(text, problems) else { continue };
            if rule.relation != relation {
                let under = self.signature.forms[self.relations[relation].form].span;
                let problem =
                    Problem::new(rule.span, "this does not have the form under which it stands");
                problems.push(problem.also(under, "it should have this form"));
                continue;
            }
            if rule.name.is_empty() {
                rule.name = self.numbered_name(relation, self.relations[relation].rules.len() + 1);
            }
            self.relations[relation].rules.push(rule);
        }
        repeated("rules", self.every_rule().map(|rule| (&*rule.name, rule.span)), problems);
    }

    fn add_statements(&mut self, declared: &Declarations, problems: &mut Vec<Problem>) {
        let with_holes = Grammar::new(&self.signature, true);
        for text in &declared.subsets {
            let root = self.signature.metavariable(&text.roots[0].text);
            let Some(subset) = root.and_then(|(root, _)| self.signature.roots[root].subset) else {
                continue;
            };
            let mut patterns = self.patterns(&with_holes, subset, &text.patterns, problems);
            self.subsets[subset].patterns.append(&mut patterns);
        }
        self.program =
            declared.program.as_ref().and_then(|text| keep(self.program(text), problems));
        self.lemmas = declared.lemmas.iter().map(|text| self.lemma(text, problems)).collect();
        repeated("lemmas", self.lemmas.iter().map(|lemma| (&*lemma.name, lemma.span)), problems);
        if let Some(lemma) = self.lemmas.get(Facts::MAX_CLAIMS) {
            problems.push(Problem::new(
                lemma.span,
                format!("the model is over the limit of {} lemmas", Facts::MAX_CLAIMS),
            ));
        }
        self.examples = self.premises(&declared.examples, problems);
        for is_repair in [true, false] {
            for text in declared.variants.iter().filter(|text| text.is_repair == is_repair) {
                let variant = self.variant(text, &with_holes, problems);
                self.variants.push(variant);
            }
        }
        repeated(
            "repairs or mutants",
            self.variants.iter().map(|variant| (&*variant.name, variant.span)),
            problems,
        );
    }

    fn program(&self, text: &ProgramText) -> Result<Program, Problem> {
        let (root, name) = metavariable(&self.signature, &text.metavariable)?;
        let metavariable = Term::leaf(Head::Meta(root, name)).at(text.metavariable.span);
        let mut queries = [None, None];
        for (query, (result, premise)) in queries
            .iter_mut()
            .zip(&text.queries)
            .filter_map(|(query, text)| Some((query, text.as_ref()?)))
        {
            let premise = self.term(premise, PREMISE)?;
            if !premise.nodes().any(|node| *node == metavariable) {
                return Err(Problem::new(
                    premise.span,
                    format!("this premise does not mention the program, `{name}`"),
                ));
            }
            *query = Some((self.term(result, ANY)?, premise));
        }
        Ok(Program { metavariable, queries })
    }

    fn lemma(&self, text: &LemmaText, problems: &mut Vec<Problem>) -> Lemma {
        let case = text
            .case
            .as_ref()
            .and_then(|case| keep(self.term(case, list_of(ANY)), problems))
            .map(|list| list.parts.clone());
        let is_variable = |term: &Term| {
            term.nodes().all(|node| matches!(node.head, Head::Meta(..) | Head::Repeat(_)))
        };
        let strangers = case.iter().flatten().filter(|term| !is_variable(term));
        problems.extend(strangers.map(|term| Problem::new(term.span, "expected a metavariable")));
        if text.name.text == crate::engine::support::panics::PANIC {
            problems.push(Problem::new(
                text.name.span,
                "this name is taken: reports use it for a crash",
            ));
        }
        Lemma {
            name: text.name.text.clone(),
            source: text.source.clone(),
            case,
            hypotheses: self.premises(&text.hypotheses, problems),
            conclusions: self.premises(&text.conclusions, problems),
            span: text.name.span,
        }
    }
}
