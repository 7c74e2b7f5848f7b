//! Says why a program is rejected, or a conclusion false.

use super::derivations::{Tree, origin};
use super::tester::{Reporter, Tester, limits};
use crate::model::checking::RelationKind;
use crate::model::compiling::{LemmaCode, Op, Pattern, PredicateId, PredicateKind, Word, has};
use crate::model::notation::{Builtin, Head, Role, Term};
use crate::model::solving::{Blame, Machine, Pass};
use crate::{Evidence, Rejection, Span, StepId};

/// Stands for the rule of a judgment that matches none.
const EVERY_RULE: &str = "every rule";
/// Stands for the state before a step, which the line above has.
const ELIDED: &str = "␣";
/// How many of a run's last steps are listed.
const STEPS_SHOWN: usize = 12;

/// A rejection as text, with its rule if it has one.
pub(super) fn reason(rejection: Rejection) -> String {
    if rejection.rule == EVERY_RULE { rejection.message } else { rejection.to_string() }
}

impl Tester<'_> {
    pub(super) fn rejection(&mut self, predicate: PredicateId, arguments: &[Word]) -> Rejection {
        self.reporter.closest(&mut self.machine, predicate, arguments, self.limits).0
    }
}

impl Reporter<'_> {
    /// The rule and premise that came closest, in a query that has no solution.
    fn closest(
        &mut self,
        machine: &mut Machine<'_>,
        predicate: PredicateId,
        arguments: &[Word],
        limits: (Pass, i64),
    ) -> (Rejection, Option<StepId>) {
        let (mut why, mut span, mut step) = (String::new(), Span::NONE, None);
        let explains = self.cx.explains();
        let mut look = |machine: &mut Machine<'_>, blame: Blame| {
            (why, span) = self.describe(machine, blame);
            if self.cx.recording.get() {
                step = self.record(machine, machine.root, Some((blame, why.clone())));
            }
        };
        let blame = machine.closest(
            predicate,
            arguments,
            limits,
            if explains { Some(&mut look) } else { None },
        );
        let rule = blame.and_then(|blame| {
            Some((
                machine.code.clauses[blame.clause as usize].origin.as_ref()?.coverage?,
                blame.premise,
            ))
        });
        let rejection = match rule {
            Some((coverage, premise)) => self
                .cx
                .unrecorded(|| self.cx.begin(self.rule(coverage), span).fail(premise, || why)),
            None => Rejection { rule: EVERY_RULE, premise: 0, span, message: why },
        };
        (rejection, step)
    }

    /// What was wanted and is not so, and where.
    fn describe(&mut self, machine: &mut Machine<'_>, blame: Blame) -> (String, Span) {
        // The outermost call of the model's own under the premise is the one that the author wrote.
        let (mut place, mut failing) = (blame.failed, None);
        loop {
            let goal = &machine.code.goals[place.goal as usize];
            let is_own = |callee: &PredicateId| {
                matches!(
                    machine.code.predicates[*callee].kind,
                    PredicateKind::Judgment | PredicateKind::Function
                )
            };
            failing = goal.callee().filter(is_own).map(|callee| (callee, place)).or(failing);
            if place == blame.place {
                break;
            }
            place = machine.activation(place.activation).call.task.site;
        }
        let premise = origin(machine, blame.place.activation)
            .and_then(|origin| origin.premises.get(usize::from(blame.premise).wrapping_sub(1)));
        let is_compound = premise.is_some_and(|premise| matches!(machine.signature.role_of(premise), Some(Role::Builtin(builtin)) if builtin != Builtin::Equal));
        let own = machine.activation(blame.place.activation).call;
        let around = self.span(
            machine,
            (own.predicate as usize, own.task.arguments),
            blame.place.activation,
        );
        let Some((callee, place)) = failing.filter(|_| !is_compound) else {
            let text =
                premise.map(|premise| self.falsehood(machine, premise, blame.place.activation));
            return (text.unwrap_or("its conclusion has no value".to_owned()), around);
        };
        let arguments = machine.build_all(
            &machine.code.goals[place.goal as usize].arguments,
            machine.activation(place.activation).frame as usize,
        );
        let span = self.span(machine, (callee, arguments), place.activation);
        (self.mismatch(machine, callee, arguments), span)
    }

    /// Says that a premise does not hold, and of an `or` why neither side does.
    fn falsehood(&mut self, machine: &Machine<'_>, premise: &Term, activation: u32) -> String {
        let role = machine.signature.role_of(premise);
        if role == Some(Role::Builtin(Builtin::Or)) {
            let [one, other] =
                [0, 1].map(|side| self.falsehood(machine, &premise.parts[side], activation));
            return format!("{one}, and {other}");
        }
        let subset = |side: &Term| match side.head {
            Head::Meta(root, _) => {
                Some(&self.model.theory.subsets[machine.signature.roots[root].subset?].name)
            }
            _ => None,
        };
        let is_equation = role == Some(Role::Builtin(Builtin::Equal));
        let membership = premise
            .parts
            .get(1)
            .and_then(subset)
            .filter(|_| is_equation && subset(&premise.parts[0]).is_none());
        let instance = self.instance(machine, premise, activation);
        match membership {
            Some(subset) if instance.parts[0] == instance.parts[1] => {
                format!("`{}` is not a `{subset}`", self.print(&instance.parts[0]))
            }
            _ => format!("`{}` does not hold", self.print(&instance)),
        }
    }

    /// A call that fails, beside what it gives when its results are left open.
    fn mismatch(
        &mut self,
        machine: &mut Machine<'_>,
        callee: PredicateId,
        arguments: u32,
    ) -> String {
        let (predicate, wanted) =
            (&machine.code.predicates[callee], self.judgment(machine, callee, arguments));
        let last = predicate.sorts.len().saturating_sub(1);
        let open = |(at, sort): (usize, &usize)| {
            if has(predicate.outputs, at) {
                machine.unknown(*sort)
            } else {
                machine.argument(arguments, at)
            }
        };
        let (words, mut actual): (Vec<Word>, _) =
            (predicate.sorts.iter().enumerate().map(open).collect(), None);
        let is_function = predicate.kind == PredicateKind::Function;
        // A relation between types, such as subtyping, gives no one result.
        let relates_types = last > 0
            && predicate.sorts[..last].contains(&predicate.sorts[last])
            && machine.code.is_annotation[predicate.sorts[last]];
        if is_function || (predicate.outputs != 0 && !relates_types) {
            machine.decide(callee, &words, limits(1_000), &mut |machine, _| {
                let stored = machine.store(&words);
                actual = Some(if is_function {
                    self.show(machine, words[last])
                } else {
                    self.judgment(machine, callee, stored)
                });
            });
        }
        match (actual, is_function) {
            (Some(actual), true) => format!(
                "`{wanted}` is `{actual}`, but `{}` is required",
                self.show(machine, machine.argument(arguments, last))
            ),
            (None, true) => format!("no clause gives `{wanted}` a value"),
            (Some(actual), false) => {
                format!("`{wanted}` is required, but the rules give `{actual}`")
            }
            (None, false) => format!("no rule gives `{wanted}`"),
        }
    }

    /// For a solution of the hypotheses, whose query has the activation `root`, on which the conclusion is false.
    pub fn evidence(
        &mut self,
        machine: &mut Machine<'_>,
        lemma: &LemmaCode,
        arguments: &[Word],
        root: u32,
        limits: (Pass, i64),
    ) -> Evidence {
        machine.fuel = i64::MAX / 2;
        let mut facts = self.hypotheses(machine, root);
        if self.cx.recording.get() {
            self.record(machine, root, None);
        }
        let (closest, step) = self.closest(machine, lemma.conclusion, arguments, limits);
        let (mut summary, mut nearest) = (String::new(), None);
        let mut look = |machine: &mut Machine<'_>, blame: Blame| {
            let mut place = blame.place;
            while place.activation != machine.root {
                place = machine.activation(place.activation).call.task.site;
            }
            let premise = machine.code.goals[place.goal as usize].premise;
            summary = self.describe(machine, Blame { place, premise, ..blame }).0;
            nearest = self.nearest_redex(machine, blame).filter(|_| closest.rule == EVERY_RULE);
        };
        machine.closest(lemma.conclusion, arguments, limits, Some(&mut look));
        facts.extend(
            nearest
                .or((closest.rule != EVERY_RULE).then(|| closest.to_string()))
                .map(|text| ("closest", text)),
        );
        let evidence = facts
            .into_iter()
            .fold(Evidence::new(summary), |evidence, (label, text)| evidence.fact(label, text));
        let evidence =
            if closest.span.bytes().is_empty() { evidence } else { evidence.at(closest.span) };
        evidence.step(step.unwrap_or_default())
    }

    /// Each hypothesis with its rules, and the steps of a run.
    fn hypotheses(&mut self, machine: &Machine<'_>, root: u32) -> Vec<(&'static str, String)> {
        let (tree, mut facts) = (Tree::new(machine, root, None), Vec::new());
        for (at, premise) in
            origin(machine, root).iter().flat_map(|origin| &origin.premises).enumerate()
        {
            let steps: Vec<u32> = tree
                .below(root)
                .filter(|(premise, _)| usize::from(*premise) == at + 1)
                .map(|(_, step)| step)
                .collect();
            let outline = |step: u32| {
                let mut text = String::new();
                tree.outline(machine, step, &mut text);
                text
            };
            let is_run = matches!(machine.signature.role_of(premise), Some(Role::Relation(relation)) if matches!(self.model.theory.relations[relation].kind, RelationKind::Closure { .. }));
            let instance = self.instance(machine, premise, root);
            match &steps[..] {
                [] => facts.push(("given", self.print(&instance))),
                _ if !is_run => facts.push((
                    "given",
                    format!(
                        "{}   by {}",
                        self.print(&instance),
                        steps.iter().map(|step| outline(*step)).collect::<Vec<_>>().join(", ")
                    ),
                )),
                _ => {
                    let skipped = steps.len().saturating_sub(STEPS_SHOWN);
                    facts.extend((skipped > 0).then(|| ("step", format!("… {skipped} steps …"))));
                    for step in &steps[skipped..] {
                        let call = machine.activation(*step).call;
                        let predicate = machine.predicate(&call);
                        let state = |at: usize| {
                            if has(predicate.outputs, at) {
                                Some(self.term(machine, machine.argument(call.task.arguments, at)))
                            } else {
                                None
                            }
                        };
                        let parts = (0..predicate.sorts.len())
                            .map(state)
                            .map(|part| {
                                part.unwrap_or(Term::leaf(Head::Name(0, crate::Name::new(ELIDED))))
                            })
                            .collect();
                        let whole =
                            self.print(&self.model.theory.call(call.predicate as usize, parts));
                        let after = whole.rsplit(ELIDED).next().unwrap_or_default().trim_start();
                        facts.push(("step", format!("{}   by {}", after, outline(*step))));
                    }
                }
            }
        }
        facts
    }

    /// For a term that matches no rule: the rule whose pattern is most like it, or like a part of it
    /// in the rule's context.
    fn nearest_redex(&mut self, machine: &mut Machine<'_>, blame: Blame) -> Option<String> {
        let (code, mut calls) = (machine.code, Vec::new());
        let frame = machine.activation(blame.place.activation).frame as usize;
        let goal = &code.goals[blame.place.goal as usize];
        let (callee, arguments) = (goal.callee()?, machine.build_all(&goal.arguments, frame));
        calls.push((callee, arguments));
        // The branches of an `or` have the helper's own arguments.
        for clause in code
            .clauses_of(callee)
            .filter(|_| code.predicates[callee].kind == PredicateKind::Helper)
        {
            for inner in clause.goals.iter().filter(|inner| matches!(inner.op, Op::Call(_))) {
                let frame = machine.store(
                    &clause
                        .frame
                        .iter()
                        .map(|unknown| unknown.moved_by(machine.memory.heap.len()))
                        .collect::<Vec<_>>(),
                ) as usize;
                machine.all_match(&clause.head, arguments as usize, frame);
                calls.push((inner.callee()?, machine.build_all(&inner.arguments, frame)));
            }
        }
        let mut best: Option<(usize, String)> = None;
        for (callee, arguments) in calls
            .into_iter()
            .filter(|(callee, _)| code.predicates[*callee].kind == PredicateKind::Judgment)
        {
            let at = code.predicates[callee].subject;
            for clause in code.clauses_of(callee).filter(|clause| at < clause.head.len()) {
                let plug = clause.goals.iter().find(|goal| {
                    goal.callee().is_some_and(|context| {
                        code.predicates[context].kind == PredicateKind::Context
                    })
                });
                let pattern = plug.map_or(&clause.head[at], |plug| &plug.arguments[1]);
                let mut consider = |this: &mut Self, machine: &mut Machine<'_>, part: Word| {
                    let score = likeness(machine, pattern, part);
                    if score > 0 && best.as_ref().is_none_or(|(best, _)| score >= *best) {
                        let name = clause.origin.as_ref().map_or("", |origin| &origin.name);
                        best = Some((
                            score,
                            format!(
                                "{name}, whose conclusion does not fit `{}`",
                                this.show(machine, part)
                            ),
                        ));
                    }
                };
                let subject = machine.argument(arguments, at);
                let Some(context) = plug.and_then(|plug| plug.callee()) else {
                    consider(self, machine, subject);
                    continue;
                };
                let [frame, part] =
                    [0, 1].map(|at| machine.unknown(code.predicates[context].sorts[at]));
                let (pass, fuel) = limits(100);
                let mut query = machine.ask(context, &[frame, part, subject], pass, fuel);
                let mut innermost = Vec::new();
                while machine.next_solution(&mut query) {
                    innermost.extend(
                        Some(machine.value(part))
                            .filter(|part| part.address() < query.mark.heap as usize),
                    );
                }
                machine.close(query);
                innermost.into_iter().for_each(|part| consider(self, machine, part));
            }
        }
        best.map(|(_, text)| text)
    }
}

/// How many forms of a pattern a term has in the same places.
fn likeness(machine: &Machine<'_>, pattern: &Pattern, word: Word) -> usize {
    match pattern {
        _ if pattern.key() == 0 || pattern.key() != word.key() => 0,
        Pattern::Node(_, parts) => {
            1 + parts
                .iter()
                .enumerate()
                .map(|(at, part)| likeness(machine, part, machine.part(word, at)))
                .sum::<usize>()
        }
        _ => 1,
    }
}
