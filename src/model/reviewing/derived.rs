//! Mutants that follow from the rules: a premise or a rule dropped, an occurrence of a metavariable
//! parted from the others, or two of one sort swapped.

use crate::model::checking::{Change, Rule, Theory, VariantKind};
use crate::model::loaded::Model;
use crate::model::notation::{Head, Role, Term};
use crate::{Name, Span};

#[derive(Clone, Copy)]
enum Edit {
    DropRule,
    DropPremise(usize),
    /// Occurrences are numbered through the premises and then the conclusion.
    Part(usize),
    Swap(usize, usize),
    /// A form of the subset or context with this number.
    DropPattern(usize),
}

pub(crate) struct Derived {
    pub name: String,
    pub description: String,
    span: Span,
    /// The relation and the place among its repaired rules, or the subset and nothing.
    target: (usize, usize),
    edit: Edit,
}

fn repaired(theory: &Theory) -> crate::model::checking::Rules<'_> {
    theory.rules(
        theory
            .variants
            .iter()
            .filter(|variant| variant.kind == VariantKind::Repair)
            .flat_map(|variant| &variant.changes),
    )
}

/// A metavariable where it occurs, with the number of its premise. The conclusion's is the last.
struct Occurrence<'a> {
    term: &'a Term,
    root: usize,
    name: Name,
    phrase: usize,
}

fn occurrences(rule: &Rule) -> Vec<Occurrence<'_>> {
    let phrases = rule
        .premises
        .iter()
        .enumerate()
        .chain(rule.head.iter().map(|part| (rule.premises.len(), part)));
    let nodes = phrases.flat_map(|(phrase, term)| term.nodes().map(move |term| (phrase, term)));
    nodes
        .filter_map(|(phrase, term)| {
            if let Head::Meta(root, name) = term.head {
                Some(Occurrence { term, root, name, phrase })
            } else {
                None
            }
        })
        .collect()
}

fn slug(name: &str) -> String {
    let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-").to_lowercase()
}

impl Derived {
    pub(in crate::model) fn change(&self, theory: &Theory) -> Change {
        let rules = repaired(theory);
        let mut rule = match self.edit {
            Edit::DropPattern(at) => {
                let mut patterns = rules.patterns[self.target.0].to_vec();
                patterns.remove(at);
                return Change::Subset(self.target.0, patterns);
            }
            _ => rules.rules[self.target.0][self.target.1].clone(),
        };
        let mut heads: Vec<Head> =
            occurrences(&rule).iter().map(|occurrence| occurrence.term.head).collect();
        match self.edit {
            Edit::DropRule | Edit::DropPattern(_) => return Change::Without(rule.name),
            Edit::DropPremise(at) => {
                rule.premises.remove(at);
                return Change::Rule(rule);
            }
            Edit::Swap(one, other) => heads.swap(one, other),
            Edit::Part(at) => {
                if let Head::Meta(_, name) = &mut heads[at] {
                    *name = Name::new(&format!("{name}°"));
                }
            }
        }
        let mut heads = heads.into_iter();
        for phrase in rule.premises.iter_mut().chain(&mut rule.head) {
            phrase.each_mut(&mut |node| {
                if matches!(node.head, Head::Meta(..)) {
                    node.head = heads.next().unwrap_or(node.head);
                }
            });
        }
        Change::Rule(rule)
    }
}

