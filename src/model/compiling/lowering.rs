//! Turns the terms and premises of one rule into patterns and goals.

use rustc_hash::FxHashMap;

use super::scope::Scope;
use super::*;
use crate::Name;
use crate::model::checking::Theory;
use crate::model::notation::*;

/// Goals by when they run.
#[derive(Default)]
pub struct Goals {
    /// Those that take lists and contexts apart.
    pub matching: Vec<Goal>,
    pub calls: Vec<Goal>,
    /// Membership of subsets.
    pub checks: Vec<Goal>,
}

pub struct Lowering<'a> {
    pub theory: &'a Theory,
    pub code: &'a mut Code,
    /// The helpers that all rules share, by name and sort.
    pub helpers: &'a mut FxHashMap<(&'static str, SortId), PredicateId>,
    pub variables: Vec<Variable>,
    pub scope: Scope,
    pub goals: Goals,
    /// The variables whose defining goals are already on the way here.
    pub settled: Vec<usize>,
    /// Under dots: each list with the variable for its element.
    pub columns: Vec<(Name, usize)>,
}

impl<'a> Lowering<'a> {
    pub fn signature(&self) -> &'a Signature {
        &self.theory.signature
    }

    pub fn temporary(&mut self, sort: SortId) -> usize {
        self.variables.push(Variable { sort, name: None });
        self.variables.len() - 1
    }

    pub fn named(&mut self, name: Name, sort: SortId) -> Pattern {
        let variables = &mut self.variables;
        let meaning = self.scope.meanings.entry(name).or_insert_with(|| {
            variables.push(Variable { sort, name: Some(name) });
            Pattern::Variable(variables.len() - 1)
        });
        meaning.clone()
    }

    /// Whether this is the first time on the way here that a variable needs its defining goal.
    fn settles(&mut self, pattern: &Pattern) -> bool {
        let new = pattern.as_variable().filter(|variable| !self.settled.contains(variable));
        self.settled.extend(new);
        new.is_some()
    }

    pub fn node(&self, form: FormId, parts: Vec<Pattern>) -> Pattern {
        match self.signature().forms[form].role {
            Role::Hole => Pattern::Atom(Word::node(form, Word::HOLE_ADDRESS, false)),
            _ if parts.is_empty() => Pattern::Atom(Word::constant(form)),
            _ => Pattern::Node(form, parts),
        }
    }

    pub fn subset_predicate(&self, subset: usize) -> PredicateId {
        self.theory.relations.len() + subset
    }

    pub fn terms(&mut self, terms: &[Term]) -> Vec<Pattern> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    pub fn term(&mut self, term: &Term) -> Pattern {
        self.term_as(term, None)
    }

    /// If the term is a call, `result` is its result.
    pub fn term_as(&mut self, term: &Term, result: Option<&Pattern>) -> Pattern {
        let form = match term.head {
            Head::Form(form) => form,
            Head::Number(number) => {
                return Pattern::Atom(Word::number(number).unwrap_or(Word::constant(0)));
            }
            Head::Meta(root, name) => return self.metavariable(root, name),
            Head::List(sort) => return self.list(sort, &term.parts),
            _ => unreachable!("checking leaves no such node outside a list"),
        };
        let op = match self.signature().forms[form].role {
            Role::Constructor | Role::Glue | Role::Hole => {
                let parts = self.terms(&term.parts);
                return self.node(form, parts);
            }
            Role::Notation(notation) => {
                return self.expand(notation, term, |this, meaning| this.term_as(meaning, result));
            }
            Role::Plug(context) => return self.plug(context, term, result),
            Role::Relation(function) => Op::Apply(function),
            Role::Builtin(Builtin::Add) => Op::Add,
            Role::Builtin(Builtin::Sub) => Op::Sub,
            Role::Builtin(Builtin::Mul) => Op::Mul,
            Role::Builtin(Builtin::Generalise(scheme)) => Op::Generalise(scheme),
            Role::Builtin(_) => Op::Subst,
        };
        let mut arguments = self.terms(&term.parts);
        let sort = self.signature().forms[form].sort;
        let result = result.cloned().unwrap_or_else(|| Pattern::Variable(self.temporary(sort)));
        arguments.push(result.clone());
        self.goals.calls.push(Goal::new(op, arguments));
        result
    }

    fn metavariable(&mut self, root: usize, name: Name) -> Pattern {
        let root = &self.signature().roots[root];
        let column = self.columns.iter().rfind(|(list, _)| *list == name);
        let pattern = match column {
            Some((_, element)) => Pattern::Variable(*element),
            None => self.named(name, root.sort),
        };
        if !self.settles(&pattern) {
            return pattern;
        }
        self.tie_to_length(name, &pattern);
        if let Some((list, index)) = self.scope.elements.get(&name).copied() {
            self.select(list, index, root.sort, pattern.clone());
        } else if let Some(subset) = root.subset {
            let mut arguments = vec![pattern.clone()];
            if let Some(hole) = self.theory.subsets[subset].hole {
                arguments
                    .extend([hole, root.sort].map(|sort| Pattern::Variable(self.temporary(sort))));
            }
            let check = Goal::new(Op::Call(self.subset_predicate(subset)), arguments);
            self.goals.checks.push(check);
        }
        pattern
    }

    /// The first `E[t]` of a rule tries every decomposition. Later ones only fill the hole.
    fn plug(&mut self, context: usize, term: &Term, whole: Option<&Pattern>) -> Pattern {
        let sort = self.theory.subsets[context].sort;
        let whole = whole.cloned().unwrap_or_else(|| Pattern::Variable(self.temporary(sort)));
        let is_plain = |name: Name| {
            !self.scope.elements.contains_key(&name)
                && self.columns.iter().all(|(list, _)| *list != name)
        };
        let (frame, is_first) = match term.parts[0].head {
            Head::Meta(_, name) if is_plain(name) => {
                let frame = self.named(name, sort);
                (frame.clone(), self.settles(&frame))
            }
            _ => (self.term(&term.parts[0]), false),
        };
        let before = self.goals.matching.len();
        let arguments = vec![frame, self.term(&term.parts[1]), whole.clone()];
        match is_first {
            true => self
                .goals
                .matching
                .insert(before, Goal::new(Op::Call(self.subset_predicate(context)), arguments)),
            false => self.goals.calls.push(Goal::new(Op::Fill, arguments)),
        }
        whole
    }

    /// Lowers the meaning of a notation, whose metavariables are its own.
    pub fn expand<R>(
        &mut self,
        notation: usize,
        term: &Term,
        lower: impl FnOnce(&mut Self, &Term) -> R,
    ) -> R {
        let notation = &self.theory.notations[notation];
        let parameters = &self.signature().forms[notation.form].parameters;
        let arguments = self.terms(&term.parts);
        let first_own = self.variables.len();
        let outer = std::mem::replace(
            &mut self.scope,
            Scope::of(parameters.iter().chain([&notation.meaning])),
        );
        let columns = std::mem::take(&mut self.columns);
        for (parameter, argument) in parameters.iter().zip(&arguments) {
            if let Head::Meta(_, name) = parameter.head {
                self.settles(argument);
                self.scope.meanings.insert(name, argument.clone());
            } else {
                let before = self.goals.matching.len();
                let list = self.term(parameter);
                self.goals
                    .matching
                    .insert(before, Goal::new(Op::Equal, vec![list, argument.clone()]));
            }
        }
        let mut own_names: Vec<(usize, Name)> = Vec::new();
        let only_here = self.scope.only_in(&notation.meaning);
        for node in notation.meaning.nodes() {
            if let Head::Meta(root, name) = node.head
                && self.signature().name_sorts.contains(&self.signature().roots[root].sort)
                && only_here.contains(&name)
                && !name.to_string().contains('#')
                && !own_names.contains(&(root, name))
            {
                own_names.push((root, name));
            }
        }
        let mut avoided = arguments;
        // A term's new names are fresh. A premise's may be existential.
        own_names.retain(|_| self.signature().forms[notation.form].sort != PREMISE);
        for (root, name) in own_names {
            let name = self.named(name, self.signature().roots[root].sort);
            let others = self.cons_all(list_of(ANY), avoided.clone());
            self.goals.calls.push(Goal::new(Op::Fresh, vec![name.clone(), others]));
            avoided.push(name);
        }
        let result = lower(self, &notation.meaning);
        (self.scope, self.columns) = (outer, columns);
        self.variables[first_own..].iter_mut().for_each(|variable| variable.name = None);
        result
    }

    /// The goals so far, in the order for a premise, around `middle`.
    pub fn flush(&mut self, middle: impl IntoIterator<Item = Goal>) -> Vec<Goal> {
        let Goals { mut matching, calls, checks } = std::mem::take(&mut self.goals);
        matching.extend(calls.into_iter().chain(middle).chain(checks));
        matching
    }

    pub fn premises(&mut self, premises: &[Term]) -> Vec<Goal> {
        let mut goals = Vec::new();
        for (at, premise) in premises.iter().enumerate() {
            let number = u8::try_from(at + 1).unwrap_or(u8::MAX);
            goals.extend(
                self.premise(premise).into_iter().map(|goal| Goal { premise: number, ..goal }),
            );
        }
        goals
    }

    pub fn premise(&mut self, premise: &Term) -> Vec<Goal> {
        let parts = &premise.parts;
        let op = match (premise.head, self.signature().role_of(premise)) {
            (Head::Repeat(index), _) => {
                self.repeat(index, &parts[0], None);
                return self.flush([]);
            }
            (_, Some(Role::Notation(notation))) => {
                return self.expand(notation, premise, Self::premise);
            }
            (_, Some(Role::Relation(judgment))) => Op::Call(judgment),
            (_, Some(Role::Builtin(builtin))) => match builtin {
                Builtin::Equal => return self.equation(&parts[0], &parts[1]),
                Builtin::And => return [self.premise(&parts[0]), self.premise(&parts[1])].concat(),
                Builtin::Or => return self.either(parts),
                Builtin::Not => return self.negation(premise, |this| this.premise(&parts[0])),
                Builtin::Differ => return self.disequation(premise),
                Builtin::Fresh => Op::Fresh,
                Builtin::Distinct => Op::Distinct,
                Builtin::Instance => Op::Instance,
                _ => Op::Less,
            },
            _ => unreachable!("the grammar has no other premise"),
        };
        let goal = Goal::new(op, self.terms(parts));
        self.flush([goal])
    }

    fn equation(&mut self, left: &Term, right: &Term) -> Vec<Goal> {
        // A context is taken apart only when the other side is there, since there is no end to contexts.
        for (whole, plug) in [(left, right), (right, left)] {
            if matches!(self.signature().role_of(plug), Some(Role::Plug(_))) {
                let whole = self.term(whole);
                let before = self.flush([]);
                self.term_as(plug, Some(&whole));
                return [before, self.flush([])].concat();
            }
        }
        let is_call =
            matches!(self.signature().role_of(left), Some(Role::Relation(_) | Role::Builtin(_)));
        let (first, second) = if is_call { (right, left) } else { (left, right) };
        let first = self.term(first);
        let second = self.term_as(second, Some(&first));
        self.flush((first != second).then(|| Goal::new(Op::Equal, vec![first, second])))
    }

    /// `a != b` is `not a = b`, except that a call in it must have a result.
    fn disequation(&mut self, premise: &Term) -> Vec<Goal> {
        let first_new = self.variables.len();
        let settled = self.settled.len();
        let sides = self.terms(&premise.parts);
        let only_here = self.scope.only_in(premise);
        let in_calls: Vec<usize> = self.goals.calls.iter().flat_map(Goal::variables).collect();
        let is_local = |variable: &usize| {
            *variable >= first_new
                && !in_calls.contains(variable)
                && self.variables[*variable].name.is_some_and(|name| only_here.contains(&name))
        };
        let locals: Vec<usize> = (first_new..self.variables.len()).filter(is_local).collect();
        if locals.is_empty() {
            return self.flush([Goal::new(Op::Differ, sides)]);
        }
        self.settled.truncate(settled);
        let calls = std::mem::take(&mut self.goals.calls);
        let inner = self.flush([Goal::new(Op::Equal, sides)]);
        let is_shared = |this: &Self, variable: usize| {
            variable < first_new
                || in_calls.contains(&variable)
                || (this.variables[variable].name.is_some() && !locals.contains(&variable))
        };
        let (predicate, arguments) = self.helper(vec![inner], &is_shared);
        calls.into_iter().chain([Goal::new(Op::Not(predicate), arguments)]).collect()
    }

    /// Lowers something whose goals run only sometimes, and so settle nothing for what follows.
    pub fn apart<R>(&mut self, lower: impl FnOnce(&mut Self) -> R) -> R {
        let (goals, settled) = (std::mem::take(&mut self.goals), self.settled.len());
        let result = lower(self);
        self.goals = goals;
        self.settled.truncate(settled);
        result
    }

    fn either(&mut self, branches: &[Term]) -> Vec<Goal> {
        let first_new = self.variables.len();
        let bodies =
            branches.iter().map(|branch| self.apart(|this| this.premise(branch))).collect();
        let (predicate, arguments) = self.helper(bodies, &|this, variable| {
            variable < first_new || this.variables[variable].name.is_some()
        });
        self.flush([Goal::new(Op::Call(predicate), arguments)])
    }

    fn negation(&mut self, whole: &Term, lower: impl FnOnce(&mut Self) -> Vec<Goal>) -> Vec<Goal> {
        let (first_new, only_here) = (self.variables.len(), self.scope.only_in(whole));
        let body = self.apart(lower);
        let is_shared = |this: &Self, variable: usize| {
            variable < first_new
                || this.variables[variable].name.is_some_and(|name| !only_here.contains(&name))
        };
        let (predicate, arguments) = self.helper(vec![body], &is_shared);
        self.flush([Goal::new(Op::Not(predicate), arguments)])
    }

    /// A predicate with a clause for each body, over the variables that are shared with the rule.
    fn helper(
        &mut self,
        bodies: Vec<Vec<Goal>>,
        is_shared: &dyn Fn(&Self, usize) -> bool,
    ) -> (PredicateId, Vec<Pattern>) {
        let mut shared: Vec<usize> = bodies
            .iter()
            .flatten()
            .flat_map(Goal::variables)
            .filter(|variable| is_shared(self, *variable))
            .collect();
        shared.sort_unstable();
        shared.dedup();
        let sorts = shared.iter().map(|variable| self.variables[*variable].sort).collect();
        let predicate = self.code.add_predicate(PredicateKind::Helper, sorts, Waits::Never);
        let arguments: Vec<Pattern> = shared.into_iter().map(Pattern::Variable).collect();
        for body in bodies {
            self.code.add_clause(predicate, arguments.clone(), body, &self.variables);
        }
        (predicate, arguments)
    }
}
