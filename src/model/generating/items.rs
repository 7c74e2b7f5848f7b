//! Guesses one more item for a table of declarations, with holes for the rules to fill.

use super::Generator;
use super::reductions::with;
use crate::Choices;
use crate::model::compiling::within;
use crate::model::notation::*;

impl Generator<'_> {
    /// The nodes that stand in no term.
    fn outline(self, whole: &Term) -> Vec<&Term> {
        let (mut found, mut ahead): (Vec<&Term>, Vec<&Term>) =
            (Vec::new(), whole.parts.iter().collect());
        while let Some(node) = ahead.pop() {
            let sort = self.model.theory.signature.sort_of(node);
            ahead.extend(
                node.parts.iter().filter(|_| !self.is_term(sort) && !self.code.is_annotation[sort]),
            );
            found.push(node);
        }
        found
    }

    /// With a new item in some list or chain: a guess, or a changed copy of one like it.
    pub(super) fn with_one_more(self, whole: &Term, choices: &mut Choices<'_>) -> Option<Term> {
        let (signature, outline) = (&self.model.theory.signature, self.outline(whole));
        let holders: Vec<&Term> = outline
            .iter()
            .copied()
            .filter(|node| self.code.is_table[signature.sort_of(node)])
            .collect();
        // Each kind of list is as likely, however many there are of it.
        let mut sorts: Vec<SortId> =
            holders.iter().map(|holder| signature.sort_of(holder)).collect();
        sorts.sort_unstable();
        sorts.dedup();
        // One whose items hold terms, as classes and methods do, is likelier still.
        let has_terms = |sort: &SortId| {
            within(signature, *sort, &|_| false).ones().any(|part| self.is_term(part))
        };
        sorts.extend(sorts.clone().into_iter().filter(has_terms).flat_map(|sort| [sort; 2]));
        let sort = *sorts.get(choices.below(sorts.len()))?;
        let of_sort = |sort: SortId, among: &[&'_ Term], choices: &mut Choices<'_>| {
            let fitting: Vec<usize> =
                (0..among.len()).filter(|at| signature.sort_of(among[*at]) == sort).collect();
            fitting.get(choices.below(fitting.len())).copied()
        };
        let related = |holder: &Term| related_items(signature, &outline, holder);
        let mut drawn = (0..3).filter_map(|_| Some(holders[of_sort(sort, &holders, choices)?]));
        let first = drawn.next()?;
        let holder = [first]
            .into_iter()
            .chain(drawn)
            .find(|holder| !related(holder).is_empty())
            .unwrap_or(first);
        let Kind::List(item) = signature.sorts[sort].kind else {
            let link = *signature.sorts[sort]
                .forms
                .iter()
                .find(|form| signature.forms[**form].slots.contains(&sort))?;
            let part = |slot: &SortId| {
                if *slot == sort { holder.clone() } else { self.guess(*slot, whole, true, choices) }
            };
            return Some(with(
                whole,
                holder,
                &Term::new(
                    Head::Form(link),
                    signature.forms[link].slots.iter().map(part).collect(),
                ),
            ));
        };
        let mut new = self.guess(item, whole, true, choices);
        let is_elsewhere = |node: &&Term| holder.parts.iter().all(|own| !std::ptr::eq(own, *node));
        let mut elsewhere = related(holder);
        if elsewhere.is_empty() || choices.chance(1, 4) {
            elsewhere = outline.iter().copied().filter(is_elsewhere).collect();
        }
        if let Some(like) = of_sort(item, &elsewhere, choices).filter(|_| choices.chance(3, 4)) {
            new = self.without_terms(elsewhere[like]);
            let parts: Vec<&Term> = new
                .nodes()
                .skip(1)
                .filter(|part| part.head != Head::Grouped && !matches!(part.head, Head::List(_)))
                .collect();
            let types =
                parts.iter().filter(|part| self.code.is_annotation[signature.sort_of(part)]);
            let parts: Vec<&Term> =
                parts.iter().chain(types.flat_map(|part| [part; 3])).copied().collect();
            if let Some(part) =
                parts.get(choices.below(parts.len())).filter(|_| choices.chance(3, 4))
            {
                let mut guesses =
                    (0..4).map(|_| self.guess(signature.sort_of(part), whole, false, choices));
                new = with(&new, part, &guesses.find(|guess| guess != *part)?);
            }
        }
        let mut longer = holder.clone();
        longer.parts.insert(holder.parts.len() - choices.below(holder.parts.len() + 1), new);
        Some(with(whole, holder, &longer))
    }

    /// A small term with holes for the rules to fill. What `declares` has mostly new names, and
    /// what it speaks of has those of the case.
    fn guess(self, sort: SortId, whole: &Term, declares: bool, choices: &mut Choices<'_>) -> Term {
        let signature = &self.model.theory.signature;
        let known = |choices: &mut Choices<'_>| {
            let known: Vec<&Term> = whole
                .nodes()
                .filter(|node| {
                    node.head != Head::Grouped
                        && signature.sort_of(node) == sort
                        && !matches!(node.head, Head::List(_))
                })
                .collect();
            known.get(choices.below(known.len())).map(|node| (*node).clone())
        };
        match signature.sorts[sort].kind {
            _ if self.is_term(sort) => self.hole(sort),
            Kind::Names(_) => {
                let is_used = |name| whole.nodes().any(|node| node.head == Head::Name(sort, name));
                let unused = (0..)
                    .map(|index| self.model.vocabulary.name(sort, index))
                    .filter(|name| !is_used(*name))
                    .nth(choices.below(3));
                let old = known(choices).filter(|_| !declares || choices.chance(1, 6));
                old.or(unused.map(|name| Term::leaf(Head::Name(sort, name))))
                    .unwrap_or_else(|| self.hole(sort))
            }
            Kind::List(item) => {
                let length = choices.weighted(&[(6, 0), (2, 1), (usize::from(declares), 2)])
                    * usize::from(declares);
                Term::new(
                    Head::List(sort),
                    (0..length).map(|_| self.guess(item, whole, true, choices)).collect(),
                )
            }
            Kind::Numbers => Term::leaf(Head::Number(choices.below(3) as i64)),
            _ => {
                let is_recursive = |form: &FormId| {
                    signature.forms[*form].slots.iter().any(|slot| {
                        signature.least_size(*form) > signature.sorts[sort].least_size
                            && self.code.is_recursive[*slot]
                    })
                };
                let has_names = |form: &FormId| {
                    signature.variable_of(*form).is_none_or(|names| {
                        whole
                            .nodes()
                            .any(|node| matches!(node.head, Head::Name(own, _) if own == names))
                    })
                };
                let weight = |form: &FormId| {
                    if is_recursive(form) {
                        usize::from(declares)
                    } else if has_names(form) {
                        4 + 6 * usize::from(signature.variable_of(*form).is_some())
                    } else {
                        0
                    }
                };
                let forms: Vec<(usize, FormId)> =
                    signature.sorts[sort].forms.iter().map(|form| (weight(form), *form)).collect();
                if forms.iter().all(|(weight, _)| *weight == 0) {
                    return self.hole(sort);
                }
                let form = choices.weighted(&forms);
                let declares = declares
                    && !self.code.is_annotation[sort]
                    && !self.code.is_recursive[sort]
                    && signature.variable_of(form).is_none();
                let part = |slot: &SortId| {
                    self.guess(
                        *slot,
                        whole,
                        declares
                            || (self.code.is_annotation[*slot] && !self.code.is_annotation[sort]),
                        choices,
                    )
                };
                Term::new(Head::Form(form), signature.forms[form].slots.iter().map(part).collect())
            }
        }
    }
}

/// The items of the like lists in those declarations that share a name with this list's own, as a
/// class does with its parent.
fn related_items<'t>(signature: &Signature, outline: &[&'t Term], list: &Term) -> Vec<&'t Term> {
    let is_list = |part: &Term| matches!(part.head, Head::List(_));
    let names = |owner: &Term| -> Vec<Head> {
        let heading = owner.parts.iter().filter(|part| !is_list(part)).flat_map(Term::nodes);
        heading.map(|node| node.head).filter(|head| matches!(head, Head::Name(..))).collect()
    };
    let owns = |owner: &Term| owner.parts.iter().any(|part| std::ptr::eq(part, list));
    let Some(own) = outline.iter().find(|owner| owns(owner)) else { return Vec::new() };
    let own_names = names(own);
    let is_related = |other: &&&Term| {
        other.head == own.head
            && !owns(other)
            && names(other).iter().any(|name| own_names.contains(name))
    };
    let lists = outline.iter().filter(is_related).flat_map(|other| &other.parts);
    let lists =
        lists.filter(|other| is_list(other) && signature.sort_of(other) == signature.sort_of(list));
    lists.flat_map(|other| &other.parts).collect()
}
