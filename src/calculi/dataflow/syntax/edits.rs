//! What the engine needs to shrink, splice and rename terms.

use super::{Alias, Annotation, Constant, Kind, Operator, Pattern, Stated, Term, labelling};
use crate::{Choices, Name, Node, Syntax};

/// The name space of variables.
const VARIABLES: u8 = 0;

/// A longer list of arms or occurrences is only halved.
const MAX_EDITED_ITEMS: usize = 32;

impl Syntax for Term {
    fn describe(&mut self) -> Node<'_, Term> {
        let node = Node::new();
        match &mut self.kind {
            Kind::Const(_) => node,
            Kind::Var(x) => Node::variable(x),
            Kind::Abs(x, None, body) => node.bind(x).child(body),
            Kind::Abs(x, Some(annotation), body) => {
                let node = node.bind(x).child(&mut **body);
                names_in(annotation).into_iter().fold(node, |node, y| node.mention(VARIABLES, y))
            }
            Kind::App(left, right) | Kind::Op(_, left, right) | Kind::Write(left, right) => {
                node.child(left).child(right)
            }
            Kind::Let(x, bound, body) => node.child(&mut **bound).bind(x).child(body),
            Kind::LetRec(f, bound, body) => node.bind(f).child(bound).child(body),
            Kind::Case(scrutinee, arms) => {
                arms.iter_mut().fold(node.child(scrutinee), |node, (pattern, arm)| match pattern {
                    Pattern::Var(x) => node.bind(x).child(arm).unbind(1),
                    Pattern::Const(_) | Pattern::Wildcard => node.child(arm),
                })
            }
            Kind::Ref(operand) | Kind::Read(operand) | Kind::Ordered(_, operand) => {
                node.child(operand)
            }
        }
    }

    fn variable(name: Name) -> Term {
        Kind::Var(name).into()
    }

    fn leaves() -> Vec<Term> {
        let x = Name::nth(0);
        let zero = || Box::from(Kind::ZERO);
        let leaves = [
            Kind::ZERO,
            Kind::Ref(zero()),
            Kind::Abs(x, None, zero()),
            Kind::Abs(x, None, Kind::Var(x).into()),
            Kind::Abs(x, None, Kind::Ref(zero()).into()),
            // The smallest constant that depends on something.
            Kind::Read(Kind::Ref(zero()).into()),
        ];
        leaves.into_iter().map(Term::from).collect()
    }

    fn simpler(&self) -> Vec<Term> {
        let simpler = match &self.kind {
            Kind::Const(c) => smaller_constants(*c).map(Kind::Const).collect(),
            Kind::Abs(x, Some(annotation), body) => {
                let smaller = smaller_annotations(annotation).into_iter().map(Box::new).map(Some);
                let annotations = [None].into_iter().chain(smaller);
                annotations.map(|annotation| Kind::Abs(*x, annotation, body.clone())).collect()
            }
            Kind::App(function, argument) => match &function.kind {
                Kind::Abs(x, _, body) => vec![Kind::Let(*x, argument.clone(), body.clone())],
                _ => Vec::new(),
            },
            Kind::Op(_, left, right) => {
                Operator::ALL.map(|op| Kind::Op(op, left.clone(), right.clone())).into()
            }
            Kind::Let(x, bound, body) if *x != Name::WILDCARD => {
                vec![Kind::Let(Name::WILDCARD, bound.clone(), body.clone())]
            }
            Kind::LetRec(f, bound, body) => vec![Kind::Let(*f, bound.clone(), body.clone())],
            Kind::Case(scrutinee, arms) => simpler_cases(scrutinee, arms),
            Kind::Ordered(_, body) => vec![Kind::Ordered(Stated::Text.into(), body.clone())],
            _ => Vec::new(),
        };
        simpler.into_iter().map(|kind| Term { kind, ..*self }).collect()
    }

    fn perturb(&mut self, choices: &mut Choices<'_>) -> bool {
        match &mut self.kind {
            Kind::Const(c) => *c = any_constant(choices),
            Kind::Op(op, ..) => *op = *choices.pick(&Operator::ALL),
            Kind::Abs(_, annotation @ None, _) => *annotation = Some(Box::new(Annotation::EMPTY)),
            Kind::Abs(_, annotation, _) => {
                let mut smaller = annotation.as_deref().map_or_else(Vec::new, smaller_annotations);
                let chosen = choices.below(smaller.len() + 1);
                *annotation = (chosen < smaller.len()).then(|| smaller.swap_remove(chosen).into());
            }
            Kind::Case(_, arms) => {
                let (one, other) = (choices.below(arms.len()), choices.below(arms.len()));
                if one != other {
                    arms.swap(one, other);
                } else if arms[one].0 == Pattern::Wildcard {
                    arms[one].0 = Pattern::Const(any_constant(choices));
                } else {
                    arms[one].0 = Pattern::Wildcard;
                }
            }
            // `tidy` moves it to the root.
            Kind::App(..) if choices.chance(1, 3) => {
                *self = Stated::Text.around(std::mem::replace(self, Kind::ZERO.into()));
            }
            _ => return false,
        }
        true
    }

    fn pad(&mut self, unused: &[Name], choices: &mut Choices<'_>) -> bool {
        let bound = match choices.below(3) {
            0 => Kind::ZERO,
            1 => Kind::Ref(Kind::ZERO.into()),
            _ => Kind::Abs(Name::WILDCARD, None, Kind::ZERO.into()),
        };
        for x in unused {
            let body = std::mem::replace(self, Kind::ZERO.into());
            *self = Kind::Let(*x, bound.clone().into(), body.into()).into();
        }
        true
    }

    fn tidy(&mut self) -> bool {
        // A last pattern that can fail only makes runs stuck, and reads as if it mattered.
        self.post_order(&mut |occurrence| {
            if let Kind::Case(_, arms) = &mut occurrence.kind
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
        n @ 0..3 => Constant::Number((n + choices.tail()) as u64),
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

fn simpler_cases(scrutinee: &Term, arms: &[(Pattern, Term)]) -> Vec<Kind> {
    // Each candidate is a copy of the whole.
    if arms.len() > MAX_EDITED_ITEMS {
        let (front, back) = arms.split_at(arms.len() / 2);
        return [front, back]
            .map(|arms| Kind::Case(scrutinee.clone().into(), arms.to_vec()))
            .into();
    }
    if let [(pattern, arm)] = arms {
        let x = if let Pattern::Var(x) = pattern { *x } else { Name::WILDCARD };
        let as_let = Kind::Let(x, scrutinee.clone().into(), arm.clone().into());
        return [as_let].into_iter().chain(simpler_patterns(scrutinee, arms)).collect();
    }
    let without_arm = (0..arms.len()).map(|dropped| {
        Kind::Case(scrutinee.clone().into(), [&arms[..dropped], &arms[dropped + 1..]].concat())
    });
    // Any arm can be the one that runs, whatever the scrutinee, if it stands first under `_`.
    let taken_first = (1..arms.len()).map(|taken| {
        let mut arms = arms.to_vec();
        arms[..=taken].rotate_right(1);
        if let Pattern::Const(_) = arms[0].0 {
            arms[0].0 = Pattern::Wildcard;
        }
        Kind::Case(Kind::ZERO.into(), arms)
    });
    let taken_first = taken_first.filter(|_| scrutinee.kind != Kind::ZERO);
    without_arm.chain(taken_first).chain(simpler_patterns(scrutinee, arms)).collect()
}

fn simpler_patterns(scrutinee: &Term, arms: &[(Pattern, Term)]) -> impl Iterator<Item = Kind> {
    let patterns = [0, 1].map(|n| Pattern::Const(Constant::Number(n)));
    (0..arms.len()).flat_map(move |at| patterns.map(|pattern| (at, pattern))).map(
        |(at, pattern)| {
            let mut arms = arms.to_vec();
            arms[at].0 = pattern;
            Kind::Case(scrutinee.clone().into(), arms)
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
