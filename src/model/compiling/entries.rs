//! Makes the clauses of each rule, subset, closure, lemma and query.

use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;

use super::lowering::{Goals, Lowering};
use super::scope::Scope;
use super::*;
use crate::Name;
use crate::model::checking::{Lemma, RelationKind, Rule, Rules, Theory};
use crate::model::notation::*;

/// `coverage` gives the place of a rule's name in the table of rules.
pub fn compile(
    theory: &Theory,
    rules: &Rules<'_>,
    coverage: &dyn Fn(&str) -> Option<usize>,
) -> Code {
    static COMPILED: AtomicU64 = AtomicU64::new(0);
    let identity = COMPILED.fetch_add(1, Ordering::Relaxed);
    let (mut code, mut helpers) = (Code { identity, ..Code::default() }, FxHashMap::default());
    for relation in &theory.relations {
        let form = &theory.signature.forms[relation.form];
        let (kind, result) = match relation.kind {
            RelationKind::Judgment => (PredicateKind::Judgment, None),
            RelationKind::Function => (PredicateKind::Function, Some(form.sort)),
            RelationKind::Closure { .. } => (PredicateKind::Closure, None),
        };
        code.add_predicate(kind, form.slots.iter().copied().chain(result).collect(), Waits::Never);
    }
    for subset in &theory.subsets {
        let predicate = match subset.hole {
            None => code.add_predicate(PredicateKind::Subset, vec![subset.sort], Waits::ForAll(1)),
            Some(hole) => code.add_predicate(
                PredicateKind::Context,
                vec![subset.sort, hole, subset.sort],
                Waits::ForAny(0b101),
            ),
        };
        code.predicates[predicate].subject = code.predicates[predicate].sorts.len() - 1;
    }
    let (variables, scope, goals, settled, columns) = Default::default();
    let mut lowering = Lowering {
        theory,
        code: &mut code,
        helpers: &mut helpers,
        variables,
        scope,
        goals,
        settled,
        columns,
    };
    rules.rules.iter().flatten().for_each(|rule| lowering.rule(rule, coverage(&rule.name)));
    for (subset, patterns) in rules.patterns.iter().enumerate() {
        patterns.iter().for_each(|pattern| lowering.pattern(subset, pattern));
    }
    (0..theory.relations.len()).for_each(|relation| lowering.closure(relation));
    lowering.queries();
    theory.lemmas.iter().for_each(|lemma| lowering.lemma(lemma));
    modes::infer(&mut code, theory);
    sorts::classify(&mut code, &theory.signature);
    growth::prepare(&mut code, theory);
    linking::link(&mut code, &theory.signature);
    growth::write_menus(&mut code, &theory.signature);
    routines::plan_routines(&mut code, &theory.signature);
    code
}

