//! Drives a calculus's generator from `arbitrary` and `quickcheck`.

use std::fmt;
use std::marker::PhantomData;

use quickcheck::{Gen, TestResult, Testable};

use crate::engine::calculus::Calculus;
use crate::engine::checking::{Property, Verdict};
use crate::engine::programs::{Handle, Program, RuleSet};
use crate::engine::support::stack::with_deep_stack;
use crate::engine::support::{Choices, Error};

/// A generated program of `C`, as the input of a fuzz target or a quickcheck property. `Debug`
/// prints concrete syntax, so `cargo fuzz fmt` does too.
///
/// ```
/// # #[cfg(feature = "dataflow")] {
/// use arbitrary::{Arbitrary, Unstructured};
/// use lemmafuzz::{Generated, Handle, Property, calculi::Dataflow};
///
/// let input = Generated::<Dataflow>::arbitrary_take_rest(Unstructured::new(b"any bytes")).unwrap();
/// Property::new(Handle::of::<Dataflow>().repaired()).assert(input.program());
/// # }
/// ```
pub struct Generated<C>(Program, PhantomData<fn() -> C>);

impl<C: Calculus> Generated<C> {
    /// The program.
    pub fn program(&self) -> &Program {
        &self.0
    }

    fn new(choices: &mut Choices<'_>) -> Self {
        Generated(Handle::of::<C>().generate(choices), PhantomData)
    }
}

impl<C> Clone for Generated<C> {
    fn clone(&self) -> Self {
        Generated(self.0.clone(), PhantomData)
    }
}

impl<C> fmt::Debug for Generated<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<'a, C: Calculus> arbitrary::Arbitrary<'a> for Generated<C> {
    fn arbitrary(bytes: &mut arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {
        let mut choices = Choices::from_bytes(bytes.peek_bytes(bytes.len()).unwrap_or_default());
        let generated = Generated::new(&mut choices);
        bytes.bytes(bytes.len() - choices.bytes_left())?;
        Ok(generated)
    }
}

/// quickcheck's integers favour 0, 1 and the maximum, so the seed is built from uniform choices.
fn choices_from(random: &mut Gen) -> Choices<'static> {
    let digits: [u64; 16] = std::array::from_fn(|digit| digit as u64);
    Choices::seeded((0..16).fold(0, |seed, _| seed << 4 | random.choose(&digits).unwrap_or(&0)), 0)
}

/// It does not shrink, since quickcheck's shrinker may slide to another bug: see [`Property::assert`].
impl<C: Calculus> quickcheck::Arbitrary for Generated<C> {
    fn arbitrary(random: &mut Gen) -> Self {
        Generated::new(&mut choices_from(random))
    }
}

/// A case that is not tested is discarded, so set `min_tests_passed`. A failure holds the shrunk program.
impl Testable for Property {
    fn result(&self, random: &mut Gen) -> TestResult {
        with_deep_stack(|| {
            let program = self.generate(&mut choices_from(random));
            match self.shrink(&program) {
                Some(counterexample) => TestResult::error(counterexample.to_string()),
                None if self.check(&program).verdict == Verdict::Holds => TestResult::passed(),
                None => TestResult::discard(),
            }
        })
    }
}

impl Property {
    /// The property that the environment chooses, so that one fuzz target serves for all.
    ///
    /// `LEMMAFUZZ_RULES` is what would follow `--rules`, such as `repaired --without weak-update`; the
    /// default is `published`. `LEMMAFUZZ_MUTANT` names a mutant, and makes the default `repaired`.
    /// `LEMMAFUZZ_CLAIM` lists claims, with commas; the default is `claims`, or all if that is empty.
    pub fn from_env(calculus: Handle, claims: &[&str]) -> Result<Property, Error> {
        let variable = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
        let mutant = variable("LEMMAFUZZ_MUTANT");
        let default = if mutant.is_some() { "repaired" } else { "published" };
        let rules =
            RuleSet::parse(calculus, variable("LEMMAFUZZ_RULES").as_deref().unwrap_or(default))?;
        let rules = mutant.map_or(Ok(rules), |mutant| rules.mutant(mutant.trim()))?;
        match variable("LEMMAFUZZ_CLAIM") {
            Some(listed) => {
                listed.split(',').map(str::trim).try_fold(Property::new(rules), Property::claim)
            }
            None => claims.iter().copied().try_fold(Property::new(rules), Property::claim),
        }
    }
}
