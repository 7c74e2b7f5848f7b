//! The repairs must not buy soundness by rejecting programs, and the lookups along Π must be those
//! of the paper. Both are compared with plain implementations that share nothing with the rules.

use std::collections::{BTreeSet, HashMap};

use super::{DATAFLOW, context, repaired};
use crate::calculi::dataflow::Dataflow;
use crate::calculi::dataflow::syntax::{Expr, Id, Kind, Pattern, Point, Program, Term};
use crate::calculi::dataflow::typing::{self, Basis};
use crate::{Calculus, Choices, Name};

#[derive(Clone, PartialEq)]
enum Simple {
    Unknown(usize),
    Constant,
    Reference(Box<Simple>),
    Function(Box<Simple>, Box<Simple>),
}

/// Textbook inference of simple types.
#[derive(Default)]
struct SimpleTyping {
    solved: Vec<Option<Simple>>,
    /// The types of what is matched on.
    not_functions: Vec<Simple>,
    /// The type of each variable in scope, and for a recursive name still being defined, the
    /// number of abstractions around its `let rec`.
    scope: HashMap<Name, (Simple, Option<usize>)>,
    abstractions: usize,
}

impl SimpleTyping {
    fn accepts(term: &Term) -> bool {
        let mut typing = SimpleTyping::default();
        typing.infer(term).is_some()
            && typing
                .not_functions
                .iter()
                .all(|ty| !matches!(typing.resolve(ty), Simple::Function(..)))
    }

    fn unknown(&mut self) -> Simple {
        self.solved.push(None);
        Simple::Unknown(self.solved.len() - 1)
    }

    fn resolve(&self, ty: &Simple) -> Simple {
        match ty {
            Simple::Unknown(n) => {
                self.solved[*n].as_ref().map_or(ty.clone(), |ty| self.resolve(ty))
            }
            _ => ty.clone(),
        }
    }

    fn occurs(&self, n: usize, ty: &Simple) -> bool {
        match self.resolve(ty) {
            Simple::Unknown(m) => m == n,
            Simple::Constant => false,
            Simple::Reference(content) => self.occurs(n, &content),
            Simple::Function(from, to) => self.occurs(n, &from) || self.occurs(n, &to),
        }
    }

    fn unify(&mut self, one: &Simple, other: &Simple) -> Option<()> {
        match (self.resolve(one), self.resolve(other)) {
            (one, other) if one == other => Some(()),
            (Simple::Unknown(n), ty) | (ty, Simple::Unknown(n)) => {
                (!self.occurs(n, &ty)).then(|| self.solved[n] = Some(ty))
            }
            (Simple::Reference(one), Simple::Reference(other)) => self.unify(&one, &other),
            (Simple::Function(a, b), Simple::Function(c, d)) => {
                self.unify(&a, &c).and_then(|()| self.unify(&b, &d))
            }
            _ => None,
        }
    }

    fn expect(&mut self, term: &Term, ty: &Simple) -> Option<()> {
        let found = self.infer(term)?;
        self.unify(&found, ty)
    }

