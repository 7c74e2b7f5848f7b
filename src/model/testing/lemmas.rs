//! Tests a case against lemmas. Every solution of the hypotheses counts, and only no refutes.

use super::tester::{Reporter, Tester};
use crate::Evidence;
use crate::engine::calculus::Numbered;
use crate::model::compiling::{LemmaCode, Word};
use crate::model::notation::{Head, Kind};
use crate::model::solving::{Machine, OUT_OF_FUEL, Pass, Query, Truth};

/// How many solutions of the hypotheses are tested, besides one for each state of a run.
const SOLUTIONS: usize = 32;
/// In how many ways what the hypotheses leave open is filled.
const FILLINGS: usize = 3;
/// The steps for all the solutions of one lemma.
const MOST_STEPS: u64 = 10_000_000;

const ANOTHER_LEMMA: &str = "the case is for another lemma";
const NO_LEMMA: &str = "no lemma mentions just the metavariables that the case gives";
const MORE_SOLUTIONS: &str = "the hypotheses have more solutions than were tested";
const LEFT_OPEN: &str = "what the hypotheses leave open was tried at a few terms";

type Limits = (Pass, i64);

enum Finding {
    /// With the reason, if only in part.
    Holds(Option<&'static str>),
    Refuted(Evidence),
    /// The hypothesis, counted from 1.
    Unmet(u8),
    Unknown(&'static str),
}

impl Tester<'_> {
    pub fn check(&mut self) {
        let (model, cx) = (self.reporter.model, self.reporter.cx);
        let (mut is_tested, mut is_rejected, mut first_reason) = (false, false, None);
        for (number, facts) in model.lemmas.iter().enumerate() {
            let claim = Numbered(model.handle().claims(), number);
            if !cx.wants(claim) {
                continue;
            }
            let Some(arguments) = model.arguments(&mut self.machine, number, &self.given) else {
                cx.skip(claim, ANOTHER_LEMMA);
                continue;
            };
            let lemma = &self.machine.code.lemmas[number];
            match self.lemma(lemma, &arguments) {
                Finding::Holds(in_part) => {
                    cx.holds(claim);
                    in_part.into_iter().for_each(|why| cx.leave_out(claim, why));
                    is_tested = true;
                }
                Finding::Refuted(evidence) => {
                    cx.refute(claim, facts.conclusion, || evidence);
                    is_tested = true;
                }
                Finding::Unmet(premise) if premise == lemma.typing && premise > 0 => {
                    if !std::mem::replace(&mut is_rejected, true) {
                        cx.reject(self.rejection(lemma.hypotheses, &arguments));
                    }
                }
                Finding::Unmet(premise) => {
                    let reason = facts
                        .unmet
                        .get(usize::from(premise).wrapping_sub(1))
                        .unwrap_or(&"the case is not of the lemma's subset");
                    cx.skip(claim, reason);
                    first_reason.get_or_insert(*reason);
                }
                Finding::Unknown(why) => {
                    cx.skip(claim, why);
                    cx.give_up(why);
                }
            }
        }
        if !is_tested && !is_rejected {
            cx.give_up(first_reason.unwrap_or(NO_LEMMA));
        }
    }

    /// Routines are quick, and the search alone leaves derivations. Each stands in where the other
    /// gives up, and the search has the last word on a refutation.
    fn lemma(&mut self, lemma: &LemmaCode, arguments: &[Word]) -> Finding {
        let (quick, explains) = (self.limits, self.reporter.cx.explains());
        if !explains && self.machine.holds_directly(lemma, arguments, quick, SOLUTIONS) {
            self.reporter.count_rules(&mut self.machine, u32::MAX);
            return Finding::Holds(None);
        }
        let searching = (quick.0.with_derivations(), quick.1);
        let mut first = None;
        if !explains {
            match self.lemma_within(lemma, arguments, quick) {
                refuted @ Finding::Refuted(_) => first = Some(refuted),
                other => return other,
            }
        }
        let searched = self.lemma_within(lemma, arguments, searching);
        if !matches!(searched, Finding::Unknown(_) | Finding::Holds(Some(_))) {
            return searched;
        }
        match first.unwrap_or_else(|| self.lemma_within(lemma, arguments, quick)) {
            Finding::Unknown(_) => searched,
            direct => direct,
        }
    }

    fn lemma_within(&mut self, lemma: &LemmaCode, arguments: &[Word], first: Limits) -> Finding {
        for (premise, alone) in &lemma.prechecks {
            if self.machine.decide(*alone, arguments, first, &mut |_, _| {}) == Truth::No {
                return Finding::Unmet(*premise);
            }
        }
        let mut limits = first;
        loop {
            let (finding, count) = self.solutions(lemma, arguments, limits, first);
            let wider = match finding {
                Finding::Unknown(why) if count == 0 => {
                    limits.0.after(why, limits.1, self.machine.code.has_detours)
                }
                _ => None,
            };
            let Some(wider) = wider else { return finding };
            limits = wider;
        }
    }

    /// Also gives the number of solutions. The conclusion has the limits `first`.
    fn solutions(
        &mut self,
        lemma: &LemmaCode,
        arguments: &[Word],
        (pass, fuel): Limits,
        first: Limits,
    ) -> (Finding, usize) {
        let Tester { machine, reporter, .. } = self;
        let (first_run, first_step) = (machine.memory.runs.len(), machine.steps);
        let mut query = machine.ask(lemma.hypotheses, arguments, pass, fuel);
        let (mut count, mut in_part, mut unknown, mut uncounted) =
            (0, None, None, query.mark.activations);
        let mut seen = Vec::new();
        let finding = loop {
            if !machine.next_solution(&mut query) {
                let missed = machine.incompleteness(&query);
                break match unknown.or(missed.filter(|_| count == 0)) {
                    Some(why) => Finding::Unknown(why),
                    None if count == 0 => Finding::Unmet(machine.furthest),
                    None => Finding::Holds(in_part.or(missed)),
                };
            }
            count += 1;
            let states: usize =
                machine.memory.runs[first_run..].iter().map(|(states, _)| states).sum();
            if count > SOLUTIONS + states || machine.steps - first_step > MOST_STEPS {
                break unknown.map_or(Finding::Holds(Some(MORE_SOLUTIONS)), Finding::Unknown);
            }
            reporter.count_rules(machine, uncounted);
            uncounted =
                machine.memory.choices.last().map_or(uncounted, |choice| choice.mark.activations);
            // Rules such as subsumption derive one solution in many ways.
            if !machine.memory.tables.is_empty() {
                machine.fuel = machine.fuel.min(fuel / 4);
                let digest = lemma.concluded.iter().fold(0u64, |digest, at| {
                    digest.rotate_left(21) ^ machine.digest(arguments[*at])
                });
                if seen.contains(&digest) {
                    continue;
                }
                seen.push(digest);
            }
            match reporter.conclude(machine, lemma, arguments, &query, first) {
                Finding::Holds(why) => in_part = in_part.or(why),
                Finding::Unknown(why) => unknown = Some(why),
                refuted => break refuted,
            }
        };
        machine.close(query);
        let is_recorded = reporter.cx.recording.get() && !pass.is_direct;
        if is_recorded && count > 0 && !matches!(finding, Finding::Refuted(_)) {
            // The last solution has the longest run.
            let mut query = machine.ask(lemma.hypotheses, arguments, pass, fuel);
            let shown = if machine.memory.runs.len() > first_run { count } else { 1 };
            if (0..shown).all(|_| machine.next_solution(&mut query)) {
                reporter.record(machine, query.mark.activations, None);
                machine.decide(lemma.conclusion, arguments, first, &mut |machine, root| {
                    reporter.record(machine, root, None);
                });
            }
            machine.close(query);
        }
        (finding, count)
    }
}

impl Reporter<'_> {
    /// The conclusion for one solution of the hypotheses.
    fn conclude(
        &mut self,
        machine: &mut Machine<'_>,
        lemma: &LemmaCode,
        arguments: &[Word],
        query: &Query,
        limits: Limits,
    ) -> Finding {
        let (fuel, mut open) = (std::mem::replace(&mut machine.fuel, limits.1), Vec::new());
        lemma.concluded.iter().for_each(|at| machine.unknowns(arguments[*at], &mut open));
        let mut finding = if machine.fuel < 0 {
            Finding::Unknown(OUT_OF_FUEL)
        } else {
            Finding::Holds((!open.is_empty()).then_some(LEFT_OPEN))
        };
        for filling in 0..if machine.fuel < 0 {
            0
        } else if open.is_empty() {
            1
        } else {
            FILLINGS
        } {
            let mark = machine.mark();
            for (at, unknown) in open.iter().enumerate() {
                let value = self.small_term(machine, unknown.kind(), [at, 0, at + 1][filling]);
                machine.bind(*unknown, value);
            }
            match machine.decide(lemma.conclusion, arguments, limits, &mut |machine, first| {
                self.count_rules(machine, first)
            }) {
                Truth::Yes => {}
                Truth::Unknown(why) => finding = Finding::Unknown(why),
                Truth::No if self.cx.explains() => {
                    return Finding::Refuted(self.evidence(
                        machine,
                        lemma,
                        arguments,
                        query.mark.activations,
                        limits,
                    ));
                }
                Truth::No => return Finding::Refuted(Evidence::default()),
            }
            machine.undo(mark);
        }
        machine.fuel = fuel;
        finding
    }

