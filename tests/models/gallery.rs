//! The models that come with the project.

use lemmafuzz::{Choices, Handle, Property, Search, Verdict};

use super::{Folder, in_project, models_in};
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
fn init_writes_each_model_of_the_gallery() {
    let folder = Folder::with(&[]);
    for model in models_in("models/gallery") {
        let file = model.file_name().unwrap().to_str().unwrap();
        folder.run(&format!("init --gallery {file}")).exits(0);
        assert_eq!(std::fs::read(folder.path(file)).unwrap(), std::fs::read(&model).unwrap());
    }
    folder.run("init --gallery linaer").exits(2).says("did you mean `linear`?");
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

fn model(name: &str) -> Handle {
    Handle::load(in_project(&format!("models/{name}.rules"))).unwrap()
}

#[test]
fn the_search_finds_faults_that_need_a_cell_used_at_two_types() {
    for (name, size) in [("ml-references", 14), ("covariant-arrays", 18)] {
        let calculus = model(&format!("gallery/{name}"));
        let search = Search::new(Property::new(calculus.published())).seed(101).tests(30_000);
        let found = search.run().unwrap().counterexample.expect(name);
        assert!(found.program.size() <= size + 2, "{found}");
    }
}

#[test]
fn the_search_finds_faults_that_need_a_value_made_and_then_used() {
    for name in ["ml-callcc", "covariant-methods", "union-refinement", "intersection-references"] {
        let property = Property::new(model(&format!("gallery/{name}")).published());
        let outcome = Search::new(property).tests(50_000).without_shrinking().run().unwrap();
        assert!(outcome.counterexample.is_some(), "{name}");
    }
}

#[test]
fn a_class_table_shrinks_with_the_uses_of_its_declarations() {
    let calculus = model("gallery/featherweight-java");
    let program = calculus.parse(
        "classes {
           class c extends Object { Object f; d g; Object m(Object x, d y) { return this.f; } }
           class d extends Object { d m1() { return this; } }
         } main { (d) (Object) new c(new Object(), new d().m1()) }",
    );
    let found = Property::new(calculus.published()).shrink(&program.unwrap()).unwrap();
    assert!(found.program.size() <= 14, "{found}");
}

#[test]
fn near_misses_break_the_premises_of_declarations() {
    let property = Property::new(model("gallery/featherweight-java").repaired());
    let discarded = Search::new(property).tests(400).run().unwrap().tally.discarded;
    let rules = ["T-Class", "T-Method", "O-New", "O-Same"];
    let is_of_table = |why: &&String| rules.iter().any(|rule| why.contains(rule));
    assert!(discarded.keys().filter(is_of_table).count() >= 2, "{discarded:?}");
}

#[test]
fn subsumption_may_be_needed_at_every_use_of_a_variable() {
    let calculus = model("gallery/intersection-references");
    let program = calculus.parse(
        "let x : Ref Pos & Ref Nat = ref (succ zero) in
         let y : Unit = x := zero in let z : Nat = pred !x in succ !x",
    );
    let verdict = Property::new(calculus.published()).check(&program.unwrap()).verdict;
    assert_eq!(verdict, Verdict::Refuted);
}

/// A search answers most calls by routines, and `check` by the general solver alone.
#[test]
fn a_search_and_a_check_give_each_case_the_same_verdict() {
    let folders = ["models", "models/gallery", "models/redex", "models/etna"];
    let mut refuted = 0;
    for path in folders.map(models_in).concat() {
        let calculus = Handle::load(&path).unwrap();
        let mutants = calculus.switches().iter().filter(|switch| switch.is_mutant()).take(2);
        for mutant in mutants {
            let property = Property::new(calculus.repaired().mutant(mutant.id).unwrap());
            for index in 40..52 {
                let case = calculus.generate(&mut Choices::seeded(1, index));
                let search = Search::new(property).corpus([case.clone()]).tests(1).jobs(1);
                let outcome = search.without_shrinking().run().unwrap();
                let quick = match (outcome.counterexample, outcome.tally.tested) {
                    (Some(_), _) => Verdict::Refuted,
                    (None, 1) => Verdict::Holds,
                    (None, _) => Verdict::Rejected,
                };
                let checked = property.check(&case).verdict;
                let is_rejected =
                    outcome.tally.discarded.keys().any(|why| why.contains("rejected"));
                if quick != Verdict::Rejected || is_rejected {
                    assert_eq!(quick, checked, "{}, {}: {case}", path.display(), mutant.id);
                }
                refuted += usize::from(checked == Verdict::Refuted);
            }
        }
    }
    assert!(refuted >= 10, "only {refuted} cases were refuted");
}

#[test]
fn cases_that_share_a_table_do_not_depend_on_their_order() {
    let calculus = model("gallery/featherweight-java");
    let case = |index| calculus.generate(&mut Choices::seeded(3, index)).to_string();
    let forwards: Vec<String> = (28..38).map(case).collect();
    let mut backwards: Vec<String> = (28..38).rev().map(case).collect();
    backwards.reverse();
    assert_eq!(forwards, backwards);
}

#[test]
fn a_fault_of_state_is_found_where_typing_is_an_algorithm() {
    let property = Property::new(model("redex/let-poly").repaired().mutant("let-poly-2").unwrap());
    let outcome = Search::new(property).seed(1).tests(3_000).without_shrinking().run().unwrap();
    assert!(outcome.counterexample.is_some());
}
