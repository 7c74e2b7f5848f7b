//! The tutorial's code is the code in examples/tutorial, which builds and runs as a crate of its own.

mod agreement;
mod example;
mod released;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode};

use lemmafuzz::{Handle, Property, Search};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const TUTORIAL: &str = include_str!("../../docs/rust.md");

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

/// What the tutorial does at the command line, for the calculus of the crate in `folder`.
fn assert_commands_work(stlc: Handle, folder: &str, (mutant, size): (&str, usize)) {
    let regressions = format!("{ROOT}/{folder}/regressions");
    for command in [
        &["stlc", "search", "stlc", "--tests", "5000"][..],
        &["stlc", "mutants", "--no-shrink"],
        &["stlc", "replay", &regressions],
    ] {
        assert_eq!(lemmafuzz::cli::run(&[stlc], command), ExitCode::SUCCESS, "{command:?}");
    }
    let mutant = Property::new(stlc.repaired().mutant(mutant).unwrap());
    let found = Search::new(mutant).run().unwrap().counterexample.unwrap();
    assert_eq!(found.program.size(), size, "{found}");
}

#[test]
#[ignore = "builds the library a second time"]
fn the_tutorial_works_as_a_separate_crate() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("tutorial");
    for (path, text) in files_in_tutorial() {
        let file = folder.join(path);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, text.replace("\"../..\"", &format!("{ROOT:?}"))).unwrap();
    }
    fs::copy(Path::new(ROOT).join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();

    for command in ["run -- replay regressions", "test --test soundness"] {
        let output = Command::new(env!("CARGO"))
            .args(["--offline", "--config", "profile.dev.opt-level=0"])
            .args(["--config", "profile.dev.debug=false"])
            .args(command.split(' '))
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}
