//! Compares another implementation of a language with the reference semantics. `comparison` looks
//! for a difference, and `blame` makes sure that the program is its cause, and shrinks it.

mod blame;
mod comparison;

#[cfg(feature = "cli")]
pub(crate) use self::comparison::Comparison;
use crate::engine::checking::Tally;
use crate::engine::programs::Program;
use crate::engine::support::Error;

/// Stands where a search names a claim.
pub(crate) const CLAIM: &str = "same-value";
/// The reason under which a failure that did not repeat is counted.
pub(crate) const FLAKY: &str = "flaky";

/// What another implementation does with a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Behaviour {
    Prints(String),
    /// `status` is the signal or the exit code.
    Crashes {
        status: String,
        errors: String,
    },
    TimesOut,
    /// It met a limit of its platform, which is no fault in the implementation.
    IsUnable(&'static str),
}

impl Behaviour {
    /// How it differs, given that it does.
    pub fn kind(&self) -> &'static str {
        match self {
            Behaviour::Prints(_) => "wrong-value",
            Behaviour::Crashes { .. } | Behaviour::IsUnable(_) => "crash",
            Behaviour::TimesOut => "timeout",
        }
    }

    /// Whether two failures may be one bug: of one kind, and for a crash with one status.
    fn is_like(&self, other: &Behaviour) -> bool {
        match (self, other) {
            (Behaviour::Crashes { status, .. }, Behaviour::Crashes { status: other, .. }) => {
                status == other
            }
            _ => self.kind() == other.kind(),
        }
    }
}

pub(crate) trait Implementation: Sync {
    /// How many programs it is best given at once.
    fn batch(&self) -> u64;

    /// Why it cannot be asked to run this program, if so.
    fn cannot_express(&self, _program: &Program) -> Option<&'static str> {
        None
    }

    /// The behaviour of each program, at least up to the first that does not print a value.
    fn run(&self, programs: &[Program]) -> Result<Vec<Behaviour>, Error>;
}

#[derive(Clone)]
pub(crate) struct Difference {
    pub program: Program,
    pub expected: String,
    pub actual: Behaviour,
    /// How many runs of the program showed a difference.
    pub runs: usize,
}

/// What a comparison came to.
#[derive(Default)]
pub(crate) struct Compared {
    /// The counts, up to the first difference.
    pub tally: Tally,
    /// That difference, shrunk.
    pub difference: Option<Difference>,
    /// Why its shrinking ended early, if it did.
    pub shrinking_ended: Option<String>,
    /// The first failure that did not repeat.
    pub flaky: Option<Difference>,
    /// Whether any program got the right value.
    pub has_agreed: bool,
    /// The count that makes a comparison repeat this one.
    pub replay_tests: u64,
}
