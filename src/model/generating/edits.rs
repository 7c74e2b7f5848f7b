//! Random changes of a case, for a corpus and for the shrinker's walk.

use super::Generator;
use super::derive::Plan;
use super::reductions::with;
use crate::Choices;
use crate::model::loaded::Given;
use crate::model::notation::*;

/// The variables of a case, and its terms as one list.
pub fn split(case: Given) -> (Vec<usize>, Term) {
    let (variables, parts) = case.into_iter().unzip();
    (variables, Term::new(Head::List(list_of(ANY)), parts))
}

impl Generator<'_> {
    /// A case near this one, which may have a part of the donor's.
    pub fn edited(
        self,
        case: &Given,
        donor: Option<&Given>,
        choices: &mut Choices<'_>,
    ) -> Option<Given> {
        let signature = &self.model.theory.signature;
        let (variables, whole) = split(case.clone());
        let mut changed = self.disturbed(&whole, choices);
        if let Some(donor) = donor {
            let cuttings: Vec<&Term> = donor
                .iter()
                .flat_map(|(_, term)| term.nodes())
                .filter(|node| node.form().is_some())
                .collect();
            let cutting = *cuttings.get(choices.below(cuttings.len()))?;
            let places: Vec<&Term> = whole
                .nodes()
                .filter(|node| {
                    node.form().is_some() && signature.sort_of(node) == signature.sort_of(cutting)
                })
                .collect();
            changed = with(&whole, places.get(choices.below(places.len()))?, cutting);
        }
        let has_hole = changed.nodes().any(|node| node.head == Head::Grouped);
        let partial: Given =
            variables.iter().copied().zip(std::mem::take(&mut changed.parts)).collect();
        if !has_hole {
            return Some(partial);
        }
        let lemma =
            (0..self.code.lemmas.len()).find(|lemma| self.model.applies(*lemma, &variables))?;
        self.complete(lemma, &partial, Plan::of_size(choices.below(8)), choices)
    }

    /// One or two random changes: a hole for the rules to fill, a copy of another part, a part
    /// wrapped in a new form, or a form moved above its parent.
    pub fn disturbed(self, whole: &Term, choices: &mut Choices<'_>) -> Term {
        let signature = &self.model.theory.signature;
        let mut whole = whole.clone();
        for _ in 0..choices.between(1, 2) {
            let nodes: Vec<&Term> = whole
                .nodes()
                .skip(1)
                .filter(|node| {
                    node.head != Head::Grouped
                        && !(matches!(node.head, Head::List(_)) && node.parts.is_empty())
                })
                .collect();
            let Some(&node) = nodes.get(choices.below(nodes.len())) else { break };
            let sort = signature.sort_of(node);
            let mut any_like = |among: &mut dyn Iterator<Item = &Term>| {
                let like: Vec<&Term> = among
                    .filter(|other| {
                        other.head != Head::Grouped
                            && other.form().is_some() == node.form().is_some()
                            && signature.sort_of(other) == sort
                    })
                    .collect();
                like.get(choices.below(like.len())).map(|other| (*other).clone())
            };
            let (copy, inner) =
                (any_like(&mut nodes.iter().copied()), any_like(&mut node.nodes().skip(1)));
            let new = match choices.below(8) {
                0 => copy,
                1 => inner,
                2 | 3 => self.wrapped(
                    inner.as_ref().filter(|_| choices.chance(2, 3)).unwrap_or(node),
                    choices,
                ),
                4 => rotated(signature, node, choices),
                _ => None,
            };
            whole = with(&whole, node, &new.unwrap_or_else(|| self.hole(sort)));
        }
        whole
    }

    fn wrapped(self, node: &Term, choices: &mut Choices<'_>) -> Option<Term> {
        let signature = &self.model.theory.signature;
        let sort = signature.sort_of(node);
        let forms = signature.sorts[sort].forms.iter().filter(|_| node.form().is_some());
        let places: Vec<(FormId, usize)> = forms
            .flat_map(|form| (0..signature.forms[*form].slots.len()).map(move |slot| (*form, slot)))
            .filter(|(form, slot)| signature.forms[*form].slots[*slot] == sort)
            .collect();
        let &(form, place) = places.get(choices.below(places.len()))?;
        let parts = signature.forms[form]
            .slots
            .iter()
            .enumerate()
            .map(|(at, slot)| if at == place { node.clone() } else { self.hole(*slot) });
        Some(Term::new(Head::Form(form), parts.collect()))
    }
}

/// P[C[g]] becomes C[P[g]], which floats a binding outwards or pushes a use inwards.
fn rotated(signature: &Signature, parent: &Term, choices: &mut Choices<'_>) -> Option<Term> {
    let mut like_part = |term: &Term| {
        let like: Vec<usize> = (0..term.parts.len())
            .filter(|at| {
                term.parts[*at].form().is_some()
                    && signature.sort_of(&term.parts[*at]) == signature.sort_of(parent)
            })
            .collect();
        like.get(choices.below(like.len())).copied()
    };
    let child = like_part(parent)?;
    let grandchild = like_part(&parent.parts[child])?;
    let (mut lowered, mut lifted) = (parent.clone(), parent.parts[child].clone());
    lowered.parts[child] = lifted.parts[grandchild].clone();
    lifted.parts[grandchild] = lowered;
    Some(lifted)
}
