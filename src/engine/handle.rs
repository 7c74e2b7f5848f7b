//! A calculus as a value, so that searches and commands need no type parameter.

use std::fmt;

use super::enumerate::Enumeration;
use super::limits::{MAX_SOURCE_BYTES, with_deep_stack};
use super::{Calculus, Choices, Claim, Program, Rule, RuleSet, Span, Switch, SyntaxError};

/// A calculus as a value.
#[derive(Clone, Copy)]
pub struct Handle(pub(crate) &'static Facts);

pub(crate) struct Facts {
    name: &'static str,
    pub source: &'static str,
    claims: &'static [Claim],
    switches: &'static [Switch],
    rules: &'static [Rule],
    pub enumerated: &'static str,
    pub audit_programs: u64,
    generate: fn(&mut Choices<'_>) -> Program,
    parse: fn(&str) -> Result<Program, SyntaxError>,
    pub enumerate: fn(usize, u64) -> Enumeration,
}

/// One generated program in this many is edited into a near miss.
const NEAR_MISS_ODDS: usize = 5;

impl Handle {
    /// The handle of `C`.
    pub const fn of<C: Calculus>() -> Handle {
        Handle(
            &const {
                assert!(
                    C::CLAIMS.len() <= 64 && C::SWITCHES.len() <= 128,
                    "at most 64 claims and 128 switches"
                );
                Facts {
                    name: C::NAME,
                    source: C::SOURCE,
                    claims: C::CLAIMS,
                    switches: C::SWITCHES,
                    rules: C::RULES,
                    enumerated: C::ENUMERATED,
                    audit_programs: C::AUDIT_PROGRAMS,
                    generate: |choices| Program::new::<C>(C::generate(choices)),
                    parse: |source| C::parse(source).map(Program::new::<C>),
                    enumerate: Enumeration::new::<C>,
                }
            },
        )
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.0.name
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
        let program = (self.0.generate)(choices);
        if choices.chance(1, NEAR_MISS_ODDS) {
            program.edited(choices, &[]).unwrap_or(program)
        } else {
            program
        }
    }

    /// Reads a program.
    pub fn parse(self, source: &str) -> Result<Program, SyntaxError> {
        if source.len() > MAX_SOURCE_BYTES {
            return Err(SyntaxError::new(Span::NONE, super::limits::source_too_long()));
        }
        with_deep_stack(|| (self.0.parse)(source))
    }
}

impl PartialEq for Handle {
    fn eq(&self, other: &Handle) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Handle {}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