    fn infer(&mut self, term: &Term) -> Option<Simple> {
        let result = self.unknown();
        match &term.kind {
            Kind::Ordered(_, body) => return self.infer(body),
            Kind::Const(_) => return Some(Simple::Constant),
            Kind::Var(x) => {
                let (ty, defined_under) = self.scope.get(x)?;
                return (*defined_under != Some(self.abstractions)).then(|| ty.clone());
            }
            Kind::Abs(x, _, body) => {
                self.scope.insert(*x, (result.clone(), None));
                self.abstractions += 1;
                let body = self.infer(body)?;
                self.abstractions -= 1;
                return Some(Simple::Function(result.into(), body.into()));
            }
            Kind::App(function, argument) => {
                let argument = self.infer(argument)?;
                self.expect(function, &Simple::Function(argument.into(), result.clone().into()))?;
            }
            Kind::Op(_, left, right) => {
                self.expect(left, &Simple::Constant)?;
                self.expect(right, &Simple::Constant)?;
                return Some(Simple::Constant);
            }
            Kind::Let(x, bound, body) => {
                let bound = self.infer(bound)?;
                self.scope.insert(*x, (bound, None));
                return self.infer(body);
            }
            Kind::LetRec(f, bound, body) => {
                let ty = Simple::Function(self.unknown().into(), result.into());
                self.scope.insert(*f, (ty.clone(), Some(self.abstractions)));
                self.expect(bound, &ty)?;
                self.scope.insert(*f, (ty, None));
                return self.infer(body);
            }
            Kind::Case(scrutinee, arms) => {
                let scrutinee = self.infer(scrutinee)?;
                self.not_functions.push(scrutinee.clone());
                for (pattern, arm) in arms {
                    if let Pattern::Var(x) = pattern {
                        self.scope.insert(*x, (scrutinee.clone(), None));
                    }
                    self.expect(arm, &result)?;
                }
            }
            Kind::Ref(content) => {
                return Some(Simple::Reference(self.infer(content)?.into()));
            }
            Kind::Read(reference) => {
                self.expect(reference, &Simple::Reference(result.clone().into()))?;
            }
            Kind::Write(reference, content) => {
                let content = self.infer(content)?;
                self.expect(reference, &Simple::Reference(content.into()))?;
                return Some(Simple::Constant);
            }
        }
        Some(result)
    }
}

/// Generated programs and their near misses, without annotations and stated orders.
fn programs(seed: u64, count: u64) -> impl Iterator<Item = Term> {
    (0..count).map(move |index| {
        let program = DATAFLOW.generate(&mut Choices::seeded(seed, index));
        let mut term = program.term::<Dataflow>().unwrap().body().clone();
        term.post_order(&mut |node| {
            if let Kind::Abs(_, annotation, _) = &mut node.kind {
                *annotation = None;
            }
        });
        term
    })
}

#[test]
fn repaired_accepts_what_is_simply_typed_and_does_not_match_on_a_function() {
    let count = 30_000;
    let (cx, mut simply_typed) = (repaired(), 0);
    for term in programs(1, count).filter(SimpleTyping::accepts) {
        simply_typed += 1;
        if let Some(Err(rejection)) = Dataflow::type_of(&term, &cx) {
            panic!("`{term}` is rejected by {rejection}");
        }
    }
    assert!(simply_typed > count / 2, "only {simply_typed} are simply typed");
}

/// Definition 3.11 as it is written: every chain down from `p`, and the greatest binding of each.
fn by_listing_chains(basis: &Basis, nu: Id, p: Point, found: &mut BTreeSet<Point>) {
    if basis.stored[p].internal.contains(nu) {
        found.insert(p);
        return;
    }
    let graph = &basis.order.graph;
    graph.nodes(graph.before(p)).for_each(|earlier| by_listing_chains(basis, nu, earlier, found));
}

#[test]
fn a_lookup_finds_the_greatest_binding_of_every_chain() {
    let (cx, mut with_several) = (context(DATAFLOW.published()), 0);
    for term in programs(2, 10_000) {
        let program = Program::new(&term);
        let Ok((basis, derivation)) = typing::derive(&program, &cx) else { continue };
        for (p, expr) in program.exprs().filter(|_| program.nodes.len() < 60) {
            let Expr::Read(e) = expr else { continue };
            for nu in program.internal(&derivation.types[e].result.kappa).iter() {
                let (mut expected, mut found) = (BTreeSet::new(), BTreeSet::new());
                by_listing_chains(&basis, nu, p, &mut expected);
                basis.greatest_bindings(&program, (nu, p), &cx, |q| assert!(found.insert(q)));
                assert!(expected.is_empty() || found == expected, "point {} of `{term}`", p + 1);
                with_several += usize::from(found.len() > 1);
            }
        }
    }
    assert!(with_several > 50, "only {with_several} lookups found several bindings");
}
