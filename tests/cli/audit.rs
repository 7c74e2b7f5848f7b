//! `audit`. Each calculus's own tests say which findings it must make.

use super::{folder_with, run, run_in};
use crate::common::command::{SHOWN_REPAIR, is_updating};

#[test]
fn an_audit_explains_saves_and_draws_what_it_finds() {
    let folder = folder_with(&[]);
    let audit = run_in(
        &folder,
        "audit dataflow --claim value-typing --tests 500 --save @/found --html @/audit.html",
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
    run("audit dataflow --mutant stale-store --tests 1500 --claim dependency-agreement")
        .exits(1)
        .says("SURPRISE")
        .says("NOT as recorded");
    let rows = run("audit dataflow --claim history --tests 0 --json").exits(1).rows();
    assert_eq!([&rows[0]["verdict"], &rows[1]["verdict"]], ["vacuous", "vacuous"]);
}

/// The sample has no count of programs, so a short audit prints the same as a whole one.
#[test]
fn the_readme_shows_what_an_audit_prints() {
    let text = run("audit dataflow --tests 1000").exits(0).stdout;
    let summary = text.split_once("\nThe seed is").unwrap().0;
    let mut entries = text.split("\nfinding ").skip(1);
    let repair = format!(" {SHOWN_REPAIR}: ");
    let entry = entries.find(|entry| entry.contains(&repair)).unwrap();
    assert!(entries.all(|other| !other.contains(&repair)), "one fault has one entry");
    let sample = format!("{summary}\n…\n\nfinding {entry}");

    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/README.md");
    let readme = std::fs::read_to_string(path).unwrap();
    let start = readme.find("```text\ndataflow").unwrap() + "```text\n".len();
    let end = start + readme[start..].find("```").unwrap();
    if is_updating() {
        std::fs::write(path, [&readme[..start], &sample, &readme[end..]].concat()).unwrap();
    } else {
        assert!(readme[start..end] == sample, "see Testing in docs/architecture.md:\n{sample}");
    }

    let replay = entry.split_once(" lemmafuzz ").unwrap().1.trim();
    let program = entry.split_once('\n').unwrap().1.split_once("    fails:").unwrap().0;
    run(replay).exits(1).says(program);
    assert!(text.lines().count() <= 110, "{text}");
}

#[test]
fn a_witness_needs_one_fault_which_has_one_grade() {
    let rows = run("audit flowtyping --claim preservation --tests 100 --json").exits(0).rows();
    let witnesses = rows[0]["witnesses"].as_array().unwrap();
    assert!(witnesses.iter().any(|witness| witness["program"] == rows[0]["program"]));
    let row = &run("audit flowtyping --claim type-safety --tests 600 --json").exits(0).rows()[0];
    for finding in [row, &rows[0]] {
        assert_eq!(
            (&finding["repairs"], &finding["grade"]),
            (&["minus-num"].into(), &"slip".into())
        );
    }
}

#[test]
fn time_bounds_the_whole_audit_and_what_it_leaves_open_is_no_pass() {
    let audit = run("audit --tests 9000M --time 0").exits(3);
    assert_eq!(audit.stdout.matches("(in part: the time ran out)").count(), 4, "{}", audit.stdout);
    assert!(!audit.stdout.contains("SURPRISE") && !audit.stdout.contains("as recorded"));
    assert!(!audit.says("--details").stdout.contains("published"), "only the summary is shown");
    run("audit models/stlc.rules --time 0").exits(3).says("the time ran out");
}
