//! What the command line says of faulty calculi. This test binary runs itself to be that command.

use std::process::{Command, ExitCode};

use lemmafuzz::Property;
use serde_json::json;

use super::faulty::{ALL, Mistake};
use crate::common::command::Run;

const ARGUMENTS: &str = "FAULTY_ARGUMENTS";
const START: &str = "the command starts here\n";

/// Does nothing unless `run` started it. `fuzz CALCULUS PROGRAM` stands for a fuzz target.
#[test]
fn as_the_command() {
    let Ok(arguments) = std::env::var(ARGUMENTS) else { return };
    print!("{START}");
    if let ["fuzz", name, source] = arguments.split(' ').collect::<Vec<_>>()[..] {
        // libFuzzer's hook ends the process at the first panic.
        std::panic::set_hook(Box::new(|info| {
            eprintln!("{info}");
            std::process::exit(77);
        }));
        let calculus = ALL.iter().find(|calculus| calculus.name() == name).unwrap();
        Property::new(calculus.published()).assert(&calculus.parse(source).unwrap());
    }
    let exit = lemmafuzz::cli::run(ALL, ["faulty"].into_iter().chain(arguments.split(' ')));
    std::process::exit((0..=255).find(|code| ExitCode::from(*code) == exit).unwrap().into());
}

/// Runs it in a new folder that has `program` as the file `p`, after the shell commands `first`.
fn run_after(first: &str, arguments: &str, program: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p"), program).unwrap();
    let script =
        format!("{first} exec \"$0\" --exact engine::commands::as_the_command --nocapture");
    let mut command = Command::new("sh");
    command.args(["-c", &script]).arg(std::env::current_exe().unwrap());
    let output = command.env(ARGUMENTS, arguments).current_dir(&folder).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|out| String::from_utf8(out).unwrap());
    let code = output.status.code().unwrap_or_else(|| panic!("killed by a signal: {stderr}"));
    Run { code, stdout: stdout.split_once(START).unwrap().1.to_owned(), stderr }
}

fn run_on(arguments: &str, program: &str) -> Run {
    run_after("", arguments, program)
}

fn run(arguments: &str) -> Run {
    run_on(arguments, "")
}

#[test]
fn a_verdict_reached_in_part_says_so_in_its_first_line_and_in_json() {
    let saved = "// lemmafuzz counterexample, format 1\n// claim: ends\n// rules: published\n\
                 // verdict: holds\n1 - 1";
    for (command, reason) in [
        ("check --calculus samples p", "only the root is tested"),
        ("explain --calculus samples p", "only the root is tested"),
        ("replay --calculus samples p", "only the root is tested"),
        ("search samples --claim ends --tests 50", "went untested"),
        ("audit samples --claim ends --tests 50", "went untested"),
        ("campaign samples --claim ends --tests 50 --out out", "went untested"),
        ("search sound --claim ends --tests 9000M --time 0.3", "of 9000000000 programs"),
        ("audit sound --claim ends --tests 9000M --time 0.3", "of 9000000000 programs"),
        ("search sound --claim ends --size 9 --tests 20", "not every program of up to 9 nodes"),
        ("campaign sound --claim ends --tests 9000M --time 0 --out out", "not finished"),
        ("campaign sound --claim ends --tests 50 --shard 1/2 --out out", "only shard 1/2"),
    ] {
        let text = run_on(command, saved).exits(0).stdout;
        assert!(text.lines().next().unwrap().contains("in part"), "{command}: {text}");
        let row = &run_on(&format!("{command} --json"), saved).rows()[0];
        assert!(
            row["in_part"].as_str().is_some_and(|why| why.contains(reason)),
            "{command}: {row}"
        );
    }
    run_on("explain --calculus samples p --format latex", saved).says("holds in part");
    for command in ["check --calculus sound p", "search sound --claim ends --size 5"] {
        assert!(!run_on(command, saved).exits(0).stdout.contains("in part"));
        assert!(run_on(&format!("{command} --json"), saved).row()["in_part"].is_null());
    }
}

