//! The reader of models. A model that loads stays in memory, so run it with `-fork=1`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lemmafuzz_fuzz::reader(bytes));
