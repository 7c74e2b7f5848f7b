//! Theorem 4.3 of the data-flow paper.
#![no_main]

use lemmafuzz::{Generated, calculi::Dataflow};

libfuzzer_sys::fuzz_target!(|input: Generated<Dataflow>| lemmafuzz_fuzz::claims(
    input.program(),
    &["value-typing", "environment-agreement", "dependency-agreement", "alias-agreement"]
));
