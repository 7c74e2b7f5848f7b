//! Every claim of `flowtyping`.
#![no_main]

use lemmafuzz::{Generated, calculi::FlowTyping};

libfuzzer_sys::fuzz_target!(|input: Generated<FlowTyping>| lemmafuzz_fuzz::claims(
    input.program(),
    &[]
));
