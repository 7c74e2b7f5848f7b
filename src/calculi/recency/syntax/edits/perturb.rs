//! Small random changes to one node or annotation.

use crate::calculi::recency::syntax::{
    Env, Fields, Kind, Signature, Term, WrittenType, location, property,
};
use crate::calculi::recency::typing::Qualifier;
use crate::{Choices, Name};

fn any_location(choices: &mut Choices<'_>) -> Name {
    location(choices.below(4) + choices.tail())
}

fn any_property(choices: &mut Choices<'_>) -> Name {
    property(choices.below(2) + choices.tail())
}

/// Adds, replaces or removes a location, keeping at least `fewest`.
fn perturb_set(set: &mut Vec<Name>, fewest: usize, choices: &mut Choices<'_>) {
    let removes = !set.is_empty() && choices.chance(2, 3);
    if removes {
        set.remove(choices.below(set.len()));
    }
    if !removes || set.len() < fewest {
        set.push(any_location(choices));
    }
}

pub(super) fn perturb(term: &mut Term, choices: &mut Choices<'_>) -> bool {
    match &mut term.kind {
        Kind::Summary(l, ..) if choices.chance(1, 3) => *l = any_location(choices),
        Kind::Summary(_, fields, _) => fields.perturb(choices),
        Kind::Let(..) => {
            term.kind = Kind::Demote(vec![any_location(choices)], Box::new(term.take()))
        }
        Kind::Demote(set, _) => perturb_set(set, 1, choices),
        Kind::New(l) => *l = any_location(choices),
        Kind::If(_, yes, no) => std::mem::swap(yes, no),
        Kind::Call(a, b) | Kind::Add(a, b) => std::mem::swap(a, b),
        Kind::Read(_, a) | Kind::Write(_, a, _) if choices.chance(1, 2) => {
            *a = any_property(choices)
        }
        Kind::Read(object, a) => {
            term.kind = Kind::Write(Box::new(object.take()), *a, Kind::Int(1).boxed())
        }
        Kind::Write(object, a, _) => term.kind = Kind::Read(Box::new(object.take()), *a),
        Kind::Var(_) => {
            term.kind = Kind::Ascribed(Box::new(term.take()), WrittenType::any(choices))
        }
        Kind::Udf => term.kind = Kind::Int(1),
        Kind::Int(_) | Kind::String(_) => term.kind = Kind::Udf,
        Kind::Ascribed(_, ty) => ty.perturb(choices),
        Kind::Function(_, _, signature, _) => signature.perturb(choices),
        Kind::Lambda(..) => return false,
    }
    true
}

impl WrittenType {
    fn any(choices: &mut Choices<'_>) -> WrittenType {
        match choices.below(6) {
            0 => WrittenType::Top,
            1 => WrittenType::Udf,
            2 => WrittenType::Int,
            3 => WrittenType::Object(Qualifier::Summary, vec![any_location(choices)]),
            4 => WrittenType::Object(Qualifier::Singleton, vec![any_location(choices)]),
            _ => {
                let qualifier = *choices.pick(&[Qualifier::Singleton, Qualifier::Summary]);
                WrittenType::Object(qualifier, vec![any_location(choices), any_location(choices)])
            }
        }
    }

    /// Changes one part of the type. The result needs tidying.
    pub fn perturb(&mut self, choices: &mut Choices<'_>) {
        match self {
            WrittenType::Object(qualifier, _) if choices.chance(1, 3) => {
                *qualifier = match qualifier {
                    Qualifier::Singleton => Qualifier::Summary,
                    Qualifier::Summary => Qualifier::Singleton,
                }
            }
            WrittenType::Object(_, set) if choices.chance(3, 4) => perturb_set(set, 1, choices),
            WrittenType::Function(signature) => signature.perturb(choices),
            _ => *self = WrittenType::any(choices),
        }
    }
}

impl Signature {
    fn perturb(&mut self, choices: &mut Choices<'_>) {
        match choices.below(6) {
            0 => self.result.perturb(choices),
            1 => self.parameter.perturb(choices),
            2 => perturb_set(&mut self.effect, 0, choices),
            3 => perturb_set(&mut self.access, 0, choices),
            4 => self.exit.perturb(choices),
            _ => self.entry.perturb(choices),
        }
    }
}

impl Env {
    fn perturb(&mut self, choices: &mut Choices<'_>) {
        if let Some(sides) = self.alternatives.first_mut()
            && choices.chance(2, 3)
        {
            match choices.below(3) {
                2 => sides.reverse(),
                side => sides[side].perturb(choices),
            }
            return;
        }
        let at = choices.below(self.entries.len() + 1);
        if at == self.entries.len() {
            return self.entries.push((any_location(choices), Fields::default()));
        }
        match choices.below(4) {
            0 => drop(self.entries.remove(at)),
            1 => {
                let entries = vec![self.entries.remove(at)];
                let rest = std::mem::take(self);
                self.alternatives.push([rest, Env { entries, alternatives: Vec::new() }]);
            }
            _ => self.entries[at].1.perturb(choices),
        }
    }
}

impl Fields {
    fn perturb(&mut self, choices: &mut Choices<'_>) {
        let at = choices.below(self.0.len() + 1);
        if at == self.0.len() {
            self.0.insert(0, (any_property(choices), WrittenType::any(choices)));
        } else if choices.chance(1, 3) {
            self.0.remove(at);
        } else {
            self.0[at].1.perturb(choices);
        }
    }
}