impl Model {
    pub(crate) fn derived_mutants(&self) -> &[Derived] {
        self.derived.get_or_init(|| {
            let (rules, mut mutants) = (repaired(&self.theory), Vec::new());
            for (relation, rules) in rules.rules.iter().enumerate() {
                rules
                    .iter()
                    .enumerate()
                    .for_each(|(at, rule)| self.derive(rule, (relation, at), &mut mutants));
            }
            for (number, (subset, patterns)) in
                self.theory.subsets.iter().zip(rules.patterns).enumerate()
            {
                mutants.extend(patterns.iter().enumerate().map(|(at, pattern)| Derived {
                    name: format!("{}-without-form-{}", slug(&subset.name), at + 1),
                    description: format!("`{}` without `{}`", subset.name, self.quote(pattern)),
                    span: pattern.span,
                    target: (number, 0),
                    edit: Edit::DropPattern(at),
                }));
            }
            let mut taken: rustc_hash::FxHashSet<String> =
                self.theory.variants.iter().map(|variant| variant.name.clone()).collect();
            for mutant in &mut mutants {
                let stem = mutant.name.clone();
                for number in 2.. {
                    if taken.insert(mutant.name.clone()) {
                        break;
                    }
                    mutant.name = format!("{stem}-{number}");
                }
            }
            mutants
        })
    }

    fn derive(&self, rule: &Rule, target: (usize, usize), mutants: &mut Vec<Derived>) {
        let (signature, all) = (&self.theory.signature, occurrences(rule));
        let mut add = |suffix: String, description: String, span, edit| {
            mutants.push(Derived {
                name: format!("{}-{suffix}", slug(&rule.name)),
                description: format!("{} {description}", rule.name),
                span,
                target,
                edit,
            });
        };
        let place = |phrase: usize| {
            if phrase == rule.premises.len() {
                "its conclusion".to_owned()
            } else {
                format!("premise {}", phrase + 1)
            }
        };
        let shown =
            |occurrence: &Occurrence<'_>| crate::model::notation::at_index(occurrence.name, 'i');
        add("dropped".to_owned(), "is dropped".to_owned(), rule.span, Edit::DropRule);
        for (at, premise) in rule.premises.iter().enumerate() {
            add(
                format!("drop-{}", at + 1),
                format!("without `{}`", self.quote(premise)),
                premise.span,
                Edit::DropPremise(at),
            );
        }
        let is_plugged = |occurrence: &Occurrence<'_>| {
            let plugs = rule
                .premises
                .iter()
                .chain(&rule.head)
                .flat_map(Term::nodes)
                .filter(|node| matches!(signature.role_of(node), Some(Role::Plug(_))));
            plugs.into_iter().any(|plug| std::ptr::eq(&plug.parts[0], occurrence.term))
        };
        for (at, one) in all.iter().enumerate().filter(|(_, one)| !is_plugged(one)) {
            let same = |other: &&Occurrence<'_>| other.name == one.name;
            // Parting either of two occurrences gives the same rule.
            if all.iter().filter(same).count() > 2 || all[..at].iter().any(|other| same(&other)) {
                add(
                    format!("part-{}", at + 1),
                    format!("with another `{}` in {}", shown(one), place(one.phrase)),
                    one.term.span,
                    Edit::Part(at),
                );
            }
            for (later, other) in all.iter().enumerate().skip(at + 1).filter(|(_, other)| {
                other.phrase == one.phrase && other.name != one.name && !is_plugged(other)
            }) {
                let kind = |occurrence: &Occurrence<'_>| {
                    (
                        signature.roots[occurrence.root].sort,
                        occurrence
                            .name
                            .to_string()
                            .split_once('#')
                            .and_then(|(_, rest)| rest.chars().next()),
                    )
                };
                let is_alone = |occurrence: &Occurrence<'_>| {
                    all.iter().filter(|any| any.name == occurrence.name).count() == 1
                };
                if kind(one) == kind(other)
                    && !(is_alone(one) && is_alone(other) && one.root == other.root)
                {
                    let description = format!(
                        "with `{}` and `{}` swapped in {}",
                        shown(one),
                        shown(other),
                        place(one.phrase)
                    );
                    add(
                        format!("swap-{}-{}", at + 1, later + 1),
                        description,
                        one.term.span,
                        Edit::Swap(at, later),
                    );
                }
            }
        }
    }

    /// The file and line of a derived mutant.
    pub(crate) fn place_of(&self, mutant: &Derived) -> (&str, usize) {
        let (path, line, _) = self.sources.place(mutant.span);
        (path, line)
    }
}
