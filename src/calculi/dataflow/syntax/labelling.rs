//! Makes programs well labelled, and keeps annotations pointing at the same occurrences meanwhile.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Alias, Kind, Label, MAX_LABEL, Pattern, Stated, Term, UNLABELLED};
use crate::engine::toolkit::Set;
use crate::{Name, Span, SyntaxError, rename_apart};

/// Gives the unlabelled occurrences these labels, in post-order.
pub fn number(term: &mut Term, mut labels: impl Iterator<Item = Label>) {
    term.post_order(&mut |occurrence| {
        if occurrence.label == UNLABELLED {
            occurrence.label = labels.next().expect("there are more labels than nodes");
        }
    });
}

/// Completes a parsed program, whose written labels stay as they are. New labels follow the
/// `greatest`, and go on from 1 rather than pass the limit.
pub fn complete(term: &mut Term, greatest: Label) -> Result<(), SyntaxError> {
    let mut written = FxHashSet::default();
    term.post_order(&mut |occurrence| _ = written.insert(occurrence.label));
    number(term, (greatest + 1..=MAX_LABEL).chain((1..).filter(|label| !written.contains(label))));
    let mut places: FxHashMap<Label, (Span, Option<Name>)> = FxHashMap::default();
    let mut repeated = None;
    term.post_order(&mut |occurrence| {
        let Term { label, span, .. } = *occurrence;
        if let Some((first, _)) = places.insert(label, (span, variable_of(occurrence))) {
            repeated.get_or_insert_with(|| {
                SyntaxError::new(span, format!("the label {label} is used twice"))
                    .also(first, "it is first used here")
            });
        }
    });
    if let Some(error) = repeated {
        return Err(error);
    }
    if !Binders::are_distinct(term) {
        // Renaming follows scopes, but an annotation may name an occurrence anywhere.
        let mut written = Vec::new();
        each_named_occurrence(term, |name, _| written.push(*name));
        rename_apart(term);
        let mut renamed = FxHashMap::default();
        term.post_order(&mut |node| renamed.extend(variable_of(node).map(|x| (node.label, x))));
        let mut written = written.into_iter();
        each_named_occurrence(term, |name, at| {
            if places.get(&at).map(|(_, old)| *old) == Some(written.next()) {
                *name = renamed[&at];
            }
        });
    }
    Ok(())
}

fn variable_of(occurrence: &Term) -> Option<Name> {
    if let Kind::Var(x) = occurrence.kind { Some(x) } else { None }
}

/// Visits each `x^p` in an annotation.
fn each_named_occurrence(term: &mut Term, mut visit: impl FnMut(&mut Name, Label)) {
    term.post_order(&mut |occurrence| {
        if let Kind::Abs(_, Some(annotation), _) = &mut occurrence.kind {
            annotation.each_base(&mut |delta, _| {
                for (alias, at) in delta {
                    if let Alias::Variable(name) = alias {
                        visit(name, *at);
                    }
                }
            });
        }
    });
}

/// What an annotation can say of an occurrence.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Variable(Name),
    Ref,
    Read,
}

/// Makes an edited program well labelled again, with the labels 1, 2, … in post-order. An
/// annotation or a stated order loses what it said of occurrences that are gone, and the latter moves
/// to the root. False if `_` is used as a variable.
pub fn restore(term: &mut Term) -> bool {
    let (mut well_formed, mut annotated, mut stated) = (true, false, None);
    term.post_order(&mut |occurrence| match &mut occurrence.kind {
        Kind::Var(x) => well_formed &= *x != Name::WILDCARD,
        Kind::Abs(_, annotation, _) => annotated |= annotation.is_some(),
        Kind::Case(_, arms) => {
            well_formed &= arms.iter().all(|(pattern, _)| *pattern != Pattern::Var(Name::WILDCARD));
        }
        Kind::Ordered(order, body) => {
            stated = Some(std::mem::replace(&mut **order, Stated::Text));
            *occurrence = std::mem::replace(&mut **body, Kind::ZERO.into());
        }
        _ => {}
    });
    if !Binders::are_distinct(term) {
        rename_apart(term);
    }
    stated.iter_mut().for_each(|order| order.follow(term));
    let mut moved = FxHashMap::default();
    let mut count = 0;
    term.post_order(&mut |occurrence| {
        count += 1;
        let old = std::mem::replace(&mut occurrence.label, count);
        let role = match occurrence.kind {
            Kind::Var(x) if annotated => Role::Variable(x),
            Kind::Ref(_) if annotated => Role::Ref,
            Kind::Read(_) if annotated => Role::Read,
            _ => return,
        };
        moved.entry(old).or_insert((count, role));
    });
    if annotated {
        follow_labels(term, &moved);
    }
    if let Some(order) = stated {
        *term = order.around(std::mem::replace(term, Kind::ZERO.into()));
    }
    well_formed
}

