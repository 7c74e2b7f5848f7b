//! The benchmark's three properties. Each is one Boolean there, so each is one clause here.

use lemmafuzz::{Claim, Entry, Evidence, Name};

use super::catalog::{LetPolyClaim, SubstitutionClaim};
use super::inference::{Inference, Untyped};
use super::reduction::{Progress, Store};
use super::syntax::{Language, ML, SIMPLE, Term};
use super::types::{Constant, Type};
use super::variant::{Change, OverLimit, Variant};

/// let-poly looks at the program and at this many states after it.
const STEPS_CHECKED: usize = 100;

pub const RAISED: &str = "typing raises an exception: no clause of `eliminate-G` matches";

const SOUNDNESS: &str = "progress and preservation";
const REWRITING: &str = "same type and answer";

/// What rewriting must preserve of a result.
#[derive(PartialEq)]
enum Observation {
    Error,
    Integer(i64),
    Constant(Constant),
    Cell,
    Function,
}

fn stuck(term: &impl std::fmt::Display) -> Evidence {
    Evidence::new("a well-typed term is not a value and does not step").fact("stuck", term)
}

impl Variant<'_> {
    /// The type of `program`, or `None` after reporting that it has none.
    pub fn well_typed<const L: Language>(&self, program: &Term<L>) -> Option<Type> {
        self.cx.section("Typing");
        self.type_of(program).map_err(|rejection| self.cx.reject(rejection)).ok()
    }

    fn has_type<const L: Language>(&self, term: &Term<L>, ty: &Type) -> bool {
        self.cx.unrecorded(|| self.type_of(term)).is_ok_and(|found| found == *ty)
    }

    /// Evidence that `term`, which the program became, does not have the program's type.
    fn type_changed<const L: Language>(&self, how: &str, term: &Term<L>, ty: &Type) -> Evidence {
        let found = match self.cx.unrecorded(|| self.type_of(term)) {
            Ok(found) => found.to_string(),
            Err(rejection) => format!("none ({rejection})"),
        };
        (Evidence::new(format!("{how} does not preserve the type")).fact("type before", ty))
            .fact("term after", term)
            .fact("type after", found)
    }

    /// A program of type `ty` is a value, or takes **one** step to the error or to a term of type `ty`.
    pub fn one_step_soundness<const L: Language>(
        &self,
        claim: impl Entry<Claim>,
        program: &Term<L>,
        ty: &Type,
    ) -> Result<(), OverLimit> {
        self.cx.section("Reduction");
        let mut next = program.clone();
        match self.step(&mut next, &mut Store::new())? {
            Progress::Value | Progress::Error => self.cx.holds(claim),
            Progress::Stuck => self.cx.refute(claim, SOUNDNESS, || stuck(program)),
            Progress::Stepped => self.cx.ensure(claim, SOUNDNESS, self.has_type(&next, ty), || {
                self.type_changed("a step", &next, ty)
            }),
        }
        Ok(())
    }

    /// Contracting the β-redexes already in a program keeps its type. Both programs then end in the
    /// error or in a value of that type, and their results look the same.
    pub fn rewriting(&self, program: &Term<SIMPLE>, ty: &Type) -> Result<(), OverLimit> {
        let claim = SubstitutionClaim::Rewriting;
        let mut rewritten = program.clone();
        self.contract_everywhere(&mut rewritten)?;
        if !self.has_type(&rewritten, ty) {
            self.cx.refute(claim, REWRITING, || self.type_changed("rewriting", &rewritten, ty));
            return Ok(());
        }
        let mut results = Vec::with_capacity(2);
        for (title, start) in [("Reduction", program), ("Reduction after rewriting", &rewritten)] {
            self.cx.section(title);
            let mut result = start.clone();
            let failed = self.normalise(&mut result)? == Progress::Error;
            if !failed && !self.has_type(&result, ty) {
                self.cx.refute(claim, REWRITING, || self.type_changed("evaluation", &result, ty));
                return Ok(());
            }
            results.push((!failed).then_some(result));
        }
        self.cx.ensure(claim, REWRITING, observe(&results[0]) == observe(&results[1]), || {
            let show = |at: usize| results[at].as_ref().map_or("error".into(), Term::to_string);
            (Evidence::new("rewriting changes the result").fact("result", show(0)))
                .fact("rewritten", &rewritten)
                .fact("its result", show(1))
        });
        Ok(())
    }

    /// Steps until no step is left.
    pub fn normalise<const L: Language>(&self, term: &mut Term<L>) -> Result<Progress, OverLimit> {
        let mut store = Store::new();
        loop {
            match self.step(term, &mut store)? {
                Progress::Stepped => {}
                end => return Ok(end),
            }
        }
    }

    /// `βv->`: contracts each redex whose argument is a value or a variable, under lambdas too, but
    /// none that this creates.
    fn contract_everywhere(&self, term: &mut Term<SIMPLE>) -> Result<(), OverLimit> {
        match term {
            Term::Lambda(.., body) => self.contract_everywhere(body)?,
            Term::Apply(function, argument, _) => {
                let is_redex = matches!(**function, Term::Lambda(..))
                    && (matches!(**argument, Term::Variable(..)) || self.is_value(argument));
                self.contract_everywhere(function)?;
                self.contract_everywhere(argument)?;
                if is_redex && let Term::Lambda(x, _, body) = &**function {
                    *term = self.substituted(body, *x, argument)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Each state of a well-typed program's run, from the empty store, has the program's type and is
    /// a value or steps. An exception in the type checker is a failure too.
    pub fn let_poly_soundness(&self, program: &Term<ML>) -> Result<(), OverLimit> {
        let (cx, claim) = (self.cx, LetPolyClaim::Soundness);
        let mut inference = Inference::new(self);
        cx.section("Typing");
        let ty = match inference.type_of(program) {
            Ok(ty) => ty,
            Err(untyped) => {
                match untyped {
                    Untyped::Rejected(rejection) => cx.reject(*rejection),
                    Untyped::Raised => cx.refute(claim, SOUNDNESS, || Evidence::new(RAISED)),
                    Untyped::OverLimit => return Err(OverLimit),
                }
                return Ok(());
            }
        };
        inference.unifier.solves_equal_variables = self.has(Change::RetypingSolvesEqualVariables);

        cx.section("Reduction");
        let (mut term, mut store) = (program.clone(), Store::new());
        for steps in 0..=STEPS_CHECKED {
            match self.step(&mut term, &mut store)? {
                Progress::Stuck => cx.refute(claim, SOUNDNESS, || stuck(&term)),
                Progress::Stepped if steps < STEPS_CHECKED => {}
                _ => break,
            }
            if !cx.wants(claim) {
                break;
            }
            let closed = self.close(&store, &term)?;
            if closed.as_ref().is_some_and(|closed| closed.is_cyclic)
                && self.has(Change::CyclicStoreEndsCheck)
            {
                cx.give_up("the store has a cycle");
                return Ok(());
            }
            let state = closed.as_ref().map_or(&term, |closed| &closed.term);
            let found = match cx.unrecorded(|| inference.type_of(state)) {
                Ok(new) if inference.types.consistent(ty, new) => continue,
                Ok(new)
                    if self.has(Change::TypesMayGeneralise)
                        && inference.types.generalises(new, ty) =>
                {
                    continue;
                }
                Ok(new) => cx.text(|| inference.types.show(new)),
                Err(Untyped::Rejected(rejection)) => cx.text(|| format!("none ({rejection})")),
                Err(Untyped::Raised) => cx.text(|| format!("none ({RAISED})")),
                Err(Untyped::OverLimit) => return Err(OverLimit),
            };
            cx.refute(claim, SOUNDNESS, || {
                Evidence::new(format!("step {} does not preserve the type", steps + 1))
                    .fact("type before", inference.types.show(ty))
                    .fact("term after", state)
                    .fact("type after", found)
            });
            break;
        }
        cx.holds(claim);
        Ok(())
    }

    /// `term` under a `(let ([r (new v)]) …)` for each location, or `None` if the store is empty.
    ///
    /// A location comes after those that its content mentions. The Racket model means to do this,
    /// but sees only a content that is itself a location, and leaves the rest to a hash table.
    fn close(&self, store: &Store<ML>, term: &Term<ML>) -> Result<Option<Closed>, OverLimit> {
        if store.is_empty() {
            return Ok(None);
        }
        let mut closed = Closed { term: self.copy(term)?, is_cyclic: false };
        let mut left: Vec<&(Name, Term<ML>)> = store.iter().collect();
        while !left.is_empty() {
            let is_needed = |r: Name| left.iter().any(|(_, value)| self.is_free(r, value));
            let innermost = left.iter().rposition(|(r, _)| !is_needed(*r));
            closed.is_cyclic |= innermost.is_none();
            let (r, value) = left.remove(innermost.unwrap_or(0));
            let allocation = Term::constant(Constant::New, |_| Type::Int).apply(self.copy(value)?);
            closed.term = Term::let_in(*r, allocation, closed.term);
        }
        Ok(Some(closed))
    }
}

/// A state as one term. A cycle in the store leaves a location unbound.
struct Closed {
    term: Term<ML>,
    is_cyclic: bool,
}

fn observe(result: &Option<Term<SIMPLE>>) -> Observation {
    match result {
        None => Observation::Error,
        Some(Term::Integer(n)) => Observation::Integer(*n),
        Some(Term::Constant(constant, ..)) => Observation::Constant(*constant),
        Some(value) if value.as_cell().is_some() => Observation::Cell,
        Some(_) => Observation::Function,
    }
}