#[test]
fn no_command_presents_what_does_not_read_back() {
    for command in [
        "search drops-parentheses",
        "audit drops-parentheses --tests 500",
        "mutants drops-parentheses --repairs",
        "shrink --calculus drops-parentheses p",
        "campaign drops-parentheses --tests 500 --out out",
    ] {
        let run = run_on(command, "0 - (0 - 1)").exits(2).says("the printer or the parser");
        assert!(!run.stdout.contains("refuted") && !run.stderr.contains("panicked"), "{run:?}");
    }
    let row = run_on("triage drops-parentheses p --json", "\x01\0\0\x01\0\0\0\x01").exits(2).row();
    assert_eq!((&row["verdict"], &row["findings"]), (&json!("error"), &json!([])));
}

#[test]
fn a_generator_that_panics_gives_the_command_that_repeats_it() {
    let failed = run("search generator-panics --rules repaired --seed 3 -j2").exits(2);
    let failed = failed.says("at seed 3, index ").says("faulty.rs").says("no luck");
    let replay = failed.stderr.split_once("replay: faulty ").unwrap().1.trim();
    assert_eq!(run(replay).exits(2).stderr, failed.stderr);
}

#[test]
fn a_fuzz_target_prints_the_program_and_then_shrinks_it_past_any_panic() {
    run("fuzz check-panics 2-7-1").exits(77).says("\n    ((2 - 7) - 1)\n").says("\n    7\n");
    let run = run("fuzz panics-on-leaves 2-(1-2)").exits(77).says("\n    (2 - (1 - 2))\n");
    run.says("`bounded` is refuted").says("\n    (0 - (0 - 1))\n");
}

#[test]
fn a_rejection_without_a_place_has_no_caret() {
    for command in ["check --calculus rejects-most p", "type --calculus rejects-most p"] {
        assert!(!run_on(command, "1 - 1").exits(3).says("`Span::NONE`").stdout.contains('^'));
    }
    let row = run_on("type --calculus rejects-most p --json", "1 - 1").row();
    assert_eq!((&row["rule"], &row["line"]), (&json!("MINUS"), &json!(null)));
}

#[test]
fn a_search_that_goes_quiet_is_noticed() {
    let search = "search rejects-most --tests 2000";
    run(search).exits(0).says("never reached: MINUS");
    run(&format!("{search} --min-tested 10")).exits(0);
    run(&format!("{search} --min-tested 0.8")).exits(2).says("expected a percentage");
    run(&format!("{search} --min-tested 80%")).exits(3).says("--min-tested is 80%");
    let row = run(&format!("{search} --min-tested 80 --json")).row();
    assert_eq!((&row["verdict"], &row["never_reached"]), (&json!("vacuous"), &json!(["MINUS"])));

    let audit = |name| run(&format!("audit {name} --rules repaired --tests 2000"));
    audit("sound").exits(0);
    audit("rejects-most").exits(1).says("the share tested under repaired: recorded as 100%");
}

#[test]
fn a_budget_that_ends_a_shrink_is_reported() {
    let long = format!("9{}", " - 9".repeat(99));
    run_on("shrink --calculus needs-every-node p", &long).exits(1).says("shrinking ended early");
    let shrink = "shrink --calculus needs-every-node p --json";
    let row = run_on(shrink, &long).exits(1).row();
    assert!(row["shrinking_ended"].as_str().unwrap().contains("budget"), "{row:.200}");
    let row = run_on("shrink --calculus sound p --json", "2 - (1 - 2)").exits(1).row();
    assert!(row.get("shrinking_ended").is_none());
}

#[test]
#[cfg(target_os = "linux")]
fn an_authors_rules_are_safe_in_little_address_space() {
    let limited = |arguments, program: &str| run_after("ulimit -v 524288;", arguments, program);
    limited("search sound -j2", "").exits(1).says("(0 - (0 - 1))");
    limited("check --calculus sound p", &format!("0{}", " - 0".repeat(2000))).exits(0);
    limited("check --calculus bottomless p", "0").exits(2).says("ulimit -v");
}

#[test]
fn two_calculi_of_one_name_are_refused() {
    let twice = [Mistake::Sound.calculus(); 2];
    assert_eq!(lemmafuzz::cli::run(&twice, ["faulty", "list"]), ExitCode::from(2));
}