fn follow_labels(term: &mut Term, moved: &FxHashMap<Label, (Label, Role)>) {
    let mut binders = Binders::default();
    binders.visit(term);
    let now = |old: Label, role: Role| moved.get(&old).filter(|new| new.1 == role).map(|new| new.0);
    let first_site = moved.values().filter(|new| new.1 == Role::Ref).map(|new| new.0).min();
    let alias = |alias: Alias| match alias {
        Alias::Variable(x) => binders.met.contains(x.number()).then_some(alias),
        Alias::Internal(site) => now(site, Role::Ref).map(Alias::Internal),
    };
    let occurrence = |(of, at): (Alias, Label)| match (of, moved.get(&at)?) {
        (Alias::Variable(_), (at, Role::Variable(x))) => Some((Alias::Variable(*x), *at)),
        (Alias::Variable(_), _) => None,
        (Alias::Internal(_), _) => Some((alias(of)?, now(at, Role::Read)?)),
    };
    term.post_order(&mut |node| {
        if let Kind::Abs(_, Some(annotation), _) = &mut node.kind {
            annotation.each_base(&mut |delta, kappa| {
                *delta = delta.iter().copied().filter_map(occurrence).collect();
                let was_reference = !kappa.is_empty();
                *kappa = kappa.iter().copied().filter_map(alias).collect();
                // Any cell will do to keep the type that of a reference.
                if was_reference && kappa.is_empty() {
                    kappa.extend(first_site.map(Alias::Internal));
                }
            });
        }
    });
}

/// Finds out in one pass whether anything needs renaming, which is rare and slower.
#[derive(Default)]
struct Binders {
    /// The numbers of the names.
    met: Set,
    in_scope: Set,
    free: Set,
    repeated: bool,
}

impl Binders {
    fn are_distinct(term: &Term) -> bool {
        let mut binders = Binders::default();
        binders.visit(term);
        !binders.repeated && !binders.free.intersects(&binders.met)
    }

    fn under(&mut self, x: Name, scope: &[&Term]) {
        if x == Name::WILDCARD {
            return scope.iter().for_each(|term| self.visit(term));
        }
        self.repeated |= self.met.contains(x.number());
        self.met.insert(x.number());
        self.in_scope.insert(x.number());
        scope.iter().for_each(|term| self.visit(term));
        self.in_scope.remove(x.number());
    }

    fn visit(&mut self, term: &Term) {
        match &term.kind {
            Kind::Const(_) => {}
            Kind::Var(x) => {
                if !self.in_scope.contains(x.number()) {
                    self.free.insert(x.number());
                }
            }
            Kind::Abs(x, _, body) => self.under(*x, &[body]),
            Kind::App(left, right) | Kind::Op(_, left, right) | Kind::Write(left, right) => {
                self.visit(left);
                self.visit(right);
            }
            Kind::Let(x, bound, body) => {
                self.visit(bound);
                self.under(*x, &[body]);
            }
            Kind::LetRec(f, bound, body) => self.under(*f, &[bound, body]),
            Kind::Case(scrutinee, arms) => {
                self.visit(scrutinee);
                for (pattern, arm) in arms {
                    match pattern {
                        Pattern::Var(x) => self.under(*x, &[arm]),
                        Pattern::Const(_) | Pattern::Wildcard => self.visit(arm),
                    }
                }
            }
            Kind::Ref(operand) | Kind::Read(operand) | Kind::Ordered(_, operand) => {
                self.visit(operand)
            }
        }
    }
}
