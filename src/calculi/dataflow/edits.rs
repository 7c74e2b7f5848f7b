//! What the shrinker and the near misses may do to a program.

use super::labelling;
use super::syntax::{Alias, Annotation, Constant, Expr, Operator, Pattern, Term};
use crate::{Choices, Name, Node, Syntax};

/// The name space of variables.
const VARIABLES: u8 = 0;

/// A longer list of arms or occurrences is only halved.
const MAX_EDITED_ITEMS: usize = 32;

impl Syntax for Term {
    fn describe(&mut self) -> Node<'_, Term> {
        let node = Node::new();
        match &mut self.expr {
            Expr::Const(_) => node,
            Expr::Var(x) => Node::variable(x),
            Expr::Abs(x, None, body) => node.bind(x).child(body),
            Expr::Abs(x, Some(annotation), body) => {
                let node = node.bind(x).child(&mut **body);
                names_in(annotation).into_iter().fold(node, |node, y| node.mention(VARIABLES, y))
            }
            Expr::App(left, right) | Expr::Op(_, left, right) | Expr::Write(left, right) => {
                node.child(left).child(right)
            }
            Expr::Let(x, bound, body) => node.child(&mut **bound).bind(x).child(body),
            Expr::LetRec(f, bound, body) => node.bind(f).child(bound).child(body),
            Expr::Case(scrutinee, arms) => {
                arms.iter_mut().fold(node.child(scrutinee), |node, (pattern, arm)| match pattern {
                    Pattern::Var(x) => node.bind(x).child(arm).unbind(1),
                    Pattern::Const(_) | Pattern::Wildcard => node.child(arm),
                })
            }
            Expr::Ref(operand) | Expr::Read(operand) => node.child(operand),
        }
    }

    fn variable(name: Name) -> Term {
        Expr::Var(name).into()
    }

    fn leaves() -> Vec<Term> {
        let x = Name::nth(0);
        let zero = || Box::from(Expr::ZERO);
        let leaves = [
            Expr::ZERO,
            Expr::Ref(zero()),
            Expr::Abs(x, None, zero()),
            Expr::Abs(x, None, Expr::Var(x).into()),
            Expr::Abs(x, None, Expr::Ref(zero()).into()),
            // The smallest constant that depends on something.
            Expr::Read(Expr::Ref(zero()).into()),
        ];
        leaves.into_iter().map(Term::from).collect()
    }

    fn simpler(&self) -> Vec<Term> {
        let simpler = match &self.expr {
            Expr::Const(c) => smaller_constants(*c).map(Expr::Const).collect(),
            Expr::Abs(x, Some(annotation), body) => {
                let smaller = smaller_annotations(annotation).into_iter().map(Box::new).map(Some);
                let annotations = [None].into_iter().chain(smaller);
                annotations.map(|annotation| Expr::Abs(*x, annotation, body.clone())).collect()
            }
            Expr::App(function, argument) => match &function.expr {
                Expr::Abs(x, _, body) => vec![Expr::Let(*x, argument.clone(), body.clone())],
                _ => Vec::new(),
            },
            Expr::Op(_, left, right) => {
                Operator::ALL.map(|op| Expr::Op(op, left.clone(), right.clone())).into()
            }
            Expr::Let(x, bound, body) if *x != Name::WILDCARD => {
                vec![Expr::Let(Name::WILDCARD, bound.clone(), body.clone())]
            }
            Expr::LetRec(f, bound, body) => vec![Expr::Let(*f, bound.clone(), body.clone())],
            Expr::Case(scrutinee, arms) => simpler_cases(scrutinee, arms),
            _ => Vec::new(),
        };
        simpler.into_iter().map(|expr| Term { expr, ..*self }).collect()
    }

    fn perturb(&mut self, choices: &mut Choices<'_>) -> bool {
        match &mut self.expr {
            Expr::Const(c) => *c = any_constant(choices),
            Expr::Op(op, ..) => *op = *choices.pick(&Operator::ALL),
            Expr::Abs(_, annotation @ None, _) => *annotation = Some(Box::new(Annotation::EMPTY)),
            Expr::Abs(_, annotation, _) => {
                let mut smaller = annotation.as_deref().map_or_else(Vec::new, smaller_annotations);
                let chosen = choices.below(smaller.len() + 1);
                *annotation = (chosen < smaller.len()).then(|| smaller.swap_remove(chosen).into());
            }
            Expr::Case(_, arms) => {
                let (one, other) = (choices.below(arms.len()), choices.below(arms.len()));
                if one != other {
                    arms.swap(one, other);
                } else if arms[one].0 == Pattern::Wildcard {
                    arms[one].0 = Pattern::Const(any_constant(choices));
                } else {
                    arms[one].0 = Pattern::Wildcard;
                }
            }
            _ => return false,
        }
        true
    }

    fn tidy(&mut self) -> bool {
        // A last pattern that can fail only makes runs stuck, and reads as if it mattered.
        self.post_order(&mut |occurrence| {
            if let Expr::Case(_, arms) = &mut occurrence.expr
                && let Some((last @ Pattern::Const(_), _)) = arms.last_mut()
            {
                *last = Pattern::Wildcard;
            }
        });
        labelling::restore(self)
    }
}

