//! A model with all its text parsed.

use crate::Span;
use crate::model::notation::{FormId, Grammar, Signature, SortId, Term};

pub struct Theory {
    pub signature: Signature,
    pub grammar: Grammar,
    pub relations: Vec<Relation>,
    pub subsets: Vec<Subset>,
    pub notations: Vec<Notation>,
    pub program: Option<Program>,
    pub lemmas: Vec<Lemma>,
    pub examples: Vec<Term>,
    pub variants: Vec<Variant>,
    pub ott: super::foreign::Findings,
}

#[derive(Clone, Copy, PartialEq)]
pub enum RelationKind {
    Judgment,
    Function,
    /// Of this judgment, with a bit for each slot that stays fixed.
    Closure {
        step: usize,
        fixed: u64,
    },
}

pub struct Relation {
    pub form: FormId,
    pub kind: RelationKind,
    pub rules: Vec<Rule>,
}

/// A rule of a judgment, or a clause of a function.
#[derive(Clone)]
pub struct Rule {
    pub name: String,
    pub relation: usize,
    pub premises: Vec<Term>,
    /// The parts of the conclusion, and last the result of a clause.
    pub head: Vec<Term>,
    pub span: Span,
}

/// A subset or a context.
pub struct Subset {
    pub name: String,
    pub sort: SortId,
    /// For a context, the sort of its hole.
    pub hole: Option<SortId>,
    pub patterns: Vec<Term>,
}

pub struct Notation {
    pub form: FormId,
    pub meaning: Term,
}

pub struct Program {
    pub metavariable: Term,
    /// For `type` and for `eval`: the result, and the premise that gives it.
    pub queries: [Option<(Term, Term)>; 2],
}

pub struct Lemma {
    pub name: String,
    pub source: String,
    /// The metavariables that make its case, if it names them.
    pub case: Option<Vec<Term>>,
    pub hypotheses: Vec<Term>,
    pub conclusions: Vec<Term>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum VariantKind {
    Repair,
    Mutant,
}

pub struct Variant {
    pub kind: VariantKind,
    pub name: String,
    pub description: String,
    pub changes: Vec<Change>,
    pub span: Span,
}

pub enum Change {
    /// Replaces the rule or clause of its name, or is added.
    Rule(Rule),
    Without(String),
    Clauses(usize, Vec<Rule>),
    Subset(usize, Vec<Term>),
}

/// The rules and patterns of a model with some of its variants.
pub struct Rules<'a> {
    /// For each relation.
    pub rules: Vec<Vec<&'a Rule>>,
    /// For each subset.
    pub patterns: Vec<&'a [Term]>,
}

impl Theory {
    pub fn rules<'a>(&'a self, changes: impl Iterator<Item = &'a Change>) -> Rules<'a> {
        let mut rules: Vec<Vec<&Rule>> =
            self.relations.iter().map(|relation| relation.rules.iter().collect()).collect();
        let mut patterns: Vec<&[Term]> =
            self.subsets.iter().map(|subset| &*subset.patterns).collect();
        for change in changes {
            match change {
                Change::Rule(new) => {
                    match rules[new.relation].iter_mut().find(|old| old.name == new.name) {
                        Some(old) => *old = new,
                        None => rules[new.relation].push(new),
                    }
                }
                Change::Without(name) => {
                    rules.iter_mut().for_each(|rules| rules.retain(|rule| rule.name != *name));
                }
                Change::Clauses(function, clauses) => rules[*function] = clauses.iter().collect(),
                Change::Subset(subset, new) => patterns[*subset] = new,
            }
        }
        Rules { rules, patterns }
    }

    /// The rules as published, then those of each variant.
    pub fn every_rule(&self) -> impl Iterator<Item = &Rule> {
        let changed =
            self.variants.iter().flat_map(|variant| &variant.changes).flat_map(Change::rules);
        self.relations.iter().flat_map(|relation| &relation.rules).chain(changed)
    }

    /// The conclusion of a rule, or the call on the left of a clause, with these parts.
    pub fn call(&self, relation: usize, mut parts: Vec<Term>) -> Term {
        let form = self.relations[relation].form;
        parts.truncate(self.signature.forms[form].slots.len());
        Term::new(crate::model::notation::Head::Form(form), parts)
    }
}

impl Change {
    pub fn rules(&self) -> &[Rule] {
        match self {
            Change::Rule(rule) => std::slice::from_ref(rule),
            Change::Clauses(_, rules) => rules,
            Change::Without(_) | Change::Subset(..) => &[],
        }
    }
}
