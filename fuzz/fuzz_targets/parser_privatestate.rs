//! The parser and printer of `privatestate`, and the rules on whatever parses.
#![no_main]

use lemmafuzz::{Handle, calculi::PrivateState};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lemmafuzz_fuzz::parser(
    Handle::of::<PrivateState>(),
    bytes
));
