//! A calculus as a value, so that searches and commands need no type parameter.

use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;

use super::enumerate::Enumeration;
use super::{Program, RuleSet};
use crate::engine::calculus::switch_set::SwitchSet;
use crate::engine::calculus::{Claim, Rule, Switch, Translation, no_parser};
use crate::engine::support::Choices;
use crate::engine::support::limits::{MAX_SOURCE_BYTES, source_too_long};
use crate::engine::support::panics::{catch, refuse};
use crate::engine::support::stack::{self, with_deep_stack};
use crate::engine::syntax::{Span, SyntaxError};

/// A calculus as a value.
#[derive(Clone, Copy)]
pub struct Handle(pub(crate) &'static Facts);

/// Constant for a calculus that is a Rust type. One that is loaded at run time leaks its own, since
/// reports refer to them for as long as the process lives, and asks for its [`mistake`](Facts::mistake).
pub(crate) struct Facts {
    pub name: &'static str,
    pub source: &'static str,
    pub claims: &'static [Claim],
    pub switches: &'static [Switch],
    pub rules: &'static [Rule],
    pub enumerated: &'static str,
    pub audit_programs: u64,
    /// Under the published rules, and under the repaired ones.
    pub tested_percent: [u8; 2],
    /// For a model, where it was read from.
    pub file: Option<File>,
    pub maker: &'static dyn Maker,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct File {
    /// As the user gave it.
    pub path: &'static str,
    /// It changes when the text of the model does.
    pub fingerprint: u64,
}

impl Facts {
    /// A set of claims is one word.
    pub const MAX_CLAIMS: usize = u64::BITS as usize;
}

/// What programs are wanted for. A generator that is derived from the rules needs to know.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    pub switches: SwitchSet,
    /// A bit for each claim.
    pub claims: u64,
}

/// The ways to come by a program of one calculus.
pub(crate) trait Maker: Any + Sync + RefUnwindSafe {
    /// A program, or a near miss.
    fn generate(&self, aim: Aim, choices: &mut Choices<'_>) -> Program;

    fn parse(&self, source: &str) -> Result<Program, SyntaxError>;

    /// Covers every size up to `max_size`, but stops at the first size that brings it past `enough`.
    fn enumerate(&self, aim: Aim, max_size: usize, enough: u64) -> Enumeration;

    /// About how many tests of a compiled calculus one test takes, by which the effort after a
    /// first failure is divided.
    fn cost(&self) -> u64 {
        1
    }

    /// The same calculus, with the mutants that follow from its rules after its own switches.
    fn with_derived_mutants(&self) -> Option<Handle> {
        None
    }

    /// The way to ReScript, if the calculus offers one.
    fn rescript(&self) -> Option<Translation<Program>> {
        None
    }
}

impl Handle {
    /// Its name.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// What stands for it on a command line: its name, or the path of a model.
    pub(crate) fn argument(self) -> &'static str {
        self.0.file.map_or(self.0.name, |file| file.path)
    }

    pub(crate) fn is_model(self) -> bool {
        self.0.file.is_some()
    }

    /// Its claims.
    pub fn claims(self) -> &'static [Claim] {
        self.0.claims
    }

    /// Its repairs, extensions and mutants.
    pub fn switches(self) -> &'static [Switch] {
        self.0.switches
    }

    /// What its coverage counts.
    pub fn rules(self) -> &'static [Rule] {
        self.0.rules
    }

    /// The rules as printed.
    pub fn published(self) -> RuleSet {
        RuleSet::new(self, false)
    }

    /// The printed rules with every repair and extension.
    pub fn repaired(self) -> RuleSet {
        RuleSet::new(self, true)
    }

    /// A program from the calculus's generator, or a near miss made from one. With
    /// [`Choices::seeded`] it is the program that a search tests at that seed and index.
    pub fn generate(self, choices: &mut Choices<'_>) -> Program {
        self.0.maker.generate(self.published().aim(u64::MAX), choices)
    }

    /// Reads a program.
    pub fn parse(self, source: &str) -> Result<Program, SyntaxError> {
        if source.len() > MAX_SOURCE_BYTES {
            return Err(SyntaxError::new(Span::NONE, source_too_long()));
        }
        with_deep_stack(|| {
            let program = catch(|| self.0.maker.parse(source)).unwrap_or_else(|caught| {
                refuse(caught.blaming(format_args!("the parser of `{}`", self.name())))
            })?;
            stack::holds(program.size()).map_err(|why| SyntaxError::new(Span::NONE, why))?;
            Ok(program)
        })
    }

    pub(crate) fn has_parser(self) -> bool {
        let refusal = catch(|| self.0.maker.parse("").err().map(|error| error.message));
        refusal.ok().flatten() != Some(no_parser(self.name()))
    }
}

impl PartialEq for Handle {
    fn eq(&self, other: &Handle) -> bool {
        let text = |calculus: &Handle| calculus.0.file.map(|file| file.fingerprint);
        self.name() == other.name() && text(self) == text(other)
    }
}

impl Eq for Handle {}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
