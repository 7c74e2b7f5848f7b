//! What the set variables stand for during a run. A call gives those of its parameter the type of its
//! argument, so each sub-derivation is judged against the instance of its type that it runs at.

use std::borrow::Cow;

use crate::Budget;
use crate::calculi::dataflow::semantics::{EntryId, Env, State};
use crate::calculi::dataflow::syntax::{Id, Program};
use crate::calculi::dataflow::typing::{Base, Basis, Derivation, Type};

/// The place of the innermost [`Instance`] that is in force.
type Scope = Option<u32>;

struct Instance {
    parameter: Id,
    sets: Base,
    outer: Scope,
}

pub(super) struct Instances<'a> {
    program: &'a Program<'a>,
    basis: &'a Basis,
    all: Vec<Instance>,
    /// By binding of env, and by entry of w. Both are empty if there are no set variables.
    of_environments: Vec<Scope>,
    of_entries: Vec<Scope>,
}

impl<'a> Instances<'a> {
    pub(super) fn new(
        program: &'a Program<'a>,
        (basis, derivation): (&'a Basis, &Derivation),
        state: &State,
        budget: &Budget,
    ) -> Instances<'a> {
        let (all, of_environments, of_entries) = Default::default();
        let mut this = Instances { program, basis, all, of_environments, of_entries };
        let quantified = &basis.set_variables.parameters;
        if quantified.is_empty() {
            return this;
        }
        this.of_environments.reserve(state.bindings.len());
        this.of_entries.resize(state.w.len(), None);
        for binding in &state.bindings {
            let (x, mut scope) = (binding.variable, this.scope(binding.outer));
            if quantified.contains(x) && !budget.is_spent() {
                let argument = &derivation.types[state.w[binding.entry].point];
                let (argument, bound) =
                    (this.under(binding.from, argument, budget), &basis.assumed[x]);
                let sets = argument.result_as(bound).intersection(&bound.result);
                this.all.push(Instance { parameter: x, sets, outer: scope });
                scope = Some(this.all.len() as u32 - 1);
            }
            this.of_environments.push(scope);
            this.of_entries[binding.entry] = scope;
        }
        this
    }

    /// The type of an occurrence that is evaluated in `env`.
    #[inline]
    pub(super) fn under<'t>(&self, env: Env, ty: &'t Type, budget: &Budget) -> Cow<'t, Type> {
        if !self.basis.set_variables.occur_in(&ty.result) {
            return Cow::Borrowed(ty);
        }
        self.instantiated(ty, self.scope(env), budget)
    }

    /// The type of the variable that was bound with this `entry`.
    #[inline]
    pub(super) fn of_entry<'t>(
        &self,
        entry: EntryId,
        ty: &'t Type,
        budget: &Budget,
    ) -> Cow<'t, Type> {
        if !self.basis.set_variables.occur_in(&ty.result) {
            return Cow::Borrowed(ty);
        }
        self.instantiated(ty, self.of_entries[entry], budget)
    }

    fn scope(&self, env: Env) -> Scope {
        self.of_environments[env? as usize]
    }

    fn instantiated<'t>(&self, ty: &'t Type, scope: Scope, budget: &Budget) -> Cow<'t, Type> {
        let variables = &self.basis.set_variables;
        if scope.is_none() {
            return Cow::Borrowed(ty);
        }
        let at = |scope: Scope| scope.map(|at| &self.all[at as usize]);
        Cow::Owned(variables.substitute(self.program, ty, |x| {
            std::iter::successors(at(scope), |instance| at(instance.outer))
                .inspect(|_| _ = budget.spend(1))
                .find(|instance| instance.parameter == x)
                .map_or(&self.basis.assumed[x].result, |instance| &instance.sets)
        }))
    }
}
