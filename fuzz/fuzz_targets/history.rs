//! Lemma 4.1 of the data-flow paper.
#![no_main]

use lemmafuzz::{Generated, calculi::Dataflow};

libfuzzer_sys::fuzz_target!(|input: Generated<Dataflow>| lemmafuzz_fuzz::claims(
    input.program(),
    &["history"]
));
