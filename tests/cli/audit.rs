//! `audit`. Each calculus's own tests say which findings it must make.

use super::{folder_with, run, run_in};

#[test]
fn an_audit_explains_saves_and_draws_what_it_finds() {
    let folder = folder_with(&[]);
    let audit = run_in(
        &folder,
        "audit dataflow --claim value-typing --tests 2000 --save @/found --html @/audit.html",
    )
    .exits(0);
    audit
        .says("refuted, 4 nodes")
        .says("no counterexample in")
        .says("[unsound]")
        .says("repair:")
        .says("replay:")
        .says("all as recorded");
    run_in(&folder, "replay @/found").exits(0);
    let page = std::fs::read_to_string(folder.path().join("audit.html")).unwrap();
    assert!(
        page.contains("<mark>")
            && page.contains("<details")
            && page.contains("lemmafuzz search dataflow")
    );
    assert!(!page.contains("<script") && !page.contains("src=") && !page.contains("href=\"http"));
}

#[test]
fn anything_off_the_record_is_a_surprise() {
    run("audit dataflow --mutant stale-store --tests 5000")
        .exits(1)
        .says("SURPRISE")
        .says("NOT as recorded");
    let rows = run("audit dataflow --claim history --tests 0 --json").exits(1).rows();
    assert_eq!([&rows[0]["verdict"], &rows[1]["verdict"]], ["vacuous", "vacuous"]);
}
