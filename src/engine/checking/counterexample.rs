//! A program that refutes a claim.

use std::fmt;

use super::{Fault, Property, Verdict};
use crate::engine::calculus::Evidence;
use crate::engine::programs::{Program, RuleSet};
use crate::engine::support::Error;
use crate::engine::support::panics::{Caught, catch, refuse};

/// A shrunk program that refutes a claim. It prints with its evidence.
///
/// If the calculus has a parser, the program has been printed, read back and seen to fail again.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The program.
    pub program: Program,
    /// The rules under which it fails.
    pub rules: RuleSet,
    /// The claim's id, or `panic` if the calculus panics on the program.
    pub claim: &'static str,
    /// The clause that fails.
    pub clause: &'static str,
    /// What the run and the type each say. Its places are in the printed program.
    pub evidence: Evidence,
    /// True if every smaller program of the calculus's enumeration was tried, and false if this is
    /// only the smallest found.
    pub is_smallest: bool,
    /// Why shrinking ended early, if it did.
    pub(crate) cut_short: Option<String>,
}

impl Counterexample {
    /// Refuses unless it is [confirmed](Counterexample::confirmed).
    pub(crate) fn new(
        property: Property,
        program: Program,
        fault: Fault,
        is_smallest: bool,
    ) -> Counterexample {
        Counterexample::confirmed(property, &program, fault, is_smallest)
            .unwrap_or_else(|error| refuse(error))
    }

    /// Does what a reader would: takes the printed program, and checks the claim on it. The program
    /// that was read back is the one kept, since only it knows where its nodes stand in the text.
    pub(crate) fn confirmed(
        property: Property,
        program: &Program,
        fault: Fault,
        is_smallest: bool,
    ) -> Result<Counterexample, Error> {
        let (property, calculus, claim) = (property.only(fault), property.calculus(), fault.claim);
        let failure = |program: &Program| {
            let report = property.check(program).claims.into_iter().find(|of| of.claim == claim);
            let evidence = report.filter(|report| report.verdict == Verdict::Refuted)?.evidence;
            let Fault { clause, .. } =
                property.faults(program).into_iter().find(|fault| fault.claim == claim)?;
            Some(Counterexample {
                program: program.clone(),
                rules: property.rules(),
                claim,
                clause,
                evidence: evidence.unwrap_or_default(),
                is_smallest,
                cut_short: None,
            })
        };
        let read_back = catch(|| {
            let text = program.to_string();
            if calculus.has_parser() { calculus.parse(&text) } else { Ok(program.clone()) }
        });
        let symptom = match read_back {
            Ok(Ok(read)) => match failure(&read) {
                Some(found) => {
                    let is_smallest = is_smallest && read.size() == program.size();
                    return Ok(Counterexample { is_smallest, ..found });
                }
                None => "reads back as another program, which does not fail".to_owned(),
            },
            Ok(Err(error)) => format!("does not parse: {error}"),
            Err(Caught::Refusal(why)) => format!("cannot be read back: {why}"),
            Err(panic) => format!("cannot be written: {}", panic.blaming("the printer")),
        };
        let (name, rules, text) = (calculus.name(), property.rules(), program.excerpt());
        Err(Error(if failure(program).is_some() {
            format!(
                "the printer or the parser of `{name}` is at fault: a program fails `{claim}` under \
                 {rules}, but its text {symptom}\n  text: {text}"
            )
        } else {
            format!(
                "a program failed `{claim}` under {rules}, but does not when it is checked again: the \
                 rules of `{name}` have changed, or depend on more than the term and the switches\n  \
                 text: {text}"
            )
        }))
    }

    /// Notes why shrinking ended early, unless nothing smaller exists anyway.
    pub(crate) fn after(self, cut_short: Option<String>) -> Counterexample {
        Counterexample { cut_short: cut_short.filter(|_| !self.is_smallest), ..self }
    }

    pub(crate) fn property(&self) -> Property {
        Property::new(self.rules).only(Fault { claim: self.claim, clause: self.clause })
    }

    pub(crate) fn size_remark(&self) -> String {
        let size = self.program.size();
        let standing = if self.is_smallest { "the smallest" } else { "the smallest found" };
        let early = self.cut_short.as_ref().map(|why| format!("; shrinking ended early: {why}"));
        let plural = if size == 1 { "" } else { "s" };
        format!("{size} node{plural}, {standing}{}", early.unwrap_or_default())
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let calculus = self.rules.calculus().name();
        writeln!(
            f,
            "{calculus}: `{}` is refuted under {} ({})",
            self.claim,
            self.rules,
            self.size_remark()
        )?;
        write!(f, "    {}\n{}: {}", self.program, self.clause, self.evidence.summary)?;
        self.evidence.facts.iter().try_for_each(|(label, text)| write!(f, "\n{label}: {text}"))
    }
}
