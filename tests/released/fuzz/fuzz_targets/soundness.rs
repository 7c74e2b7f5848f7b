#![no_main]

use std::sync::LazyLock;

use lemmafuzz::{Generated, Handle, Property};
use stlc::Stlc;

static PROPERTY: LazyLock<Property> =
    LazyLock::new(|| Property::from_env(Handle::of::<Stlc>(), &[]).unwrap());

libfuzzer_sys::fuzz_target!(|input: Generated<Stlc>| PROPERTY.assert(input.program()));
