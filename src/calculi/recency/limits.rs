//! The limits on one program.

/// The calls that `eval` may make.
pub(super) const EVAL_FUEL: usize = 100_000;

/// The calls that a run in `check` may make, beyond one for each let of the program.
pub(super) const CHECK_FUEL: usize = 1_000;

/// The work that one draft of Ω may take, counted as for re-typing.
pub(super) const INFERENCE_WORK: usize = 20_000_000;
pub(super) const OVER_INFERENCE_WORK: &str =
    "inferring Ω is over the limit of 20,000,000 nodes visited; write the summaries";

/// The limit that a run reached.
#[derive(Clone, Copy)]
pub(super) enum Limit {
    /// The fuel, which was this many calls.
    Calls(usize),
    Size,
    Work,
}

impl Limit {
    pub(super) const MAX_SIZE: usize = 2_000_000;
    pub(super) const MAX_WORK: usize = 100_000_000;

    pub fn reason(self) -> &'static str {
        match self {
            Limit::Calls(_) => "out of fuel",
            Limit::Size => "over the limit of 2,000,000 nodes in a configuration",
            Limit::Work => "over the limit of 100,000,000 nodes visited in a run",
        }
    }
}
