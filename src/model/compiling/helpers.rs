//! Lists, as the helper predicates that walk them.

use super::lowering::Lowering;
use super::scope::{index_of, length, position};
use super::*;
use crate::Name;
use crate::model::notation::*;

impl Lowering<'_> {
    fn nil(&self, list: SortId) -> Pattern {
        self.node(self.signature().sorts[list].forms[0], Vec::new())
    }

    fn cons(&self, list: SortId, first: Pattern, rest: Pattern) -> Pattern {
        Pattern::Node(self.signature().sorts[list].forms[1], vec![first, rest])
    }

    pub fn cons_all(&self, list: SortId, items: Vec<Pattern>) -> Pattern {
        items.into_iter().rfold(self.nil(list), |rest, item| self.cons(list, item, rest))
    }

    pub fn list(&mut self, sort: SortId, items: &[Term]) -> Pattern {
        // The whole list is cut up before its parts are looked at.
        let before = self.goals.matching.len();
        let lowered: Vec<Pattern> = (items.iter().enumerate())
            .map(|(at, item)| match item.head {
                Head::Repeat(index) => {
                    self.repeat(index, &item.parts[0], Some((sort, at + 1 == items.len())))
                }
                _ => self.term(item),
            })
            .collect();
        let mut rest = self.nil(sort);
        for (at, (item, pattern)) in items.iter().zip(lowered).enumerate().rev() {
            rest = match item.head {
                Head::Repeat(_) if at + 1 == items.len() => pattern,
                Head::Repeat(_) => {
                    let whole = Pattern::Variable(self.temporary(sort));
                    let append =
                        Goal::new(Op::Call(self.append(sort)), vec![pattern, rest, whole.clone()]);
                    self.goals.matching.insert(before, append);
                    whole
                }
                _ => self.cons(sort, pattern, rest),
            };
        }
        rest
    }

    /// Says that `element` is that of `list` at an index: the first, the last, or any.
    pub fn select(&mut self, name: Name, index: char, sort: SortId, element: Pattern) {
        let (sort, list) = (list_of(sort), self.named(name, list_of(sort)));
        let rest = Pattern::Variable(self.temporary(sort));
        let goal = match index {
            '1' => Goal::new(Op::Equal, vec![list, self.cons(sort, element, rest)]),
            _ if index_of(name) == Some(index) => Goal::new(
                Op::Call(self.append(sort)),
                vec![rest, self.cons_all(sort, vec![element]), list],
            ),
            _ => Goal::new(
                Op::Call(self.nth(sort)),
                vec![self.named(position(index), list_of(UNIT)), list, element],
            ),
        };
        self.goals.matching.push(goal);
        let number = Name::new(&index.to_string());
        if index_of(name) != Some(index) && self.is_index(number) && self.scope.mentions(number) {
            let places = list_of(UNIT);
            let [before, number] =
                [self.named(position(index), places), self.named(number, NUMBER)];
            self.count(places, before, 1, number);
        }
    }

    /// Whether a metavariable is one of Ott's index variables, which are numbers too.
    fn is_index(&self, name: Name) -> bool {
        let indices = &self.signature().dialect.indices;
        !indices.is_empty() && indices.contains(&name.to_string())
    }

    /// If it is the index variable `n`, says that it is the length of `t1, ..., tn`.
    pub fn tie_to_length(&mut self, name: Name, number: &Pattern) {
        if self.is_index(name)
            && let Ok(index) = name.to_string().parse()
            && let Some(list) = self.scope.list_with(index)
            && let Some((root, _)) = self.signature().metavariable(&at_index(list, 1).to_string())
        {
            let sort = list_of(self.signature().roots[root].sort);
            let list = self.named(list, sort);
            self.count(sort, list, 0, number.clone());
        }
    }

    /// Says that `total` is `start` plus the length of a list.
    fn count(&mut self, sort: SortId, list: Pattern, start: i64, total: Pattern) {
        let number = |value| Pattern::Atom(Word::number(value).unwrap_or(Word::constant(0)));
        let key = ("count", sort);
        if !self.helpers.contains_key(&key) {
            let sorts = vec![sort, NUMBER];
            let predicate = self.code.add_predicate(PredicateKind::List, sorts, Waits::ForAny(1));
            self.helpers.insert(key, predicate);
            let variables =
                [sort - 1, sort, NUMBER, NUMBER].map(|sort| Variable { sort, name: None });
            let [item, rest, less, length] = [0, 1, 2, 3].map(Pattern::Variable);
            let empty = vec![self.nil(sort), number(0)];
            let longer = vec![self.cons(sort, item, rest.clone()), length.clone()];
            let body = vec![
                Goal::new(Op::Call(predicate), vec![rest, less.clone()]),
                Goal::new(Op::Add, vec![less, number(1), length]),
            ];
            self.code.add_clause(predicate, empty, Vec::new(), &variables);
            self.code.add_clause(predicate, longer, body, &variables);
        }
        let length = Pattern::Variable(self.temporary(NUMBER));
        self.goals.matching.extend([
            Goal::new(Op::Call(self.helpers[&key]), vec![list, length.clone()]),
            Goal::new(Op::Add, vec![length, number(start), total]),
        ]);
    }

    /// Lowers a repeated premise, or else a repeated part of a list, of which it is told the sort and
    /// whether this part ends it.
    pub fn repeat(
        &mut self,
        index: char,
        template: &Term,
        within: Option<(SortId, bool)>,
    ) -> Pattern {
        let mut lists = Vec::new();
        repeated_lists(template, index, &mut lists);
        let roots = &self.signature().roots;
        let mut arguments: Vec<Pattern> = lists
            .iter()
            .map(|(root, name)| self.named(*name, list_of(roots[*root].sort)))
            .collect();
        let mut sorts: Vec<SortId> =
            lists.iter().map(|(root, _)| list_of(roots[*root].sort)).collect();
        // A built-in takes a list of any sort as it is.
        let is_itself = matches!(template.head, Head::Meta(..))
            && within.is_some_and(|(sort, is_last)| sort == sorts[0] || is_last);
        let is_tied = self.scope.is_shared(index);
        if is_itself && !is_tied && roots[lists[0].0].subset.is_none() {
            return arguments.remove(0);
        }
        if is_tied {
            arguments.push(self.named(length(index), list_of(UNIT)));
            sorts.push(list_of(UNIT));
        }
        if let Some((sort, _)) = within.filter(|_| !is_itself) {
            arguments.push(Pattern::Variable(self.temporary(sort)));
            sorts.push(sort);
        }
        let result = arguments[if is_itself { 0 } else { arguments.len() - 1 }].clone();
        let (first_new, outer) = (self.variables.len(), self.columns.len());
        let mut items: Vec<Pattern> = Vec::new();
        for (root, name) in &lists {
            let element = self.temporary(roots[*root].sort);
            self.columns.push((*name, element));
            items.push(Pattern::Variable(element));
        }
        items.extend(is_tied.then(|| self.node(self.signature().sorts[UNIT].forms[0], Vec::new())));
        let mut body = self.apart(|this| match within {
            None => this.premise(template),
            Some(_) => {
                let item = this.term(template);
                items.extend((!is_itself).then_some(item));
                this.flush([])
            }
        });
        self.columns.truncate(outer);

        let mut shared: Vec<usize> = body
            .iter()
            .flat_map(Goal::variables)
            .chain(items.iter().flat_map(Pattern::variables))
            .collect();
        shared.retain(|variable| *variable < first_new || self.variables[*variable].name.is_some());
        shared.sort_unstable();
        shared.dedup();
        let all_sorts = sorts
            .iter()
            .copied()
            .chain(shared.iter().map(|variable| self.variables[*variable].sort))
            .collect();
        let predicate = self.code.add_predicate(
            PredicateKind::List,
            all_sorts,
            Waits::ForAny(bits(0..sorts.len())),
        );
        let with_shared = |lists: Vec<Pattern>| {
            lists
                .into_iter()
                .chain(shared.iter().copied().map(Pattern::Variable))
                .collect::<Vec<_>>()
        };
        let rests: Vec<Pattern> =
            sorts.iter().map(|sort| Pattern::Variable(self.temporary(*sort))).collect();
        let longer = (sorts.iter().zip(items).zip(&rests))
            .map(|((sort, item), rest)| self.cons(*sort, item, rest.clone()))
            .collect();
        let empty = sorts.iter().map(|sort| self.nil(*sort)).collect();
        body.push(Goal::new(Op::Call(predicate), with_shared(rests)));
        self.code.add_clause(predicate, with_shared(empty), Vec::new(), &self.variables);
        self.code.add_clause(predicate, with_shared(longer), body, &self.variables);
        self.goals.matching.push(Goal::new(Op::Call(predicate), with_shared(arguments)));
        result
    }

    /// A helper of three arguments, with a clause for the end of a list and one that recurs.
    fn shared_helper(
        &mut self,
        key: (&'static str, SortId),
        (sorts, waits): ([SortId; 3], u64),
        clauses: impl FnOnce(&Self, [Pattern; 4]) -> [[Pattern; 3]; 3],
    ) -> PredicateId {
        if let Some(known) = self.helpers.get(&key) {
            return *known;
        }
        let predicate =
            self.code.add_predicate(PredicateKind::List, sorts.to_vec(), Waits::ForAny(waits));
        self.helpers.insert(key, predicate);
        let variables =
            [sorts[0], sorts[1], sorts[2], key.1 - 1].map(|sort| Variable { sort, name: None });
        let [base, head, call] = clauses(self, [0, 1, 2, 3].map(Pattern::Variable));
        self.code.add_clause(predicate, base.to_vec(), Vec::new(), &variables);
        self.code.add_clause(
            predicate,
            head.to_vec(),
            vec![Goal::new(Op::Call(predicate), call.to_vec())],
            &variables,
        );
        predicate
    }

    fn append(&mut self, list: SortId) -> PredicateId {
        self.shared_helper(
            ("append", list),
            ([list; 3], 0b101),
            |this, [front, back, whole, item]| {
                [
                    [this.nil(list), back.clone(), back.clone()],
                    [
                        this.cons(list, item.clone(), front.clone()),
                        back.clone(),
                        this.cons(list, item, whole.clone()),
                    ],
                    [front, back, whole],
                ]
            },
        )
    }

    /// A position is the list of the places before it.
    fn nth(&mut self, list: SortId) -> PredicateId {
        let places = list_of(UNIT);
        let nth = self.shared_helper(
            ("nth", list),
            ([places, list, list - 1], 0b11),
            |this, [before, rest, element, other]| {
                let unit = this.node(this.signature().sorts[UNIT].forms[0], Vec::new());
                [
                    [
                        this.nil(places),
                        this.cons(list, element.clone(), rest.clone()),
                        element.clone(),
                    ],
                    [
                        this.cons(places, unit, before.clone()),
                        this.cons(list, other, rest.clone()),
                        element.clone(),
                    ],
                    [before, rest, element],
                ]
            },
        );
        self.code.predicates[nth].is_membership = true;
        nth
    }
}

/// The lists that dots with this index run over, each with its root.
fn repeated_lists(template: &Term, index: char, lists: &mut Vec<(usize, Name)>) {
    match template.head {
        Head::Meta(root, name)
            if index_of(name) == Some(index) && !lists.contains(&(root, name)) =>
        {
            lists.push((root, name))
        }
        Head::Repeat(inner) if inner == index => {}
        _ => template.parts.iter().for_each(|part| repeated_lists(part, index, lists)),
    }
}
