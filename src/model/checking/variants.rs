//! Checks repairs and mutants.

use super::{Change, RelationKind, Rule, Theory, Variant, VariantKind};
use crate::model::notation::{Grammar, metavariable};
use crate::model::reading::{ChangeText, Problem, Text, VariantText};

impl Theory {
    /// The repairs are checked first, so that a mutant can speak of their rules.
    pub fn variant(
        &self,
        text: &VariantText,
        with_holes: &Grammar,
        problems: &mut Vec<Problem>,
    ) -> Variant {
        let (mut changes, mut unnamed) = (Vec::new(), Vec::new());
        for change in &text.changes {
            let added = match change {
                ChangeText::Rule(rule) => self.rule(rule, problems).map_or(Ok(()), |rule| {
                    unnamed.extend(rule.name.is_empty().then_some(rule.relation));
                    self.add_rule(rule, &mut changes)
                }),
                ChangeText::Clause(which, rule) => {
                    self.rule(rule, problems).map_or(Ok(()), |rule| {
                        changes.push(Change::Rule(Rule {
                            name: self.clause_name(which, &rule)?,
                            ..rule
                        }));
                        Ok(())
                    })
                }
                ChangeText::Without(name) => {
                    self.rule_name(name).map(|name| changes.push(Change::Without(name)))
                }
                ChangeText::Subset(subset) => metavariable(&self.signature, &subset.roots[0])
                    .and_then(|(root, _)| {
                        let number = self.signature.roots[root].subset;
                        let number = number.filter(|number| {
                            self.subsets[*number].hole.is_some() == subset.hole.is_some()
                        });
                        let number = number.ok_or_else(|| {
                            Problem::new(
                                subset.roots[0].span,
                                "the model has no such subset or context to replace",
                            )
                        })?;
                        changes.push(Change::Subset(
                            number,
                            self.patterns(with_holes, number, &subset.patterns, problems),
                        ));
                        Ok(())
                    }),
            };
            problems.extend(added.err());
        }
        // Clauses that all have the names of old ones are rules that replace just those.
        let is_old = |clause: &Rule| {
            self.relations[clause.relation].rules.iter().any(|old| old.name == clause.name)
        };
        let singly = |change: Change| match change {
            Change::Clauses(function, clauses)
                if !unnamed.contains(&function) && clauses.iter().all(is_old) =>
            {
                clauses.into_iter().map(Change::Rule).collect()
            }
            change => vec![change],
        };
        let changes = changes.into_iter().flat_map(singly).collect();
        let kind = if text.is_repair { VariantKind::Repair } else { VariantKind::Mutant };
        Variant {
            kind,
            name: text.name.text.clone(),
            description: text.change.clone(),
            changes,
            span: text.span,
        }
    }

    fn add_rule(&self, mut rule: Rule, changes: &mut Vec<Change>) -> Result<(), Problem> {
        if self.relations[rule.relation].kind == RelationKind::Function {
            let is_its = |change: &Change| matches!(change, Change::Clauses(function, _) if *function == rule.relation);
            let at = changes.iter().position(is_its).unwrap_or_else(|| {
                changes.push(Change::Clauses(rule.relation, Vec::new()));
                changes.len() - 1
            });
            if let Change::Clauses(_, clauses) = &mut changes[at] {
                if rule.name.is_empty() {
                    rule.name = self.numbered_name(rule.relation, clauses.len() + 1);
                }
                clauses.push(rule);
            }
            return Ok(());
        }
        if rule.name.is_empty() {
            return Err(Problem::new(
                rule.span,
                "this rule needs a name after its dashes, to tell which rule it replaces",
            ));
        }
        if let Some(other) = self
            .every_rule()
            .find(|other| other.name == rule.name && other.relation != rule.relation)
        {
            let message = format!("`{}` is a rule of another judgment", rule.name);
            return Err(Problem::new(rule.span, message).also(other.span, "here"));
        }
        changes.push(Change::Rule(rule));
        Ok(())
    }

    fn rule_name(&self, name: &Text) -> Result<String, Problem> {
        let known = || self.every_rule().map(|rule| rule.name.as_str());
        let found = known().find(|known| *known == name.on_one_line());
        found.map(str::to_owned).ok_or_else(|| Problem::unknown("rule", name, known()))
    }

    /// The name of the clause that `which` numbers or names.
    fn clause_name(&self, which: &Text, new: &Rule) -> Result<String, Problem> {
        let clauses = &self.relations[new.relation].rules;
        let numbered =
            which.text.parse::<usize>().ok().and_then(|number| clauses.get(number.checked_sub(1)?));
        let found = numbered.or_else(|| clauses.iter().find(|clause| clause.name == which.text));
        let missing = || {
            Problem::new(
                which.span,
                format!("expected a number from 1 to {}, or the name of a clause", clauses.len()),
            )
        };
        found.map(|clause| clause.name.clone()).ok_or_else(missing)
    }
}
