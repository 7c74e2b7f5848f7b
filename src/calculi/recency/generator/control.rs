//! The actions that make blocks or enter them: conditionals, functions and calls.

use super::{Action, Block, Generator, Operand, Premise};
use crate::Name;
use crate::calculi::recency::catalog::Repair;
use crate::calculi::recency::syntax::{Kind, Signature, Term};
use crate::calculi::recency::typing::{FunctionType, Locs, Record, Shape, Sigma, Type};

/// A function's type can hold that of the last one twice. One with more parts than this is taken for ⊤.
const MAX_TYPE_PARTS: usize = 200;

impl Generator<'_, '_> {
    /// Binds a variable to a new object: directly, or through a conditional or a function.
    pub(super) fn make_object(&mut self, block: &mut Block) -> Option<Name> {
        let may_nest = self.style.may_nest(block.depth);
        if block.depth == 0 && self.tends(self.style.function_makers) {
            self.define(block, true)
        } else if may_nest && !block.makes_directly && self.tends(self.style.conditional_makers) {
            self.branch(block, true)
        } else {
            let x = self.allocate(block)?;
            if self.tends(if block.depth == 0 { 5 } else { 3 }) {
                self.write_to(block, x);
            }
            for _ in 0..std::mem::take(&mut self.style.more_writes) {
                self.write_to(block, x);
            }
            Some(x)
        }
    }

    /// Fills a branch or a body, and returns its result: the object that it makes, if `makes`.
    fn fill(&mut self, block: &mut Block, makes: bool) -> Operand {
        let made = if makes { self.make_object(block) } else { None };
        let count =
            self.choices.below(self.style.inner_length + 1) + usize::from(!makes && self.tends(6));
        if self.style.more_nesting > 0 {
            self.style.more_nesting -= 1;
            let action = *self.choices.pick(&[Action::Branch, Action::Define]);
            self.attempt(action, block);
        }
        let count = count + std::mem::take(&mut self.style.more_inside);
        self.act(block, count);
        match made {
            Some(x) => self.variable(block, x),
            None => self.result(block),
        }
    }

    /// `let x = if v then {…} else {…}`
    pub(super) fn branch(&mut self, block: &mut Block, makes: bool) -> Option<Name> {
        let makes = makes || self.tends(2);
        let yields_functions = !makes && self.style.may_nest(block.depth + 1) && self.tends(1);
        let in_use = block.in_use();
        let [(mut yes, mut yes_result), (mut no, mut no_result)] = [(); 2].map(|()| {
            let mut inner = block.inner(block.gamma.clone(), block.sigma.clone(), &in_use);
            inner.makes_directly = !self.tends(1);
            let result = match yields_functions {
                true => self.function(&inner, false),
                false => self.fill(&mut inner, makes),
            };
            (inner, result)
        });
        let test = if self.tends(4) { self.any_value(block) } else { self.constant() };
        if test.ty != Type::Top && self.tends(self.style.dead_ends) {
            let (taken, skipped) = match test.ty {
                Type::Udf => (&no_result, &mut yes_result),
                _ => (&yes_result, &mut no_result),
            };
            *skipped = self.endless_call(&taken.ty);
        }
        let ty = self.join(&yes_result.ty, &no_result.ty);
        let [first, second] = [(&mut yes, yes_result), (&mut no, no_result)]
            .map(|(branch, result)| Box::new(branch.close(result.term)));
        block.demote(&yes.effect.union(&no.effect), self.rules);
        block.access.add(&yes.access.union(&no.access));
        block.sigma = self.join_environments(yes.sigma, no.sigma);
        let x = self.bind(block, Operand::new(Kind::If(test.boxed(), first, second), ty));
        if yields_functions || !self.style.asks_rules {
            self.probe(block, x, 1, 1);
        }
        Some(x)
    }

    /// A call that never returns, and so may have any type.
    fn endless_call(&mut self, ty: &Type) -> Operand {
        let (f, x) = (self.fresh(), Name::WILDCARD);
        let written = self.names.write_type(ty);
        let signature = Signature::pure(self.names.write_type(&Type::Top), written);
        let call = |callee: Kind| Kind::Call(callee.boxed(), Kind::Udf.boxed());
        let function = Kind::Function(f, x, Box::new(signature), call(Kind::Var(f)).boxed());
        Operand::new(call(function), ty.clone())
    }

    /// Makes a function, and binds it, calls it, or both. If `makes`, returns the object that the
    /// call makes.
    pub(super) fn define(&mut self, block: &mut Block, makes: bool) -> Option<Name> {
        let mut function = self.function(block, makes);
        if !makes && (self.style.careless_of == Some(Premise::Subsumption) || self.tends(1)) {
            function = self.ascribe_wider(function);
        }
        let is_called = makes || self.tends(6);
        if !is_called || self.tends(4) {
            let f = self.bind(block, function);
            if !is_called {
                return Some(f);
            }
            function = self.variable(block, f);
        }
        let result = self.call(block, function)?;
        if !makes && self.tends(4) {
            self.probe(block, result, 1, 1);
        }
        Some(result)
    }

