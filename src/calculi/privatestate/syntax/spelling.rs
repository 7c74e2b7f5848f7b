//! Names that show their role, as in the thesis: `f` for a function, `a` for a cell, `x` for a variable.

use rustc_hash::FxHashMap;

use super::{Kind, Role, Term};
use crate::Name;
use crate::calculi::privatestate::typing::Place;

/// Gives out new names.
#[derive(Default)]
pub struct Speller {
    given: [usize; 3],
}

impl Speller {
    pub fn fresh(&mut self, role: Role) -> Name {
        // Places in the sequence of `Name::nth`, which repeats with a suffix after each round.
        const ROUND: usize = 23;
        let (first, letters) = match role {
            Role::Variable => (0, 6),
            Role::Cell => (6, 4),
            Role::Function => (11, 3),
        };
        let count = self.given[role as usize];
        self.given[role as usize] += 1;
        Name::nth(count / letters * ROUND + first + count % letters)
    }
}

/// Renames one to one, so shadowing is kept. A name takes the role of its first appearance.
pub fn respell(term: &mut Term) {
    let (mut speller, mut renamed) = (Speller::default(), FxHashMap::default());
    each_name(term, &mut |role, name| {
        if *name != Name::WILDCARD {
            *name = *renamed.entry(*name).or_insert_with(|| speller.fresh(role));
        }
    });
}

/// Visits each binder with its role, before its uses.
fn each_name(term: &mut Term, visit: &mut impl FnMut(Role, &mut Name)) {
    match &mut term.kind {
        Kind::Var(name) | Kind::Lambda(name, _) | Kind::Let(name, _) => visit(Role::Variable, name),
        Kind::Letfun(group) => {
            group.functions.iter_mut().for_each(|(name, _)| visit(Role::Function, name));
            group.cells.iter_mut().for_each(|(name, _)| visit(Role::Cell, name));
        }
        Kind::Judgment(judgment) => {
            judgment.context.iter_mut().for_each(|it| visit(it.role, &mut it.name));
            for ty in judgment.written_types() {
                ty.each_set(Place::default(), &mut |set, _| {
                    set.iter_mut().for_each(|name| visit(Role::Cell, name))
                });
            }
        }
        _ => {}
    }
    term.each_child(|child| each_name(child, visit));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_role_has_its_own_letters() {
        let mut speller = Speller::default();
        let mut first = |role| [(); 7].map(|()| speller.fresh(role).to_string()).join(" ");
        assert_eq!(first(Role::Variable), "x y z u v w x1");
        assert_eq!(first(Role::Cell), "a b c d a1 b1 c1");
        assert_eq!(first(Role::Function), "f g h f1 g1 h1 f2");
    }
}
