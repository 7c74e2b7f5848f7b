//! The built-in calculi. Each is behind a default feature of its name.

// All have one plan, beside what is their own, such as `cps` or `rescript`:
//
// catalog     `Claims`, `Rules`, and the switches by kind: `Repair`, `Extension`, `Mutant`
// syntax      a `Term` of some `Kind`, with its `parser`, `printer` and `edits`; and in `program`,
//             the `Expr` that the rules work on
// semantics   a `Machine` and its `state`
// typing      a `Typer` and its `types`
// claims      `check`, and the paper's lemmas
// generator   a `Generator` of random programs, and the `enumeration` of all small ones
// answers     what `eval` and `type` say
// limits      how much work one program may take

#[cfg(feature = "dataflow")]
pub(crate) mod dataflow;
#[cfg(feature = "dataflow")]
pub use dataflow::Dataflow;
#[cfg(feature = "flowtyping")]
mod flowtyping;
#[cfg(feature = "flowtyping")]
pub use flowtyping::FlowTyping;
#[cfg(feature = "privatestate")]
mod privatestate;
#[cfg(feature = "privatestate")]
pub use privatestate::PrivateState;
#[cfg(feature = "recency")]
mod recency;
#[cfg(feature = "recency")]
pub use recency::Recency;

/// The handles of the built-in calculi.
pub const ALL: &[crate::Handle] = &[
    #[cfg(feature = "dataflow")]
    crate::Handle::of::<Dataflow>(),
    #[cfg(feature = "privatestate")]
    crate::Handle::of::<PrivateState>(),
    #[cfg(feature = "flowtyping")]
    crate::Handle::of::<FlowTyping>(),
    #[cfg(feature = "recency")]
    crate::Handle::of::<Recency>(),
];

#[cfg(all(
    test,
    feature = "dataflow",
    feature = "flowtyping",
    feature = "privatestate",
    feature = "recency"
))]
mod tests {
    use super::*;
    use crate::engine::syntax::tree::size;
    use crate::{Calculus, Choices};

    #[test]
    fn each_quick_size_is_the_described_one() {
        fn compare<C: Calculus>() {
            for index in 0..200 {
                let term = &mut C::generate(&mut Choices::seeded(1, index));
                assert_eq!(C::SIZE.map(|quick| quick(term)), Some(size(term)), "{term}");
            }
        }
        compare::<Dataflow>();
        compare::<PrivateState>();
        compare::<FlowTyping>();
        compare::<Recency>();
    }
}
