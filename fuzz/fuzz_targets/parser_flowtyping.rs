//! The parser and printer of `flowtyping`, and the rules on whatever parses.
#![no_main]

use lemmafuzz::{Handle, calculi::FlowTyping};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lemmafuzz_fuzz::parser(
    Handle::of::<FlowTyping>(),
    bytes
));
