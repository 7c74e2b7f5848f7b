//! `diff`, against shell scripts around our own evaluator.

use serde_json::Value;

use super::{contents, folder_with, run_in};
use crate::common::command::{BINARY, Run, lemmafuzz};

/// Runs `diff` against a script that gets the program's file as `$1`, and may call `value`.
fn diff(script: &str, flags: &[&str]) -> Run {
    let prelude =
        format!("value() {{ '{BINARY}' eval - --calculus dataflow | sed -n '1s/^[^:]*: //p'; }}");
    let folder = folder_with(&[("my interpreter.sh", &format!("{prelude}\n{script}\n"))]);
    let against = format!("sh '{}/my interpreter.sh' {{}}", folder.path().display());
    lemmafuzz(&[&["diff", "dataflow", "--json", "--against", &against], flags].concat())
}

fn difference(script: &str, flags: &[&str]) -> Value {
    diff(script, flags).exits(1).row()
}

#[test]
fn a_right_interpreter_agrees() {
    let row = diff(r#"value <"$1""#, &["--tests", "60"]).exits(0).row();
    assert!(row["verdict"] == "holds" && row["tested"].as_u64() > Some(30), "{row}");
}

#[test]
fn a_wrong_minus_shrinks_to_three_nodes() {
    let row = difference(r#"sed s/MINUS/PLUS/g "$1" | value"#, &["--tests", "5000"]);
    assert_eq!((&row["clause"], &row["size"]), (&"wrong-value".into(), &3.into()), "{row}");
    assert!(
        row["program"].as_str().unwrap().contains("MINUS") && row["expected"] != row["actual"],
        "{row}"
    );
}

#[test]
fn a_file_on_which_an_interpreter_differs_is_shrunk() {
    let value = format!("'{BINARY}' eval - --calculus dataflow | sed -n '1s/^[^:]*: //p'");
    let against = format!("sed s/MINUS/PLUS/g {{}} | {value}");
    let shrink = |program: &str| {
        let command = ["shrink", "-", "--calculus", "dataflow", "--json", "--against", &against];
        crate::common::command::lemmafuzz_on(&command, program.as_bytes())
    };
    let row = shrink("let x 0 (MINUS 0 1)").exits(1).row();
    assert_eq!((&row["original_size"], &row["size"]), (&5.into(), &3.into()), "{row}");
    assert_eq!(shrink("PLUS 1 2").exits(0).row()["verdict"], "holds");
    assert_eq!(shrink("!0").exits(3).row()["verdict"], "vacuous");
}

#[test]
fn a_crash_is_told_from_a_wrong_value() {
    let row = difference(
        r#"if grep -q ref "$1"; then echo 'no refs yet' >&2; exit 4; fi; value <"$1""#,
        &[],
    );
    assert_eq!((&row["clause"], &row["size"]), (&"crash".into(), &2.into()), "{row}");
    assert!(row["reason"].as_str().unwrap().contains("no refs yet"), "{row}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_timeout_leaves_no_process_behind() {
    let folder = folder_with(&[]);
    let pids = folder.path().join("pids");
    let row = difference(
        &format!("sleep 600 & echo $! >>'{}'; wait", pids.display()),
        &["--timeout", "0.5"],
    );
    assert_eq!((&row["clause"], &row["size"]), (&"timeout".into(), &1.into()), "{row}");
    for pid in std::fs::read_to_string(pids).unwrap().lines() {
        // A process that is dead but not yet reaped has an empty command line.
        assert_eq!(std::fs::read(format!("/proc/{pid}/cmdline")).unwrap_or_default(), b"");
    }
}

#[test]
fn a_command_that_cannot_start_is_a_usage_error() {
    for against in ["no-such-interpreter {}", "cat {} | no-such-interpreter", "cat", "'unclosed {}"]
    {
        assert_eq!(lemmafuzz(&["diff", "dataflow", "--against", against]).exits(2).stdout, "");
    }
}

#[test]
fn a_failure_that_does_not_repeat_is_flaky_and_hides_no_real_one() {
    let every_third = r#"echo >>"$0.calls"; [ $(($(wc -l <"$0.calls") % 3)) = 1 ] && exit 9"#;
    let flags = ["--tests", "20", "-j1"];
    let row = diff(&format!("{every_third}\nvalue <\"$1\""), &flags).exits(3).row();
    assert!(row["verdict"] == "flaky" && row["program"].is_null(), "{row}");
    assert!(row["discarded"]["flaky"].as_u64() > Some(1) && row["flaky"]["clause"] == "crash");

    let wrong_too = format!("{every_third}\nsed s/MINUS/PLUS/g \"$1\" | value");
    let corpus = folder_with(&[("a.dataflow", "7"), ("b.dataflow", "MINUS 5 2")]);
    let row = difference(&wrong_too, &["-j1", "--corpus", corpus.path().to_str().unwrap()]);
    assert!(row["clause"] == "wrong-value" && row["program"].as_str().unwrap().contains("MINUS"));
}

#[test]
fn shrinking_keeps_the_signal_or_the_exit_code() {
    let corpus = folder_with(&[("a.dataflow", "let x (ref 1) (PLUS (!x) 2)")]);
    for (ending, status) in [("kill -KILL $$", "signal: 9"), ("exit 5", "status: 5")] {
        let script = format!(
            r#"grep -q ref "$1" && grep -q PLUS "$1" && {ending}; grep -q let "$1" || exit 1; value <"$1""#
        );
        let row = difference(&script, &["-j1", "--corpus", corpus.path().to_str().unwrap()]);
        assert!(row["reason"].as_str().unwrap().contains(status), "{row}");
        assert!(row["size"].as_u64() < Some(7), "{row}");
    }
}

#[test]
fn a_command_that_fails_on_every_program_blames_none() {
    for script in ["echo 'no such module' >&2; exit 1", "echo 'no such module' >&2; kill -KILL $$"]
    {
        let refused = diff(script, &[]).exits(2).says("every program").says("no such module");
        assert_eq!(refused.stdout, "");
    }
    let only_tiny = r#"[ $(wc -c <"$1") -gt 8 ] && exit 1; value <"$1""#;
    assert_eq!(difference(only_tiny, &[])["clause"], "crash");
}

#[test]
fn replay_checks_the_reference_on_a_saved_difference() {
    let folder = folder_with(&[]);
    difference("echo 77", &["--save", folder.path().to_str().unwrap()]);
    run_in(&folder, "replay @").exits(0).says("1 file replayed").says("diff --corpus");
    let [(name, text)] = &contents(folder.path())[..] else { panic!("one file is saved") };
    std::fs::write(folder.path().join(name), text.replace("value is ", "value is 9")).unwrap();
    run_in(&folder, "replay @").exits(1).says("SURPRISE: recorded as 9");
}
