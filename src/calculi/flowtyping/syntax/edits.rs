//! What the engine needs to shrink, splice and rename terms.

use super::tags::{Constant, Primitive, Tag, Tags};
use super::{Kind, Term, Type, repeated_parameter};
use crate::{Choices, Name, Node, Syntax};

/// The name space of labels.
const LABELS: u8 = 1;

/// Edits that copy a term once for each of its parts are kept to terms of this many nodes.
const MAX_REARRANGED: usize = 64;
/// How many parameters, or parts of a type, are tried at once. Later ones move up as these go.
const MAX_EDITED_PARTS: usize = 4;

impl Syntax for Term {
    fn describe(&mut self) -> Node<'_, Term> {
        let node = Node::new();
        match (&mut self.kind, &mut self.operands[..]) {
            (Kind::Variable(x), _) => Node::variable(x),
            (Kind::Let(x), [bound, body]) => node.child(bound).bind(x).child(body),
            (Kind::Func(params, _), body) => {
                params.iter_mut().fold(node, |node, (x, _)| node.bind(x)).children(body)
            }
            (Kind::Label(label, _), body) => node.bind_in(LABELS, label).children(body),
            (Kind::Break(label), operand) => node.mention(LABELS, label).children(operand),
            (Kind::As(_), operand) => node.weight(0).children(operand),
            (_, operands) => node.children(operands),
        }
    }

    fn variable(name: Name) -> Term {
        Term::new(Kind::Variable(name), [])
    }

    fn leaves() -> Vec<Term> {
        let mut leaves = Constant::simplest().map(Term::constant).to_vec();
        leaves.insert(3, Term::constant(Constant::Boolean(false)));
        leaves
    }

    fn simpler(&self) -> Vec<Term> {
        let mut simpler: Vec<Term> =
            self.kind.simpler().into_iter().map(|kind| self.with_kind(kind)).collect();
        if !self.has_at_most(&mut { MAX_REARRANGED }) {
            return simpler;
        }
        simpler.extend(self.inlined_across_effect());
        // An annotation is often all that a larger operand was good for.
        for (at, operand) in self.operands.iter().enumerate() {
            if !matches!(operand.kind, Kind::As(_)) && !operand.operands.is_empty() {
                let mut term = self.clone();
                term.operands[at] = Term::constant(Constant::Number(0)).widened(Type::Top);
                simpler.push(term);
            }
        }
        if self.kind == Kind::App {
            for argument in 1..self.operands.len() {
                let mut call = self.without_operand(argument);
                if let Kind::Func(params, _) = &mut call.operands[0].kind
                    && argument <= params.len()
                {
                    params.remove(argument - 1);
                }
                simpler.push(call);
            }
        }
        simpler
    }

    fn perturb(&mut self, choices: &mut Choices<'_>) -> bool {
        use Primitive::{Deref, Equal, Minus, Ref, SetRef, TagCheck, Typeof};
        let tag = *choices.pick(&Tag::ALL);
        let mut annotations = self.kind.annotations();
        if !annotations.is_empty() {
            annotations.swap_remove(choices.below(annotations.len())).perturb(choices);
            return true;
        }
        let wraps = choices.chance(1, 4);
        match &mut self.kind {
            Kind::Constant(Constant::TagName(name)) if !wraps => *name = tag,
            Kind::Constant(_) if !wraps => *self = choices.pick(&Term::leaves()).clone(),
            Kind::Primitive(TagCheck(tags)) => {
                *tags = if choices.chance(1, 2) { tag.into() } else { tags.toggled(tag) }
            }
            Kind::Primitive(unary @ (Ref | Deref | Typeof)) if !wraps => {
                *unary = *choices.pick(&[Ref, Deref, Typeof])
            }
            Kind::Primitive(binary @ (SetRef | Equal | Minus)) if !wraps => {
                *binary = *choices.pick(&[SetRef, Equal, Minus])
            }
            Kind::If if !wraps => self.operands.swap(1, 2),
            _ if choices.chance(1, 2) => *self = self.clone().checked(tag.into()),
            _ => *self = self.clone().widened(Type::Top),
        }
        true
    }

    fn pad(&mut self, unused: &[Name], choices: &mut Choices<'_>) -> bool {
        let zero = Term::constant(Constant::Number(0));
        // Parameters take up as many slots as lets do, and add one step to a run instead of dozens.
        if choices.chance(3, 4) {
            let params = unused.iter().map(|x| (*x, Type::Top)).collect();
            let function = Term::new(Kind::Func(params, Type::Top), [zero]);
            let body = std::mem::replace(self, Term::new(Kind::TagErr, []));
            *self = Term::new(Kind::Let(Name::WILDCARD), [function, body]);
            return true;
        }
        let is_cell = choices.chance(1, 2);
        let bound = if is_cell { Term::primitive(Primitive::Ref, [zero]) } else { zero };
        for x in unused {
            let body = std::mem::replace(self, Term::new(Kind::TagErr, []));
            *self = Term::new(Kind::Let(*x), [bound.clone(), body]);
        }
        true
    }

    fn tidy(&mut self) -> bool {
        let distinct = match &self.kind {
            Kind::Func(params, _) => repeated_parameter(params).is_none(),
            _ => true,
        };
        distinct && self.operands.iter_mut().all(Term::tidy)
    }
}

impl Term {
    fn with_kind(&self, kind: Kind) -> Term {
        Term { kind, operands: self.operands.clone(), span: self.span }
    }

    fn without_operand(&self, index: usize) -> Term {
        let mut term = self.clone();
        term.operands.remove(index);
        term
    }

