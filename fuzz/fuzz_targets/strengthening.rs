//! Lemma 4.2 of the data-flow paper.
#![no_main]

use lemmafuzz::{Generated, calculi::Dataflow};

libfuzzer_sys::fuzz_target!(|input: Generated<Dataflow>| lemmafuzz_fuzz::claims(
    input.program(),
    &["strengthening"]
));
