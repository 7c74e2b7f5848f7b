//! What the engine needs to shrink, splice and rename terms.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::spelling::respell;
use super::{Assumption, Constant, Group, Judgment, Kind, Operator, Role, Term, WrittenType};
use crate::calculi::privatestate::typing::{Base, Place, Type};
use crate::{Choices, Name, Node, Syntax};

impl Syntax for Term {
    fn describe(&mut self) -> Node<'_, Term> {
        match &mut self.kind {
            Kind::Const(_) => Node::new(),
            Kind::Var(name) => Node::variable(name),
            Kind::Lambda(parameter, body) => Node::new().bind(parameter).child(body),
            Kind::Let(name, pair) => {
                let [bound, body] = &mut **pair;
                Node::new().child(bound).bind(name).child(body)
            }
            Kind::Apply(pair) | Kind::Assign(pair) | Kind::Binary(_, pair) => {
                Node::new().children(&mut **pair)
            }
            Kind::If(parts) => Node::new().children(&mut **parts),
            Kind::Deref(cell) => Node::new().child(cell),
            Kind::Letfun(group) => describe_group(group),
            Kind::Judgment(judgment) => describe_judgment(judgment),
        }
    }

    fn variable(name: Name) -> Term {
        Term::var(name)
    }

    fn leaves() -> Vec<Term> {
        let constants = [
            Constant::Int(0),
            Constant::Unit,
            Constant::Bool(true),
            Constant::Bool(false),
            Constant::Int(1),
        ];
        let x = Name::nth(0);
        let lambdas = [Term::lambda(x, Term::var(x)), Term::lambda(x, Term::int(0))];
        constants.into_iter().map(Term::constant).chain(lambdas).collect()
    }

    fn simpler(&self) -> Vec<Term> {
        let mut simpler = match &self.kind {
            Kind::Const(Constant::Int(n)) if !(0..=1).contains(n) => vec![Term::int(n / 2)],
            Kind::Binary(operator, pair) => {
                let simplest = operators_like(*operator)[0];
                Vec::from_iter(
                    (simplest != *operator).then(|| Kind::Binary(simplest, pair.clone()).into()),
                )
            }
            Kind::Apply(pair) => match &pair[0].kind {
                Kind::Lambda(x, body) => vec![Term::let_in(*x, pair[1].clone(), (**body).clone())],
                _ => Vec::new(),
            },
            Kind::Let(name, pair) if *name != Name::WILDCARD => {
                vec![Kind::Let(Name::WILDCARD, pair.clone()).into()]
            }
            Kind::Letfun(group) => simpler_groups(group),
            Kind::Judgment(judgment) => simpler_judgments(judgment),
            _ => Vec::new(),
        };
        simpler.extend(opened(self));
        simpler
    }

    fn perturb(&mut self, choices: &mut Choices<'_>) -> bool {
        match &mut self.kind {
            Kind::Const(Constant::Int(n)) => *n = (choices.below(4) + choices.tail()) as i64,
            Kind::Const(Constant::Bool(truth)) => *truth = !*truth,
            Kind::Binary(operator, _) => *operator = *choices.pick(operators_like(*operator)),
            Kind::If(parts) => parts.swap(1, 2),
            Kind::Letfun(group) if group.cells.len() > 1 => group.cells.rotate_left(1),
            Kind::Judgment(judgment) => return toggle_a_name(judgment, choices),
            _ => return false,
        }
        true
    }

    fn pad(&mut self, unused: &[Name], choices: &mut Choices<'_>) -> bool {
        if let Kind::Judgment(judgment) = &mut self.kind {
            return judgment.subject.pad(unused, choices);
        }
        let body = std::mem::replace(self, Term::int(0));
        let bound = |names: &[Name], term: Term| names.iter().map(|x| (*x, term.clone())).collect();
        let in_group = |functions: usize, body| {
            let (functions, cells) = unused.split_at(functions);
            let functions = bound(functions, Term::lambda(Name::WILDCARD, Term::int(0)));
            Term::letfun(Group { functions, cells: bound(cells, Term::int(0)), body })
        };
        *self = match choices.below(4) {
            0 => unused.iter().fold(body, |body, x| Term::let_in(*x, Term::int(0), body)),
            1 => in_group(choices.between(1, unused.len()), body),
            _ => in_group(1, body),
        };
        true
    }

    fn tidy(&mut self) -> bool {
        respell(self);
        let Kind::Judgment(judgment) = &mut self.kind else { return is_expression(self) };
        let statics = judgment.static_names();
        each_set(judgment, |set| {
            let mut seen = FxHashSet::default();
            set.retain(|name| statics.contains(name) && seen.insert(*name));
        });
        are_distinct(judgment.context.iter().map(|assumption| assumption.name))
            && is_expression(&mut judgment.subject)
    }
}

