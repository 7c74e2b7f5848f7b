//! How results are laid out, and the spellings of flags that people expect.

use super::{folder_with, on_dataflow, run, run_in};
use crate::common::command::{lemmafuzz, lemmafuzz_under};

const SEARCH: &str = "search dataflow --without weak-update --claim alias-agreement --no-shrink";

fn under(variables: &[(&str, &str)], command: &str) -> String {
    lemmafuzz_under(variables, &command.split(' ').collect::<Vec<_>>(), b"").stdout
}

#[test]
fn a_program_fits_the_width_has_few_labels_and_still_refutes_the_claim() {
    let text = under(&[("COLUMNS", "60")], SEARCH);
    let shown = text.split_once("is refuted").unwrap().1.split("\n\n").nth(1).unwrap();
    let lines: Vec<_> = shown.lines().filter(|line| !line.trim().starts_with('^')).collect();
    assert!(lines.len() > 1 && lines.iter().all(|line| line.chars().count() <= 60), "{shown}");
    let (program, row) = (lines.join("\n"), run(&format!("{SEARCH} --json")).row());
    assert!(program.matches('^').count() < row["size"].as_u64().unwrap() as usize / 2, "{shown}");
    let again = on_dataflow("check --without weak-update --claim alias-agreement --json", program);
    assert_eq!(again.exits(1).row()["claims"][0]["reason"], row["reason"]);
}

#[test]
fn colour_changes_no_text_and_stays_out_of_pipes_and_json() {
    let (force, forbid) = (("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1"));
    let (plain, coloured) = (under(&[], SEARCH), under(&[force], SEARCH));
    let mut pieces = coloured.split('\x1b');
    let first = pieces.next().unwrap().to_owned();
    assert_eq!(pieces.fold(first, |text, piece| text + piece.split_once('m').unwrap().1), plain);
    assert_ne!(coloured, plain);
    assert_eq!(under(&[force, forbid], SEARCH), plain);
    let explain = "explain snapshots/dataflow/example-2-1.dataflow --json";
    assert_eq!(under(&[force, ("COLUMNS", "40")], explain), under(&[], explain));
}

#[test]
fn a_random_seed_is_reported_and_repeats_the_run() {
    let search = "search dataflow --rules repaired --tests 20 --time 8h --json --seed";
    let drawn = run(&format!("{search} random")).row();
    assert_eq!(run(&format!("{search} {}", drawn["seed"])).row(), drawn);
    assert_ne!(drawn["seed"], 0);

    let folder = folder_with(&[]);
    let campaign = "campaign dataflow --rules repaired --tests 20 --seed random --out @/out";
    let [first, resumed] = [(); 2].map(|()| run_in(&folder, &format!("{campaign} --json")).row());
    assert!(first["seed"].is_u64() && first["seed"] == resumed["seed"]);
    run_in(&folder, &format!("{campaign} --shard 0/2")).exits(2).says("one seed");
    run("search dataflow --time soon").exits(2).says("8h");
}

#[test]
fn an_unshrunk_counterexample_is_the_generated_one() {
    let row = run(&format!("{SEARCH} --json")).exits(1).row();
    let index = row["generated"].as_u64().unwrap() - 1;
    let generated = run(&format!("gen dataflow --first {index} --count 1 --json")).row();
    assert_eq!(row["program"], generated["program"]);
    assert!(row["replay"].as_str().unwrap().ends_with("--no-shrink"));
}

#[test]
fn a_claim_may_be_named_as_in_the_paper() {
    let search =
        |name| lemmafuzz(&["search", "dataflow", "--tests", "1", "--json", "--claim", name]);
    let third = search("Theorem 4.3, third conclusion").row();
    assert_eq!(third["claim"], "dependency-agreement,alias-agreement");
    search("Theorem 9").exits(2).says("Lemma 4.1");
}

#[test]
fn a_folder_stands_for_its_programs() {
    let folder = folder_with(&[("a.dataflow", "1"), ("b.flowtyping", "2"), ("notes.md", "3")]);
    for command in ["check", "eval", "type"] {
        assert_eq!(run_in(&folder, &format!("{command} @ --json")).exits(0).rows().len(), 2);
    }
    assert_eq!(run_in(&folder, "eval @ --calculus dataflow --json").row()["value"], "1");
    std::fs::create_dir(folder.path().join("empty")).unwrap();
    let rows = run_in(&folder, "eval @/empty @/a.dataflow --json").exits(2).rows();
    assert_eq!([&rows[0]["outcome"], &rows[1]["outcome"]], ["error", "value"]);
}

#[test]
fn shells_get_completions() {
    for shell in ["bash", "zsh", "fish"] {
        run(&format!("completions {shell}")).exits(0).says("audit").says("no-shrink");
    }
}
