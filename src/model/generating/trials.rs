//! Grows a case by trial: a part is wrapped in a new form, which stays if the hypotheses still hold.
//!
//! This only runs the rules forwards, so it suits those that are an algorithm.

use super::Generator;
use super::guide::Style;
use super::walk::Walk;
use crate::Choices;
use crate::model::compiling::Word;
use crate::model::loaded::Loaded;
use crate::model::notation::{Kind, SortId};
use crate::model::solving::{Machine, Pass, Truth};

/// How often one form is tried, so that those that seldom fit are not much rarer than the others.
pub(super) const TRIES: usize = 8;
const STARTS: usize = 32;
pub(super) const FUEL: i64 = 3_000;

/// A node, with the slots that lead to it and the names that are bound around it.
struct Site {
    variable: usize,
    path: Vec<usize>,
    node: Word,
    scope: Vec<Word>,
}

impl Generator<'_> {
    pub(super) fn by_trial(
        self,
        machine: &mut Machine<'_>,
        lemma: usize,
        variables: &[usize],
        style: Style,
        choices: &mut Choices<'_>,
    ) -> Option<Loaded> {
        let mut walk =
            Walk { choices, scope: Vec::new(), is_open: variables.len() > 1, has_zeros: false };
        let (mut given, mut score) = (0..STARTS).find_map(|_| {
            machine.fuel = FUEL;
            let mut given = self.unknowns(machine, variables);
            for (_, word) in &mut given {
                walk.fill(machine, *word, 2);
                *word = machine.resolved(*word);
            }
            self.score(machine, lemma, &given, 0).map(|score| (given, score))
        })?;
        for _ in 0..style.size.min(10) + 2 {
            machine.fuel = FUEL * TRIES as i64;
            let mut sites = Vec::new();
            for (variable, (_, word)) in given.iter().enumerate() {
                self.list_sites(machine, &mut walk, *word, (variable, &mut Vec::new()), &mut sites);
            }
            let (sort, which) =
                (self.any_site(&sites, walk.choices)?.node, walk.choices.below(1 << 12));
            let sort = machine.sort_of(sort);
            sites.retain(|site| machine.sort_of(site.node) == sort);
            for _ in 0..TRIES {
                let (mark, site) = (machine.mark(), self.any_site(&sites, walk.choices)?);
                let new = self.around(machine, &mut walk, site, sort, which);
                let mut larger = given.clone();
                larger[site.variable].1 =
                    replaced(machine, given[site.variable].1, &site.path, new);
                if let Some(new) = self.score(machine, lemma, &larger, score) {
                    (given, score) = (larger, new);
                    break;
                }
                machine.undo(mark);
            }
        }
        Some(given)
    }

    /// The last of the lemma's ever longer lists of hypotheses that a case meets, from `least` on.
    pub(super) fn score(
        self,
        machine: &mut Machine<'_>,
        lemma: usize,
        given: &[(usize, Word)],
        least: usize,
    ) -> Option<usize> {
        let arguments =
            self.model.arguments(machine, lemma, given).filter(|_| machine.fuel >= 0)?;
        let lists = &self.code.predicates[self.code.lemmas[lemma].derivation].clauses;
        let holds = |at: &usize| {
            machine.decide_clause(lists[*at], &arguments, (Pass::QUICK, FUEL)) == Truth::Yes
        };
        (least..lists.len()).take_while(holds).last()
    }

    /// Often the first, which is the whole.
    fn any_site<'s>(self, sites: &'s [Site], choices: &mut Choices<'_>) -> Option<&'s Site> {
        let among = if choices.chance(1, 4) { 1 } else { sites.len() };
        sites.get(choices.below(among))
    }

    fn list_sites(
        self,
        machine: &mut Machine<'_>,
        walk: &mut Walk<'_, '_>,
        node: Word,
        (variable, path): (usize, &mut Vec<usize>),
        sites: &mut Vec<Site>,
    ) {
        if !node.is_node() {
            return;
        }
        let sort = machine.sort_of(node);
        let is_list = matches!(machine.signature.sorts[sort].kind, Kind::List(_));
        let is_rare = self.code.is_annotation[sort] && walk.choices.chance(1, 2);
        if (self.code.is_recursive[sort] || is_list) && !is_rare {
            sites.push(Site { variable, path: path.clone(), node, scope: walk.scope.clone() });
        }
        let mut slot = 0;
        walk.each_part(machine, node, &mut |walk, machine, part| {
            path.push(slot);
            self.list_sites(machine, walk, part, (variable, path), sites);
            path.pop();
            slot += 1;
        });
    }

    /// Form or shape number `which` of the sort, mostly with the old node in it, and small terms besides.
    fn around(
        self,
        machine: &mut Machine<'_>,
        walk: &mut Walk<'_, '_>,
        site: &Site,
        sort: SortId,
        which: usize,
    ) -> Word {
        let (forms, shapes) = (&machine.signature.sorts[sort].forms, &self.code.shapes[sort]);
        let new = match which % 3 {
            0 if !shapes.is_empty() => machine.instance_of(&shapes[which / 3 % shapes.len()]),
            _ => machine.skeleton(forms[which / 3 % forms.len()]),
        };
        if !new.is_open() && site.node.is_node() && machine.arity(site.node) > 1 {
            return site.node;
        }
        let mut holes = Vec::new();
        machine.unknowns(new, &mut holes);
        holes.retain(|hole| hole.kind() == sort);
        if let Some(hole) = holes.get(walk.choices.below(holes.len())) {
            machine.bind(*hole, site.node);
        }
        walk.scope.clone_from(&site.scope);
        let size = walk.choices.weighted(&[(2, 0), (1, 2)]);
        // A variable gets a name that is in scope.
        let new = match holes.is_empty() && machine.signature.variable_of(new.kind()).is_some() {
            true => machine.unknown(sort),
            false => new,
        };
        walk.fill(machine, new, size);
        walk.scope.clear();
        machine.resolved(new)
    }
}

pub(super) fn replaced(machine: &mut Machine<'_>, whole: Word, path: &[usize], new: Word) -> Word {
    let Some((slot, rest)) = path.split_first() else { return new };
    machine.rebuilt(
        whole,
        |machine, at, part| if at == *slot { replaced(machine, part, rest, new) } else { part },
    )
}