    /// For `let x = a in s; b`: b with a for x, and with s moved to each constant in turn, so that
    /// s can still run after a has read what s writes.
    fn inlined_across_effect(&self) -> Vec<Term> {
        let (Kind::Let(x), [a, rest]) = (&self.kind, &self.operands[..]) else { return Vec::new() };
        let (Kind::Let(Name::WILDCARD), [s, b]) = (&rest.kind, &rest.operands[..]) else {
            return Vec::new();
        };
        b.replacing(*x, a).with_effect(s)
    }

    fn has_at_most(&self, nodes: &mut usize) -> bool {
        nodes.checked_sub(1).map(|left| *nodes = left).is_some()
            && self.operands.iter().all(|operand| operand.has_at_most(nodes))
    }

    /// It ignores shadowing, since the shrinker tests the result.
    fn replacing(&self, x: Name, replacement: &Term) -> Term {
        if self.kind == Kind::Variable(x) {
            return replacement.clone();
        }
        let operands = self.operands.iter().map(|operand| operand.replacing(x, replacement));
        Term::new(self.kind.clone(), operands.collect::<Vec<_>>())
    }

    fn with_effect(&self, effect: &Term) -> Vec<Term> {
        if matches!(self.kind, Kind::Constant(_)) {
            return vec![Term::new(Kind::Let(Name::WILDCARD), [effect.clone(), self.clone()])];
        }
        let mut terms = Vec::new();
        for (at, operand) in self.operands.iter().enumerate() {
            for changed in operand.with_effect(effect) {
                let mut term = self.clone();
                term.operands[at] = changed;
                if (&term.kind, at) == (&Kind::Primitive(Primitive::Equal), 0) {
                    term.operands.reverse();
                }
                terms.push(term);
            }
        }
        terms
    }
}

impl Kind {
    fn annotations(&mut self) -> Vec<&mut Type> {
        match self {
            Kind::Func(params, result) => {
                params.iter_mut().map(|(_, ty)| ty).chain([result]).collect()
            }
            Kind::Label(_, ty) | Kind::As(ty) => vec![ty],
            _ => Vec::new(),
        }
    }

    /// This kind with one constant, tag set, parameter or annotation made simpler.
    fn simpler(&self) -> Vec<Kind> {
        let mut simpler = match self {
            Kind::Constant(constant) => (Constant::simplest().into_iter())
                .take_while(|other| other != constant)
                .map(Kind::Constant)
                .collect(),
            Kind::Primitive(Primitive::TagCheck(tags)) => (tags.iter().map(|t| tags.toggled(t)))
                .chain((*tags != Tags::NONE).then_some(Tag::Number.into()))
                .filter(|other| other != tags)
                .map(|tags| Kind::Primitive(Primitive::TagCheck(tags)))
                .collect(),
            Kind::Let(x) if *x != Name::WILDCARD => vec![Kind::Let(Name::WILDCARD)],
            Kind::Func(params, result) => (0..params.len().min(MAX_EDITED_PARTS))
                .map(|at| Kind::Func([&params[..at], &params[at + 1..]].concat(), result.clone()))
                .collect(),
            _ => Vec::new(),
        };
        for (at, annotation) in
            self.clone().annotations().into_iter().enumerate().take(MAX_EDITED_PARTS)
        {
            for ty in annotation.simpler() {
                let mut kind = self.clone();
                *kind.annotations().swap_remove(at) = ty;
                simpler.push(kind);
            }
        }
        simpler
    }
}

impl Type {
    /// The types without parts, simplest first.
    const ATOMS: [Type; 6] = [
        Type::Base(Tag::Number),
        Type::Top,
        Type::Base(Tag::String),
        Type::Base(Tag::Boolean),
        Type::Base(Tag::Undefined),
        Type::Bot,
    ];

    fn parts(&mut self) -> Vec<&mut Type> {
        match self {
            Type::Base(_) | Type::Top | Type::Bot => Vec::new(),
            Type::Ref(contents) => vec![contents],
            Type::Arrow(params, result) => params.iter_mut().chain([&mut **result]).collect(),
            Type::Union(left, right) => vec![left, right],
        }
    }

    fn simpler(&self) -> Vec<Type> {
        self.simpler_to_depth(3)
    }

    /// Deeper parts are reached once those above them have been hoisted.
    fn simpler_to_depth(&self, depth: usize) -> Vec<Type> {
        let mut simpler: Vec<Type> = Type::ATOMS.into_iter().take_while(|ty| ty != self).collect();
        if let Type::Arrow(params, result) = self
            && let [_, rest @ ..] = &params[..]
        {
            simpler.push(Type::Arrow(rest.to_vec(), result.clone()));
        }
        for (at, part) in self.clone().parts().into_iter().enumerate().take(MAX_EDITED_PARTS) {
            simpler.push(part.clone());
            for smaller in if depth > 0 { part.simpler_to_depth(depth - 1) } else { Vec::new() } {
                let mut ty = self.clone();
                *ty.parts().swap_remove(at) = smaller;
                simpler.push(ty);
            }
        }
        simpler
    }

    /// Changes one part, at any depth, mostly to a subtype or a supertype.
    pub fn perturb(&mut self, choices: &mut Choices<'_>) {
        let mut parts = self.parts();
        if !parts.is_empty() && choices.chance(7, 8) {
            return parts.swap_remove(choices.below(parts.len())).perturb(choices);
        }
        let atom = choices.pick(&Type::ATOMS).clone();
        *self = match choices.below(4) {
            _ if *self == Type::Top => atom,
            0 => Type::Top,
            1 => self.clone().union(atom),
            2 => Type::Bot,
            _ => atom,
        };
    }
}
