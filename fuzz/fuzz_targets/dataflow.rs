//! Every claim of `dataflow`.
#![no_main]

use lemmafuzz::{Generated, calculi::Dataflow};

libfuzzer_sys::fuzz_target!(|input: Generated<Dataflow>| lemmafuzz_fuzz::claims(
    input.program(),
    &[]
));
