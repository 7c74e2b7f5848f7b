//! `diff`, against shell scripts around our own evaluator.

use serde_json::Value;

use super::folder_with;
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
