//! The report's examples.

use lemmafuzz::Verdict::{Holds, Refuted, Rejected};

use super::{RECENCY, eval, refutes, saved, type_of, verdict};

/// The claims that set a program's verdict.
const ON_PROGRAMS: usize = 8;

#[test]
fn each_example_runs_and_types_as_recorded() {
    for (name, ty, value, published, failing) in [
        ("example-1", "string", "\"Kitty\"", Refuted, &["access-effect"][..]),
        ("example-1-as-printed", "FUNCTION CALL 4", "\"Kitty\"", Rejected, &[]),
        ("example-2", "obj(@l)", "<object>", Refuted, &["access-effect"]),
        ("example-3", "int", "36", Refuted, &["preservation-env"]),
        ("example-4", "WRITE 3", "36", Rejected, &[]),
        ("example-4-demoted", "int", "31", Holds, &[]),
        ("example-date", "int", "11000", Holds, &[]),
    ] {
        let program = saved(name);
        assert_eq!(eval(&program), value, "{name}");
        for rules in [RECENCY.published(), RECENCY.repaired()] {
            assert_eq!(type_of(&program, rules), ty, "{name} under {rules}");
        }
        assert_eq!(verdict(&program, RECENCY.published()), published, "{name}");
        let repaired = if published == Rejected { Rejected } else { Holds };
        assert_eq!(verdict(&program, RECENCY.repaired()), repaired, "{name}");
        let refuted: Vec<&str> = (RECENCY.claims()[..ON_PROGRAMS].iter().map(|claim| claim.id))
            .filter(|claim| refutes(&program, RECENCY.published(), claim))
            .collect();
        assert_eq!(refuted, failing, "{name}");
    }
}
