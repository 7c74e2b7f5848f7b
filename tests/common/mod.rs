//! What the tests of every calculus share.

// Which parts are used depends on the features.
#![allow(dead_code)]

#[cfg(feature = "cli")]
pub mod command;
pub mod quickcheck;
pub mod snapshots;

/// The tests that every calculus gets, with a quickcheck property for each claim:
/// `standard_suite!(Dataflow, claims: [history, value_typing, …]);`, with `_` for `-`.
#[macro_export]
macro_rules! standard_suite {
    ($calculus:ty, claims: [$($claim:ident),* $(,)?]) => {
        mod standard {
            use super::*;

            const CALCULUS: lemmafuzz::Handle = lemmafuzz::Handle::of::<$calculus>();

            #[test]
            fn standard_tests() {
                CALCULUS.run_standard_tests();
            }

            #[test]
            fn snapshots() {
                $crate::common::snapshots::compare(CALCULUS);
            }

            #[test]
            fn every_claim_has_a_quickcheck_property() {
                let claims: Vec<String> = CALCULUS.claims().iter().map(|claim| claim.id.replace('-', "_")).collect();
                assert_eq!(claims, [$(stringify!($claim)),*]);
            }

            mod quickcheck {
                $(#[test]
                fn $claim() {
                    $crate::common::quickcheck::gives_its_recorded_verdict(super::CALCULUS, &stringify!($claim).replace('_', "-"));
                })*
            }
        }
    };
}
