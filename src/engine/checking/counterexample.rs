//! A program that refutes a claim.

use std::fmt;

use super::Fault;
use super::Property;
use crate::engine::calculus::Evidence;
use crate::engine::programs::{Program, RuleSet};

/// A shrunk program that refutes a claim. It prints with its evidence.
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
}

impl Counterexample {
    pub(crate) fn new(
        property: Property,
        program: Program,
        fault: Fault,
        is_smallest: bool,
    ) -> Counterexample {
        let property = property.only(fault);
        // Only a parsed program knows where its nodes stand in the text.
        let reparsed = property.calculus().parse(&program.to_string()).ok();
        let program = reparsed
            .filter(|reparsed| property.faults(reparsed).contains(&fault))
            .unwrap_or(program);
        let evidence =
            property.check(&program).claim(fault.claim).and_then(|report| report.evidence.clone());
        let Fault { claim, clause } = fault;
        Counterexample {
            program,
            rules: property.rules(),
            claim,
            clause,
            evidence: evidence.unwrap_or_default(),
            is_smallest,
        }
    }

    pub(crate) fn property(&self) -> Property {
        Property::new(self.rules).only(Fault { claim: self.claim, clause: self.clause })
    }

    pub(crate) fn size_remark(&self) -> String {
        let size = self.program.size();
        let standing = if self.is_smallest { "the smallest" } else { "the smallest found" };
        format!("{size} node{}, {standing}", if size == 1 { "" } else { "s" })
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
