//! Calculi that are read from `.rules` files.

mod commands;
mod cost;
mod docs;
mod errors;
mod gallery;
mod language;
mod library;

use std::path::{Path, PathBuf};

use crate::common::command::{Run, lemmafuzz_on};

pub fn in_project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

fn stlc() -> String {
    in_project("models/stlc.rules")
}

/// Runs a command, given as words between spaces, on a program from standard input.
fn on(model: &str, command: &str, program: &str) -> Run {
    let words: Vec<&str> = command.split(' ').chain(["-", "--calculus", model]).collect();
    lemmafuzz_on(&words, program.as_bytes())
}

fn models_in(folder: &str) -> Vec<PathBuf> {
    let files =
        Path::new(&in_project(folder)).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut models: Vec<PathBuf> = files
        .filter(|path| path.extension().is_some_and(|extension| extension == "rules"))
        .collect();
    models.sort();
    assert!(!models.is_empty(), "{folder} has no model");
    models
}

/// A folder of its own, in which commands run.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text.as_bytes()));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn run(&self, command: &str) -> Run {
        let mut process = std::process::Command::new(crate::common::command::BINARY);
        Run::of(process.args(command.split(' ')).current_dir(self.0.path()).output().unwrap())
    }
}

const STLC: &str = include_str!("../../models/stlc.rules");
