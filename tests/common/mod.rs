//! What the tests of every calculus share.

// Which parts are used depends on the features.
#![allow(dead_code)]

#[cfg(feature = "cli")]
pub mod command;
pub mod snapshots;
pub mod standard;

/// The tests that every calculus gets, with a quickcheck property for each claim:
/// `standard_suite!(Dataflow, claims: [history, value_typing, …]);`, with `_` for `-`.
#[macro_export]
macro_rules! standard_suite {
    ($calculus:ty, claims: [$($claim:ident),* $(,)?]) => {
        mod standard {
            use super::*;

            const CALCULUS: lemmafuzz::Handle = lemmafuzz::Handle::of::<$calculus>();

            $crate::standard_suite!(@each
                printing_then_parsing_gives_the_same_program,
                any_bytes_give_a_program,
                damaged_text_is_refused_or_checked_without_a_panic,
                repaired_survives_a_search_that_reaches_every_rule,
                every_mutant_and_missing_repair_is_found,
                the_result_does_not_depend_on_the_threads,
                recording_changes_no_verdict
            );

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
                    $crate::common::standard::quickcheck(super::CALCULUS, &stringify!($claim).replace('_', "-"));
                })*
            }
        }
    };
    (@each $($test:ident),*) => {
        $(#[test]
        fn $test() {
            $crate::common::standard::$test(CALCULUS);
        })*
    };
}
