//! The parser and printer of `dataflow`, and the rules on whatever parses.
#![no_main]

use lemmafuzz::{Handle, calculi::Dataflow};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lemmafuzz_fuzz::parser(Handle::of::<Dataflow>(), bytes));
