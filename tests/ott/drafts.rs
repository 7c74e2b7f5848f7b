//! `init`, and the way that the manual goes from an Ott file to a counterexample.

use super::{Folder, file};
use crate::common::command::lemmafuzz;

/// The block of the manual whose fence ends in this name.
fn block(name: &str) -> &'static str {
    let (_, rest) = include_str!("../../docs/ott.md").split_once(&format!(" {name}\n")).unwrap();
    rest.split_once("```").unwrap().0
}

#[test]
fn the_manual_goes_from_an_ott_file_to_a_counterexample() {
    let folder = Folder::new();
    let spec = folder.with("pairs.ott", block("pairs.ott"));
    lemmafuzz(&["lint", &spec]).exits(0).says("8 rules read");
    lemmafuzz(&["init", &folder.path("pairs"), &spec]).exits(0);
    let draft = std::fs::read_to_string(folder.path("pairs.rules")).unwrap();
    for line in block("pairs.rules").lines() {
        let is_it = |drafted: &str| drafted.strip_prefix("// ").unwrap_or(drafted) == line;
        assert!(draft.lines().any(is_it), "no `{line}` in\n{draft}");
    }
    let model = folder.with("pairs.rules", block("pairs.rules"));
    lemmafuzz(&["search", &model]).exits(1).says("preservation is refuted").says("6 nodes");
    // A search may as well find the mirror image of the program that is shown.
    let shown = block("found").lines().find(|line| line.contains("snd <")).unwrap();
    let check = lemmafuzz(&["check", &folder.with("found.pairs", shown)]).exits(1);
    check.says(block("found").lines().last().unwrap().trim());
}

#[test]
fn a_draft_loads_and_means_nothing_until_it_is_chosen() {
    let folder = Folder::new();
    lemmafuzz(&["init", &folder.path("draft"), &file("records.ott")]).exits(0);
    let draft = std::fs::read_to_string(folder.path("draft.rules")).unwrap();
    let lemma = "lemma typed\n  |- e : A\n  ---\n  e = v\n";
    let unchosen = folder.with("unchosen.rules", &format!("{draft}{lemma}"));
    lemmafuzz(&["search", &unchosen]).exits(2).says("`apart l1 ... ln` has no meaning");
    let chosen = draft.lines().map(|line| line.strip_prefix("// ").unwrap_or(line));
    let chosen = folder.with("chosen.rules", &chosen.collect::<Vec<_>>().join("\n"));
    lemmafuzz(&["search", &chosen, "--tests", "100"]).exits(0).says("preservation");
}

#[test]
fn init_writes_nothing_for_a_file_that_it_cannot_read() {
    let folder = Folder::new();
    lemmafuzz(&["init", &folder.path("draft"), &folder.path("missing.ott")])
        .exits(2)
        .says("missing.ott");
    assert!(!std::path::Path::new(&folder.path("draft.rules")).exists());
}