    pub(super) fn function(&mut self, block: &Block, makes: bool) -> Operand {
        let towers = self.style.has_towers && !makes;
        let suits = |ty: &Type| if towers { matches!(ty, Type::Function(_)) } else { !makes };
        let sample = match self.pick_variable(block, suits) {
            Some(y) if towers || self.tends(5) => block.type_of(y).clone(),
            _ => self.constant().ty,
        };
        let parameter =
            if self.tends(self.style.widening / 2) { self.wider(&sample) } else { sample.clone() };
        let mut passed = sample.singleton_locs().cloned().unwrap_or_default();
        while !makes && self.tends(2) {
            passed = self.enlarged(&passed);
        }
        let entry = self.written_env(block.sigma.restricted(&passed));
        let pinned = entry.dom().union(&entry.singleton_locs());
        let pinned = pinned.union(parameter.singleton_locs().unwrap_or(&Locs::EMPTY));

        let (all, rules) = (self.style.locations.clone(), self.rules);
        let undemotable = pinned.union(&block.frozen);
        let visible =
            block.gamma.iter().filter(|(_, ty)| !ty.locs(&all, rules).intersects(&undemotable));
        let mut gamma: Vec<_> =
            visible.map(|(y, ty)| (*y, ty.demoted(&ty.locs(&all, rules), rules))).collect();
        let x = self.fresh();
        gamma.push((x, parameter.clone()));
        let mut body = block.inner(gamma, entry.clone(), &pinned);
        let first_use = self.uses.len();
        if towers && self.tends(6) {
            self.probe(&mut body, x, 1, 1);
        }
        let result = self.fill(&mut body, makes);

        let mut effect = body.effect.clone();
        for (_, ty) in block.gamma.iter().filter(|(y, _)| self.uses[first_use..].contains(y)) {
            effect.add(&ty.locs(&all, rules));
        }
        if self.tends(1) {
            effect.add(&self.enlarged(&Locs::EMPTY).minus(&undemotable));
        }
        let exit = self.written_env(std::mem::take(&mut body.sigma));
        let (access, result_type) =
            (body.access.clone(), self.declared(Premise::Signature, &result.ty));
        let mut ty = FunctionType { entry, parameter, effect, access, exit, result: result_type };
        self.lapse_in_effects(&mut ty, &body.effect);
        self.close_function(x, ty, body.close(result.term))
    }

    /// On a lapse, declares less than the function needs.
    fn lapse_in_effects(&mut self, ty: &mut FunctionType, of_body: &Locs) {
        if ty.effect != *of_body && self.lapse(Premise::Effects, 4) {
            ty.effect = of_body.clone();
        } else if !ty.access.is_subset(&ty.implied_access()) && self.lapse(Premise::Effects, 6) {
            ty.access = Locs::EMPTY;
        } else if !ty.effect.is_empty() && self.lapse(Premise::Effects, 2) {
            ty.effect = self.reduced(&ty.effect);
        }
    }

    /// The function with this body, which may first call itself once.
    fn close_function(&mut self, x: Name, ty: FunctionType, mut body: Term) -> Operand {
        let mut f = Name::WILDCARD;
        if ty.parameter == Type::Top && !ty.exit.has_alternatives() && self.tends(2) {
            f = self.fresh();
            let again = Kind::Call(Kind::Var(f).boxed(), Kind::Udf.boxed());
            body = Kind::If(Kind::Var(x).boxed(), again.boxed(), Box::new(body)).term();
        }
        let function = Kind::Function(f, x, self.names.write_signature(&ty), Box::new(body));
        let ty = Type::Function(ty.completed());
        Operand::new(function, if parts(&ty) > MAX_TYPE_PARTS { Type::Top } else { ty })
    }

    /// An environment for a function's type that `sigma` fits. Where the rules allow a weaker one,
    /// it is one that a program can write, and its types may be wider.
    fn written_env(&mut self, sigma: Sigma) -> Sigma {
        if !self.rules.has(Repair::EnvSubsumption) || sigma.dom().is_empty() {
            return sigma;
        }
        let mut records = sigma.records().to_vec();
        if self.tends(self.style.widening / 2) {
            for (_, record) in &mut records {
                let fields = record
                    .fields()
                    .iter()
                    .map(|(a, ty)| (*a, self.declared(Premise::Signature, ty)));
                *record = fields.collect::<Record>();
            }
        }
        Sigma::new(records, first_alternatives(sigma.shape()).alternatives)
    }

    pub(super) fn call_variable(&mut self, block: &mut Block) -> Option<()> {
        let f = self.pick_variable(block, |ty| matches!(ty, Type::Function(_)))?;
        let callee = self.variable(block, f);
        self.call(block, callee).map(drop)
    }

    /// `let x = callee(v)`
    pub(super) fn call(&mut self, block: &mut Block, callee: Operand) -> Option<Name> {
        let Type::Function(ty) = callee.ty.clone() else { return None };
        self.prepare_demotion(block, &ty.effect)?;
        let fits = !self.style.asks_rules
            || block.sigma.restricted(&ty.access).fits(&ty.entry, self.rules);
        let Some(argument) = self
            .allows(Premise::Signature, fits)
            .and_then(|()| self.value_of(block, &ty.parameter))
        else {
            // The demotion is accounted for, but no call will bring it about.
            block.write_demotion(self.names.write_set(&ty.effect));
            return None;
        };
        block.sigma.remove(&ty.access);
        block.sigma.resume(&ty.exit, self.rules);
        block.access.add(&ty.access);
        let call = Kind::Call(callee.boxed(), argument.boxed());
        Some(self.bind(block, Operand::new(call, ty.result.clone())))
    }
}

fn parts(ty: &Type) -> usize {
    let Type::Function(function) = ty else { return 1 };
    let records = function.entry.records().iter().chain(function.exit.records());
    let fields = records.flat_map(|(_, record)| record.fields()).map(|(_, ty)| ty);
    1 + fields.chain([&function.parameter, &function.result]).map(parts).sum::<usize>()
}

/// The shape with at most one alternative at each level.
fn first_alternatives(shape: &Shape) -> Shape {
    let first = shape.alternatives.first().map(|sides| sides.each_ref().map(first_alternatives));
    Shape { dom: shape.dom.clone(), alternatives: first.into_iter().collect() }
}
