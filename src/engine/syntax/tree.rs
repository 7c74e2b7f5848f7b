//! Sizes and addresses of subterms, for any [`Syntax`].

use super::node::{Part, VARIABLES};
use super::{Name, Syntax};

pub(crate) fn size<T: Syntax>(term: &mut T) -> usize {
    let mut node = term.describe();
    node.weight + node.children_mut().map(size).sum::<usize>()
}

/// The shape of a tree. A site is the number of a node in pre-order.
pub(crate) struct Sites {
    /// For each site, the first site after its subtree.
    ends: Vec<usize>,
}

impl Sites {
    pub fn of<T: Syntax>(term: &mut T) -> Sites {
        fn number<T: Syntax>(term: &mut T, ends: &mut Vec<usize>) {
            let site = ends.len();
            ends.push(0);
            term.describe().children_mut().for_each(|child| number(child, ends));
            ends[site] = ends.len();
        }
        let mut ends = Vec::with_capacity(64);
        number(term, &mut ends);
        Sites { ends }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn descendants(&self, site: usize) -> std::ops::Range<usize> {
        site + 1..self.ends[site]
    }

    pub fn contains(&self, outer: usize, inner: usize) -> bool {
        (outer..self.ends[outer]).contains(&inner)
    }

    pub fn children(&self, site: usize) -> impl Iterator<Item = usize> {
        let within = move |child: usize| Some(child).filter(|child| *child < self.ends[site]);
        std::iter::successors(within(site + 1), move |child| within(self.ends[*child]))
    }

    pub fn at<'t, T: Syntax>(&self, term: &'t mut T, site: usize) -> &'t mut T {
        self.descend(term, site, |_| {})
    }

    /// The variables in scope at a site, outermost first.
    pub fn scope<T: Syntax>(&self, term: &mut T, site: usize) -> Vec<Name> {
        let mut scope = Vec::new();
        self.descend(term, site, |part| match part {
            Part::Bind(space, name) => {
                scope.push(if space == VARIABLES { *name } else { Name::WILDCARD })
            }
            Part::Unbind(count) => scope.truncate(scope.len() - count),
            Part::Child(_) | Part::Mention(..) => {}
        });
        scope.retain(|name| *name != Name::WILDCARD);
        scope
    }

    fn descend<'t, T: Syntax>(
        &self,
        mut term: &'t mut T,
        site: usize,
        mut pass: impl FnMut(Part<'t, T>),
    ) -> &'t mut T {
        let mut current = 0;
        'descent: while current != site {
            current += 1;
            for part in term.describe().parts {
                match part {
                    Part::Child(child) if site < self.ends[current] => {
                        term = child;
                        continue 'descent;
                    }
                    Part::Child(_) => current = self.ends[current],
                    other => pass(other),
                }
            }
            unreachable!("`describe` must list the same children each time");
        }
        term
    }
}
