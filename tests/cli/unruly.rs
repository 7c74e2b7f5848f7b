//! The commands on a calculus that is wrong to begin with, and whose mutants hang, hoard memory,
//! abort or interrupt. This test binary runs itself to be its command.

use std::process::{Command, ExitCode};
use std::time::Duration;

use lemmafuzz::{
    Calculus, Choices, Claim, Context, Evidence, Handle, Name, Node, Span, Switch, Syntax,
    SyntaxError, catalog,
};
use tempfile::TempDir;

use super::{contents, folder_with, words};
use crate::common::command::Run;

#[derive(Clone, PartialEq)]
struct Number(usize);

impl std::fmt::Display for Number {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl Syntax for Number {
    fn describe(&mut self) -> Node<'_, Number> {
        Node::new()
    }

    fn variable(_: Name) -> Number {
        Number(0)
    }

    fn leaves() -> Vec<Number> {
        vec![Number(0), Number(10)]
    }
}

catalog! {
    enum Lemma: Claim { Good => Claim::new("good", "Lemma 1", "every number is good") }
}

catalog! {
    enum Mutant: Switch {
        Harmless => Switch::mutant("harmless", "changes nothing"),
        Rare => Switch::mutant("rare", "201 is bad too"),
        Impatient => Switch::mutant("impatient", "0 presses Ctrl-C"),
        Wild => Switch::mutant("wild", "1 hangs, 2 hoards and 3 aborts"),
    }
}

struct Unruly;

impl Calculus for Unruly {
    type Term = Number;
    const NAME: &str = "unruly";
    const CLAIMS: &[Claim] = Lemma::TABLE;
    const SWITCHES: &[Switch] = Mutant::TABLE;

    fn generate(choices: &mut Choices<'_>) -> Number {
        Number(choices.below(256))
    }

    fn check(&Number(n): &Number, cx: &Context) {
        match n {
            0 if cx.has(Mutant::Impatient) => {
                let kill = format!("kill -INT {}", std::process::id());
                Command::new("sh").args(["-c", &kill]).status().unwrap();
                std::thread::sleep(Duration::from_millis(200));
            }
            _ if !cx.has(Mutant::Wild) => {}
            1 => std::thread::sleep(Duration::from_secs(600)),
            2 => {
                let _hoard = std::hint::black_box(vec![1u8; 200 << 20]);
                std::thread::sleep(Duration::from_secs(600));
            }
            3 => std::process::abort(),
            _ => {}
        }
        let is_bad = (10..100).contains(&n) || (cx.has(Mutant::Rare) && n == 201);
        cx.ensure(Lemma::Good, "goodness", !is_bad, || Evidence::new("it is bad"));
    }

    fn parse(source: &str) -> Result<Number, SyntaxError> {
        source.trim().parse().map(Number).map_err(|_| SyntaxError::new(Span::NONE, "no number"))
    }
}

const START: &str = "the command starts here\n";

/// Does nothing unless `run` started it, with the command's words after `--`.
#[test]
fn as_the_command() {
    if std::env::var_os("AS_UNRULY").is_some() {
        print!("{START}");
        let arguments = std::env::args().skip_while(|word| word != "--");
        let exit = lemmafuzz::cli::run(&[Handle::of::<Unruly>()], arguments);
        std::process::exit((0..=255).find(|code| ExitCode::from(*code) == exit).unwrap().into());
    }
}

fn run(folder: &TempDir, command: &str) -> Run {
    let mut child = Command::new(std::env::current_exe().unwrap());
    child.args(["--exact", "cli::unruly::as_the_command", "--nocapture", "--"]);
    child.args(words(folder, command)).env("AS_UNRULY", "1").current_dir(folder);
    let run = Run::of(child.output().unwrap());
    Run { stdout: run.stdout.split_once(START).unwrap().1.to_owned(), ..run }
}

#[test]
fn a_failure_that_needs_no_mutant_kills_none() {
    let folder = folder_with(&[]);
    run(&folder, "mutants --mutant harmless --tests 2000")
        .exits(1)
        .says("killed 0 of 1")
        .says("fail under repaired too");
    // Nor may shrinking slide from the kill to 10, which fails anyway.
    let row = run(&folder, "mutants --mutant rare --tests 20000 --json").exits(0).row();
    assert!(row["program"] == "201" && row["fails_without"] == true, "{row}");
}

#[test]
fn a_fuzzers_failure_that_does_not_reproduce_is_a_surprise() {
    for (name, cause) in
        [("crash-1", "debug assertion"), ("timeout-1", "--timeout"), ("oom-1", "--memory")]
    {
        let folder = folder_with(&[(name, "\x05")]);
        let triaged = run(&folder, "triage unruly @").exits(1).says(cause);
        assert!(triaged.stdout.starts_with("SURPRISE"), "{}", triaged.stdout);
        let row = run(&folder, "triage unruly @ --json").exits(1).row();
        assert_eq!(row["surprises"].as_array().unwrap().len(), 1);
    }
    run(&folder_with(&[("of-a-corpus", "\x05")]), "triage unruly @").exits(0);
}

#[test]
fn a_hang_is_a_finding_that_hides_no_other_and_replays() {
    let folder = folder_with(&[("timeout-a", "\x01"), ("crash-b", "\x03"), ("crash-c", "\x20")]);
    let row = run(&folder, "triage unruly @ --mutant wild --timeout 2 --save @/found --json")
        .exits(1)
        .row();
    let findings = row["findings"].as_array().unwrap().iter();
    let found: Vec<_> = findings.map(|found| [&found["claim"], &found["program"]]).collect();
    assert_eq!(found, [["timeout", "1"], ["crash", "3"], ["good", "10"]]);
    assert_eq!(row["tested"], 3);
    run(&folder, "replay @/found --timeout 2").exits(0).says("3 files replayed");

    let saved = contents(&folder.path().join("found"));
    let (_, text) = saved.iter().find(|(name, _)| name.starts_with("timeout")).unwrap();
    let mended = folder_with(&[("a.unruly", &text.replace(" --mutant wild", ""))]);
    run(&mended, "replay @").exits(1).says("holds, SURPRISE");
}

#[test]
#[cfg(target_os = "linux")]
fn a_hoard_of_memory_is_a_finding() {
    let folder = folder_with(&[("oom-a", "\x02")]);
    run(&folder, "triage unruly @ --mutant wild --memory 100 --timeout 60")
        .exits(1)
        .says("takes too much memory")
        .says("over 100 MiB");
}

/// The shrinker tries 0 first, and would end at 10.
#[test]
fn an_interrupted_shrink_prints_and_saves_the_smallest_so_far() {
    for command in ["shrink @/a.unruly", "search unruly --corpus @ --tests 1"] {
        let folder = folder_with(&[("a.unruly", "55")]);
        let row = run(&folder, &format!("{command} --mutant impatient --save @/found --json"))
            .exits(130)
            .row();
        assert_eq!([&row["program"], &row["shrinking_ended"]], ["55", "interrupted"]);
        run(&folder, "replay @/found").exits(0);
    }
}
