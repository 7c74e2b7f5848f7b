//! The models that come with the project.

use lemmafuzz::{Handle, Property, Search, Verdict};

use super::{in_project, models_in};
use crate::common::command::lemmafuzz;

#[test]
fn the_repaired_rules_and_the_examples_hold() {
    for model in ["models", "models/gallery", "models/redex", "models/etna"].map(models_in).concat()
    {
        // Some files are only parts of others.
        if Handle::load(&model).is_ok_and(|calculus| !calculus.claims().is_empty()) {
            lemmafuzz(&[
                "audit",
                model.to_str().unwrap(),
                "--rules",
                "repaired",
                "--tests",
                "150",
                "-j1",
            ])
            .exits(0);
        }
    }
}

#[test]
fn each_smallest_known_witness_needs_the_published_rules() {
    let mut witnesses = 0;
    for model in models_in("models/gallery") {
        let calculus = Handle::load(&model).unwrap();
        let name = format!(
            "models/gallery/smallest/{}.{}",
            model.file_stem().unwrap().display(),
            calculus.name()
        );
        let Ok(text) = std::fs::read_to_string(in_project(&name)) else { continue };
        let witness = calculus.parse(&text).unwrap();
        assert_eq!(
            Property::new(calculus.published()).check(&witness).verdict,
            Verdict::Refuted,
            "{name}"
        );
        assert_ne!(
            Property::new(calculus.repaired()).check(&witness).verdict,
            Verdict::Refuted,
            "{name}"
        );
        let size = format!("Smallest known: {} forms", witness.size());
        assert!(std::fs::read_to_string(&model).unwrap().contains(&size), "{name}: {size}");
        witnesses += 1;
    }
    assert!(witnesses >= 10);
}

#[test]
fn the_search_finds_the_bugs_of_the_quicker_benchmarks() {
    for model in ["redex/stlc", "redex/poly-stlc", "etna/stlc"] {
        let calculus = Handle::load(in_project(&format!("models/{model}.rules"))).unwrap();
        for mutant in calculus.switches() {
            let property = Property::new(calculus.repaired().mutant(mutant.id).unwrap());
            let outcome =
                Search::new(property).tests(100_000).jobs(1).without_shrinking().run().unwrap();
            assert!(outcome.counterexample.is_some(), "{model}: {}", mutant.id);
        }
    }
}

#[test]
fn the_search_finds_faults_that_need_a_cell_used_at_two_types() {
    for (model, size) in [("ml-references", 14), ("covariant-arrays", 18)] {
        let calculus = Handle::load(in_project(&format!("models/gallery/{model}.rules"))).unwrap();
        let search = Search::new(Property::new(calculus.published())).seed(101).tests(30_000);
        let found = search.run().unwrap().counterexample.expect(model);
        assert!(found.program.size() <= size + 2, "{found}");
    }
}
