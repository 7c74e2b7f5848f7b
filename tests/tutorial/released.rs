//! `tests/released` is the tutorial's crate as release 0.1.0 had it, and is never edited. Its
//! sources are modules here, so the API that it was written against must still hold.

#[path = "../released/src/lib.rs"]
mod stlc;

#[expect(dead_code, reason = "it reads the process's arguments, so it is only compiled")]
mod binary {
    use super::stlc;
    include!("../released/src/main.rs");
}

mod its_tests {
    use super::stlc;
    include!("../released/tests/soundness.rs");
}

#[test]
fn its_commands_work() {
    super::assert_commands_work(
        lemmafuzz::Handle::of::<stlc::Stlc>(),
        "tests/released",
        ("ignore-shadowing", 5),
    );
}
