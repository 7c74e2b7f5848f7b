//! Every claim of `recency`.
#![no_main]

use lemmafuzz::{Generated, calculi::Recency};

libfuzzer_sys::fuzz_target!(|input: Generated<Recency>| lemmafuzz_fuzz::claims(
    input.program(),
    &[]
));
