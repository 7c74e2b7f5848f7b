//! The floor plan of docs/architecture.md, checked on the text of the sources.

use std::fs;
use std::path::{Path, PathBuf};

fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(path)
}

/// Each Rust file at or under `path`, with its depth below `path` and its code without comments.
fn code_under(path: &Path, depth: usize) -> Vec<(PathBuf, usize, String)> {
    if path.is_dir() {
        let entries = path.read_dir().unwrap().map(|entry| entry.unwrap().path());
        return entries.flat_map(|inner| code_under(&inner, depth + 1)).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let lines: Vec<_> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    vec![(path.to_owned(), depth, lines.join("\n"))]
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_alphanumeric() && c != '_')
}

/// The word after each `prefix`, which is empty for a group in braces.
fn after<'a>(code: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    code.split(prefix).skip(1).filter_map(|rest| words(rest).next())
}

fn folders_in(path: &str) -> Vec<String> {
    let entries = source(path).read_dir().unwrap().map(|entry| entry.unwrap());
    let folders = entries.filter(|entry| entry.path().is_dir());
    folders.map(|entry| entry.file_name().into_string().unwrap()).collect()
}

#[test]
fn the_folders_of_the_engine_import_only_those_declared_before_them() {
    let declarations = fs::read_to_string(source("engine/mod.rs")).unwrap();
    let order: Vec<&str> = after(&declarations, " mod ").collect();
    assert_eq!(order.len(), folders_in("engine").len());
    for (at, folder) in order.iter().enumerate() {
        for (file, depth, code) in code_under(&source("engine").join(folder), 0) {
            let file = file.display();
            for first in after(&code.replace("$crate::", ""), "crate::") {
                assert_eq!(first, "engine", "{file} must name the folder that it imports");
            }
            for used in after(&code, "crate::engine::") {
                assert!(order[..=at].contains(&used), "{file} imports `{used}`");
            }
            assert!(!code.contains(&"super::".repeat(depth + 1)), "{file} climbs out");
        }
    }
}

#[test]
fn no_calculus_imports_another_and_nothing_else_names_one() {
    let calculi = folders_in("calculi");
    assert!(calculi.len() >= 4);
    for calculus in &calculi {
        let others = calculi.iter().filter(|other| *other != calculus);
        let folders = others.map(|other| format!("calculi/{other}"));
        for folder in folders.chain(["cli", "report", "engine"].map(String::from)) {
            for (file, _, code) in code_under(&source(&folder), 0) {
                // A part of the engine may serve only some features.
                let code = code.replace(&format!("feature = \"{calculus}\""), "");
                let is_named = words(&code).any(|word| word.eq_ignore_ascii_case(calculus));
                assert!(!is_named, "{} names `{calculus}`", file.display());
            }
        }
    }
}
