//! The checks that are made at the inner steps of a run.

use smallvec::SmallVec;

use super::reach::{Depth, NameSearch};
use crate::calculi::privatestate::catalog::{Claims, Rules};
use crate::calculi::privatestate::semantics::{
    Access, Departure, Instance, Observer, Read, Value, World,
};
use crate::calculi::privatestate::syntax::{BinderId, NodeId, Program, ROOT, Role, braces};
use crate::calculi::privatestate::typing::{Derivation, Form};
use crate::engine::toolkit::Sampler;
use crate::{Budget, Context, Evidence};

const AUDIT_STEPS: usize = 200_000_000;
/// For the names that one value reaches.
const SEARCH_STEPS: usize = 20_000_000;
/// A long run repeats the same few instances of a lemma, so the budget follows the program, not the run.
const LEMMA_STEPS_PER_NODE: usize = 1_000;

type Domain = SmallVec<[(Instance, BinderId); 8]>;

pub(super) struct Monitor<'a> {
    derivation: &'a Derivation<'a>,
    cx: &'a Context,
    search: NameSearch,
    domain: Domain,
    /// The cells that have been given a function or a cell. Only such a write can leak a name.
    stores: Vec<(Instance, BinderId)>,
    /// For each arrival that has not departed, how many stores preceded it.
    arrivals: SmallVec<[usize; 8]>,
    pub reads: Vec<Read>,
    pub has_written: bool,
    /// For `type-soundness`, which is left with the final value once this is spent.
    pub audit_budget: Budget,
    /// For the lemmas, whose steps are the rules concluded.
    sampler: Sampler,
    steps: usize,
    /// Whether `domain` is that from before the access under way.
    is_watching: bool,
}

impl<'a> Monitor<'a> {
    pub fn new(program: &Program<'_>, derivation: &'a Derivation<'a>, cx: &'a Context) -> Self {
        Monitor {
            derivation,
            cx,
            search: NameSearch::default(),
            domain: Domain::new(),
            stores: Vec::new(),
            arrivals: SmallVec::new(),
            reads: Vec::new(),
            has_written: false,
            audit_budget: Budget::new(AUDIT_STEPS),
            sampler: Sampler::new(LEMMA_STEPS_PER_NODE * program.subterms(ROOT).len()),
            steps: 0,
            is_watching: false,
        }
    }

    fn evidence(&self, summary: String, world: &World<'_>, node: NodeId, value: Value) -> Evidence {
        let (program, ty) = (world.program, self.derivation.typing_of(node).ty);
        Evidence::new(summary)
            .fact("the run", format!("`{}` yields {}", program.show(node), world.show(value)))
            .fact("the type", self.derivation.solved.show(ty))
            .at(program.span(node))
    }

    /// The part of Property 3.1 that the outermost constructor of the type decides.
    #[inline]
    fn check_kind(&self, world: &World<'_>, node: NodeId, value: Value) {
        let fits = match (value, self.derivation.solved.form(self.derivation.typing_of(node).ty)) {
            (Value::Const(constant), Form::Base(base)) => constant.base() == base,
            (Value::Lambda(..) | Value::Function(..), Form::Arrow(..))
            | (Value::Cell(..), Form::Ref(..)) => true,
            _ => false,
        };
        if !fits {
            self.cx.refute(
                Claims::TypeSoundness,
                "a value is of the kind that its type says",
                || {
                    self.evidence(
                        "a value is not of the kind that its type says".into(),
                        world,
                        node,
                        value,
                    )
                },
            );
        }
    }

    /// Lemma 3.4: ρ and σ restricted to `LS(φ)` must keep all that a value of type φ needs.
    fn check_restriction(&mut self, world: &World<'_>, node: NodeId, value: Value) {
        let (program, solved, cx) = (world.program, &self.derivation.solved, self.cx);
        let (ty, budget) = (self.derivation.typing_of(node).ty, Budget::new(SEARCH_STEPS));
        let lost = self.search.find(world, value, Depth::Reachable, &budget, |_, name| {
            cx.reach(Rules::ReachableName);
            !solved.is_live(program.binder(name).static_name, ty)
        });
        self.sampler.spend((SEARCH_STEPS as i64 - budget.left()) as usize);
        if budget.is_spent() {
            cx.leave_out(Claims::ValueRestriction, "a value is over the limit of 20 million steps");
        }
        let Some(lost) = lost else { return cx.holds(Claims::ValueRestriction) };
        cx.refute(Claims::ValueRestriction, "reachable names are in LS(φ)", || {
            let name = program.binder(lost).name;
            let summary =
                format!("a value needs `{name}`, which restricting ρ and σ to LS(φ) removes");
            self.evidence(summary, world, node, value)
                .fact("LS(φ)", program.show_names(&solved.live(ty)))
        });
    }

    /// Ends the last arrival, and gives the place of the stores made since. Each is kept once, for the
    /// departures further out, unless its cell has ceased to exist.
    fn settle_stores(&mut self, names: Departure) -> usize {
        let first = self.arrivals.pop().unwrap_or(0);
        if first == self.stores.len() {
            return first;
        }
        let mut recent: Domain = self.stores.drain(first..).collect();
        recent.sort_unstable();
        recent.dedup();
        self.audit_budget.spend(recent.len());
        self.stores.extend(
            recent.into_iter().filter(|(instance, _)| names != Departure::Group(*instance)),
        );
        first
    }

