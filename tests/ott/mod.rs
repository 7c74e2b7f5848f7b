//! Ott files, through the command line. `.ci/ott/run` tests real ones.

mod drafts;
mod gaps;

use std::path::PathBuf;

use crate::common::command::{Run, lemmafuzz, lemmafuzz_on};

fn file(name: &str) -> String {
    format!("{}/tests/ott/files/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// A folder for the files of one test.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        PathBuf::from(self.0.path()).join(name).display().to_string()
    }

    fn with(&self, name: &str, text: &str) -> String {
        std::fs::write(self.path(name), text).unwrap();
        self.path(name)
    }
}

fn on_program(command: &[&str], model: &str, program: &str) -> Run {
    let model = file(model);
    lemmafuzz_on(&[command, &["-", "--calculus", &model]].concat(), program.as_bytes())
}

#[test]
fn lists_in_every_spelling_are_sound_until_a_bug_is_planted() {
    let model = file("records.rules");
    lemmafuzz(&["search", &model, "--tests", "300"]).exits(0);
    lemmafuzz(&["search", &model, "--mutant", "same-labels"])
        .exits(1)
        .says("preservation is refuted");
}

#[test]
fn a_binder_function_binds_the_names_of_a_pattern() {
    let include = format!("include \"{}\"\n", file("records.ott"));
    let equal = |other: &str| {
        let folder = Folder::new();
        let text =
            format!("{include}example\n  (let <x, y> = () in x) = (let <y, x> = () in {other})\n");
        lemmafuzz(&["audit", &folder.with("model.rules", &text)])
    };
    equal("y").says("1 of 1 hold");
    equal("x").says("0 of 1 hold");
}

#[test]
fn an_index_that_is_a_number_counts_from_one() {
    on_program(&["eval"], "records.rules", "<(), {a = ()}>#2").says("{a = ()}");
    on_program(&["type"], "records.rules", "<(), {a = ()}>#1").says(": unit");
    for outside in ["<(), ()>#0", "<(), ()>#3"] {
        on_program(&["type"], "records.rules", outside).says("rejected");
    }
}

#[test]
fn functions_contexts_and_priorities_compute() {
    // 2 * ((3 - 1) - 1), where the order of the productions would give 4.
    let run = on_program(&["eval"], "sums.rules", "[s s z] * [s s s z] - [s z] - [s z]");
    assert!(run.exits(0).stdout.trim_end().ends_with(": s (s z)"));
    lemmafuzz(&["search", &file("sums.rules"), "--tests", "100"]).exits(0);
}

#[test]
fn latex_has_the_symbols_of_tex_homs_and_none_of_their_commands() {
    let run = on_program(&["explain", "--format", "latex"], "records.rules", "()");
    assert!(!run.says(r"{\Vdash}\;()\;{:}\;{\top}").stdout.contains("secret"));
}

#[test]
fn lint_merges_files_and_points_into_them() {
    let rows =
        lemmafuzz(&["lint", &file("base.ott"), &file("extension.ott"), "--json"]).exits(1).rows();
    let [warning, count] = &rows[..] else { panic!("{rows:?}") };
    assert_eq!(warning["file"], file("extension.ott"));
    assert_eq!((warning["kind"].as_str(), warning["line"].as_u64()), (Some("singleton"), Some(12)));
    assert_eq!((count["read"].as_u64(), count["unread"].as_u64()), (Some(2), Some(0)));
    lemmafuzz(&["lint", &file("sums.ott")]).exits(0).says("3 rules read, 0 not; 0 warnings");
}

#[test]
fn a_malformed_file_gets_an_error_with_its_line() {
    let grammar = "grammar\nt :: t_ ::=\n  | a :: :: a\n";
    let rules = "defns\nJ :: '' ::=\ndefn\nt ok :: :: ok :: '' by\n\n";
    for (text, message, line) in [
        ("gramar\n".to_owned(), "did you mean `grammar`", 1),
        (format!("{grammar}  | b :: :: b {{{{ coq\n"), "expected `}}` to close", 4),
        (format!("{grammar}  | b\n"), "expected `:: :: NAME`", 4),
        (format!("{grammar}subrules\n  v <:: t\n"), "unknown root `v`", 5),
        (format!("{grammar}parsing\n  t_a left t_b\n"), "unknown production `t_b`", 5),
        (format!("{grammar}{rules}a ok\n"), "no line of four or more dashes", 9),
        (format!("{grammar}{rules}----\na ok\n"), "expected `:: NAME`", 9),
    ] {
        let folder = Folder::new();
        let run = lemmafuzz(&["lint", &folder.with("bad.ott", &text)]);
        run.exits(2).says(message).says(&format!("bad.ott:{line}:"));
    }
}
