//! The command line's contract, as scripts and people meet it.

mod audit;
mod campaign;
#[cfg(unix)]
mod diff;
mod explain;
mod files;
mod input;
#[cfg(target_os = "linux")]
mod memory;
mod reading;
mod search;
#[cfg(target_os = "linux")]
mod signals;
#[cfg(unix)]
mod slurm;
#[cfg(unix)]
mod unruly;

use std::path::Path;

use crate::common::command::{Run, lemmafuzz_on};
use tempfile::TempDir;

/// Runs a command, given as words, in which `@` stands for the scratch folder.
fn run_in(folder: &TempDir, command: &str) -> Run {
    let words = words(folder, command);
    crate::common::command::lemmafuzz(&words.iter().map(String::as_str).collect::<Vec<_>>())
}

fn words(folder: &TempDir, command: &str) -> Vec<String> {
    command.split(' ').map(|word| word.replace('@', folder.path().to_str().unwrap())).collect()
}

fn run(command: &str) -> Run {
    crate::common::command::lemmafuzz(&command.split(' ').collect::<Vec<_>>())
}

/// Runs a command on a `dataflow` program given on standard input.
fn on_dataflow(command: &str, source: impl AsRef<[u8]>) -> Run {
    lemmafuzz_on(
        &command.split(' ').chain(["-", "--calculus", "dataflow"]).collect::<Vec<_>>(),
        source.as_ref(),
    )
}

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

/// The names and contents of a folder's visible files.
fn contents(folder: &Path) -> Vec<(String, String)> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let named = entries.map(|entry| (entry.file_name().into_string().unwrap(), entry.path()));
    let mut files: Vec<_> = named
        .filter(|(name, _)| !name.starts_with('.'))
        .map(|(name, path)| (name, std::fs::read_to_string(path).unwrap()))
        .collect();
    files.sort();
    files
}

/// Compares with `snapshots/cli`. `INSTA_UPDATE` rewrites only snapshots that are files.
fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots/cli"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}
