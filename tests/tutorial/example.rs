//! The sources of examples/tutorial as modules, which spares a second build of the library.

#[path = "../../examples/tutorial/src/lib.rs"]
pub mod stlc;

mod its_tests {
    use super::stlc;
    include!("../../examples/tutorial/tests/soundness.rs");
}

#[test]
fn its_commands_work() {
    super::assert_commands_work(
        lemmafuzz::Handle::of::<stlc::Stlc>(),
        "examples/tutorial",
        ("ignore-argument", 4),
    );
}
