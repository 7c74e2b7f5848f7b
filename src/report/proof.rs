//! The derivations of one check as trees, with the failing steps marked, ready to be laid out.

use crate::engine::calculus::context::Detail;
use crate::engine::calculus::derivation::Derivations;
use crate::{Program, Property, Report};

/// Conclusions are cut to this many characters.
const LONGEST_CONCLUSION: usize = 600;

pub struct Tree {
    pub rule: &'static str,
    pub conclusion: String,
    /// Why this step is marked, each as it would follow "this step": `fails premise 2: …`.
    pub failures: Vec<String>,
    pub premises: Vec<Premise>,
}

pub enum Premise {
    Inline(Tree),
    /// The part with this number, which stands on its own.
    Named(usize),
}

/// A derivation that stands on its own: one of a section's, or a named part of one.
pub struct Part {
    pub name: Option<usize>,
    pub tree: Tree,
}

pub struct Section {
    pub title: String,
    pub parts: Vec<Part>,
}

pub struct Explanation {
    pub report: Report,
    pub sections: Vec<Section>,
}

pub const TRUNCATED: &str =
    "The derivations are too large to record whole, so later steps are left out.";

impl Tree {
    pub fn inline_premises(&self) -> impl Iterator<Item = &Tree> {
        self.premises.iter().filter_map(|premise| {
            if let Premise::Inline(tree) = premise { Some(tree) } else { None }
        })
    }

    fn respell(&mut self, spell: &dyn Fn(&str) -> String) {
        self.conclusion = spell(&self.conclusion);
        for premise in &mut self.premises {
            if let Premise::Inline(tree) = premise {
                tree.respell(spell);
            }
        }
    }

    pub fn has_failure(&self) -> bool {
        !self.failures.is_empty() || self.inline_premises().any(Tree::has_failure)
    }

    pub fn height(&self) -> usize {
        1 + self.inline_premises().map(Tree::height).max().unwrap_or(0)
    }
}

impl Explanation {
    /// Changes the text of every judgment.
    pub fn respell(&mut self, spell: &dyn Fn(&str) -> String) {
        for section in &mut self.sections {
            section.title = spell(&section.title);
            section.parts.iter_mut().for_each(|part| part.tree.respell(spell));
        }
    }

    /// Checks the program. Premises are moved into named parts until every tree `fits`.
    pub fn new(property: Property, program: &Program, fits: &dyn Fn(&Tree) -> bool) -> Explanation {
        let report = property.report(program, Detail::Recorded);
        let mut builder = Builder {
            derivations: &report.derivations,
            failures: failures(&report),
            fits,
            parts: Vec::new(),
            named: 0,
        };
        let sections = report
            .derivations
            .sections
            .iter()
            .filter(|section| !section.roots.is_empty())
            .map(|section| {
                for root in &section.roots {
                    let tree = builder.tree(*root);
                    builder.parts.push(Part { name: None, tree });
                }
                Section { title: section.title.clone(), parts: std::mem::take(&mut builder.parts) }
            });
        Explanation { sections: sections.collect(), report }
    }
}

/// For each step, what fails there. A claim marks the step that its evidence names, and in each
/// earlier section the first step about the same occurrence.
fn failures(report: &Report) -> Vec<Vec<String>> {
    let Derivations { steps, sections, .. } = &report.derivations;
    let mut failures: Vec<Vec<String>> = steps
        .iter()
        .map(|step| step.failure.iter().map(|why| format!("fails {why}")).collect())
        .collect();
    let starts: Vec<usize> = sections
        .iter()
        .filter_map(|section| section.roots.first().copied())
        .chain([steps.len()])
        .collect();
    for (claim, evidence) in
        report.claims.iter().filter_map(|claim| Some((claim, claim.evidence.as_ref()?)))
    {
        let named = evidence.step.and_then(|step| step.0).map(|step| step as usize);
        let place =
            evidence.spans.first().map(|span| span.bytes()).filter(|bytes| !bytes.is_empty());
        for section in starts.windows(2).map(|bounds| bounds[0]..bounds[1]) {
            let same_place =
                || section.clone().find(|step| Some(steps[*step].span.bytes()) == place);
            if let Some(step) = named.filter(|step| section.contains(step)).or_else(same_place) {
                if Some(step) == named {
                    failures[step].push(format!("fails {}: {}", claim.claim, claim.reason));
                    break;
                }
                failures[step]
                    .push(format!("is about the occurrence at which {} fails", claim.claim));
            }
        }
    }
    failures
}

struct Builder<'a> {
    derivations: &'a Derivations,
    failures: Vec<Vec<String>>,
    fits: &'a dyn Fn(&Tree) -> bool,
    parts: Vec<Part>,
    named: usize,
}

impl Builder<'_> {
    fn tree(&mut self, at: usize) -> Tree {
        let step = &self.derivations.steps[at];
        let conclusion = match &step.conclusion {
            Some(text) if text.chars().count() > LONGEST_CONCLUSION => {
                format!("{text:.LONGEST_CONCLUSION$}…")
            }
            Some(text) => text.clone(),
            None => "(no conclusion)".to_owned(),
        };
        let premises =
            step.premises.iter().map(|premise| Premise::Inline(self.tree(*premise))).collect();
        let mut tree = Tree {
            rule: step.rule,
            conclusion,
            failures: std::mem::take(&mut self.failures[at]),
            premises,
        };
        let mut tallest_first: Vec<(usize, usize)> =
            tree.inline_premises().map(Tree::height).enumerate().collect();
        tallest_first.sort_by_key(|(_, height)| std::cmp::Reverse(*height));
        for (premise, _) in tallest_first {
            if (self.fits)(&tree) {
                break;
            }
            self.named += 1;
            if let Premise::Inline(cut) =
                std::mem::replace(&mut tree.premises[premise], Premise::Named(self.named))
            {
                self.parts.push(Part { name: Some(self.named), tree: cut });
            }
        }
        tree
    }
}