/// Cells scope over the group's lambdas, and functions over its lambdas and its body.
fn describe_group(group: &mut Group) -> Node<'_, Term> {
    type Few<T> = SmallVec<[T; 3]>;
    let Group { functions, cells, body } = group;
    let count = cells.len();
    let (cell_names, initialisers): (Few<_>, Few<_>) =
        cells.iter_mut().map(|(a, e)| (a, e)).unzip();
    let (names, lambdas): (Few<_>, Few<_>) = functions.iter_mut().map(|(f, e)| (f, e)).unzip();
    let node =
        names.into_iter().chain(cell_names).fold(Node::new().children(initialisers), Node::bind);
    node.children(lambdas).unbind(count).child(body)
}

fn describe_judgment(judgment: &mut Judgment) -> Node<'_, Term> {
    let Judgment { context, subject, types } = judgment;
    let mut node = Node::new().weight(0);
    let mut mentions = Vec::new();
    let mut written: Vec<&mut WrittenType> = Vec::new();
    for Assumption { name, types, .. } in context {
        node = node.bind(name);
        written.extend(types);
    }
    for ty in written.into_iter().chain(types) {
        ty.each_set(Place::default(), &mut |set, _| mentions.extend(set));
    }
    mentions.into_iter().fold(node, |node, name| node.mention(0, name)).child(subject)
}

fn operators_like(operator: Operator) -> &'static [Operator] {
    if operator.result() == Base::Int { &Operator::ARITHMETIC } else { &Operator::COMPARISONS }
}

fn each_set(judgment: &mut Judgment, mut visit: impl FnMut(&mut Vec<Name>)) {
    for ty in judgment.written_types() {
        ty.each_set(Place::default(), &mut |set, _| visit(set));
    }
}

fn are_distinct(mut names: impl Iterator<Item = Name>) -> bool {
    let mut seen = FxHashSet::default();
    names.all(|name| name != Name::WILDCARD && seen.insert(name))
}

fn is_expression(term: &mut Term) -> bool {
    let mut well_formed = match &term.kind {
        Kind::Var(name) => *name != Name::WILDCARD,
        Kind::Letfun(group) => {
            group.functions.iter().all(|(_, function)| matches!(function.kind, Kind::Lambda(..)))
                && are_distinct(group.functions.iter().chain(&group.cells).map(|(name, _)| *name))
        }
        Kind::Judgment(_) => false,
        _ => true,
    };
    term.each_child(|child| well_formed = well_formed && is_expression(child));
    well_formed
}

/// A copy of `whole` for each index below `count`, edited at that index.
fn variants<T: Clone>(
    whole: &T,
    count: usize,
    edit: impl Fn(&mut T, usize),
) -> impl Iterator<Item = T> {
    // A long list would otherwise cost its length squared; the shrinker comes back for the rest.
    (0..count.min(32)).map(move |index| {
        let mut copy = whole.clone();
        edit(&mut copy, index);
        copy
    })
}

fn simpler_groups(group: &Group) -> Vec<Term> {
    let droppable = if group.functions.len() > 1 { group.functions.len() } else { 0 };
    let fewer_functions = variants(group, droppable, |group, i| drop(group.functions.remove(i)));
    let fewer_cells = variants(group, group.cells.len(), |group, j| drop(group.cells.remove(j)));
    let mut simpler: Vec<Term> = fewer_functions.chain(fewer_cells).map(Term::letfun).collect();
    if let ([(name, lambda)], []) = (&group.functions[..], &group.cells[..]) {
        simpler.push(Term::let_in(*name, lambda.clone(), group.body.clone()));
    }
    simpler
}

