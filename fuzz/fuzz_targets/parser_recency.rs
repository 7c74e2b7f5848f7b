//! The parser and printer of `recency`, and the rules on whatever parses.
#![no_main]

use lemmafuzz::{Handle, calculi::Recency};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lemmafuzz_fuzz::parser(Handle::of::<Recency>(), bytes));
