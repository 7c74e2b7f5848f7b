//! The limits on one program. Work is counted in nodes visited.

/// Work for the first typing.
pub(super) const TYPING_WORK: i64 = 20_000_000;
pub(super) const OVER_TYPING_WORK: &str = "typing is over the limit of 20000000 units of work";

/// Work for the first CPS form and its analysis, which double with each `if` in a row.
pub(super) const CPS_WORK: i64 = 1_000_000;
pub(super) const OVER_CPS_WORK: &str =
    "the CPS form or its analysis is over the limit of 1000000 units of work";

/// Steps whose states the claims are tested on, or one for each node of a larger program. The run
/// goes on, and a few more of its states are sampled, the last among them.
pub(super) const WATCHED_STEPS: usize = 200;
/// Work for those steps. Once it is spent, the claims about types go on alone with as much again.
pub(super) const WATCHED_WORK: i64 = 2_000_000;
pub(super) const OVER_WATCHED_WORK: &str = "the states are over the limit of 2000000 units of work";
/// Steps of the CPS term that Lemma 15 is tested on. Most source steps take three or four.
pub(super) const WATCHED_CPS_STEPS: usize = 4 * WATCHED_STEPS;

/// Work for the CPS form of a sampled state. A run can build terms far deeper than any program, so
/// this also bounds the stack, as does the depth for typing.
pub(super) const SAMPLED_CPS_WORK: i64 = 100_000;
pub(super) const TYPING_DEPTH: u32 = 50_000;
/// Pairs S <: T that Lemma 10 is tested on.
pub(super) const SUBSUMPTIONS: usize = 64;

/// Steps of a run in `check`.
pub(super) const CHECK_FUEL: usize = 50_000;
/// Steps of a run in `eval`.
pub(super) const EVAL_FUEL: usize = 1_000_000;
/// Work and memory of a run, which only substitution into very large terms can exhaust.
pub(super) const RUN_WORK: i64 = 200_000_000;
pub(super) const RUN_BYTES: usize = 256 << 20;
pub(super) const OVER_RUN_RESOURCES: &str =
    "the run is over the limit of 200000000 units of work or 256 MiB";

/// Characters shown of a state or a type.
pub(super) const SHOWN_STATE: usize = 600;
pub(super) const SHOWN_TYPE: usize = 100_000;