    fn domain(&self, world: &World<'_>, access: Access) -> Domain {
        let mut domain = Domain::new();
        match access {
            Access::EnvironmentLookup => world.store.rho.iter().for_each(|closure| {
                domain.extend(closure.group.functions().map(|f| (closure.instance, f)));
            }),
            Access::StateUpdate => world.store.sigma.iter().for_each(|state| {
                domain.extend(state.cells().map(|(cell, _)| (state.instance, cell)));
            }),
        }
        domain
    }

    /// Whether to test a lemma at this step.
    #[inline]
    fn tests(&self, claim: Claims, is_last: bool) -> bool {
        self.cx.wants(claim) && self.sampler.admits(self.steps, is_last, &[claim], self.cx)
    }
}

impl Observer for Monitor<'_> {
    #[inline]
    fn yielded(&mut self, world: &World<'_>, node: NodeId, value: Value) {
        self.check_kind(world, node, value);
        if value.constant().is_none() && self.tests(Claims::ValueRestriction, node == ROOT) {
            self.check_restriction(world, node, value);
        }
        self.steps += 1;
    }

    #[inline]
    fn arrived(&mut self) {
        self.arrivals.push(self.stores.len());
    }

    /// Theorem 3.1 at the step that concludes here. Γ then has only the names of ρ′ and σ′, so a value
    /// that mentions any other has no type.
    fn departed(&mut self, world: &World<'_>, node: NodeId, names: Departure, result: Value) {
        let (program, cx) = (world.program, self.cx);
        let first_store = self.settle_stores(names);
        let stores = &self.stores[first_store..];
        if stores.is_empty() && result.constant().is_some()
            || !cx.wants(Claims::TypeSoundness)
            || !self.audit_budget.spend((1 + world.store.sigma.len()) * (1 + stores.len()))
        {
            return;
        }
        let (owner, place) = match names {
            Departure::Cells(owner)
                if world.store.sigma.iter().any(|state| state.instance == owner) =>
            {
                return;
            }
            Departure::Cells(owner) => (owner, "σ as this call returns"),
            Departure::Group(owner) => (owner, "ρ as this `letfun` ends"),
        };
        let has_left = |instance, name| {
            instance == owner
                && (names == Departure::Group(owner) || program.binder(name).role == Role::Cell)
        };
        let others = stores.iter().filter(|(instance, _)| *instance != owner);
        let contents = others.filter_map(|&(instance, cell)| {
            Some((Some(cell), world.store.content(instance, cell)?))
        });
        for (holder, value) in std::iter::once((None, result)).chain(contents) {
            if value.constant().is_some() {
                continue;
            }
            cx.reach(if holder.is_some() {
                Rules::FunctionStaysInCell
            } else {
                Rules::FunctionLeavesGroup
            });
            let Some(dangling) =
                self.search.find(world, value, Depth::Occurring, &self.audit_budget, has_left)
            else {
                continue;
            };
            let name = program.binder(dangling).name;
            return match holder.map(|cell| program.binder(cell).name) {
                None => cx.refute(Claims::TypeSoundness, "the result has its type", || {
                    let summary = format!(
                        "`{name}` leaves {place}, but the result mentions it and so has no type"
                    );
                    self.evidence(summary, world, node, result)
                }),
                Some(cell) => {
                    cx.refute(Claims::TypeSoundness, "the final state has its type", || {
                        let ty = holder
                            .map(|cell| self.derivation.solved.show(self.derivation.type_of(cell)));
                        Evidence::new(format!(
                            "`{name}` leaves {place}, but the cell `{cell}` still mentions it"
                        ))
                        .fact(
                            "the run",
                            format!(
                                "after `{}`, {cell} ↦ {}",
                                program.show(node),
                                world.show(value)
                            ),
                        )
                        .fact("the type", format!("{cell} : {}", ty.unwrap_or_default()))
                        .at(program.span(node))
                    })
                }
            };
        }
    }

    #[inline]
    fn read(&mut self, node: NodeId, value: Value) {
        self.reads.push((node, value.constant()));
    }

    #[inline]
    fn wrote(&mut self, instance: Instance, cell: BinderId, value: Value) {
        self.has_written = true;
        if value.constant().is_none() {
            self.stores.push((instance, cell));
        }
    }

    #[inline]
    fn before(&mut self, world: &World<'_>, access: Access) {
        self.is_watching = self.tests(Claims::DomainsPreserved, false);
        if self.is_watching {
            self.domain = self.domain(world, access);
            self.sampler.spend(4 * self.domain.len() + world.store.depth());
        }
    }

    #[inline]
    fn after(&mut self, world: &World<'_>, access: Access, node: NodeId) {
        if !self.is_watching {
            return;
        }
        let (program, after) = (world.program, self.domain(world, access));
        let (clause, summary) = match access {
            Access::EnvironmentLookup => {
                ("lookup keeps dom(ρ)", "looking a function up changes dom(ρ)")
            }
            Access::StateUpdate => ("update keeps dom(σ)", "updating a cell changes dom(σ)"),
        };
        self.cx.ensure(Claims::DomainsPreserved, clause, self.domain == after, || {
            let show = |domain: &Domain| {
                braces(domain.iter().map(|(_, name)| program.binder(*name).name.to_string()))
            };
            Evidence::new(summary)
                .fact("before", show(&self.domain))
                .fact("after", show(&after))
                .at(program.span(node))
        });
    }
}
