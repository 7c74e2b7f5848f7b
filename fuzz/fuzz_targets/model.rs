//! Every lemma of the model whose path is in `LEMMAFUZZ_MODEL`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lemmafuzz_fuzz::model(bytes));