impl Lowering<'_> {
    fn begin<'t>(&mut self, terms: impl Iterator<Item = &'t Term> + Clone) {
        (self.variables, self.settled, self.scope) = (Vec::new(), Vec::new(), Scope::of(terms));
    }

    fn rule(&mut self, rule: &Rule, coverage: Option<usize>) {
        self.begin(rule.head.iter().chain(&rule.premises));
        let is_clause = self.theory.relations[rule.relation].kind == RelationKind::Function;
        let (arguments, result) = rule.head.split_at(rule.head.len() - usize::from(is_clause));
        let mut head = self.terms(arguments);
        let Goals { mut matching, calls, checks } = std::mem::take(&mut self.goals);
        matching.extend(checks);
        let mut goals = matching;
        goals.append(&mut self.premises(&rule.premises));
        let runs_backwards = |goal: &Goal| !matches!(goal.op, Op::Generalise(_) | Op::Fresh);
        goals
            .extend(calls.into_iter().map(|goal| Goal { is_early: runs_backwards(&goal), ..goal }));
        if let [result] = result {
            let place = Pattern::Variable(self.temporary(self.signature().sort_of(result)));
            let value = self.term_as(result, Some(&place));
            let equal = (value != place).then(|| Goal {
                is_early: true,
                ..Goal::new(Op::Equal, vec![place.clone(), value])
            });
            goals.push(Goal::new(Op::Commit, Vec::new()));
            goals.append(&mut self.flush(equal));
            head.push(place);
        }
        let origin = Origin { name: rule.name.clone(), coverage, premises: rule.premises.clone() };
        self.code.add_clause(rule.relation, head, goals, &self.variables).origin = Some(origin);
    }

    /// One form of a subset or a context.
    fn pattern(&mut self, subset: usize, pattern: &Term) {
        let (mut pattern, mut count) = (pattern.clone(), 0);
        // Each occurrence of a metavariable is independent, and so is the length of each list.
        fn separate(term: &mut Term, index: Option<char>, count: &mut u32) {
            *count += 1;
            let index = match &mut term.head {
                Head::Repeat(index) => {
                    *index = char::from_u32(0x4e00 + *count).unwrap_or('n');
                    Some(*index)
                }
                _ => index,
            };
            if let Head::Meta(_, name) = &mut term.head {
                let list = index
                    .filter(|_| name.to_string().contains('#'))
                    .map(|index| format!("#{index}"));
                *name = Name::new(&format!("_{count}_{}", list.unwrap_or_default()));
            }
            term.parts.iter_mut().for_each(|part| separate(part, index, count));
        }
        separate(&mut pattern, None, &mut count);
        self.begin([&pattern].into_iter());
        let predicate = self.subset_predicate(subset);
        let Some(hole) = self.theory.subsets[subset].hole else {
            let head = vec![self.term(&pattern)];
            let goals = self.flush([]);
            self.code.add_clause(predicate, head, goals, &self.variables);
            return;
        };
        let (signature, place) = (self.signature(), Name::new("_hole"));
        let (mut inner, mut sort) = (None, hole);
        self.theory.each_hole(&mut pattern, false, &mut |term, _| {
            if let Head::Meta(root, _) = term.head {
                (inner, sort) = (signature.roots[root].subset, signature.roots[root].sort);
            }
            let plain =
                signature.roots.iter().position(|root| root.sort == sort && root.subset.is_none());
            term.head = Head::Meta(plain.unwrap_or(0), place);
        });
        let filling = Pattern::Variable(self.temporary(hole));
        let empty = self.node(signature.sorts[hole].hole.unwrap_or(0), Vec::new());
        let [within, frame] = inner.map_or([filling.clone(), empty], |_| {
            [(); 2].map(|()| Pattern::Variable(self.temporary(sort)))
        });
        let mut side = |part: &Pattern| {
            self.scope.meanings.insert(place, part.clone());
            (self.term(&pattern), self.flush([]))
        };
        let ((whole, mut goals), (context, rebuilding)) = (side(&within), side(&frame));
        goals.extend(inner.map(|inner| {
            Goal::new(Op::Call(self.subset_predicate(inner)), vec![frame, filling.clone(), within])
        }));
        goals.extend(rebuilding);
        self.code.add_clause(predicate, vec![context, filling, whole], goals, &self.variables);
    }

    fn closure(&mut self, relation: usize) {
        let RelationKind::Closure { step, fixed } = self.theory.relations[relation].kind else {
            return;
        };
        self.begin([].into_iter());
        let sorts = self.code.predicates[relation].sorts.clone();
        let moving: Vec<usize> = (0..sorts.len()).filter(|slot| !has(fixed, *slot)).collect();
        let (before, after) = moving.split_at(moving.len() / 2);
        let mut new = |sorts: &mut dyn Iterator<Item = SortId>| {
            sorts.map(|sort| Pattern::Variable(self.temporary(sort))).collect::<Vec<_>>()
        };
        let (all, run) = (new(&mut sorts.iter().copied()), new(&mut [NUMBER].into_iter()));
        let [next, known] = [(); 2].map(|()| new(&mut before.iter().map(|slot| sorts[*slot])));
        let start: Vec<Pattern> = before.iter().map(|slot| all[*slot].clone()).collect();
        let with = |slots: &[usize], state: &[Pattern]| {
            let mut arguments = all.clone();
            slots.iter().zip(state).for_each(|(slot, part)| arguments[*slot] = part.clone());
            arguments
        };
        let in_run = |arguments: Vec<Pattern>| [arguments, run.clone()].concat();
        let reach = self.code.add_predicate(
            PredicateKind::Helper,
            [&sorts[..], &[NUMBER]].concat(),
            Waits::Never,
        );
        let begin = vec![
            Goal::new(Op::Begin, in_run(start.clone())),
            Goal::new(Op::Call(reach), in_run(all.clone())),
        ];
        let go_on = vec![
            Goal::new(Op::Call(step), with(after, &next)),
            Goal::new(Op::Visit, [&run[..], &next, &known].concat()),
            Goal::new(Op::Call(reach), in_run(with(before, &known))),
        ];
        self.code.add_clause(relation, all.clone(), begin, &self.variables);
        self.code.add_clause(reach, in_run(with(after, &start)), Vec::new(), &self.variables);
        self.code.add_clause(reach, in_run(all.clone()), go_on, &self.variables);
    }

    fn entry(&mut self, head: Vec<Pattern>, goals: Vec<Goal>, premises: &[Term]) -> PredicateId {
        let sort = |pattern: &Pattern| {
            pattern.as_variable().map_or(ANY, |variable| self.variables[variable].sort)
        };
        let predicate = self.code.add_predicate(
            PredicateKind::Entry,
            head.iter().map(sort).collect(),
            Waits::Never,
        );
        let origin = Origin { name: String::new(), coverage: None, premises: premises.to_vec() };
        self.code.add_clause(predicate, head, goals, &self.variables).origin = Some(origin);
        predicate
    }

    /// `type`, `eval`, the examples, and the notations as programs use them.
    fn queries(&mut self) {
        let theory = self.theory;
        for (at, program) in theory.program.iter().flat_map(|program| [(0, program), (1, program)])
        {
            let Some((result, premise)) = &program.queries[at] else { continue };
            self.begin([&program.metavariable, result, premise].into_iter());
            let (subject, premises) =
                (self.term(&program.metavariable), std::slice::from_ref(premise));
            let mut goals = self.premises(premises);
            let head = vec![subject, self.term(result)];
            goals.append(&mut self.flush([]));
            self.code.queries[at] = Some(self.entry(head, goals, premises));
        }
        for example in theory.examples.iter().map(std::slice::from_ref) {
            self.begin(example.iter());
            let is_name = |root: usize| {
                theory.signature.name_sorts.contains(&theory.signature.roots[root].sort)
            };
            for node in example[0].nodes() {
                match node.head {
                    Head::Meta(root, name) if is_name(root) && !name.to_string().contains('#') => {
                        self.named(name, theory.signature.roots[root].sort);
                    }
                    _ => {}
                }
            }
            let head = (0..self.variables.len()).map(Pattern::Variable).collect();
            let goals = self.premises(example);
            let predicate = self.entry(head, goals, example);
            self.code.examples.push(predicate);
        }
        for (number, notation) in theory.notations.iter().enumerate() {
            let form = &theory.signature.forms[notation.form];
            // Each part is given whole, so a list needs no dots.
            let parts = (0..form.slots.len())
                .map(|slot| Term::leaf(Head::Meta(0, Name::new(&format!("_{slot}")))));
            let call = Term::new(Head::Form(notation.form), parts.collect());
            self.begin([].into_iter());
            let mut head: Vec<Pattern> = (form.slots.iter().enumerate())
                .map(|(slot, sort)| self.named(Name::new(&format!("_{slot}")), *sort))
                .collect();
            if form.sort != PREMISE {
                head.push(self.expand(number, &call, Self::term));
            }
            let goals = self.flush([]);
            let predicate = self.entry(head, goals, &[]);
            self.code.notations.push(predicate);
        }
    }

    fn lemma(&mut self, lemma: &Lemma) {
        let case = lemma.case.iter().flatten();
        self.begin(lemma.hypotheses.iter().chain(&lemma.conclusions).chain(case.clone()));
        let mut given = Vec::new();
        for term in case {
            let pattern = match term.head {
                Head::Repeat(index) => {
                    self.repeat(index, &term.parts[0], Some((list_of(ANY), true)))
                }
                _ => self.term(term),
            };
            given.extend(pattern.as_variable());
        }
        let mut hypotheses = self.flush([]);
        hypotheses.append(&mut self.premises(&lemma.hypotheses));
        let mut universal: Vec<usize> =
            given.iter().copied().chain(hypotheses.iter().flat_map(Goal::variables)).collect();
        universal.retain(|variable| self.variables[*variable].name.is_some());
        universal.sort_unstable();
        universal.dedup();
        let conclusions = self.premises(&lemma.conclusions);
        let mentioned: Vec<usize> = conclusions.iter().flat_map(Goal::variables).collect();
        let places = |chosen: &[usize]| {
            (0..universal.len()).filter(|at| chosen.contains(&universal[*at])).collect()
        };
        let head: Vec<Pattern> = universal.iter().copied().map(Pattern::Variable).collect();
        let lemma = LemmaCode {
            variables: universal.iter().map(|variable| self.variables[*variable]).collect(),
            hypotheses: self.entry(head.clone(), hypotheses, &lemma.hypotheses),
            conclusion: self.entry(head, conclusions, &lemma.conclusions),
            concluded: places(&mentioned),
            given: places(&given),
            ..LemmaCode::default()
        };
        self.code.lemmas.push(lemma);
    }
}