fn names_in(annotation: &mut Annotation) -> Vec<&mut Name> {
    let mut names = Vec::new();
    annotation.each_base(&mut |delta, kappa| {
        for alias in delta.iter_mut().map(|(alias, _)| alias).chain(kappa) {
            if let Alias::Variable(name) = alias {
                names.push(name);
            }
        }
    });
    names
}

fn any_constant(choices: &mut Choices<'_>) -> Constant {
    match choices.below(5) {
        n @ 0..3 => Constant::Number(n as u64),
        n => Constant::Boolean(n == 3),
    }
}

fn smaller_constants(constant: Constant) -> impl Iterator<Item = Constant> {
    let bound = match constant {
        Constant::Number(n) => n,
        Constant::Boolean(_) => 2,
    };
    let candidates = [0, 1, bound / 2, bound.saturating_sub(1)];
    candidates.into_iter().filter(move |n| *n < bound).map(Constant::Number)
}

fn simpler_cases(scrutinee: &Term, arms: &[(Pattern, Term)]) -> Vec<Expr> {
    // Each candidate is a copy of the whole.
    if arms.len() > MAX_EDITED_ITEMS {
        let (front, back) = arms.split_at(arms.len() / 2);
        return [front, back]
            .map(|arms| Expr::Case(scrutinee.clone().into(), arms.to_vec()))
            .into();
    }
    if let [(pattern, arm)] = arms {
        let x = if let Pattern::Var(x) = pattern { *x } else { Name::WILDCARD };
        let as_let = Expr::Let(x, scrutinee.clone().into(), arm.clone().into());
        return [as_let].into_iter().chain(simpler_patterns(scrutinee, arms)).collect();
    }
    let without_arm = (0..arms.len()).map(|dropped| {
        Expr::Case(scrutinee.clone().into(), [&arms[..dropped], &arms[dropped + 1..]].concat())
    });
    // Any arm can be the one that runs, whatever the scrutinee, if it stands first under `_`.
    let taken_first = (1..arms.len()).map(|taken| {
        let mut arms = arms.to_vec();
        arms[..=taken].rotate_right(1);
        if let Pattern::Const(_) = arms[0].0 {
            arms[0].0 = Pattern::Wildcard;
        }
        Expr::Case(Expr::ZERO.into(), arms)
    });
    let taken_first = taken_first.filter(|_| scrutinee.expr != Expr::ZERO);
    without_arm.chain(taken_first).chain(simpler_patterns(scrutinee, arms)).collect()
}

fn simpler_patterns(scrutinee: &Term, arms: &[(Pattern, Term)]) -> impl Iterator<Item = Expr> {
    let patterns = [0, 1].map(|n| Pattern::Const(Constant::Number(n)));
    (0..arms.len()).flat_map(move |at| patterns.map(|pattern| (at, pattern))).map(
        |(at, pattern)| {
            let mut arms = arms.to_vec();
            arms[at].0 = pattern;
            Expr::Case(scrutinee.clone().into(), arms)
        },
    )
}

fn smaller_annotations(annotation: &Annotation) -> Vec<Annotation> {
    /// The list without one half, or without one item.
    fn shorter<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
        let (front, back) = items.split_at(items.len() / 2);
        let halves = [front.to_vec(), back.to_vec()].into_iter().filter(|_| items.len() > 2);
        let singly = if items.len() > MAX_EDITED_ITEMS { 0 } else { items.len() };
        halves.chain((0..singly).map(|at| [&items[..at], &items[at + 1..]].concat()))
    }
    match annotation {
        Annotation::Base { delta, kappa } => {
            let base = |delta, kappa| Annotation::Base { delta, kappa };
            let in_delta = shorter(delta).map(|delta| base(delta, kappa.clone()));
            in_delta.chain(shorter(kappa).map(|kappa| base(delta.clone(), kappa))).collect()
        }
        Annotation::Arrow(parameter, result) => {
            let mut smaller = vec![(**result).clone(), (**parameter).clone()];
            for parameter in smaller_annotations(parameter) {
                smaller.push(Annotation::Arrow(parameter.into(), result.clone()));
            }
            for result in smaller_annotations(result) {
                smaller.push(Annotation::Arrow(parameter.clone(), result.into()));
            }
            smaller
        }
    }
}
