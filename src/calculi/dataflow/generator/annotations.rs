//! Random types on parameters. They reach derivations that inference, which finds the least, does not.

use super::shapes::{Form, Shape, Shapes};
use crate::calculi::dataflow::syntax::{Alias, Annotation, Kind, Term, UNLABELLED};
use crate::{Choices, Name};

/// How many occurrences of internal variables one δ is usually drawn from.
const READS: usize = 12;

/// An annotation of the right shape. Occurrences have no labels yet, so its sets are [filled](fill)
/// in later, and a placeholder in κ marks each reference.
pub(super) fn outline(types: &Shapes, ty: Shape) -> Annotation {
    match types.form(ty) {
        Form::Number | Form::Boolean | Form::Unit => Annotation::EMPTY,
        Form::Reference(_) => {
            Annotation::Base { delta: Vec::new(), kappa: vec![Alias::Internal(UNLABELLED)] }
        }
        Form::Function(parameter, result) => {
            Annotation::Arrow(outline(types, parameter).into(), outline(types, result).into())
        }
    }
}

/// Draws each δ and κ from what the labelled program has: none of it, half of it, or all. If
/// it `is_generous`, a type has all but in one place, so that this place alone can make it wrong.
pub(super) fn fill(
    term: &mut Term,
    references: &[Name],
    is_generous: bool,
    choices: &mut Choices<'_>,
) {
    let (mut occurrences, mut sites, mut reads) = (Vec::new(), Vec::new(), Vec::new());
    term.post_order(&mut |node| match node.kind {
        Kind::Var(x) => occurrences.push((Alias::Variable(x), node.label)),
        Kind::Ref(_) => sites.push(Alias::Internal(node.label)),
        Kind::Read(_) => reads.push(node.label),
        _ => {}
    });
    let of_sites = reads.iter().flat_map(|read| sites.iter().map(|site| (*site, *read)));
    occurrences.extend(of_sites.take(READS + choices.tail()));
    let variables = references.iter().copied().map(Alias::Variable);
    let aliases: Vec<Alias> = sites.iter().copied().chain(variables).collect();
    term.post_order(&mut |node| {
        let Kind::Abs(_, Some(annotation), _) = &mut node.kind else { return };
        let mut bases = 0;
        annotation.each_base(&mut |_, _| bases += 1);
        let (stinted, mut places) =
            ((is_generous && choices.chance(3, 4)).then(|| choices.below(bases)), 0..);
        annotation.each_base(&mut |delta, kappa| {
            let has_all = is_generous && places.next() != stinted;
            let halves = match is_generous {
                true => 2 * usize::from(has_all),
                false => choices.weighted(&[(4, 0), (1, 1), (2, 2)]),
            };
            *delta = some_of(&occurrences, halves, choices);
            if kappa.pop().is_some() && !sites.is_empty() {
                *kappa = some_of(&aliases, if has_all { 2 } else { choices.below(3) }, choices);
                if kappa.is_empty() {
                    kappa.push(*choices.pick(&sites));
                }
            }
        });
    });
}

fn some_of<T: Copy>(all: &[T], halves: usize, choices: &mut Choices<'_>) -> Vec<T> {
    match halves {
        0 => Vec::new(),
        1 => all.iter().copied().filter(|_| choices.chance(1, 2)).collect(),
        _ => all.to_vec(),
    }
}
