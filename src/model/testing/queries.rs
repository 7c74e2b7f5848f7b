//! `type`, `eval` and the examples.

use super::tester::{Tester, limits};
use crate::engine::calculus::context::Detail;
use crate::model::compiling::{PredicateId, Word};
use crate::model::loaded::Model;
use crate::model::solving::{Machine, OUT_OF_FUEL, Pass, Truth};
use crate::{Answer, Rejection, RuleSet};

/// A run for `eval` may be far longer than one for a lemma.
const EVAL_STATES: usize = 20_000;
const EVAL_FUEL: i64 = 3_000_000;

/// The result of an example.
pub(crate) struct Example {
    pub text: String,
    pub path: String,
    pub line: usize,
    pub truth: Truth,
    /// If it is false, the rule and premise that came closest.
    pub why: String,
}

impl Tester<'_> {
    /// The query's predicate and arguments, if the model has it and the case has a program.
    fn query(&mut self, which: usize) -> Option<Result<(PredicateId, [Word; 2]), Answer>> {
        let predicate = self.machine.code.queries[which]?;
        let Some((_, program)) =
            self.given.iter().find(|(variable, _)| Some(*variable) == self.reporter.model.program)
        else {
            return Some(Err(Answer::new("no-program", "the case gives only other metavariables")));
        };
        let result = self.reporter.model.theory.program.as_ref()?.queries[which].as_ref()?;
        Some(Ok((
            predicate,
            [*program, self.machine.unknown(self.machine.signature.sort_of(&result.0))],
        )))
    }

    fn answer(
        &mut self,
        predicate: PredicateId,
        arguments: [Word; 2],
        limits: (Pass, i64),
    ) -> Result<String, Truth> {
        let (Tester { machine, reporter, .. }, mut text) = (self, String::new());
        let truth = machine.decide(predicate, &arguments, limits, &mut |machine, root| {
            reporter.count_rules(machine, root);
            if reporter.cx.explains() {
                let (theory, result) =
                    (&reporter.model.theory, reporter.term(machine, arguments[1]));
                let is_whole = machine.first_unknown(&arguments[1..]).is_none()
                    && !reporter.spellings.is_large();
                text = if is_whole {
                    theory.grammar.print(&theory.signature, &result)
                } else {
                    reporter.print(&result)
                };
            }
        });
        if truth == Truth::Yes { Ok(text) } else { Err(truth) }
    }

    pub fn type_of(&mut self) -> Option<Result<Answer, Rejection>> {
        let (predicate, arguments) = match self.query(0)? {
            Ok(query) => query,
            Err(answer) => return Some(Ok(answer)),
        };
        Some(match self.answer(predicate, arguments, self.limits) {
            Ok(text) => Ok(Answer::typed(text)),
            Err(Truth::Unknown(why)) => Ok(Answer::new("unknown", why)),
            Err(_) => Err(self.rejection(predicate, &arguments)),
        })
    }

    pub fn evaluate(&mut self) -> Option<Answer> {
        let (predicate, arguments) = match self.query(1)? {
            Ok(query) => query,
            Err(answer) => return Some(answer),
        };
        let limits = match self.reporter.cx.explains() {
            true => (Pass { states: EVAL_STATES, finds_cycles: false, ..Pass::QUICK }, EVAL_FUEL),
            false => (Pass { finds_cycles: false, ..self.limits.0 }, self.limits.1),
        };
        Some(match self.answer(predicate, arguments, limits) {
            Ok(text) => Answer::value(text),
            Err(Truth::Unknown(OUT_OF_FUEL)) => {
                Answer::out_of_fuel(format!("{} steps of the solver", limits.1))
            }
            Err(Truth::Unknown(crate::model::solving::LONG_RUN)) => {
                Answer::out_of_fuel(format!("{} steps", limits.0.states))
            }
            Err(Truth::Unknown(why)) => Answer::new("unknown", why),
            Err(_) => {
                let (mut last, Tester { machine, reporter, .. }) = (None, &mut *self);
                let mut look = |machine: &mut Machine<'_>, blame: crate::model::solving::Blame| {
                    // The result of a run that ends outside its subset is the state at which it is stuck.
                    let has_ended = blame.place.activation == machine.root;
                    last = has_ended.then(|| {
                        format!("no rule applies to `{}`", reporter.show(machine, arguments[1]))
                    });
                };
                machine.closest_with(
                    Some(arguments[1]),
                    predicate,
                    &arguments,
                    limits,
                    Some(&mut look),
                );
                Answer::stuck(last.unwrap_or_else(|| {
                    self.limits = limits;
                    super::failures::reason(self.rejection(predicate, &arguments))
                }))
            }
        })
    }
}

impl Model {
    /// Checks each example by itself.
    pub(crate) fn examples(&self, rules: RuleSet) -> Vec<Example> {
        let cx = rules.context(rules.calculus(), 0, Detail::Explained);
        let code = self.compiled(cx.switches);
        let check = |(example, predicate): (&crate::model::notation::Term, &PredicateId)| {
            let mut tester = Tester::new(self, &code, &cx, 0, &|_, _| Default::default());
            tester.limits = (Pass { states: EVAL_STATES, ..limits(0).0 }, EVAL_FUEL / 3);
            let variables = code
                .clauses_of(*predicate)
                .flat_map(|clause| &clause.variables[..clause.head.len()]);
            let name = |variable: &crate::model::compiling::Variable| {
                let name = crate::model::notation::Head::Name(
                    variable.sort,
                    variable.name.unwrap_or(crate::Name::WILDCARD),
                );
                tester
                    .machine
                    .load(&crate::model::notation::Term::leaf(name), &mut tester.reporter.spellings)
            };
            let arguments: Vec<Word> = variables.map(name).collect();
            let truth =
                tester.machine.decide(*predicate, &arguments, tester.limits, &mut |_, _| {});
            let why = if truth == Truth::No {
                super::failures::reason(tester.rejection(*predicate, &arguments))
            } else {
                String::new()
            };
            let (path, line, _) = self.sources.place(example.span);
            Example { text: self.quote(example), path: path.to_owned(), line, truth, why }
        };
        self.theory.examples.iter().zip(&code.examples).map(check).collect()
    }
}