    /// A small term of a sort, all of whose names are new.
    fn small_term(&self, machine: &mut Machine<'_>, sort: usize, which: usize) -> Word {
        fn build(
            machine: &mut Machine<'_>,
            term: &crate::model::notation::Term,
            names: &mut Vec<(Head, Word)>,
        ) -> Word {
            let parts: Vec<Word> =
                term.parts.iter().map(|part| build(machine, part, names)).collect();
            match term.head {
                Head::Form(form) => machine.node(form, &parts),
                Head::List(sort) => machine.list(sort, &parts, None),
                Head::Name(sort, _) => names
                    .iter()
                    .find(|(head, _)| *head == term.head)
                    .map(|(_, name)| *name)
                    .unwrap_or_else(|| {
                        names.push((term.head, machine.new_name(sort)));
                        names[names.len() - 1].1
                    }),
                head => Word::number(if let Head::Number(number) = head { number } else { 0 })
                    .unwrap_or(Word::constant(0)),
            }
        }
        let (terms, signature) = (&self.model.small[sort], machine.signature);
        // A variable that nothing binds stands for any term, as a type variable does in ML.
        let variable = signature.sorts[sort]
            .forms
            .iter()
            .find_map(|form| Some((*form, signature.variable_of(*form)?)));
        let has_schemes = |names: usize| {
            signature.sorts[names].is_bound
                && signature.forms.iter().any(|form| {
                    form.binders.iter().any(|binder| {
                        signature.sorts[form.slots[binder.at.slot]].kind == Kind::List(names)
                    })
                })
        };
        match variable.filter(|(_, names)| {
            machine.code.is_annotation[sort] && has_schemes(*names) && which != 0
        }) {
            Some((form, names)) => {
                let name = machine.new_name(names);
                machine.node(form, &[name])
            }
            None => build(machine, &terms[which % terms.len()], &mut Vec::new()),
        }
    }
}
