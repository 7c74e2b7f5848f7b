//! Warns of what is probably a slip.

use crate::engine::calculus::switch_set::SwitchSet;
use crate::model::checking::{RelationKind, Rule, VariantKind};
use crate::model::compiling::*;
use crate::model::loaded::Model;
use crate::model::notation::*;
use crate::model::reading::Problem;
use crate::model::solving::{Machine, Pass, Truth};
use crate::{Name, RuleSet};

/// The fuel for finding out whether a rule can apply.
const FUEL: i64 = 3_000;

pub(crate) struct Warning {
    /// `singleton`, `unused-form`, `glued`, `never-applies`, `no-input`, `unread` or `ambiguous`.
    pub kind: &'static str,
    pub message: String,
    pub path: String,
    pub line: usize,
    pub column: usize,
    /// With the source line and a caret.
    pub rendered: String,
}

impl Model {
    /// Mutants are wrong on purpose, so only the published rules and the repairs are looked at.
    pub(crate) fn lint(&self) -> Vec<Warning> {
        let repairs = self
            .theory
            .variants
            .iter()
            .enumerate()
            .filter(|(_, variant)| variant.kind == VariantKind::Repair);
        let repaired = repairs.clone().fold(SwitchSet::default(), |set, (at, _)| set.set(at, true));
        let mut found: Vec<(&'static str, Problem)> =
            self.unused_forms().into_iter().map(|problem| ("unused-form", problem)).collect();
        found.extend(self.glued_metavariables().map(|problem| ("glued", problem)));
        let unread = self.theory.ott.gaps.iter().filter(|gap| gap.is_unread);
        found.extend(unread.map(|gap| ("unread", gap.problem.clone())));
        found.extend(self.theory.ott.ambiguous.iter().map(|it| ("ambiguous", it.clone())));
        for (switches, changes) in [
            (SwitchSet::default(), Vec::new()),
            (repaired, repairs.flat_map(|(_, variant)| &variant.changes).collect()),
        ] {
            let (code, rules) = (self.compiled(switches), self.theory.rules(changes.into_iter()));
            for rule in rules.rules.iter().flatten() {
                let is_its = |clause: &&Clause| {
                    clause.origin.as_ref().is_some_and(|origin| origin.name == rule.name)
                };
                let Some(clause) = code.clauses_of(rule.relation).find(is_its) else { continue };
                let starved = starved(&code, clause)
                    .map(|(name, op)| ("no-input", self.no_input(rule, name, op)));
                let singletons =
                    self.singletons(rule, &code).into_iter().filter(|_| starved.is_none());
                found.extend(singletons.map(|problem| ("singleton", problem)).collect::<Vec<_>>());
                found.extend(starved.or_else(|| {
                    self.never_applies(rule, &code, clause)
                        .map(|problem| ("never-applies", problem))
                }));
            }
        }
        found.sort_by_key(|(kind, problem)| (problem.span.bytes().start, *kind));
        found.dedup_by(|one, other| one.1.span.bytes() == other.1.span.bytes() && one.0 == other.0);
        let warning = |(kind, problem): (_, Problem)| {
            let (path, line, column) = self.sources.place(problem.span);
            Warning {
                kind,
                rendered: self.sources.render("warning", &problem),
                message: problem.message,
                path: path.to_owned(),
                line,
                column,
            }
        };
        found.into_iter().map(warning).collect()
    }

    /// How many rules of its Ott files were read, and how many were not.
    pub(crate) fn ott_rules(&self) -> [usize; 2] {
        self.theory.ott.counts
    }

    /// Whether these rules leave more built-ins without their input than the repaired ones do.
    pub(crate) fn starves_a_builtin(&self, rules: RuleSet) -> bool {
        let count = |rules: RuleSet| {
            let code = self.compiled(rules.aim(0).switches);
            code.clauses
                .iter()
                .filter(|clause| clause.origin.is_some() && starved(&code, clause).is_some())
                .count()
        };
        count(rules) > count(rules.calculus().repaired())
    }

    /// Metavariables that occur once, in a premise or in what the rule gives.
    fn singletons(&self, rule: &Rule, code: &Code) -> Vec<Problem> {
        let signature = &self.theory.signature;
        let all = || {
            rule.premises.iter().chain(&rule.head).flat_map(Term::nodes).filter_map(|node| {
                if let Head::Meta(root, name) = node.head { Some((node, root, name)) } else { None }
            })
        };
        let is_related = |name: Name, other: Name| {
            name == other
                || "1nmkij"
                    .chars()
                    .any(|index| at_index(name, index) == other || at_index(other, index) == name)
        };
        let is_alone =
            |name: Name| all().filter(|(_, _, other)| is_related(name, *other)).count() == 1;
        let mut suspects: Vec<(&Term, &str)> = Vec::new();
        for premise in &rule.premises {
            self.suspects(premise, &mut |term| suspects.push((term, "in a premise")));
        }
        // A step to anything is a slip, but a rule may well give any type.
        let predicate = &code.predicates[rule.relation];
        let results = rule.head.iter().enumerate().filter(|(at, _)| {
            has(predicate.outputs, *at) && !code.is_annotation[predicate.sorts[*at]]
        });
        let is_step = |at: usize| {
            predicate.kind == PredicateKind::Function
                || predicate.sorts[..at].contains(&predicate.sorts[at])
        };
        suspects.extend(
            results
                .filter(|(at, _)| {
                    is_step(*at) && !code.is_annotation[predicate.sorts[predicate.subject]]
                })
                .flat_map(|(_, part)| part.nodes())
                .map(|term| (term, "in the result")),
        );
        let warn = |(term, place): (&Term, &str)| {
            let Head::Meta(root, name) = term.head else { return None };
            let like = all().find(|(_, other_root, other)| {
                *other != name
                    && is_alone(*other)
                    && signature.roots[*other_root].sort == signature.roots[root].sort
            });
            let may_discard = |premise: &Term| {
                premise.nodes().any(|node| std::ptr::eq(node, term))
                    && self.may_discard(rule, premise, code)
            };
            let is_index = signature.dialect.indices.contains(&name.to_string());
            if is_index || like.is_none() && rule.premises.iter().any(may_discard) {
                return None;
            }
            let problem = Problem::new(
                term.span,
                format!("`{}` occurs only once in {}, {place}", at_index(name, 1), rule.name),
            );
            is_alone(name).then(|| match like {
                Some((other, ..)) => problem.also(other.span, "this occurs only once too"),
                None => problem,
            })
        };
        suspects.into_iter().filter_map(warn).collect()
    }

    /// Whether a premise of an Ott file may leave a part unused, as one does that asks whether a name
    /// has an entry, or that is all the rule takes a projection from.
    fn may_discard(&self, rule: &Rule, premise: &Term, code: &Code) -> bool {
        let signature = &self.theory.signature;
        let Some(Role::Relation(relation)) = signature.role_of(premise) else { return false };
        let Predicate { sorts, subject, .. } = &code.predicates[relation];
        let is_lookup = sorts.first().is_some_and(|sort| signature.name_sorts.contains(sort));
        let is_in = |terms: &[Term], node: &Term| {
            !matches!(node.head, Head::Meta(..))
                || terms.iter().flat_map(Term::nodes).any(|other| other.head == node.head)
        };
        let mut examined = premise.parts.get(*subject).into_iter().flat_map(Term::nodes);
        let is_projection = rule.premises.len() == 1
            && examined.all(|node| is_in(&rule.head, node))
            && rule.head.iter().flat_map(Term::nodes).all(|node| is_in(&rule.premises, node))
            && premise.parts.last().is_some_and(|result| !result.parts.is_empty());
        signature.dialect.is_ott && (is_lookup || is_projection)
    }

    /// Visits the parts of a premise where a metavariable of its own is suspect. It is not under `not`,
    /// in a pattern that an equation matches, or as a result that the rule has no use for.
    fn suspects<'t>(&self, term: &'t Term, visit: &mut dyn FnMut(&'t Term)) {
        let signature = &self.theory.signature;
        let is_subset = |term: &Term| matches!(term.head, Head::Meta(root, _) if signature.roots[root].subset.is_some());
        let is_call = |term: &Term| {
            matches!(signature.role_of(term), Some(Role::Relation(_) | Role::Builtin(_)))
        };
        match signature.role_of(term) {
            Some(Role::Builtin(Builtin::Not | Builtin::Differ)) => {}
            Some(Role::Builtin(Builtin::Equal)) => {
                let is_bare = |side: &Term| matches!(side.head, Head::Meta(..)) && !is_subset(side);
                term.parts
                    .iter()
                    .filter(|side| is_call(side) || is_bare(side))
                    .for_each(|side| self.suspects(side, visit));
            }
            _ if is_subset(term) => {}
            _ => {
                visit(term);
                term.parts.iter().for_each(|part| self.suspects(part, visit));
            }
        }
    }

    /// A word of a Lisp-like terminal that happens to be a root, as in `make-key` or `#t`.
    fn glued_metavariables(&self) -> impl Iterator<Item = Problem> {
        let is_word = |piece: &Piece| matches!(&piece.kind, PieceKind::Terminal(text) if text.starts_with(char::is_alphabetic));
        let is = |piece: &Piece, symbol: &str| matches!(&piece.kind, PieceKind::Terminal(text) if text == symbol);
        let is_glued = move |form: &&Form| {
            let is_hyphenated = |[one, dash, other]: [&Piece; 3]| {
                let mixes = (is_word(one) && other.kind == PieceKind::Slot)
                    || (one.kind == PieceKind::Slot && is_word(other));
                is(dash, "-") && !dash.spaced && !other.spaced && mixes
            };
            form.layout.windows(3).any(|three| is_hyphenated([&three[0], &three[1], &three[2]]))
                || matches!(&form.layout[..], [hash, slot] if is(hash, "#") && !slot.spaced && form.slots == [form.sort])
        };
        let warn = |form: &Form| {
            Problem::new(form.span, "a part of this word is a metavariable")
                .note("help: if it is one terminal, put it in quotes")
        };
        self.theory.signature.forms.iter().filter(is_glued).map(warn)
    }

    fn unused_forms(&self) -> Vec<Problem> {
        let theory = &self.theory;
        // A rule that was left out may mention any form.
        let is_left_out = |form: FormId| matches!(theory.signature.forms[form].role, Role::Relation(relation) if !theory.relations[relation].rules.is_empty());
        if theory.ott.gaps.iter().any(|gap| gap.is_unread || is_left_out(gap.form)) {
            return Vec::new();
        }
        let code = self.compiled(SwitchSet::default());
        let in_rules = theory.every_rule().flat_map(|rule| rule.premises.iter().chain(&rule.head));
        let in_lemmas = theory
            .lemmas
            .iter()
            .flat_map(|lemma| lemma.hypotheses.iter().chain(&lemma.conclusions));
        let in_queries = theory
            .program
            .iter()
            .flat_map(|program| program.queries.iter().flatten())
            .map(|(_, premise)| premise);
        let others = theory
            .subsets
            .iter()
            .flat_map(|subset| &subset.patterns)
            .chain(theory.notations.iter().map(|notation| &notation.meaning));
        let mut is_used = vec![false; theory.signature.forms.len()];
        for node in in_rules.chain(in_lemmas).chain(in_queries).chain(others).flat_map(Term::nodes)
        {
            match theory.signature.role_of(node) {
                Some(Role::Builtin(Builtin::Generalise(scheme))) => is_used[scheme] = true,
                _ => node.form().into_iter().for_each(|form| is_used[form] = true),
            }
        }
        // A sort whose terms no rule looks into is just data. So is the empty context, or a type variable.
        let is_examined =
            |sort: &Sort| sort.forms.iter().any(|form| is_used[*form]) && sort.kind == Kind::Syntax;
        let is_base = |form: FormId, sort: &Sort| {
            theory.signature.variable_of(form).is_some()
                && theory.signature.sorts[theory.signature.forms[form].slots[0]].is_bound
                    != sort
                        .forms
                        .iter()
                        .any(|form| !theory.signature.forms[*form].binders.is_empty())
        };
        let unused = theory
            .signature
            .sorts
            .iter()
            .filter(|sort| is_examined(sort))
            .flat_map(|sort| sort.forms.iter().filter(move |form| !is_base(**form, sort)));
        let warn = |form: &Form| {
            Problem::new(
                form.span,
                format!("no rule mentions the form `{}`", theory.signature.print_form(form)),
            )
        };
        unused
            .filter(|form| !is_used[**form])
            .map(|form| &theory.signature.forms[*form])
            // In an Ott file, base types and empty environments are for the prover's code to use.
            .filter(|form| !theory.signature.dialect.is_ott || code.is_term[form.sort])
            .map(warn)
            .collect()
    }

    fn no_input(&self, rule: &Rule, name: Name, op: Op) -> Problem {
        let mut nodes = rule.premises.iter().chain(&rule.head).flat_map(Term::nodes);
        let span = nodes
            .find(|node| matches!(node.head, Head::Meta(_, own) if own == name))
            .map_or(rule.span, |node| node.span);
        let builtin = match op {
            Op::Fill => "a context".to_owned(),
            _ => format!("`{}`", format!("{op:?}").to_lowercase()),
        };
        Problem::new(
            span,
            format!("{builtin} can never have its input `{}` in {}", at_index(name, 1), rule.name),
        )
        .note("note: nothing else in the rule determines it")
    }

    /// A rule whose premises have no derivation at all, or a clause that an earlier one hides.
    fn never_applies(&self, rule: &Rule, code: &Code, clause: &Clause) -> Option<Problem> {
        let warn =
            |why: &str| Problem::new(rule.span, format!("{} can never apply: {why}", rule.name));
        if self.theory.relations[rule.relation].kind == RelationKind::Function {
            let inputs = clause.head.len() - 1;
            let earlier = code
                .clauses_of(rule.relation)
                .take_while(|earlier| !std::ptr::eq(*earlier, clause));
            let hides = |earlier: &&Clause| {
                let mut bound = vec![None; earlier.variables.len()];
                earlier.goals.first().is_some_and(|goal| goal.op == Op::Commit)
                    && (0..inputs).all(|at| covers(&earlier.head[at], &clause.head[at], &mut bound))
            };
            if let Some(origin) = earlier.filter(hides).find_map(|earlier| earlier.origin.as_ref())
            {
                return Some(warn(&format!("{} matches first", origin.name)));
            }
        }
        if !self.theory.gaps_under(rule.premises.iter().chain(&rule.head)).is_empty() {
            return None;
        }
        let mut machine = Machine::new(&self.theory.signature, code);
        let number = code.clauses.iter().position(|other| std::ptr::eq(other, clause))?;
        let sorts = code.predicates[clause.predicate].sorts.iter();
        let arguments: Vec<_> = sorts.map(|sort| machine.unknown(*sort)).collect();
        let truth = machine.decide_clause(number as u32, &arguments, (Pass::QUICK, FUEL));
        (truth == Truth::No).then(|| warn("its premises cannot all hold"))
    }
}

/// Whether whatever matches `special` matches `general`.
fn covers<'p>(general: &Pattern, special: &'p Pattern, bound: &mut [Option<&'p Pattern>]) -> bool {
    fn is_same(one: &Pattern, other: &Pattern) -> bool {
        match (one, other) {
            (Pattern::Node(f, ones), Pattern::Node(g, others)) => {
                f == g && ones.iter().zip(others).all(|(one, other)| is_same(one, other))
            }
            _ => {
                one == other
                    || (one.as_variable().is_some() && one.as_variable() == other.as_variable())
            }
        }
    }
    match (general, special) {
        (Pattern::Variable(variable) | Pattern::First(variable), _) => {
            is_same(bound[*variable].get_or_insert(special), special)
        }
        (Pattern::Node(f, generals), Pattern::Node(g, specials)) => {
            f == g
                && generals
                    .iter()
                    .zip(specials)
                    .all(|(general, special)| covers(general, special, bound))
        }
        _ => general == special,
    }
}

/// A metavariable that a built-in needs and that nothing gives, with that built-in.
fn starved(code: &Code, clause: &Clause) -> Option<(Name, Op)> {
    let needed = |goal: &Goal| match goal.op {
        Op::Subst => 0b111,
        Op::Add | Op::Sub | Op::Mul | Op::Less => 0b11,
        Op::Fill | Op::Distinct | Op::Instance => 1,
        Op::Fresh => 0b10,
        _ => 0,
    };
    let is_check = |goal: &Goal| {
        goal.callee().is_some_and(|callee| code.predicates[callee].kind == PredicateKind::Subset)
            || matches!(goal.op, Op::Differ | Op::Not(_))
    };
    let mut given: Vec<usize> = clause.head.iter().flat_map(Pattern::variables).collect();
    let predicate = &code.predicates[clause.predicate];
    for goal in clause.goals.iter().filter(|goal| !is_check(goal)) {
        // Addition and subtraction also run backwards.
        let is_reversed = matches!(goal.op, Op::Add | Op::Sub)
            && goal.arguments[2].variables().iter().all(|variable| {
                clause.head.iter().enumerate().any(|(at, part)| {
                    !has(predicate.outputs, at) && part.variables().contains(variable)
                })
            });
        let gives = goal
            .arguments
            .iter()
            .enumerate()
            .filter(|(at, _)| is_reversed || !has(needed(goal), *at));
        given.extend(gives.flat_map(|(_, argument)| argument.variables()));
    }
    clause.goals.iter().find_map(|goal| {
        let inputs = goal.arguments.iter().enumerate().filter(|(at, _)| has(needed(goal), *at));
        // What replaces a variable may be a type that is found later.
        let is_free_type = |at: usize, variable: usize| {
            goal.op == Op::Subst && at == 2 && code.is_annotation[clause.variables[variable].sort]
        };
        let mut variables = inputs.flat_map(|(at, argument)| {
            argument.variables().into_iter().filter(move |variable| !is_free_type(at, *variable))
        });
        variables
            .find_map(|variable| {
                clause.variables[variable].name.filter(|_| !given.contains(&variable))
            })
            .map(|name| (name, goal.op))
    })
}
