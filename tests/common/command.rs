//! Runs the `lemmafuzz` binary.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_lemmafuzz");

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn lemmafuzz(arguments: &[&str]) -> Run {
    lemmafuzz_on(arguments, b"")
}

/// Runs it with `input` on standard input.
pub fn lemmafuzz_on(arguments: &[&str], input: &[u8]) -> Run {
    lemmafuzz_under(&[], arguments, input)
}

/// Runs it with these variables, and otherwise none that bear on its layout.
pub fn lemmafuzz_under(variables: &[(&str, &str)], arguments: &[&str], input: &[u8]) -> Run {
    let mut command = Command::new(BINARY);
    for name in ["COLUMNS", "NO_COLOR", "CLICOLOR_FORCE"] {
        command.env_remove(name);
    }
    let mut child = command
        .envs(variables.iter().copied())
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // It may refuse the input before it has read it all.
    let _ = child.stdin.take().unwrap().write_all(input);
    Run::of(child.wait_with_output().unwrap())
}

impl Run {
    pub fn of(output: Output) -> Run {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let code = output.status.code().unwrap_or_else(|| panic!("killed by a signal: {stderr}"));
        Run { code, stdout, stderr }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(self.code, code, "\n{:.3000}\n{:.3000}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard output or standard error has this text.
    #[track_caller]
    pub fn says(self, text: &str) -> Run {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no `{text}` in\n{:.3000}\n{:.3000}",
            self.stdout,
            self.stderr
        );
        self
    }

    /// Standard output, which must be one JSON object a line.
    #[track_caller]
    pub fn rows(&self) -> Vec<Value> {
        self.stdout
            .lines()
            .map(|line| serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON: {line}")))
            .collect()
    }

    #[track_caller]
    pub fn row(&self) -> Value {
        let [row] = <[Value; 1]>::try_from(self.rows()).expect("exactly one row");
        row
    }
}

/// Whether the README's sample and picture are to be written again, as the snapshots then are.
pub fn is_updating() -> bool {
    std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always")
}

/// The finding that the README shows, as text and as a picture.
pub const SHOWN_REPAIR: &str = "weak-update";
