//! The tutorial's code is the code in examples/tutorial, which builds and runs as a crate of its own.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const TUTORIAL: &str = include_str!("../docs/tutorial.md");

/// The files that the tutorial spells out, each in the blocks whose fence ends in its path.
fn files_in_tutorial() -> BTreeMap<&'static str, String> {
    let mut files = BTreeMap::<_, Vec<_>>::new();
    for block in TUTORIAL.split("```").skip(1).step_by(2) {
        let (fence, code) = block.split_once('\n').unwrap();
        match fence.trim_end().split_once(' ') {
            Some((_, path)) => files.entry(path).or_default().push(code),
            None => assert_ne!(fence, "rust", "this block is in no file:\n{code}"),
        }
    }
    files.into_iter().map(|(path, blocks)| (path, blocks.join("\n"))).collect()
}

#[test]
fn the_tutorial_shows_the_example() {
    let files = files_in_tutorial();
    assert_eq!(files.len(), 7, "{:?}", files.keys());
    for (path, shown) in files {
        let example = Path::new(ROOT).join("examples/tutorial").join(path);
        assert_eq!(fs::read_to_string(example).unwrap(), shown, "{path}");
    }
}

/// Runs Cargo offline. With our lock file, profile and target folder, it reuses our dependencies.
fn cargo(folder: &Path, command: &str, arguments: &str) -> Output {
    Command::new(env!("CARGO"))
        .args([command, "--quiet", "--offline", "--config", "profile.dev.debug=false"])
        .args(["--config", "profile.dev.build-override.opt-level=0"])
        .args(["--config", "profile.dev.package.lemmafuzz.opt-level=0"])
        .args(["--config", "profile.dev.package.stlc.opt-level=0"])
        .args(arguments.split(' '))
        .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap())
        .current_dir(folder)
        .output()
        .unwrap()
}

#[track_caller]
fn assert_exits(output: &Output, code: i32) {
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert_eq!(output.status.code(), Some(code), "{out}{err}");
}

#[test]
fn the_tutorial_works_as_a_separate_crate() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("tutorial");
    for (path, text) in files_in_tutorial() {
        let (file, text) = (folder.join(path), text.replace("\"../..\"", &format!("{ROOT:?}")));
        // An untouched file needs no rebuilding.
        if fs::read_to_string(&file).ok().as_ref() != Some(&text) {
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, text).unwrap();
        }
    }
    fs::copy(Path::new(ROOT).join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();

    assert_exits(&cargo(&folder, "run", "-- search stlc --tests 5000"), 0);
    assert_exits(&cargo(&folder, "run", "-- mutants --no-shrink"), 0);
    assert_exits(&cargo(&folder, "run", "-- replay regressions"), 0);
    assert_exits(&cargo(&folder, "test", "--test soundness"), 0);

    let search = cargo(&folder, "run", "-- search stlc --mutant ignore-shadowing --json");
    assert_exits(&search, 1);
    let found: serde_json::Value = serde_json::from_slice(&search.stdout).unwrap();
    assert_eq!(found["size"], 5, "{found}");
}
