//! Every claim of `privatestate`.
#![no_main]

use lemmafuzz::{Generated, calculi::PrivateState};

libfuzzer_sys::fuzz_target!(|input: Generated<PrivateState>| lemmafuzz_fuzz::claims(
    input.program(),
    &[]
));