fn simpler_judgments(judgment: &Judgment) -> Vec<Term> {
    let assumptions = judgment.context.len();
    let mut simpler: Vec<Judgment> = Vec::new();
    simpler.extend(variants(judgment, assumptions, |it, i| drop(it.context.remove(i))));
    simpler.extend(variants(judgment, assumptions, |it, i| drop(it.context[i].types.pop())));
    simpler.extend(variants(judgment, assumptions, |it, i| it.context[i].role = Role::Variable));
    simpler.extend(variants(judgment, judgment.types.len(), |it, i| drop(it.types.remove(i))));
    for (index, ty) in judgment.clone().written_types().enumerate().take(32) {
        for smaller in simpler_types(ty, 4) {
            let mut copy = judgment.clone();
            copy.written_types().skip(index).take(1).for_each(|ty| *ty = smaller.clone());
            simpler.push(copy);
        }
    }
    // A type and its lowering must keep one shape, so they also shrink in step.
    for (index, assumption) in judgment.context.iter().enumerate().take(32) {
        if let [upper, lower] = &assumption.types[..] {
            for (upper, lower) in simpler_shapes(upper, 4).into_iter().zip(simpler_shapes(lower, 4))
            {
                let mut copy = judgment.clone();
                copy.context[index].types = vec![upper, lower];
                simpler.push(copy);
            }
        }
    }
    simpler.retain(|candidate| candidate != judgment);
    simpler.into_iter().map(Term::judgment).collect()
}

fn simpler_types(ty: &WrittenType, depth: usize) -> Vec<WrittenType> {
    let mut mentions = 0;
    ty.map(|set| mentions += set.len());
    let one_name_fewer = variants(ty, mentions, |ty, dropped| {
        let mut position = 0..;
        ty.each_set(Place::default(), &mut |set, _| {
            set.retain(|_| position.next() != Some(dropped))
        });
    });
    simpler_shapes(ty, depth).into_iter().chain(one_name_fewer).collect()
}

/// Each way to replace one part of `ty`, at most `depth` deep, by `int` or by a part of its own.
fn simpler_shapes(ty: &WrittenType, depth: usize) -> Vec<WrittenType> {
    let mut simpler = vec![Type::Base(Base::Int)];
    let parts = |part| if depth == 0 { Vec::new() } else { simpler_shapes(part, depth - 1) };
    match ty {
        Type::Base(Base::Int) => simpler.clear(),
        Type::Base(_) => {}
        Type::Ref(content, set) => {
            simpler.push((**content).clone());
            simpler.extend(parts(content).into_iter().map(|it| Type::Ref(it.into(), set.clone())));
        }
        Type::Arrow(parameter, set, result) => {
            simpler.extend([(**parameter).clone(), (**result).clone()]);
            let arrow = |parameter, result| Type::Arrow(parameter, set.clone(), result);
            simpler.extend(parts(parameter).into_iter().map(|it| arrow(it.into(), result.clone())));
            simpler.extend(parts(result).into_iter().map(|it| arrow(parameter.clone(), it.into())));
        }
    }
    simpler
}

/// The judgments that are premises of the outermost binder: its names become assumptions. This is
/// how a program that breaks a lemma shrinks to the judgment that does.
fn opened(term: &Term) -> Vec<Term> {
    let (context, subject) = match &term.kind {
        Kind::Judgment(judgment) => (&judgment.context[..], &judgment.subject),
        _ => (&[][..], term),
    };
    let open = |declared: &[(Role, Name)], subject: &Term| {
        let mut context = context.to_vec();
        context.retain(|outer| declared.iter().all(|(_, name)| *name != outer.name));
        let named = declared.iter().filter(|(_, name)| *name != Name::WILDCARD);
        context.extend(named.map(|&(role, name)| Assumption { role, name, types: Vec::new() }));
        Term::judgment(Judgment { context, subject: subject.clone(), types: Vec::new() })
    };
    match &subject.kind {
        Kind::Lambda(x, body) => vec![open(&[(Role::Variable, *x)], body)],
        Kind::Let(x, pair) => vec![open(&[(Role::Variable, *x)], &pair[1])],
        Kind::Letfun(group) => {
            let functions = group.functions.iter().map(|(f, _)| (Role::Function, *f));
            let cells = group.cells.iter().map(|(a, _)| (Role::Cell, *a));
            let declared: Vec<_> = functions.chain(cells).collect();
            let lambdas = group.functions.iter().take(32).map(|(_, lambda)| lambda);
            lambdas.chain([&group.body]).map(|premise| open(&declared, premise)).collect()
        }
        _ => Vec::new(),
    }
}

fn toggle_a_name(judgment: &mut Judgment, choices: &mut Choices<'_>) -> bool {
    let statics = judgment.static_names();
    let mut sets = 0;
    each_set(judgment, |_| sets += 1);
    if statics.is_empty() || sets == 0 {
        return false;
    }
    let (name, chosen) = (*choices.pick(&statics), choices.below(sets));
    let mut position = 0..;
    each_set(judgment, |set| {
        if position.next() == Some(chosen) {
            if set.contains(&name) { set.retain(|other| *other != name) } else { set.push(name) }
        }
    });
    true
}
